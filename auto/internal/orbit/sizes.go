package orbit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// rootMeanSquares returns that of each field of u.
func rootMeanSquares(weights, u []float64, fields int) []float64 {
	sizes := make([]float64, fields)
	for f := range sizes {
		for i := f; i < len(weights); i += fields {
			sizes[f] += weights[i] * u[i] * u[i]
		}
		sizes[f] = math.Sqrt(sizes[f])
	}
	return sizes
}

// A coupling says how far a disturbance of each field drives the other fields,
// and then the bound parameters, within a period: coupling[driver][driven].
type coupling [][]float64

// measureCoupling takes an implicit Euler step of a sixth of the period from a
// random disturbance of each field, with each of some Jacobians.
func measureCoupling(jacobians []problem.Jacobian, space problem.Shape, period float64) (coupling, error) {
	n, fields := space.Unknowns, space.Fields
	c := coupling(vectors(fields, fields+space.Conditions))
	var factors problem.Factors
	for _, j := range jacobians {
		var err error
		if factors, err = j.Factor(complex(2*math.Pi/period, 0), factors); err != nil {
			return nil, err
		}
		x, random := vectors(fields, n+space.Conditions), vec.Random(make([]float64, n), 1)
		for i, mass := range j.Mass()[:n] {
			x[i%fields][i] = mass * (1 + random[i])
		}
		factors.Border(conditionBorder(j, n, slices.Repeat([]float64{1}, space.Conditions)), nil).Solve(x...)
		for f, response := range x {
			sizes := append(rootMeanSquares(space.Weights, response, fields), response[n:]...)
			for g, size := range sizes {
				if ratio := math.Abs(size) / sizes[f]; g != f && ratio < math.MaxFloat64 {
					c[f][g] = max(c[f][g], ratio)
				}
			}
		}
	}
	return c, nil
}

// driven is the part of what other fields drive it to that a field's size is at
// least. It gives a size to a field that the orbit itself leaves at rest.
const driven = 0.1

// drive returns the size to which the fields drive one, or a bound parameter.
func (c coupling) drive(sizes []float64, target int) (size float64) {
	for f, row := range c {
		size = max(size, driven*row[target]*sizes[f])
	}
	return size
}

// sizes returns those of the fields in a disturbance of an orbit, from the
// amplitudes of its oscillation. None is 0.
func (c coupling) sizes(amplitudes []float64) []float64 {
	sizes := slices.Clone(amplitudes)
	for f := range sizes {
		sizes[f] = max(sizes[f], c.drive(amplitudes, f))
	}
	for slices.Contains(sizes, 0) {
		f, size := c.nextSize(sizes)
		sizes[f] = size
	}
	return sizes
}

// nextSize returns a field that has no size yet, and one for it: that to which
// it is driven, or that at which it drives another to its size. A field that
// has nothing to do with the others may have any.
func (c coupling) nextSize(sizes []float64) (field int, size float64) {
	for f, row := range c {
		if sizes[f] > 0 {
			continue
		}
		if size := c.drive(sizes, f); size > 0 {
			return f, size
		}
		effect := 0.0
		for g, size := range sizes {
			if size > 0 {
				effect = max(effect, row[g]/size)
			}
		}
		if effect > 0 {
			return f, 1 / effect
		}
	}
	return slices.Index(sizes, 0), 1
}

// units returns those of the bound parameters, as in [setup].
func (c coupling) units(sizes []float64) []float64 {
	units := make([]float64, len(c[0])-len(c))
	for k := range units {
		if units[k] = c.drive(sizes, len(c)+k) / sizes[k%len(sizes)]; units[k] == 0 {
			units[k] = 1
		}
	}
	return units
}

// couplingPhases is the number of states at which the coupling is measured.
const couplingPhases = 3

// balance sets the sizes and the units from some states of an orbit and the
// amplitudes of its fields.
func (s *setup) balance(base problem.Problem, states []problem.State, period float64, amplitudes []float64) error {
	var jacobians []problem.Jacobian
	for _, at := range states {
		j := base.NewJacobian()
		if err := j.Update(at, s.bound()); err != nil {
			return err
		}
		jacobians = append(jacobians, j)
	}
	c, err := measureCoupling(jacobians, base.Shape(), period)
	if err == nil {
		s.sizes = c.sizes(amplitudes)
		s.units = c.units(s.sizes)
	}
	return err
}

// imbalance is the change in the ratio of two fields' sizes that is worth a new system.
const imbalance = 10

// resize returns new sizes if the amplitudes of an orbit have outgrown the old
// ones, and otherwise nil. A size falls only together with all others, so that a
// field that dies out is not followed into its rounding errors.
func (j *jacobian) resize(u []float64) ([]float64, error) {
	s := j.s
	amplitudes := rootMeanSquares(s.shape.Weights, s.oscillation(u), s.space.Fields)
	gains := floats.DivTo(make([]float64, len(amplitudes)), amplitudes, s.sizes)
	largest := floats.Max(gains)
	if largest <= imbalance*max(floats.Min(gains), 1) {
		return nil, nil
	}
	var jacobians []problem.Jacobian
	for k := range couplingPhases {
		jacobians = append(jacobians, j.points[k*len(j.points)/couplingPhases])
	}
	c, err := measureCoupling(jacobians, s.space, j.period)
	if err != nil {
		return nil, err
	}
	sizes := slices.Clone(s.sizes)
	for f := range sizes {
		sizes[f] = max(sizes[f], amplitudes[f], c.drive(amplitudes, f))
	}
	return sizes, nil
}
