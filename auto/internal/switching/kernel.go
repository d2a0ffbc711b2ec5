package switching

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

const (
	// nearby is the part of a step over which G′ is differenced along the branch.
	nearby = 1.0 / 64
	// kernelPasses is the number of inverse iterations.
	kernelPasses = 4
	// nilpotent is how many times its eigenvalues a singular value must be to show a
	// Jordan block, and located the relative accuracy of the point's place.
	nilpotent, located = 30, 1e-6
)

// A reduction is the Lyapunov-Schmidt reduction at a branch point x.
type reduction struct {
	c          *arc.Corrector
	set        *constants.Set
	site       family.Site
	x, tangent []float64
	// step is a length of branch over which little changes, and size that of the point.
	step, size float64
	// kernel is Φ, orthonormal and orthogonal to the tangent, and slopes holds the
	// derivative of G′Φ along the tangent.
	kernel, slopes [][]float64
	// solve is that of G′, bordered by all of those. It is regular.
	solve func(x ...[]float64)
	// split is the distance along the branch over which the mesh spreads the point.
	split float64
	// amplitude is one of Φa at which the equations are still nearly linear.
	amplitude float64
	// clearance is [family.Start.Clearance].
	clearance float64
}

func newReduction(set *constants.Set, site family.Site) *reduction {
	c := arc.New(site, set)
	node := c.Place(site)
	step := cmp.Or(site.Step, math.Abs(set.Step.First))
	return &reduction{c: c, set: set, site: site, x: node.X, tangent: node.T, step: step, size: min(c.Metric.Norm(node.X)+step, 1e3*step)}
}

// findKernel finds Φ by inverse iteration with G′ and its derivative along a branch.
// The eigenvalues of that pair are the distances to the points where G′ is singular,
// so it needs no mass, and does not depend on the units of the equations.
func (r *reduction) findKernel(tangent []float64, dimension int) error {
	c, ahead, h := r.c, arc.New(r.site, r.set), nearby*r.step
	if err := ahead.Linearize(floats.AddScaledTo(c.System.Vector(), r.x, h, tangent)); err != nil {
		h = -h
		if err := ahead.Linearize(floats.AddScaledTo(c.System.Vector(), r.x, h, tangent)); err != nil {
			return err
		}
	}
	if err := c.Factor(r.x, c.Metric.Dual(tangent)); err != nil {
		return err
	}
	slope := func(v []float64) []float64 {
		product := ahead.Matrix.Apply(v)
		floats.Sub(product, c.Matrix.Apply(v))
		floats.Scale(1/h, product)
		return product
	}
	r.tangent, r.kernel = tangent, nil
	for k := range dimension {
		r.kernel = append(r.kernel, vec.Random(c.System.Vector(), uint64(k)))
	}
	for range kernelPasses {
		for k, v := range r.kernel {
			r.kernel[k] = slope(v)
		}
		c.Matrix.Solve(r.kernel...)
		r.kernel = r.orthonormal(r.kernel)
		// A vector that was lost in the rounding error of the others is made anew.
		for k := len(r.kernel); k < dimension; k++ {
			r.kernel = r.orthonormal(append(r.kernel, vec.Random(c.System.Vector(), uint64(dimension+k))))
		}
	}
	if len(r.kernel) == 0 {
		return errors.New("the Jacobian has no null vector there")
	}
	r.slopes = nil
	for _, v := range r.kernel {
		r.slopes = append(r.slopes, slope(v))
	}
	return nil
}

// orthonormal returns a basis of the part of some vectors that is orthogonal to the tangent.
func (r *reduction) orthonormal(vectors [][]float64) [][]float64 {
	vectors = slices.DeleteFunc(vectors, func(v []float64) bool { return math.IsNaN(floats.Sum(v)) })
	return vec.Orthonormalize(r.c.Metric.Weights(), slices.Concat([][]float64{slices.Clone(r.tangent)}, vectors), 0)[1:]
}

// reduce makes the regular solver, and with it an exact Φ. If the eigenvalue has
// fewer eigenvectors than its multiplicity, it keeps those and reports so.
func (r *reduction) reduce() (defective bool) {
	n, m := len(r.x), len(r.kernel)
	rows, images := make([][]float64, m), make([][]float64, m)
	for k, v := range r.kernel {
		rows[k], images[k] = r.c.Metric.Dual(v), make([]float64, n+m)
		images[k][n+k] = 1
	}
	r.solve = r.c.Matrix.Widened(r.slopes, rows)
	r.solve(images...)
	// G′ is singular at the eigenvalues of this matrix, as distances along the branch.
	distances := mat.NewDense(m, m, nil)
	for k, v := range images {
		distances.SetCol(k, v[n:])
		r.kernel[k] = v[:n:n]
	}
	var svd mat.SVD
	var eigen mat.Eigen
	if !svd.Factorize(distances, mat.SVDThinV) || !eigen.Factorize(distances, mat.EigenNone) {
		return true
	}
	r.split = 0
	for _, value := range eigen.Values(nil) {
		r.split = max(r.split, cmplx.Abs(value))
	}
	var v mat.Dense
	var null [][]float64
	svd.VTo(&v)
	for k, value := range svd.Values(nil) {
		if value <= nilpotent*r.split+located*r.size || k == m-1 {
			null = append(null, r.combine(mat.Col(nil, k, &v), 1))
		}
	}
	if len(null) < m {
		r.kernel = r.orthonormal(null)
	}
	return len(null) < m
}

// combine returns size·Φa.
func (r *reduction) combine(a []float64, size float64) []float64 {
	y := r.c.System.Vector()
	for k, v := range r.kernel {
		floats.AddScaled(y, size*a[k], v)
	}
	return y
}
