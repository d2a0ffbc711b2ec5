package domain

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// The first internal number says what kind of mesh is stored.
const (
	kindBox = 1 + iota
	kindCrossedBox
	kindPlane
)

// fewBreaks is the most break points that a box keeps among its internal
// numbers; with more, they all go to the text.
const fewBreaks = 12

// encode stores the kind, the dimension, then for each axis its parts
// (negative if periodic) and its number of break points, then all break points.
func (g *box) encode() (internal []float64, text []byte) {
	internal = []float64{kindBox, float64(len(g.axes))}
	var breaks []float64
	for _, a := range g.axes {
		parts := a.parts
		if a.periodic {
			parts = -parts
		}
		internal = append(internal, float64(parts), float64(len(a.breaks)))
		breaks = append(breaks, a.breaks...)
	}
	if len(breaks) <= fewBreaks {
		return append(internal, breaks...), nil
	}
	for _, x := range breaks {
		text = appendLine(text, x)
	}
	return internal, text
}

func (g crossedBox) encode() (internal []float64, text []byte) {
	internal, text = g.box.encode()
	internal[0] = kindCrossedBox
	return internal, text
}

// appendLine appends numbers in the shortest form that reads back exactly.
func appendLine(text []byte, numbers ...float64) []byte {
	for i, x := range numbers {
		if i > 0 {
			text = append(text, ' ')
		}
		text = strconv.AppendFloat(text, x, 'g', -1, 64)
	}
	return append(text, '\n')
}

// Decode rebuilds a mesh from what [Base.Encode] returned. It needs neither
// the user's Curve nor the Gmsh file.
func Decode(internal []float64, text []byte) (*Base, error) {
	b, err := decode(internal, string(text))
	if err != nil {
		return nil, problem.Inputf("the stored mesh is damaged (%v); restart from another label, or run again from the start", err)
	}
	return b, nil
}

func decode(internal []float64, text string) (*Base, error) {
	if len(internal) == 0 {
		return nil, errors.New("it is empty")
	}
	switch internal[0] {
	case kindBox, kindCrossedBox:
		r := &numbers{rest: internal[1:]}
		r.add(text)
		return decodeBox(r, internal[0] == kindCrossedBox)
	case kindPlane:
		return decodePlane(text)
	}
	return nil, fmt.Errorf("its kind, %g, is unknown", internal[0])
}

func decodeBox(r *numbers, triangles bool) (*Base, error) {
	axes := make([]axis, r.integer(1, 3))
	var counts [3]int
	for i := range axes {
		parts := r.integer(-maxCells, maxCells)
		axes[i].parts, axes[i].periodic = max(parts, -parts), parts < 0
		counts[i] = r.integer(2, maxCells)
	}
	for i := range axes {
		axes[i].breaks = r.take(counts[i])
	}
	if err := r.end(); err != nil {
		return nil, err
	}
	return newBox(axes, triangles)
}

// numbers is a list of stored numbers being read. After a fault it yields
// harmless values, and end reports the first one.
type numbers struct {
	rest []float64
	err  error
}

func (r *numbers) fail(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf(format, args...)
	}
}

// add appends the numbers in the text.
func (r *numbers) add(text string) {
	r.rest = append([]float64(nil), r.rest...)
	for word := range strings.FieldsSeq(text) {
		x, err := strconv.ParseFloat(word, 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			r.fail("%.20q is not a number", word)
			return
		}
		r.rest = append(r.rest, x)
	}
}

// take returns the next n numbers, or nil if there are fewer.
func (r *numbers) take(n int) []float64 {
	if n > len(r.rest) {
		r.fail("it ends too soon")
		return nil
	}
	list := r.rest[:n:n]
	r.rest = r.rest[n:]
	return list
}

// integer returns the next number, which must be whole and from lo to hi.
func (r *numbers) integer(lo, hi int) int {
	next := r.take(1)
	if next == nil {
		return lo
	}
	x := next[0]
	if x != math.Trunc(x) || x < float64(lo) || x > float64(hi) {
		r.fail("%g stands where a whole number from %d to %d belongs", x, lo, hi)
		return lo
	}
	return int(x)
}

func (r *numbers) end() error {
	if len(r.rest) > 0 {
		r.fail("it has %d numbers too many", len(r.rest))
	}
	return r.err
}
