package branch

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/internal/detect"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/trail"
)

const (
	// leastTurn is the sum of the turns below which a branch cannot have closed. It
	// is 2π for a circle, less what the last step adds.
	leastTurn = 4
	// sameWay is the cosine from which two directions along a branch agree.
	sameWay = 0.9
	// atStart is the part of a step within which an event is the start again.
	atStart = 1e-3
)

// A loop watches for the return of a branch to its start.
type loop struct {
	first  family.Row
	turned float64
	sketch *trail.Sketch
}

// closure reports whether a step passes the start of the branch, and returns the
// progress beyond which events are not new.
func (l *loop) closure(t *tracer, s stride) (end float64, closed bool) {
	if l.turned += s.turn; l.turned < leastTurn {
		return math.Inf(1), false
	}
	if l.sketch == nil {
		l.sketch = trail.NewSketch(t.set)
	}
	fraction, cosine, ok := l.between(t, l.first.Site, s)
	return fraction - atStart, ok && cosine > sameWay
}

func (l *loop) between(t *tracer, site family.Site, s stride) (fraction, cosine float64, ok bool) {
	from, to := l.sketch.Mark(t.detector.Site(t.latest.Node)), l.sketch.Mark(t.detector.Site(s.end.Node))
	return l.sketch.Mark(site).Between(from, to, trail.Slack(t.set))
}

// progress returns the fraction of a step at which an event lies, as closure measures it.
func (l *loop) progress(t *tracer, e detect.Event, s stride) float64 {
	if fraction, _, ok := l.between(t, t.detector.Site(e.Node), s); ok {
		return fraction
	}
	return e.Part
}
