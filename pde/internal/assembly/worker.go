package assembly

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/derive"
	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A function is one of those in [eq.Equations].
type function int

const (
	pdeFunction function = iota
	bcFunction
	integralFunction
	startFunction
	massFunction
	measureFunction
	exactFunction
)

// polynomials are the fields on one element.
type polynomials struct {
	nodal       []float64 // a local vector
	derivatives []float64 // the element's list of them, for each field
}

// A worker calls the user's functions at the nodes of one element after another.
type worker struct {
	s     *System
	state problem.State
	point eq.Boundary // all but BC see only its Point
	frame *space.Frame

	values, old      polynomials // of the state
	result           []float64   // a local vector
	out              []float64   // one value for each field
	integrands       []float64   // one value for each condition or measure
	sums             []float64   // the integrals of the current chunk
	gradients        gradients
	calling          function
	scratch          space.Frame
	jet, derivatives element.Jet
	_                [64]byte // keeps the next worker off this one's cache line
}

func newWorker(s *System) *worker {
	// Each slice is padded, since threads write theirs at every point.
	vector := func(n int) []float64 { return make([]float64, n, n+8)[:n:n] }
	local := s.Fields * s.Space.Size()
	w := &worker{s: s, result: vector(local), out: vector(s.Fields)}
	for _, p := range []*polynomials{&w.values, &w.old} {
		p.nodal, p.derivatives = vector(local), vector(s.Fields*s.Space.Ref.Derivatives())
	}
	w.integrands = vector(max(s.Constants.Conditions, len(s.Constants.Measures)))
	w.point.U = make([]eq.Field, s.Fields+1)[:s.Fields:s.Fields]
	w.point.Old = make([]eq.Field, s.Fields+1)[:s.Fields:s.Fields]
	w.point.Par = vector(len(s.Constants.Parameters))
	return w
}

// begin takes the state for the next elements.
func (w *worker) begin(at problem.State) {
	w.state = at
	w.point.T = at.T
	copy(w.point.Par, at.Par)
}

// enter loads an element's values.
func (w *worker) enter(e int) {
	w.load(e, w.state.U, &w.values)
	if w.state.Old != nil {
		w.load(e, w.state.Old, &w.old)
	}
}

// load gathers and differentiates a global vector. It overwrites w.result.
func (w *worker) load(e int, global []float64, p *polynomials) {
	r := w.s.Space.Ref
	w.s.Space.Gather(e, global, p.nodal)
	for f := range w.s.Fields {
		r.Differentiate(p.nodal[f*len(r.Nodes):][:len(r.Nodes)], p.derivatives[f*r.Derivatives():], w.result)
	}
}

// jetOf returns the reference derivatives of one field at a node, until the next call.
func (w *worker) jetOf(p *polynomials, field, node int) *element.Jet {
	r := w.s.Space.Ref
	r.JetOf(node, p.nodal[field*len(r.Nodes):], p.derivatives[field*r.Derivatives():], &w.derivatives)
	return &w.derivatives
}

// applyRow returns Σ cᵢ·Dᵢv for one field v of the state, where Dᵢ are the
// reference derivatives at a node.
func (w *worker) applyRow(c *element.Jet, field, node int) (sum float64) {
	for slot, d := range w.jetOf(&w.values, field, node)[:len(w.s.Space.Ref.Stencils[node])] {
		sum += c[slot] * d
	}
	return sum
}

// place moves the point to a node, and leaves its fields as they are.
func (w *worker) place(e, node int) {
	w.frame = w.s.Space.Frame(e, node, &w.scratch)
	w.point.X, w.point.Y, w.point.Z = w.frame.X[0], w.frame.X[1], w.frame.X[2]
}

// visit moves the point to a collocation point or a boundary node of the
// element that was entered, with the fields there.
func (w *worker) visit(e, node int) {
	w.place(e, node)
	w.differentiate(node, &w.values, w.point.U)
	if w.state.Old != nil {
		w.differentiate(node, &w.old, w.point.Old)
	} else {
		copy(w.point.Old, w.point.U)
	}
	if r := w.s.Space.Ref; node >= r.Interior {
		w.point.Side = w.s.Space.Mesh.Base.Sides[w.s.Space.Side(e, r.FaceOf(node))]
		w.point.Nx, w.point.Ny, w.point.Nz = w.frame.Normal[0], w.frame.Normal[1], w.frame.Normal[2]
	}
}

func (w *worker) differentiate(node int, p *polynomials, fields []eq.Field) {
	r := w.s.Space.Ref
	for i := range fields {
		j := w.jetOf(p, i, node)
		w.frame.ToSpace(j)
		if node >= r.Interior {
			// There are no second derivatives here, and zeros would pass unnoticed.
			for slot := 1 + r.Dim; slot < len(j); slot++ {
				j[slot] = math.NaN()
			}
		}
		switch f := &fields[i]; r.Dim {
		case 1:
			f.Val, f.X, f.XX = j[0], j[1], j[2]
		case 2:
			f.Val, f.X, f.Y, f.XX, f.YY, f.XY = j[0], j[1], j[2], j[3], j[4], j[5]
		default:
			f.Val, f.X, f.Y, f.Z, f.XX, f.YY, f.ZZ, f.XY, f.XZ, f.YZ = j[0], j[1], j[2], j[3], j[4], j[5], j[6], j[7], j[8], j[9]
		}
	}
}

// slotsOf returns the members of a field in the order of an [element.Jet].
func slotsOf(f *eq.Field, dim int) []*float64 {
	switch dim {
	case 1:
		return []*float64{&f.Val, &f.X, &f.XX}
	case 2:
		return []*float64{&f.Val, &f.X, &f.Y, &f.XX, &f.YY, &f.XY}
	}
	return []*float64{&f.Val, &f.X, &f.Y, &f.Z, &f.XX, &f.YY, &f.ZZ, &f.XY, &f.XZ, &f.YZ}
}

// evaluate calls a function, or its default, at the point.
func (w *worker) evaluate(fn function, out []float64) {
	w.calling = fn
	out = out[:len(out):len(out)]
	zero(out)
	switch e, p := &w.s.Equations, &w.point.Point; fn {
	case pdeFunction:
		e.PDE(p, out)
	case bcFunction:
		if e.BC != nil {
			e.BC(&w.point, out)
			return
		}
		for i := range out {
			out[i] = p.U[i].Val
		}
	case massFunction:
		if e.Mass != nil {
			e.Mass(p, out)
			return
		}
		for i := range out {
			out[i] = 1
		}
	case integralFunction:
		e.Integral(p, out)
	case startFunction:
		e.Start(p, out)
	case measureFunction:
		e.Measure(p, out)
	case exactFunction:
		e.Exact(p, out)
	}
}

// zero is clear without the cost of a call, for the shortest slices.
func zero(v []float64) {
	if len(v) == 1 {
		v[0] = 0
	} else {
		clear(v)
	}
}

// call is evaluate, but it ends the sweep if a value is not finite.
func (w *worker) call(fn function, out []float64) {
	if w.evaluate(fn, out); !derive.Finite(out) {
		w.notFinite(out)
	}
}

// integrate adds the quadrature term of the point to the worker's sums.
func (w *worker) integrate(fn function, out []float64) {
	w.call(fn, out)
	for i, value := range out {
		w.sums[i] += w.frame.Weight * value
	}
}
