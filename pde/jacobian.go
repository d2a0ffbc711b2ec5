package pde

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/derive"
	"github.com/pdeauto/pdeauto/pde/internal/element"
)

// A jacobian is a system linearized: a linear differential operator, kept as
// its coefficients at each point.
type jacobian struct {
	s *system
	// coefficients holds, by point, equation, field and slot, the derivative of
	// the user's function by that derivative of the field.
	coefficients []float64
	mass         []float64
	free         []int
	columns      [][]float64
	rows         [][]float64

	// The typical size of each field's slots, and of each free parameter.
	slotScales, parameterScales []float64
	// The rows of the conditions are assembled from local[condition][element].
	local [][]float64
	// These are found when first asked for.
	balance []float64
	reach   problem.Reach
}

// NewJacobian implements [problem.Problem].
func (s *system) NewJacobian() problem.Jacobian { return s.newJacobian() }

func (s *system) newJacobian() *jacobian {
	j := &jacobian{
		s:            s,
		coefficients: make([]float64, s.space.Points*s.fields*s.fields*len(s.space.Ref.Slots)),
		mass:         make([]float64, s.shape.Unknowns),
	}
	for range s.shape.Conditions {
		j.rows = append(j.rows, make([]float64, s.shape.Unknowns))
		j.local = append(j.local, make([]float64, s.space.Elements()*s.space.Size()*s.fields))
	}
	return j
}

func (j *jacobian) Column(i int) []float64 { return j.columns[i] }
func (j *jacobian) Row(i int) []float64    { return j.rows[i] }
func (j *jacobian) Mass() []float64        { return j.mass }

// block returns the coefficients of one field in one equation at a point.
func (j *jacobian) block(point, equation, field int) []float64 {
	slots := len(j.s.space.Ref.Slots)
	return j.coefficients[((point*j.s.fields+equation)*j.s.fields+field)*slots:][:slots]
}

// Update implements [problem.Jacobian].
func (j *jacobian) Update(at problem.State, free []int) error {
	s := j.s
	j.free, j.balance, j.reach = append(j.free[:0], free...), j.balance[:0], problem.Reach{}
	for len(j.columns) < len(free) {
		j.columns = append(j.columns, make([]float64, s.shape.Unknowns+s.shape.Conditions))
	}
	j.guessScales(at)

	crew := s.crews.take(s)
	defer s.crews.give(crew)
	if err := crew.sweep(at, j.linearize); err != nil {
		return err
	}
	if m := s.shape.Conditions; m > 0 {
		slopes := make([]float64, m*len(free))
		crew.total(slopes)
		for i := range free {
			copy(j.columns[i][s.shape.Unknowns:], slopes[i*m:])
		}
	}
	for i, row := range j.rows {
		err := crew.assemble(at, row, func(w *worker, e int) { copy(w.result, j.local[i][e*len(w.result):]) })
		if err != nil {
			return err
		}
	}
	return j.checkOrder()
}

// guessScales takes a field's size from its values, and that of its
// derivatives from the domain's length. What is zero gets the size 1.
func (j *jacobian) guessScales(at problem.State) {
	orOne := func(size float64) float64 {
		if size < 1e-150 {
			return 1
		}
		return size
	}
	j.slotScales, j.parameterScales = j.slotScales[:0], j.parameterScales[:0]
	lowest, highest := j.s.bounds(at.U)
	for f := range j.s.fields {
		size := orOne(max(highest[f], -lowest[f]))
		for _, order := range j.s.space.Ref.Slots {
			j.slotScales = append(j.slotScales, size/math.Pow(j.s.length/4, float64(order[0]+order[1]+order[2])))
		}
	}
	for _, p := range j.free {
		j.parameterScales = append(j.parameterScales, orOne(math.Abs(at.Par[p])))
	}
}

// linearize differentiates the user's functions at the points of an element.
func (j *jacobian) linearize(w *worker, e int) {
	s := j.s
	if e%s.space.Chunk() == 0 {
		w.gradients.reset(w, j)
	}
	w.enter(e)
	for _, local := range j.local {
		clear(local[e*len(w.result):][:len(w.result)])
	}
	for node := range s.space.Size() {
		point := s.space.Point(e, node)
		if point < 0 {
			continue
		}
		w.visit(e, node)
		if node >= s.space.Ref.Interior {
			j.store(w.gradient(bcFunction), s.slotCount(bcFunction), point, s.unknown(e, node, 0))
			continue
		}
		first := s.unknown(e, node, 0)
		j.store(w.gradient(pdeFunction), s.slotCount(pdeFunction), point, first)
		w.call(massFunction, j.mass[first:][:s.fields])
		if s.shape.Conditions > 0 {
			j.storeConditions(w, e, node)
		}
	}
	for _, c := range s.corners[e] {
		for _, column := range j.columns[:len(j.free)] {
			s.space.Gather(e, column, w.result)
			c.project(w.result, 1)
			for _, row := range c.rows {
				column[s.unknown(e, row%s.space.Size(), row/s.space.Size())] = w.result[row]
			}
		}
	}
}

// store copies a gradient into the coefficients of a point, and into the
// columns at the equations that start at first.
func (j *jacobian) store(g *derive.Gradient, slots, point, first int) {
	fields, stride := j.s.fields, len(j.s.space.Ref.Slots)
	blocks := j.coefficients[point*fields*fields*stride:]
	for f := range fields {
		for slot := range slots {
			for equation, slope := range g.Slopes(f*slots + slot) {
				blocks[(equation*fields+f)*stride+slot] = slope
			}
		}
	}
	for i := range j.free {
		copy(j.columns[i][first:], g.Slopes(fields*slots+i))
	}
}

// storeConditions adds a collocation point's terms to the derivatives of the
// integrals.
func (j *jacobian) storeConditions(w *worker, e, node int) {
	s := j.s
	g, slots, n := w.gradient(integralFunction), s.slotCount(integralFunction), s.space.Size()
	for i, local := range j.local {
		for f := range s.fields {
			var c element.Jet
			for slot := range slots {
				c[slot] = g.Slopes(f*slots + slot)[i]
			}
			w.frame.ToReference(&c)
			addRow(s.space.Ref.Stencils[node], &c, w.frame.Weight, local[(e*s.fields+f)*n:][:n])
		}
		for p := range j.free {
			w.sums[p*len(j.local)+i] += w.frame.Weight * g.Slopes(s.fields*slots + p)[i]
		}
	}
}

// slotCount returns how many derivatives of each field a function sees.
func (s *system) slotCount(fn function) int {
	if fn == bcFunction {
		return 1 + s.space.Ref.Dim
	}
	return len(s.space.Ref.Slots)
}

// gradients holds a worker's differentiators of PDE, BC and Integral. Their
// inputs are the slots of each field, and then the free parameters.
type gradients struct {
	of     [integralFunction + 1]*derive.Gradient
	free   []int
	scales []float64
}

func (g *gradients) reset(w *worker, j *jacobian) {
	s := w.s
	if !slices.Equal(g.free, j.free) {
		g.free = slices.Clone(j.free)
		clear(g.of[:])
	}
	for fn := range function(len(g.of)) {
		if g.of[fn] == nil {
			g.of[fn] = w.newGradient(fn, j.free)
		}
		g.scales = g.scales[:0]
		for scales := range slices.Chunk(j.slotScales, len(s.space.Ref.Slots)) {
			g.scales = append(g.scales, scales[:s.slotCount(fn)]...)
		}
		g.scales = append(g.scales, j.parameterScales...)
		g.of[fn].Reset(g.scales)
	}
}

func (w *worker) newGradient(fn function, free []int) *derive.Gradient {
	var inputs []derive.Input
	for f := range w.point.U {
		for _, slot := range slotsOf(&w.point.U[f], w.s.space.Ref.Dim)[:w.s.slotCount(fn)] {
			inputs = append(inputs, derive.Input{At: slot, Group: f})
		}
	}
	for _, p := range free {
		inputs = append(inputs, derive.Input{At: &w.point.Par[p], Group: -1})
	}
	outputs := w.s.fields
	if fn == integralFunction {
		outputs = w.s.shape.Conditions
	}
	return derive.New(func(out []float64) { w.evaluate(fn, out) }, outputs, inputs)
}

// gradient differentiates a function at the worker's point.
func (w *worker) gradient(fn function) *derive.Gradient {
	g := w.gradients.of[fn]
	if !g.Evaluate() {
		w.notFinite(g.Values)
	}
	return g
}
