package arc

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/scale"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// suspectPivot is the pivot below which a matrix is tested for being singular.
	suspectPivot = 1e-6
	// lostDigits is the error of a solve, relative to its solution, from which the
	// matrix counts as singular.
	lostDigits = 1e-4
	// regularizer is the shift, in the unit of eigenvalues, that makes a singular
	// matrix regular and yet hardly changes its other modes.
	regularizer = 1e-6
	// elsewhere is the relative change that takes a state off a bifurcation.
	elsewhere = 1e-2
	// standstill is the relative change of the principal parameter, while the
	// fields double, at which it no longer gives a direction.
	standstill = 1e-5
)

// deficient reports whether the factored matrix is singular but for rounding: a
// solve then fails to undo a product. Each try takes the sizes of its entries
// from the error of the last, which sets aside a matrix that is only badly
// scaled, by units or by a strong drift.
func (c *Corrector) deficient() bool {
	m := c.Matrix
	if !c.steady || m.solver.Pivot() >= suspectPivot {
		return false
	}
	sizes := slices.Repeat([]float64{1}, len(m.row))
	for try := range uint64(4) {
		v := vec.Random(c.System.Vector(), try)
		floats.Mul(v, sizes)
		for _, z := range m.Neutral.vectors {
			vec.Orthogonalize(c.System.Shape.Weights, v[:c.System.N], [][]float64{z})
		}
		image := m.Apply(v)
		image[len(image)-1] = floats.Dot(m.row, v)
		m.Solve(image)
		floats.Sub(image, v)
		miss := floats.Norm(image, math.Inf(1))
		if miss < lostDigits*floats.Norm(v, math.Inf(1)) {
			return false
		}
		for i, e := range image {
			sizes[i] = math.Abs(e) / miss
		}
	}
	return true
}

// regularize replaces the factors of a singular matrix by those of J − σM, which
// leave the null direction alone.
func (c *Corrector) regularize(x []float64) (singular bool, err error) {
	if !c.deficient() {
		return false, nil
	}
	return true, c.Matrix.factor(c.System.State(x), c.Matrix.row, regularizer*c.Rate())
}

// Rate returns the unit of eigenvalues at the latest linearization.
func (c *Corrector) Rate() float64 { return scale.Rate(c.Matrix.jacobian.Reach()) }

// singularAt reports whether the Jacobian at a fixed principal parameter is singular.
func (c *Corrector) singularAt(x []float64) bool {
	return c.steady && c.Factor(x, c.row(Plan{})) == nil && c.deficient()
}

// checkRank refuses a solution at which the Jacobian is singular, if it is at
// other states too. That is neither a bifurcation nor a symmetry, but a flaw of the
// equations, such as a conserved quantity that nothing fixes.
func (c *Corrector) checkRank(x []float64) error {
	// The last factors of the iteration tell if there is any reason to look.
	if !c.steady || c.Matrix.current && !c.deficient() || !c.singularAt(x) {
		return nil
	}
	n := c.System.N
	for k, move := range [...]float64{elsewhere, -13 * elsewhere} {
		y := vec.Random(c.System.Vector(), uint64(k))
		clear(y[n:])
		floats.Mul(y, x)
		floats.AddScaledTo(y, x, elsewhere, y)
		if y[n] += move * math.Abs(x[n]); x[n] == 0 {
			y[n] = move * c.ParameterSpan
		}
		if c.Factor(y, c.row(Plan{})) == nil && !c.deficient() {
			c.Matrix.Discard()
			return nil
		}
	}
	return problem.Inputf("the problem is singular: %s", c.System.Problem.Diagnose(c.System.State(x)))
}

// Orient returns a solution with the tangent along which the principal parameter
// grows or, where that stands still, the norm. At a branch point, which it reports,
// the tangent is that of a branch with no part in the critical modes.
func (c *Corrector) Orient(ctx context.Context, x []float64) (node Node, singular bool, err error) {
	if err := c.Factor(x, c.row(Plan{})); err != nil {
		return node, false, err
	}
	if singular, err = c.regularize(x); err != nil {
		return node, false, err
	}
	node = Node{X: x, T: c.System.Unit(len(x) - 1)}
	c.Matrix.Solve(node.T)
	n, norm := c.System.N, c.Metric.Normalize(node.T)
	size := c.Metric.FieldSize(x, node.T)
	fields, _ := c.Metric.Parts(node.T)
	stands := math.Abs(node.T[n])*size < standstill*math.Abs(x[n])*fields*fields
	switch {
	case norm == 0:
		return node, false, problem.Inputf("the branch has no length, since THL and THU give no weight to what changes along it; raise one of them")
	case math.IsNaN(norm) || math.IsInf(norm, 0):
		return node, false, ErrDiverged
	case !singular && (!stands || size == 0 || fields < 0.5):
		c.determine(&node)
		return node, false, nil
	}
	row := c.Metric.Dual(node.T)
	if err := c.Factor(x, row); err != nil {
		return node, false, err
	}
	if c.deficient() {
		c.Matrix.Discard()
		return node, true, nil
	}
	if node, err = c.Settle(ctx, x, row, Plan{Row: row}); err != nil {
		return node, false, err
	}
	if growth := vec.Dot(c.Metric.Weights()[:n], x, node.T); growth < 0 {
		node = node.Reversed()
	}
	return node, false, nil
}

// Softest estimates the magnitude of the smallest eigenvalue of the factored
// matrix, with its eigenvector, by inverse iteration. The growth in the first step says
// nothing, since it may be a ratio of the fields' units.
func (c *Corrector) Softest() (size float64, mode []float64) {
	s := c.System
	z, mass := vec.Random(s.Vector(), 1), c.Matrix.jacobian.Mass()
	for range 3 {
		vec.Normalize(s.Shape.Weights, z)
		floats.Mul(z[:s.N], mass[:s.N])
		clear(z[s.N:])
		c.Matrix.Solve(z)
	}
	return 1 / vec.Normalize(s.Shape.Weights, z), z[:s.N]
}

// RoundingRate returns the size of an eigenvalue that is all rounding error.
func (c *Corrector) RoundingRate() float64 { return 10 * c.rounding() * c.Rate() }

// FactoredAt reports whether the factors are those of the node with the vector x.
func (c *Corrector) FactoredAt(x []float64) bool { return c.Matrix.current && c.linearized == &x[0] }
