package evolve

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/bracket"
	"github.com/pdeauto/pdeauto/auto/internal/report"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// timeTolerance is the part of a step to which the time of a value is found.
const timeTolerance = 1e-12

func (e *evolution) excesses(at problem.State) ([]float64, error) {
	return (&report.Quantities{Problem: e.family.Problem(), At: at}).Excesses(e.targets)
}

// An arrival is the time at which a target is met.
type arrival struct {
	target report.Target
	time   float64
}

// report writes the values met in the last step, in order, and says whether one
// of them is at its end.
func (e *evolution) report(ctx context.Context, from float64) (labelled bool, err error) {
	arrivals, err := e.arrivals(from)
	if err != nil {
		return false, err
	}
	for _, a := range arrivals {
		at, t := e.stepper.State(), a.target
		if labelled = a.time == at.T; !labelled {
			at = e.stepper.Within(a.time)
		}
		if err := e.write(ctx, at, t.Kind()); err != nil || e.recorder.Done {
			return false, err
		}
		if t.Stop {
			if t.Side != 0 {
				e.journal.Notef("%s = %g, a bound on the norm, ends the integration at t = %.10g, before TEND", t.Quantity.Name, t.Value, a.time)
			}
			e.recorder.Done = true
			break
		}
	}
	return labelled, nil
}

func (e *evolution) arrivals(from float64) ([]arrival, error) {
	to := e.stepper.State().T
	excess, err := e.excesses(e.stepper.State())
	if err != nil {
		return nil, err
	}
	// known keeps the excesses at the ends, whatever a change of mesh has done since.
	known := map[float64][]float64{from: e.excess, to: excess}
	var found []arrival
	for i, target := range e.targets {
		times := meets(target, from, to, func(t float64) float64 {
			if known[t] == nil {
				within, failure := e.excesses(e.stepper.Within(t))
				if err = cmp.Or(err, failure); failure != nil {
					return 0
				}
				known[t] = within
			}
			return known[t][i]
		})
		for _, t := range times {
			found = append(found, arrival{target, t})
		}
	}
	if err != nil {
		return nil, fmt.Errorf("locating a value of UZR: %w", err)
	}
	e.excess = excess
	slices.SortStableFunc(found, func(a, b arrival) int {
		return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(math.Abs(a.target.Side), math.Abs(b.target.Side)))
	})
	return found, nil
}

// meets returns the times within a step at which the excess f vanishes. A step
// is parted where f turns, so that a peak just beyond the value is not missed.
func meets(target report.Target, from, to float64, f func(t float64) float64) (times []float64) {
	ends := []float64{to}
	switch a, b := f(from), f(to); {
	case target.Quantity.Source == report.Time:
	case target.Leaving(a, b):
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
		case !target.Reached(f(from), f(end)):
		case math.Abs(f(end)) <= target.Slack(f(from), f(end)):
			times = append(times, end)
		default:
			times = append(times, bracket.Root(f, from, end, timeTolerance*(end-from)))
		}
		from = end
	}
	return times
}
