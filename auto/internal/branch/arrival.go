package branch

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/bracket"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// watch returns the excess of each watch.
func (e *evolution) watch(at problem.State) ([]float64, error) {
	var o problem.Observation
	if slices.ContainsFunc(e.watches, func(w watch) bool { return w.source == fromMeasure }) {
		var err error
		if o, err = e.problem.Observe(at, false); err != nil {
			return nil, err
		}
	}
	excess := make([]float64, len(e.watches))
	for i, w := range e.watches {
		excess[i] = w.excess(at, o.Measures, func() float64 { return vec.Norm(e.problem.Shape().Weights, at.U) })
	}
	return excess, nil
}

// An arrival is the time at which a watch has its value.
type arrival struct {
	watch
	time float64
}

// report writes the values met in the last step, in order, and says whether one
// of them is at its end.
func (e *evolution) report(from float64) (labelled bool, err error) {
	arrivals, err := e.arrivals(from)
	if err != nil {
		return false, err
	}
	for _, a := range arrivals {
		at := e.stepper.State()
		if labelled = a.time == at.T; !labelled {
			at = e.stepper.Within(a.time)
		}
		if err := e.write(at, a.kind()); err != nil || e.done {
			return false, err
		}
		if a.stop {
			if a.side != 0 {
				e.notef("%s = %g, a bound on the norm, ends the integration at t = %.10g, before TEND", a.name, a.value, a.time)
			}
			e.done = true
			break
		}
	}
	return labelled, nil
}

func (e *evolution) arrivals(from float64) ([]arrival, error) {
	to := e.stepper.State().T
	excess, err := e.watch(e.stepper.State())
	if err != nil {
		return nil, err
	}
	// known keeps the excesses at the ends, whatever a change of mesh has done since.
	known := map[float64][]float64{from: e.excess, to: excess}
	var found []arrival
	for i, w := range e.watches {
		times := w.meets(from, to, func(t float64) float64 {
			if known[t] == nil {
				within, failure := e.watch(e.stepper.Within(t))
				if err = cmp.Or(err, failure); failure != nil {
					return 0
				}
				known[t] = within
			}
			return known[t][i]
		})
		for _, t := range times {
			found = append(found, arrival{w, t})
		}
	}
	if err != nil {
		return nil, fmt.Errorf("locating a value of UZR: %w", err)
	}
	e.excess = excess
	slices.SortStableFunc(found, func(a, b arrival) int {
		return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(math.Abs(a.side), math.Abs(b.side)))
	})
	return found, nil
}

// meets returns the times within a step at which the excess f vanishes. A step
// is parted where f turns, so that a peak just beyond the value is not missed.
func (w watch) meets(from, to float64, f func(t float64) float64) (times []float64) {
	slack, ends := w.slack(1), []float64{to}
	switch a, b := f(from), f(to); {
	case w.source == fromTime:
		slack = 0
	case w.leaving(a, b, slack):
		return ends
	case a*b > 0:
		// The parabola through the ends and the middle is a + slope·x + bend·x².
		bend := 2 * (a + b - 2*f((from+to)/2))
		slope := b - a - bend
		if x := -slope / (2 * bend); 0 < x && x < 1 && (a+slope*x/2)/a < 0.5 {
			ends = []float64{from + x*(to-from), to}
		}
	}
	for _, end := range ends {
		switch {
		case !w.reached(f(from), f(end), slack):
		case math.Abs(f(end)) <= slack:
			times = append(times, end)
		default:
			times = append(times, bracket.Root(f, from, end, 1e-12*(end-from)))
		}
		from = end
	}
	return times
}
