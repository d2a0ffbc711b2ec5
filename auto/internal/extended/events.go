package extended

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// An Event is a kind of special point on a curve.
type Event int

// The events.
const (
	// Cusp is where the coefficient wᵀ·G″[v, v] of a fold vanishes.
	Cusp Event = iota
	// BogdanovTakens is where the zero eigenvalue is double with a single
	// eigenvector: where wᵀMv vanishes or, on a Hopf curve, κ.
	BogdanovTakens
	// ZeroHopf is where a zero eigenvalue and an imaginary pair coincide. It
	// concerns the leading eigenvalue that is not critical, and ZeroHopf + k the
	// k-th after that, so that several crossings in one step each have a test.
	ZeroHopf
)

// A Point is what [Curve.Inspect] finds.
type Point struct {
	// Omega is the frequency on a Hopf curve, and at a ZH point of another.
	Omega        float64
	Multiplicity int
	// Eigenvalues are the leading ones, and Unstable counts those with a
	// positive real part but for the critical ones. Both need Options.Stability.
	Eigenvalues []complex128
	Unstable    int

	tests  [ZeroHopf]float64
	others []other
}

// An other is an eigenvalue that is not critical, in the unit of eigenvalues.
type other struct {
	value complex128
	// partner says that it would make a ZH point by crossing: it is real on a
	// Hopf curve, and complex on the others.
	partner bool
}

// Test returns the function that changes sign at an event. If the event cannot
// happen on the curve, it is constant.
func (p *Point) Test(e Event) float64 {
	switch rank := int(e - ZeroHopf); {
	case rank < 0:
		return p.tests[e]
	case len(p.others) == 0:
		return -1
	case rank < len(p.others):
		return real(p.others[rank].value)
	}
	return -math.Abs(real(p.others[len(p.others)-1].value))
}

// Between returns the events to watch for between two points.
func Between(l, r *Point) []Event {
	events := []Event{Cusp, BogdanovTakens}
	for rank := max(0, min(l.Unstable, r.Unstable)-1); rank <= max(l.Unstable, r.Unstable); rank++ {
		if l.partner(rank) || r.partner(rank) || l.unstablePartners() != r.unstablePartners() {
			events = append(events, ZeroHopf+Event(rank))
		}
	}
	return events
}

func (p *Point) partner(rank int) bool { return rank < len(p.others) && p.others[rank].partner }

func (p *Point) unstablePartners() (count int) {
	for rank := range p.Unstable {
		if p.partner(rank) {
			count++
		}
	}
	return count
}

// Is reports whether the root of a test at the point is that event, rather than
// a jump of the test or another crossing of eigenvalues.
func (p *Point) Is(e Event) bool {
	return e == Cusp || math.Abs(p.Test(e)) < 1e-5 && (e == BogdanovTakens || p.partner(int(e-ZeroHopf)))
}

// Roots returns e and the other events whose tests have a root at the point for
// the same reason: those of a conjugate or a repeated eigenvalue.
func (p *Point) Roots(e Event) []Event {
	roots := []Event{e}
	for rank := range p.others {
		if o := ZeroHopf + Event(rank); e >= ZeroHopf && o != e && math.Abs(p.Test(o)-p.Test(e)) < together {
			roots = append(roots, o)
		}
	}
	return roots
}

// EndsAt reports whether the curve stops at such an event.
func (c *Curve) EndsAt(e Event) bool { return c.options.Kind == Hopf && e == BogdanovTakens }

// SingularAt reports whether the system may be singular at such an event, because
// another curve of its solutions crosses there. Where a Hopf point meets a branch
// point, the other branch has a Hopf curve too. Where a fold runs into a trivial
// branch, at a cusp, the branch points of that one solve the system for folds.
func (c *Curve) SingularAt(e Event) bool { return c.options.Kind == Hopf || e == Cusp }

// Inspect evaluates the test functions at a converged point.
func (c *Curve) Inspect(at problem.State) (Point, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	evaluate := c.evaluate
	if c.options.Kind == Fold {
		evaluate = c.differentiate
	}
	e, err := evaluate(at)
	if err != nil {
		return Point{}, err
	}
	p := Point{tests: [ZeroHopf]float64{1, 1}, Multiplicity: len(c.b)}
	v, w := e.v[0][0], e.w[0][0]
	right, left := c.metrics()
	vNorm, wNorm := vec.Norm(right, v), vec.Norm(left, w)
	if c.options.Kind == Fold {
		p.tests[Cusp] = floats.Dot(e.gradients[0], v) / (wNorm * vNorm * vNorm)
	}
	if c.options.Kind == Hopf {
		p.tests[BogdanovTakens] = at.Par[c.users] / (e.rate * e.rate)
		if !c.atEnd(e) {
			p.Omega = math.Sqrt(max(at.Par[c.users], 0))
		}
	} else if e.mass > 0 {
		p.tests[BogdanovTakens] = weigh(w, c.centre.Mass(), v) / (e.mass * wNorm * vNorm)
	}
	if !c.options.Stability {
		return p, nil
	}
	if p.Eigenvalues, p.others, err = c.survey(e); err != nil {
		return Point{}, err
	}
	for rank, o := range p.others {
		if real(o.value) > 1e-9 {
			p.Unstable++
		}
		if c.options.Kind != Hopf && p.Is(ZeroHopf+Event(rank)) {
			p.Omega = math.Abs(imag(o.value)) * e.rate
		}
	}
	return p, nil
}
