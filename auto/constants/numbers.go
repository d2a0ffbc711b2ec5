package constants

import "iter"

// Numbers yields the numeric constants under AUTO's keys and with AUTO's codes,
// for the header of a b. file. It leaves out the limits, the names, ICP and IRS,
// which the file's writer knows.
func (s *Set) Numbers() iter.Seq2[string, float64] {
	flag := func(on bool, code float64) float64 {
		if !on {
			return 0
		}
		return code
	}
	switches := s.MaxSwitches
	if s.OneWay {
		switches = -switches
	}
	n := s.Newton
	numbers := []struct {
		key   string
		value float64
	}{
		{"EPSL", n.ParameterTolerance}, {"EPSU", n.SolutionTolerance}, {"EPSS", n.LocateTolerance},
		{"DS", s.Step.First}, {"DSMIN", s.Step.Min}, {"DSMAX", min(s.Step.Max, largestStep)},
		{"NDIM", float64(len(s.Fields))}, {"IPS", float64(taskCodes()[s.Task])}, {"ILP", flag(s.DetectFolds, 1)},
		{"NTST", float64(s.Depth)}, {"NCOL", float64(s.Order)}, {"IAD", float64(s.AdaptEvery)},
		{"ISP", flag(s.DetectBifurcations, 2)}, {"ISW", float64(modeCodes()[s.Mode])}, {"NINT", float64(s.Conditions)},
		{"NMX", float64(s.MaxPoints)}, {"NPR", float64(s.LabelEvery)}, {"MXBF", float64(switches)}, {"IID", float64(s.Verbosity)},
		{"ITMX", float64(n.MaxLocate)}, {"ITNW", float64(n.MaxIterations)}, {"NWTN", float64(n.FullIterations)},
		{"IADS", flag(!s.Step.Fixed, 1)},
	}
	return func(yield func(string, float64) bool) {
		for _, number := range numbers {
			if !yield(number.key, number.value) {
				return
			}
		}
	}
}
