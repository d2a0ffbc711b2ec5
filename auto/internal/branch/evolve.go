package branch

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/radau"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// An evolution is the state of a time integration.
type evolution struct {
	*study
	recorder
	problem problem.Problem
	stepper *radau.Stepper
	steps   int
	// excess holds the value of each watch at the latest step.
	excess []float64
	// copied is the solution of the last row.
	copied []float64
}

// Evolve integrates in time from a start, and gives the points to the sink. It
// fails and is interrupted as [Trace] is.
func Evolve(ctx context.Context, set *constants.Set, start Start, sink Sink) error {
	if start.At.T >= set.EndTime {
		return problem.Inputf("the start is at t = %g, which is not before TEND = %g; raise TEND", start.At.T, set.EndTime)
	}
	if !set.Given("NMX") {
		unlimited := *set
		unlimited.MaxPoints = math.MaxInt
		set = &unlimited
	}
	st := newStudy(set)
	e := &evolution{study: st, recorder: recorder{study: st, sink: sink}}
	err := e.begin(start)
	for err == nil && !e.done {
		err = e.proceed(ctx)
	}
	if err == nil && e.count >= set.MaxPoints && e.last.Point.T < set.EndTime {
		e.notef("NMX = %d ends the integration at t = %.10g, before TEND", set.MaxPoints, e.last.Point.T)
	}
	return e.finish(err, ctx.Err() != nil)
}

func (e *evolution) begin(start Start) (err error) {
	site := start.Site
	site.Tangent, site.Modes = nil, nil
	if e.watches, err = newWatches(e.set, site.Problem.Shape(), -1); err != nil {
		return err
	}
	for number, changed := 0, true; changed; number++ {
		if site, changed, err = e.remesh(site, number); err == nil && changed && start.Guess {
			err = site.Problem.Start(site.At)
		}
		if err != nil {
			return err
		}
	}
	e.problem = site.Problem
	if e.stepper, err = radau.New(e.problem, site.At, e.options()); err != nil {
		if start.Failed && arc.Recoverable(err) {
			return fmt.Errorf("the integration cannot go on from t = %.10g, where it failed or blew up before; restart from an earlier label, such as one set by NPR or UZR.t", site.At.T)
		}
		return err
	}
	if e.excess, err = e.watch(e.stepper.State()); err != nil {
		return err
	}
	e.advise(e.site(e.stepper.State()))
	return e.write(e.stepper.State(), store.EP)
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

func (e *evolution) site(at problem.State) Site {
	at.Rate = nil
	return Site{Problem: e.problem, At: at, Free: e.set.Free}
}

func (e *evolution) write(at problem.State, kind store.Kind) error {
	// The stepper reuses its storage, and the last row may have to be repeated.
	site := e.site(at)
	e.copied = append(e.copied[:0], at.U...)
	site.At.U = e.copied
	site.At.Par, site.At.Old = slices.Clone(at.Par), nil
	return e.put(Row{Site: site, Point: store.Point{Kind: kind, Unstable: store.Unknown}})
}

// proceed takes one step and writes its points.
func (e *evolution) proceed(ctx context.Context) error {
	from := e.stepper.State().T
	change, err := e.step(ctx, from)
	if err != nil {
		return err
	}
	r, at := e.stepper.Report(), e.stepper.State()
	e.logf("t = %.10e: step %.4e, error %.2f of TOL, %d iterations, %d factorizations, %d rejected; next %.4e",
		at.T, r.Step, r.Error, r.Iterations, r.Factorizations, r.Rejected, r.Next)
	labelled, err := e.report(from)
	if err != nil || e.done {
		return err
	}
	ends := at.T >= e.set.EndTime
	if !ends {
		if ends, err = e.stepper.Steady(); err != nil {
			return err
		} else if ends {
			e.notef("the solution has reached a steady state at t = %.6g", at.T)
		}
	}
	if ends {
		err, e.done = e.write(e.stepper.State(), store.EP), true
	} else if !labelled {
		err = e.write(e.stepper.State(), store.None)
	}
	if err != nil || e.done || change.Problem == nil {
		return err
	}
	e.problem = change.Problem
	return e.stepper.Move(change.Problem, change.Transfer)
}

// step advances once, never past a time that is to be labelled. If the mesh was
// much too coarse for the result, it takes the step again on a finer one. It
// returns the change of mesh to make next, if any.
func (e *evolution) step(ctx context.Context, from float64) (problem.Adaptation, error) {
	limit := e.set.EndTime
	for _, w := range e.watches {
		if w.source == fromTime && w.value > from {
			limit = min(limit, w.value)
		}
	}
	e.steps++
	for number := 0; ; number++ {
		if err := e.stepper.Step(ctx, limit); err != nil || e.set.AdaptEvery == 0 || e.steps%e.set.AdaptEvery != 0 {
			return problem.Adaptation{}, err
		}
		e.allowance = e.stepper.Allowance()
		change, err := e.pass(e.site(e.stepper.State()), number)
		if err != nil || change.Problem == nil || change.Error < 3*e.set.Tolerance*(1+e.allowance) {
			return change, err
		}
		e.stepper.Undo()
		e.problem = change.Problem
		if err := e.stepper.Move(change.Problem, change.Transfer); err != nil {
			return problem.Adaptation{}, err
		}
	}
}
