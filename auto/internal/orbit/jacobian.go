package orbit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// A jacobian is a system linearized: the base problem's Jacobian at each
// collocation point. It implements [problem.Jacobian].
type jacobian struct {
	s      *system
	points []problem.Jacobian
	period float64
	// updates counts the calls of Update.
	updates int
	// atHopfPoint says that the orbit has no amplitude.
	atHopfPoint bool
	// rates holds du/dt at the collocation points, laid out as the unknowns.
	rates         []float64
	columns, rows [][]float64
	// probes is the number of random vectors that the last Krylov space needed.
	probes int
}

// NewJacobian implements [problem.Problem].
func (s *system) NewJacobian() problem.Jacobian { return s.newJacobian() }

func (s *system) newJacobian() *jacobian {
	j := &jacobian{s: s, points: make([]problem.Jacobian, s.mesh.points()), rates: make([]float64, s.shape.Unknowns), probes: leastProbes}
	for point := range j.points {
		j.points[point] = s.base.NewJacobian()
	}
	j.rows = append(vectors(s.space.Conditions, s.shape.Unknowns), s.reference.row)
	for k, row := range j.rows[:s.space.Conditions] {
		for point := range j.points {
			s.block(row, point)[s.space.Unknowns+k] = s.mesh.weight(point)
		}
	}
	return j
}

func vectors(count, size int) [][]float64 {
	v := make([][]float64, count)
	for i := range v {
		v[i] = make([]float64, size)
	}
	return v
}

func (j *jacobian) Column(i int) []float64 { return j.columns[i] }
func (j *jacobian) Row(i int) []float64    { return j.rows[i] }

// Mass is zero: the collocation equations are algebraic.
func (j *jacobian) Mass() []float64 { return make([]float64, j.s.shape.Unknowns) }

// Reach gives the unit of the logarithms of the multipliers.
func (j *jacobian) Reach() problem.Reach { return problem.Reach{Diffusion: 1} }

// Update implements [problem.Jacobian].
func (j *jacobian) Update(at problem.State, free []int) error {
	s, n := j.s, j.s.space.Unknowns
	j.updates++
	if j.period = at.Par[s.period()]; !(j.period > 0) {
		return errPeriod
	}
	// The base Jacobians have the columns of the bound parameters first.
	varied := slices.Clone(s.bound())
	for _, p := range free {
		if p != s.period() && !slices.Contains(varied, p) {
			varied = append(varied, p)
		}
	}
	if len(j.columns) != len(free) {
		j.columns = vectors(len(free), s.shape.Unknowns+s.shape.Conditions)
	}
	j.atHopfPoint = s.vanished(at.U)
	states := s.sampler(at)
	for point, base := range j.points {
		state := states.point(point)
		if err := linearize(base, state, varied); err != nil {
			return err
		}
		copy(s.block(j.rates, point), state.Rate)
		for i, p := range free {
			column := s.block(j.columns[i], point)
			if p != s.period() {
				copy(column, base.Column(slices.Index(varied, p))[:n+s.space.Conditions])
				continue
			}
			floats.MulTo(column[:n], base.Mass()[:n], state.Rate)
			floats.Scale(1/j.period, column[:n])
			clear(column[n:])
		}
	}
	if s.forced() {
		return j.addForcing(at, free)
	}
	return nil
}

// linearize includes the change of the mass, if the Jacobian can.
func linearize(j problem.Jacobian, at problem.State, free []int) error {
	if r, ok := j.(problem.RateJacobian); ok {
		return r.UpdateAtRate(at, free)
	}
	return j.Update(at, free)
}

// addForcing completes the columns of a forced orbit.
func (j *jacobian) addForcing(at problem.State, free []int) error {
	s := j.s
	varies := s.set.Forcing.Period == 0 && slices.Contains(free, s.set.Forcing.Parameter)
	for i, p := range free {
		last := &j.columns[i][len(j.columns[i])-1]
		*last = 0
		switch {
		case p == s.period():
			*last = 1
			if varies {
				if err := s.addTimeDerivative(j.columns[i], at); err != nil {
					return err
				}
			}
		case varies && p == s.set.Forcing.Parameter:
			*last = -float64(s.cycles)
		}
	}
	return nil
}

// timeStep is the part of an interval over which the equations are differenced in
// time. It balances rounding against the error of the fourth order.
const timeStep = 1e-3

// addTimeDerivative adds to the period's column the change of the equations with
// the time of each point, which is its phase times the period.
func (s *system) addTimeDerivative(column []float64, at problem.State) error {
	states, f := s.sampler(at), make([]float64, s.space.Unknowns+s.space.Conditions)
	for point := range s.mesh.points() {
		state := states.point(point)
		t, h := state.T, timeStep*s.mesh.length(point/s.mesh.scheme.s)*at.Par[s.period()]
		for _, term := range [...]struct{ offset, weight float64 }{{-2, 1}, {-1, -8}, {1, 8}, {2, -1}} {
			state.T = t + term.offset*h
			if err := s.base.Residual(state, f); err != nil {
				return err
			}
			floats.AddScaled(s.block(column, point)[:len(f)], s.mesh.phase(point)*term.weight/(12*h), f)
		}
	}
	return nil
}

// Apply implements [problem.Jacobian].
func (j *jacobian) Apply(dst, v []float64, transposed bool) {
	s, n, m := j.s, j.s.space.Unknowns, j.s.mesh.scheme
	clear(dst[:s.shape.Unknowns])
	in, out, product := s.curve(v).values, s.curve(dst).values, make([]float64, n)
	for point, base := range j.points {
		x, y, k := in[point+1], out[point+1], point/m.s
		base.Apply(product, x[:n], transposed)
		floats.Add(y[:n], product)
		floats.Add(y[n+len(s.units):], x[n+len(s.units):])
		for node, slope := range m.slopes[point%m.s] {
			from, to := in[k*m.s+node], y
			if transposed {
				from, to = x, out[k*m.s+node]
			}
			floats.AddScaled(to[:n], -slope/(s.mesh.length(k)*j.period), floats.MulTo(product, base.Mass()[:n], from[:n]))
		}
		b := j.conditions(point)
		if transposed {
			b.Columns, b.Rows = b.Rows, b.Columns
		}
		for c := range b.Rows {
			floats.AddScaled(y[:n], x[n+c], b.Columns[c][:n])
			y[n+c] += floats.Dot(b.Rows[c][:n], x[:n])
			for d := range b.Rows {
				if transposed {
					y[n+c] += b.Corner[d*len(b.Rows)+c] * x[n+d]
				} else {
					y[n+c] += b.Corner[c*len(b.Rows)+d] * x[n+d]
				}
			}
		}
	}
}

// conditions returns the border that the base conditions add at a point.
func (j *jacobian) conditions(point int) problem.Border {
	return conditionBorder(j.points[point], j.s.space.Unknowns, j.s.units)
}

// conditionBorder returns the border of a Jacobian whose first columns are those
// of the bound parameters, in the given units.
func conditionBorder(j problem.Jacobian, n int, units []float64) problem.Border {
	m := len(units)
	b := problem.Border{Corner: make([]float64, m*m)}
	for k, unit := range units {
		column := floats.ScaleTo(make([]float64, n+m), unit, j.Column(k)[:n+m])
		b.Columns, b.Rows = append(b.Columns, column), append(b.Rows, j.Row(k))
		for row := range m {
			b.Corner[row*m+k] = column[n+row]
		}
	}
	return b
}

// metric returns the factors that turn a state of the base problem into a
// vector whose Euclidean norm is that of [system.dot], but for the unknowns
// without a mass. Those have the factor 0: they do not affect what follows.
func (j *jacobian) metric() []float64 {
	s := j.s
	metric := make([]float64, s.space.Unknowns)
	for _, base := range j.points {
		for i, mass := range base.Mass()[:len(metric)] {
			if mass != 0 && metric[i] == 0 {
				metric[i] = math.Sqrt(s.space.Weights[i]) / s.sizes[i%len(s.sizes)]
			}
		}
	}
	return metric
}
