package figure

import (
	"fmt"
	"image/color"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/palette"
)

// Sizes of text, in points, and the colour of text and frames.
const (
	titleSize   = 11
	titleHeight = 18
	nameSize    = 10
	tickSize    = 8.5
	labelSize   = 7.5

	ink   palette.Colour = 0x1a1a1a
	paper palette.Colour = 0xffffff
)

// A canvas is the part of [vg.Canvas] that a pen uses.
type canvas interface {
	SetLineWidth(vg.Length)
	SetLineDash(pattern []vg.Length, offset vg.Length)
	SetColor(color.Color)
	Push()
	Pop()
	Rotate(angle float64)
	Stroke(vg.Path)
	Fill(vg.Path)
	FillString(face font.Face, at vg.Point, text string)
}

// A pen draws polygons, lines and text on a canvas.
type pen struct {
	canvas  canvas
	faces   []font.Face // in order of preference
	cramped bool        // some panel had no room
}

func newPen(c canvas) (*pen, error) {
	p := &pen{canvas: c}
	for _, f := range []struct {
		name font.Typeface
		file []byte
	}{{"liberation", liberationsansregular.TTF}, {"dejavu", dejavusans.TTF}} {
		parsed, err := opentype.Parse(f.file)
		if err != nil {
			return nil, err
		}
		p.faces = append(p.faces, font.Face{Font: font.Font{Typeface: f.name, Variant: "Sans"}, Face: parsed})
	}
	return p, nil
}

func pathOf(lines [][]vg.Point, closed bool) vg.Path {
	var path vg.Path
	for _, line := range lines {
		if len(line) < 2 {
			continue
		}
		path.Move(line[0])
		for _, point := range line[1:] {
			path.Line(point)
		}
		if closed || line[0] == line[len(line)-1] {
			path.Close()
		}
	}
	return path
}

// fill paints the places around which the polygons together wind.
func (p *pen) fill(c color.Color, polygons ...[]vg.Point) {
	if path := pathOf(polygons, true); len(path) > 0 {
		p.canvas.SetColor(c)
		p.canvas.Fill(path)
	}
}

func (p *pen) stroke(style draw.LineStyle, lines ...[]vg.Point) {
	if path := pathOf(lines, false); len(path) > 0 {
		p.canvas.SetColor(style.Color)
		p.canvas.SetLineWidth(style.Width)
		p.canvas.SetLineDash(style.Dashes, 0)
		p.canvas.Stroke(path)
	}
}

func solid(c color.Color, width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: width}
}

// corners returns the rim of a rectangle, counterclockwise and closed.
func corners(r vg.Rectangle) []vg.Point {
	return []vg.Point{r.Min, {X: r.Max.X, Y: r.Min.Y}, r.Max, {X: r.Min.X, Y: r.Max.Y}, r.Min}
}

// A text is one line, set in a font that has its letters.
type text struct {
	canvas   canvas
	face     font.Face
	s        string
	exponent *text
}

// raise starts an exponent in a text. It is a byte that UTF-8 never holds.
const raise = "\xff"

// text sets s in the first font that has all its letters. Failing that, the
// letters that the last font lacks are written as their code points.
func (p *pen) text(s string, size vg.Length) text {
	t := text{canvas: p.canvas}
	s, exponent, raised := strings.Cut(s, raise)
	if raised {
		t.exponent = new(p.text(exponent, 0.72*size))
	}
	for _, t.face = range p.faces {
		var b strings.Builder
		for _, r := range s {
			if glyph, err := t.face.Face.GlyphIndex(nil, r); err != nil || glyph == 0 || r > 0xffff || !unicode.IsGraphic(r) {
				fmt.Fprintf(&b, "[%U]", r)
			} else {
				b.WriteRune(r)
			}
		}
		if t.s = b.String(); t.s == s {
			break
		}
	}
	t.face.Font.Size = size
	return t
}

// fitted is text, made smaller if it would be wider than the room.
func (p *pen) fitted(s string, size, room vg.Length) text {
	t := p.text(s, size)
	if w := t.width(); w > room {
		return p.text(s, max(1, size*room/w))
	}
	return t
}

// width is that of the letters without kerning.
func (t text) width() (w vg.Length) {
	for _, letter := range t.s {
		w += t.face.Width(string(letter))
	}
	if t.exponent != nil {
		w += t.exponent.width()
	}
	return w
}

// height is that of the capitals.
func (t text) height() vg.Length { return 0.7 * t.face.Font.Size }

// draw puts the point that is the given fractions across and up the text at a place.
func (t text) draw(at vg.Point, across, up vg.Length) {
	at = at.Sub(vg.Point{X: across * t.width(), Y: up * t.height()})
	if t.s != "" {
		t.canvas.SetColor(ink)
		t.canvas.FillString(t.face, at, t.s)
	}
	if t.exponent != nil {
		t.exponent.draw(at.Add(vg.Point{X: t.width(), Y: 0.55 * t.height()}), 1, 0)
	}
}

// drawUpwards centres the text on a place, to be read from below. A single
// letter stays upright: on its side, u looks like n.
func (t text) drawUpwards(at vg.Point) {
	if utf8.RuneCountInString(t.s) == 1 {
		t.draw(at, 0.5, 0.4)
		return
	}
	t.canvas.Push()
	t.canvas.Rotate(math.Pi / 2)
	t.draw(vg.Point{X: at.Y, Y: -at.X}, 0.5, 0.5)
	t.canvas.Pop()
}
