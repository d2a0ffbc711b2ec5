package figure

import (
	"bytes"
	"image/color"
	"io"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// Extensions returns those of the formats that a figure can be written in.
func Extensions() []string { return []string{".png", ".svg", ".pdf"} }

// Write renders the figure in the format of a file extension. The resolution,
// in dots per inch, matters only for ".png".
func (f *Figure) Write(w io.Writer, extension string, dpi int) error {
	var c interface {
		canvas
		io.WriterTo
	}
	switch extension {
	case ".svg":
		c = svgCanvas{vgsvg.New(f.Width, f.Height)}
	case ".pdf":
		c = newPDF(f.Width, f.Height)
	default:
		const mostPixels = 1e8
		if across, down := f.Width.Dots(float64(dpi)), f.Height.Dots(float64(dpi)); across*down > mostPixels {
			return problem.Inputf("an image of %.0f by %.0f pixels is too large; lower --dpi or --size, or write .pdf", across, down)
		}
		c = pngCanvas{vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(f.Width, f.Height), vgimg.UseDPI(dpi))}}
	}
	if err := f.render(c); err != nil {
		return err
	}
	_, err := c.WriteTo(w)
	return err
}

func (f *Figure) render(c canvas) error {
	p, err := newPen(c)
	if err != nil {
		return err
	}
	area := vg.Rectangle{Max: vg.Point{X: f.Width, Y: f.Height}}
	p.fill(color.White, corners(area))
	if f.title != "" {
		p.fitted(f.title, titleSize, f.Width-2*margin).draw(vg.Point{X: f.Width / 2, Y: f.Height - margin - 2}, 0.5, 1)
		area.Max.Y -= titleHeight
	}
	f.draw(p, area)
	if p.cramped {
		return problem.Inputf("%.3g by %.3g inches leave no room for the panels; give a larger --size, or draw fewer", f.Width/vg.Inch, f.Height/vg.Inch)
	}
	return nil
}

// pngCanvas places each letter itself, since vgimg's kerning does not scale
// with the font and makes small letters overlap.
type pngCanvas struct{ vgimg.PngCanvas }

func (c pngCanvas) FillString(face font.Face, at vg.Point, text string) {
	for _, letter := range text {
		c.PngCanvas.FillString(face, at, string(letter))
		at.X += face.Width(string(letter))
	}
}

// svgCanvas adds what vgsvg cannot be told: round joins, and fonts of the same
// widths for readers who lack ours.
type svgCanvas struct{ *vgsvg.Canvas }

func (c svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var b bytes.Buffer
	if _, err := c.Canvas.WriteTo(&b); err != nil {
		return 0, err
	}
	// Each pattern holds a quote or an angle bracket, which cannot come from a user's text.
	n, err := strings.NewReplacer(
		`<svg `, `<svg stroke-linejoin="round" `,
		`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
		`"font-family:DejaVu Sans;`, `"font-family:DejaVu Sans,Verdana,sans-serif;`,
	).WriteString(w, b.String())
	return int64(n), err
}
