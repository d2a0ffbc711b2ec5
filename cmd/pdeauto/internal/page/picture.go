package page

import (
	"fmt"
	"slices"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

// These bound the size of the page, and the time it takes to make.
const (
	mostPictures = 1000
	mostValues   = 3_000_000 // in all the grids together
	mostPoints   = 26_000    // in one grid
	fewestPoints = 400
	mostElements = 5000 // of a mesh that is shown
)

// A picture is a solution as the scripts draw it.
type picture struct {
	Dim      int          `json:"dim"`
	Elements int          `json:"elements"`
	Order    int          `json:"order"`
	Box      [3][2]number `json:"box"`
	N        [3]int       `json:"n"` // points of the grid
	Fields   []field      `json:"fields"`
	Outline  int          `json:"outline"` // a blob of lines, in the plane
	Mesh     int          `json:"mesh"`    // likewise, or -1
	Focus    [3]float64   `json:"focus"`   // where slices of a solid start out
}

type field struct {
	Name  string    `json:"name"`
	Range [2]number `json:"range"`
	Flat  bool      `json:"flat"`
	Blob  int       `json:"blob"` // the values on the grid, or the graph on an interval
	Span  [2]number `json:"span"` // of which the blob holds fractions
}

func pair(s sample.Span) [2]number { return [2]number{number(s.Lo), number(s.Hi)} }

// addPictures gives a picture to every label, or if they are too many, to an
// even selection in which special points come first.
func (d *data) addPictures(source Source) {
	var special, routine []*label
	for i := range d.Labels {
		l := &d.Labels[i]
		l.Note = fmt.Sprintf("The page holds %d of the %d solutions, and not this one; pdeauto plot draws it.", mostPictures, len(d.Labels))
		if l.Kind == "RG" || l.Kind == "UZ" {
			routine = append(routine, l)
		} else {
			special = append(special, l)
		}
	}
	special = thin(special, mostPictures)
	chosen := slices.Concat(special, thin(routine, mostPictures-len(special)))
	for _, l := range chosen {
		s, err := source.Solution(l.Label)
		if err != nil {
			l.Note = err.Error()
			continue
		}
		l.Note, l.Picture = "", d.newPicture(s, mostValues/len(chosen))
	}
}

// thin returns at most n of the labels, evenly spread.
func thin(labels []*label, n int) []*label {
	kept := make([]*label, min(n, len(labels)))
	for i := range kept {
		kept[i] = labels[i*len(labels)/len(kept)]
	}
	return kept
}

// newPicture samples a solution at no more than about the given number of values.
func (d *data) newPicture(s sample.Solution, values int) *picture {
	box := sample.Bounds(s)
	p := &picture{Dim: s.Dim(), Elements: s.Elements(), Order: s.Order(), Mesh: -1}
	for a, span := range box {
		p.Box[a] = pair(span)
	}
	if s.Dim() < 3 && s.Elements() <= min(mostElements, values/8) {
		if s.Dim() == 1 {
			box[1] = sample.Span{Hi: 1}
		}
		p.Mesh = d.add(packLines(sample.Edges(s, box), box[0], box[1]))
	}
	if s.Dim() == 1 {
		for f, graph := range sample.Profile(s, box[0]) {
			_, span := graph.Extent()
			graph = graph.Simplify(2e-4*box[0].Size(), max(2e-4*span.Size(), 1e-300))
			blob := d.add(packLines([]sample.Line{graph}, box[0], span))
			p.Fields = append(p.Fields, field{s.Fields()[f], pair(span), span.Flat(), blob, pair(span)})
		}
		return p
	}
	grid := sample.NewGrid(s, box, max(fewestPoints, min(mostPoints, values/len(s.Fields()))))
	grid.IncludePeaks(s)
	p.N, p.Focus = grid.N, grid.Focus(0)
	for f, values := range grid.Values {
		span := sample.Empty()
		span.Add(values...)
		numbers := make([]uint16, len(values))
		for i := 0; i < len(values) && !span.Flat(); i++ {
			numbers[i] = quantize(values[i], span)
		}
		blob := d.add(pack(numbers, 1, grid.N[0]))
		p.Fields = append(p.Fields, field{s.Fields()[f], pair(grid.Range[f]), grid.Range[f].Flat(), blob, pair(span)})
	}
	if s.Dim() == 2 {
		p.Outline = d.add(packLines(sample.Outline(s, box), box[0], box[1]))
	}
	return p
}
