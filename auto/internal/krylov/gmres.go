package krylov

import (
	"cmp"
	"context"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
)

// GMRES is the restarted method of Saad and Schultz for real systems. It keeps
// its storage from one solve to the next.
type GMRES struct {
	// Tolerance is the residual to reach, relative to the right-hand side.
	Tolerance float64
	// Restart is the length of a cycle; the default is 60.
	Restart int
	// MaxIterations limits all cycles together; the default is five cycles.
	MaxIterations int
	// Preconditioner, if not nil, applies an approximate inverse. It must be
	// linear. It acts from the right, so the residual is that of the system.
	Preconditioner Operator

	arnoldi Arnoldi
}

// An Outcome says how far an iterative solve came.
type Outcome struct {
	Iterations int
	// Residual is relative to the right-hand side, as the recurrence gives it.
	Residual float64
}

// Solve replaces b by the solution of A·x = b, starting from x = 0. With
// [ErrNotConverged], it leaves its best approximation.
func (g *GMRES) Solve(ctx context.Context, a Operator, b []float64) (Outcome, error) {
	operator := func(x ...[]float64) error {
		if err := g.precondition(x...); err != nil {
			return err
		}
		return a(x...)
	}
	length := cmp.Or(g.Restart, 60)
	limit, size := cmp.Or(g.MaxIterations, 5*length), floats.Norm(b, 2)
	if size == 0 {
		return Outcome{}, nil
	}
	var out Outcome
	y, residual := make([]float64, len(b)), append([]float64(nil), b...)
	for {
		g.arnoldi.Reset(operator, len(b), false)
		left, err := g.cycle(ctx, residual, y, min(length, limit-out.Iterations), g.Tolerance*size)
		out = Outcome{out.Iterations + g.arnoldi.products, left / size}
		if err != nil {
			return out, err
		}
		if out.Residual <= g.Tolerance || out.Iterations >= limit || g.arnoldi.products == 0 {
			break
		}
		if err := operator(append(residual[:0], y...)); err != nil {
			return out, err
		}
		floats.SubTo(residual, b, residual)
	}
	copy(b, y)
	if err := g.precondition(b); err != nil || out.Residual <= g.Tolerance {
		return out, err
	}
	return out, ErrNotConverged
}

func (g *GMRES) precondition(x ...[]float64) error {
	if g.Preconditioner == nil {
		return nil
	}
	return g.Preconditioner(x...)
}

// cycle adds to y the vector of a Krylov space that best reduces the residual,
// and returns the norm of what is left. Givens rotations keep the Hessenberg
// matrix of the least-squares problem triangular.
func (g *GMRES) cycle(ctx context.Context, residual, y []float64, steps int, target float64) (left float64, err error) {
	a := &g.arnoldi
	next := []Direction{a.Add(residual)}
	rhs := []complex128{complex(floats.Norm(residual, 2), 0)}
	var rotations []rotation
	var triangle [][]complex128
	for j := 0; j < steps && len(next) > 0 && !(cmplx.Abs(rhs[j]) <= target); j++ {
		if next, err = a.Expand(ctx, next...); err != nil {
			return 0, err
		}
		if a.Dimension() == j {
			return 0, ErrNotFinite
		}
		column := a.Hessenberg(0)
		for i, r := range rotations {
			column[i], column[i+1] = r.apply(column[i], column[i+1])
		}
		r := newRotation(column[j], column[j+1])
		if column[j], _ = r.apply(column[j], column[j+1]); column[j] == 0 {
			break // the operator is singular on this space
		}
		rotations, triangle, rhs = append(rotations, r), append(triangle, column), append(rhs, 0)
		rhs[j], rhs[j+1] = r.apply(rhs[j], 0)
	}
	for j := len(triangle) - 1; j >= 0; j-- {
		rhs[j] /= triangle[j][j]
		for i := range j {
			rhs[i] -= triangle[j][i] * rhs[j]
		}
		floats.AddScaled(y, real(rhs[j]), a.basis.at(j))
	}
	return cmplx.Abs(rhs[len(triangle)]), nil
}
