package branch

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// A source is where a watched quantity comes from.
type source int

const (
	fromParameter source = iota
	fromMeasure
	fromNorm
	fromTime
)

// A watch is a value of UZR or UZSTOP, or one side of a window.
type watch struct {
	source source
	index  int
	name   string
	value  float64
	// side is 1 for an upper bound, -1 for a lower one, and 0 for a target.
	side float64
	stop bool
}

// newWatches returns the watches of a run, the bounds first. The principal
// parameter is -1 in a time integration.
func newWatches(set *constants.Set, shape problem.Shape, principal int) ([]watch, error) {
	var watches []watch
	window := func(w constants.Window, from source, lower, upper string) {
		for _, bound := range [...]watch{{from, principal, lower, w.Min, -1, true}, {from, principal, upper, w.Max, 1, true}} {
			if !math.IsInf(bound.value, 0) {
				watches = append(watches, bound)
			}
		}
	}
	if principal >= 0 {
		window(set.ParameterWindow, fromParameter, "RL0", "RL1")
	}
	window(set.NormWindow, fromNorm, "A0", "A1")
	for _, t := range set.Targets {
		w := watch{source: fromParameter, index: t.Index, name: t.Name, value: t.Value, stop: t.Stop}
		switch t.Quantity {
		case constants.Time:
			w.source = fromTime
		case constants.Measure:
			if w.source = fromMeasure; t.Index >= len(shape.Measures) {
				return nil, problem.Inputf("UZR or UZSTOP names the measure %q, which needs the function Exact; add that, or remove the value", t.Name)
			}
		}
		watches = addTarget(watches, w)
	}
	return watches, nil
}

// addTarget appends a target, unless it repeats one.
func addTarget(watches []watch, w watch) []watch {
	for i, old := range watches {
		if old.side == 0 && old.source == w.source && old.index == w.index && old.value == w.value {
			watches[i].stop = old.stop || w.stop
			return watches
		}
	}
	return append(watches, w)
}

// excess returns the quantity less the value.
func (w watch) excess(at problem.State, measures []float64, norm func() float64) float64 {
	switch w.source {
	case fromParameter:
		return at.Par[w.index] - w.value
	case fromMeasure:
		return measures[w.index] - w.value
	case fromNorm:
		return norm() - w.value
	}
	return at.T - w.value
}

// slack returns the excess that counts as none, over a step of the given length.
func (w watch) slack(step float64) float64 {
	if w.value == 0 {
		return 1e-12 * min(1, step)
	}
	return 1e-13 * math.Abs(w.value)
}

// reached reports whether the value is met on the way from one excess to another.
// A start on the value does not count, and a bound counts only from inside.
func (w watch) reached(from, to, slack float64) bool {
	return math.Abs(from) > slack && w.side*from <= 0 && (math.Abs(to) <= slack || from < 0 != (to < 0))
}

// leaving reports whether a step starts on or beyond a bound, and goes further out.
func (w watch) leaving(from, to, slack float64) bool {
	return w.side != 0 && w.side*from >= -slack && w.side*(to-from) > slack
}

func (w watch) kind() store.Kind {
	if w.side != 0 {
		return store.EP
	}
	return store.UZ
}
