package auto

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/trail"
)

const (
	// alongside is the cosine from which a point of one branch runs along another.
	alongside = 0.95
	// shortestLoop is the number of points within which a branch cannot return to a place.
	shortestLoop = 8
)

// An atlas is the branches that a run has written, and the points that it has taken up.
type atlas struct {
	sketch *trail.Sketch
	slack  float64
	paths  []path
	forks  []fork
}

// A fork is a special point that has been taken up, as a point of one half of a branch.
type fork struct {
	mark  trail.Mark
	half  *task
	index int
}

// A path is the marks of one half of a branch.
type path struct {
	number int
	marks  []trail.Mark
}

// newAtlas returns nil for a run that cannot meet a branch twice.
func newAtlas(set *constants.Set) *atlas {
	if set.Task == constants.Evolve || !set.Both && set.Deflate == 0 && (set.MaxSwitches == 0 || set.Mode == constants.Follow) {
		return nil
	}
	return &atlas{sketch: trail.NewSketch(set), slack: trail.Slack(set)}
}

// visit reports whether a special point is new, and remembers it. Neighbours on one
// branch are different points, however close.
func (a *atlas) visit(site family.Site, half *task, index int) bool {
	if a == nil {
		return false
	}
	mark := a.sketch.Mark(site)
	if slices.ContainsFunc(a.forks, func(old fork) bool {
		return (old.half != half || index-old.index >= shortestLoop) && mark.Near(old.mark, trail.ForkSlack*a.slack)
	}) {
		return false
	}
	a.forks = append(a.forks, fork{mark, half, index})
	return true
}

// find returns the number of a written branch that runs through a mark: in the mark's
// direction or against it, if that matters.
func (a *atlas) find(mark trail.Mark, directed bool) (number int, ok bool) {
	for _, p := range a.paths {
		for i := 1; i < len(p.marks); i++ {
			if _, cosine, ok := mark.Between(p.marks[i-1], p.marks[i], a.slack); ok && (!directed || math.Abs(cosine) > alongside) {
				return p.number, true
			}
		}
	}
	return 0, false
}
