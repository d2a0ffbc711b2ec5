package orbit

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// An interval solves the linearized equations of one interval of the time mesh,
//
//	Jᵢxᵢ − Mᵢkᵢ/h = rᵢ,   xᵢ = x₀ + Σ Aᵢⱼkⱼ,
//
// for the values xᵢ at its collocation points. It iterates with the lower
// triangular factor L of the Butcher matrix A = LU in the place of A (van der
// Houwen and de Swart), which needs one real factorization of Jᵢ − Mᵢ/(hLᵢᵢ) for
// each point, and no product with a Jacobian. A mode with the eigenvalue λ
// converges by about |hλ|/7 in an iteration, and stiff or algebraic ones faster.
type interval struct {
	points []factoredPoint
	// iterations is the same for all solves, which makes them one linear map.
	iterations int
	// growth is the largest factor by which a vector grew when that number was set.
	growth float64
}

type factoredPoint struct {
	factors problem.Factors
	solver  problem.Solver
	// mass is −M/(hLᵢᵢ).
	mass []float64
}

// factor makes the factors of interval k.
func (v *interval) factor(j *jacobian, k int) (err error) {
	s, m := j.s, j.s.mesh.scheme
	if v.points == nil {
		v.points = make([]factoredPoint, m.s)
	}
	for i := range v.points {
		p, base := &v.points[i], j.points[k*m.s+i]
		shift := 1 / (s.mesh.length(k) * j.period * m.lower.At(i, i))
		if p.factors, err = base.Factor(complex(shift, 0), p.factors); err != nil {
			return err
		}
		p.solver = p.factors.Border(j.conditions(k*m.s+i), p.solver)
		p.mass = append(p.mass[:0], base.Mass()[:s.space.Unknowns]...)
		floats.Scale(-shift, p.mass)
	}
	return nil
}

// A passage is one solve in an interval.
type passage struct {
	start []float64 // x₀
	// source holds the blocks rᵢ, or is nil for zeros. path receives the blocks xᵢ.
	source, path []float64
}

// A workspace holds, for each of several passages, the rates k, the sums
// y = k + (U − I)·k of the new and the old rates, and the known part of x.
type workspace struct {
	s     *system
	k, y  [][][]float64
	known [][]float64
	sides [][]float64
}

// reset prepares for the first iteration of some passages.
func (w *workspace) reset(count int) {
	n, stages := w.s.space.Unknowns, w.s.mesh.scheme.s
	for len(w.k) < count {
		w.k, w.y = append(w.k, vectors(stages, n)), append(w.y, vectors(stages, n))
		w.known, w.sides = append(w.known, make([]float64, n)), append(w.sides, nil)
	}
	for _, rates := range w.k[:count] {
		for _, k := range rates {
			clear(k)
		}
	}
}

// solve fills in the paths with the given number of iterations.
func (v *interval) solve(w *workspace, passages []passage, iterations int) {
	w.reset(len(passages))
	for range iterations {
		v.iterate(w, passages)
	}
}

func (v *interval) iterate(w *workspace, passages []passage) {
	s, m := w.s, w.s.mesh.scheme
	n, order := s.space.Unknowns, s.space.Unknowns+s.space.Conditions
	for i, point := range v.points {
		lower, upper := m.lower.RawRowView(i), m.upper.RawRowView(i)
		for q, p := range passages {
			k, y, known, x := w.k[q], w.y[q], w.known[q], s.block(p.path, i)
			clear(y[i])
			for j := i + 1; j < m.s; j++ {
				floats.AddScaled(y[i], upper[j], k[j])
			}
			floats.AddScaledTo(known, p.start, lower[i], y[i])
			for j := range i {
				floats.AddScaled(known, lower[j], y[j])
			}
			floats.MulTo(x[:n], point.mass, known)
			clear(x[n:])
			if p.source != nil {
				floats.Add(x, s.block(p.source, i))
			}
			w.sides[q] = x[:order]
		}
		point.solver.Solve(w.sides[:len(passages)]...)
		for q, p := range passages {
			k, y, known, scale := w.k[q][i][:n], w.y[q][i][:n], w.known[q][:n], 1/lower[i]
			for c, x := range s.block(p.path, i)[:n] {
				k[c] = (x - known[c]) * scale
				y[c] += k[c]
			}
		}
	}
}

// mostIterations ends the iteration for waves that the interval is too long for,
// which converge slowly but are damped soon.
const mostIterations = 24

// A coarseError is the divergence of the iteration in an interval of that
// length, which happens at hλ above 2.
type coarseError struct{ length float64 }

func (*coarseError) Error() string {
	return "a disturbance grows too fast for the intervals of the time mesh"
}

// calibrate is solve with as many iterations as bring the change of each end
// below the tolerance. It sets the number for later solves, and returns the
// error that is left. Both are relative, in the given metric.
func (v *interval) calibrate(w *workspace, passages []passage, metric []float64, tolerance float64) (left float64, converged bool) {
	s, stages := w.s, w.s.mesh.scheme.s
	w.reset(len(passages))
	ends, previous := vectors(len(passages), len(metric)), math.Inf(1)
	for v.iterations = 1; ; v.iterations++ {
		v.iterate(w, passages)
		change := 0.0
		v.growth = 0
		for q, p := range passages {
			var before, after, difference float64
			for c, x := range s.block(p.path, stages-1)[:len(metric)] {
				a, b := metric[c]*p.start[c], metric[c]*x
				d := b - ends[q][c]
				before, after, difference, ends[q][c] = before+a*a, after+b*b, difference+d*d, b
			}
			if before > 0 {
				v.growth = max(v.growth, math.Sqrt(after/before))
				change = max(change, math.Sqrt(difference/max(before, after)))
			}
		}
		// Unknowns of index 2 are right after as many iterations as there are stages.
		switch last := v.iterations == mostIterations; {
		case change <= tolerance && v.iterations > stages || last && change < 1e-2:
			if change < previous {
				change *= change / previous
			}
			return change, true
		case last:
			return 0, false
		}
		previous = change
	}
}
