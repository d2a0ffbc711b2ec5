package branch

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/extended"
	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
	"github.com/pdeauto/pdeauto/auto/store"
)

// together is the relative distance along the branch within which eigenvalues
// cross at one point.
const together = 1e-6

// An event is a point to be labelled.
type event struct {
	kind store.Kind
	Special
	// test is the one that finds it again on another mesh.
	test test
	stop bool
}

// scan finds the events of the span, and makes a knot of each. Before the place
// from it looks only at the watches. It drops what lies beyond an event that stops.
func (sp *span) scan(ctx context.Context, from float64) error {
	var list []test
	for i := 0; i+1 < len(sp.knots); {
		l, r := sp.knots[i], sp.knots[i+1]
		if slices.ContainsFunc(l.events, func(e event) bool { return e.stop }) {
			sp.knots = sp.knots[:i+1]
			break
		}
		list = sp.tests(list[:0], l, r)
		at := slices.IndexFunc(list, func(t test) bool { return (l.s >= from || t.family == watched) && sp.crosses(t, l, r) })
		if at < 0 {
			i++
			continue
		}
		if len(sp.knots) > 100+10*len(list) {
			return errErratic
		}
		if err := sp.resolve(ctx, list[at], i); err != nil {
			return err
		}
	}
	return nil
}

// resolve locates the root of a test after knot i, and says what it is.
func (sp *span) resolve(ctx context.Context, t test, i int) error {
	l, r := sp.knots[i], sp.knots[i+1]
	for _, p := range [...]*point{r, l} {
		if t.family == watched && p != sp.knots[0] && math.Abs(sp.value(t, p, p)) <= sp.slackAt(t, p, r.s-l.s) {
			sp.arrive(t, p)
			return nil
		}
	}
	p, left, right, err := sp.locate(ctx, t, l, r, sp.singularRoot(t, l, r))
	// Eigenvalues may come from infinity, and the tests of a curve have poles.
	harmless := sp.lenient || errors.Is(err, errJump) && (t.family == growth || t.family == codimension)
	if err != nil && (p == nil || !harmless) {
		return err
	}
	if err := sp.furnish(ctx, t, p); err != nil {
		return err
	}
	sp.insert(i, p)
	if err != nil {
		sp.logf("passed over (%v): %v", t, err)
		if sp.lenient && t.family != codimension {
			sp.notef("a special point may have been missed near %s: %v", sp.where(sp.State(p.X).Par), err)
		}
		p.zeros = append(p.zeros, t)
		// Several tests may jump at one place, and each is passed over once.
		for _, near := range [...]*point{l, r} {
			if math.Abs(near.s-p.s) <= sp.resolution() {
				p.zeros = append(p.zeros, near.zeros...)
			}
		}
		return nil
	}
	switch t.family {
	case watched:
		sp.arrive(t, p)
		sp.inherit(p, l)
		sp.inherit(p, r)
	case codimension:
		sp.nameOnCurve(t, p)
	case turning:
		pitchfork, err := sp.pitchfork(ctx, p, [2]*point{l, r}, [2]*point{left, right})
		sp.name(t, p, pitchfork)
		return err
	default:
		p.blur, err = sp.blur(ctx, p)
		sp.name(t, p, false)
	}
	return err
}

// slackAt returns the excess of a watch that counts as none at a knot. That is
// more at a branch point, beside which no other point can be computed as well.
func (sp *span) slackAt(t test, p *point, step float64) float64 {
	w := sp.watches[t.index]
	if !p.forks() {
		return w.slack(step)
	}
	return max(1e3*w.slack(step), 1e-9*sp.scale*sp.speed(t, p))
}

// inherit lets a branch point explain the tests of a knot so near to it that
// their signs are rounding errors.
func (sp *span) inherit(p, neighbour *point) {
	if !neighbour.forks() || math.Abs(p.s-neighbour.s) > 1e-4*sp.length {
		return
	}
	for _, t := range neighbour.zeros {
		if t.family != watched && (t.family != growth || sp.noise(t, p)) {
			p.zeros = append(p.zeros, t)
		}
	}
}

// furnish makes all tests known at a root.
func (sp *span) furnish(ctx context.Context, t test, p *point) error {
	if p.Sign == 0 && t.family != determinant {
		if err := sp.Determine(&p.Node, sp.row); err != nil {
			return err
		}
	}
	if p.stale && sp.stability() {
		if err := sp.Differentiate(p.X); err != nil {
			return err
		}
	}
	return sp.inspect(ctx, p, sp.everything(), spectrum.Request{Sharp: t.family != watched})
}

// singularRoot reports whether the root of a test may be a branch point.
func (sp *span) singularRoot(t test, l, r *point) bool {
	switch t.family {
	case watched:
		from, to := math.Abs(sp.value(t, l, l)), math.Abs(sp.value(t, r, l))
		return l.forks() && from < 1e-3*to || r.forks() && to < 1e-3*from
	case turning:
		return sp.degenerate || l.Sign != r.Sign
	case codimension:
		return sp.curve.SingularAt(extended.Event(t.index))
	case growth:
		isReal := func(p *point) bool { return t.index >= len(p.active) || imag(p.active[t.index].Value) == 0 }
		return isReal(l) || isReal(r)
	}
	return t.family == determinant
}

func (sp *span) arrive(t test, p *point) {
	w := sp.watches[t.index]
	if i := sp.entry(t); i >= 0 {
		p.X[i] = w.value
	}
	p.zeros = append(p.zeros, t)
	// A bound comes last among the events of a point, since it ends the branch.
	at := slices.IndexFunc(p.events, func(e event) bool { return e.stop })
	if at < 0 {
		at = len(p.events)
	}
	p.events = slices.Insert(p.events, at, event{kind: w.kind(), test: t, stop: w.stop})
}

func (sp *span) nameOnCurve(t test, p *point) {
	e := extended.Event(t.index)
	for _, root := range p.onCurve.Roots(e) {
		p.zeros = append(p.zeros, test{codimension, int(root)})
	}
	if p.onCurve.Is(e) {
		kind := [...]store.Kind{extended.Cusp: store.CP, extended.BogdanovTakens: store.BT, extended.ZeroHopf: store.ZH}[min(e, extended.ZeroHopf)]
		special := Special{Type: kind, Multiplicity: p.onCurve.Multiplicity, Omega: p.onCurve.Omega}
		p.events = append(p.events, event{kind: kind, Special: special, test: t, stop: sp.curve.EndsAt(e)})
	}
}

// name makes the events of the root p of a test.
func (sp *span) name(t test, p *point, pitchfork bool) {
	p.zeros = append(p.zeros, t)
	zeros, frequencies := sp.critical(t, p)
	add := func(wanted bool, special Special, again family) {
		if wanted {
			p.events = append(p.events, event{kind: special.Type, Special: special, test: test{family: again}})
		}
	}
	folds, bifurcations := sp.set.DetectFolds, sp.set.DetectBifurcations
	switch {
	case t.family == turning && !pitchfork:
		add(folds, Special{Type: store.LP, Multiplicity: 1}, turning)
	case t.family == turning:
		add(bifurcations, Special{Type: store.BP, Multiplicity: max(1, zeros), Turning: true}, turning)
		p.zeros = append(p.zeros, test{family: determinant})
	case t.family == determinant || zeros > 0:
		add(bifurcations, Special{Type: store.BP, Multiplicity: max(1, zeros)}, tracked)
		p.zeros = append(p.zeros, test{family: determinant})
	}
	for len(frequencies) > 0 {
		omega, count := frequencies[0], len(frequencies)
		frequencies = slices.DeleteFunc(frequencies, func(w float64) bool { return math.Abs(w-omega) < 1e-4*omega+p.blur })
		add(bifurcations, Special{Type: store.HB, Multiplicity: count - len(frequencies), Omega: omega}, tracked)
	}
}

// critical finds the eigenvalues that are on the imaginary axis at p, and marks
// their tests. It returns the number that are zero, and the positive frequencies.
func (sp *span) critical(t test, p *point) (zeros int, frequencies []float64) {
	for j, mode := range p.active {
		g := test{growth, j}
		f := real(mode.Value)
		tolerance := max(p.band, p.blur, sp.speed(g, p)*sp.resolution())
		if math.Abs(f) > tolerance && g != t {
			continue
		}
		p.zeros = append(p.zeros, g)
		if omega := imag(mode.Value); math.Abs(omega) <= tolerance {
			zeros++
		} else if omega > 0 {
			frequencies = append(frequencies, omega)
		}
	}
	return zeros, frequencies
}

// speed returns the mean rate of change of a test on either side of p.
func (sp *span) speed(t test, p *point) float64 {
	l, r, f := sp.knots[0], sp.knots[len(sp.knots)-1], sp.value(t, p, p)
	return (math.Abs(sp.value(t, l, p)-f) + math.Abs(sp.value(t, r, p)-f)) / (r.s - l.s)
}

// resolution returns the distance within which crossings are one point.
func (sp *span) resolution() float64 { return min(together*sp.scale, 1e-2*sp.length) }

// pitchfork reports whether a branch turns at a branch point rather than at a
// fold, from the knots and from the nearest corrected points around the turn. The
// determinant then changes sign there, and no eigenvalue crosses.
func (sp *span) pitchfork(ctx context.Context, p *point, knots, nearest [2]*point) (bool, error) {
	switch {
	case sp.degenerate && !sp.stability():
		return false, nil
	case !sp.degenerate && knots[0].Sign == knots[1].Sign:
		return p.Singular(), nil
	case !sp.degenerate && nearest[0].Sign == nearest[1].Sign && sp.parted(knots, nearest):
		return false, nil
	case !sp.stability() || knots[0].unstable(0) == knots[1].unstable(0):
		return true, nil
	}
	// A fold and a branch point may be exceedingly close, as on a snaking branch.
	for _, near := range nearest {
		if err := sp.Differentiate(near.X); err != nil {
			return false, err
		}
		if err := sp.inspect(ctx, near, needSpectrum, spectrum.Request{Sharp: true}); err != nil {
			return false, err
		}
	}
	return nearest[0].unstable(0) == nearest[1].unstable(0), nil
}

// parted reports whether the root of the determinant, which lies between a knot
// and the points nearest to a turn, is farther from those than rounding errors in
// their tangents could put it.
func (sp *span) parted(knots, nearest [2]*point) bool {
	side := 0
	if knots[1].Sign != nearest[1].Sign {
		side = 1
	}
	near, far := nearest[side], knots[side]
	distance := math.Abs(far.s-near.s) / (1 + math.Exp(far.LogDet-near.LogDet))
	return !near.Singular() && distance > 1e-3*sp.length
}
