package report

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// A Source is the kind of a [Quantity].
type Source int

// The sources.
const (
	Parameter Source = iota
	Measure
	Norm
	Time
)

// A Quantity is a number that a solution has.
type Quantity struct {
	Source Source
	Index  int // of the parameter or the measure
	Name   string
}

// A Target is a value of UZR or UZSTOP, or one side of a window.
type Target struct {
	Quantity Quantity
	Value    float64
	// Side is 1 for an upper bound, -1 for a lower one, and otherwise 0.
	Side float64
	Stop bool
}

// Targets returns those of a run, the bounds last. A time integration has no
// bounds on a parameter.
func Targets(set *constants.Set, site family.Site) ([]Target, error) {
	var targets []Target
	for _, t := range set.Targets {
		q, ok, err := QuantityOf(t, site)
		if err != nil {
			return nil, err
		}
		if ok {
			targets = append(targets, Target{Quantity: q, Value: t.Value, Stop: t.Stop})
		}
	}
	window := func(w constants.Window, source Source, index int, lower, upper string) {
		for _, bound := range [...]Target{{Quantity{source, index, lower}, w.Min, -1, true}, {Quantity{source, index, upper}, w.Max, 1, true}} {
			if !math.IsInf(bound.Value, 0) {
				targets = append(targets, bound)
			}
		}
	}
	if set.Task != constants.Evolve {
		window(set.ParameterWindow, Parameter, site.Free[0], "RL0", "RL1")
	}
	window(set.NormWindow, Norm, 0, "A0", "A1")
	return targets, nil
}

// QuantityOf returns the quantity that the constants name, unless the family of
// the site has none such, as steady states have no period.
func QuantityOf(t constants.Target, site family.Site) (q Quantity, ok bool, err error) {
	q = Quantity{Source: Parameter, Index: t.Index, Name: t.Name}
	switch t.Quantity {
	case constants.Time:
		q.Source = Time
	case constants.Period:
		q.Index = site.Family.Traits().Period
		return q, q.Index > 0, nil
	case constants.Measure:
		if q.Source = Measure; t.Index >= len(site.Problem().Shape().Measures) {
			return q, false, problem.Inputf("UZR, UZSTOP or extrema names the measure %q, which needs the function Exact; add that, or remove the name", t.Name)
		}
	}
	return q, true, nil
}

// Quantities evaluates quantities at one state, and observes it at most once.
type Quantities struct {
	Problem  problem.Problem
	At       problem.State
	measures []float64
}

// Of returns the value of a quantity.
func (v *Quantities) Of(q Quantity) (float64, error) {
	switch q.Source {
	case Parameter:
		return v.At.Par[q.Index], nil
	case Norm:
		return vec.Norm(v.Problem.Shape().Weights, v.At.U), nil
	case Time:
		return v.At.T, nil
	}
	if v.measures == nil {
		o, err := v.Problem.Observe(v.At, false)
		if err != nil {
			return 0, err
		}
		v.measures = o.Measures
	}
	return v.measures[q.Index], nil
}

// Excesses returns the quantity less the value, for each target.
func (v *Quantities) Excesses(targets []Target) ([]float64, error) {
	excesses := make([]float64, len(targets))
	for i, t := range targets {
		value, err := v.Of(t.Quantity)
		if err != nil {
			return nil, err
		}
		excesses[i] = value - t.Value
	}
	return excesses, nil
}

// Slack returns the excess that is rounding error, in a step from one excess to another.
func (t Target) Slack(from, to float64) float64 {
	if t.Quantity.Source == Time {
		return 0
	}
	return 1e-13 * max(math.Abs(t.Value), math.Abs(to-from))
}

// Reached reports whether the value is met on the way from one excess to another.
// A start on the value does not count, and a bound counts only from inside.
func (t Target) Reached(from, to float64) bool {
	slack := t.Slack(from, to)
	return math.Abs(from) > slack && t.Side*from <= 0 && (math.Abs(to) <= slack || from < 0 != (to < 0))
}

// Leaving reports whether a step starts on or beyond a bound, and goes further out.
func (t Target) Leaving(from, to float64) bool {
	slack := t.Slack(from, to)
	return t.Side != 0 && t.Side*from >= -slack && t.Side*(to-from) > slack
}

// Kind returns the label of a point that has the value.
func (t Target) Kind() store.Kind {
	if t.Side != 0 {
		return store.EP
	}
	return store.UZ
}
