package branch

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/bracket"
	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
)

var (
	errJump      = errors.New("a test function jumps, so the step may have changed branch")
	errErratic   = errors.New("the test functions change sign erratically")
	errUnlocated = errors.New("a special point was not located within ITMX iterations")
)

// A span is a short piece of a branch. A place in it is s = row·(x − x₀), where
// row is the grid's current one and x₀ is the first knot.
type span struct {
	*grid
	// knots are the points at which all tests are known, in order.
	knots []*point
	// owned are the points to release with the span.
	owned []*point
	// length is that of the span, and scale is the size of its points.
	length, scale float64
	// lenient passes over a test that jumps, instead of failing.
	lenient bool
	// steepens says that the determinant heads for zero; see [grid.steepens].
	steepens bool
}

func (g *grid) newSpan(knots ...*point) *span {
	origin := knots[0].X
	for _, p := range knots {
		p.s = floats.Dot(g.row, floats.SubTo(g.scratch, p.X, origin))
	}
	length := knots[len(knots)-1].s
	return &span{grid: g, knots: knots, length: length, scale: g.Norm(origin) + length}
}

func (sp *span) close() { sp.release(sp.owned...) }

func (sp *span) cubic(l, r *point) arc.Cubic {
	width := r.s - l.s
	return arc.Cubic{From: &l.Node, To: &r.Node, FromLength: width / floats.Dot(sp.row, l.T), ToLength: width / floats.Dot(sp.row, r.T)}
}

// interpolate returns the point at s on the cubic between two others.
func (sp *span) interpolate(l, r *point, s float64) *point {
	p := sp.take()
	sp.owned = append(sp.owned, p)
	if p.s = s; r.s == l.s {
		copy(p.X, l.X)
		copy(p.T, l.T)
		return p
	}
	cubic, f := sp.cubic(l, r), (s-l.s)/(r.s-l.s)
	cubic.At(p.X, f)
	cubic.Slope(p.T, f)
	sp.Normalize(p.T)
	return p
}

// sample returns the solution at s, and its distance from the cubic.
func (sp *span) sample(ctx context.Context, l, r *point, s float64, sharp bool) (*point, float64, error) {
	p := sp.interpolate(l, r, s)
	copy(sp.scratch, p.X)
	plan := arc.Plan{Row: sp.row, Radius: sp.length, Sharp: sharp}
	if err := sp.Correct(ctx, p.X, plan); err != nil {
		return nil, 0, err
	}
	if err := sp.Settle(ctx, &p.Node, plan); err != nil {
		return nil, 0, err
	}
	floats.Sub(sp.scratch, p.X)
	moved := sp.Norm(sp.scratch)
	if moved > 0.1*(r.s-l.s)+1e-7*sp.scale {
		return nil, 0, errJump
	}
	return p, moved, nil
}

// insert adds a knot after knot i.
func (sp *span) insert(i int, p *point) { sp.knots = slices.Insert(sp.knots, i+1, p) }

// A search is the state of the location of one root.
type search struct {
	*span
	test test
	// l and r are the nearest corrected points on either side.
	l, r *point
	// careful is for a root at a branch point, where the corrector is singular
	// and may slide onto the other branch. It then keeps its distance, closing
	// in from both sides until the cubic between l and r is exact. From there
	// on the test is evaluated on that cubic, without correction.
	careful, exact bool
	// roughness is the last correction over its reach; negative before the first.
	roughness float64
	// noisy says that the last correction was far more than the cubic can be off.
	noisy bool
	bracket.Bracket
}

// locate returns the root of a test between l and r, with the Jacobian there,
// and the nearest corrected points around it. With errJump it returns the place
// of the jump, if it has one.
func (sp *span) locate(ctx context.Context, t test, l, r *point, careful bool) (root, left, right *point, err error) {
	from, to := sp.value(t, l, l), sp.value(t, r, l)
	k := search{span: sp, test: t, l: l, r: r, careful: careful, roughness: -1, Bracket: bracket.New(l.s, from, r.s, to)}
	// Eigenvalues are told apart at the root, which takes more than a loose EPSS.
	tolerance := min(sp.set.Newton.LocateTolerance, together/100) * min(sp.scale, 1e3*sp.length)
	if careful && floats.Distance(l.T, r.T, math.Inf(1)) < 1e-13 {
		k.roughness = 0 // the branch is a straight line
	}
	limit := sp.set.Newton.MaxLocate
	if careful {
		limit *= 2
	}
	for i := range limit {
		if root, err = k.evaluate(ctx, i == 0); err != nil {
			return nil, nil, nil, err
		}
		f := sp.value(t, root, l)
		sp.logf("  locating (%v): s = %.10e, test = %.3e", t, root.s, f)
		if lower := k.Add(root.s, f); !k.exact && lower {
			k.l = root
		} else if !k.exact {
			k.r = root
		}
		done := (!careful || k.exact) && k.Done(tolerance)
		if !done && i == limit-1 && math.Abs(f) < 1e-3*min(math.Abs(from), math.Abs(to)) {
			sp.once("ITMX", "ITMX ended the location of a special point early, so that it may be less accurate than EPSS; raise ITMX")
		} else if !done {
			continue
		}
		if slope := math.Abs(to-from) / (r.s - l.s); math.Abs(f) > max(1e-2*min(math.Abs(from), math.Abs(to)), 1e3*tolerance*slope) {
			return root, k.l, k.r, errJump
		}
		k.finish(root)
		return root, k.l, k.r, nil
	}
	return root, k.l, k.r, errUnlocated
}

// evaluate returns the next point, with the test known there.
func (k *search) evaluate(ctx context.Context, first bool) (p *point, err error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if k.exact = k.exact || k.careful && k.resolved(); k.exact {
		p = k.interpolate(k.l, k.r, k.Next())
		if p.Gap = 0; k.test.family == determinant {
			err = k.Determine(&p.Node, k.row)
		} else if k.test.family != turning {
			err = k.Differentiate(p.X)
		}
	} else {
		p, err = k.approach(ctx, first)
		if k.careful && k.spoilt(p, err) {
			k.exact = true
			return k.evaluate(ctx, false)
		}
	}
	if err != nil {
		return nil, err
	}
	request := spectrum.Request{Sharp: true}
	if k.test.family == growth {
		request.AtLeast = k.neutral + k.test.index + 2
	}
	return p, k.inspect(ctx, p, k.needs(k.test), request)
}

// spoilt reports whether a correction has come too near to a singular root: it
// has added rounding errors, left the soft direction as it was, or failed.
func (k *search) spoilt(p *point, err error) bool {
	narrow := k.r.s-k.l.s < k.length/6
	if k.test.family != codimension {
		return err == nil && k.noisy && narrow
	}
	if err != nil {
		return errors.Is(err, arc.ErrDiverged) && narrow
	}
	return p.Singular()
}

// approach returns the next corrected point.
func (k *search) approach(ctx context.Context, first bool) (*point, error) {
	s := k.Next()
	if first || k.entry(k.test) >= 0 {
		s = k.guess(s)
	}
	if k.careful {
		// The far side is the one that spoils the cubic.
		if s = k.Estimate(); s-k.l.s > k.r.s-s {
			s -= (s - k.l.s) / 16
		} else {
			s += (k.r.s - s) / 16
		}
	}
	if k.test.family == watched && !k.careful && k.plain(k.l, k.r) {
		return k.glance(ctx, s)
	}
	p, moved, err := k.sample(ctx, k.l, k.r, s, k.careful || k.test.family != watched && k.test.family != turning)
	if err == nil {
		k.noisy = k.roughness > 0 && moved > 100*k.roughness*k.reach(s) && moved < 1e-8*k.scale
		k.roughness = moved / k.reach(s)
	}
	return p, err
}

// glance returns the solution near s without a new Jacobian. A watch needs none,
// and the derivatives of the cubic will do for the other tests.
func (k *search) glance(ctx context.Context, s float64) (*point, error) {
	l, r := k.l, k.r
	p := k.interpolate(l, r, s)
	p.Sign, p.LogDet, p.stale = l.Sign, l.LogDet+(r.LogDet-l.LogDet)*(s-l.s)/(r.s-l.s+1e-300), true
	plan := arc.Plan{Row: k.row, Radius: k.length, Sharp: true}
	if k.entry(k.test) != k.n {
		return p, k.Correct(ctx, p.X, plan)
	}
	// The principal parameter does not turn here, so it can simply be held.
	clear(k.scratch)
	k.scratch[k.n], p.X[k.n], plan.Row = 1, k.watches[k.test.index].value, k.scratch
	if err := k.Correct(ctx, p.X, plan); err != nil {
		return nil, err
	}
	p.s = max(l.s, min(r.s, l.s+floats.Dot(k.row, floats.SubTo(k.scratch, p.X, l.X))))
	return p, nil
}

// plain reports whether two points show no sign of a bifurcation between them.
func (sp *span) plain(l, r *point) bool {
	return l.Sign == r.Sign && l.T[sp.n]*r.T[sp.n] > 0 && min(l.Gap, r.Gap) >= 1e-3 && math.Abs(l.LogDet-r.LogDet) < 3 && sp.curve == nil
}

// reach returns the factor by which the error of the cubic varies with s.
func (k *search) reach(s float64) float64 {
	product := (s - k.l.s) * (k.r.s - s)
	return product * product
}

// resolved reports whether the cubic is exact at the root. Closer in than a
// small part of the span, rounding errors would outweigh the gain.
func (k *search) resolved() bool {
	width := k.r.s - k.l.s
	if width < 1e-3*k.length {
		return true
	}
	narrow := k.test.family != turning || width < 1e-2*k.length
	return k.roughness >= 0 && narrow && k.roughness*k.reach(k.Estimate()) < 1e-13*k.scale
}

// guess returns the root of a test that the cubic itself can evaluate, and
// otherwise its argument.
func (k *search) guess(otherwise float64) float64 {
	var f func(x float64) float64
	if k.test.family == turning {
		c := k.cubic(k.l, k.r).Entry(k.n)
		f = func(x float64) float64 { return c[1] + x*(2*c[2]+3*x*c[3]) }
	} else if i := k.entry(k.test); i >= 0 {
		c := k.cubic(k.l, k.r).Entry(i)
		f = func(x float64) float64 { return c[0] - k.watches[k.test.index].value + x*(c[1]+x*(c[2]+x*c[3])) }
	} else {
		return otherwise
	}
	if f(0)*f(1) >= 0 {
		return otherwise
	}
	return k.l.s + (k.r.s-k.l.s)*bracket.Root(f, 0, 1, 1e-14)
}

// entry returns the place in a vector of the parameter that a test watches, or -1.
func (g *grid) entry(t test) int {
	if t.family == watched && g.watches[t.index].source == fromParameter {
		if k := slices.Index(g.Free, g.watches[t.index].index); k >= 0 {
			return g.n + k
		}
	}
	return -1
}

// finish moves the last point along its tangent by what remains. A parameter
// gets its value exactly.
func (k *search) finish(p *point) {
	rest := k.Estimate() - p.s
	floats.AddScaled(p.X, rest/floats.Dot(k.row, p.T), p.T)
	p.s += rest
	if i := k.entry(k.test); i >= 0 {
		p.X[i] = k.watches[k.test.index].value
	}
}
