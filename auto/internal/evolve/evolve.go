// Package evolve integrates one solution in time, and hands over its points as
// rows. evolve.go is the loop, and arrival.go finds the times of the user's values.
package evolve

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/radau"
	"github.com/pdeauto/pdeauto/auto/internal/remesh"
	"github.com/pdeauto/pdeauto/auto/internal/report"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// retake is the multiple of the tolerance from which a step is taken again on a finer mesh.
const retake = 3

// An evolution is the state of a time integration.
type evolution struct {
	set      *constants.Set
	journal  *report.Journal
	recorder *report.Recorder
	adapter  *remesh.Adapter
	family   family.Family
	stepper  *radau.Stepper
	steps    int
	targets  []report.Target
	// excess holds that of each target at the latest step.
	excess []float64
}

// Run integrates in time from a start, and gives the points to the sink. A start
// that fails gives it none. An integration that fails later ends with an MX, and one
// whose context ends with an EP.
func Run(ctx context.Context, set *constants.Set, start family.Start, journal *report.Journal, sink family.Sink) error {
	if t := start.Site.At.T; t >= set.EndTime {
		return problem.Inputf("the start is at t = %g, which is not before TEND = %g; raise TEND", t, set.EndTime)
	}
	if !set.Given("NMX") {
		unlimited := *set
		unlimited.MaxPoints = math.MaxInt
		set = &unlimited
	}
	e := &evolution{set: set, journal: journal, recorder: report.NewRecorder(set, journal, sink), adapter: remesh.New(set, journal)}
	err := e.begin(ctx, start)
	for err == nil && !e.recorder.Done {
		err = e.proceed(ctx)
	}
	if t := e.recorder.Last.Site.At.T; err == nil && e.recorder.Count >= set.MaxPoints && t < set.EndTime {
		journal.Notef("NMX = %d ends the integration at t = %.10g, before TEND", set.MaxPoints, t)
	}
	return e.recorder.Finish(ctx, err)
}

func (e *evolution) begin(ctx context.Context, start family.Start) (err error) {
	site := start.Site
	site.Tangent, site.Modes = nil, nil
	if e.targets, err = report.Targets(e.set, site); err != nil {
		return err
	}
	if site, err = e.adapter.ToGuess(site, start.Guess); err != nil {
		return err
	}
	e.family = site.Family
	if e.stepper, err = radau.New(site.Problem(), site.At, e.options()); err != nil {
		if start.Failed && arc.Recoverable(err) {
			return fmt.Errorf("the integration cannot go on from t = %.10g, where it failed or blew up before; restart from an earlier label, such as one set by NPR or UZR.t", site.At.T)
		}
		return err
	}
	if e.excess, err = e.excesses(e.stepper.State()); err != nil {
		return err
	}
	return e.write(ctx, e.stepper.State(), store.EP)
}

// options leaves to the stepper what the user has not chosen.
func (e *evolution) options() radau.Options {
	set := e.set
	o := radau.Options{Tolerance: set.Tolerance, Fixed: set.Step.Fixed, Bound: set.Free, End: set.EndTime}
	if set.Given("DS") || o.Fixed {
		o.First = set.Step.First
	}
	if set.Given("DSMIN") {
		o.Min = set.Step.Min
	}
	if set.Given("DSMAX") {
		o.Max = set.Step.Max
	}
	if set.ThetaMethod {
		o.Theta = &set.Theta
	}
	return o
}

// site copies a state, since the stepper reuses its storage.
func (e *evolution) site(at problem.State) family.Site {
	return family.Site{Family: e.family, At: problem.State{U: slices.Clone(at.U), Par: slices.Clone(at.Par), T: at.T}, Free: e.set.Free}
}

func (e *evolution) write(ctx context.Context, at problem.State, kind store.Kind) error {
	return e.recorder.Put(ctx, family.Row{Site: e.site(at), Point: store.Point{Kind: kind, Unstable: store.Unknown}})
}

// proceed takes one step and writes its points.
func (e *evolution) proceed(ctx context.Context) error {
	from := e.stepper.State().T
	change, err := e.step(ctx, from)
	if err != nil {
		return err
	}
	r, at := e.stepper.Report(), e.stepper.State()
	e.journal.Logf("t = %.10e: step %.4e, error %.2f of TOL, %d iterations, %d factorizations, %d rejected; next %.4e",
		at.T, r.Step, r.Error, r.Iterations, r.Factorizations, r.Rejected, r.Next)
	labelled, err := e.report(ctx, from)
	if err != nil || e.recorder.Done {
		return err
	}
	ends := at.T >= e.set.EndTime
	if !ends {
		if ends, err = e.settled(ctx); err != nil {
			return err
		}
	}
	if ends {
		err, e.recorder.Done = e.write(ctx, e.stepper.State(), store.EP), true
	} else if !labelled {
		err = e.write(ctx, e.stepper.State(), store.None)
	}
	if err != nil || e.recorder.Done || change.Problem == nil {
		return err
	}
	return e.move(change)
}

// settled reports whether the solution has reached a stable steady state, and says so.
func (e *evolution) settled(ctx context.Context) (bool, error) {
	steady, doubt, err := e.stepper.Settled(ctx)
	if doubt != "" {
		e.journal.Once("spectrum", "%s", doubt)
	}
	if steady && err == nil {
		e.journal.Notef("the solution has reached a steady state at t = %.6g", e.stepper.State().T)
	}
	return steady, err
}

func (e *evolution) move(change problem.Adaptation) error {
	e.family = e.family.On(change.Problem)
	return e.stepper.Move(change.Problem, change.Transfer)
}

// step advances once, never past a time that is to be labelled. If the mesh was
// much too coarse for the result, it takes the step again on a finer one. It
// returns the change of mesh to make next, if any.
func (e *evolution) step(ctx context.Context, from float64) (problem.Adaptation, error) {
	limit := e.set.EndTime
	for _, t := range e.targets {
		if t.Quantity.Source == report.Time && t.Value > from {
			limit = min(limit, t.Value)
		}
	}
	e.steps++
	for number := 0; ; number++ {
		if err := e.stepper.Step(ctx, limit); err != nil || e.set.AdaptEvery == 0 || e.steps%e.set.AdaptEvery != 0 {
			return problem.Adaptation{}, err
		}
		e.adapter.Allowance = e.stepper.Allowance()
		site := e.site(e.stepper.State())
		site.At.U = e.stepper.MeshGoal()
		change, err := e.adapter.Pass(site, number)
		if err != nil || change.Problem == nil || change.Error < retake*e.set.Tolerance*(1+e.adapter.Allowance) {
			return change, err
		}
		e.stepper.Undo()
		if err := e.move(change); err != nil {
			return problem.Adaptation{}, err
		}
	}
}
