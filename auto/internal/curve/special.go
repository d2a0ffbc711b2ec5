package curve

import (
	"context"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/store"
)

// definitions is the table of the special points on curves.
var definitions = []definition{
	cusp,
	takensOfZero, takensOfHopf, takensOfSideBranch,
	zeroHopfOfZero, zeroHopfOfHopf,
	bautin,
	hopfHopf,
}

// A definition says how a kind of special point shows on some kinds of curve:
// by the zero of a test, or by an eigenvalue that crosses the imaginary axis.
type definition struct {
	kind store.Kind
	on   []store.Kind

	// test, if not nil, is [family.Test.Value]. The curve is locked.
	test func(ctx context.Context, c *Curve, p *family.Point) (family.Value, error)
	// holds, if not nil, tells the zeros that are such points from the others.
	holds func(ctx context.Context, c *Curve, p *family.Point) bool
	// singular says that another curve of solutions of the extended system may
	// cross there, and ends that the curve stops there.
	singular, ends bool
	// costly says that the test needs factorizations of its own, which ISP = 0 spares.
	costly bool

	// crossing is the kind of eigenvalue that makes the point, if one does.
	crossing eigenvalue
}

// An eigenvalue is a kind of them.
type eigenvalue int

const (
	realEigenvalue eigenvalue = iota + 1
	complexPair
)

// Tests implements [family.Family].
func (c *Curve) Tests() (tests []family.Test) {
	for _, d := range definitions {
		if d.test != nil && (c.spec.detects || !d.costly) && slices.Contains(d.on, c.spec.kind) {
			tests = append(tests, test{c, d})
		}
	}
	return tests
}

// Crossing implements [family.Family].
func (c *Curve) Crossing(value complex128, tolerance float64) store.Kind {
	crossing := complexPair
	if math.Abs(imag(value)) <= tolerance {
		crossing = realEigenvalue
	}
	for _, d := range definitions {
		if d.crossing == crossing && slices.Contains(d.on, c.spec.kind) {
			return d.kind
		}
	}
	return store.None
}

// A test is a definition's test on one curve.
type test struct {
	curve *Curve
	of    definition
}

func (t test) Name() string   { return t.of.kind.Meaning() }
func (t test) Singular() bool { return t.of.singular }

func (t test) Value(ctx context.Context, p *family.Point) (family.Value, error) {
	t.curve.mu.Lock()
	defer t.curve.mu.Unlock()
	return t.of.test(ctx, t.curve, p)
}

func (t test) Classify(ctx context.Context, p *family.Point) (family.Special, error) {
	c := t.curve
	c.mu.Lock()
	defer c.mu.Unlock()
	if t.of.holds != nil && !t.of.holds(ctx, c, p) {
		return family.Special{}, nil
	}
	return family.Special{Type: t.of.kind, Multiplicity: c.spec.multiplicity, Ends: t.of.ends}, nil
}

// inapplicable is the value of a test that has no meaning at a point.
var inapplicable = family.Value{F: math.NaN()}

// rounding bounds the error of a test, relative to the size of its terms. It
// allows for the condition of the bordered system.
const rounding = 1e-11
