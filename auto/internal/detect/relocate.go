package detect

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/report"
	"github.com/pdeauto/pdeauto/auto/internal/step"
	"github.com/pdeauto/pdeauto/auto/store"
)

// ErrAbsent says that the branch was followed on another mesh, as far as the test
// came nearer to zero, and that it did not get there.
var ErrAbsent = errors.New("the point is not there")

const (
	// Farthest is how far a special point may move with the mesh, relative to its size.
	Farthest = 0.4
	// straddle is the part of a step at which the search begins on either side of a
	// point that may be singular, and foldStraddle on either side of a fold. The
	// cubic across so short a way is exact.
	straddle, foldStraddle = 1.0 / 64, 1.0 / 256
	// clearOfGap is the multiple of a gap's width at which the branch is hardly bent.
	clearOfGap = 4
	// longestWalk bounds the steps in search of a point.
	longestWalk = 60
)

// CauseOf returns that of a bifurcation of codimension one, under constants that
// ask for folds.
func CauseOf(special family.Special) Cause {
	if special.Type == store.LP || special.Turning {
		return Cause{testRole, 0}
	}
	return Cause{}
}

// Relocate finds the zero of a cause near a site that need not be a solution.
func Relocate(ctx context.Context, site family.Site, cause Cause, set *constants.Set, journal *report.Journal) (family.Site, error) {
	d, err := New(site, set, journal)
	if err != nil {
		return site, err
	}
	w := &walk{d: d, site: site, centre: d.Corrector.Place(site), length: cmp.Or(site.Step, math.Abs(set.Step.First))}
	d.Corrector.Remember(w.centre.X)
	if w.centre.T == nil {
		if w.centre, _, err = d.Corrector.Orient(ctx, w.centre.X); err != nil {
			return site, err
		}
	}
	if site.Step == 0 {
		w.length = min(w.length, max(d.Corrector.Metric.Norm(w.centre.X), d.Corrector.ParameterSpan))
	}
	found, err := w.find(ctx, cause)
	if cause.role != eigenvalueRole || err == nil || !arc.Recoverable(err) {
		return found, err
	}
	switch special := site.Special; {
	case special.Multiplicity > 1 && len(site.Modes) > 1:
		// Eigenvalues that cross in opposite directions have a mean that does not.
		w.site.Special.Multiplicity, w.site.Modes = 1, site.Modes[:max(1, len(site.Modes)/special.Multiplicity)]
	case special.Type == store.BP && d.determinant >= 0:
		// The eigenvalue may cross back at a fold close by, or collide, or there is no mass.
		cause = Cause{testRole, d.determinant}
	default:
		return found, err
	}
	found, failure := w.find(ctx, cause)
	if failure != nil && arc.Recoverable(failure) {
		return site, err
	}
	found.Special.Multiplicity, found.Modes = site.Special.Multiplicity, site.Modes
	return found, failure
}

// A walk is the search for a zero along a branch, from a centre near it.
type walk struct {
	d      *Detector
	site   family.Site
	centre arc.Node
	length float64
	// identified is the eigenspace at the node that was last evaluated.
	identified eigenspace
}

// A footing is a solution with the value of the function there.
type footing struct {
	node  arc.Node
	value family.Value
}

// value returns the function of a cause at a node.
func (w *walk) value(ctx context.Context, cause Cause, node arc.Node, row []float64) (v family.Value, err error) {
	switch cause.role {
	case targetRole:
		excess, err := w.d.excesses(node)
		if err != nil {
			return v, err
		}
		return family.Value{F: excess[cause.index]}, nil
	case testRole:
		return w.d.evaluate(ctx, cause.index, node, row)
	}
	w.identified, err = w.d.identify(ctx, node, w.site)
	return family.Value{F: real(w.identified.mean), Error: w.identified.noise}, err
}

// find brackets the zero of a cause, and locates it.
func (w *walk) find(ctx context.Context, cause Cause) (family.Site, error) {
	d, width := w.d, max(straddle*w.length, clearOfGap*w.site.Gap)
	if w.site.Special.Type == store.LP {
		width = foldStraddle * w.length
	}
	l, r, err := w.bracket(ctx, cause, width)
	if err != nil {
		return w.site, err
	}
	sp := d.newSpan(d.Corrector.Metric.Dual(l.node.T), l.node, r.node)
	lo, hi := end{0, l.value.F}, end{sp.length, relative(r.value, l.value.Log)}
	sp.options.Lenient = true
	sp.setLength(max(sp.length, 8*width))
	f := function{name: "eigenvalue", singular: true}
	if cause.role == testRole {
		f = sp.test(cause.index, l.value.Log)
		f.singular = true
	} else {
		f.value = func(ctx context.Context, node arc.Node, _ float64) (float64, error) {
			v, err := w.value(ctx, cause, node, sp.row)
			return v.F, err
		}
	}
	var p root
	if cause.role == targetRole {
		p, err = sp.reach(ctx, cause.index, lo, hi)
	} else {
		p, err = sp.locate(ctx, f, lo, hi)
	}
	if err != nil {
		return w.site, err
	}
	found := d.Site(p.node)
	found.Special, found.Modes, found.Step, found.Gap = w.site.Special, w.site.Modes, w.site.Step, p.gap
	switch {
	case cause.role == eigenvalueRole:
		if found.Modes = d.basis(w.identified.modes); found.Special.Omega > 0 {
			found.Special.Omega = imag(w.identified.mean)
		}
	case cause.role == targetRole && d.entry(d.Targets[cause.index]) >= 0:
		found.At.Par[d.Targets[cause.index].Quantity.Index] = d.Targets[cause.index].Value
	}
	return found, nil
}

// bracket returns two solutions near the centre between which the function changes
// sign. It starts a width away on both sides, since the centre may be singular, and
// walks for as long as the function comes nearer to zero.
func (w *walk) bracket(ctx context.Context, cause Cause, width float64) (l, r footing, err error) {
	c := w.d.Corrector
	var ends [2]footing
	for i, distance := range [...]float64{-width, width} {
		if w.site.Special.Type != store.LP {
			c.Matrix.Discard()
		}
		if ends[i].node, err = c.Beside(ctx, w.centre, distance); err != nil {
			return l, r, err
		}
		if ends[i].value, err = w.value(ctx, cause, ends[i].node, nil); err != nil {
			return l, r, err
		}
	}
	radius, longest, heading := Farthest*c.Metric.Norm(w.centre.X)+2*w.length, math.Inf(1), -1
	var failure error
	for range longestWalk {
		values := [...]float64{ends[0].value.F, relative(ends[1].value, ends[0].value.Log)}
		if !slices.ContainsFunc(ends[:], func(e footing) bool { return math.Abs(e.value.F) > e.value.Error }) {
			return l, r, errors.New("its test function is lost in rounding error there")
		}
		if values[0] < 0 != (values[1] < 0) {
			return ends[0], ends[1], nil
		}
		side := 1
		if math.Abs(values[0]) < math.Abs(values[1]) {
			side = 0
		}
		near := ends[side]
		if heading == 1-side || c.Metric.Distance(near.node.X, w.centre.X) > radius {
			return l, r, ErrAbsent
		}
		apart := c.Metric.Distance(ends[0].node.X, ends[1].node.X)
		ds := min(1.2*apart*values[side]/(values[1-side]-values[side])+width, longest, radius/4)
		s, err := step.Take(ctx, c, step.Request{From: near.node, Length: float64(2*side-1) * ds, Drifts: true})
		next := footing{node: s.Node}
		if err == nil {
			next.value, err = w.value(ctx, cause, s.Node, nil)
		}
		if err != nil && !arc.Recoverable(err) {
			return l, r, err
		}
		if failure, longest = err, ds/2; err == nil {
			ends[side], ends[1-side], heading, longest = next, near, side, ds*min(4, 1/s.Ratio)
		}
	}
	return l, r, cmp.Or(failure, errUnlocated)
}
