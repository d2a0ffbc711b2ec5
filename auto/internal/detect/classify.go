package detect

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/scale"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/store"
)

// coincident is the part of a step within which the zeros of the fold test and of
// the determinant are one point.
const coincident = 1e-3

// An interval is the search between two neighbouring knots.
type interval struct {
	span *span
	l, r *Knot
	// last says that the interval cannot be divided.
	last bool
	// splitAt is where to divide it, with errSplit.
	splitAt float64
	// open holds the crossings of eigenvalues that no zero accounts for yet.
	open []crossing
	// crossings counts all, open or not.
	crossings int
	zeros     []zero
}

// A zero is an event with its part in the count of unstable eigenvalues.
type zero struct {
	event Event
	// up and down count those that become unstable and stable there, and touching
	// those that are zero there, and unstable on both sides.
	up, down, touching int
}

// classify locates and names every change of sign in the interval.
func (in *interval) classify(ctx context.Context) ([]Event, error) {
	d, l, r := in.span.d, in.l, in.r
	for i := d.own; i < len(d.tests); i++ {
		if d.tests[i].Singular() && changes(l, r, i) {
			lo, hi := in.ends(i)
			if err := in.testZero(ctx, i, lo, hi); err != nil {
				return nil, err
			}
		}
	}
	// Beyond the end of a branch, and at it, the other tests mean nothing.
	if k := slices.IndexFunc(in.zeros, func(z zero) bool { return z.event.Special.Ends }); k >= 0 {
		if before := in.zeros[k].event.s - l.s; before > 2*firstFlank*in.span.length && !in.last {
			in.splitAt = l.s + before - firstFlank*in.span.length
			return nil, errSplit
		}
		in.zeros = in.zeros[k : k+1]
		return in.events(), nil
	}
	if err := in.stabilityChanges(ctx); err != nil {
		return nil, err
	}
	for i := d.own; i < len(d.tests); i++ {
		if !d.tests[i].Singular() {
			if err := in.zerosBesidePoles(ctx, i); err != nil {
				return nil, err
			}
		}
	}
	return in.events(), nil
}

// stabilityChanges locates the folds, the branch points and the other crossings of eigenvalues.
func (in *interval) stabilityChanges(ctx context.Context) error {
	d, l, r := in.span.d, in.l, in.r
	if err := in.listCrossings(); err != nil {
		return err
	}
	if changes(l, r, d.fold) {
		if err := in.turningPoint(ctx); err != nil {
			return err
		}
	}
	for len(in.open) > 0 && d.set.DetectBifurcations {
		if err := in.eigenvalue(ctx); err != nil {
			return err
		}
	}
	if !changes(l, r, d.determinant) || in.determinantExplained() {
		return nil
	}
	lo, hi := in.ends(d.determinant)
	return in.testZero(ctx, d.determinant, lo, hi)
}

// zerosBesidePoles locates the zeros of test i. A coefficient of a normal form has a
// pole where another eigenvalue crosses, which could cancel a change of sign.
func (in *interval) zerosBesidePoles(ctx context.Context, i int) error {
	sp := in.span
	lo, hi := in.ends(i)
	if _, extremum := sp.d.tests[i].(turn); extremum || len(in.zeros) == 0 || sp.d.traits.Folds || math.IsNaN(lo.f+hi.f) {
		if changes(in.l, in.r, i) {
			return in.testZero(ctx, i, lo, hi)
		}
		return nil
	}
	f, ends := sp.test(i, in.l.readings[i].value.Log), []end{lo, hi}
	for _, z := range in.zeros {
		for _, s := range [...]float64{z.event.s - finest*sp.length, z.event.s + finest*sp.length} {
			if lo.s < s && s < hi.s && z.event.Cause == (Cause{}) {
				value, err := f.value(ctx, sp.interpolate(s), s)
				if err != nil {
					return err
				}
				ends = append(ends, end{s, value})
			}
		}
	}
	slices.SortFunc(ends, func(a, b end) int { return cmp.Compare(a.s, b.s) })
	for k := 1; k < len(ends) && in.l.readings[i].sign != 0; k++ {
		if ends[k-1].f*ends[k].f < 0 {
			if err := in.testZero(ctx, i, ends[k-1], ends[k]); err != nil {
				return err
			}
		}
	}
	return nil
}

// events returns the zeros in order, each with the count that those before it leave.
func (in *interval) events() (events []Event) {
	slices.SortStableFunc(in.zeros, func(a, b zero) int { return cmp.Compare(a.event.s, b.event.s) })
	count := 0
	for j, t := range in.l.tracks {
		if t.sign > 0 != t.absorbed && (real(in.l.Spectrum.Modes[j].Value) > in.l.Spectrum.Modes[j].Error || t.absorbed || in.leaves(j)) {
			count++
		}
	}
	sp := in.span
	for _, z := range in.zeros {
		if z.event.Kind == store.None && z.event.Special.Ends {
			z.event.Kind = store.EP
		}
		z.event.Unstable = max(0, count-z.down-z.touching)
		z.event.Step = max(sp.length/64, min(sp.length, 2*(in.r.s-in.l.s)))
		count += z.up - z.down
		events = append(events, z.event)
	}
	return events
}

// leaves reports whether eigenvalue i of l is stable at r.
func (in *interval) leaves(i int) bool {
	return slices.ContainsFunc(in.r.tracks, func(t track) bool { return t.from == i && t.sign < 0 })
}

// ends returns the values of test i at the knots, in the unit of the first.
func (in *interval) ends(i int) (lo, hi end) {
	from, to := in.l.readings[i].value, in.r.readings[i].value
	return end{in.l.s, from.F}, end{in.r.s, relative(to, from.Log)}
}

// passOver decides on a zero that could not be located: it returns an error if
// the step is to be divided or taken again, and otherwise tells the user.
func (in *interval) passOver(err error) error {
	sp := in.span
	if !arc.Recoverable(err) || !sp.options.Lenient || errors.Is(err, ErrImperfect) {
		return err
	}
	sp.d.journal.Notef("a special point may have been missed between %s and %s: %v", sp.d.where(in.l.Node), sp.d.where(in.r.Node), err)
	in.r.Unaccounted = "a special point before this one could not be located"
	return nil
}

// testZero locates and names the zero of test i between two ends.
func (in *interval) testZero(ctx context.Context, i int, lo, hi end) error {
	sp, d := in.span, in.span.d
	p, err := sp.locate(ctx, sp.test(i, in.l.readings[i].value.Log), lo, hi)
	if errors.Is(err, ErrJump) && p.node.X != nil && i != d.determinant {
		d.journal.Logf("passed over (%s): a pole", d.tests[i].Name())
		return nil
	} else if err != nil {
		return in.passOver(err)
	}
	point, err := d.Corrector.Point(p.node)
	if err != nil {
		return err
	}
	special, err := d.tests[i].Classify(ctx, point)
	if err != nil || special.Type == store.None && !special.Ends {
		return err
	}
	z := zero{event: Event{Node: p.node, s: p.s, Gap: p.gap, Kind: special.Type, Special: special, Cause: Cause{testRole, i}}}
	if special.Type == store.UZ {
		z.event.Special.Type = store.None
	}
	if z.event.Spectrum, err = d.spectrumAt(ctx, point, family.Request{Count: in.listed(), Sharp: true, Follow: in.followed()}); err != nil && (Fatal(err) || !special.Ends) {
		return err
	}
	if i == d.determinant {
		_, z.touching = in.touching(z.event.Spectrum)
	}
	in.zeros = append(in.zeros, z)
	return nil
}

// determinantExplained reports whether a change of the determinant's sign is that
// of a branch point already found, or of an eigenvalue that is rounding error.
func (in *interval) determinantExplained() bool {
	isZero := func(m family.Mode) bool { return cmplx.Abs(m.Value) <= m.Error }
	return slices.ContainsFunc(in.zeros, func(z zero) bool { return z.event.Special.Type == store.BP }) ||
		slices.ContainsFunc(in.l.Spectrum.Modes, isZero) && slices.ContainsFunc(in.r.Spectrum.Modes, isZero) ||
		slices.ContainsFunc(in.l.tracks, func(t track) bool { return t.absorbed })
}

// turningPoint locates the turn of the principal parameter. It is a fold if an
// eigenvalue crosses there. If none does, the branch is the side branch of a
// pitchfork, whose determinant changes sign at the turn.
func (in *interval) turningPoint(ctx context.Context) error {
	sp, d := in.span, in.span.d
	atZero := 0
	for _, c := range in.open {
		if in.mayBeReal(c) {
			atZero++
		}
	}
	forks := changes(in.l, in.r, d.determinant)
	f := sp.test(d.fold, 0)
	f.singular = forks || len(in.r.tracks) > 0 && atZero != 1
	lo, hi := in.ends(d.fold)
	p, err := sp.locate(ctx, f, lo, hi)
	if err != nil {
		return in.passOver(err)
	}
	z := zero{event: Event{Node: p.node, s: p.s, Gap: p.gap, Special: family.Special{Type: store.LP, Multiplicity: 1}, Cause: Cause{testRole, d.fold}}}
	if z.event.Spectrum, err = d.spectrum(ctx, p.node, family.Request{Count: in.listed(), Sharp: true, Follow: in.followed()}); err != nil {
		return err
	}
	if forks && in.takeMirrored(&z, p) {
		z.event.Special = family.Special{Type: store.BP, Multiplicity: 1, Turning: true}
	} else if !in.takeFold(&z) {
		var zeros int
		zeros, z.touching = in.touching(z.event.Spectrum)
		pitchfork := !forks && zeros > 0 && (d.determinant < 0 || sp.c.Matrix.Neutral.Count() > 0 || in.l.Node.Sign == 0)
		if forks {
			if pitchfork, err = in.pitchfork(ctx, p, zeros > 0); err != nil {
				return err
			}
		}
		if pitchfork {
			z.event.Special = family.Special{Type: store.BP, Multiplicity: max(1, zeros), Turning: true}
		}
	}
	if wanted := [...]bool{store.LP: d.set.DetectFolds, store.BP: d.set.DetectBifurcations}; wanted[z.event.Special.Type] {
		z.event.Kind = z.event.Special.Type
	}
	in.zeros = append(in.zeros, z)
	return nil
}

// pitchfork reports whether the determinant vanishes at a turn, and another branch
// passes there along the parameter. Otherwise a fold has a branch point beside it,
// as on a snaking branch, which eigenvalues would have shown.
func (in *interval) pitchfork(ctx context.Context, p root, touches bool) (bool, error) {
	sp, c := in.span, in.span.c
	// A solve with the singular matrix will give the other branch's direction. Its
	// right-hand side is random, and has the sizes of the rows.
	n := c.System.N
	z, sizes := vec.Random(c.System.Vector(), 1), scale.Largest(make([]float64, c.System.Shape.Fields), p.node.T[:n])
	for i := range z[:n] {
		z[i] *= sizes[i%len(sizes)]
	}
	if clear(z[n:]); !touches {
		if err := c.Linearize(in.l.Node.X); err != nil {
			return false, err
		}
		z = c.Matrix.Apply(z)
		floats.Mul(z, vec.Random(c.System.Vector(), 2))
	}
	lo, hi := in.ends(sp.d.determinant)
	value, err := sp.test(sp.d.determinant, in.l.readings[sp.d.determinant].value.Log).value(ctx, p.node, p.s)
	if err != nil {
		return false, err
	}
	far := hi
	if value*hi.f > 0 {
		far = lo
	}
	if distance := math.Abs((far.s - p.s) * value / (value - far.f)); distance > max(coincident*sp.length, p.gap) || touches {
		return distance <= max(coincident*sp.length, p.gap), nil
	}
	c.Matrix.Solve(z)
	fields, _ := c.Metric.Parts(z)
	return math.Abs(z[n]) > math.Abs(in.r.Node.T[n]-in.l.Node.T[n])*fields/20, nil
}
