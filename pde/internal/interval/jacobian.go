package interval

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
)

// A jacobian is J = K·T⁻¹, where K is the derivative by the coefficients and T takes
// those to values.
//
// Each element has a block of K: the columns of its coefficients, in its own rows
// and in the matching rows of the next element. The first element follows the last,
// so periodicity and boundary conditions at either end all have their place.
type jacobian struct {
	s      *System
	blocks []float64 // by element and row
	// terms holds, by collocation point, equation, field and order, the coefficient
	// of that derivative, and walls the same for each end and entry of g.
	terms []float64
	walls [2][]float64
	mass  []float64

	free          []int
	columns, rows [][]float64
	sizes         []float64 // of the fields, as in [problem.State.Scales]
	reach         problem.Reach
	scratch       []float64
	units         units
}

// NewJacobian implements [problem.Problem].
func (s *System) NewJacobian() problem.Jacobian { return s.newJacobian() }

func (s *System) newJacobian() *jacobian {
	on := s.Space
	j := &jacobian{
		s: s, blocks: make([]float64, on.elements()*s.blockRows()*on.size), mass: make([]float64, on.unknowns),
		terms: make([]float64, on.elements()*on.basis.k*on.fields*on.fields*slots),
	}
	for side := range j.walls {
		j.walls[side] = make([]float64, s.form.entries*on.fields*slots)
	}
	for range s.shape.Conditions {
		j.rows = append(j.rows, make([]float64, on.unknowns))
	}
	return j
}

func (j *jacobian) Column(i int) []float64 { return j.columns[i] }
func (j *jacobian) Row(i int) []float64    { return j.rows[i] }
func (j *jacobian) Mass() []float64        { return j.mass }

func (s *System) blockRows() int { return s.Space.size + len(s.matching) }

// globalRow returns the equation that row i of an element's block belongs to.
func (s *System) globalRow(e, i int) int {
	if on := s.Space; i >= on.size {
		return (e+1)%on.elements()*on.size + s.matching[i-on.size]
	}
	return e*s.Space.size + i
}

// blockRow returns row i of an element's block.
func (j *jacobian) blockRow(e, i int) []float64 {
	size := j.s.Space.size
	return j.blocks[(e*j.s.blockRows()+i)*size:][:size]
}

// part returns the part of an equation or integral condition in an element.
func (j *jacobian) part(row, e int) []float64 {
	on := j.s.Space
	switch own := row - e*on.size; {
	case row >= on.unknowns:
		return j.rows[row-on.unknowns][e*on.size:]
	case own >= 0 && own < on.size:
		return j.blockRow(e, own)
	}
	return j.blockRow(e, on.size+j.s.matchingIndex[row%on.size])
}

// termsOf returns the coefficients of a field's derivatives in an equation at a
// collocation point.
func (j *jacobian) termsOf(e, point, equation, field int) []float64 {
	on := j.s.Space
	return j.terms[(((e*on.basis.k+point)*on.fields+equation)*on.fields+field)*slots:][:slots]
}

// Update implements [problem.Jacobian].
func (j *jacobian) Update(at problem.State, free []int) error {
	at.Rate = nil
	return j.UpdateAtRate(at, free)
}

// UpdateAtRate implements [problem.RateJacobian].
func (j *jacobian) UpdateAtRate(at problem.State, free []int) error {
	s, on := j.s, j.s.Space
	j.free, j.sizes, j.reach = append(j.free[:0], free...), append(j.sizes[:0], at.Scales...), problem.Reach{}
	for len(j.columns) < len(free) {
		j.columns = append(j.columns, make([]float64, on.unknowns+s.shape.Conditions))
	}
	for _, v := range slices.Concat([][]float64{j.blocks, j.terms}, j.walls[:], j.columns, j.rows) {
		clear(v)
	}
	err := s.work(at, func(w *worker) {
		w.choose(free)
		s.eachInside(func(at site) { j.addInside(w, at) })
		s.eachEnd(func(at site) { j.addEnd(w, at) })
	})
	s.eachJump(func(t jump) { on.addDerivative(j.part(t.row, t.e), t.e, t.field, t.at, t.order, t.sign) })
	on.eachSpare(func(unknown int) {
		if e, place := unknown/on.size, unknown%on.size; e < on.elements() {
			j.blockRow(e, place)[place] = 1
		}
	})
	for _, row := range j.rows {
		on.toCoefficientsTransposed(row)
	}
	return err
}

func (j *jacobian) addInside(w *worker, at site) {
	w.visit(at)
	d := w.slopes(at.fn)
	for o := range d.Values {
		j.add(at, d, o, w.targetsOf(at, o), 1)
	}
	if at.fn != hook.Integral {
		j.noteTerms(at, d)
	}
	if at.fn != hook.PDE {
		return
	}
	first := j.s.Space.collocationRow(at.e, at.point, 0)
	copy(j.mass[first:], w.call(hook.Mass))
	if rate := w.state.Rate; rate != nil && j.s.form.equations.Mass != nil {
		d = w.slopes(hook.Mass)
		for f := range d.Values {
			j.add(at, d, f, w.targetsOf(at, f), -rate[first+f])
		}
	}
}

// addEnd adds a site on the boundary, with the chain rule through b.Flux.
func (j *jacobian) addEnd(w *worker, end site) {
	w.visitEnd(end)
	d := w.slopes(end.fn)
	for o := range d.Values {
		j.add(end, d, o, w.targetsOf(end, o), 1)
		j.noteWall(end, d, o, o, 1)
	}
	j.s.eachEndFlux(end, func(at site, weight float64) {
		w.visit(at)
		flux := w.slopes(hook.Flux)
		for i, in := range d.inputs {
			for o, slope := range d.Slopes(i) {
				if in.Source == hook.NormalFlux && slope != 0 {
					j.add(at, flux, 3*in.Index, w.targetsOf(end, o), weight*slope)
					j.noteWall(end, flux, 3*in.Index, o, weight*slope)
				}
			}
		}
	})
}

// add adds a multiple of the gradient of one output to the rows of some targets.
func (j *jacobian) add(at site, d *differentiator, output int, targets []target, factor float64) {
	on := j.s.Space
	firstParameter := len(d.inputs) - len(j.free)
	for i, in := range d.inputs {
		slope := factor * d.Slopes(i)[output]
		if slope == 0 {
			continue
		}
		from, reads := j.s.source(at, in)
		for _, t := range targets {
			if reads {
				on.addDerivative(j.part(t.row, from.e), from.e, in.Index, &on.basis.jets[from.point], d.orders[i], t.weight*slope)
			} else if i >= firstParameter {
				j.columns[i-firstParameter][t.row] += t.weight * slope
			}
		}
	}
}

// noteTerms adds the slopes of PDE or Flux to the terms. Each collocation point lies
// between two points of the flux, whose mean and difference give (a·u)′ = a·u′ + a′·u.
func (j *jacobian) noteTerms(at site, d *differentiator) {
	on, b := j.s.Space, j.s.Space.basis
	for i, in := range d.inputs[:len(d.inputs)-len(j.free)] {
		order, slopes := d.orders[i], d.Slopes(i)
		for equation := range on.fields {
			if at.fn == hook.PDE {
				j.termsOf(at.e, at.point, equation, in.Index)[order] += slopes[equation]
				continue
			}
			q := at.point - b.k
			for point := max(q-1, 0); point <= min(q, b.k-1); point++ {
				other := b.points[b.k+2*point+1-q]
				terms := j.termsOf(at.e, point, equation, in.Index)
				terms[order+1] += slopes[3*equation] / 2
				terms[order] += slopes[3*equation] / ((b.points[at.point] - other) * on.widths[at.e])
			}
		}
	}
}

// noteWall adds a multiple of the slopes of an output to the terms of a condition.
func (j *jacobian) noteWall(end site, d *differentiator, output, entry int, factor float64) {
	for i, in := range d.inputs {
		if end.fn == hook.BC && in.Source == hook.U {
			j.walls[j.s.side(end)][(entry*j.s.Space.fields+in.Index)*slots+d.orders[i]] += factor * d.Slopes(i)[output]
		}
	}
}

// Apply implements [problem.Jacobian].
func (j *jacobian) Apply(dst, v []float64, transpose bool) {
	s, on := j.s, j.s.Space
	j.scratch = append(j.scratch[:0], v[:on.unknowns]...)
	if !transpose {
		on.toCoefficients(j.scratch)
	}
	last := on.unknowns - on.fields
	clear(dst[:last])
	copy(dst[last:], j.scratch[last:])
	for e := range on.elements() {
		for i := range s.blockRows() {
			if row := s.globalRow(e, i); transpose {
				floats.AddScaled(dst[e*on.size:][:on.size], j.scratch[row], j.blockRow(e, i))
			} else {
				dst[row] += floats.Dot(j.blockRow(e, i), j.scratch[e*on.size:][:on.size])
			}
		}
	}
	if transpose {
		on.toCoefficientsTransposed(dst)
	}
}
