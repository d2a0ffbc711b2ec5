package arc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// freshPasses is the number of inverse iterations that find a neutral mode
	// from a random vector. Its eigenvalue is far smaller than any other.
	freshPasses = 4
	// sameMode is the distance within which two unit vectors are one mode.
	sameMode = 0.05
	// exactMode is the change of a mode that is rounding error.
	exactMode = 1e-9
)

// Neutral is the modes that are held by phase conditions.
//
// Under a continuous symmetry each solution lies on a continuum of solutions, and
// G′ has null vectors z along it. A mesh breaks the symmetry slightly, and would
// pull Newton's method along the continuum. So the system gets the conditions
// ⟨z, dx⟩ = 0, and as many forces β in G + βMz = 0, which are not part of x. The
// same holds a mode that is all but neutral, as the place of a thin interface is.
type Neutral struct {
	system *System
	count  int
	// vectors are orthonormal. The first ones are the solution's derivatives
	// along these periodic directions, and the others come from inverse iteration.
	vectors    [][]float64
	directions []int
	// recognized says that the translations have been sought among the vectors.
	recognized bool
}

// Count returns the number of modes that are held.
func (z *Neutral) Count() int { return z.count }

// border returns the columns Mz and the rows of the phase conditions.
func (z *Neutral) border(j problem.Jacobian) (columns, rows [][]float64) {
	n := z.system.N
	for _, v := range z.vectors {
		columns = append(columns, floats.MulTo(make([]float64, n), v, j.Mass()[:n]))
		rows = append(rows, floats.MulTo(make([]float64, n), v, z.system.Shape.Weights))
	}
	return columns, rows
}

// translate renews the modes that are translations. Unlike inverse iteration,
// that stays exact where another eigenvalue passes through zero.
func (z *Neutral) translate(u []float64) {
	if len(z.directions) == 0 {
		return
	}
	vectors, all := cloneAll(z.vectors), z.translations(u)
	for k, direction := range z.directions {
		vectors[k] = all[direction]
	}
	if vectors = vec.Orthonormalize(z.system.Shape.Weights, vectors, 0); len(vectors) == len(z.vectors) {
		z.vectors = vectors
	}
}

func (z *Neutral) translations(u []float64) [][]float64 {
	if periodic, ok := z.system.Problem.(problem.Translator); ok {
		return periodic.Translations(u)
	}
	return nil
}

// follow brings the modes up to date with new factors, and finds any that are missing.
func (z *Neutral) follow(m *Matrix, u []float64) {
	if !z.recognized {
		z.recognize(u)
	}
	if len(z.vectors) < z.count {
		z.findTranslations(m, u)
	}
	if len(z.vectors) < z.count {
		for k := len(z.vectors); k < z.count; k++ {
			z.vectors = append(slices.Clip(z.vectors), vec.Random(make([]float64, z.system.N), uint64(k)))
		}
		for range freshPasses {
			z.iterate(m)
		}
	}
	if len(z.vectors) == len(z.directions) {
		return
	}
	// Near a branch point another mode may be softer still, and would draw the
	// iteration away. The old vectors then serve better.
	old := z.vectors
	if first := z.iterate(m); first > exactMode && !(first < 10*sameMode && z.iterate(m) < first/4) {
		z.vectors = old
	}
}

// iterate makes one inverse iteration, and returns how far it has moved the modes.
func (z *Neutral) iterate(m *Matrix) (moved float64) {
	weights := z.system.Shape.Weights
	m.complete()
	next, _ := z.solve(m)
	copy(next, cloneAll(z.vectors[:len(z.directions)]))
	if next = vec.Orthonormalize(weights, next, 0); len(next) < len(z.vectors) {
		return math.Inf(1)
	}
	for _, v := range next {
		moved = max(moved, vec.Project(weights, slices.Clone(v), z.vectors, nil))
	}
	z.vectors = next
	return moved
}

// recognize finds the translations among the vectors that were given.
func (z *Neutral) recognize(u []float64) {
	weights := z.system.Shape.Weights
	var found [][]float64
	z.recognized, z.directions = true, nil
	for direction, v := range z.translations(u) {
		vec.Normalize(weights, v)
		if vec.Project(weights, v, found, nil) > sameMode && vec.Normalize(weights, v) > 0 && vec.Project(weights, slices.Clone(v), z.vectors, nil) < 4*sameMode {
			found, z.directions = append(found, v), append(z.directions, direction)
		}
	}
	if len(found) > 0 {
		z.vectors = vec.Orthonormalize(weights, slices.Concat(found, cloneAll(z.vectors)), 10*sameMode)
		z.vectors = z.vectors[:min(len(z.vectors), z.count)]
	}
}

// findTranslations holds those derivatives of u that inverse iteration leaves as
// they are, as far as modes are wanted.
func (z *Neutral) findTranslations(m *Matrix, u []float64) {
	weights := z.system.Shape.Weights
	for direction, v := range z.translations(u) {
		k, others := len(z.directions), z.vectors
		if len(others) == z.count || slices.Contains(z.directions, direction) {
			continue
		}
		if before := vec.Norm(weights, v); vec.Project(weights, v, others, nil) <= sameMode*before {
			continue
		}
		vec.Normalize(weights, v)
		z.vectors = slices.Insert(slices.Clone(others), k, v)
		m.complete()
		images, _ := z.solve(m)
		if floats.Sub(images[k], v); vec.Norm(weights, images[k]) < sameMode {
			z.directions = append(z.directions, direction)
		} else {
			z.vectors = others
		}
	}
}

// solve returns for each mode the vector v with J·v = M·Z·μ and a unit amplitude
// in that mode alone, and the matrix with the columns μ. The eigenvalues of
// that are those of the modes.
func (z *Neutral) solve(m *Matrix) (images [][]float64, rates *mat.Dense) {
	order, count := z.system.N+len(z.system.Free), len(z.vectors)
	for k := range count {
		images = append(images, make([]float64, order+count))
		images[k][order+k] = 1
	}
	m.solver.Solve(images...)
	rates = mat.NewDense(count, count, nil)
	for k, v := range images {
		floats.Scale(-1, v[order:])
		rates.SetCol(k, v[order:])
		images[k] = v[:z.system.N:z.system.N]
	}
	return images, rates
}

// A HeldMode is a principal direction among the neutral modes.
type HeldMode struct {
	// Rate is about its eigenvalue, and Force is the part of β that a move of
	// Force/Rate along it would cancel.
	Rate, Force float64
	Vector      []float64
}

// Held describes the neutral modes at the node that was last settled, the stiffest first.
func (m *Matrix) Held(node *Node) []HeldMode {
	z := m.Neutral
	if len(z.vectors) == 0 {
		return nil
	}
	_, rates := z.solve(m)
	var svd mat.SVD
	var left, right mat.Dense
	if !svd.Factorize(rates, mat.SVDThin) {
		return nil
	}
	svd.UTo(&left)
	svd.VTo(&right)
	var modes []HeldMode
	for k, rate := range svd.Values(nil) {
		u, v := mat.Col(nil, k, &left), mat.Col(nil, k, &right)
		if floats.Dot(u, v) < 0 {
			floats.Scale(-1, u)
			rate = -rate
		}
		mode := HeldMode{Rate: rate, Vector: make([]float64, m.system.N)}
		if len(node.Forces) == len(u) {
			mode.Force = floats.Dot(u, node.Forces)
		}
		for i, c := range v {
			floats.AddScaled(mode.Vector, c, z.vectors[i])
		}
		modes = append(modes, mode)
	}
	return modes
}

// Hold changes the number of neutral modes, from the next factorization on. It
// starts from the given vectors, and finds the others.
func (m *Matrix) Hold(count int, vectors ...[]float64) {
	z := m.Neutral
	z.count, z.directions, z.recognized = count, nil, count == 0
	z.vectors = vec.Orthonormalize(z.system.Shape.Weights, cloneAll(vectors[:min(count, len(vectors))]), sameMode)
	m.Discard()
}

// Vectors returns an orthonormal basis of the modes. It must not be changed.
func (z *Neutral) Vectors() [][]float64 { return z.vectors }

func cloneAll(vectors [][]float64) [][]float64 {
	clones := make([][]float64, len(vectors))
	for i, v := range vectors {
		clones[i] = slices.Clone(v)
	}
	return clones
}

// Translations returns how many of the modes are shifts along a periodic direction.
func (z *Neutral) Translations() int { return len(z.directions) }

// HoldTranslations adds the shifts of a node along its periodic directions to the modes
// that are held, if they are eigenvectors. It reports whether there are any.
func (c *Corrector) HoldTranslations(node Node) (bool, error) {
	z, u := c.Matrix.Neutral, node.X[:c.System.N]
	moves := func(v []float64) bool { return vec.Norm(c.System.Shape.Weights, v) > 0 }
	if !c.steady || !slices.ContainsFunc(z.translations(u), moves) {
		return false, nil
	}
	if err := c.Factor(node.X, c.Metric.Dual(node.T)); err != nil {
		return false, err
	}
	before := z.count
	z.count += len(z.translations(u))
	z.findTranslations(c.Matrix, u)
	z.count = len(z.vectors)
	c.Matrix.complete()
	return z.count > before, nil
}
