package normalform

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/derivative"
	"github.com/pdeauto/pdeauto/auto/internal/realform"
	"github.com/pdeauto/pdeauto/auto/internal/scale"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// Inverse iteration gains about ten digits in a pass. It takes fewestPasses to
	// clear a random start out of fields whose units are far apart, and one that
	// needs mostPasses has a second eigenvalue as near as the first.
	fewestPasses, mostPasses = 4, 30
	// settled bounds the product of the last relative changes of the two vectors.
	settled = 1e-14
	// A simple eigenvalue is nearer to 0 than the next by the factor isolated, and
	// the next is not rounding error, which is unresolved in the unit of eigenvalues.
	isolated, unresolved = 100, 1e-12
)

// order returns the length of a vector.
func (s *System) order() int { return s.shape.Unknowns + len(s.border.Columns) }

func (s *System) timesMass(x vector) vector {
	product := make(vector, len(x))
	for i, m := range s.mass {
		product[i] = complex(m, 0) * x[i]
	}
	return product
}

// A solver is a bordered A − μM, for complex vectors.
type solver struct {
	real problem.Solver
	n    int
	// doubled says that μ is not real, so that the factors are of twice the order.
	doubled bool
}

// factor returns the solver of A − μM, which is valid until the next call.
func (s *System) factor(mu complex128) (_ solver, err error) {
	if s.factors, err = s.jacobian.Factor(mu, s.factors); err != nil {
		return solver{}, err
	}
	border, n := s.border, s.shape.Unknowns
	if imag(mu) != 0 {
		border = realform.Border(border, n)
	}
	return solver{s.factors.Border(border, nil), n, imag(mu) != 0}, nil
}

// solve replaces x by its solution, with the matrix or with its plain transpose.
func (s solver) solve(x vector, transposed bool) {
	re, im := parts(x)
	solve, n := s.real.Solve, s.n
	if transposed {
		// The transpose of the real form is the adjoint.
		solve = s.real.SolveTransposed
		floats.Scale(-1, im)
	}
	switch {
	case s.doubled:
		long := slices.Concat(re[:n], im[:n], re[n:], im[n:])
		solve(long)
		re, im = slices.Concat(long[:n], long[2*n:n+len(x)]), slices.Concat(long[n:2*n], long[n+len(x):])
	case floats.Norm(im, 1) == 0:
		solve(re)
	default:
		solve(re, im)
	}
	if transposed {
		floats.Scale(-1, im)
	}
	cmplxs.Complex(x, re, im)
}

func random(length int, seed uint64) vector {
	return cmplxs.Complex(make(vector, length), vec.Random(make([]float64, length), seed), make([]float64, length))
}

// nullVectors returns the normalized right and left eigenvectors of the simple
// eigenvalue at μ, by inverse iteration.
func (s *System) nullVectors(ctx context.Context, mu complex128) (q, p vector, err error) {
	solver, err := s.factor(mu)
	if err != nil {
		return nil, nil, err
	}
	q, p = random(s.order(), 1), random(s.order(), 2)
	for pass := 1; pass <= mostPasses; pass++ {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		nextQ, nextP := s.timesMass(q), s.timesMass(p)
		solver.solve(nextQ, false)
		solver.solve(nextP, true)
		s.normalize(nextQ, nextP)
		// The changes are measured by their product, which has no units.
		alongQ, alongP := dot(nextP, s.timesMass(q)), dot(p, s.timesMass(nextQ))
		change, size := 0.0, 0.0
		for i, m := range s.mass {
			change += math.Abs(m) * cmplx.Abs((q[i]/alongQ-nextQ[i])*(p[i]/alongP-nextP[i]))
			size += math.Abs(m) * cmplx.Abs(nextQ[i]*nextP[i])
		}
		if q, p = nextQ, nextP; pass >= fewestPasses && change <= settled*size {
			return q, p, nil
		}
	}
	return nil, nil, ErrNotSimple
}

// solveSingular returns the h with Ah + βMv = r and wᵀMh = 0, for the null vectors
// v and w of A, and the size of the next eigenvalue in the unit of eigenvalues.
// The latest factors must be those of A.
func (s *System) solveSingular(v, w, r vector) (h vector, gap float64, err error) {
	n := s.shape.Unknowns
	column, _ := parts(s.timesMass(v)[:n])
	row, _ := parts(s.timesMass(w)[:n])
	solver := solver{real: s.factors.Border(widen(s.border, n, column, row), nil), n: n}

	// The bordered matrix has the other eigenvalues of A.
	x, growth := random(s.order()+1, 3), 0.0
	for range fewestPasses {
		if norm := cmplxs.Norm(x[:n], 2); norm > 0 {
			cmplxs.ScaleReal(1/norm, x)
		}
		x = s.timesMass(x)
		solver.solve(x, false)
		growth = cmplxs.Norm(x[:n], 2)
	}
	// With the right-hand side wᵀMv = 1, −β is the critical eigenvalue.
	critical := append(make(vector, s.order()), 1)
	solver.solve(critical, false)
	gap = 1 / (growth * scale.Rate(s.jacobian.Reach()))
	if !(gap > unresolved && isolated*growth*cmplx.Abs(critical[s.order()]) < 1) {
		return nil, 0, ErrNotSimple
	}
	h = append(slices.Clone(r), 0)
	solver.solve(h, false)
	return h[:len(r)], gap, nil
}

// withoutNoise returns the system with zeros for the fields that are rounding noise,
// if derivatives come from differences, whose steps such a field misleads. It is one
// that an implicit Euler step changes in its leading digits.
func (s *System) withoutNoise() (*System, error) {
	if derivative.Exact(s.problem) || s.shape.Fields == 1 {
		return s, nil
	}
	n, step := s.shape.Unknowns, make([]float64, s.order())
	if err := s.problem.Residual(s.at, step[:n+len(s.bound)]); err != nil {
		return nil, err
	}
	solver, err := s.factor(complex(scale.Rate(s.jacobian.Reach())/math.Pi, 0))
	if err != nil {
		return nil, err
	}
	solver.real.Solve(step)
	sizes, changes := scale.Of(s.shape, s.at).Fields, scale.Largest(make([]float64, s.shape.Fields), step[:n])
	at := s.at
	at.U = slices.Clone(at.U)
	for i := range n {
		if f := i % len(sizes); changes[f] > asymmetry*sizes[f] {
			at.U[i] = 0
		}
	}
	return Linearize(s.problem, s.derivatives, at, s.bound)
}

// widen returns a border with one more column and row, each of n entries.
func widen(b problem.Border, n int, column, row []float64) problem.Border {
	m := len(b.Columns)
	wide := problem.Border{Columns: append(slices.Clip(b.Columns), column[:n]), Rows: append(slices.Clip(b.Rows), row[:n]), Corner: make([]float64, (m+1)*(m+1))}
	for i := range m {
		copy(wide.Corner[i*(m+1):], b.Corner[i*m:][:m])
	}
	return wide
}
