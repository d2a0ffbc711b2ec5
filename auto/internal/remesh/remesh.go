// Package remesh takes solutions to other meshes: to one that suits them, for
// adaptivity, and to finer ones, to estimate the error of a special point.
package remesh

import (
	"cmp"
	"context"
	"math"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/detect"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/report"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// mostPasses bounds the passes of one adaptation.
const mostPasses = 60

// An Adapter adapts the meshes of one branch.
type Adapter struct {
	// Allowance is the multiple of the tolerance by which a mesh may exceed it.
	Allowance float64
	// Indicator is the error of the mesh before the latest adaptation.
	Indicator float64

	set     *constants.Set
	journal *report.Journal
}

// New returns an adapter that obeys the constants.
func New(set *constants.Set, journal *report.Journal) *Adapter {
	return &Adapter{set: set, journal: journal}
}

// Wanted reports whether the meshes of a family are adapted at all.
func (a *Adapter) Wanted(f family.Family) bool { return a.set.AdaptEvery > 0 || f.Traits().Adapts }

// Pass makes one pass of an adaptation, counted from 0.
func (a *Adapter) Pass(site family.Site, number int) (problem.Adaptation, error) {
	if a.set.Task == constants.Evolve {
		return a.pass(site, nil, number)
	}
	return a.pass(site, &site.At, number)
}

// pass is told the state that the site solves, if it solves one.
func (a *Adapter) pass(site family.Site, solved *problem.State, number int) (problem.Adaptation, error) {
	if !a.Wanted(site.Family) || number >= mostPasses {
		return problem.Adaptation{}, nil
	}
	goal := problem.Goal{U: site.At.U, At: solved, Modes: site.Modes, Tolerance: a.set.Tolerance * (1 + a.Allowance), Coarsen: number == 0 && a.Allowance == 0}
	change, err := site.Problem().Adapt(goal)
	if err != nil {
		return change, err
	}
	if number == 0 {
		a.Indicator = change.Error
	}
	if change.Problem != nil {
		a.journal.Logf("mesh: error %.2e; changed to %d elements", change.Error, change.Elements)
	} else if change.Capped {
		a.journal.Once("capped", "the mesh has reached its cap at %d elements, with an error of about %.1e, above TOL = %g; %s",
			change.Elements, change.Error, a.set.Tolerance, cmp.Or(change.Cap, "raise MAXEL, NCOL or TOL"))
	}
	return change, nil
}

// Next carries a site to the mesh of the next pass, if that differs.
func (a *Adapter) Next(site family.Site, number int) (next family.Site, changed bool, err error) {
	change, err := a.Pass(site, number)
	if err != nil || change.Problem == nil {
		return site, false, err
	}
	return site.Move(change.Problem, change.Transfer), true, nil
}

// ToGuess adapts the mesh to a site as it is. If that is the function Start, it is
// evaluated anew on each mesh.
func (a *Adapter) ToGuess(site family.Site, isStart bool) (family.Site, error) {
	for number := 0; ; number++ {
		change, err := a.pass(site, nil, number)
		if err != nil || change.Problem == nil {
			return site, err
		}
		if site = site.Move(change.Problem, change.Transfer); isStart {
			if err := site.Problem().Start(site.At); err != nil {
				return site, err
			}
		}
	}
}

// Resolve adapts the mesh to a special point and to its modes, and locates the
// point again, until the mesh stays. On failure it returns the last that it located.
func (a *Adapter) Resolve(ctx context.Context, site family.Site, cause detect.Cause) (family.Site, error) {
	for number := 0; ; number++ {
		next, changed, err := a.Next(site, number)
		if err != nil || !changed {
			return site, err
		}
		if next, err = detect.Relocate(ctx, next, cause, a.set, a.journal); err != nil {
			return site, err
		}
		if (cause != detect.Cause{} || next.Special.Multiplicity > 1) && len(next.Modes) > 0 {
			// Modes that are merely carried keep the kinks of the old mesh, which no
			// refinement would resolve.
			next.Modes = Modes(ctx, a.set, next)
		}
		site = next
	}
}

// Modes returns an orthonormal basis of the critical eigenvectors of a site, or nil.
func Modes(ctx context.Context, set *constants.Set, site family.Site) [][]float64 {
	site.Family = site.Family.On(site.Problem())
	d, err := detect.New(site, set, report.NewJournal(set))
	if err != nil {
		return nil
	}
	modes, _ := d.Modes(ctx, site, family.Spectrum{})
	return modes
}

// Held returns the neutral modes of a special point that has a tangent, or nil. They
// are found a part of a step away, where no critical mode is as soft as they are.
func Held(ctx context.Context, set *constants.Set, site family.Site) [][]float64 {
	if site.Neutral == 0 || site.Tangent == nil || !site.Family.Traits().Steady {
		return nil
	}
	c := arc.New(site, set)
	node, err := c.Beside(ctx, c.Place(site), -cmp.Or(site.Step, math.Abs(set.Step.First))/16)
	if c.Matrix.Hold(site.Neutral); err != nil || c.Factor(node.X, c.Metric.Dual(node.T)) != nil {
		return nil
	}
	return c.Matrix.Neutral.Vectors()
}

// Locate finds the bifurcation of a site that comes from another mesh or from
// other parameters. If the constants ask for it, it adapts the mesh too.
func Locate(ctx context.Context, set *constants.Set, site family.Site) (family.Site, error) {
	// The constants of a restart need not ask for such points.
	all := *set
	all.DetectFolds, all.DetectBifurcations = true, true
	journal, cause := report.NewJournal(&all), detect.CauseOf(site.Special)
	site, err := detect.Relocate(ctx, site, cause, &all, journal)
	if err != nil {
		return site, err
	}
	return New(&all, journal).Resolve(ctx, site, cause)
}
