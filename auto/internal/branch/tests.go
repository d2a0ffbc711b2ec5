package branch

import (
	"fmt"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/extended"
)

// A family is a kind of test function.
type family int

const (
	// turning is the principal parameter's part of the tangent.
	turning family = iota
	// determinant is that of the Jacobian, bordered by the tangent.
	determinant
	// growth is the real part of the eigenvalue with a given rank. Unlike that
	// of one eigenvalue, it needs no matching from point to point.
	growth
	// codimension is a test of a curve in two parameters.
	codimension
	// watched is the excess of a watch.
	watched
	// tracked is the real part of the eigenvalue of given eigenvectors.
	tracked
)

// A test is a function along the branch that changes sign at a special point.
type test struct {
	family family
	index  int
}

func (t test) String() string {
	name := [...]string{"fold", "determinant", "eigenvalue", "codimension 2", "value", "critical eigenvalue"}[t.family]
	if t.family == growth || t.family == codimension {
		return fmt.Sprintf("%s %d", name, t.index+1)
	}
	return name
}

// needs returns what a point must have for the test to be known there.
func (g *grid) needs(t test) needs {
	if t.family == watched && g.watches[t.index].source != fromMeasure {
		return 0
	}
	return [...]needs{growth: needSpectrum, codimension: needCurve, watched: needMeasures, tracked: needQuarry}[t.family]
}

// tests appends the tests that apply between two points, in the order in which
// they are resolved. The turning test runs even if folds are not wanted, since
// it explains an eigenvalue that would pass for a branch point's.
func (g *grid) tests(list []test, l, r *point) []test {
	bounds := 0
	for ; bounds < len(g.watches) && g.watches[bounds].side != 0; bounds++ {
		list = append(list, test{watched, bounds})
	}
	switch {
	case g.curve != nil:
		for _, e := range extended.Between(&l.onCurve, &r.onCurve) {
			list = append(list, test{codimension, int(e)})
		}
	case g.set.DetectBifurcations:
		list = append(list, test{family: turning}, test{family: determinant})
		for j := 0; g.stability() && j < max(len(l.active), len(r.active)); j++ {
			list = append(list, test{growth, j})
		}
	case g.set.DetectFolds:
		list = append(list, test{family: turning})
	}
	for i := bounds; i < len(g.watches); i++ {
		list = append(list, test{watched, i})
	}
	return list
}

// value returns a test function, which is never zero but for a watch. The
// determinant is relative to that at the point unit.
func (g *grid) value(t test, p, unit *point) float64 {
	var f float64
	switch t.family {
	case watched:
		return g.watches[t.index].excess(g.State(p.X), p.measures, func() float64 { return g.norm(p) })
	case turning:
		f = p.T[g.n]
	case determinant:
		f = float64(p.Sign) * math.Exp(max(-200, min(200, p.LogDet-unit.LogDet)))
	case growth:
		// A list always ends with stable eigenvalues, unless there are no more.
		if f = -1; t.index < len(p.active) {
			f = real(p.active[t.index].Value)
		} else if len(p.active) > 0 {
			f = -math.Abs(real(p.active[len(p.active)-1].Value))
		}
	case codimension:
		f = p.onCurve.Test(extended.Event(t.index))
	case tracked:
		f = real(p.followed)
	}
	if f == 0 {
		return -1e-300
	}
	return f
}

// noise reports whether a test cannot be told from zero at a point.
func (g *grid) noise(t test, p *point) bool {
	switch t.family {
	case turning:
		return g.flat(p, 1)
	case determinant:
		return p.Gap < arc.Rounding
	case growth:
		return math.Abs(g.value(t, p, p)) <= p.band
	case codimension:
		return math.Abs(g.value(t, p, p)) <= arc.Rounding
	}
	return false
}

// silent reports whether the signs of a test at two points say nothing.
func (g *grid) silent(t test, l, r *point) bool {
	return l.explains(t) || r.explains(t) || g.noise(t, l) && g.noise(t, r) ||
		t.family == turning && g.vertical || t.family == determinant && g.degenerate
}

// crosses reports whether a test has a root between two points that is not
// known yet.
func (g *grid) crosses(t test, l, r *point) bool {
	from, to := g.value(t, l, l), g.value(t, r, l)
	if t.family == watched {
		w := g.watches[t.index]
		return !l.explains(t) && !r.explains(t) && w.reached(from, to, w.slack(r.s-l.s))
	}
	return from < 0 != (to < 0) && !g.silent(t, l, r)
}

// forks reports whether a knot has been found to be a branch point.
func (p *point) forks() bool { return p.explains(test{family: determinant}) }

func (p *point) explains(t test) bool { return slices.Contains(p.zeros, t) }
