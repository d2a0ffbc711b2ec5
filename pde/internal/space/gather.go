package space

import "github.com/pdeauto/pdeauto/pde/internal/element"

// Gather copies an element's values from a global vector into a local one,
// whose length tells the number of fields.
func (s *Space) Gather(e int, global, local []float64) {
	nodes := s.Global(e)
	fields := len(local) / len(nodes)
	for f := range fields {
		values := local[f*len(nodes):][:len(nodes)]
		for i, node := range nodes {
			values[i] = global[int(node)*fields+f]
		}
	}
	s.applyMortars(e, local, 1, false)
}

// polynomials is Gather, with the element's own values of broken fields at all
// its matching points.
func (s *Space) polynomials(e int, global, local []float64) {
	s.Gather(e, global, local)
	for f, broken := range s.broken {
		if broken {
			s.Ref.Extend(local[f*s.Size():])
		}
	}
}

// Restrict applies to a local vector the transpose of the interpolation on
// hanging faces, so that each entry belongs to its node in [Space.Global].
func (s *Space) Restrict(e int, local []float64) { s.applyMortars(e, local, 1, true) }

// RestrictMatrix applies Restrict to the rows and columns of a square matrix of
// order n.
func (s *Space) RestrictMatrix(e int, a []float64, n int) {
	if !s.hangs(e) {
		return
	}
	for i := range n {
		s.applyMortars(e, a[i*n:(i+1)*n], 1, true)
	}
	for i := range n {
		s.applyMortars(e, a[i:], n, true)
	}
}

func (s *Space) hangs(e int) bool {
	if s.mortars != nil {
		for _, f := range s.facesOf(e) {
			if f.mortar != 0 {
				return true
			}
		}
	}
	return false
}

// applyMortars works in place on every stride-th entry of v.
func (s *Space) applyMortars(e int, v []float64, stride int, transposed bool) {
	if !s.hangs(e) {
		return
	}
	var scratch [element.MaxOrder * element.MaxOrder]float64
	n := s.Ref.PerFace
	row, column := n, 1
	if transposed {
		row, column = 1, n
	}
	for i, f := range s.facesOf(e) {
		if f.mortar == 0 {
			continue
		}
		matrix := s.mortars[f.mortar-1]
		for first := s.Ref.FaceNode(i); first*stride < len(v); first += s.Size() {
			for j := range n {
				scratch[j] = v[(first+j)*stride]
			}
			for j := range n {
				sum := 0.0
				for l, value := range scratch[:n] {
					sum += matrix[j*row+l*column] * value
				}
				v[(first+j)*stride] = sum
			}
		}
	}
}

// An Assembly adds local vectors into a global one. Elements may be added
// concurrently, and the sums do not depend on their order.
type Assembly struct {
	s      *Space
	fields int
	faces  []float64 // the face entries of each element, until Finish
}

// NewAssembly returns storage for assembling vectors of so many fields.
func (s *Space) NewAssembly(fields int) *Assembly {
	return &Assembly{s: s, fields: fields, faces: make([]float64, s.Elements()*(s.Size()-s.Ref.Interior)*fields)}
}

// Add takes an element's local vector, which it may change.
func (a *Assembly) Add(e int, local, global []float64) {
	a.s.Restrict(e, local)
	nodes, interior := a.s.Global(e), a.s.Ref.Interior
	rest := len(nodes) - interior
	for f := range a.fields {
		values := local[f*len(nodes):][:len(nodes)]
		for i, node := range nodes[:interior] {
			global[int(node)*a.fields+f] = values[i]
		}
		copy(a.faces[(e*a.fields+f)*rest:], values[interior:])
	}
}

// Finish completes the global vector, which must have been zero at the start,
// once every element is added.
func (a *Assembly) Finish(global []float64) {
	values := a.faces
	for e := range a.s.Elements() {
		nodes := a.s.Global(e)[a.s.Ref.Interior:]
		for f := range a.fields {
			for i, node := range nodes {
				global[int(node)*a.fields+f] += values[i]
			}
			values = values[len(nodes):]
		}
	}
}
