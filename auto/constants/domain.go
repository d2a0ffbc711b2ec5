package constants

// Domain is the [domain] table. Exactly one of X, Disk, Polygon and Mesh is
// set; without the table, X and Y are those of the unit square.
type Domain struct {
	// X, Y and Z are strictly increasing break points. Y is set only with X,
	// and Z only with Y.
	X, Y, Z []float64
	// Cells is empty, or holds a count for each direction of a box: every
	// interval between two break points is cut into so many equal cells.
	Cells    []int
	Periodic []string // among "x", "y" and "z", in that order

	Disk *Disk

	Polygon [][2]float64
	Sides   []string // empty, or one name for each edge of Polygon; names may repeat
	Curved  []string // the sides, of Polygon or Mesh, that follow the function Curve

	Mesh string // the path of a Gmsh file, resolved against the constants file's folder

	Element string // "quad" or "triangle"
}

// A Disk is a circular domain.
type Disk struct {
	Radius float64
	Center [2]float64
}
