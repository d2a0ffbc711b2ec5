package orbit

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// factors is a linearized orbit, ready for sweeps: solves that go forward in
// time from a given value, interval by interval. It implements [problem.Factors].
//
// What is left to solve is the condition of periodicity, (I − Φ)x = b, in which
// the monodromy operator Φ is a sweep over the period. Φ has few eigenvalues that
// are not small, so it is projected onto one Krylov space, which serves all
// right-hand sides and the multipliers, and grows as they need.
type factors struct {
	s *system
	// jacobian is the one that was factored, for as long as it has had so many updates.
	jacobian  *jacobian
	updates   int
	intervals []interval
	work      workspace
	metric    []float64
	// masses and rates are those of the collocation points, laid out as the unknowns.
	masses, rates []float64
	// sweepError estimates the relative error of a sweep over the period.
	sweepError float64

	segments []*segment
	// probes is the number of random vectors in the Krylov space.
	probes int
	// pending are the random vectors that have yet to be followed.
	pending [][]float64
	// exhausted says that the space stopped growing at its limit.
	exhausted bool
	ritz      []ritzPair // of the space as it is, or nil
	// columns are the border columns that have been swept.
	columns []sweptColumn
	// held are the eigenfunctions of the neutral multipliers.
	held [][]float64
	// spare holds paths that are no longer used.
	spare [][]float64
	// generation counts the linearizations that this storage has held.
	generation int
}

// sweepShare is the part of TOL that the iteration may leave as its error in an interval.
const sweepShare = 1e-2

// Factor implements [problem.Jacobian] for the shift 0.
func (j *jacobian) Factor(shift complex128, reuse problem.Factors) (problem.Factors, error) {
	if shift != 0 {
		return nil, errors.New("the equations of an orbit have no mass to shift by")
	}
	old, _ := reuse.(*factors)
	f, err := j.factor(context.Background(), old)
	if err != nil {
		return nil, err
	}
	return f, nil
}

func (j *jacobian) factor(ctx context.Context, f *factors) (*factors, error) {
	s := j.s
	if f == nil || f.s != s {
		f = &factors{s: s, intervals: make([]interval, s.mesh.intervals()), work: workspace{s: s}, masses: make([]float64, s.shape.Unknowns)}
	}
	f.release()
	f.generation++
	f.jacobian, f.updates, f.metric, f.rates = j, j.updates, j.metric(), append(f.rates[:0], j.rates...)
	if j.atHopfPoint {
		f.rates = s.slopes(s.reference.shape) // the direction of the orbits nearby
	}
	for point, base := range j.points {
		copy(s.block(f.masses, point), base.Mass()[:s.space.Unknowns])
	}
	for k := range f.intervals {
		if err := errors.Join(ctx.Err(), f.intervals[k].factor(j, k)); err != nil {
			return nil, err
		}
	}
	if err := f.explore(ctx, j.probes); err != nil {
		return nil, err
	}
	return f, f.findNeutral(ctx)
}

// release empties the Krylov space, and keeps its storage.
func (f *factors) release() {
	for _, g := range f.segments {
		for _, image := range g.images {
			f.recycle(image.path)
		}
	}
	f.segments, f.ritz, f.columns, f.held, f.exhausted, f.sweepError = nil, nil, nil, nil, false, 0
}

// span returns the number of unknowns in some intervals.
func (f *factors) span(intervals int) int { return intervals * f.s.mesh.scheme.s * f.s.stride }

// newPath returns storage for the blocks of some intervals.
func (f *factors) newPath(intervals int) []float64 {
	if last := len(f.spare) - 1; last >= 0 && intervals == len(f.intervals) {
		path := f.spare[last]
		f.spare = f.spare[:last]
		return path
	}
	return make([]float64, f.span(intervals))
}

// recycle keeps a path that is no longer used, if it spans the period.
func (f *factors) recycle(path []float64) {
	if len(path) == f.s.shape.Unknowns {
		f.spare = append(f.spare, path)
	}
}

// scaled returns the state in the last block of a path as a vector of the Krylov space.
func (f *factors) scaled(path []float64) []float64 {
	n := len(f.metric)
	return floats.MulTo(make([]float64, n), f.metric, path[len(path)-f.s.stride:][:n])
}

// unscaled is the inverse of scaled, with zeros for the unknowns without a mass.
func (f *factors) unscaled(v []float64) []float64 {
	x := make([]float64, len(v))
	for i, factor := range f.metric {
		if factor != 0 {
			x[i] = v[i] / factor
		}
	}
	return x
}

// sweep returns the solutions over a segment that have the given sources or,
// if those are nil, the given values at its start. With a tolerance of 0 it makes
// all the iterations, and otherwise the part of them that gives so many digits.
func (f *factors) sweep(g *segment, starts, sources [][]float64, tolerance float64) []*response {
	part := min(1, math.Log(tolerance)/math.Log(f.s.sweepTolerance()))
	responses := make([]*response, max(len(starts), len(sources)))
	passages, zero := make([]passage, len(responses)), make([]float64, len(f.metric))
	for q := range responses {
		responses[q], passages[q].start = &response{path: f.newPath(g.end - g.first)}, zero
		if sources == nil {
			passages[q].start = f.unscaled(starts[q])
		}
	}
	for k := g.first; k < g.end && len(responses) > 0; k++ {
		for q, r := range responses {
			passages[q].path = r.path[f.span(k-g.first):f.span(k-g.first+1)]
			if sources != nil {
				passages[q].source = sources[q][f.span(k):f.span(k+1)]
			}
		}
		v := &f.intervals[k]
		v.solve(&f.work, passages, max(2, int(math.Ceil(part*float64(v.iterations)))))
		f.advance(passages)
	}
	for _, r := range responses {
		r.rest = f.scaled(r.path)
	}
	return responses
}

// advance makes the end of each passage the start of the next.
func (f *factors) advance(passages []passage) {
	for q, p := range passages {
		passages[q].start = p.path[len(p.path)-f.s.stride:][:len(f.metric)]
	}
}

// segmentGrowth is the growth of a disturbance at which a new segment begins, as
// in multiple shooting. A sweep loses that factor in accuracy.
const segmentGrowth = 1e4

// openSegment appends a segment that begins at an interval, with a basis of the
// orbit's direction and the given vectors, and ends where one of them has grown
// by segmentGrowth. It calibrates the intervals on the way.
func (f *factors) openSegment(first int, seeds [][]float64) error {
	g := &segment{first: first, end: first}
	if !f.s.forced() {
		before := (first+len(f.intervals)-1)%len(f.intervals) + 1
		if g.add([][]float64{f.scaled(f.rates[:f.span(before)])}, 0); len(g.basis) == 0 {
			return errors.New("the orbit has shrunk to a steady state")
		}
	}
	g.add(seeds, 0)
	passages, least := make([]passage, len(g.basis)), slices.Repeat([]float64{1}, len(g.basis))
	for q, v := range g.basis {
		g.images = append(g.images, &response{path: f.newPath(len(f.intervals) - first)})
		passages[q].start = f.unscaled(v)
	}
	for grown := false; !grown && g.end < len(f.intervals); g.end++ {
		for q, r := range g.images {
			passages[q].path = r.path[f.span(g.end-first):f.span(g.end-first+1)]
		}
		left, converged := f.intervals[g.end].calibrate(&f.work, passages, f.metric, f.s.sweepTolerance())
		if !converged {
			return &coarseError{f.s.mesh.length(g.end)}
		}
		f.sweepError += left
		for q, r := range g.images {
			r.rest = f.scaled(passages[q].path)
			size := floats.Norm(r.rest, 2)
			grown, least[q] = grown || size > segmentGrowth*least[q], min(least[q], size)
		}
		f.advance(passages)
	}
	for _, r := range g.images {
		if g.end < len(f.intervals) {
			r.path = slices.Clone(r.path[:f.span(g.end-first)])
		}
	}
	f.segments = append(f.segments, g)
	return nil
}

// loosestSweep leaves Newton's method and the count of the multipliers some digits,
// whatever TOL is.
const loosestSweep = 1e-5

// sweepTolerance returns the error of a sweep in an interval. A finer system has a
// tenth of it, so that an error estimate covers the sweeps too.
func (s *system) sweepTolerance() float64 {
	tolerance := min(sweepShare*s.tolerance(), loosestSweep)
	if s.mesh.scheme.s > stages {
		tolerance /= 10
	}
	return max(tolerance, roundoff)
}
