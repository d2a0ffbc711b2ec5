package polygon

import (
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"runtime"
	"slices"
	"strings"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// A Curve is the user's function for the curved sides.
type Curve func(side string, s float64) (x, y float64)

// snap is how far, relative to the domain, a vertex may lie from its curve. It is
// then moved onto it, so vertices may be written with few digits.
const snap = 1e-6

// A curveError carries a failure of the user's function up to [rescue].
type curveError struct{ error }

// rescue, if deferred, turns a curveError into an error.
func rescue(err *error) {
	switch r := recover().(type) {
	case nil:
	case curveError:
		*err = r.error
	default:
		panic(r)
	}
}

// path returns one side as a function, which panics with a curveError rather than
// fail.
func (c Curve) path(side string) func(s float64) complex128 {
	call := func(s float64) complex128 {
		defer func() {
			if r := recover(); r != nil {
				panic(curveError{fmt.Errorf("the function Curve fails for the side %q at s = %g: %v%s", side, s, r, panicSite())})
			}
		}()
		return complex(c(side, s))
	}
	return func(s float64) complex128 {
		if c == nil {
			panic(curveError{fmt.Errorf("the side %q is listed in curved, but the equation file has no func Curve(side string, s float64) (x, y float64)", side)})
		}
		z := call(s)
		if !finite(z) {
			panic(curveError{fmt.Errorf("the function Curve gives (%g, %g) for the side %q at s = %g; it must be finite for s from 0 to 1", real(z), imag(z), side, s)})
		}
		return z
	}
}

// panicSite, called by a deferred function, returns the file and line of the panic.
func panicSite() string {
	callers := make([]uintptr, 32)
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)])
	for more := true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); !strings.HasPrefix(frame.Function, "runtime.") {
			return fmt.Sprintf("\n\t%s:%d", frame.File, frame.Line)
		}
	}
	return ""
}

func finite(z complex128) bool { return !cmplx.IsNaN(z) && !cmplx.IsInf(z) }

// A track is the whole curve of one side, on which vertices can be looked up.
type track struct {
	outline
	closed bool
}

func newTrack(side string, curve Curve, box patch.Box) (*track, error) {
	path := curve.path(side)
	t := &track{outline: outline{pieces: []piece{{side: side, from: path(0), to: path(1), path: path}}, box: box}}
	t.closed = patch.Norm(path(1)-path(0)) <= snap*box.Size()
	return t, t.survey()
}

// find returns the parameter at which the curve passes through a vertex.
func (t *track) find(z complex128) (float64, error) {
	p, tolerance := &t.pieces[0], snap*t.box.Size()
	switch s := t.nearest(z); {
	case patch.Norm(z-p.from) <= tolerance:
		return 0, nil
	case patch.Norm(z-p.to) <= tolerance:
		return 1, nil
	case patch.Norm(z-s.z) <= tolerance:
		return s.u, nil
	default:
		return 0, fmt.Errorf("the function Curve misses the vertex %s of the side %q by %.3g: it comes nearest at s = %.6g, at %s; edges that share a name share one curve, which must pass through all their vertices",
			patch.Place(z), p.side, patch.Norm(z-s.z), s.u, patch.Place(s.z))
	}
}

// between returns the curve from s0 to s1, which may lie outside [0, 1] if it is
// closed.
func (t *track) between(s0, s1 float64) func(s float64) complex128 {
	whole := t.pieces[0].path
	return func(s float64) complex128 {
		s = (1-s)*s0 + s*s1
		if t.closed && (s < 0 || s > 1) {
			s -= math.Floor(s)
		}
		return whole(min(max(s, 0), 1))
	}
}

// attach lays the edges of one side on its curve.
func attach(edges []*piece, curve Curve, box patch.Box) error {
	if len(edges) == 1 {
		return attachWhole(edges[0], curve, box)
	}
	t, err := newTrack(edges[0].side, curve, box)
	if err != nil {
		return err
	}
	var ends []float64
	for _, p := range edges {
		for _, z := range []complex128{p.from, p.to} {
			s, err := t.find(z)
			if err != nil {
				return err
			}
			ends = append(ends, s)
		}
	}
	for i, p := range edges {
		s0, s1 := ends[2*i], ends[2*i+1]
		if t.closed {
			// Of the two ways round, take the one that passes no other vertex.
			ahead := func(s float64) float64 { return s - s0 - math.Floor(s-s0) }
			back := slices.ContainsFunc(ends, func(s float64) bool { return ahead(s) > 0 && ahead(s) < ahead(s1) })
			switch {
			case back && s1 > s0:
				s1--
			case !back && s1 <= s0:
				s1++
			}
		}
		p.path = t.between(s0, s1)
	}
	return nil
}

// attachWhole lays a side of one edge on its curve, which may run either way.
func attachWhole(p *piece, curve Curve, box patch.Box) error {
	path := curve.path(p.side)
	start, end := path(0), path(1)
	switch tolerance := snap * box.Size(); {
	case max(patch.Norm(start-p.from), patch.Norm(end-p.to)) <= tolerance:
		p.path = path
	case max(patch.Norm(start-p.to), patch.Norm(end-p.from)) <= tolerance:
		p.path = func(s float64) complex128 { return path(1 - s) }
	default:
		return fmt.Errorf("the function Curve misses the vertices of the side %q: from s = 0 to 1 it runs from %s to %s, but edge %d of the polygon runs from %s to %s; they must agree to 7 digits",
			p.side, patch.Place(start), patch.Place(end), p.edge, patch.Place(p.from), patch.Place(p.to))
	}
	return nil
}

// Follow bends the edges of a mesh's curved sides and interfaces onto their curves.
func Follow(m *patch.Mesh, curved []string, curve Curve) (err error) {
	defer rescue(&err)
	if len(curved) == 0 {
		return nil
	}
	box := patch.BoxOf(m.Points...)
	for _, side := range curved {
		edges := m.Named(side)
		if len(edges) == 0 {
			return unknownSide(side, slices.AppendSeq(slices.Collect(maps.Values(m.Sides)), maps.Values(m.Interfaces)))
		}
		t, err := newTrack(side, curve, box)
		if err != nil {
			return err
		}
		if err := t.measureNoise(); err != nil {
			return err
		}
		for _, e := range edges {
			if err := t.bend(m, e); err != nil {
				return err
			}
		}
	}
	return nil
}

// bend lays one edge of a mesh on the track, by the shorter way.
func (t *track) bend(m *patch.Mesh, e patch.Edge) error {
	var s [2]float64
	for i, v := range []int{e.From, e.To} {
		var err error
		if s[i], err = t.find(m.Points[v]); err != nil {
			return err
		}
		m.Points[v] = t.pieces[0].at(s[i])
	}
	if t.closed {
		s[1] -= math.Round(s[1] - s[0])
	}
	if s[1] < s[0] {
		e, s[0], s[1] = e.Reversed(), s[1], s[0]
	}
	bulge, miss := t.fit(s[0], s[1])
	if miss > 4*t.noise {
		return fmt.Errorf("the side %q has a kink, or bends too much for one element, between %s and %s; put a node there",
			t.pieces[0].side, patch.Place(m.Points[e.From]), patch.Place(m.Points[e.To]))
	}
	m.Bend(e, bulge)
	return nil
}

func unknownSide(name string, sides []string) error {
	return fmt.Errorf("curved lists %q, but the sides are %q", name, slices.Compact(slices.Sorted(slices.Values(sides))))
}
