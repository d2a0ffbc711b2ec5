package switching

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

// equations are the reduced equations α·a + h(a) = 0 on the unit sphere, where
// h is Q + C at a small amplitude, over that amplitude.
type equations struct {
	m         int
	amplitude float64
	// negligible is the size of an α that is rounding error.
	negligible float64
	// terms holds the monomials of degree 2 and of degree 3, as lists of
	// indices, and coefficients a row for each of them.
	terms        [2][][]int
	coefficients [2]mat.Dense
	// size is the largest size of h; 0 if the equations are linear.
	size float64
}

// A root is the direction Φa + slope·t of a branch.
type root struct {
	a     []float64
	slope float64
	alpha float64
	// level spans the directions along the continuum that the root lies in.
	level [][]float64
}

// cubicWeight shrinks the amplitude of the fit, so that C decides only where Q
// does not.
const cubicWeight = 0.1

const (
	// flat is the slope of h along the sphere, relative to α, below which a root
	// lies in a continuum, and sameAlpha the relative difference within which two
	// continua are one.
	flat, sameAlpha = 1e-2, 1e-2
	// sameDirection is the angle within which two roots are one.
	sameDirection = 0.1
	// solved is the residual of a root, and longestMove the longest Newton step towards one.
	solved, longestMove = 1e-8, 0.3
	// difference is the step of the differences for Newton's method.
	difference = 1e-6
	// mostSearches bounds the starts from which roots are sought.
	mostSearches = 4000
)

func newEquations(m int) *equations {
	e := &equations{m: m}
	for i := range m {
		for j := i; j < m; j++ {
			e.terms[0] = append(e.terms[0], []int{i, j})
			for k := j; k < m; k++ {
				e.terms[1] = append(e.terms[1], []int{i, j, k})
			}
		}
	}
	return e
}

func monomial(term []int, a []float64) float64 {
	product := 1.0
	for _, i := range term {
		product *= a[i]
	}
	return product
}

// directions returns unit vectors at which values determine a homogeneous cubic:
// the principal lattice of a simplex.
func (e *equations) directions() (directions [][]float64) {
	for _, term := range e.terms[1] {
		a := make([]float64, e.m)
		for _, i := range term {
			a[i]++
		}
		directions = append(directions, unit(a))
	}
	return directions
}

func unit(a []float64) []float64 { return floats.ScaleTo(a, 1/floats.Norm(a, 2), a) }

// fit finds the coefficients from a row of values of h for each direction.
func (e *equations) fit(directions [][]float64, quadratic, cubic *mat.Dense) {
	size := 0.0
	for degree, values := range [...]*mat.Dense{quadratic, cubic} {
		design := mat.NewDense(len(directions), len(e.terms[degree]), nil)
		design.Apply(func(i, j int, _ float64) float64 { return monomial(e.terms[degree][j], directions[i]) }, design)
		if e.coefficients[degree].Solve(design, values) != nil {
			return
		}
		size = max(size, mat.Norm(values, math.Inf(1))*[...]float64{1, cubicWeight}[degree])
	}
	if size > cubicWeight*e.negligible {
		e.size = size
	}
}

// at returns the part of h(a) of one degree.
func (e *equations) at(degree int, a []float64) []float64 {
	h := make([]float64, e.m)
	for i, term := range e.terms[degree] {
		floats.AddScaled(h, monomial(term, a), e.coefficients[degree].RawRowView(i))
	}
	return h
}

// residual returns the part of h(a) that is not along a, over the size of h,
// with the excess of the length of a in its place. It also returns α.
func (e *equations) residual(x []float64) (r []float64, alpha float64) {
	a := unit(slices.Clone(x))
	r = e.at(0, a)
	floats.AddScaled(r, cubicWeight, e.at(1, a))
	floats.Scale(1/e.size, r)
	alpha = -floats.Dot(r, a)
	floats.AddScaled(r, alpha+floats.Norm(x, 2)-1, a)
	return r, alpha
}

// solve looks for a root from a, by Newton's method with short steps.
func (e *equations) solve(a []float64) (root, bool) {
	jacobian := mat.NewDense(e.m, e.m, nil)
	for range 60 {
		r, alpha := e.residual(a)
		for k := range a {
			moved := slices.Clone(a)
			moved[k] += difference
			column, _ := e.residual(moved)
			floats.Sub(column, r)
			jacobian.SetCol(k, floats.ScaleTo(column, 1/difference, column))
		}
		var svd mat.SVD
		if !svd.Factorize(jacobian, mat.SVDThin) {
			break
		}
		if floats.Norm(r, 2) < solved {
			slope := -floats.Dot(e.at(0, a), a) / e.amplitude
			found := root{a: a, slope: slope, alpha: alpha}
			var v mat.Dense
			svd.VTo(&v)
			for k, value := range svd.Values(nil) {
				if value <= flat*math.Abs(alpha) {
					found.level = append(found.level, mat.Col(nil, k, &v))
				}
			}
			return found, true
		}
		var step mat.VecDense
		svd.SolveVecTo(&step, mat.NewVecDense(e.m, r), max(1, svd.Rank(10*solved)))
		floats.AddScaled(a, -min(1, longestMove/step.Norm(2)), step.RawVector().Data)
		unit(a)
	}
	return root{}, false
}

// roots returns the distinct directions, by searches from many starts, with
// one for each continuum. Without nonlinear terms
// every direction is a branch, and it returns a basis.
func (e *equations) roots() (roots []root) {
	for seed := 0; e.size > 0 && seed < min(30*e.m*e.m*e.m-29, mostSearches); seed++ {
		found, ok := e.solve(unit(vec.Random(make([]float64, e.m), uint64(seed))))
		same := func(old root) bool {
			if len(found.level) > 0 && len(old.level) > 0 {
				return math.Abs(math.Abs(found.alpha)-math.Abs(old.alpha)) < sameAlpha*math.Abs(old.alpha)+difference
			}
			return math.Abs(floats.Dot(found.a, old.a)) > math.Cos(sameDirection)
		}
		if ok && !slices.ContainsFunc(roots, same) {
			roots = append(roots, found)
		}
	}
	if roots == nil {
		basis := make([][]float64, e.m)
		for k := range basis {
			basis[k] = make([]float64, e.m)
			basis[k][k] = 1
		}
		for k, a := range basis {
			roots = append(roots, root{a: a, level: slices.Delete(slices.Clone(basis), k, k+1)})
		}
		return roots
	}
	slices.SortStableFunc(roots, func(a, b root) int {
		return cmp.Compare(math.Round(math.Abs(a.alpha)/sameAlpha), math.Round(math.Abs(b.alpha)/sameAlpha))
	})
	return roots
}
