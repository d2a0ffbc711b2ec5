// Package diagram turns the branches of a study into curves to draw: their
// columns (columns.go), the stability of each step (this file), a smooth
// interpolant (smooth.go), and which curves share a pair of axes (panels.go).
// Several studies can be shown together (overlay.go).
// Figures and the page both draw from it, so they agree.
package diagram

import (
	"fmt"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/palette"
)

// A Curve is a branch as it is drawn.
type Curve struct {
	*store.Branch
	Layer   *Layer // nil unless several studies are shown
	Colour  palette.Colour
	Columns []Column
	X, Y    string      // the columns that show it best
	Steps   []Stability // from each point to the next
	Marks   []Mark
	chords  []float64 // the length of each step
}

// A Mark is a labelled point of a curve, as [Doubts] passes it.
type Mark struct {
	*store.Point
	Row     int // in the curve's columns
	Ordinal int // among the study's points of its kind: 2 for "BP2"
}

// Name returns the mark's kind and ordinal, which commands accept as a label.
func (m Mark) Name() string { return fmt.Sprintf("%v%d", m.Kind, m.Ordinal) }

// Stability is that of a stretch of a curve.
type Stability int

// Stability is Unknown where it was not computed or is uncertain, in time, and on curves of
// special points, which are neither stable nor unstable.
const (
	Unknown Stability = iota
	Stable
	Unstable
)

// Curves returns a curve for each branch. Those of one number have one colour.
func Curves(branches []store.Branch) []Curve {
	curves := make([]Curve, len(branches))
	colours := map[int]palette.Colour{}
	ordinals := map[store.Kind]int{}
	for i := range branches {
		b := &branches[i]
		if _, ok := colours[b.Number]; !ok {
			colours[b.Number] = palette.Curve(len(colours))
		}
		c := Curve{Branch: b, Colour: colours[b.Number], Columns: columnsOf(b)}
		c.Steps = c.steps()
		c.X, c.Y = c.Columns[0].Name, normName
		if b.Curve != store.None && len(b.Free) > 1 {
			c.Y = b.Parameters[b.Free[1]]
		}
		c.chords = chordsOf(&c)
		var doubts Doubts
		for row, p := range b.Points {
			if p := doubts.Pass(p); p.Label != 0 {
				ordinals[p.Kind]++
				c.Marks = append(c.Marks, Mark{&p, row, ordinals[p.Kind]})
			}
		}
		curves[i] = c
	}
	return curves
}

// Title names the curve in a legend, where those of one layer share an entry.
func (c *Curve) Title() string {
	if c.Layer != nil {
		return c.Layer.Title
	}
	return c.Name()
}

// Name tells the curve from the others of its study.
func (c *Curve) Name() string {
	switch {
	case c.Periodic:
		return fmt.Sprintf("orbits %d", c.Number)
	case c.Time:
		return fmt.Sprintf("run %d", c.Number)
	case c.Curve != store.None:
		return fmt.Sprintf("%v curve %d", c.Curve, c.Number)
	}
	return fmt.Sprintf("branch %d", c.Number)
}

// HasStability reports whether the curve is a branch of steady states or of orbits
// in one parameter.
func (c *Curve) HasStability() bool { return !c.Time && c.Curve == store.None }

// steps returns the stability between each point and the next. At a
// bifurcation an eigenvalue is on the axis and its count belongs to neither
// side, so each step takes the count of its regular end: the style of the line
// then changes exactly at the bifurcation.
func (c *Curve) steps() []Stability {
	steps := make([]Stability, max(0, len(c.Points)-1))
	if !c.HasStability() {
		return steps
	}
	critical := func(i int) bool {
		return c.Points[i].Kind.Codimension() == 1 || i == 0 && c.From != 0
	}
	for i := range steps {
		from, to := c.Points[i].Unstable, c.Points[i+1].Unstable
		count := max(from, to)
		switch {
		case critical(i) && !critical(i+1):
			count = to
		case !critical(i) && critical(i+1):
			count = from
		case critical(i) && count == 0 && i > 0 && steps[i-1] == Stable:
			count = 1 // between two bifurcations, the first of which ended a stable stretch
		}
		switch {
		case c.Points[i+1].Uncertain != "" && min(from, to) <= 0: // it may be either
		case count == 0:
			steps[i] = Stable
		case count > 0:
			steps[i] = Unstable
		}
	}
	return steps
}
