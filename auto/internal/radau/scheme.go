package radau

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// A scheme is a collocation method. Over a step of length h from u, the stages
// u + zᵢ at the nodes have the rates Σ Dᵢⱼ·zⱼ/h.
//
// Newton's matrix for the stages is D⊗M/h − I⊗J, where D has complex
// eigenvalues. The iteration puts in D's place a matrix with the single
// eigenvalue γ,
//
//	B = S·(γ·I + L)·S⁻¹,   L the ones below the diagonal,
//
// so that it solves with γM/h − J alone, once for each stage.
type scheme struct {
	nodes      []float64
	gamma      float64
	d          *mat.Dense
	s, inverse *mat.Dense
}

// euler returns the implicit Euler method.
func euler() *scheme {
	one := mat.NewDense(1, 1, []float64{1})
	return &scheme{nodes: []float64{1}, gamma: 1, d: one, s: one, inverse: one}
}

// radauIIA returns the method with three stages.
//
// B is D + p·qᵀ with γ³ = det D. The iteration then contracts an eigenvector
// with hμ = z by 1 − det(D − z)/(γ − z)³, which vanishes for slow and for stiff
// or algebraic components, and is below 0.17 on the negative axis and 0.34 in
// the left half plane. The leading error of the predictor is orthogonal to q,
// so that one iteration removes it.
func radauIIA() *scheme {
	c := []float64{(4 - math.Sqrt(6)) / 10, (4 + math.Sqrt(6)) / 10, 1}
	m := &scheme{nodes: c, d: mat.NewDense(3, 3, nil), s: mat.NewDense(3, 3, nil), inverse: &mat.Dense{}}
	for i, node := range c {
		_, slopes := m.basis(node)
		m.d.SetRow(i, slopes[:])
	}
	m.gamma = math.Cbrt(mat.Det(m.d))
	missed := func(x float64) float64 { return x * (x + 1) * (x + 1 - c[0]) * (x + 1 - c[1]) }
	q := mat.NewVecDense(3, []float64{1, 0, -missed(c[0]) / missed(1)})

	// Ackermann's formula gives the p that makes N = B − γ·I nilpotent.
	var n, cube mat.Dense
	var last, p mat.VecDense
	n.Sub(m.d, mat.NewDiagDense(3, []float64{m.gamma, m.gamma, m.gamma}))
	cube.Pow(&n, 3)
	regular(last.SolveVec(krylov(n.T(), q).T(), mat.NewVecDense(3, []float64{0, 0, 1})))
	p.MulVec(&cube, &last)
	n.RankOne(&n, -1, &p, q)
	m.s = krylov(&n, q)
	regular(m.inverse.Inverse(m.s))
	return m
}

// krylov returns the matrix with the columns x, A·x and A²·x.
func krylov(a mat.Matrix, x *mat.VecDense) *mat.Dense {
	k := mat.NewDense(3, 3, nil)
	for j := range 3 {
		k.SetCol(j, x.RawVector().Data)
		next := &mat.VecDense{}
		next.MulVec(a, x)
		x = next
	}
	return k
}

// regular asserts that a matrix of constants could be inverted.
func regular(err error) {
	if err != nil {
		panic(err)
	}
}

// basis returns the values and slopes at x of the polynomials that are 0 at the
// start of a step, and 1 at one node each.
func (m *scheme) basis(x float64) (values, slopes [maxStages]float64) {
	for j, node := range m.nodes {
		value, slope := x/node, 1/node
		for k, other := range m.nodes {
			if k != j {
				value, slope = value*(x-other)/(node-other), (slope*(x-other)+value)/(node-other)
			}
		}
		values[j], slopes[j] = value, slope
	}
	return values, slopes
}

const maxStages = 3

// An arc is one step: a polynomial in time for u and the bound parameters.
type arc struct {
	scheme     *scheme
	start, end float64
	// length is end − start, but for the θ-method's implicit part.
	length float64
	base   []float64
	z      [][]float64
}

func newArc(size int) *arc { return &arc{base: make([]float64, size), z: vectors(maxStages, size)} }

// tip returns the change over the whole step.
func (a *arc) tip() []float64 { return a.z[len(a.scheme.nodes)-1] }

// time returns the time at a fraction of the step.
func (a *arc) time(fraction float64) float64 { return a.end - (1-fraction)*(a.end-a.start) }

// at writes the value and the rate at a fraction of the step.
func (a *arc) at(fraction float64, x, rate []float64) {
	values, slopes := a.scheme.basis(fraction)
	clear(x)
	clear(rate)
	for j, z := range a.z[:len(a.scheme.nodes)] {
		value, slope := values[j], slopes[j]/a.length
		for i, change := range z {
			x[i] += value * change
			rate[i] += slope * change
		}
	}
	for i, base := range a.base {
		x[i] += base
	}
}

func vectors(count, size int) [][]float64 {
	v := make([][]float64, count)
	for i := range v {
		v[i] = make([]float64, size)
	}
	return v
}
