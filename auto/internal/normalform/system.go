package normalform

import (
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// A System is a problem linearized at a steady state. It holds one factorization
// at a time, and is not safe for concurrent use.
type System struct {
	problem     problem.Problem
	shape       problem.Shape
	derivatives problem.Differentiator
	// nearby, if it has a U, is a state within the error of at.
	at, nearby problem.State
	bound      []int
	// tangent, which may be nil, begins with the change of u along the branch.
	tangent []float64
	// slides are the neutral modes. The first are the derivatives of u along some
	// directions, which are indices into the result of [problem.Translator].
	slides     [][]float64
	directions []int

	jacobian problem.Jacobian
	mass     []float64
	border   problem.Border
	factors  problem.Factors
}

// A vector holds u, the bound parameters, and the speed of each slide. One from
// the left holds the rows of G, and the phase condition of each slide.
type vector = []complex128

// Linearize returns the system at a steady state, where the problem's conditions
// free the parameters bound.
func Linearize(p problem.Problem, derivatives problem.Differentiator, at problem.State, bound []int) (*System, error) {
	s := &System{problem: p, shape: p.Shape(), derivatives: derivatives, bound: bound, jacobian: p.NewJacobian()}
	if at.Old == nil && s.shape.Conditions > 0 {
		at.Old = at.U
	}
	if err := s.jacobian.Update(at, bound); err != nil {
		return nil, err
	}
	s.at, s.mass, s.border = at, s.jacobian.Mass()[:s.shape.Unknowns], spectrum.Conditions(s.jacobian, s.shape, 0)
	if floats.Norm(s.mass, 1) == 0 {
		// Without any mass, the eigenvalues are those of the equations with m = 1.
		s.mass = make([]float64, len(s.mass))
		for i, weight := range s.shape.Weights {
			if weight > 0 {
				s.mass[i] = 1
			}
		}
	}
	return s, nil
}

// A motion is the change x·exp(μt) of the state, with its rate of change.
type motion struct{ x, rate vector }

func (s *System) motion(x vector, mu complex128) motion {
	m := motion{x, cmplxs.ScaleTo(make(vector, s.shape.Unknowns), mu, x[:s.shape.Unknowns])}
	for k, z := range s.slides {
		for i, value := range z {
			m.rate[i] -= s.speed(m, k) * complex(value, 0)
		}
	}
	return m
}

func (s *System) speed(m motion, slide int) complex128 {
	return m.x[s.shape.Unknowns+len(s.bound)+slide]
}

func (m motion) conjugate() motion {
	m.x, m.rate = slices.Clone(m.x), slices.Clone(m.rate)
	for _, x := range [...]vector{m.x, m.rate} {
		for i := range x {
			x[i] = cmplx.Conj(x[i])
		}
	}
	return m
}

// split returns the real and the imaginary part of a motion.
func (s *System) split(m motion) (directions [2]problem.Direction) {
	n := s.shape.Unknowns
	var x, rate [2][]float64
	x[0], x[1] = parts(m.x)
	rate[0], rate[1] = parts(m.rate)
	for part := range directions {
		d := &directions[part]
		if floats.Norm(x[part], 1) > 0 {
			d.U, d.Par = x[part][:n], make([]float64, len(s.at.Par))
			for k, i := range s.bound {
				d.Par[i] = x[part][n+k]
			}
		}
		if floats.Norm(rate[part], 1) > 0 {
			d.Rate = rate[part]
		}
	}
	return directions
}

// form returns B or C of two or three motions.
func (s *System) form(at problem.State, motions ...motion) (vector, error) {
	sum := make(vector, s.order())
	if err := s.addForm(sum, at, motions...); err != nil || len(s.directions) == 0 {
		return sum, err
	}
	// In a moving frame the rate is itself quadratic in each two of the motions.
	for b := range motions {
		for a := range b {
			cross := motion{make(vector, s.order()), make(vector, s.shape.Unknowns)}
			s.addDrift(cross.rate, motions[a], motions[b])
			s.addDrift(cross.rate, motions[b], motions[a])
			others := slices.Delete(slices.Delete(slices.Clone(motions), b, b+1), a, a+1)
			if err := s.addForm(sum, at, append(others, cross)...); err != nil {
				return nil, err
			}
		}
	}
	return sum, nil
}

// addForm adds the mixed derivative of G in complex directions, by linearity in each.
func (s *System) addForm(sum vector, at problem.State, motions ...motion) error {
	var halves [][2]problem.Direction
	for _, m := range motions {
		halves = append(halves, s.split(m))
	}
	at.Old = s.at.Old
	values, directions := make([]float64, s.shape.Unknowns+len(s.bound)), make([]problem.Direction, len(motions))
	for imaginary := range uint(1) << len(motions) {
		for k := range directions {
			directions[k] = halves[k][imaginary>>k&1]
		}
		if slices.ContainsFunc(directions, func(d problem.Direction) bool { return d.U == nil && d.Rate == nil }) {
			continue
		}
		// A form is symmetric, so two equal motions need only one of their mixed terms.
		copies := 1.0
		if len(motions) > 1 && &motions[0].x[0] == &motions[1].x[0] {
			copies = [...]float64{1, 2, 0, 1}[imaginary&3]
		}
		if copies == 0 {
			continue
		}
		if err := s.derivatives.Derivative(at, values, directions...); err != nil {
			return err
		}
		factor := [...]complex128{1, 1i, -1, -1i}[bits.OnesCount(imaginary)]
		for i, value := range values {
			sum[i] += factor * complex(copies*value, 0)
		}
	}
	return nil
}

// project returns the form of the motions, and its product with a left vector.
func (s *System) project(left vector, motions ...motion) (Coefficient, vector, error) {
	form, err := s.form(s.at, motions...)
	if err != nil {
		return Coefficient{}, nil, err
	}
	c := Coefficient{Value: dot(left, form)}
	for i, term := range form {
		c.Terms += cmplx.Abs(left[i] * term)
	}
	if s.nearby.U != nil {
		if near, err := s.form(s.nearby, motions...); err == nil {
			c.Error = cmplx.Abs(dot(left, near) - c.Value)
		}
	}
	return c, form, nil
}

// normalize makes the integral of |q|² over the domain 1, and then pᵀMq = 1.
func (s *System) normalize(q, p vector) {
	mean := 0.0
	for i, weight := range s.shape.Weights {
		mean += weight * (real(q[i])*real(q[i]) + imag(q[i])*imag(q[i]))
	}
	volume := 1.0
	if domain, ok := s.problem.(problem.Measured); ok {
		volume = domain.Volume()
	}
	cmplxs.ScaleReal(1/math.Sqrt(mean*volume), q)
	cmplxs.Scale(1/dot(p, s.timesMass(q)), p)
}

// dot returns aᵀb, without conjugation.
func dot(a, b vector) (sum complex128) {
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

func parts(x vector) (re, im []float64) {
	return cmplxs.Real(make([]float64, len(x)), x), cmplxs.Imag(make([]float64, len(x)), x)
}
