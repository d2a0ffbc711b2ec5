package assembly

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A worker calls the user's functions at the points of one element after another.
type worker struct {
	s      *System
	caller *hook.Caller
	point  *eq.Boundary // the caller's
	state  problem.State

	e          int
	boundary   []int     // the element's nodes on the boundary
	weights    []float64 // of its nodes, if any field is weak
	projection []float64 // the element's, or nil
	frame      *space.Frame

	values, old polynomials // of the state
	weakRows    []float64   // ∫flux·∇v at the state, as a local vector
	fluxes      []float64   // a list of [space.Weak] for each field
	result      []float64   // a local vector
	out         []float64   // the outputs of any function
	sums        []float64   // the integrals of the current chunk

	differentials         [hook.Exact][]*differential
	spare                 spare
	scratch               []float64 // one value for each node
	innerFrame, faceFrame space.Frame
	jet                   element.Jet
	_                     [64]byte // keeps the next worker off this one's cache line
}

// spare is a worker's storage for derivatives. It is made when it is first used.
type spare struct {
	polynomials [3]polynomials
	locals      [][]float64
	pairs       [][2][]float64 // of locals
	buffers     [3][]float64
}

// padded returns a vector that shares no cache line with the next, since threads
// write theirs at every point.
func padded(n int) []float64 { return make([]float64, n, n+8)[:n:n] }

// zeros returns n zeros, in the storage of a buffer.
func zeros(buffer *[]float64, n int) []float64 {
	*buffer = append((*buffer)[:0], make([]float64, n)...)
	return *buffer
}

func newWorker(s *System) *worker {
	c, n := s.Constants, s.Space.Size()
	w := &worker{s: s, caller: hook.NewCaller(s.Equations, s.Fields, len(c.Parameters)), result: padded(s.Fields * n), scratch: padded(n)}
	w.point, w.out = &w.caller.Point, padded(max(3*s.Fields, c.Conditions, len(c.Measures)))
	if s.weak != nil {
		w.weights, w.weakRows, w.fluxes = padded(n), padded(s.Fields*n), padded(s.Fields*s.weak.List)
	}
	return w
}

// local returns the worker's i-th spare local vector, zeroed.
func (w *worker) local(i int) []float64 {
	for len(w.spare.locals) <= i {
		w.spare.locals = append(w.spare.locals, padded(len(w.result)))
	}
	clear(w.spare.locals[i])
	return w.spare.locals[i]
}

// begin takes the state for the next elements.
func (w *worker) begin(at problem.State) {
	w.state = at
	w.point.T = at.T
	copy(w.point.Par, at.Par)
	w.resetFields()
}

// resetFields puts NaN in place of the derivatives that a field's order lacks,
// where zeros would pass unnoticed.
func (w *worker) resetFields() {
	for f := range w.point.U {
		u := eq.Field{XXX: math.NaN(), XXXX: math.NaN()}
		if w.s.Space.Broken(f) {
			for _, slot := range hook.Slots(w.s.Space.Ref.Dim)[1:] {
				*slot.Of(&u) = math.NaN()
			}
		}
		w.point.U[f], w.point.Old[f] = u, u
	}
}

// moveTo makes an element the worker's.
func (w *worker) moveTo(e int) {
	s, r := w.s, w.s.Space.Ref
	w.e, w.boundary, w.point.Region = e, w.boundary[:0], s.Space.Region(e)
	for face := range r.Faces {
		if s.Space.Side(e, face) >= 0 {
			for i := range r.PerFace {
				w.boundary = append(w.boundary, r.FaceNode(face)+i)
			}
		}
	}
	s.Space.Frame(e, 0, &w.innerFrame)
	s.Space.Weights(e, w.weights)
	if s.projections != nil {
		w.projection = s.projections[e]
	}
}

// place moves the point to a node, and leaves its fields as they are.
func (w *worker) place(node int) {
	if node < w.s.Space.Ref.Interior {
		w.frame = w.s.Space.Move(w.e, node, &w.innerFrame)
	} else {
		w.frame = w.s.Space.Frame(w.e, node, &w.faceFrame)
	}
	w.point.X, w.point.Y, w.point.Z = w.frame.X[0], w.frame.X[1], w.frame.X[2]
}

// placeOnSide is place for a node of the boundary.
func (w *worker) placeOnSide(node int) {
	w.place(node)
	s := w.s.Space
	w.point.Side = s.Mesh.Base.Sides[s.Side(w.e, s.Ref.FaceOf(node))]
	w.point.Nx, w.point.Ny, w.point.Nz = w.frame.Normal[0], w.frame.Normal[1], w.frame.Normal[2]
}

// visit moves the point to a collocation point of the element that was entered,
// with the fields there.
func (w *worker) visit(node int) {
	w.place(node)
	w.setState(node)
}

// visitSide is visit for a node of the boundary. It needs w.weakRows.
func (w *worker) visitSide(node int) {
	w.placeOnSide(node)
	w.setState(node)
	for _, f := range w.s.weakFields {
		w.point.Flux[f] = w.weakRows[f*len(w.weights)+node] / w.weights[node]
	}
}

func (w *worker) setState(node int) {
	for i := range w.point.U {
		w.findJet(&w.values, i, node)
		w.setField(i, &w.point.U[i])
		if w.state.Old != nil {
			w.findJet(&w.old, i, node)
		}
		w.setField(i, &w.point.Old[i])
	}
}

// findJet is jetOf with NaN for the second derivatives that a matching point lacks.
func (w *worker) findJet(p *polynomials, field, node int) {
	j, r := w.jetOf(p, field, node), w.s.Space.Ref
	for slot := 1 + r.Dim; node >= r.Interior && slot < len(r.Slots); slot++ {
		j[slot] = math.NaN()
	}
}

// setField copies the worker's jet into a field.
func (w *worker) setField(field int, f *eq.Field) {
	j := &w.jet
	f.Val = j[0]
	switch dim := w.s.Space.Ref.Dim; {
	case w.s.Space.Broken(field):
	case dim == 1:
		f.X, f.XX = j[1], j[2]
	case dim == 2:
		f.X, f.Y, f.XX, f.YY, f.XY = j[1], j[2], j[3], j[4], j[5]
	default:
		f.X, f.Y, f.Z, f.XX, f.YY, f.ZZ, f.XY, f.XZ, f.YZ = j[1], j[2], j[3], j[4], j[5], j[6], j[7], j[8], j[9]
	}
}

// eachQuadraturePoint moves the point to each of those of the element that was
// entered, with the fields there.
func (w *worker) eachQuadraturePoint(visit func(q int)) {
	s, old := w.s, &w.values
	if w.state.Old != nil {
		old = &w.old
	}
	for f := range w.point.U {
		for _, slot := range hook.Slots(s.Space.Ref.Dim)[1:] {
			*slot.Of(&w.point.U[f]), *slot.Of(&w.point.Old[f]) = math.NaN(), math.NaN()
		}
	}
	for q := range s.weak.Points {
		w.point.X, w.point.Y, w.point.Z = s.weak.Place(w.e, q)
		w.setSamples(w.values.samples[q:], w.point.U)
		w.setSamples(old.samples[q:], w.point.Old)
		visit(q)
	}
}

func (w *worker) setSamples(samples []float64, fields []eq.Field) {
	weak, dim := w.s.weak, w.s.Space.Ref.Dim
	for i := range fields {
		f, list := &fields[i], samples[i*weak.List:]
		if f.Val = list[0]; w.s.Space.Broken(i) {
			continue
		}
		if f.X = list[weak.Points]; dim > 1 {
			if f.Y = list[2*weak.Points]; dim > 2 {
				f.Z = list[3*weak.Points]
			}
		}
	}
}

// call writes a function's outputs, and ends the sweep if one is not finite.
func (w *worker) call(fn hook.Function, out []float64) {
	if w.caller.Call(fn, out); !hook.Finite(out) {
		w.notFinite(out)
	}
}

// outputs calls a function, and returns its outputs until the next call.
func (w *worker) outputs(fn hook.Function) []float64 {
	out := w.out[:w.s.outputCount(fn)]
	w.call(fn, out)
	return out
}

func (s *System) outputCount(fn hook.Function) int {
	switch fn {
	case hook.BC:
		return s.conditions.outputs
	case hook.Flux:
		return 3 * s.Fields
	case hook.Integral, hook.BoundaryIntegral:
		return s.Constants.Conditions
	case hook.Measure, hook.BoundaryMeasure:
		return len(s.Constants.Measures)
	}
	return s.Fields
}

// integrate adds the point's terms of some integrals to sums.
func (w *worker) integrate(sums, integrands []float64) {
	for i, value := range integrands {
		sums[i] += w.frame.Weight * value
	}
}
