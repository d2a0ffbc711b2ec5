package report

import (
	"context"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// A Recorder completes rows, counts them, and applies NMX, NPR and STOP.
type Recorder struct {
	// Count is the number of rows so far, and Last the latest.
	Count int
	Last  family.Row
	// Done says that the branch has ended.
	Done bool

	set     *constants.Set
	journal *Journal
	sink    family.Sink
	kinds   map[store.Kind]int
}

// NewRecorder returns a recorder that gives its rows to a sink.
func NewRecorder(set *constants.Set, journal *Journal, sink family.Sink) *Recorder {
	return &Recorder{set: set, journal: journal, sink: sink, kinds: make(map[store.Kind]int)}
}

// Put hands over a row, which needs only its site, its kind and its stability.
// The row's vectors must not change afterwards.
func (r *Recorder) Put(ctx context.Context, row family.Row) error {
	index := r.Count + 1
	switch {
	case row.Point.Kind != store.None:
	case index >= r.set.MaxPoints:
		row.Point.Kind = store.EP
	case r.set.LabelEvery > 0 && index%r.set.LabelEvery == 0:
		row.Point.Kind = store.RG
	}
	plain, kind := row, row.Point.Kind
	// A row that has been computed is written, even if the user interrupts.
	if err := r.complete(context.WithoutCancel(ctx), &row); err != nil {
		return err
	}
	if index > 1 {
		r.kinds[kind]++
	}
	r.Count, r.Last = index, plain
	r.Done = index >= r.set.MaxPoints || slices.Contains(r.set.StopAt, constants.Label{Type: kind.String(), Nth: r.kinds[kind]})
	if index == 1 || kind.Bifurcation() && r.kinds[kind] == 1 {
		r.advise(row.Site)
	}
	r.journal.hand(&row)
	if err := r.sink(&row); err != nil {
		r.Done = true
		return err
	}
	return nil
}

// complete fills in the columns of a row, and its record if it gets one.
func (r *Recorder) complete(ctx context.Context, row *family.Row) error {
	p, site := &row.Point, row.Site
	o, err := site.Problem().Observe(site.At, p.Kind != store.None)
	if err != nil {
		return err
	}
	p.Par, p.T = slices.Clone(site.At.Par[:len(r.set.Parameters)]), site.At.T
	p.Norm, p.Max, p.Min, p.Measures = vec.Norm(site.Problem().Shape().Weights, site.At.U), o.Max, o.Min, o.Measures
	if len(row.Spectrum.Modes) > 0 {
		r.journal.Logf("unstable eigenvalues: %d", p.Unstable)
	}
	for i, mode := range row.Spectrum.Modes {
		r.journal.Logf("Eigenvalue %d: %14.6e %14.6e", i+1, real(mode.Value), imag(mode.Value))
	}
	return Describe(ctx, r.set, row)
}

// Describe gives a row its record, if it has a label, and lets its family complete it.
func Describe(ctx context.Context, set *constants.Set, row *family.Row) error {
	if row.Point.Kind != store.None && set.KeepSolutions {
		row.Record = newRecord(set, row.Site)
	}
	err := row.Site.Family.Describe(ctx, row)
	if row.Record != nil {
		remember(set, row.Site, row.Record)
	}
	return err
}

// advise passes on the warnings that a problem has about a solution.
func (r *Recorder) advise(site family.Site) {
	if adviser, ok := site.Problem().(problem.Adviser); ok {
		for _, advice := range adviser.Advise(site.At) {
			r.journal.Once(advice, "%s", advice)
		}
	}
}

// Finish ends a branch. If an error cut it short, the last point is repeated as
// an MX, or as an EP if the user interrupted, so that it can be restarted.
func (r *Recorder) Finish(ctx context.Context, cause error) error {
	if cause != nil && r.Count > 0 && !r.Done {
		row, kind := r.Last, store.MX
		if ctx.Err() != nil {
			kind = store.EP
		}
		r.journal.Logf("%v", cause)
		row.Point = store.Point{Kind: kind, Unstable: row.Point.Unstable}
		if err := r.Put(ctx, row); err != nil {
			return err
		}
	}
	if r.Count > 1 && ctx.Err() == nil {
		r.advise(r.Last.Site)
	}
	var rest family.Row
	if r.journal.hand(&rest); rest.Log != "" || rest.Notes != nil {
		if err := r.sink(&rest); cause == nil {
			return err
		}
	}
	return cause
}
