package derivative

import (
	"errors"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// firstStep is the longest step, relative to the size of the state.
	firstStep = 1.0 / 8
	// jacobianStep is the best for a central difference of Jacobians that are good
	// to 1e-12, and gives seven digits.
	jacobianStep = 1e-4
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

// A quotient is a central difference of some order, whose error is even in the step.
type quotient struct {
	order int
	// at writes it for the step h, with the least rounding error of each entry.
	// Both slices arrive zeroed.
	at func(h float64, dst, rounding []float64) error
}

// An estimate is the limit of a quotient, with a bound on each entry's error.
type estimate struct {
	values, errors []float64
	// stepped says that some entry sees a jump: one of rounding, or a feature that
	// lies within the shortest step.
	stepped bool
}

// limit writes the limit of a quotient as h goes to 0. It shortens the steps
// while the function looks rough, or else lengthens them while that gains digits.
func limit(dst []float64, q quotient) error {
	best, err := extrapolate(len(dst), q, firstStep)
	rough := errors.Is(err, problem.ErrNotSmooth) || err == nil && best.stepped && !best.write(dst)
	for k := 1.0; k <= leaps && rough; k++ {
		// Steps too short to resolve anything do not show that it is smooth.
		if next, nextErr := extrapolate(len(dst), q, firstStep/math.Pow(leap, k)); nextErr == nil && next.write(dst) {
			return nil
		}
	}
	if err != nil {
		return err
	}
	done := make([]bool, len(dst))
	for k := 1.0; k <= leaps && best.wantsLonger(done); k++ {
		next, err := extrapolate(len(dst), q, firstStep*math.Pow(leap, k))
		if err != nil && !errors.Is(err, problem.ErrNotSmooth) {
			return err
		}
		if err == nil {
			best.improve(next, done)
		}
		// Where one entry has met the curvature of the function, longer steps leave its range.
		if err != nil && best.write(dst) || err == nil && best.surpasses(next) {
			break
		}
	}
	best.write(dst)
	return nil
}

// nearLimit is [limit] where the scale is known. It lengthens the steps once, if
// no entry is accurate with the first ones.
func nearLimit(dst []float64, q quotient) error {
	e, err := extrapolate(len(dst), q, firstStep)
	if err != nil {
		return err
	}
	done := make([]bool, len(dst))
	if e.wantsLonger(done); !slices.Contains(done, true) {
		if longer, err := extrapolate(len(dst), q, firstStep*leap); err == nil {
			e.improve(longer, done)
		}
	}
	e.write(dst)
	return nil
}

// oneQuotient writes a first difference of Jacobians where the scale is known. It
// shortens a step that leaves the domain of the equations.
func oneQuotient(dst []float64, q quotient) (err error) {
	for h := jacobianStep; h > jacobianStep/leap; h /= 8 {
		clear(dst)
		err = q.at(h, dst, make([]float64, len(dst)))
		if _, outside := errors.AsType[*problem.NotFiniteError](err); !outside {
			break
		}
	}
	return err
}

// wantsLonger marks the entries that are accurate as done, and reports whether
// any is left.
func (e estimate) wantsLonger(done []bool) bool {
	for i, value := range e.values {
		done[i] = done[i] || e.errors[i] < accurate*math.Abs(value)
	}
	return slices.Contains(done, false)
}

// improve takes entries from longer steps until their errors grow, since far away
// a function may be smooth in another way. Differences that all vanish say
// nothing: rounding may have swallowed the steps.
func (e estimate) improve(longer estimate, done []bool) {
	for i, value := range longer.values {
		if done[i] = done[i] || e.errors[i] != 0 && !(longer.errors[i] < e.errors[i]); !done[i] {
			e.values[i], e.errors[i] = value, longer.errors[i]
		}
	}
}

// surpasses reports whether a resolved entry has lost digits with longer steps.
func (e estimate) surpasses(longer estimate) bool {
	for i, value := range e.values {
		if e.errors[i] < resolved*math.Abs(value) && longer.errors[i] > leap*e.errors[i] {
			return true
		}
	}
	return false
}

// write writes the entries that are resolved and 0 for the others, and reports
// whether any is.
func (e estimate) write(dst []float64) (some bool) {
	for i, value := range e.values {
		if dst[i] = 0; e.errors[i] < resolved*math.Abs(value) {
			dst[i], some = value, true
		}
	}
	return some
}

// extrapolate returns the limits of n quotients, from the step h downwards. It
// uses the steps after the last one that leaves the function's domain.
func extrapolate(n int, q quotient, h float64) (estimate, error) {
	var values, roundings [][]float64
	for level := range levels {
		value, rounding := make([]float64, n), make([]float64, n)
		values, roundings = append(values, value), append(roundings, rounding)
		err := q.at(h*math.Pow(ratio, -float64(level)), value, rounding)
		if _, outside := errors.AsType[*problem.NotFiniteError](err); outside {
			values, roundings = nil, nil
		} else if err != nil {
			return estimate{}, err
		}
	}
	if len(values) < trend {
		return estimate{}, problem.ErrNotSmooth
	}
	e := estimate{values: make([]float64, n), errors: make([]float64, n)}
	column, rounding := make([]float64, len(values)), make([]float64, len(values))
	for i := range n {
		for level := range values {
			column[level], rounding[level] = values[level][i], roundings[level][i]
		}
		growth := divergence(column[len(column)-trend:])
		e.values[i], e.errors[i] = ridders(column, rounding, math.Pow(ratio, float64(q.order)))
		switch {
		case growth == 0 || e.errors[i] < resolved*math.Abs(e.values[i]):
		case growth < (1-steady)*ratio*ratio:
			return estimate{}, problem.ErrNotSmooth
		default:
			e.stepped = true
		}
	}
	return e, nil
}

// ridders builds Richardson's table of some quotients in their place, and returns
// the entry whose neighbours agree best, with its error. Rounding errors grow by
// a factor from step to step. They are at least those given, and as large as the
// scatter at the shortest steps shows: cancellation within the function hides them.
func ridders(quotients, rounding []float64, growth float64) (value, err float64) {
	last, err := len(quotients)-1, math.Inf(1)
	for pass, power := 1, ratio*ratio; pass < last; pass, power = pass+1, power*ratio*ratio {
		var change [levels]float64
		for level := last; level >= pass; level-- {
			step := (quotients[level] - quotients[level-1]) / (power - 1)
			quotients[level], change[level] = quotients[level]+step, math.Abs(step*power)
		}
		scatter := max(change[last], growth*change[last-1])
		for level := last; level >= pass; level, scatter = level-1, scatter/growth {
			if e := change[level] + max(rounding[level], scatter); e < err {
				value, err = quotients[level], e
			}
		}
	}
	return value, err
}

// trend is the number of quotients that show a power law. Among thousands of entries,
// rounding errors mimic one over fewer.
const trend = 8

// divergence returns the factor by which the quotients grow from step to step if
// they follow a power of 1/h, and otherwise 0.
func divergence(quotients []float64) float64 {
	growth := func(k int) float64 { return (quotients[k+2] - quotients[k+1]) / (quotients[k+1] - quotients[k]) }
	for k := range len(quotients) - 2 {
		if !(growth(k) > 1 && math.Abs(growth(k)/growth(0)-1) < steady) {
			return 0
		}
	}
	return growth(0)
}
