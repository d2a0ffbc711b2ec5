// Package eq is what an equation file sees: the fields and their derivatives
// at one place, in plain float64.
//
// An equation file defines some of the functions of [Equations] under the same
// names. They are called from several goroutines at once, and in no fixed
// order, so they must keep no state and must leave their first argument as it
// is. Their output slice arrives zeroed.
package eq

// Vector is a gradient or a flux.
type Vector struct{ X, Y, Z float64 }

// Field is the value of one unknown function and of its derivatives.
type Field struct {
	Val                    float64
	X, Y, Z                float64 // first derivatives
	XX, YY, ZZ, XY, XZ, YZ float64 // second derivatives
	XXX, XXXX              float64 // on an interval, for the orders 3 and 4
}

// Grad returns the first derivatives of the field.
func (f Field) Grad() Vector { return Vector{f.X, f.Y, f.Z} }

// Lap returns the Laplacian of the field.
func (f Field) Lap() float64 { return f.XX + f.YY + f.ZZ }

// Point is a place in the domain, with the solution there.
type Point struct {
	X, Y, Z, T float64
	U          []Field   // one per name in unames
	Old        []Field   // the previous point of the branch, for phase conditions
	Par        []float64 // one per name in parnames
	Region     string    // the physical surface of a Gmsh mesh
}

// Boundary is a place on the boundary. Its fields carry the derivatives below
// their order: as a rule, values and first derivatives only.
type Boundary struct {
	Point
	Side       string    // "left", "right" (x), "bottom", "top" (y), "back", "front" (z), or the domain's own names
	Nx, Ny, Nz float64   // outward unit normal
	Flux       []float64 // the outward normal flux of each field
	Far        []Field   // on an interval, the fields at the other end
}

// Normal returns the outward derivative of field i.
func (b *Boundary) Normal(i int) float64 {
	u := &b.U[i]
	return b.Nx*u.X + b.Ny*u.Y + b.Nz*u.Z
}

// Equations holds the functions of an equation file. One of PDE and Flux is
// required.
type Equations struct {
	// PDE writes f, where m·∂u/∂t = f.
	PDE func(p *Point, f []float64)
	// BC writes the boundary conditions g = 0, as many as there are fields.
	// With orders, an entry that is left alone is no condition. Without it, u = 0.
	BC func(b *Boundary, g []float64)
	// Start writes the initial guess, or the initial value of a time
	// integration. Without it, 0.
	Start func(p *Point, u []float64)
	// Mass writes the diagonal m; 0 makes an equation algebraic. Without it, 1.
	Mass func(p *Point, m []float64)
	// Integral writes the integrands of the NINT conditions ∫q = 0.
	Integral func(p *Point, q []float64)
	// Measure writes the integrands of the columns named in measures.
	Measure func(p *Point, m []float64)
	// Exact writes a known solution, which adds the measure "error".
	Exact func(p *Point, u []float64)
	// Curve returns the place at s, from 0 to 1, on a curved side.
	Curve func(side string, s float64) (x, y float64)
	// Flux writes the flux of each field, where m·∂u/∂t = div flux + f. It reads
	// values and first derivatives. A field whose flux is left at zero is
	// collocated.
	Flux func(p *Point, flux []Vector)
	// BoundaryMeasure writes integrands over the boundary, which are added to
	// those of Measure.
	BoundaryMeasure func(b *Boundary, m []float64)
	// BoundaryIntegral writes integrands over the boundary, which are added to
	// those of Integral.
	BoundaryIntegral func(b *Boundary, q []float64)
}
