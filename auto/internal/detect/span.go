package detect

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/step"
	"github.com/pdeauto/pdeauto/auto/store"
)

// The reasons for which a step should be taken again, shorter.
var (
	ErrJump = errors.New("a test function jumps, so the step may have changed branch")
	// ErrImperfect is a step across a gap that a finer mesh does not close.
	ErrImperfect = errors.New("the step has crossed to a branch close by")
	errErratic   = errors.New("the test functions change sign erratically")
	errUnlocated = errors.New("a special point was not located within ITMX iterations")
)

const (
	// together is the relative distance along the branch within which eigenvalues
	// cross at one point.
	together = 1e-6
	// corner is the error of the interpolant, relative to a narrow interval, that shows one.
	corner = 3e-4
	// mostMissing is the most eigenvalues that a knot lists in addition. More are
	// cheaper to reach by further knots.
	mostMissing = 12
	// mostKnots bounds those of one span.
	mostKnots = 200
)

// An Event is a point to be labelled.
type Event struct {
	Node arc.Node
	// Part is the fraction of the step at which it lies.
	Part     float64
	Kind     store.Kind
	Special  family.Special
	Spectrum family.Spectrum
	// Unstable leaves out the eigenvalues that cross here.
	Unstable int
	// Cause is what finds it again on another mesh.
	Cause Cause
	// Step is a length of branch over which the tests change little.
	Step float64
	// Gap is [family.Site.Gap].
	Gap float64

	s float64
}

// A Cause is the function whose zero an event is. The zero value is an eigenvalue.
type Cause struct {
	role  role
	index int
}

type role int

const (
	eigenvalueRole role = iota
	testRole
	targetRole
)

// Target reports whether the cause is one of the user's values or bounds.
func (c Cause) Target() bool { return c.role == targetRole }

// Options say how to search a step.
type Options struct {
	// Lenient passes over a test that jumps, with a note, instead of failing.
	Lenient bool
	// Whole adds no knot, for a step across a gap in the branch.
	Whole bool
	// Departure is for the step from a special start, and seeks the targets alone.
	Departure bool
	// Imperfect says that a gap in the branch here is known to be real.
	Imperfect bool
}

// A Result is what a search has found.
type Result struct {
	// Events are in order, and end with the first that stops the branch.
	Events []Event
	// Probes counts the knots that were added.
	Probes int
}

// A span is a short piece of a branch. A place in it is s = row·(x − x₀), where
// x₀ is its first point.
type span struct {
	d       *Detector
	c       *arc.Corrector
	options Options
	row     []float64
	origin  []float64
	knots   []*Knot
	// samples are the points whose tangents are known, in order.
	samples []arc.Sample
	// correction is what the interpolant last needed, and will about need nearby.
	correction arc.Sample
	// exact lists the intervals around singular points, in which the interpolant
	// is more accurate than a correction.
	exact [][2]float64
	// length is that of the span, and size is that of its points, as far as that
	// bears on distances along it.
	length, size float64
}

func (d *Detector) newSpan(row []float64, nodes ...arc.Node) *span {
	sp := &span{d: d, c: d.Corrector, row: row, origin: nodes[0].X}
	for _, node := range nodes {
		sp.add(node)
	}
	sp.setLength(sp.samples[len(sp.samples)-1].S)
	return sp
}

func (sp *span) setLength(length float64) {
	sp.length, sp.size = length, min(sp.c.Metric.Norm(sp.origin)+length, 1e3*length)
}

func (sp *span) place(node arc.Node) float64 { return step.Along(sp.row, sp.origin, node.X) }

// add makes a node one of those that are interpolated.
func (sp *span) add(node arc.Node) {
	sp.correction.X = nil
	sample := arc.Sample{S: sp.place(node), X: node.X, T: node.T, Speed: 1 / floats.Dot(sp.row, node.T)}
	if i, found := sp.search(sample.S); !found {
		sp.samples = slices.Insert(sp.samples, i, sample)
	}
}

func (sp *span) search(s float64) (int, bool) {
	return slices.BinarySearchFunc(sp.samples, s, func(a arc.Sample, s float64) int { return cmp.Compare(a.S, s) })
}

// hermite returns the interpolant at s: through the samples on either side, and
// through the next ones unless those are so close as to magnify errors.
func (sp *span) hermite(s float64) arc.Hermite {
	i, _ := sp.search(s)
	i = max(1, min(i, len(sp.samples)-1))
	l, r := sp.samples[i-1], sp.samples[i]
	h, apart := arc.Hermite{l, r}, (r.S-l.S)/4
	if s-l.S > r.S-s {
		h[0], h[1] = r, l
	}
	if k, _ := sp.search(l.S - apart); k > 0 {
		h = append(h, sp.samples[k-1])
	}
	if k, _ := sp.search(r.S + apart); k < len(sp.samples) {
		h = append(h, sp.samples[k])
	}
	return h
}

// interpolate returns the point at s on the interpolant.
func (sp *span) interpolate(s float64) arc.Node {
	x, t := sp.hermite(s).At(s)
	sp.c.Metric.Normalize(t)
	return arc.Node{X: x, T: t}
}

// sample returns the solution at s, which lies in an interval of a width. Unless
// it is settled, its tangent is that of the interpolant.
func (sp *span) sample(ctx context.Context, s, width float64, settle, sharp bool) (arc.Node, error) {
	node := sp.interpolate(s)
	guess, plan := slices.Clone(node.X), arc.Plan{Row: sp.row, Radius: sp.length, Sharp: sharp}
	if last := sp.correction; last.X != nil && math.Abs(s-last.S) < firstFlank*sp.length {
		floats.Add(node.X, last.X)
	}
	err := sp.c.Correct(ctx, node.X, plan)
	if err == nil && !settle {
		sp.correction = arc.Sample{S: s, X: floats.SubTo(sp.c.System.Vector(), node.X, guess)}
	}
	if err == nil && settle {
		node, err = sp.c.Settle(ctx, node.X, sp.row, plan)
	}
	if err == nil && sp.c.Metric.Distance(guess, node.X) > width/10+together/10*sp.size {
		err = ErrJump
	}
	return node, err
}

// split adds a knot at s after knot i.
func (sp *span) split(ctx context.Context, i int, s float64) error {
	l, r := sp.knots[i], sp.knots[i+1]
	if len(sp.knots) >= mostKnots {
		return errErratic
	}
	node, err := sp.sample(ctx, s, r.s-l.s, true, false)
	if err != nil {
		return err
	}
	// Only at a corner, where the step has changed branch, does the error of the
	// interpolant stay in proportion to the width.
	width, drifts := r.s-l.s, sp.d.set.Conditions > 0 || sp.c.Matrix.Neutral.Count() > 0 || sp.d.traits.Period > 0
	if width < sp.length/3 && !drifts && !sp.options.Lenient && sp.c.Metric.Distance(node.X, sp.interpolate(s).X) > corner*width+sp.resolution()/10 {
		return ErrJump
	}
	k, err := sp.d.Inspect(ctx, node, false)
	if err != nil {
		return err
	}
	k.s = s
	sp.add(k.Node)
	sp.knots = slices.Insert(sp.knots, i+1, k)
	return nil
}

// resolution returns the distance within which crossings are one point.
func (sp *span) resolution() float64 { return together * sp.size }

// Search returns the events of the step from a to b, and links b to it.
func (d *Detector) Search(ctx context.Context, a, b *Knot, options Options) (result Result, err error) {
	sp := d.newSpan(d.Corrector.Metric.Dual(a.Node.T), a.Node, b.Node)
	sp.options, sp.knots = options, []*Knot{a, b}
	a.s, b.s, b.Unaccounted = 0, sp.length, ""
	var events []Event
	for i := 0; i+1 < len(sp.knots) && !endsBranch(events); {
		l, r := sp.knots[i], sp.knots[i+1]
		if err := sp.link(ctx, l, r); err != nil {
			return result, err
		}
		found, at, err := sp.examine(ctx, l, r)
		if err != nil {
			return result, err
		}
		if !math.IsNaN(at) {
			if err := sp.split(ctx, i, at); err != nil {
				return result, err
			}
			result.Probes++
			continue
		}
		if found, err = sp.arrivals(ctx, l, r, found); err != nil {
			return result, err
		}
		b.Unaccounted = cmp.Or(b.Unaccounted, r.Unaccounted)
		events, i = append(events, found...), i+1
	}
	for _, e := range events {
		if e.Part = e.s / sp.length; e.Kind != store.None {
			result.Events = append(result.Events, e)
		}
		if e.Special.Ends {
			break
		}
	}
	return result, nil
}

func endsBranch(events []Event) bool {
	return slices.ContainsFunc(events, func(e Event) bool { return e.Special.Ends })
}

// link links two knots. An eigenvalue that is unstable at one must be listed at the
// other, so that one may have to list more.
func (sp *span) link(ctx context.Context, l, r *Knot) error {
	Link(l, r, r.s-l.s)
	if sp.options.Departure || len(l.tracks) == 0 {
		return nil
	}
	rising, falling := 0, Unstable(l.Spectrum)
	for _, t := range r.tracks {
		if t.correlation > 0 && l.tracks[t.from].sign > 0 {
			falling--
		} else if t.correlation == 0 && t.sign > 0 {
			rising++
		}
	}
	for _, short := range [...]struct {
		k       *Knot
		missing int
	}{{l, rising}, {r, falling}} {
		k := short.k
		if short.missing <= 0 || short.missing > mostMissing || k.deepened {
			continue
		}
		deeper, err := sp.d.spectrum(ctx, k.Node, family.Request{Count: len(k.tracks) - Unstable(k.Spectrum) + short.missing + 1})
		if err != nil {
			return err
		}
		k.deepen(deeper)
		sp.d.searched = k
		Link(l, r, r.s-l.s)
	}
	return nil
}

// errSplit asks for a knot between two, after which they are examined again.
var errSplit = errors.New("the zeros are not told apart")

// examine returns the zeros between two knots, or else the place of a knot that
// is needed first. That is NaN if none is.
func (sp *span) examine(ctx context.Context, l, r *Knot) (events []Event, at float64, err error) {
	if sp.options.Departure {
		return nil, math.NaN(), nil
	}
	divisible := r.s-l.s > finest*sp.length && !sp.options.Whole
	if part, reason := sp.suspect(l, r); divisible && reason != "" {
		sp.d.journal.Logf("  probing (%s) between s = %.4e and %.4e", reason, l.s, r.s)
		return nil, l.s + part*(r.s-l.s), nil
	}
	in := &interval{span: sp, l: l, r: r, last: !divisible, splitAt: l.s + offCentre*(r.s-l.s)}
	events, err = in.classify(ctx)
	if errors.Is(err, errSplit) {
		sp.d.journal.Logf("  probing between s = %.4e and %.4e: %v", l.s, r.s, err)
		return nil, in.splitAt, nil
	}
	return events, math.NaN(), err
}
