package detect

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/report"
	"github.com/pdeauto/pdeauto/auto/store"
)

const (
	// constant is the relative change of a quantity, over a length in which the
	// fields would double, that cannot be told from rounding error.
	constant = 1e-10
	// differenceStep is the relative step of a central difference, about the cube
	// root of the rounding error.
	differenceStep = 1e-5
)

// turn is a parameter's part of the tangent. That of the principal parameter
// vanishes at a fold.
type turn struct {
	c     *arc.Corrector
	kind  store.Kind
	index int // in [problem.State.Par]
	name  string
}

func (t turn) Name() string   { return t.name }
func (t turn) Singular() bool { return false }

// entry returns the place of the parameter in a vector.
func (t turn) entry() int { return t.c.System.N + slices.Index(t.c.System.Free, t.index) }

func (t turn) Value(_ context.Context, p *family.Point) (family.Value, error) {
	v, s := family.Value{F: p.Tangent[t.entry()]}, t.c.System
	noise := constant*p.Scales.Parameters[t.index] + 100*t.c.Noise()[s.Shape.Fields+t.entry()-s.N]
	if length := t.c.Metric.FieldSize(s.Pack(p.At), p.Tangent); length > 0 {
		// A parameter that has a good share in the tangent is not constant.
		v.Error = min(noise/length, math.Sqrt(constant)/math.Sqrt(t.c.Metric.Weights()[t.entry()]))
	}
	return v, nil
}

func (t turn) Classify(context.Context, *family.Point) (family.Special, error) {
	if t.kind == store.LP {
		return family.Special{Type: store.LP, Multiplicity: 1}, nil
	}
	return family.Special{Type: t.kind}, nil
}

// measureTurn is the derivative of a measure along the branch.
type measureTurn struct {
	c        *arc.Corrector
	quantity report.Quantity
}

func (t measureTurn) Name() string   { return "extremum of " + t.quantity.Name }
func (t measureTurn) Singular() bool { return false }

func (t measureTurn) Value(_ context.Context, p *family.Point) (family.Value, error) {
	s := t.c.System
	x := s.Pack(p.At)
	h := differenceStep * t.c.Metric.Norm(x)
	if fields := t.c.Metric.FieldSize(x, p.Tangent); fields > 0 {
		h = differenceStep * math.Sqrt(fields*t.c.Metric.Norm(x))
	} else if h == 0 {
		return family.Value{F: math.NaN()}, nil
	}
	var values [2]float64
	for i, move := range [...]float64{h, -h} {
		var err error
		at := s.State(floats.AddScaledTo(s.Vector(), x, move, p.Tangent))
		if values[i], err = (&report.Quantities{Problem: s.Problem, At: at}).Of(t.quantity); err != nil {
			return family.Value{}, err
		}
	}
	return family.Value{F: (values[0] - values[1]) / (2 * h), Error: constant * differenceStep * 10 * math.Abs(values[0]) / h}, nil
}

func (measureTurn) Classify(context.Context, *family.Point) (family.Special, error) {
	return family.Special{Type: store.UZ}, nil
}

// determinant is that of the Jacobian bordered by the tangent, which changes sign
// at a branch point of odd multiplicity.
type determinant struct{}

func (determinant) Name() string   { return "determinant" }
func (determinant) Singular() bool { return true }

func (determinant) Value(_ context.Context, p *family.Point) (family.Value, error) {
	if p.Sign == 0 {
		return family.Value{F: math.NaN()}, nil
	}
	return family.Value{F: float64(p.Sign), Log: p.LogDet}, nil
}

func (determinant) Classify(context.Context, *family.Point) (family.Special, error) {
	return family.Special{Type: store.BP, Multiplicity: 1}, nil
}

// relative returns a value in the unit e^log.
func relative(v family.Value, log float64) float64 {
	const widest = 200 // keeps products of two from overflowing
	return v.F * math.Exp(max(-widest, min(widest, v.Log-log)))
}
