package assembly

import (
	"fmt"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
)

// partitions[n] lists the ways to divide n directions into sets, each a mask of
// bits. The first has each direction by itself.
var partitions = [...][][]int{
	1: {{1}},
	2: {{1, 2}, {3}},
	3: {{1, 2, 4}, {3, 4}, {5, 2}, {6, 1}, {7}},
}

// Derivative writes the mixed derivative of the residual in one to three directions
// into dst, as [problem.Differentiator] describes.
func (s *System) Derivative(at problem.State, dst []float64, directions ...problem.Direction) error {
	d := derivative{directions, movedParameters(nil, directions...)}
	work := s.workspaces.take(s)
	defer s.workspaces.give(work)
	if err := work.assemble(at, dst, d.element); err != nil {
		return err
	}
	work.total(dst[s.Unknowns:][:s.Constants.Conditions])
	if len(directions) == 1 {
		s.gauge(dst, directions[0].U)
	} else {
		s.gauge(dst, nil)
	}
	return nil
}

// movedParameters returns the given parameters, and then the others that some direction changes.
func movedParameters(given []int, directions ...problem.Direction) []int {
	moved := slices.Clone(given)
	for _, d := range directions {
		for p, change := range d.Par {
			if change != 0 && !slices.Contains(moved, p) {
				moved = append(moved, p)
			}
		}
	}
	return moved
}

type derivative struct {
	directions []problem.Direction
	parameters []int
}

// changes holds, for each set of directions, the mixed derivative in those of what
// the functions read. Only b.Flux, which is not linear, has one for several.
type changes [8]change

func (d derivative) element(w *worker) {
	s, order := w.s, len(d.directions)
	all := 1<<order - 1
	w.enter()
	var c changes
	for k, direction := range d.directions {
		w.load(direction.U, &w.spare.polynomials[k])
		c[1<<k] = change{fields: &w.spare.polynomials[k], parameters: direction.Par}
	}
	if s.weak != nil {
		for set := 1; set <= all; set++ {
			if set == all || len(w.boundary) > 0 {
				c[set].weakRows = d.weakRows(w, &c, set)
			}
		}
		w.addWeakRows(c[all].weakRows, w.result)
		if len(w.boundary) > 0 {
			w.findWeakRows()
		}
	}
	for node := range s.Space.Ref.Interior {
		w.visit(node)
		w.addAt(node, d.mixed(w, hook.PDE, node, &c, partitions[order][0]), w.result)
		d.subtractMass(w, node, &c)
		if s.integrates(hook.Integral) {
			w.integrate(w.sums, d.mixed(w, hook.Integral, node, &c, partitions[order][0]))
		}
	}
	// By Faà di Bruno's formula, since the conditions read b.Flux.
	terms := partitions[order]
	if s.weak == nil {
		terms = terms[:1]
	}
	for _, node := range w.boundary {
		w.visitSide(node)
		for _, sets := range terms {
			w.addConditions(node, d.mixed(w, hook.BC, node, &c, sets), w.result)
			if s.integrates(hook.BoundaryIntegral) {
				w.integrate(w.sums, d.mixed(w, hook.BoundaryIntegral, node, &c, sets))
			}
		}
	}
	if order == 1 {
		w.finish(c[1].fields, w.result)
	} else {
		w.project(w.result)
	}
}

// weakRows returns the mixed derivative of ∫flux·∇v in a set of directions.
func (d derivative) weakRows(w *worker, c *changes, set int) []float64 {
	flux := w.differential(hook.Flux, d.parameters)
	w.eachQuadraturePoint(func(q int) {
		count := 0
		for k := range d.directions {
			if set>>k&1 != 0 {
				w.gatherSamples(flux, c[1<<k], q, flux.vectors[count])
				count++
			}
		}
		w.s.putFlux(w.fluxes, q, w.directional(flux, count))
	})
	rows := w.local(set)
	w.integrateFluxes(w.fluxes, rows)
	return rows
}

// mixed returns a function's derivative at a node along the changes of some sets,
// until the next call.
func (d derivative) mixed(w *worker, fn hook.Function, node int, c *changes, sets []int) []float64 {
	of := w.differential(fn, d.parameters)
	for k, set := range sets {
		w.gather(of, c[set], node, of.vectors[k])
	}
	return w.directional(of, len(sets))
}

// directional returns the mixed derivative along a differential's first vectors,
// until the next call.
func (w *worker) directional(d *differential, order int) []float64 {
	out := w.out[:len(d.of.Values)]
	w.check(d, d.of.Directional(out, d.vectors[:order]...))
	return out
}

// check ends the sweep if a higher derivative has failed.
func (w *worker) check(d *differential, err error) {
	if !hook.Finite(d.of.Values) {
		w.notFinite(d.of.Values)
	}
	if err != nil {
		panic(abort{fmt.Errorf("%w: %v at %s", err, w.caller.Calling, w.where())})
	}
}

// subtractMass subtracts the derivative of M·Rate at a collocation point, by
// Leibniz's rule.
func (d derivative) subtractMass(w *worker, node int, c *changes) {
	s, singles := w.s, partitions[len(d.directions)][0]
	subtract := func(rate []float64, sets []int) {
		var masses []float64
		switch {
		case rate == nil:
		case len(sets) == 0:
			masses = w.masses()
		case s.Equations.Mass != nil:
			masses = s.dropGauged(d.mixed(w, hook.Mass, node, c, sets))
		}
		for f, mass := range masses {
			w.result[f*s.Space.Size()+node] -= mass * rate[s.Unknown(w.e, node, f)]
		}
	}
	subtract(w.state.Rate, singles)
	for k, direction := range d.directions {
		var others [2]int
		subtract(direction.Rate, append(append(others[:0], singles[:k]...), singles[k+1:]...))
	}
}
