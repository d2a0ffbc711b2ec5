package curve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

const (
	epsilon = 0x1p-52
	// seedPasses of inverse iteration clear a random start out of the borders.
	seedPasses = 4
	// leastParameter is the size, as a part of its first step, that a parameter
	// is taken to have where it is zero.
	leastParameter = 1e-6
)

// borders are what a curve remembers of its last accepted point. Their vectors
// are replaced and never changed, so copies may share them.
type borders struct {
	// columns are the b. The c are modes times the metric of right vectors. Both
	// are functions on the domain, which can be carried to another mesh.
	columns, modes [][]float64
	// crossing is the parameter of the plane, 0 or 1, that crosses a curve of
	// branch points.
	crossing int
	// peak is the largest κ so far.
	peak float64
}

// rows returns the c.
func (c *Curve) rows() (rows [][]float64) {
	for _, mode := range c.borders.modes {
		rows = append(rows, floats.MulTo(make([]float64, len(mode)), mode, c.metric.right))
	}
	return rows
}

// rebase takes the borders from an evaluation's null vectors. Those keep their
// orientation, and get the norm 1.
func (c *Curve) rebase(e *evaluation) {
	c.borders.modes, c.borders.columns = orthonormal(c.metric.right, e.v), orthonormal(c.metric.left, e.w)
	for _, b := range c.borders.columns {
		floats.Mul(b, c.metric.left)
	}
	e.current = false
}

// orthonormal returns an orthonormal basis of the real parts. It zeroes entries
// that are rounding error: those of a field that takes no part would dwindle from
// point to point, and mislead the scaling of the border.
func orthonormal(weights []float64, vectors []pair) (basis [][]float64) {
	for _, x := range vectors {
		next := slices.Clone(x[0])
		vec.Orthogonalize(weights, next, basis)
		vec.Normalize(weights, next)
		for i, weight := range weights {
			if weight > 0 && math.Sqrt(weight)*math.Abs(next[i]) < epsilon*epsilon {
				next[i] = 0
			}
		}
		basis = append(basis, next)
	}
	return basis
}

// chooseCrossing picks the parameter of the plane whose relative change moves the
// critical eigenvalue of a branch point the more.
func (c *Curve) chooseCrossing(e *evaluation) {
	if c.spec.kind != store.BP {
		return
	}
	var speeds [plane]float64
	for k, y := range e.y {
		size := max(math.Abs(e.at.Par[c.spec.free[k]]), leastParameter*c.spec.units.steps[k])
		speeds[k] = size * math.Abs(floats.Dot(e.gradients[0][:len(y)], y))
	}
	c.borders.crossing = floats.MaxIdx(speeds[:])
	e.current = false
}

// seed finds the borders at a state with eigenvalues near offset + j, by inverse
// iteration from random ones.
func (c *Curve) seed(at problem.State, offset float64) error {
	e, err := c.linearize(at)
	if err != nil {
		return err
	}
	random := func(weights []float64, seed int) pair {
		x := vec.Random(c.linear.vector(), uint64(seed))
		for i, weight := range weights {
			if x[i] /= math.Sqrt(weight); weight == 0 {
				x[i] = 0
			}
		}
		return pair{x}
	}
	for k := range c.spec.multiplicity {
		e.v, e.w = append(e.v, random(c.metric.right, 2*k+1)), append(e.w, random(c.metric.left, 2*k+2))
	}
	for range seedPasses {
		c.rebase(e)
		if err := c.solve(e, offset); err != nil {
			return err
		}
	}
	// The corner of g must move with the eigenvalue, at the rate wᵀMv.
	speeds := make([]float64, len(e.w))
	for k, w := range e.w {
		speed := times(len(w), e.kappa, func(a, b int) []float64 { return []float64{c.linear.massProduct(w[a], e.v[0][b])} })
		for part, x := range speed {
			speeds[k] = math.Hypot(speeds[k], x[0]*math.Pow(c.spec.units.rate, float64(part)))
		}
	}
	best := floats.MaxIdx(speeds)
	e.w[0], e.w[best] = e.w[best], e.w[0]
	c.rebase(e)
	return nil
}
