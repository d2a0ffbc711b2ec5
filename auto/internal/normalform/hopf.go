package normalform

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/pdeauto/pdeauto/auto/store"
)

// DescribeHopf sets the criticality of a simple Hopf point, and its first
// Lyapunov coefficient l₁ = Re c₁/ω.
func (s *System) DescribeHopf(ctx context.Context, omega float64, point *store.Point) error {
	if omega = math.Abs(omega); omega == 0 {
		return ErrNotSimple
	}
	q, p, err := s.nullVectors(ctx, complex(0, omega))
	if err != nil {
		return err
	}
	c, err := s.Cubic(ctx, omega, q, p)
	if err != nil {
		return err
	}
	lyapunov := real(c.Value) / omega
	point.Lyapunov, point.Criticality = &lyapunov, s.criticality(c, q)
	return nil
}

// Cubic returns c₁ in the normal form dz/dt = iωz + c₁z|z|² of x = zq + z̄q̄ + …,
// given null vectors of any size: (A − iωM)q = 0 and pᵀ(A − iωM) = 0. With the
// integral of |q|² over the domain 1, and pᵀMq = 1,
//
//	c₁ = pᵀ(C(q, q, q̄) + B(q̄, h₂₀) + 2B(q, h₁₁))/2,
//	(A − 2iωM)h₂₀ = −B(q, q),   A·h₁₁ = −B(q, q̄).
func (s *System) Cubic(ctx context.Context, omega float64, q, p []complex128) (Coefficient, error) {
	q, p = slices.Clone(q), slices.Clone(p)
	s.normalize(q, p)
	mode := s.motion(q, complex(0, omega))
	c, _, err := s.project(p, mode, mode, mode.conjugate())
	if err != nil {
		return Coefficient{}, err
	}
	for _, term := range [...]struct {
		second, partner motion
		shift           complex128
		weight          float64
	}{
		{mode, mode.conjugate(), complex(0, 2*omega), 1},
		{mode.conjugate(), mode, 0, 2},
	} {
		h, err := s.form(s.at, mode, term.second)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return Coefficient{}, err
		}
		if cmplxs.Norm(h, 1) == 0 {
			continue
		}
		solver, err := s.factor(term.shift)
		if err != nil {
			return Coefficient{}, err
		}
		solver.solve(h, false)
		mixed, _, err := s.project(p, term.partner, s.motion(h, term.shift))
		if err != nil {
			return Coefficient{}, err
		}
		c = c.plus(-term.weight, mixed)
	}
	if cmplx.IsNaN(c.Value) || cmplx.IsInf(c.Value) {
		return Coefficient{}, ErrNotSimple
	}
	return Coefficient{}.plus(0.5, c), nil
}
