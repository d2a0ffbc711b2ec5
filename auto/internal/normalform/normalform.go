// Package normalform computes the leading nonlinear coefficients at a simple
// branch point and at a simple Hopf point, and from them its criticality.
//
// The system is G(x, ẋ) = (F − M·du/dt, Q) = 0, where x holds u and the
// parameters that the conditions Q free. A is ∂G/∂x, and B and C are the second
// and third derivatives of G by x and ẋ together. Boundary conditions, algebraic
// equations and a mass that depends on the state thus need no terms of their own.
//
//	normalform.go  the entry point, and the verdicts
//	branch.go      branch points
//	hopf.go        Hopf points
//	system.go      the forms B and C
//	neutral.go     patterns that can slide
//	linear.go      solves with A − μM, and its null vectors
package normalform

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/derivative"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/scale"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

const (
	// located bounds the relative error of a located point.
	located = 1e-9
	// differenced is the relative error of derivatives that come from differences.
	differenced = 1e-6
	// A mesh that breaks a symmetry leaves a quadratic coefficient as large as its
	// own error, relative to the terms that cancel. Beyond the part asymmetry of
	// those, the coefficient counts on any mesh.
	asymmetry = 1e-2
	// balance is the same for a cubic coefficient. No symmetry makes that vanish,
	// so it is presumed not to.
	balance = 1e-5
	// indicatorSafety turns the mesh's error indicator, an estimate, into a bound.
	indicatorSafety = 10
)

// ErrNotSimple says that a further eigenvalue is too near the critical ones.
var ErrNotSimple = errors.New("the critical eigenvalue is not simple")

// Describe sets the criticality of a row of steady states that is a simple BP or
// HB, and the Lyapunov coefficient of an HB. It leaves other rows as they are.
// If there is no normal form, it says why in the row's log; it fails only when
// the context does.
func Describe(ctx context.Context, row *family.Row) error {
	site, special := row.Site, row.Site.Special
	if special.Type != store.BP && special.Type != store.HB || special.Multiplicity > 1 {
		return nil
	}
	s, err := Linearize(site.Problem(), derivative.Within(site.Problem(), scale.Scales{}), site.At, site.Free[1:])
	if err == nil {
		s, err = s.withoutNoise()
	}
	if err == nil {
		site.At = s.at
		s.nearby, s.tangent = displaced(site), site.Tangent
		err = s.hold(site.Neutral, site.Held)
	}
	switch {
	case err != nil:
	case special.Type == store.BP:
		row.Point.Criticality, err = s.BranchPoint(ctx, special.Turning)
	default:
		if !derivative.Exact(s.problem) {
			s.economize()
		}
		err = s.DescribeHopf(ctx, special.Omega, &row.Point)
	}
	if err != nil {
		row.Log += fmt.Sprintf("no normal form: %v\n", err)
	}
	return ctx.Err()
}

// economize spares the differences at a Hopf point, which has many forms. The
// nearby state would double them. And fields that are neither zero nor noise give
// their own scales, which need no search.
func (s *System) economize() {
	s.nearby = problem.State{}
	if sizes := scale.Of(s.shape, s.at); !slices.Contains(sizes.Fields, 0) {
		s.derivatives = derivative.Within(s.problem, sizes)
	}
}

// displaced returns a state as far along the branch as the site may be from the
// true point.
func displaced(site family.Site) problem.State {
	at, n := site.At, len(site.At.U)
	at.U, at.Par = floats.ScaleTo(make([]float64, n), 1+located, at.U), slices.Clone(at.Par)
	if site.Tangent != nil {
		floats.AddScaled(at.U, located*site.Step, site.Tangent[:n])
		for k, i := range site.Free {
			at.Par[i] += located * site.Step * site.Tangent[n+k]
		}
	}
	return at
}

// A Coefficient is a sum whose terms may cancel.
type Coefficient struct {
	Value complex128
	// Terms is the sum of the sizes of the terms.
	Terms float64
	// Error is the change of the value within the error of the point's location.
	Error float64
}

// Rounding bounds the error of the value on this discretization.
func (c Coefficient) Rounding() float64 { return c.Error + located*c.Terms }

func (c Coefficient) plus(factor float64, other Coefficient) Coefficient {
	return Coefficient{c.Value + complex(factor, 0)*other.Value, c.Terms + math.Abs(factor)*other.Terms, c.Error + math.Abs(factor)*other.Error}
}

// vanishes reports whether the real part is zero as far as the mesh can tell. The
// mesh's relative error is asked for only if the part is below the ceiling.
func (c Coefficient) vanishes(ceiling float64, mesh func() float64) bool {
	size := math.Abs(real(c.Value))
	return size <= c.Rounding()+differenced*c.Terms || size <= ceiling*c.Terms && size <= mesh()*c.Terms
}

// criticality returns the verdict of the coefficient c in dz/dt = μz + c·z|z|²,
// where z is the amplitude of the mode. It is supercritical if the new solutions
// lie on the side where Re μ > 0.
func (s *System) criticality(c Coefficient, mode vector) string {
	// Gauss collocation makes integrals twice as many digits accurate as values.
	switch {
	case c.vanishes(balance, func() float64 { return math.Pow(s.meshError(mode), 2) }):
		return store.Degenerate
	case real(c.Value) < 0:
		return store.Supercritical
	}
	return store.Subcritical
}

// meshError bounds the relative error of the state and of a mode.
func (s *System) meshError(mode vector) float64 {
	re, im := parts(mode[:s.shape.Unknowns])
	adaptation, err := s.problem.Adapt(problem.Goal{U: s.at.U, Modes: [][]float64{re, im}, Tolerance: math.MaxFloat64})
	if err != nil {
		return 0
	}
	return indicatorSafety * adaptation.Error
}
