package assembly

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/coefficient"
	"github.com/pdeauto/pdeauto/pde/internal/dense"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
	"github.com/pdeauto/pdeauto/pde/internal/linear"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A Jacobian is a system linearized: a linear differential operator, kept as its
// coefficients at each point.
type Jacobian struct {
	s *System
	// table holds the derivatives of PDE and BC, and the mass.
	table *coefficient.Table
	// flux holds those of Flux: see [Jacobian.fluxBlock]. For each of its slots,
	// largest has the largest size in the element.
	flux, largest []float64
	// byFlux holds ∂g/∂b.Flux, by boundary point, equation and weak field.
	byFlux []float64

	free          []int
	columns, rows []assembled

	frozen   *coefficient.Table // see [Jacobian.Table]
	isFrozen bool
	fillers  []*worker
}

// An assembled is a global vector with the storage to assemble it.
type assembled struct {
	global   []float64
	assembly *space.Assembly
}

// NewJacobian returns storage for linearizations.
func (s *System) NewJacobian() *Jacobian {
	j := &Jacobian{s: s, table: coefficient.NewTable(s.Space, s.Fields, s.Weights), fillers: make([]*worker, linear.Workers())}
	for range s.Constants.Conditions {
		j.rows = append(j.rows, assembled{make([]float64, s.Unknowns), s.Space.NewAssembly(s.Fields)})
	}
	if s.weak != nil {
		r, pairs := s.Space.Ref, len(s.weakFields)*s.Fields
		j.largest = make([]float64, s.Space.Elements()*pairs*r.Dim*(1+r.Dim))
		j.flux = make([]float64, len(j.largest)*s.weak.Points)
		j.byFlux = make([]float64, (s.Space.Points-s.Space.Elements()*r.Interior)*pairs)
	}
	return j
}

// Column returns ∂F/∂p and then ∂Q/∂p, for free parameter i.
func (j *Jacobian) Column(i int) []float64 { return j.columns[i].global }

// Row returns ∂Q/∂u for condition i.
func (j *Jacobian) Row(i int) []float64 { return j.rows[i].global }

// Mass returns the diagonal of M.
func (j *Jacobian) Mass() []float64 { return j.table.Mass }

// fluxBlock returns the derivatives of the i-th weak field's flux by one field in
// an element: for each component, a list of [space.Weak]. It also returns the
// largest size in each slot of those.
func (j *Jacobian) fluxBlock(e, i, field int) (block, largest []float64) {
	s := j.s
	slots := s.Space.Ref.Dim * (1 + s.Space.Ref.Dim)
	first := ((e*len(s.weakFields)+i)*s.Fields + field) * slots
	return j.flux[first*s.weak.Points:][:slots*s.weak.Points], j.largest[first:][:slots]
}

// fluxSlopes returns the derivatives of one equation at a boundary node by the
// b.Flux of each weak field.
func (j *Jacobian) fluxSlopes(e, node, equation int) []float64 {
	n := len(j.s.weakFields)
	return j.byFlux[(j.s.boundaryPoint(e, node)*j.s.Fields+equation)*n:][:n]
}

// Update linearizes F − M·rate at a state, by the fields and the free parameters.
// The rate may be nil.
func (j *Jacobian) Update(at problem.State, rate []float64, free []int) error {
	s, conditions := j.s, j.s.Constants.Conditions
	if at.Rate = rate; s.Equations.Mass == nil {
		at.Rate = nil
	}
	j.free, j.isFrozen = append(j.free[:0], free...), false
	for len(j.columns) < len(free) {
		j.columns = append(j.columns, assembled{make([]float64, s.Unknowns+conditions), s.Space.NewAssembly(s.Fields)})
	}
	vectors := slices.Concat(j.columns[:len(free)], j.rows)
	for _, v := range vectors {
		clear(v.global)
	}

	work := s.workspaces.take(s)
	defer s.workspaces.give(work)
	if err := work.sweep(at, j.linearize); err != nil {
		return err
	}
	for _, v := range vectors {
		v.assembly.Finish(v.global)
	}
	slopes := make([]float64, conditions*len(free))
	work.total(slopes)
	for p, column := range j.columns[:len(free)] {
		for i := range conditions {
			column.global[s.Unknowns+i] = slopes[i*len(free)+p]
		}
		s.gauge(column.global, nil)
	}
	if s.Space.Ref.Order == 1 && j.Table().Shear() > 0 {
		return problem.Inputf("NCOL = 1 does not converge for an equation with a mixed derivative, such as u.XY or u.Y in flux[0].X; use NCOL = 3 or more")
	}
	return nil
}

// locals are the local vectors of an element's linearization, each with its part in
// the weak rows: ∫(∂flux/∂p)·∇v for a column, and the weights of b.Flux for a row.
type locals struct{ columns, rows [][2][]float64 }

func (j *Jacobian) locals(w *worker) locals {
	pairs := w.spare.pairs[:0]
	for i := range len(j.free) + len(j.rows) {
		pair := [2][]float64{w.local(2 * i)}
		if j.s.weak != nil {
			pair[1] = w.local(2*i + 1)
		}
		pairs = append(pairs, pair)
	}
	w.spare.pairs = pairs
	return locals{pairs[:len(j.free)], pairs[len(j.free):]}
}

// linearize differentiates the user's functions at the points of an element.
func (j *Jacobian) linearize(w *worker) {
	s, l := j.s, j.locals(w)
	w.enter()
	if s.weak != nil {
		j.linearizeFlux(w, l)
	}
	for node := range s.Space.Ref.Interior {
		w.visit(node)
		d := w.gradient(hook.PDE, j.free)
		d.store(j.table, s.Space.Point(w.e, node), nil)
		for p, column := range l.columns {
			w.addAt(node, d.byParameter(p), column[0])
		}
		copy(j.table.Mass[s.Unknown(w.e, node, 0):], w.masses())
		if w.state.Rate != nil {
			j.linearizeMass(w, node, l)
		}
		j.linearizeIntegrals(w, hook.Integral, node, l)
	}
	for _, node := range w.boundary {
		w.visitSide(node)
		j.linearizeConditions(w, node, l)
		j.linearizeIntegrals(w, hook.BoundaryIntegral, node, l)
	}
	for p, column := range l.columns {
		w.project(column[0])
		j.columns[p].assembly.Add(w.e, column[0], j.columns[p].global)
	}
	for i, row := range l.rows {
		if s.weak != nil && len(w.boundary) > 0 && s.integrates(hook.BoundaryIntegral) {
			j.addWeakTransposed(w, row[1], row[0])
			for p, column := range l.columns {
				w.sums[i*len(j.free)+p] += floats.Dot(row[1], column[1])
			}
		}
		j.rows[i].assembly.Add(w.e, row[0], j.rows[i].global)
	}
}

func (j *Jacobian) linearizeFlux(w *worker, l locals) {
	s, dim, points := j.s, j.s.Space.Ref.Dim, j.s.weak.Points
	lists := zeros(&w.spare.buffers[0], len(j.free)*len(w.fluxes))
	all := j.flux[w.e*(len(j.flux)/s.Space.Elements()):]
	w.eachQuadraturePoint(func(q int) {
		d := w.gradient(hook.Flux, j.free)
		s.putFlux(w.fluxes, q, d.of.Values)
		for f := range s.Fields {
			for slot := range d.slots(f) {
				slopes := d.of.Slopes(d.firsts[f] + slot)
				for i, equation := range s.weakFields {
					at := (i*s.Fields+f)*dim*s.weak.List + slot*points + q
					for a, slope := range slopes[3*equation:][:dim] {
						all[at+a*s.weak.List] = slope
					}
				}
			}
		}
		for p := range j.free {
			s.putFlux(lists[p*len(w.fluxes):], q, d.byParameter(p))
		}
	})
	for i := range len(s.weakFields) * s.Fields {
		block, largest := j.fluxBlock(w.e, i/s.Fields, i%s.Fields)
		for slot := range largest {
			largest[slot] = dense.Selected().Largest(block[slot*points:][:points])
		}
	}
	if len(w.boundary) > 0 {
		w.integrateFluxes(w.fluxes, w.weakRows)
	}
	for p, column := range l.columns {
		w.integrateFluxes(lists[p*len(w.fluxes):], column[1])
		w.addWeakRows(column[1], column[0])
	}
}

// linearizeMass subtracts the derivatives of M, times the rate, at a collocation point.
func (j *Jacobian) linearizeMass(w *worker, node int, l locals) {
	s, d := j.s, w.gradient(hook.Mass, j.free)
	rates := w.out[:s.Fields]
	copy(rates, w.state.Rate[s.Unknown(w.e, node, 0):])
	for equation, rate := range s.dropGauged(rates) {
		for f := range s.Fields {
			block := j.table.Block(s.Space.Point(w.e, node), equation, f)
			for slot := range d.slots(f) {
				block[slot] -= rate * d.of.Slopes(d.firsts[f] + slot)[equation]
			}
		}
		for p, column := range l.columns {
			column[0][equation*s.Space.Size()+node] -= rate * d.byParameter(p)[equation]
		}
	}
}

func (j *Jacobian) linearizeConditions(w *worker, node int, l locals) {
	s, n := j.s, j.s.Space.Size()
	d := w.gradient(hook.BC, j.free)
	d.store(j.table, s.Space.Point(w.e, node), w.entries(node))
	for p, column := range l.columns {
		w.addConditions(node, d.byParameter(p), column[0])
	}
	for equation, entry := range w.entries(node) {
		for i := 0; i < len(s.weakFields) && entry >= 0; i++ {
			slope := d.byFlux(i)[entry]
			j.fluxSlopes(w.e, node, equation)[i] = slope
			for _, column := range l.columns {
				column[0][equation*n+node] += slope * column[1][s.weakFields[i]*n+node] / w.weights[node]
			}
		}
	}
}

// linearizeIntegrals adds a point's terms to the derivatives of the conditions.
func (j *Jacobian) linearizeIntegrals(w *worker, fn hook.Function, node int, l locals) {
	if !j.s.integrates(fn) {
		return
	}
	d := w.gradient(fn, j.free)
	inputs := d.vectors[0]
	for i, row := range l.rows {
		for input := range inputs {
			inputs[input] = w.frame.Weight * d.of.Slopes(input)[i]
		}
		w.scatter(d, inputs, node, row[0], row[1], w.sums[i*len(j.free):])
	}
}
