package branch

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/internal/detect"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/trail"
	"github.com/pdeauto/pdeauto/auto/store"
)

const (
	// leastTurn is the sum of the turns below which a branch cannot have closed. It
	// is 2π for a circle, less what the last step adds.
	leastTurn = 4
	// sameWay is the cosine from which two directions along a branch agree.
	sameWay = 0.9
	// atStart is the part of a step within which an event is the start again.
	atStart = 1e-3
	// sameSpecial is the like for a special point of the start's type, which a mesh may unfold.
	sameSpecial = 0.1
)

// A loop watches for the return of a branch to its start.
type loop struct {
	first  family.Row
	turned float64
	sketch *trail.Sketch
}

// closure reports whether a step passes the start of the branch, and returns the
// progress at which it does.
func (l *loop) closure(t *tracer, s stride) (end float64, closed bool) {
	if l.turned += s.turn; l.turned < leastTurn {
		return math.Inf(1), false
	}
	if l.sketch == nil {
		l.sketch = trail.NewSketch(t.set)
	}
	// A special point is located better than the curve through it is drawn.
	for _, e := range s.events {
		if !l.sameType(e) {
			continue
		}
		first, here := l.sketch.Mark(l.first.Site), l.sketch.Mark(t.detector.Site(e.Node))
		if here.Near(first, trail.ForkSlack*trail.Slack(t.set)) && here.Cosine(first) > sameWay {
			return l.progress(t, e, s), true
		}
	}
	fraction, cosine, ok := l.between(t, l.first.Site, s)
	return fraction, ok && cosine > sameWay
}

func (l *loop) between(t *tracer, site family.Site, s stride) (fraction, cosine float64, ok bool) {
	from, to := l.sketch.Mark(t.detector.Site(t.latest.Node)), l.sketch.Mark(t.detector.Site(s.end.Node))
	return l.sketch.Mark(site).Between(from, to, trail.Slack(t.set))
}

// sameType reports whether an event is a special point of the start's type.
func (l *loop) sameType(e detect.Event) bool {
	return e.Special.Type != store.None && e.Special.Type == l.first.Site.Special.Type
}

// repeats reports whether an event of the step that closes the loop at a progress
// is the start or lies beyond it.
func (l *loop) repeats(t *tracer, e detect.Event, s stride, closes float64) bool {
	margin := atStart
	if l.sameType(e) {
		margin = sameSpecial
	}
	return l.progress(t, e, s) > closes-margin
}

// progress returns the fraction of a step at which an event lies, as closure measures it.
func (l *loop) progress(t *tracer, e detect.Event, s stride) float64 {
	if fraction, _, ok := l.between(t, t.detector.Site(e.Node), s); ok {
		return fraction
	}
	return e.Part
}
