package domain

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// maxTerms bounds the length of a stored bulge.
const maxTerms = 256

func (g *plane) encode() (internal []float64, text []byte) {
	return []float64{kindPlane}, slices.Clip(g.text())
}

// write returns these lines:
//
//	"name"                      for each side
//	corners points cells edges  the counts
//	x y                         for each point
//	a b c [d re im]             for each cell; a quadrilateral has a bubble
//	a b side terms re im ...    for each edge that is bent or on the boundary
//
// The side of an inner edge is -1.
func (g *plane) write(sides []string) (text []byte) {
	text = appendNames(text, sides)
	m := g.mesh
	var cells, edges []byte
	count := 0
	for i, c := range m.Cells {
		var corners []float64
		for k, v := range c {
			corners = append(corners, float64(v))
			face, _ := faceOf(len(c), k)
			e, link, bulge := c.Edge(k), g.links[i][face], g.patches[i].Bulges[k]
			if link.Cell >= 0 {
				link.Side = -1
				if len(bulge) == 0 || e.From > e.To {
					continue
				}
			}
			line := []float64{float64(e.From), float64(e.To), float64(link.Side), float64(len(bulge))}
			for _, z := range bulge {
				line = append(line, real(z), imag(z))
			}
			edges = appendLine(edges, line...)
			count++
		}
		if p := &g.patches[i]; p.N == 4 {
			corners = append(corners, real(p.Bubble), imag(p.Bubble))
		}
		cells = appendLine(cells, corners...)
	}
	text = appendLine(text, float64(len(m.Cells[0])), float64(len(m.Points)), float64(len(m.Cells)), float64(count))
	for _, z := range m.Points {
		text = appendLine(text, real(z), imag(z))
	}
	return slices.Concat(text, cells, edges)
}

func decodePlane(text string) (*Base, error) {
	if !strings.HasSuffix(text, "\n") {
		return nil, errors.New("it ends too soon")
	}
	text, regions, divided := strings.Cut(text, "\n"+regionsHeading)
	r := &numbers{}
	m := readMesh(r, r.addNamed(text))
	if divided && r.end() == nil {
		m.Regions = readRegions(r, r.addNamed(regions), len(m.Cells))
	}
	if err := r.end(); err != nil {
		return nil, err
	}
	if err := patch.BoxOf(m.Points...).Check(); err != nil {
		return nil, err
	}
	if err := m.Check(); err != nil {
		return nil, err
	}
	return newPlane(m)
}

// appendNames appends each name in quotes, on a line of its own.
func appendNames(text []byte, names []string) []byte {
	for _, name := range names {
		text = append(strconv.AppendQuoteToASCII(text, name), '\n')
	}
	return text
}

// addNamed returns the names at the start of the text, and adds the numbers that
// follow them.
func (r *numbers) addNamed(text string) (names []string) {
	for strings.HasPrefix(text, `"`) {
		var line string
		line, text, _ = strings.Cut(text, "\n")
		name, err := strconv.Unquote(strings.TrimSpace(line))
		if err != nil {
			r.fail("%.20q is not a name", line)
		}
		names = append(names, name)
	}
	r.add(text)
	return names
}

// readMesh reads the numbers that [plane.write] wrote.
func readMesh(r *numbers, sides []string) *patch.Mesh {
	most := len(r.rest)
	corners, points, cells, edges := r.integer(3, 4), r.integer(3, most), r.integer(1, most), r.integer(3, most)
	m := patch.NewMesh(r.points(points), make([]patch.Cell, cells))
	for i := range m.Cells {
		for range corners {
			m.Cells[i] = append(m.Cells[i], r.integer(0, points-1))
		}
		for _, bubble := range r.points(corners - 3) {
			m.Bubbles[m.Cells[i].Edge(0)] = bubble
		}
	}
	for range edges {
		e := patch.Edge{From: r.integer(0, points-1), To: r.integer(0, points-1)}
		if side := r.integer(-1, len(sides)-1); side >= 0 {
			m.Sides[e] = sides[side]
		}
		m.Bend(e, r.points(r.integer(0, maxTerms)))
	}
	return m
}

// points returns the next n pairs of numbers.
func (r *numbers) points(n int) []complex128 {
	xy := r.take(2 * n)
	list := make([]complex128, len(xy)/2)
	for i := range list {
		list[i] = complex(xy[2*i], xy[2*i+1])
	}
	return list
}
