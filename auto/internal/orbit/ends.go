package orbit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/store"
)

// Tests implements [family.Family].
func (o *orbits) Tests() []family.Test {
	if o.s.forced() {
		return nil
	}
	return []family.Test{amplitude{o.s}}
}

// amplitude is the test for a return to a Hopf point. Beyond one, the branch
// has the same orbits again, shifted by half a period.
type amplitude struct{ s *system }

func (amplitude) Name() string   { return "amplitude" }
func (amplitude) Singular() bool { return true }

func (t amplitude) Value(_ context.Context, p *family.Point) (family.Value, error) {
	return family.Value{F: t.s.amplitude(p.At.U), Error: roundoff * vec.Norm(t.s.balanced, p.At.U)}, nil
}

func (t amplitude) Classify(_ context.Context, p *family.Point) (family.Special, error) {
	return family.Special{Type: store.HB, Multiplicity: 1, Omega: 2 * math.Pi / p.At.Par[t.s.period()], Ends: true}, nil
}

// Accept implements [family.Family].
func (o *orbits) Accept(_ context.Context, p *family.Point) error {
	if err := o.s.checkPeriod(p); err != nil {
		return err
	}
	if f, ok := p.Factors.(*factors); ok && len(f.held) > 0 {
		return f.checkDrift(p)
	}
	return nil
}

const (
	// lingering is the ratio of the least to the greatest speed below which an
	// orbit all but stops at a steady state.
	lingering = 1e-5
	// converged is the relative change of the principal parameter, while the period
	// grows by the factor e, below which the parameter has reached its limit.
	converged = 1e-6
)

// checkPeriod ends a branch that has come close to an orbit of infinite period.
func (s *system) checkPeriod(p *family.Point) error {
	if s.forced() || p.Tangent == nil {
		return nil
	}
	period, principal := p.At.Par[s.period()], p.Free[0]
	change, growth := p.Tangent[s.shape.Unknowns], p.Tangent[len(p.Tangent)-1]/period
	size := math.Abs(p.At.Par[principal])
	if principal < len(p.Scales.Parameters) {
		size = max(size, p.Scales.Parameters[principal])
	}
	if !(growth > 0 && math.Abs(change) <= converged*size*growth) {
		return nil
	}
	var speeds []float64
	for rate := range slices.Chunk(s.slopes(p.At.U), s.stride) {
		speeds = append(speeds, math.Sqrt(s.dot(rate, rate)))
	}
	// In a canard explosion the period grows at a fixed parameter too, but the
	// orbit keeps moving.
	if floats.Min(speeds) > lingering*floats.Max(speeds) {
		return nil
	}
	return family.End(fmt.Sprintf("the period grows without bound as %s nears %.7g: it has reached %.6g, and the orbit all but stops at a steady state, as near a homoclinic orbit",
		s.set.Parameters[principal], p.At.Par[principal], period))
}

// mostDrift is the motion along a neutral mode in one period, relative to the
// amplitude, that can be put down to the mesh.
const mostDrift = 1e-2

// checkDrift fails if it takes a force to hold the neutral modes.
func (f *factors) checkDrift(p *family.Point) error {
	s := f.s
	residual := make([]float64, s.shape.Unknowns+s.shape.Conditions)
	if err := s.Residual(p.At, residual); err != nil {
		return err
	}
	for i, mass := range f.masses {
		if residual[i] /= mass; mass == 0 {
			residual[i] = 0
		}
	}
	size := vec.Norm(s.balanced, s.oscillation(p.At.U))
	for _, z := range f.held {
		if math.Abs(vec.Dot(s.balanced, residual, z))*p.At.Par[s.period()] > mostDrift*size {
			return errors.New("the pattern drifts, so that it does not repeat in place; write the equations in a moving frame, whose speed an Integral condition determines")
		}
	}
	return nil
}
