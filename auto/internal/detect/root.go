package detect

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/bracket"
	"github.com/pdeauto/pdeauto/auto/internal/family"
)

// nearSample is the part of a span within which the interpolant through a sample
// is exact, with its slope.
const nearSample = 1e-5

// A function is one whose zero is to be located.
type function struct {
	name string
	// singular says that G′ may lose rank at the zero, and settled that the
	// function needs the true tangent or the factors at its points.
	singular, settled bool
	// turning, if not zero, is the entry of the tangent that the function is.
	turning int
	value   func(ctx context.Context, node arc.Node, s float64) (float64, error)
}

// An end is the value of a function at a place.
type end struct{ s, f float64 }

// A root is a located zero.
type root struct {
	node arc.Node
	s    float64
	// gap is the distance within which the mesh unfolds a singular one, or 0.
	gap float64
}

// test returns test i as a function, in the unit e^log.
func (sp *span) test(i int, log float64) function {
	t := sp.d.tests[i]
	f := function{name: t.Name(), singular: t.Singular(), settled: true}
	if turns, ok := t.(turn); ok {
		f.turning = turns.entry()
		f.value = func(_ context.Context, node arc.Node, _ float64) (float64, error) { return node.T[f.turning], nil }
		return f
	}
	f.value = func(ctx context.Context, node arc.Node, _ float64) (float64, error) {
		v, err := sp.d.evaluate(ctx, i, node, sp.row)
		return relative(v, log), err
	}
	return f
}

// evaluate returns test i at a node, whose tangent is on the side of a row.
func (d *Detector) evaluate(ctx context.Context, i int, node arc.Node, row []float64) (family.Value, error) {
	if i == d.determinant && node.Sign == 0 {
		if err := d.Corrector.Determine(&node, row); err != nil {
			return family.Value{}, err
		}
		if node.Sign == 0 {
			return family.Value{}, nil
		}
	}
	p, err := d.Corrector.Point(node)
	if err != nil {
		return family.Value{}, err
	}
	return d.tests[i].Value(ctx, p)
}

// tolerance returns the accuracy in s of a zero. Eigenvalues are told apart there,
// which takes more than a loose EPSS.
func (sp *span) tolerance() float64 {
	return max(min(sp.d.set.Newton.LocateTolerance, together/100), sp.d.traits.Accuracy/100) * sp.size
}

// locate returns the zero of a function between two ends. With [ErrJump] it
// returns the place of the jump, if it has one.
func (sp *span) locate(ctx context.Context, f function, lo, hi end) (root, error) {
	if lo.f*hi.f >= 0 {
		// The sign changed within the error of one end.
		if math.Abs(hi.f) < math.Abs(lo.f) {
			lo = hi
		}
		p := root{node: sp.interpolate(lo.s), s: lo.s}
		_, err := f.value(ctx, p.node, p.s)
		return p, err
	}
	if f.singular {
		return sp.across(ctx, f, lo, hi)
	}
	return sp.iterate(ctx, f, lo, hi, math.NaN(), sp.tolerance(), func(s float64) (arc.Node, error) {
		node, err := sp.sample(ctx, s, hi.s-lo.s, f.settled, f.turning == 0)
		if err == nil && f.settled {
			sp.add(node)
		}
		return node, err
	})
}

// iterate narrows a bracket, at the points that at returns, from a first place
// unless that is NaN.
func (sp *span) iterate(ctx context.Context, f function, lo, hi end, first, tolerance float64, at func(s float64) (arc.Node, error)) (p root, err error) {
	k, limit := bracket.New(lo.s, lo.f, hi.s, hi.f), sp.d.set.Newton.MaxLocate
	least, slope := min(math.Abs(lo.f), math.Abs(hi.f)), math.Abs(hi.f-lo.f)/(hi.s-lo.s)
	for i := range limit {
		if err := ctx.Err(); err != nil {
			return root{}, err
		}
		s := sp.turningPoint(f, k.Interval, k.Next())
		if f.turning > 0 && i > 0 && math.Abs(s-p.s) < nearSample*sp.length {
			p = root{node: sp.interpolate(s), s: s}
			return p, sp.c.Verify(p.node.X)
		}
		if p.s = s; i == 0 && !math.IsNaN(first) {
			p.s = first
		}
		if p.node, err = at(p.s); err != nil {
			return root{}, err
		}
		value, err := f.value(ctx, p.node, p.s)
		if err != nil {
			return root{}, err
		}
		sp.d.journal.Logf("  locating (%s): s = %.10e, test = %.3e", f.name, p.s, value)
		if math.IsNaN(value) {
			return p, ErrJump
		}
		k.Add(p.s, value)
		if done := k.Done(tolerance); !done && i == limit-1 && math.Abs(value) < nearlySingular*least {
			sp.d.journal.Once("ITMX", "ITMX ended the location of a special point early, so that it may be less accurate than EPSS; raise ITMX")
		} else if !done {
			continue
		}
		if math.Abs(value) > max(least/100, 1e3*tolerance*slope) {
			return p, ErrJump
		}
		// What remains is far too short to need a correction.
		rest := k.Estimate() - p.s
		p.s += rest
		p.node.X = floats.AddScaledTo(sp.c.System.Vector(), p.node.X, rest/floats.Dot(sp.row, p.node.T), p.node.T)
		return p, sp.c.Verify(p.node.X)
	}
	return p, errUnlocated
}

// turningPoint returns the zero on the interpolant of a function that is an entry
// of the tangent, and otherwise the place that it is given.
func (sp *span) turningPoint(f function, interval func() (lo, hi float64), otherwise float64) float64 {
	if f.turning == 0 {
		return otherwise
	}
	slope := func(s float64) float64 {
		_, slope := sp.hermite(s).Entry(f.turning, s)
		return slope
	}
	if lo, hi := interval(); slope(lo)*slope(hi) < 0 {
		return bracket.Root(slope, lo, hi, sp.tolerance()*1e-4)
	}
	return otherwise
}
