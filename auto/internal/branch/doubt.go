package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
)

// finest is the least part of a span that is probed.
const finest = 0.01

// probe adds knots wherever a test may vanish twice between two of them, so
// that two folds, or eigenvalues that cross in opposite directions, do not
// cancel. It starts at a knot, which the point before precedes, and returns the
// number of knots added.
func (sp *span) probe(ctx context.Context, before, start *point) (added int, err error) {
	var list []test
	for i := slices.Index(sp.knots, start); i >= 0 && i+1 < len(sp.knots); {
		if sp.knots[i] != start {
			before = sp.knots[i-1]
		}
		l, r := sp.knots[i], sp.knots[i+1]
		list = sp.tests(list[:0], l, r)
		at := slices.IndexFunc(list, func(t test) bool { return sp.doubts(t, before, l, r) })
		if at < 0 {
			i++
			continue
		}
		if r.s-l.s < finest*sp.length {
			count := len(sp.knots)
			if err := sp.touch(ctx, sp.soonest(list[at:], before, l, r), before, i); err != nil {
				return added, err
			}
			i += 1 + len(sp.knots) - count
			continue
		}
		sp.logf("  probing (%v) between s = %.4e and %.4e", list[at], l.s, r.s)
		p, err := sp.knot(ctx, l, r, l.s+0.47*(r.s-l.s))
		if err != nil {
			return added, err
		}
		sp.insert(i, p)
		added++
	}
	return added, nil
}

// soonest returns the doubted test that is first to reach zero, by its slope.
func (sp *span) soonest(list []test, before, l, r *point) test {
	wait := func(t test) float64 {
		if t.family != growth || !sp.doubts(t, before, l, r) {
			return math.Inf(1)
		}
		return math.Abs(sp.value(t, l, l) / (sp.value(t, before, l) - sp.value(t, l, l)))
	}
	return slices.MinFunc(list, func(a, b test) int { return cmp.Compare(wait(a), wait(b)) })
}

// touch examines a real part that heads for zero after knot i and comes back
// within a very short way. Two eigenvalues may cross there in opposite
// directions, as on a transcritical branch through a multiple point. The secant
// method closes in on the root from the left, where the function is smooth.
func (sp *span) touch(ctx context.Context, t test, before *point, i int) (err error) {
	l, r := sp.knots[i], sp.knots[i+1]
	at := func(s float64) (*point, error) {
		p := sp.interpolate(l, r, s)
		return p, sp.furnish(ctx, t, p)
	}
	p := l
	for _, part := range [...]float64{0.95, 0.95, 1} {
		f := sp.value(t, p, l)
		s := p.s + part*f*(p.s-before.s)/(sp.value(t, before, l)-f)
		if !(p.s < s && s < r.s) {
			return nil
		}
		before = p
		if p, err = at(s); err != nil {
			return err
		}
		if part < 1 && sp.value(t, p, l)/f < 0 {
			sp.insert(i, p)
			return nil
		}
	}
	none := test{family: tracked}
	zeros, frequencies := sp.critical(none, p)
	if zeros+len(frequencies) > 1 {
		sp.name(none, p, false)
	} else if p, err = at(min(p.s+sp.resolution()/2, (p.s+r.s)/2)); err != nil {
		return err
	} else if zeros == 1 && !sp.lenient && !sp.crosses(t, l, p) && !sp.noise(t, p) {
		return errJump // one eigenvalue bounces only where two branches are joined
	}
	sp.insert(i, p)
	return nil
}

// knot returns the solution at s with all its tests.
func (sp *span) knot(ctx context.Context, l, r *point, s float64) (*point, error) {
	p, moved, err := sp.sample(ctx, l, r, s, false)
	if err != nil {
		return nil, err
	}
	// Only at a corner does the error of the cubic stay in proportion to the width.
	smooth := r.s-l.s > sp.length/3 || moved < 3e-4*(r.s-l.s)+1e-7*sp.scale
	if !smooth && !sp.lenient && sp.set.Conditions == 0 {
		return nil, errJump
	}
	return p, sp.inspect(ctx, p, sp.everything(), spectrum.Request{})
}

// doubts reports whether a test that has the same sign at l and r may vanish
// between them.
func (sp *span) doubts(t test, before, l, r *point) bool {
	from, to := sp.value(t, l, l), sp.value(t, r, l)
	width := r.s - l.s
	if width < finest*sp.length && t.family != growth || from < 0 != (to < 0) || sp.silent(t, l, r) {
		return false
	}
	switch {
	case t.family == turning:
		return sp.sags(l, r)
	case l.s-before.s < 1e-7*sp.length:
		return false
	case t.family == growth && l.Sign != r.Sign && l.T[sp.n]*r.T[sp.n] < 0:
		return false // an eigenvalue touches zero at a pitchfork
	case t.family == determinant:
		// With eigenvalues there is a better witness. Without, a root nearby
		// shows as a bend in the logarithm, or as a dip after a fall that steepens.
		bend := r.LogDet - l.LogDet - (l.LogDet-before.LogDet)*width/(l.s-before.s)
		bent := width > sp.length/8 && math.Abs(bend) > 1.5
		return !sp.stability() && before.Sign == l.Sign && (bent || sp.steepens && sp.dips(t, before, l, r))
	}
	return sp.dips(t, before, l, r)
}

// steepens reports whether the determinant falls faster than exponentially, and
// not because a fold is near, where the fields change ever faster too.
func (g *grid) steepens(before, p *point) bool {
	pace := func(p *point) float64 { return math.Tan(math.Acos(min(1, math.Abs(p.T[g.n])))) }
	return p.fall > 1.4*max(0, before.fall) && pace(p) <= 1.25*pace(before)+1e-6
}

// dips reports whether the line through two values of a test comes much nearer
// to zero at r than the test does. That line bounds a convex function from below.
func (sp *span) dips(t test, before, l, r *point) bool {
	earlier, from, to := sp.value(t, before, l), sp.value(t, l, l), sp.value(t, r, l)
	change, unsure := from-earlier, 0.0
	switch t.family {
	case growth:
		if t.index >= min(len(before.active), len(l.active)) {
			return false
		}
		unsure = before.active[t.index].Error + l.active[t.index].Error + l.band
	case watched:
		unsure = 1e3 * sp.watches[t.index].slack(sp.length)
	case codimension:
		unsure = 1e-7
	}
	if change*from > 0 || math.Abs(to) <= unsure || math.Abs(change) <= unsure {
		return false
	}
	return (from+change*(r.s-l.s)/(l.s-before.s))/to < 0.2
}

// sags reports whether the principal parameter, by the cubic, nearly turns back.
func (sp *span) sags(l, r *point) bool {
	c := sp.cubic(l, r).Entry(sp.n)
	slope := func(x float64) float64 { return c[1] + x*(2*c[2]+3*x*c[3]) }
	x := -c[2] / (3 * c[3])
	if !(0 < x && x < 1) || math.Abs(c[3]) < 1e-9*math.Abs(c[0]) {
		return false
	}
	return slope(x)/slope(0) < 0.5 && slope(x)/slope(1) < 0.5 || slope(x)/(slope(0)+slope(1)) < 0.02
}
