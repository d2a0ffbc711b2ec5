// Package eq is what an equation file sees: the fields and their derivatives
// at one place, in plain float64.
//
// An equation file defines some of the functions of [Equations] under the same
// names. They are called from several goroutines at once, and with perturbed
// arguments to find their derivatives, so they must keep no state and must
// leave their first argument as it is. Their output slice arrives zeroed.
package eq

// Field is the value of one unknown function and of its derivatives.
type Field struct {
	Val                    float64
	X, Y, Z                float64 // first derivatives
	XX, YY, ZZ, XY, XZ, YZ float64 // second derivatives
}

// Lap returns the Laplacian of the field.
func (f Field) Lap() float64 { return f.XX + f.YY + f.ZZ }

// Point is a place in the domain, with the solution there.
type Point struct {
	X, Y, Z, T float64
	U          []Field   // one per name in unames
	Old        []Field   // the previous point of the branch, for phase conditions
	Par        []float64 // one per name in parnames
}

// Boundary is a place on the boundary. Its fields carry values and first
// derivatives only.
type Boundary struct {
	Point
	Side       string  // "left", "right" (x), "bottom", "top" (y), "back", "front" (z), or the domain's own names
	Nx, Ny, Nz float64 // outward unit normal
}

// Normal returns the outward derivative of field i.
func (b *Boundary) Normal(i int) float64 {
	u := &b.U[i]
	return b.Nx*u.X + b.Ny*u.Y + b.Nz*u.Z
}

// Equations holds the functions of an equation file. Only PDE is required.
type Equations struct {
	// PDE writes f, where m·∂u/∂t = f.
	PDE func(p *Point, f []float64)
	// BC writes the boundary conditions g = 0, as many as there are fields.
	// Without it, u = 0.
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
}
