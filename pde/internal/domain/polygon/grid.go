package polygon

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

const (
	// aspect is how much longer than wide a cell of a grid should be at most.
	aspect = 2
	// maxParts bounds the cells along a strip, and maxGrid those of a grid.
	maxParts = 256
	maxGrid  = 1 << 16
)

// grid returns a structured mesh, or nil if none suits the outline. Each kind is
// built from the corners alone, and so has their symmetries.
func (o *outline) grid() *patch.Mesh {
	if o.curved() {
		return nil
	}
	for _, kind := range []func([]complex128) *patch.Mesh{tensor, strip, star, fan} {
		if m := kind(places(o.corners)); m != nil {
			for _, e := range m.Boundary() {
				m.Sides[e] = o.pieceAt(o.nearest((m.Points[e.From] + m.Points[e.To]) / 2).u).side
			}
			return m
		}
	}
	return nil
}

// parts returns how many cells of the given width a length should be cut into.
func parts(length, width float64) int {
	return int(min(max(math.Ceil(length/(aspect*width)-1e-6), 1), maxParts))
}

// lattice returns those cells of an nx × ny grid of points that it should keep.
func lattice(nx, ny int, point func(i, j int) complex128, keep func(centre complex128) bool) *patch.Mesh {
	m := patch.NewMesh(nil, nil)
	index := map[[2]int]int{}
	for j := range ny - 1 {
		for i := range nx - 1 {
			if !keep((point(i, j) + point(i+1, j+1)) / 2) {
				continue
			}
			var cell patch.Cell
			for _, at := range [4][2]int{{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}} {
				if _, ok := index[at]; !ok {
					index[at] = m.Add(point(at[0], at[1]))
				}
				cell = append(cell, index[at])
			}
			m.Cells = append(m.Cells, cell)
		}
	}
	return m
}

// tensor meshes a polygon whose edges are all parallel or at right angles, by the
// lines through its vertices.
func tensor(v []complex128) *patch.Mesh {
	var frame complex128
	for i, z := range v {
		if d := v[(i+1)%len(v)] - z; patch.Norm(d) > patch.Norm(frame) {
			frame = d
		}
	}
	for real(frame) <= 0 || imag(frame) < 0 {
		frame *= 1i
	}
	frame = complex(real(frame)/patch.Norm(frame), imag(frame)/patch.Norm(frame))
	slack := 16 * patch.BoxOf(v...).Ulp()
	var lines [2][]float64
	for i, z := range v {
		if d := (v[(i+1)%len(v)] - z) / frame; min(math.Abs(real(d)), math.Abs(imag(d))) > slack {
			return nil
		}
		lines[0], lines[1] = append(lines[0], real(z/frame)), append(lines[1], imag(z/frame))
	}
	width := math.Inf(1)
	for a := range lines {
		slices.Sort(lines[a])
		lines[a] = slices.CompactFunc(lines[a], func(s, t float64) bool { return math.Abs(s-t) <= 4*slack })
		for i, t := range lines[a][1:] {
			width = min(width, t-lines[a][i])
		}
	}
	xs, ys := subdivide(lines[0], width), subdivide(lines[1], width)
	if len(xs)*len(ys) > maxGrid || min(len(xs), len(ys)) < 2 {
		return nil
	}
	return lattice(len(xs), len(ys),
		func(i, j int) complex128 { return frame * complex(xs[i], ys[j]) },
		func(centre complex128) bool { return inside(centre, v) })
}

// subdivide adds lines between those that lie far apart.
func subdivide(lines []float64, width float64) []float64 {
	all := []float64{lines[0]}
	for i, hi := range lines[1:] {
		n := parts(hi-lines[i], width)
		for j := 1; j < n; j++ {
			all = append(all, lines[i]+(hi-lines[i])*float64(j)/float64(n))
		}
		all = append(all, hi)
	}
	return all
}

// inside reports whether z lies in the polygon.
func inside(z complex128, v []complex128) bool {
	in := false
	for i, a := range v {
		b := v[(i+1)%len(v)]
		if up := imag(b) > imag(z); (imag(a) > imag(z)) != up && (patch.Cross(b-a, z-a) > 0) == up {
			in = !in
		}
	}
	return in
}

// squarish reports whether the angles of a quadrilateral lie between 40° and 140°.
func squarish(a, b, c, d complex128) bool {
	p := patch.Patch{N: 4, Corners: [4]complex128{a, b, c, d}}
	for k := range 4 {
		if math.Abs(p.Angle(k)-math.Pi/2) > 50.1*math.Pi/180 {
			return false
		}
	}
	least, most := p.Jacobians(0)
	return least > 0.3*most
}

// strip meshes a squarish quadrilateral as one row of cells.
func strip(v []complex128) *patch.Mesh {
	if len(v) != 4 || !squarish(v[0], v[1], v[2], v[3]) {
		return nil
	}
	long, wide := patch.Norm(v[1]+v[2]-v[0]-v[3]), patch.Norm(v[2]+v[3]-v[0]-v[1])
	nx, ny := parts(long, wide), parts(wide, long)
	between := func(a, b complex128, i, n int) complex128 {
		if i == n {
			return b
		}
		return patch.Lerp(a, b, float64(i)/float64(n))
	}
	return lattice(nx+1, ny+1,
		func(i, j int) complex128 {
			return between(between(v[0], v[1], i, nx), between(v[3], v[2], i, nx), j, ny)
		},
		func(complex128) bool { return true })
}

// star meshes a roundish convex polygon by joining the middles of its edges to
// its centre.
func star(v []complex128) *patch.Mesh {
	n := len(v)
	if n == 3 {
		return nil
	}
	m := patch.NewMesh(slices.Clone(v), nil)
	for i, z := range v {
		m.Add((z + v[(i+1)%n]) / 2)
	}
	centre := m.Add(mean(v))
	for i := range n {
		c := patch.Cell{i, n + i, centre, n + (i+n-1)%n}
		if !squarish(v[i], m.Points[c[1]], m.Points[centre], m.Points[c[3]]) {
			return nil
		}
		m.Cells = append(m.Cells, c)
	}
	return m
}

// fan meshes a roundish polygon by joining its vertices to its centre. A triangle
// stays whole.
func fan(v []complex128) *patch.Mesh {
	m := patch.NewMesh(slices.Clone(v), []patch.Cell{{0, 1, 2}})
	limit := 121 * math.Pi / 180
	if len(v) > 3 {
		centre := m.Add(mean(v))
		m.Cells, limit = nil, math.Pi/2
		for i := range v {
			m.Cells = append(m.Cells, patch.Cell{i, (i + 1) % len(v), centre})
		}
	}
	for _, c := range m.Cells {
		if p := m.Patch(c); min(p.Angle(0), p.Angle(1), p.Angle(2)) < patch.Needle || widest(&p) > limit {
			return nil
		}
	}
	return m
}

func mean(v []complex128) (sum complex128) {
	for _, z := range v {
		sum += z
	}
	return patch.Scale(1/float64(len(v)), sum)
}
