package switching

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/internal/derivative"
	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// nearlyLinear is the relative size of the terms of higher order at the amplitude
	// at which the directions are sought.
	nearlyLinear = 3e-3
	// outweigh is how many times the nonlinear terms must exceed what the mesh leaves of
	// the linear ones, and standOut the relative distance from the point at which the
	// other critical eigenvalues stand out from rounding.
	outweigh, standOut = 20, 1e-5
	// linearTo is the relative size of an α that is rounding error.
	linearTo = 1e-9
)

// change returns a vector as a direction of the problem.
func (r *reduction) change(v []float64) problem.Direction {
	s := r.c.System
	d := problem.Direction{U: v[:s.N:s.N], Par: make([]float64, len(r.site.At.Par))}
	for k, i := range s.Free {
		d.Par[i] = v[s.N+k]
	}
	return d
}

// terms returns Q(a) and C(a), and the norms of the corrections to Φa of those orders.
func (r *reduction) terms(derivatives problem.Differentiator, a []float64) (values [2][]float64, corrections [2]float64, err error) {
	n, at := len(r.x), r.c.System.State(r.x)
	v := r.change(r.combine(a, 1))
	form := func(factor float64, directions ...problem.Direction) []float64 {
		f := make([]float64, n+len(a))
		if err == nil {
			err = derivatives.Derivative(at, f[:n-1], directions...)
		}
		floats.Scale(factor, f)
		return f
	}
	second := form(1.0/2, v, v)
	r.solve(second)
	// The correction of second order is the negative of that solution.
	third := form(-1, v, r.change(second[:n]))
	floats.Add(third, form(1.0/6, v, v, v))
	r.solve(third)
	return [2][]float64{second[n:], third[n:]}, [2]float64{r.c.Metric.Norm(second[:n]), r.c.Metric.Norm(third[:n])}, err
}

// expand returns the reduced equations as polynomials.
func (r *reduction) expand(ctx context.Context) (*equations, error) {
	m, derivatives := len(r.kernel), derivative.Of(r.c.System.Problem)
	e := newEquations(m)
	directions := e.directions()
	quadratic, cubic := mat.NewDense(len(directions), m, nil), mat.NewDense(len(directions), m, nil)
	r.amplitude = max(10*nearlyLinear*r.size, math.Abs(r.set.Step.First))
	for i, a := range directions {
		values, corrections, err := r.terms(derivatives, a)
		if err != nil || ctx.Err() != nil {
			return nil, cmp.Or(err, ctx.Err())
		}
		quadratic.SetRow(i, values[0])
		cubic.SetRow(i, values[1])
		for degree, correction := range corrections {
			bend := max(correction, floats.Norm(values[degree], 2)/r.size/10)
			r.amplitude = min(r.amplitude, math.Pow(nearlyLinear/bend, 1/float64(degree+1)))
		}
	}
	quadratic.Scale(r.amplitude, quadratic)
	cubic.Scale(r.amplitude*r.amplitude, cubic)
	e.amplitude, e.negligible = r.amplitude, linearTo*r.size
	if e.fit(directions, quadratic, cubic); e.size > 0 {
		linear := outweigh*r.split + standOut*r.size
		r.clearance = r.amplitude * min(linear/mat.Norm(quadratic, math.Inf(1)), math.Sqrt(linear/mat.Norm(cubic, math.Inf(1))))
	}
	return e, nil
}
