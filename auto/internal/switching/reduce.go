package switching

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/branch"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

var errRough = errors.New("the equations are not smooth there")

// A reduction is the Lyapunov-Schmidt reduction at a branch point x.
type reduction struct {
	*arc.System
	set        *constants.Set
	site       branch.Site
	x, tangent []float64
	step       float64 // DS
	// kernel is Φ, orthonormal and orthogonal to the tangent.
	kernel [][]float64
	// solver is G′, bordered by both and by the left kernel. It is regular.
	solver problem.Solver
	// amplitude is that of the differences in a.
	amplitude float64
	// b is B, once it has been measured.
	b *mat.Dense
	// clearance is [branch.Start.Clearance].
	clearance float64
}

func newReduction(set *constants.Set, site branch.Site) *reduction {
	site.At.Old = site.At.U
	s := arc.New(site.Problem, set, site.At, site.Free)
	s.Boost, s.Symmetries = max(1, site.Boost), site.Symmetries
	return &reduction{System: s, set: set, site: site, x: s.Pack(site.At), step: math.Abs(set.Step.First)}
}

// prepare finds the kernels by inverse iteration on singular vectors, which
// needs neither a mass nor a full set of eigenvectors.
func (r *reduction) prepare(tangent []float64, multiplicity int) error {
	solver, err := r.Bordered(r.x, r.Dual(r.Vector(), tangent))
	if err != nil {
		return err
	}
	r.tangent, r.kernel = tangent, nil
	var left, rows [][]float64
	for k := range multiplicity {
		r.kernel = append(r.kernel, vec.Random(r.Vector(), uint64(k)))
		left, rows = append(left, r.Vector()), append(rows, r.Vector())
	}
	for range 3 {
		for k, v := range r.kernel {
			r.Dual(left[k], v)
		}
		solver.SolveTransposed(left...)
		orthonormalize(left, floats.Dot)
		for k, w := range left {
			copy(r.kernel[k], w)
		}
		solver.Solve(r.kernel...)
		orthonormalize(append([][]float64{tangent}, r.kernel...), r.Dot)
	}
	for k, v := range r.kernel {
		r.Dual(rows[k], v)
	}
	// The columns MΦ share the symmetries of the problem, and the left kernel,
	// which depends on the scale of the rows, does not. But it always serves.
	if n := r.Shape.Unknowns; multiplicity > 1 {
		var columns [][]float64
		for _, v := range r.kernel {
			columns = append(columns, floats.MulTo(make([]float64, n), v[:n], r.Jacobian().Mass()[:n]))
		}
		if r.solver = r.Widen(columns, rows); r.solver.Pivot() > 1e-9 {
			return nil
		}
	}
	r.solver = r.Widen(left, rows)
	return nil
}

func orthonormalize(vectors [][]float64, dot func(a, b []float64) float64) {
	for k, v := range vectors {
		for range 2 {
			for _, earlier := range vectors[:k] {
				floats.AddScaled(v, -dot(earlier, v), earlier)
			}
		}
		floats.Scale(1/math.Sqrt(dot(v, v)), v)
	}
}

// combine returns size·Φa + along·t.
func (r *reduction) combine(a []float64, size, along float64) []float64 {
	y := floats.ScaleTo(r.Vector(), along, r.tangent)
	for k, v := range r.kernel {
		floats.AddScaled(y, size*a[k], v)
	}
	return y
}

// reduced returns the reduced equations at x + y, and the size of the
// correction to y that satisfies all the others, relative to y.
func (r *reduction) reduced(ctx context.Context, y []float64) (g []float64, bend float64, err error) {
	n, size := len(r.x), r.Norm(y)
	x, w, d := r.Vector(), r.Vector(), make([]float64, n+len(r.kernel))
	previous := size
	for range 30 {
		floats.Add(floats.AddTo(x, y, w), r.x)
		clear(d)
		if err := errors.Join(ctx.Err(), r.Residual(x, d[:n])); err != nil {
			return nil, 0, err
		}
		r.solver.Solve(d)
		floats.Sub(w, d[:n])
		change := r.Norm(d[:n])
		slow := !(change < previous/2)
		if change < 1e-12*size || slow && change < 1e-6*size+1e-10*r.Norm(r.x) {
			return d[n:], r.Norm(w) / size, nil
		}
		if previous = change; slow {
			break
		}
	}
	return nil, 0, errRough
}

// gentle returns a length along a direction at which the equations are nearly linear.
func (r *reduction) gentle(ctx context.Context, direction []float64, length float64) (float64, error) {
	for range 40 {
		_, bend, err := r.reduced(ctx, floats.ScaleTo(r.Vector(), length, direction))
		if err == nil && bend < 3e-3 || err != nil && !arc.Recoverable(err) {
			return length, err
		}
		length /= 4
	}
	return 0, errRough
}

// parts returns the even and odd parts of the reduced equations in a.
func (r *reduction) parts(ctx context.Context, a []float64, size, along float64) (even, odd []float64, err error) {
	plus, _, err := r.reduced(ctx, r.combine(a, size, along))
	if err != nil {
		return nil, nil, err
	}
	minus, _, err := r.reduced(ctx, r.combine(a, -size, along))
	if err != nil {
		return nil, nil, err
	}
	even, odd = make([]float64, len(a)), make([]float64, len(a))
	for k := range a {
		even[k], odd[k] = (plus[k]+minus[k])/(2*size), (plus[k]-minus[k])/(2*size)
	}
	return even, odd, nil
}

// linear returns the derivative of the reduced equations in a, at α = along.
func (r *reduction) linear(ctx context.Context, along float64) (*mat.Dense, error) {
	m := len(r.kernel)
	derivative := mat.NewDense(m, m, nil)
	for k := range m {
		a := make([]float64, m)
		a[k] = 1
		column := make([]float64, m)
		// Richardson's extrapolation removes the cubic term.
		for i, weight := range [...]float64{4.0 / 3, -1.0 / 3} {
			_, odd, err := r.parts(ctx, a, float64(1+i)*r.amplitude/32, along)
			if err != nil {
				return nil, err
			}
			floats.AddScaled(column, weight, odd)
		}
		derivative.SetCol(k, column)
	}
	return derivative, nil
}

// measure returns the reduced equations as polynomials.
func (r *reduction) measure(ctx context.Context) (*equations, error) {
	fields, _ := r.Parts(r.x, r.x)
	along, err := r.gentle(ctx, r.tangent, 1e-3*(r.Norm(r.x)+r.step))
	if err != nil {
		return nil, err
	}
	r.amplitude = 0.03 * max(1, r.Boost*math.Sqrt(fields), r.step)
	for _, v := range r.kernel {
		if r.amplitude, err = r.gentle(ctx, v, r.amplitude); err != nil {
			return nil, err
		}
	}
	// An eigenvalue close to the critical ones narrows the range further.
	for range 5 {
		if e, err := r.differences(ctx, along); !errors.Is(err, errRough) {
			return e, err
		}
		along, r.amplitude = along/16, r.amplitude/4
	}
	return nil, errRough
}

// differences fits the equations to values at the amplitude in a, and at along in α.
func (r *reduction) differences(ctx context.Context, along float64) (_ *equations, err error) {
	m := len(r.kernel)
	// The first is what is left of the linear terms, where a mesh splits the point.
	var at [3]*mat.Dense
	for i, alpha := range [...]float64{0, along, -along} {
		if at[i], err = r.linear(ctx, alpha); err != nil {
			return nil, err
		}
	}
	b := at[1]
	b.Sub(b, at[2])
	b.Scale(1/(2*along), b)

	e := newEquations(m, r.amplitude, 1e-9*r.Norm(r.x))
	directions := e.directions()
	even, odd := mat.NewDense(m, len(directions), nil), mat.NewDense(m, len(directions), nil)
	for i, a := range directions {
		q, c, err := r.parts(ctx, a, r.amplitude, 0)
		if err != nil {
			return nil, err
		}
		for k := range c {
			c[k] -= floats.Dot(at[0].RawRowView(k), a)
		}
		even.SetCol(i, q)
		odd.SetCol(i, c)
	}
	r.b = b
	e.fit(b, directions, even, odd)
	// The nonlinear terms must outweigh what the mesh leaves of the linear ones,
	// and make the other critical eigenvalues stand out from rounding.
	if linear := 20*mat.Norm(at[0], 1) + 1e-5*mat.Norm(b, 1)*r.Norm(r.x); m > 1 && e.size > 0 && linear > 0 {
		r.clearance = r.amplitude * min(linear/mat.Norm(even, 1), math.Sqrt(linear/mat.Norm(odd, 1)))
	}
	return e, nil
}
