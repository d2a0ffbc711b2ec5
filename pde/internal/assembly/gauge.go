package assembly

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/coefficient"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A Gauge fixes the constant of a pressure p that nothing else determines, as in a
// closed container. Then the rows r of its equation, the divergence, have one
// relation among them too. They are replaced by
//
//	r − mean(r) + Slope·mean(p),
//
// which says that p has the mean 0, and that the divergence is constant. That
// constant is 0 if as much flows out as in: see [System.Imbalance].
type Gauge struct {
	Field int
	// Slope is about the divergence that a pressure of 1 causes.
	Slope float64
}

// gaugeTolerance is how nearly the terms of a constant pressure must cancel.
// On curved elements they do so only to the error of the quadrature, and at an
// open boundary not at all.
const gaugeTolerance = 1e-2

// FindPressures completes the form of a run's first system, before any other use of
// it. If the equations fail at Start it finds none, and leaves the report to the run.
func (s *System) FindPressures() {
	if s.weak == nil || !slices.Contains(s.Constants.Orders, 0) {
		return
	}
	at := problem.State{U: make([]float64, s.Unknowns), Par: s.Constants.Values}
	if s.Start(at) != nil {
		clear(at.U)
	}
	j, err := s.Generic(at, 0)
	if err != nil {
		return
	}
	table := j.Table()
	means := table.MeanSymbols()
	for f := range s.Fields {
		// With a mass the mean is a conserved quantity, unless no mass is ever used.
		algebraic := s.Constants.Task == constants.Steady || !table.HasMass(f)
		if slope := table.Schur(means, f); slope > 0 {
			s.Form.Pressures = append(s.Form.Pressures, space.Pressure{Field: f, Compliances: coefficient.Compliances(means, f)})
			if algebraic && j.Floats(f) {
				s.Form.Gauges = append(s.Form.Gauges, Gauge{f, slope})
			}
		}
	}
}

// Floats reports whether a constant can be added to a broken field without
// changing any equation or condition, the gauges aside.
func (j *Jacobian) Floats(field int) bool {
	s := j.s
	if s.weak == nil || !s.Space.Broken(field) {
		return false
	}
	constant, image := make([]float64, s.Unknowns), make([]float64, s.Unknowns)
	for u := field; u < s.Unknowns; u += s.Fields {
		constant[u] = 1
	}
	for _, row := range j.rows {
		sum, size := 0.0, 0.0
		for u := field; u < s.Unknowns; u += s.Fields {
			sum, size = sum+row.global[u], size+math.Abs(row.global[u])
		}
		if math.Abs(sum) > gaugeTolerance*size {
			return false
		}
	}
	j.applyUngauged(image, constant)
	sizes := j.pressureTerms(field)
	for u, value := range image {
		if math.Abs(value) > gaugeTolerance*sizes[u] {
			return false
		}
	}
	return true
}

// pressureTerms returns, for each row, the size of the terms that a broken field
// of size 1 puts there through the fluxes.
func (j *Jacobian) pressureTerms(field int) []float64 {
	s, r := j.s, j.s.Space.Ref
	sizes, w := make([]float64, s.Unknowns), newWorker(s)
	stresses := make([]float64, len(s.weakFields))
	for e := range s.Space.Elements() {
		w.moveTo(e)
		strain, thickness := 0.0, s.Space.Thickness(e) // strain is the gradient that gives a like stress
		for i, equation := range s.weakFields {
			_, largest := j.fluxBlock(e, i, field)
			stresses[i] = slices.Max(largest)
			if _, own := j.fluxBlock(e, i, equation); slices.Max(own) > 0 {
				strain = max(strain, stresses[i]/slices.Max(own))
			}
			for node, weight := range w.weights {
				if node < r.Interior {
					weight = float64(r.Order) / thickness
				} else if slices.Contains(w.boundary, node) {
					continue
				}
				sizes[s.Unknown(e, node, equation)] += stresses[i] * weight
			}
		}
		for _, node := range w.boundary {
			for equation := range s.Fields {
				size := &sizes[s.Unknown(e, node, equation)]
				for i, slope := range j.fluxSlopes(e, node, equation) {
					block := j.table.Block(s.Space.Point(e, node), equation, s.weakFields[i])
					*size += math.Abs(slope)*stresses[i] + floats.Norm(block[1:], 1)*strain
				}
			}
		}
	}
	return sizes
}

// mean returns that of one field of a vector.
func (s *System) mean(v []float64, field int) (sum float64) {
	for u := field; u < s.Unknowns; u += s.Fields {
		sum += s.Weights[u] * v[u]
	}
	return sum
}

// sum adds up one field of a vector at the collocation points.
func (s *System) sum(v []float64, field int) (sum float64) {
	for u := field; u < s.Unknowns; u += s.Fields {
		if s.Weights[u] != 0 {
			sum += v[u]
		}
	}
	return sum
}

// addWeights adds a multiple of one field's weights to a vector.
func (s *System) addWeights(v []float64, field int, factor float64) {
	for u := field; u < s.Unknowns; u += s.Fields {
		v[u] += factor * s.Weights[u]
	}
}

// addConstant adds a number to one field of a vector at the collocation points.
func (s *System) addConstant(v []float64, field int, constant float64) {
	for u := field; u < s.Unknowns; u += s.Fields {
		if s.Weights[u] != 0 {
			v[u] += constant
		}
	}
}

// gauge applies the gauges to the rows r of the unknowns u, which are zero if nil.
func (s *System) gauge(r, u []float64) {
	for _, g := range s.Form.Gauges {
		constant := -s.mean(r, g.Field)
		if u != nil {
			constant += g.Slope * s.mean(u, g.Field)
		}
		s.addConstant(r, g.Field, constant)
	}
}

// gaugeWeights is the transpose of gauge by r: it returns the weights of the
// rows before the gauges, given those after.
func (s *System) gaugeWeights(y []float64) []float64 {
	if s.Form.Gauges != nil {
		y = slices.Clone(y)
	}
	for _, g := range s.Form.Gauges {
		s.addWeights(y, g.Field, -s.sum(y, g.Field))
	}
	return y
}

// addGaugeGradients is the transpose of gauge by u.
func (s *System) addGaugeGradients(gradient, y []float64) {
	for _, g := range s.Form.Gauges {
		s.addWeights(gradient, g.Field, g.Slope*s.sum(y, g.Field))
	}
}

// dropGauged zeroes the entries of gauged fields, which have no mass, in a list by field.
func (s *System) dropGauged(values []float64) []float64 {
	for _, g := range s.Form.Gauges {
		values[g.Field] = 0
	}
	return values
}

// Imbalance returns the mean of each gauged equation at a state, which the gauge hides.
func (s *System) Imbalance(at problem.State) ([]float64, error) {
	f := make([]float64, s.Unknowns+s.Constants.Conditions)
	if err := s.ungaugedResidual(at, f); err != nil {
		return nil, err
	}
	var means []float64
	for _, g := range s.Form.Gauges {
		means = append(means, s.mean(f, g.Field))
	}
	return means, nil
}
