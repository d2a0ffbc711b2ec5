package constants

import (
	"fmt"
	"strconv"
)

// A Pair is one of AUTO's keys with its value in AUTO's syntax.
type Pair struct{ Key, Value string }

// Pairs returns the numeric constants under AUTO's keys and with AUTO's types,
// for the header of a b. file: integers, and reals such as 1.0000E-01. It
// leaves out the limits, the names, ICP and IRS, which the file's writer knows.
func (s *Set) Pairs() []Pair {
	decimal := func(key string, x float64) Pair { return Pair{key, fmt.Sprintf("%.4E", x)} }
	whole := func(key string, n int) Pair { return Pair{key, strconv.Itoa(n)} }
	flag := func(key string, on bool, code int) Pair {
		if !on {
			code = 0
		}
		return whole(key, code)
	}
	switches := s.MaxSwitches
	if s.OneWay {
		switches = -switches
	}
	n := s.Newton
	return []Pair{
		decimal("EPSL", n.ParameterTolerance), decimal("EPSU", n.SolutionTolerance), decimal("EPSS", n.LocateTolerance),
		decimal("DS", s.Step.First), decimal("DSMIN", s.Step.Min), decimal("DSMAX", s.Step.Max),
		whole("NDIM", len(s.Fields)), whole("IPS", taskCodes()[s.Task]), flag("ILP", s.DetectFolds, 1),
		whole("NTST", s.Depth), whole("NCOL", s.Order), whole("IAD", s.AdaptEvery),
		flag("ISP", s.DetectBifurcations, 2), whole("ISW", modeCodes()[s.Mode]), whole("NINT", s.Conditions),
		whole("NMX", s.MaxPoints), whole("NPR", s.LabelEvery), whole("MXBF", switches), whole("IID", s.Verbosity),
		whole("ITMX", n.MaxLocate), whole("ITNW", n.MaxIterations), whole("NWTN", n.FullIterations),
		flag("IADS", !s.Step.Fixed, 1),
	}
}
