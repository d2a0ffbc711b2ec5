package export

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

// A Mesh is a solution at the corners of small cells of one kind.
type Mesh struct {
	dim      int
	names    []string
	bounds   sample.Box
	places   [][3]float64
	values   [][]float64 // for each field, at each place
	corners  int         // of a cell
	cells    []int32     // the corners of each cell in turn, as indices into places
	elements []int32     // the element of each cell
}

// NewMesh samples the named fields, or all if none is named. It cuts each edge
// of each element into the given number of parts. With 0, that is the degree
// of the polynomials, so that the points determine them, or more on a coarse
// mesh, so that it looks smooth.
func NewMesh(s sample.Solution, names []string, parts int) (*Mesh, error) {
	const fewest, most = 2000, 1e8
	fields, err := sample.Choose(s, names)
	if err != nil {
		return nil, err
	}
	dim, elements := float64(s.Dim()), float64(s.Elements())
	if parts == 0 {
		parts = max(s.Order()+1, min(16, int(math.Pow(fewest/elements, 1/dim))))
	}
	if points := elements * math.Pow(float64(parts)+1, dim); points > most {
		return nil, problem.Inputf("cutting each element into %d parts a side gives %.2g points; lower --parts", parts, points)
	}
	lattice := sample.NewLattice(s, parts)
	m := &Mesh{dim: s.Dim(), bounds: sample.Bounds(s), values: make([][]float64, len(fields)), corners: len(lattice.Cells[0])}
	for _, f := range fields {
		m.names = append(m.names, s.Fields()[f])
	}
	u := make([]float64, len(s.Fields()))
	for e := range s.Elements() {
		for _, cell := range lattice.Cells {
			m.elements = append(m.elements, int32(e))
			for _, corner := range cell {
				m.cells = append(m.cells, int32(len(m.places)+corner))
			}
		}
		for _, ref := range lattice.Points {
			m.places = append(m.places, s.Sample(e, ref, u))
			for i, f := range fields {
				m.values[i] = append(m.values[i], u[f])
			}
		}
	}
	m.weld(lattice, s.Triangles())
	return m, nil
}

// key rounds a place, so that two elements agree on a point that they share.
// The odd offset keeps the steps of the rounding away from round numbers.
func (m *Mesh) key(x [3]float64) (key [3]int64) {
	for a, span := range m.bounds[:m.dim] {
		key[a] = int64((x[a]-span.Lo)/span.Size()*(1<<42) + 0.4142)
	}
	return key
}

// weld merges the points that neighbouring elements share, so that the cells
// are connected. It leaves them apart where a field jumps, as across a slit.
func (m *Mesh) weld(lattice sample.Lattice, triangles bool) {
	const jump = 0.01 // of a field's range
	allowed := make([]float64, len(m.values))
	for f, values := range m.values {
		span := sample.Empty()
		span.Add(values...)
		allowed[f] = max(jump*span.Size(), 1e-10*math.Abs(span.Hi), 1e-12)
	}
	agree := func(i, j int) bool {
		for f, values := range m.values {
			if math.Abs(values[i]-values[j]) > allowed[f] {
				return false
			}
		}
		return true
	}
	seen := map[[3]int64][]int{}
	renumbered := make([]int32, len(m.places))
	kept := 0
	for i, x := range m.places {
		ref := lattice.Points[i%len(lattice.Points)]
		if slices.Contains(ref[:m.dim], 0) || slices.Contains(ref[:m.dim], 1) || triangles && ref[0]+ref[1] > 1-1e-9 {
			twins := seen[m.key(x)]
			if k := slices.IndexFunc(twins, func(twin int) bool { return agree(i, twin) }); k >= 0 {
				renumbered[i] = int32(twins[k])
				continue
			}
			seen[m.key(x)] = append(twins, kept)
		}
		m.places[kept], renumbered[i] = x, int32(kept)
		for _, values := range m.values {
			values[kept] = values[i]
		}
		kept++
	}
	m.places = m.places[:kept]
	for f := range m.values {
		m.values[f] = m.values[f][:kept]
	}
	for i, point := range m.cells {
		m.cells[i] = renumbered[point]
	}
}
