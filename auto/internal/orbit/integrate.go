package orbit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/bracket"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/radau"
	"github.com/pdeauto/pdeauto/auto/internal/scale"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// searchTolerance is that of the time steps, and closed the gap, relative to the
	// size of a loop, at which the solution repeats well enough for Newton's method.
	searchTolerance, closed = 1e-6, 2e-4
	// distinct is how much wider the gap must be at every earlier return. A
	// solution that nears an orbit from alternate sides is otherwise taken for one
	// of twice the period.
	distinct = 300
	// mostLoops is the most returns to the section in one period.
	mostLoops = 16
	// mostReturns and mostSteps end the search, unless TEND does.
	mostReturns, mostSteps = 600, 200_000
	// stepsPerInterval is how many time steps are as accurate as one interval.
	stepsPerInterval = 5
)

// A search integrates in time until the solution returns to an earlier state on
// a Poincaré section. The section is the plane through that state across its
// motion or, with forcing, the multiples of the forcing's period.
type search struct {
	setup
	base    problem.Problem
	space   problem.Shape
	stepper *radau.Stepper
	// stride is the period of the forcing, and end the last time.
	stride, end float64
	// peaks are the largest sizes that the fields have had, and weights divide by them.
	peaks, weights []float64
	steps, returns int

	anchor problem.State
	// normal is that of the section, and height the last state's distance along it.
	normal []float64
	height float64
	// reach is the greatest distance from the anchor so far.
	reach float64
	// path, if it has a degree, records the solution since the anchor, by time.
	path curve
	// closedAt is the time at which the solution last repeated.
	closedAt float64
}

// FromState returns the start of a branch at the orbit that the solution from a
// state tends to.
func FromState(ctx context.Context, set *constants.Set, base problem.Problem, at problem.State) (family.Start, error) {
	h := &search{setup: setup{set: set}, base: base, space: base.Shape(), end: math.Inf(1)}
	h.peaks, h.weights = make([]float64, h.space.Fields), make([]float64, h.space.Unknowns)
	at.Par = at.Par[:len(set.Parameters)]
	if _, err := roomFor(h.space, uniformMesh(newScheme(stages), h.harmonicIntervals(newScheme(stages)))); err != nil {
		return family.Start{}, err
	}
	options := radau.Options{Tolerance: searchTolerance, Bound: h.bound(), End: math.Inf(1)}
	if set.Forced() {
		if h.cycles, h.stride = 1, h.forcing(at.Par); !(h.stride > 0) {
			return family.Start{}, problem.Inputf("the period of the forcing is %g; it must be positive", h.stride)
		}
		options.Max = h.stride / 16
	}
	if set.Given("TEND") && set.EndTime > at.T {
		h.end = set.EndTime
	}
	var err error
	if h.stepper, err = radau.New(base, at, options); err != nil {
		return family.Start{}, err
	}
	if err := h.checkTime(base, h.stepper.State(), cmp.Or(h.stride, h.stepper.Unit())); err != nil {
		return family.Start{}, err
	}
	g, err := h.run(ctx)
	if err != nil {
		return family.Start{}, err
	}
	site, err := g.site(ctx)
	if err == nil {
		site, err = holdNeutral(ctx, site)
	}
	return family.Start{Site: site}, err
}

func (h *search) run(ctx context.Context) (guess, error) {
	if err := h.step(ctx); err != nil {
		return guess{}, err
	}
	if h.forced() {
		// The phase 0 is at a multiple of the period.
		if _, _, err := h.nextReturn(ctx, math.MaxInt); err != nil {
			return guess{}, err
		}
	}
	for patience, limit := 64, 1; ; limit = min(2*limit, mostLoops) {
		h.drop(h.stepper.State())
		loops, gap, err := h.closure(ctx, limit, patience)
		if errors.Is(err, errNoReturn) {
			patience, err = 2*patience, nil
		}
		if err != nil {
			return guess{}, err
		}
		if loops == 0 {
			continue
		}
		// A second period must close no worse, or this was a chance pass by an unstable orbit.
		h.drop(h.stepper.State())
		h.path = curve{degree: 3, phases: []float64{h.anchor.T}, values: [][]float64{h.anchor.U}}
		again, second, err := h.closure(ctx, loops, 2*patience)
		if err != nil && !errors.Is(err, errNoReturn) {
			return guess{}, err
		}
		if again == loops && second <= max(1.1*gap, closed/10) {
			return h.guess(loops), nil
		}
	}
}

// drop makes a state the anchor.
func (h *search) drop(at problem.State) {
	h.anchor = problem.State{U: slices.Clone(at.U), Par: slices.Clone(at.Par), T: at.T}
	for i, w := range h.space.Weights {
		if peak := h.peaks[i%len(h.peaks)]; peak*peak > 0 {
			h.weights[i] = w / peak / peak
		}
	}
	h.normal, h.height, h.reach, h.path = slices.Clone(at.Rate), 0, 0, curve{}
}

var errNoReturn = errors.New("the solution does not return to the section")

// closure returns after how many loops, up to a limit, the solution repeats, and
// the gap. It returns 0 loops if it does not.
func (h *search) closure(ctx context.Context, limit, patience int) (loops int, gap float64, err error) {
	narrowest := math.Inf(1)
	for loops = 1; loops <= limit; loops++ {
		t, gap, err := h.nextReturn(ctx, patience)
		if err != nil {
			return 0, 0, err
		}
		if gap <= closed && distinct*gap <= narrowest {
			h.closedAt = t
			return loops, gap, nil
		}
		narrowest = min(narrowest, gap)
	}
	return 0, 0, nil
}

// nextReturn integrates to the next crossing of the section, and returns its
// time and its relative distance from the anchor.
func (h *search) nextReturn(ctx context.Context, patience int) (t, gap float64, err error) {
	for steps := 0; steps < patience || h.forced(); steps++ {
		from, before := h.stepper.State().T, h.height
		if err := h.step(ctx); err != nil {
			return 0, 0, err
		}
		now := h.stepper.State()
		if h.forced() {
			if now.T != h.stride*math.Round(now.T/h.stride) {
				continue
			}
			h.returns++
			return now.T, h.distance(now.U), nil
		}
		h.reach = max(h.reach, h.distance(now.U))
		if h.height = h.above(now.U); before < 0 && h.height >= 0 {
			t = bracket.Root(func(t float64) float64 { return h.above(h.stepper.Within(t).U) }, from, now.T, roundoff*(now.T-h.anchor.T))
			h.returns++
			return t, h.distance(h.stepper.Within(t).U) / h.reach, nil
		}
	}
	return 0, 0, errNoReturn
}

func (h *search) offset(u []float64) []float64 {
	return floats.SubTo(make([]float64, len(u)), u, h.anchor.U)
}

func (h *search) above(u []float64) float64 { return vec.Dot(h.weights, h.offset(u), h.normal) }

func (h *search) distance(u []float64) float64 {
	if h.anchor.U == nil {
		return math.Inf(1)
	}
	return vec.Norm(h.weights, h.offset(u))
}

// step takes one time step, unless the search is over.
func (h *search) step(ctx context.Context) error {
	from, limit := h.stepper.State().T, math.MaxFloat64
	if from >= h.end || math.IsInf(h.end, 1) && (h.returns > mostReturns || h.steps > mostSteps || from > 1e100*h.stepper.Unit()) {
		return fmt.Errorf("the solution never repeats up to t = %.6g: it may be chaotic, quasi-periodic, drifting or slow to converge; raise TEND to integrate for longer, or start from a Hopf point or other parameters", from)
	}
	if h.forced() {
		limit = h.stride * (math.Floor(from/h.stride+roundoff*max(1, math.Abs(from/h.stride))) + 1)
	}
	if err := h.stepper.Step(ctx, limit); err != nil {
		return fmt.Errorf("no orbit was reached: %w", err)
	}
	h.steps++
	now := h.stepper.State()
	for f, size := range h.stepper.Sizes() {
		h.peaks[f] = max(h.peaks[f], size)
	}
	for k := 1; k <= h.path.degree; k++ {
		t := now.T - (now.T-from)*float64(h.path.degree-k)/float64(h.path.degree)
		h.path.phases, h.path.values = append(h.path.phases, t), append(h.path.values, h.stepper.Within(t).U)
	}
	if h.forced() {
		return nil
	}
	steady, _, err := h.stepper.Settled(ctx)
	if steady {
		return fmt.Errorf("the solution settles to a steady state by t = %.6g, so it gives no orbit; start from a Hopf point with IRS=HB1, or from other parameters or another Start", now.T)
	}
	return err
}

// faded is the part of its peak below which a forced field is taken to tend to 0.
const faded = 10 * closed

// guess returns the recorded period, on a mesh that follows the time steps.
func (h *search) guess(loops int) guess {
	g := guess{setup: h.setup, base: h.base, par: h.anchor.Par, period: h.closedAt - h.anchor.T}
	steps := mesh{scheme: newScheme(stages)}
	for i, t := range h.path.phases {
		if h.path.phases[i] = (t - h.anchor.T) / g.period; i%h.path.degree == 0 {
			steps.breaks = append(steps.breaks, min(1, h.path.phases[i]))
		}
	}
	if h.forced() {
		g.cycles, g.period = loops, float64(loops)*h.stride
		h.clearFaded()
	}
	intervals := max(2*(steps.intervals()/stepsPerInterval/2), fewestIntervals*loops)
	g.mesh, g.state = steps.equidistribute(slices.Repeat([]float64{1}, steps.intervals()), intervals), h.path.at
	return g
}

// clearFaded sets the fields that die out to zero, which Newton's method would
// only bring to rounding noise.
func (h *search) clearFaded() {
	for f, peak := range h.peaks {
		alive := slices.ContainsFunc(h.path.values, func(u []float64) bool {
			return scale.Largest(make([]float64, len(h.peaks)), u)[f] > faded*peak
		})
		for _, u := range h.path.values {
			for i := f; i < len(u) && !alive; i += len(h.peaks) {
				u[i] = 0
			}
		}
	}
}
