package auto

import (
	"context"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/deflate"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/store"
)

// A deflation is the search of a run for branches that no branch point leads to.
type deflation struct {
	// searches are at the start and at the UZ labels, one for each value of the parameter.
	searches []*deflate.Search
	// found counts the branches that they have given.
	found int
}

// note tells the searches of a row that has been written.
func (d *diagram) note(row *family.Row) {
	if d.set.Deflate == 0 || row.Point.Kind == store.None || !row.Site.Family.Traits().Steady {
		return
	}
	searches := d.deflation.searches
	if !slices.ContainsFunc(searches, func(s *deflate.Search) bool { return s.Add(row.Site) }) && (row.Point.Kind == store.UZ || searches == nil) {
		d.deflation.searches = append(d.deflation.searches, deflate.New(row.Site, d.set))
	}
}

// deflate queues a branch through a solution that lies on none so far, and reports
// whether it has found one.
func (d *diagram) deflate(ctx context.Context) bool {
	for _, search := range d.deflation.searches {
		for d.deflation.found < d.set.Deflate {
			d.out.progress("looking for further branches")
			site, ok := search.Next(ctx)
			if !ok {
				break
			}
			if _, known := d.atlas.find(d.atlas.sketch.Mark(site), false); known {
				continue
			}
			d.add(d.set, store.Header{}, family.Start{Site: site}, d.set.MaxPoints > 1)
			// The label of a value goes to a half that stays in the window.
			onTop := site.At.Par[site.Free[0]] >= d.set.ParameterWindow.Max
			for _, t := range d.queue {
				t.deflated, t.start.Arrives = true, t.start.Reverse == onTop || len(d.queue) == 1
			}
			return true
		}
	}
	return false
}
