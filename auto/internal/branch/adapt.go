package branch

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/detect"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/step"
)

const (
	// longestWait is the factor by which the error may grow while a change of mesh is postponed.
	longestWait = 10
	// wellOff is the distance from zero, in the unit of eigenvalues, from which the
	// nearest eigenvalue may be another one on another mesh.
	wellOff = 0.3
)

// An image is the latest point on another mesh.
type image struct {
	detector *detect.Detector
	latest   *detect.Knot
	before   *arc.Node
}

// adapt moves the branch to a mesh that suits its latest point. A special point
// moves with the mesh, and would be lost or repeated if it passed the latest
// point in doing so. So while the two meshes disagree on a test, the branch
// stays on the old one, unless the error there grows tenfold.
func (t *tracer) adapt(ctx context.Context) error {
	f := t.detector.Family
	if !t.adapter.Wanted(f) || !f.Traits().Adapts && t.steps%t.set.AdaptEvery != 0 && t.waiting == 0 {
		return nil
	}
	next, err := t.improve(ctx)
	if next.detector == t.detector && err == nil {
		t.waiting = 0
		return nil
	}
	if err != nil && !arc.Recoverable(err) {
		return err
	}
	agree := err == nil && t.agrees(ctx, next)
	if t.waiting == 0 {
		t.waiting = max(t.adapter.Indicator, t.set.Tolerance)
	}
	if err != nil || !agree && t.adapter.Indicator < longestWait*t.waiting {
		t.journal.Logf("the mesh stays for now: %v", cmp.Or(err, errors.New("a special point lies between the two meshes")))
		return nil
	}
	if !agree {
		t.neutral.changed = "the mesh has changed here"
		t.journal.Notef("the mesh changed the stability or the direction of the branch at %s, so a special point near there may be missed or repeated; lower TOL or IAD", t.where(t.latest.Node))
	}
	next.latest.Inherit(t.latest, 1)
	t.detector, t.latest, t.before, t.waiting = next.detector, next.latest, next.before, 0
	return t.tell(ctx)
}

// use returns the detector of a site, which knows what the current one does.
func (t *tracer) use(site family.Site) (*detect.Detector, error) {
	d, err := detect.New(site, t.set, t.journal)
	if err == nil && t.detector != nil {
		d.Stability = t.detector.Stability
		d.Corrector.Inherit(t.corrector())
	}
	return d, err
}

// improve returns the latest point on the mesh that suits it. The point before
// is only carried along, for prediction.
func (t *tracer) improve(ctx context.Context) (image, error) {
	d, node, before := t.detector, t.latest.Node, t.before
	for number := 0; ; number++ {
		change, err := t.adapter.Pass(d.Site(node), number)
		switch {
		case err != nil:
			return image{}, err
		case change.Problem == nil && number == 0:
			return image{detector: d}, nil
		case change.Problem == nil:
			latest, err := d.Inspect(ctx, node, false)
			return image{d, latest, before}, err
		}
		site, n := d.Site(node).Move(change.Problem, change.Transfer), d.Corrector.System.N
		if d, err = t.use(site); err != nil {
			return image{}, err
		}
		c := d.Corrector
		carried := c.Place(site)
		if node, err = c.Beside(ctx, carried, 0); err != nil {
			return image{}, err
		}
		if c.Metric.Angle(node.T, carried.T) > 2*step.IdealTurn {
			return image{}, step.ErrTurn
		}
		if before != nil {
			carry := func(v []float64) []float64 { return append(change.Transfer(v[:n:n]), v[n:]...) }
			before = &arc.Node{X: carry(before.X), T: carry(before.T)}
			floats.Add(before.X, node.X)
			floats.Sub(before.X, carried.X)
		}
	}
}

// agrees reports whether the tests have the same signs at the latest point and at its image.
func (t *tracer) agrees(ctx context.Context, next image) bool {
	d := t.detector
	if !d.Agrees(t.latest, next.latest) {
		return false
	}
	if d.Stability || !d.Family.Traits().Determinant || !t.set.DetectBifurcations {
		return true
	}
	// The determinants of two meshes cannot be compared. The eigenvalues nearest
	// to zero can, unless there are two at much the same distance.
	here, there := d.Nearest(ctx, t.latest.Node), next.detector.Nearest(ctx, next.latest.Node)
	return !(here*there <= 0) || math.Abs(here) > wellOff*d.Corrector.Rate()
}
