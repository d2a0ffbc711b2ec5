package remesh

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/detect"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

const (
	// slowDecay is the part of its error that a solution keeps at a higher order, from which
	// it is rough: it has a kink or a corner inside or at an element.
	slowDecay = 0.1
	// located is the relative accuracy to which a point is located.
	located = 1e-10
	// aboveRounding is the relative change from which it is no rounding error, which
	// grows on a finer mesh.
	aboveRounding = 1e-7
	// settledAtOnce and settled are the parts of the whole change within which one
	// halving, or two in a row, show that the point has converged.
	settledAtOnce, settled = 0.02, 0.3
	// affordable is the number of unknowns up to which a mesh is halved in any case,
	// and mostHalvings bounds those.
	affordable, mostHalvings = 60_000, 7
	// unresolved is the relative error from which a mesh does not resolve a solution at all.
	unresolved = 1e-2
)

// Estimate gives a row the error of its special point: its distance from the same
// point on a finer discretization. It says why where there is none to give.
func (a *Adapter) Estimate(ctx context.Context, row *family.Row, cause detect.Cause) error {
	site, p := row.Site, &row.Point
	a.journal.Working("estimating the error")
	finer, err := a.relocate(ctx, site, cause, site.Problem().Finer)
	if err == nil && a.rough(site, finer) {
		finer, err = a.converge(ctx, site, finer, cause)
	}
	where := a.journal.Where(site.At.Par)
	switch {
	case detect.Fatal(err):
		return err
	case err == nil:
		p.Error = make([]float64, len(a.set.Listed))
		for k, i := range a.set.Listed {
			p.Error[k] = distance(site, finer, i)
		}
		if i := site.Family.Traits().Period; i > 0 {
			p.PeriodError = distance(site, finer, i)
		}
	case !arc.Recoverable(err):
		p.NoEstimate = err.Error()
		a.journal.Once("estimate", "special points get no error estimate: %v", err)
	case p.Kind != store.UZ && (errors.Is(err, detect.ErrAbsent) || indicator(site) > unresolved):
		p.Artefact = true
		a.journal.Logf("on a finer mesh: %v", err)
		a.journal.Notef("the %v at %s vanishes on a finer mesh, so it is an artefact of this one; raise NTST or NCOL, or set IAD", p.Kind, where)
	default:
		p.NoEstimate = fmt.Sprintf("it was not located on a finer mesh: %v", err)
		if errors.Is(err, errUnsettled) {
			p.NoEstimate = err.Error()
		}
		a.journal.Notef("the %v at %s has no error estimate, as %s", p.Kind, where, p.NoEstimate)
	}
	return nil
}

// distance returns that between two sites in parameter i, and at least its rounding error.
func distance(a, b family.Site, i int) float64 {
	return max(math.Abs(a.At.Par[i]-b.At.Par[i]), 1e-15*math.Abs(a.At.Par[i]))
}

// relocate finds a special point on the discretization that refine gives.
func (a *Adapter) relocate(ctx context.Context, site family.Site, cause detect.Cause, refine func() (problem.Problem, problem.Transfer, error)) (family.Site, error) {
	finer, transfer, err := refine()
	if err != nil {
		return site, &problem.InputError{Err: err}
	}
	a.journal.Logf("error estimate, on %d unknowns:", finer.Shape().Unknowns)
	return detect.Relocate(ctx, site.Move(finer, transfer), cause, a.set, a.journal)
}

// indicator returns the relative error of a site's solution and modes, as far as
// their own polynomials show it.
func indicator(site family.Site) float64 {
	change, err := site.Problem().Adapt(problem.Goal{U: site.At.U, At: &site.At, Modes: site.Modes, Tolerance: math.Inf(1)})
	if err != nil {
		return math.Inf(1)
	}
	return change.Error
}

// change returns the largest relative difference of the free parameters of two sites.
func (a *Adapter) change(from, to family.Site) (largest float64) {
	for _, i := range a.set.Free[:len(a.set.Free)-a.set.Conditions] {
		size := max(math.Abs(from.At.Par[i]), math.Abs(to.At.Par[i]))
		if k := len(from.At.U); from.Tangent != nil && i == from.Free[0] {
			size = max(size, from.Step*math.Abs(from.Tangent[k]))
		}
		if size > 0 {
			largest = max(largest, math.Abs(from.At.Par[i]-to.At.Par[i])/size)
		}
	}
	return largest
}

// rough reports whether a higher order may have gained little, so that the finer
// point is about as wrong as the first.
func (a *Adapter) rough(site, finer family.Site) bool {
	if _, ok := finer.Problem().(problem.Refiner); !ok || finer.Problem().Shape().Unknowns > affordable/4 {
		return false
	}
	if a.change(site, finer) < aboveRounding {
		return false
	}
	own := indicator(site)
	return own > located && indicator(finer) > slowDecay*own
}

var errUnsettled = errors.New("it does not settle as the mesh is refined; put the edges of elements where coefficients jump, and grade the mesh at corners")

// converge halves the finer mesh until the point stays, and returns it there.
func (a *Adapter) converge(ctx context.Context, site, finer family.Site, cause detect.Cause) (family.Site, error) {
	previous, small := math.Inf(1), false
	for range mostHalvings {
		refiner, ok := finer.Problem().(problem.Refiner)
		if !ok || finer.Problem().Shape().Unknowns > affordable/2 {
			break
		}
		next, err := a.relocate(ctx, finer, cause, refiner.Halved)
		if detect.Fatal(err) {
			return site, err
		} else if err != nil {
			break
		}
		last := a.change(finer, next) / a.change(site, next)
		// A jump that no point of either mesh sees leaves the result exactly as it is.
		blind := a.change(finer, next) < located && a.change(site, next) > math.Sqrt(located)
		if finer, small = next, last < settled; last < settledAtOnce && !blind || small && previous < settled {
			return finer, nil
		}
		previous = last
	}
	if small {
		return finer, nil
	}
	return site, errUnsettled
}
