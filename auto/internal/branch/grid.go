package branch

import (
	"context"
	"errors"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/extended"
	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// A study is what all the meshes of one branch share.
type study struct {
	set     *constants.Set
	watches []watch
	// boost is [arc.System.Boost] for a new grid.
	boost float64
	// indicator is the error of the mesh before the latest adaptation.
	indicator float64
	// allowance is the multiple of the tolerance by which the mesh may exceed it.
	allowance float64
	// held counts the modes that are held without a symmetry.
	held int
	// endless says that the unstable eigenvalues are too many to count.
	endless bool
	journal
}

// A grid is a problem on one mesh, with the storage for its points.
type grid struct {
	*study
	*arc.System
	n       int // the index of the principal parameter in a vector
	curve   *extended.Curve
	tracker *spectrum.Tracker
	// quarry is the site whose modes the test tracked follows.
	quarry Site
	blind
	// largest is the largest norm that a step has reached.
	largest             float64
	spare               []*point
	row, scratch, guess []float64
}

// A point is a node with the values of the test functions.
type point struct {
	arc.Node
	// s is the place in the current span.
	s    float64
	seen needs
	// fall is the rate at which the logarithm of the determinant fell on the way here.
	fall float64
	// stale says that the Jacobian has not been computed here.
	stale bool

	measures []float64
	// modes are the leading eigenvalues, and active those that are not neutral.
	modes, active []spectrum.Mode
	// band is the size of a real part that cannot be told from zero.
	band float64
	// blur is the distance within which eigenvalues differ by the mesh alone.
	blur    float64
	onCurve extended.Point
	// followed is the mean eigenvalue of the quarry's modes, and basis spans them.
	followed complex128
	spread   float64 // of their eigenvalues
	basis    [][]float64

	// events are the special points here, and zeros the tests that they explain.
	events []event
	zeros  []test
}

// needs is a set of things to compute at a point.
type needs uint8

const (
	needMeasures needs = 1 << iota
	needSpectrum
	needCurve
	needQuarry
)

func (st *study) newGrid(site Site) *grid {
	at := site.At
	at.Old = at.U
	g := &grid{study: st, System: arc.New(site.Problem, st.set, at, site.Free), curve: site.curve(), quarry: site}
	g.n, g.Boost, g.Symmetries = g.Shape.Unknowns, st.boost, site.Symmetries
	g.blind = g.symmetric()
	if st.set.Verbosity >= 2 {
		g.Log = st.newton
	}
	return g
}

// take returns a point with vectors of undefined content.
func (g *grid) take() *point {
	if len(g.spare) == 0 {
		return &point{Node: arc.Node{X: g.Vector(), T: g.Vector(), Gap: 1}}
	}
	p := g.spare[len(g.spare)-1]
	g.spare = g.spare[:len(g.spare)-1]
	*p = point{Node: arc.Node{X: p.X, T: p.T, Gap: 1}}
	return p
}

// release makes the storage of points available to take.
func (g *grid) release(points ...*point) {
	for _, p := range points {
		if p != nil {
			g.spare = append(g.spare, p)
		}
	}
}

// place returns the point of a site, with its tangent if it has one.
func (g *grid) place(site Site) *point {
	p := &point{Node: arc.Node{X: g.Pack(site.At), T: slices.Clone(site.Tangent), Gap: 1}}
	if p.T != nil {
		g.Normalize(p.T)
	}
	return p
}

// site describes a point. It shares the point's vectors.
func (g *grid) site(p *point) Site {
	at := g.State(p.X)
	at.Par = slices.Clone(at.Par)
	return Site{Problem: g.Problem, At: at, Free: g.Free, Tangent: p.T, Special: Special{Boost: g.Boost}, Symmetries: g.Symmetries}
}

// across makes the hyperplanes normal to a tangent the current ones.
func (g *grid) across(t []float64) {
	if g.row == nil {
		g.row, g.scratch = g.Vector(), g.Vector()
	}
	g.Dual(g.row, t)
}

// stability reports whether the grid itself computes eigenvalues.
func (g *grid) stability() bool {
	return g.set.Task == constants.SteadyWithStability && g.curve == nil && !g.endless
}

// everything returns what a point needs for all the tests to be known there.
func (g *grid) everything() (all needs) {
	if slices.ContainsFunc(g.watches, func(w watch) bool { return w.source == fromMeasure }) {
		all |= needMeasures
	}
	if g.stability() {
		all |= needSpectrum
	}
	if g.curve != nil {
		all |= needCurve
	}
	return all
}

// inspect computes what is wanted at the point of the latest linearization.
func (g *grid) inspect(ctx context.Context, p *point, want needs, request spectrum.Request) (err error) {
	want &^= p.seen
	p.seen |= want
	if want&needMeasures != 0 {
		o, err := g.Problem.Observe(g.State(p.X), false)
		if err != nil {
			return err
		}
		p.measures = o.Measures
	}
	if want&needCurve != 0 {
		if p.onCurve, err = g.curve.Inspect(g.State(p.X)); err != nil {
			return err
		}
	}
	if want&needQuarry != 0 {
		if err := g.pursue(ctx, p); err != nil {
			return err
		}
	}
	if want&needSpectrum == 0 {
		return nil
	}
	request.Stable = g.neutral + max(3, request.Stable)
	request.Sharp = request.Sharp || g.neutral > 0
	result, err := g.spectrum().Leading(ctx, g.Jacobian(), g.complete(request))
	if g.endless = errors.Is(err, spectrum.ErrEndless); g.endless {
		g.notef("the branch goes on without stability: %v", err)
		return nil
	} else if err != nil {
		return err
	}
	if result.Doubt != "" {
		g.once("spectrum", result.Doubt)
	}
	p.modes, p.band = result.Modes, arc.Rounding*g.Unit()
	p.sift(g.blind)
	return nil
}

func (g *grid) spectrum() *spectrum.Tracker {
	if g.tracker == nil {
		g.tracker = spectrum.New(g.Shape)
	}
	return g.tracker
}

// complete adds the conditions to a request, and storage if memory is short.
func (g *grid) complete(r spectrum.Request) spectrum.Request {
	r.Border = spectrum.Conditions(g.Jacobian(), g.Shape, 1)
	if g.Shape.Room == 1 {
		r.Scratch = g.Lend()
	}
	return r
}

// unstable counts the active eigenvalues whose real part exceeds a level, but
// for those that cross the axis here.
func (p *point) unstable(level float64) (count int) {
	for j, m := range p.active {
		if real(m.Value) > level && !p.explains(test{growth, j}) {
			count++
		}
	}
	return count
}

func (g *grid) norm(p *point) float64 { return vec.Norm(g.Shape.Weights, p.X) }

// observe returns the output columns of a site.
func observe(site Site, polish bool) (problem.Observation, float64, error) {
	o, err := site.Problem.Observe(site.At, polish)
	return o, vec.Norm(site.Problem.Shape().Weights, site.At.U), err
}
