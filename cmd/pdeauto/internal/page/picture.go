package page

import (
	"fmt"
	"slices"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

// These bound the size of the page, and the time it takes to make.
const (
	mostPictures = 1000
	mostValues   = 3_000_000 // in the grids of all solutions; eigenfunctions get as many again
	mostPoints   = 26_000    // in one grid
	fewestPoints = 400
	mostElements = 5000 // of a mesh that is shown
	mostModes    = 12   // of one label
	orbitShare   = 8    // an orbit gets the values of so many steady states
	mostFrames   = 3000 // of all orbits together, unless that leaves one fewer than fewestFrames
	fewestFrames = 8
)

// A picture is what is stored at a label, as the scripts draw it.
type picture struct {
	Dim      int `json:"dim"`
	Elements int `json:"elements"`
	Order    int `json:"order"`
	Outline  int `json:"outline"` // a blob of lines, in the plane
	Mesh     int `json:"mesh"`    // likewise, or -1

	Solution view   `json:"solution"`
	Modes    []mode `json:"modes,omitempty"`
	// An orbit has Frames at evenly spaced phases, and on an interval a History
	// over space and time.
	Frames  []view `json:"frames,omitempty"`
	History *view  `json:"history,omitempty"`
}

// A view is some fields on a grid, or on an interval their graphs.
type view struct {
	Box    [3][2]number `json:"box"`
	N      [3]int       `json:"n"`     // points of the grid
	Focus  [3]number    `json:"focus"` // where slices of a solid start out
	Fields []field      `json:"fields"`
}

type mode struct {
	Value [2]number `json:"value"`
	View  view      `json:"view"`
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
func (d *data) addPictures(source Source, progress func(string)) {
	var special, routine []*label
	for i := range d.Labels {
		l := &d.Labels[i]
		l.Note = fmt.Sprintf("The page holds %d of the %d solutions, and not this one; pdeauto plot draws it.", mostPictures, len(d.Labels))
		if l.point.Kind == store.RG || l.point.Kind == store.UZ {
			routine = append(routine, l)
		} else {
			special = append(special, l)
		}
	}
	special = thin(special, mostPictures)
	chosen := slices.Concat(special, thin(routine, mostPictures-len(special)))
	orbits := 0
	for _, l := range chosen {
		if l.branch.Periodic {
			orbits++
		}
	}
	for i, l := range chosen {
		progress(fmt.Sprintf("sampling solution %d of %d", i+1, len(chosen)))
		r, err := source.Record(l.branch, l.point)
		if err != nil {
			l.Note = err.Error()
			continue
		}
		values := mostValues / (len(chosen) + (orbitShare-1)*orbits)
		l.Note, l.Picture = "", d.newPicture(r, values)
		if r.Stored.Orbit != nil {
			d.addOrbit(l.Picture, r, orbitShare*values, max(fewestFrames, mostFrames/max(1, orbits)))
		}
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

// newPicture samples the solution, and again its modes, at no more than about the
// given number of values.
func (d *data) newPicture(r sample.Record, values int) *picture {
	s := r.Solution()
	p := &picture{Dim: s.Dim(), Elements: s.Elements(), Order: s.Order(), Solution: d.newView(s, values)}
	stored := r.Stored.Snapshot
	key := fmt.Sprint(p.Solution.Box, p.Elements, stored.Depth, stored.Internal, string(stored.Mesh))
	if _, ok := d.meshes[key]; !ok {
		d.meshes[key] = d.newLines(s, values)
	}
	p.Outline, p.Mesh = d.meshes[key].outline, d.meshes[key].edges
	modes := r.Stored.Modes[:min(len(r.Stored.Modes), mostModes)]
	for i, m := range modes {
		p.Modes = append(p.Modes, mode{parts(m.Value), d.newView(r.Mode(i), values/len(modes))})
	}
	return p
}

// lines are the blobs that draw a mesh, which many labels may share.
type lines struct{ outline, edges int }

func (d *data) newLines(s sample.Solution, values int) lines {
	l, box := lines{edges: -1}, sample.Bounds(s)
	if s.Dim() == 1 {
		box[1] = sample.Span{Hi: 1}
	}
	if s.Dim() < 3 && s.Elements() <= min(mostElements, values/8) {
		l.edges = d.add(packLines(sample.Edges(s, box), box[0], box[1]))
	}
	if s.Dim() == 2 {
		l.outline = d.add(packLines(sample.Outline(s, box), box[0], box[1]))
	}
	return l
}

// addOrbit shares the values among at most so many frames. Graphs are cheap, so
// an interval gets more of them.
func (d *data) addOrbit(p *picture, r sample.Record, values, frames int) {
	const graphs, grids = 48, 24
	if frames = min(frames, graphs); p.Dim == 1 {
		p.History = new(d.newView(r.History(), values))
	} else {
		frames = min(frames, grids)
	}
	for i := range frames {
		p.Frames = append(p.Frames, d.newView(r.Phase(float64(i)/float64(frames)), values/frames))
	}
}

// newView samples a solution at no more than about the given number of values.
func (d *data) newView(s sample.Solution, values int) (v view) {
	box := sample.Bounds(s)
	for a, span := range box {
		v.Box[a] = pair(span)
	}
	if s.Dim() == 1 {
		for f, graph := range sample.Profile(s, box[0]) {
			_, span := graph.Extent()
			graph = graph.Simplify(2e-4*box[0].Size(), max(2e-4*span.Size(), 1e-300))
			blob := d.add(packLines([]sample.Line{graph}, box[0], span))
			v.Fields = append(v.Fields, field{s.Fields()[f], pair(span), span.Flat(), blob, pair(span)})
		}
		return v
	}
	grid := sample.NewGrid(s, box, max(fewestPoints, min(mostPoints, values/len(s.Fields()))))
	grid.IncludePeaks(s)
	v.N = grid.N
	for a, x := range grid.Focus(0) {
		v.Focus[a] = number(x)
	}
	for f, values := range grid.Values {
		span := sample.Empty()
		span.Add(values...)
		numbers := make([]uint16, len(values))
		for i := 0; i < len(values) && !span.Flat(); i++ {
			numbers[i] = quantize(values[i], span)
		}
		blob := d.add(pack(numbers, 1, grid.N[0]))
		v.Fields = append(v.Fields, field{s.Fields()[f], pair(grid.Range[f]), grid.Range[f].Flat(), blob, pair(span)})
	}
	return v
}
