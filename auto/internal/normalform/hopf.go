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
	form, err := s.Hopf(ctx, omega, q, p)
	if err != nil {
		return err
	}
	lyapunov := real(form.Cubic.Value) / omega
	point.Lyapunov, point.Criticality = &lyapunov, s.criticality(form.Cubic, q)
	return nil
}

// A Hopf is the normal form dz/dt = iωz + c₁z|z|² of x = zq + z̄q̄ + ….
type Hopf struct {
	Cubic Coefficient // c₁
	// Resonance is about ω over the smallest eigenvalue whose mode the mean of the
	// oscillation drives. Where it is infinite, c₁ has a pole.
	Resonance float64
}

// Hopf returns the normal form, given null vectors of any size: (A − iωM)q = 0 and
// pᵀ(A − iωM) = 0. With the integral of |q|² over the domain 1, and pᵀMq = 1,
//
//	c₁ = pᵀ(C(q, q, q̄) + B(q̄, h₂₀) + 2B(q, h₁₁))/2,
//	(A − 2iωM)h₂₀ = −B(q, q),   A·h₁₁ = −B(q, q̄).
func (s *System) Hopf(ctx context.Context, omega float64, q, p []complex128) (form Hopf, err error) {
	q, p = slices.Clone(q), slices.Clone(p)
	s.normalize(q, p)
	mode := s.motion(q, complex(0, omega))
	c, _, err := s.project(p, mode, mode, mode.conjugate())
	if err != nil {
		return form, err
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
			return form, err
		}
		if term.shift == 0 {
			h = realPart(h) // the rest is rounding error
		}
		if cmplxs.Norm(h, 1) == 0 {
			continue
		}
		solver, err := s.factor(term.shift)
		if err != nil {
			return form, err
		}
		solver.solve(h, false)
		mixed, _, err := s.project(p, term.partner, s.motion(h, term.shift))
		if err != nil {
			return form, err
		}
		c = c.plus(-term.weight, mixed)
		if n := s.shape.Unknowns; term.shift == 0 && cmplxs.Norm(h[:n], 2) > 0 {
			again := s.timesMass(h)
			solver.solve(again, false)
			form.Resonance = omega * cmplxs.Norm(again[:n], 2) / cmplxs.Norm(h[:n], 2)
		}
	}
	if cmplx.IsNaN(c.Value) || cmplx.IsInf(c.Value) {
		return form, ErrNotSimple
	}
	form.Cubic = Coefficient{}.plus(0.5, c)
	return form, nil
}

func realPart(x vector) vector {
	for i := range x {
		x[i] = complex(real(x[i]), 0)
	}
	return x
}
