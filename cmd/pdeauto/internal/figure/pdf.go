package figure

import (
	"bytes"
	"image/color"
	"io"
	"math"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas is a PDF page whose text may hold any letter of its fonts, where
// gonum's vgpdf knows only those of Western Europe. It draws what a [pen] asks
// for: straight segments and text.
type pdfCanvas struct {
	doc    *fpdf.Fpdf
	height float64
}

func newPDF(w, h vg.Length) pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: w.Points(), Ht: h.Points()}})
	doc.SetCreator("pdeauto", false)
	doc.AddPage()
	doc.SetLineCapStyle("butt")
	doc.SetLineJoinStyle("round")
	return pdfCanvas{doc, h.Points()}
}

func (c pdfCanvas) SetLineWidth(w vg.Length) { c.doc.SetLineWidth(w.Points()) }
func (c pdfCanvas) Push()                    { c.doc.TransformBegin() }
func (c pdfCanvas) Pop()                     { c.doc.TransformEnd() }
func (c pdfCanvas) Rotate(angle float64)     { c.doc.TransformRotate(angle*180/math.Pi, 0, c.height) }
func (c pdfCanvas) Stroke(path vg.Path)      { c.paint(path, "S") }
func (c pdfCanvas) Fill(path vg.Path)        { c.paint(path, "f") }

func (c pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	points := make([]float64, len(pattern))
	for i, l := range pattern {
		points[i] = l.Points()
	}
	c.doc.SetDashPattern(points, offset.Points())
}

func (c pdfCanvas) SetColor(colour color.Color) {
	r16, g16, b16, _ := colour.RGBA()
	r, g, b := int(r16>>8), int(g16>>8), int(b16>>8)
	c.doc.SetDrawColor(r, g, b)
	c.doc.SetFillColor(r, g, b)
	c.doc.SetTextColor(r, g, b)
}

func (c pdfCanvas) paint(path vg.Path, operator string) {
	for _, part := range path {
		switch x, y := part.Pos.X.Points(), c.height-part.Pos.Y.Points(); part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(x, y)
		case vg.LineComp:
			c.doc.LineTo(x, y)
		case vg.CloseComp:
			c.doc.ClosePath()
		}
	}
	c.doc.DrawPath(operator)
}

func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	family := string(face.Font.Typeface)
	if c.doc.GetFontDesc(family, "").Ascent == 0 {
		var file bytes.Buffer
		if _, err := face.Face.WriteSourceTo(nil, &file); err != nil {
			c.doc.SetError(err)
		}
		c.doc.AddUTF8FontFromBytes(family, "", file.Bytes())
	}
	c.doc.SetFont(family, "", face.Font.Size.Points())
	c.doc.Text(at.X.Points(), c.height-at.Y.Points(), text)
}

func (c pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	var b bytes.Buffer
	if err := c.doc.Output(&b); err != nil {
		return 0, err
	}
	return b.WriteTo(w)
}
