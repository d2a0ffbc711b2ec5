package assembly

import (
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/coefficient"
	"github.com/pdeauto/pdeauto/pde/internal/derive"
	"github.com/pdeauto/pdeauto/pde/internal/element"
)

// A Jacobian is a system linearized: a linear differential operator, kept as
// its coefficients at each point. Its methods are those of [problem.Jacobian].
type Jacobian struct {
	s *System
	// Table holds the derivatives of the user's functions.
	Table   *coefficient.Table
	free    []int
	columns [][]float64
	rows    [][]float64

	// The typical size of each field's slots, and of each free parameter.
	slotScales, parameterScales []float64
	// The rows of the conditions are assembled from local[condition][element].
	local [][]float64
}

// NewJacobian returns storage for linearizations.
func (s *System) NewJacobian() *Jacobian {
	j := &Jacobian{s: s, Table: coefficient.NewTable(s.Space, s.Fields, s.Weights)}
	for range s.Constants.Conditions {
		j.rows = append(j.rows, make([]float64, s.Unknowns))
		j.local = append(j.local, make([]float64, s.Space.Elements()*s.Space.Size()*s.Fields))
	}
	return j
}

// Column returns ∂F/∂p and then ∂Q/∂p, for free parameter i.
func (j *Jacobian) Column(i int) []float64 { return j.columns[i] }

// Row returns ∂Q/∂u for condition i.
func (j *Jacobian) Row(i int) []float64 { return j.rows[i] }

// Mass returns the diagonal of M.
func (j *Jacobian) Mass() []float64 { return j.Table.Mass }

// Update implements [problem.Jacobian].
func (j *Jacobian) Update(at problem.State, free []int) error {
	s := j.s
	j.free = append(j.free[:0], free...)
	for len(j.columns) < len(free) {
		j.columns = append(j.columns, make([]float64, s.Unknowns+s.Constants.Conditions))
	}
	j.guessScales(at)

	work := s.workspaces.take(s)
	defer s.workspaces.give(work)
	if err := work.sweep(at, j.linearize); err != nil {
		return err
	}
	if m := s.Constants.Conditions; m > 0 {
		slopes := make([]float64, m*len(free))
		work.total(slopes)
		for i := range free {
			copy(j.columns[i][s.Unknowns:], slopes[i*m:])
		}
	}
	for i, row := range j.rows {
		err := work.assemble(at, row, func(w *worker, e int) { copy(w.result, j.local[i][e*len(w.result):]) })
		if err != nil {
			return err
		}
	}
	if s.Space.Ref.Order == 1 && j.Table.Shear() > 0 {
		return problem.Inputf("NCOL = 1 does not converge for an equation with a mixed derivative such as u.XY; use NCOL = 3 or more")
	}
	return nil
}

// guessScales takes a field's size from its values, and that of its
// derivatives from the domain's length. What is zero gets the size 1.
func (j *Jacobian) guessScales(at problem.State) {
	orOne := func(size float64) float64 {
		if size < 1e-150 {
			return 1
		}
		return size
	}
	j.slotScales, j.parameterScales = j.slotScales[:0], j.parameterScales[:0]
	lowest, highest := j.s.bounds(at.U)
	for f := range j.s.Fields {
		size := orOne(max(highest[f], -lowest[f]))
		for _, order := range j.s.Space.Ref.Slots {
			j.slotScales = append(j.slotScales, size/math.Pow(j.s.Space.Length/4, float64(order[0]+order[1]+order[2])))
		}
	}
	for _, p := range j.free {
		j.parameterScales = append(j.parameterScales, orOne(math.Abs(at.Par[p])))
	}
}

// linearize differentiates the user's functions at the points of an element.
func (j *Jacobian) linearize(w *worker, e int) {
	s := j.s
	if e%s.Space.Chunk() == 0 {
		w.gradients.reset(w, j)
	}
	w.enter(e)
	for _, local := range j.local {
		clear(local[e*len(w.result):][:len(w.result)])
	}
	for node := range s.Space.Size() {
		point := s.Space.Point(e, node)
		if point < 0 {
			continue
		}
		w.visit(e, node)
		if node >= s.Space.Ref.Interior {
			j.store(w.gradient(bcFunction), s.slotCount(bcFunction), point, s.Unknown(e, node, 0))
			continue
		}
		first := s.Unknown(e, node, 0)
		j.store(w.gradient(pdeFunction), s.slotCount(pdeFunction), point, first)
		w.call(massFunction, j.Table.Mass[first:][:s.Fields])
		if s.Constants.Conditions > 0 {
			j.storeConditions(w, e, node)
		}
	}
	for _, c := range s.corners[e] {
		for _, column := range j.columns[:len(j.free)] {
			s.Space.Gather(e, column, w.result)
			c.Project(w.result, 1)
			for _, row := range c.Rows {
				column[s.Unknown(e, row%s.Space.Size(), row/s.Space.Size())] = w.result[row]
			}
		}
	}
}

// store copies a gradient into the coefficients of a point, and into the
// columns at the equations that start at first.
func (j *Jacobian) store(g *derive.Gradient, slots, point, first int) {
	fields, stride := j.s.Fields, len(j.s.Space.Ref.Slots)
	blocks := j.Table.Values[point*fields*fields*stride:]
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
func (j *Jacobian) storeConditions(w *worker, e, node int) {
	s := j.s
	g, slots, n := w.gradient(integralFunction), s.slotCount(integralFunction), s.Space.Size()
	for i, local := range j.local {
		for f := range s.Fields {
			var c element.Jet
			for slot := range slots {
				c[slot] = g.Slopes(f*slots + slot)[i]
			}
			w.frame.ToReference(&c)
			addRow(s.Space.Ref.Stencils[node], &c, w.frame.Weight, local[(e*s.Fields+f)*n:][:n])
		}
		for p := range j.free {
			w.sums[p*len(j.local)+i] += w.frame.Weight * g.Slopes(s.Fields*slots + p)[i]
		}
	}
}

// slotCount returns how many derivatives of each field a function sees.
func (s *System) slotCount(fn function) int {
	if fn == bcFunction {
		return 1 + s.Space.Ref.Dim
	}
	return len(s.Space.Ref.Slots)
}

// gradients holds a worker's differentiators of PDE, BC and Integral. Their
// inputs are the slots of each field, and then the free parameters.
type gradients struct {
	of     [integralFunction + 1]*derive.Gradient
	free   []int
	scales []float64
}

func (g *gradients) reset(w *worker, j *Jacobian) {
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
		for scales := range slices.Chunk(j.slotScales, len(s.Space.Ref.Slots)) {
			g.scales = append(g.scales, scales[:s.slotCount(fn)]...)
		}
		g.scales = append(g.scales, j.parameterScales...)
		g.of[fn].Reset(g.scales)
	}
}

func (w *worker) newGradient(fn function, free []int) *derive.Gradient {
	var inputs []derive.Input
	for f := range w.point.U {
		for _, slot := range slotsOf(&w.point.U[f], w.s.Space.Ref.Dim)[:w.s.slotCount(fn)] {
			inputs = append(inputs, derive.Input{At: slot, Group: f})
		}
	}
	for _, p := range free {
		inputs = append(inputs, derive.Input{At: &w.point.Par[p], Group: -1})
	}
	outputs := w.s.Fields
	if fn == integralFunction {
		outputs = w.s.Constants.Conditions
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
