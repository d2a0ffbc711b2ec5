package derivative

import (
	"errors"
	"math"

	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// firstStep is the longest step, relative to the size of the state.
	firstStep = 1.0 / 8
	// ratio is that of successive steps. With a power of 2, rounding errors
	// would repeat from step to step, and look like a trend.
	ratio = 1.9
	// levels is the number of steps. The last is about a thousandth of the
	// first, where a third difference has few digits left.
	levels = 12
	// resolved is the relative error below which an entry is not rounding error.
	resolved = 1e-4
	// accurate is the relative error with which no other steps are tried.
	accurate = 1e-8
	// steady is the relative spread within which ratios show a power law.
	steady = 0.02
	// A state that is zero, or rounding noise, says nothing of the scale of its
	// equations. So the steps are moved by the factor leap, at most leaps times.
	leap, leaps = 1e3, 10
	epsilon     = 0x1p-52
)

// A quotient writes difference quotients, whose errors are even in the step h,
// and the least rounding error of each. Both slices arrive zeroed.
type quotient func(h float64, dst, rounding []float64) error

// limit writes the limit of a quotient as h goes to 0. It shortens the steps
// while the function looks rough, and lengthens them while it looks linear.
func limit(dst []float64, q quotient) error {
	least, err := extrapolate(dst, q, firstStep)
	rough, factor := errors.Is(err, problem.ErrNotSmooth), float64(leap)
	switch {
	case rough:
		factor = 1 / factor
	case err != nil:
		return err
	}
	other := make([]float64, len(dst))
	for k := 1.0; k <= leaps && least > accurate; k++ {
		e, otherErr := extrapolate(other, q, firstStep*math.Pow(factor, k))
		switch {
		case otherErr != nil && !errors.Is(otherErr, problem.ErrNotSmooth):
			return otherErr
		case e < least:
			copy(dst, other)
			least, err = e, nil
		case least < resolved || otherErr != nil && !rough:
			return err
		}
	}
	return err
}

// extrapolate is Ridders' method: it builds Richardson's table from the step h
// downwards, and gives each entry of dst the value whose neighbours agree best.
// A step that leaves the function's domain begins the table anew. It returns the
// least relative error of an entry, which is infinite if none is resolved.
func extrapolate(dst []float64, q quotient, h float64) (float64, error) {
	var plain [][]float64 // the quotients themselves
	var row [][]float64   // the last row of the table
	errs, least := make([]float64, len(dst)), math.Inf(1)
	for level := range levels {
		next, rounding := [][]float64{make([]float64, len(dst))}, make([]float64, len(dst))
		err := q(h*math.Pow(ratio, -float64(level)), next[0], rounding)
		if _, outside := errors.AsType[*problem.NotFiniteError](err); outside {
			plain, row = nil, nil
			continue
		}
		if err != nil {
			return least, err
		}
		for k, above := range row {
			gain := 1 / (math.Pow(ratio, float64(2*k+2)) - 1)
			better := make([]float64, len(dst))
			for i, x := range next[k] {
				better[i] = x + gain*(x-above[i])
				// A quotient that rounding has made zero confirms nothing.
				if e := math.Abs(better[i]-above[i]) + rounding[i]; len(row) == 1 || e < errs[i] && next[0][i] != 0 {
					dst[i], errs[i] = better[i], e
				}
			}
			next = append(next, better)
		}
		plain, row = append(plain, next[0]), next
	}
	if len(plain) < trend {
		return least, problem.ErrNotSmooth
	}
	for i, e := range errs {
		if e < resolved*math.Abs(dst[i]) {
			least = min(least, e/math.Abs(dst[i]))
		} else if dst[i] = 0; diverges(plain[len(plain)-trend:], i) {
			return math.Inf(1), problem.ErrNotSmooth
		}
	}
	return least, nil
}

// trend is the number of quotients that make three ratios of their changes.
const trend = 5

// diverges reports whether entry i of the quotients grows as a power of 1/h.
func diverges(plain [][]float64, i int) bool {
	growth := func(k int) float64 { return (plain[k+2][i] - plain[k+1][i]) / (plain[k+1][i] - plain[k][i]) }
	first := growth(0)
	return first > 1 && math.Abs(growth(1)/first-1) < steady && math.Abs(growth(2)/first-1) < steady
}
