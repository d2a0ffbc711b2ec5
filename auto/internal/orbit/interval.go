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
// for the values xᵢ at its collocation points. It iterates with a lower triangular
// matrix L in the place of the Butcher matrix A, as van der Houwen and de Swart do:
//
//	xᵢ = x₀ + Σ Lᵢⱼkⱼ + Σ (A − L)ᵢⱼ·(the last kⱼ).
//
// That needs one real factorization of Jᵢ − Mᵢ/(hLᵢᵢ) for each point, and no
// product with a Jacobian. A mode that the interval resolves gains a digit or more
// in each iteration.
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
		shift := 1 / (s.mesh.length(k) * j.period * m.lower[i][i])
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

// A workspace holds, for each of several passages, the rates k of this iteration
// and of the last, and the part of xᵢ that is known.
type workspace struct {
	s           *system
	rates, last [][][]float64
	known       [][]float64
	sides       [][]float64
}

// solve fills in the paths with the given number of iterations.
func (v *interval) solve(w *workspace, passages []passage, iterations int) {
	for iteration := range iterations {
		v.iterate(w, passages, iteration == 0)
	}
}

// iterate makes one iteration. The first starts from the rates 0.
func (v *interval) iterate(w *workspace, passages []passage, first bool) {
	s, m := w.s, w.s.mesh.scheme
	n, order := s.space.Unknowns, s.space.Unknowns+s.space.Conditions
	for len(w.known) < len(passages) {
		w.rates, w.last = append(w.rates, vectors(m.s, n)), append(w.last, vectors(m.s, n))
		w.known, w.sides = append(w.known, make([]float64, n)), append(w.sides, nil)
	}
	w.rates, w.last = w.last, w.rates
	for i, point := range v.points {
		lower := m.lower[i]
		for q, p := range passages {
			known, x := w.known[q], s.block(p.path, i)
			copy(known, p.start)
			if !first {
				addCombination(known, m.rest.RawRowView(i), w.last[q])
			}
			addCombination(known, lower[:i], w.rates[q])
			floats.MulTo(x[:n], point.mass, known)
			clear(x[n:])
			if p.source != nil {
				floats.Add(x, s.block(p.source, i))
			}
			w.sides[q] = x[:order]
		}
		point.solver.Solve(w.sides[:len(passages)]...)
		for q, p := range passages {
			floats.Scale(1/lower[i], floats.SubTo(w.rates[q][i], s.block(p.path, i)[:n], w.known[q]))
		}
	}
}

func addCombination(dst, coefficients []float64, vectors [][]float64) {
	for j, c := range coefficients {
		floats.AddScaled(dst, c, vectors[j])
	}
}

// mostIterations ends the iteration for waves that the interval is too long for,
// which converge slowly but are damped soon.
const mostIterations = 24

// A coarseError is the divergence of the iteration in an interval of that
// length, which happens at hλ above 3 or so.
type coarseError struct{ length float64 }

func (*coarseError) Error() string {
	return "a disturbance grows too fast for the intervals of the time mesh"
}

// calibrate is solve with as many iterations as bring the error of each end
// below the tolerance. It sets the number for later solves, and returns the
// error that is left, or false if the iteration diverges. Errors are relative, in the given metric.
func (v *interval) calibrate(w *workspace, passages []passage, metric []float64, tolerance float64) (float64, bool) {
	s, stages := w.s, w.s.mesh.scheme.s
	ends, previous := vectors(len(passages), len(metric)), math.Inf(1)
	for v.iterations = 1; ; v.iterations++ {
		v.iterate(w, passages, v.iterations == 1)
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
		// The first changes say little of the rate of convergence.
		left, last := change*min(1, max(change/previous, 0.1)), v.iterations == mostIterations
		switch {
		case left <= tolerance && v.iterations > 3 || last && left < 1e-2:
			return left, true
		case last:
			return 0, false
		}
		previous = change
	}
}
