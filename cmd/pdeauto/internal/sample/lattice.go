package sample

// A Lattice cuts the reference cell into equal cells of the same kind.
type Lattice struct {
	Points [][3]float64
	// Cells holds the corners of each cell: counterclockwise in the plane, and
	// for a cube those of its lower face and then those above them.
	Cells [][]int
}

// NewLattice returns the lattice with n cells along each edge.
func NewLattice(s Solution, n int) Lattice {
	if s.Triangles() {
		return triangleLattice(n)
	}
	m := n + 1
	corners := []int{0, 1, m + 1, m, m * m, m*m + 1, m*m + m + 1, m*m + m}[:1<<s.Dim()]
	var l Lattice
	for i := range []int{m, m * m, m * m * m}[s.Dim()-1] {
		x, y, z := i%m, i/m%m, i/m/m
		l.Points = append(l.Points, [3]float64{float64(x) / float64(n), float64(y) / float64(n), float64(z) / float64(n)})
		if max(x, y, z) < n {
			cell := make([]int, len(corners))
			for c, offset := range corners {
				cell[c] = i + offset
			}
			l.Cells = append(l.Cells, cell)
		}
	}
	return l
}

func triangleLattice(n int) Lattice {
	var l Lattice
	for y := range n + 1 {
		row := n + 1 - y
		for x := range row {
			i := len(l.Points)
			l.Points = append(l.Points, [3]float64{float64(x) / float64(n), float64(y) / float64(n)})
			if x < row-1 {
				l.Cells = append(l.Cells, []int{i, i + 1, i + row})
			}
			if x < row-2 {
				l.Cells = append(l.Cells, []int{i + 1, i + row + 1, i + row})
			}
		}
	}
	return l
}
