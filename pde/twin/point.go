package twin

// Vector is the twin of eq.Vector.
type Vector struct{ X, Y, Z Real }

// Field is the twin of eq.Field.
type Field struct {
	Val                    Real
	X, Y, Z                Real
	XX, YY, ZZ, XY, XZ, YZ Real
	XXX, XXXX              Real
}

// Grad returns the first derivatives of the field.
func (f Field) Grad() Vector { return Vector{f.X, f.Y, f.Z} }

// Lap returns the Laplacian of the field.
func (f Field) Lap() Real { return sum(f.XX, f.YY, f.ZZ) }

func sum(x, y, z Real) Real {
	if z == (Real{}) { // as it is in one or two dimensions
		return x.Add(y)
	}
	return x.Add(y).Add(z)
}

// Point is the twin of eq.Point.
type Point struct {
	X, Y, Z, T Real
	U          []Field
	Old        []Field
	Par        []Real
	Region     string
}

// Boundary is the twin of eq.Boundary.
type Boundary struct {
	Point
	Side       string
	Nx, Ny, Nz Real
	Flux       []Real
	Far        []Field
}

// Normal returns the outward derivative of field i.
func (b *Boundary) Normal(i int) Real {
	u := &b.U[i]
	return sum(b.Nx.Mul(u.X), b.Ny.Mul(u.Y), b.Nz.Mul(u.Z))
}

// Equations holds the twins of the functions in eq.Equations that are ever
// differentiated. Any of them may be absent.
type Equations struct {
	PDE, Mass, Integral, Measure          func(*Point, []Real)
	BC, BoundaryIntegral, BoundaryMeasure func(*Boundary, []Real)
	Flux                                  func(*Point, []Vector)
}

// A File is what is generated for an equation file.
type File struct {
	// Variables are the package's variables of which the twins have a copy.
	Variables []Variable
	// Equations sets up the other variables, and returns the twins. It may be nil.
	Equations func() Equations
	// Places gives the file and line of each function, by its name.
	Places map[string]string
	// Names are those that the file compares with a side or a region.
	Names []Name
}

// A Variable is the addresses of a package's variable and of its twin.
type Variable struct{ Original, Twin any }

// A Name is a string that is compared with Side, or else with Region.
type Name struct {
	Text   string
	Region bool
	Place  string // the file and line
}
