package branch

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// ErrVanished says that a special point does not exist on another mesh.
var ErrVanished = errors.New("the point is not found again")

// farthest is how far a special point may move with the mesh, relative to its size.
const farthest = 0.4

// Locate finds an LP, BP or HB near a site that comes from another mesh or from
// other parameters. If the constants ask for it, it adapts the mesh too.
func Locate(ctx context.Context, set *constants.Set, site Site) (Site, error) {
	st := newStudy(set)
	st.boost = max(1, site.Boost)
	t := test{family: tracked}
	if site.Type == store.LP || site.Turning {
		t.family = turning
	}
	site, err := st.relocate(ctx, site, t)
	if err != nil {
		return site, err
	}
	return st.resolve(ctx, site, t)
}

// Modes returns an orthonormal basis of the critical eigenvectors of a site.
func Modes(ctx context.Context, set *constants.Set, site Site) ([][]float64, error) {
	return newStudy(set).newGrid(site).modes(ctx, site)
}

func (g *grid) modes(ctx context.Context, site Site) ([][]float64, error) {
	if err := g.Differentiate(g.Pack(site.At)); err != nil {
		return nil, err
	}
	count := site.Multiplicity
	if site.Omega == 0 {
		count += g.still
	}
	found, err := g.spectrum().Nearest(ctx, g.Jacobian(), complex(0, site.Omega), g.complete(spectrum.Request{AtLeast: count}))
	return g.basis(found[:min(count, len(found))]), err
}

func (g *grid) basis(modes []spectrum.Mode) [][]float64 {
	var vectors [][]float64
	for _, m := range modes {
		if vectors = append(vectors, m.Re[:g.n:g.n]); m.Im != nil {
			vectors = append(vectors, m.Im[:g.n:g.n])
		}
	}
	return vec.Orthonormalize(g.Shape.Weights, vectors, 1e-6)
}

// pursue finds the eigenvalue of the quarry's modes at a point. It is matched by
// eigenvector, since on a coarse mesh another may be nearer to the axis.
func (g *grid) pursue(ctx context.Context, p *point) error {
	q := &g.quarry
	count := q.Multiplicity
	if q.Omega == 0 {
		count = max(count, len(q.Modes))
	}
	var found []spectrum.Mode
	for _, extra := range [...]int{0, 4, 16} {
		var err error
		request := g.complete(spectrum.Request{AtLeast: count + extra})
		if found, err = g.spectrum().Nearest(ctx, g.Jacobian(), complex(0, q.Omega), request); err != nil {
			return err
		}
		if len(found) < count {
			break
		}
		slices.SortStableFunc(found, func(a, b spectrum.Mode) int { return cmp.Compare(g.likeness(b), g.likeness(a)) })
		if g.likeness(found[count-1]) < 0.5 {
			continue
		}
		for _, m := range found[:count] {
			p.followed += complex(real(m.Value), math.Abs(imag(m.Value))) / complex(float64(count), 0)
			p.spread = max(p.spread, cmplx.Abs(m.Value-found[0].Value))
		}
		p.basis = g.basis(found[:count])
		return nil
	}
	return ErrVanished
}

// likeness returns the square of the part of a mode that lies among the quarry's.
func (g *grid) likeness(m spectrum.Mode) (sum float64) {
	if g.quarry.Modes == nil {
		return 1
	}
	for _, v := range g.quarry.Modes {
		if sum += math.Pow(vec.Dot(g.Shape.Weights, v, m.Re), 2); m.Im != nil {
			sum += math.Pow(vec.Dot(g.Shape.Weights, v, m.Im), 2)
		}
	}
	return sum
}

// relocate finds the root of a test near a site that need not be a solution.
func (st *study) relocate(ctx context.Context, site Site, t test) (Site, error) {
	g := st.newGrid(site)
	centre := g.place(site)
	if centre.T == nil {
		if err := g.orientNear(ctx, centre, site.Type == store.BP); err != nil {
			return site, err
		}
	}
	if t.family == tracked && site.Type == store.BP && site.Multiplicity == 1 && len(site.Modes) == 0 {
		t.family = determinant // a problem without mass has no modes
	}
	step := cmp.Or(site.Step, math.Abs(st.set.Step.First))
	singular := site.Type == store.BP && t.family != watched
	fold, width := t.family == turning && !singular, step/32
	if fold {
		width = step / 256
	} else if t.family == codimension {
		width = step / 16 // another curve may cross there
	}
	l, r, err := g.surround(ctx, t, centre, step, width)
	if errors.Is(err, ErrVanished) && t.family == tracked {
		switch {
		case site.Multiplicity > 1 && len(site.Modes) > 1:
			// Eigenvalues that cross in opposite directions have a mean that does not.
			g.quarry.Multiplicity, g.quarry.Modes = 1, site.Modes[:len(site.Modes)/site.Multiplicity]
			l, r, err = g.surround(ctx, t, centre, step, width)
		case site.Type == store.BP && site.Multiplicity == 1:
			// The eigenvalue may cross back at a fold close by.
			t.family = determinant
			l, r, err = g.straddle(ctx, t, centre, width)
			if err == nil && l.Sign == r.Sign {
				err = ErrVanished
			}
		}
	}
	if err != nil {
		return site, err
	}
	g.across(l.T)
	sp := g.newSpan(l, r)
	sp.length = max(sp.length, step)
	var p *point
	if fold && r.s < step/100 {
		// Over so short a way the cubic is exact.
		k := search{span: sp, test: t, l: l, r: r}
		p = sp.interpolate(l, r, k.guess(r.s/2))
	} else if p, _, _, err = sp.locate(ctx, t, l, r, singular || t.family == codimension && sp.singularRoot(t, l, r)); err != nil {
		return site, err
	}
	found := g.site(p)
	found.At.Old = nil
	found.Special, found.Modes = site.Special, site.Modes
	if t.family == tracked {
		if g.quarry.Multiplicity == site.Multiplicity {
			found.Modes = p.basis
		}
		if site.Type == store.HB {
			found.Omega = imag(p.followed)
		}
	}
	return found, nil
}

// orientNear gives a point its tangent. That of a branch point is ill defined,
// and is taken from the solution at a nearby parameter if there is one.
func (g *grid) orientNear(ctx context.Context, p *point, singular bool) error {
	if p.T = g.Vector(); singular {
		near := &point{Node: arc.Node{X: slices.Clone(p.X), T: p.T}}
		near.X[g.n] += 1e-3 * cmp.Or(g.quarry.Step, math.Abs(g.set.Step.First))
		if g.Correct(ctx, near.X, arc.Plan{Sharp: true}) == nil && g.orient(ctx, near) == nil && !near.Singular() {
			return nil
		}
	}
	return g.orient(ctx, p)
}

// surround returns two solutions near a centre between which a test changes
// sign. It starts the least distance away on both sides, since the centre may be
// singular, and walks for as long as the test comes nearer to zero.
func (g *grid) surround(ctx context.Context, t test, centre *point, step, least float64) (l, r *point, err error) {
	if l, r, err = g.straddle(ctx, t, centre, least); err != nil {
		return nil, nil, err
	}
	radius, longest := farthest*g.Norm(centre.X)+2*step, math.Inf(1)
	width := 2 * least
	for range 60 {
		from, to := g.value(t, l, l), g.value(t, r, l)
		if g.noise(t, l) && g.noise(t, r) {
			break
		}
		if from < 0 != (to < 0) {
			return l, r, nil
		}
		near, direction := r, 1.0
		if math.Abs(from) < math.Abs(to) {
			near, direction, from, to = l, -1, to, from
		}
		if near.s == 0 || g.Norm(floats.SubTo(g.scratch, near.X, centre.X)) > radius {
			break
		}
		ds := min(1.2*width*to/(from-to)+least, longest, radius/4)
		next, err := g.advance(ctx, nil, near, direction*ds, true)
		if err == nil {
			err = g.inspect(ctx, next.point, g.needs(t), spectrum.Request{})
		}
		if err != nil && !arc.Recoverable(err) {
			return nil, nil, err
		}
		if longest = ds / 2; err != nil {
			continue
		}
		// A zero s marks the point just left, to which the walk must not return.
		near.s, next.s, width, longest = 0, 1, ds, ds*min(4, 1/next.strain)
		if l, r = near, next.point; direction < 0 {
			l, r = r, l
		}
	}
	return nil, nil, ErrVanished
}

// straddle returns the solutions at a distance on either side of a centre.
func (g *grid) straddle(ctx context.Context, t test, centre *point, ds float64) (l, r *point, err error) {
	if r, err = g.beside(ctx, t, centre, ds); err == nil {
		l, err = g.beside(ctx, t, centre, -ds)
	}
	return l, r, err
}

// beside returns the solution at a distance along the tangent of a centre.
func (g *grid) beside(ctx context.Context, t test, centre *point, ds float64) (*point, error) {
	p := g.predict(nil, centre, ds)
	p.s = 1
	plan := arc.Plan{Row: g.row, Sharp: true, Damped: true}
	if err := g.Correct(ctx, p.X, plan); err != nil {
		return nil, err
	}
	if err := g.Settle(ctx, &p.Node, plan); err != nil {
		return nil, err
	}
	return p, g.inspect(ctx, p, g.needs(t), spectrum.Request{})
}

// fatal reports whether an error says more than that a point was not found.
func fatal(err error) bool {
	_, input := errors.AsType[*problem.InputError](err)
	return err != nil && !input && !arc.Recoverable(err)
}
