package interval

import (
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

// slots is the number of derivatives that a field can have, its value included.
const slots = 5

// A jet holds the Legendre polynomials of [0, 1] at one point: jet[d][n] is the
// derivative of order d of the one of degree n. It is exactly 0 for d > n.
type jet [slots][]float64

func newJet(count int) (j jet) {
	for d := range j {
		j[d] = make([]float64, max(count, 2))
	}
	return j
}

// set evaluates the derivatives up to the given order at t.
func (j *jet) set(t float64, highest int) {
	p := j[0]
	p[0], p[1] = 1, 2*t-1
	for n := 1; n+1 < len(p); n++ {
		p[n+1] = (float64(2*n+1)*p[1]*p[n] - float64(n)*p[n-1]) / float64(n+1)
	}
	for d := 1; d <= highest; d++ {
		j[d][1] = 2 * j[d-1][0]
		for n := 1; n+1 < len(p); n++ {
			j[d][n+1] = j[d][n-1] + float64(4*n+2)*j[d-1][n]
		}
	}
}

func jetAt(t float64, count int) jet {
	j := newJet(count)
	j.set(t, slots-1)
	return j
}

// A basis is the reference element [0, 1], with k collocation points.
//
// Its nodes are those points, and one more for each order up to the highest: the
// left end first. A field of order m has the degree k+m−1, and so its values at the
// collocation points and at the first m extra nodes determine it. At the other
// nodes it has the values of its polynomial.
type basis struct {
	k     int
	nodes []float64 // increasing
	// collocation and extra hold indices into nodes.
	collocation, extra []int
	weights            []float64 // of the collocation points

	// points are where the user's functions are called: the collocation points,
	// then the k+1 Gauss points of the flux, then the two ends.
	points []float64
	jets   []jet
	// weak[i][q] is the weight of the flux at its point q in −∫ flux·v′, where v is
	// the cardinal polynomial of collocation point i, or of the end i−k.
	weak [][]float64

	orders [slots]polynomial
}

// A polynomial says how the fields of one order are held. Their coefficients take
// the places of the nodes that determine them. At any other node, the place holds
// the difference between the value and the polynomial, which is 0 in a solution.
type polynomial struct {
	nodes []int // the place of each Legendre coefficient
	// blocks holds, by columns, each transformation of the square matrix that takes
	// the coefficients to the values at all nodes.
	blocks       [4][]float64
	logDet, sign float64 // of that matrix
}

// A transformation is applied to a matrix.
type transformation int

const (
	plain transformation = iota
	inverted
	transposed
	invertedTransposed
)

func gauss(n int) (points, weights []float64) {
	points, weights = make([]float64, n), make([]float64, n)
	quad.Legendre{}.FixedLocations(points, weights, 0, 1)
	slices.Sort(points) // the weights are symmetric
	return points, weights
}

func newBasis(k, highest int) *basis {
	b := &basis{k: k}
	points, weights := gauss(k)
	fluxPoints, fluxWeights := gauss(k + 1)
	b.weights, b.points = weights, slices.Concat(points, fluxPoints, []float64{0, 1})

	// The extra nodes are spread over the gaps between the others, which keeps
	// interpolation well conditioned. Stored solutions depend on this rule.
	ends := slices.Concat([]float64{0}, points, []float64{1})
	within := func(gap int, share float64) float64 { return ends[gap] + share*(ends[gap+1]-ends[gap]) }
	extra := []float64{0, within(k, 0.75), within(k/3, 0.5), within(k-k/3, 0.25)}[:max(highest, 1)]
	b.nodes = slices.Sorted(slices.Values(slices.Concat(points, extra)))
	for _, t := range points {
		b.collocation = append(b.collocation, slices.Index(b.nodes, t))
	}
	for _, t := range extra {
		b.extra = append(b.extra, slices.Index(b.nodes, t))
	}
	for _, t := range b.points {
		b.jets = append(b.jets, jetAt(t, k+slots))
	}
	for m := range highest + 1 {
		b.orders[m] = b.newPolynomial(m)
	}
	b.findWeakRows(fluxWeights)
	return b
}

func (b *basis) newPolynomial(order int) polynomial {
	n := len(b.nodes)
	p := polynomial{nodes: slices.Concat(b.extra[:order], b.collocation)}
	values := mat.NewDense(n, n, nil)
	for i, t := range b.nodes {
		values.Set(i, i, 1)
		for degree, value := range jetAt(t, n)[0][:len(p.nodes)] {
			values.Set(i, p.nodes[degree], value)
		}
	}
	back := inverse(values)
	for how, block := range [...]mat.Matrix{plain: values, inverted: back, transposed: values.T(), invertedTransposed: back.T()} {
		p.blocks[how] = mat.DenseCopyOf(block.T()).RawMatrix().Data
	}
	p.logDet, p.sign = mat.LogDet(values)
	return p
}

func (b *basis) findWeakRows(fluxWeights []float64) {
	tested := append(slices.Clone(b.jets[:b.k]), b.jets[b.end(0):]...)
	values := mat.NewDense(len(tested), len(tested), nil)
	for i, j := range tested {
		values.SetRow(i, j[0][:len(tested)])
	}
	cardinal := inverse(values)
	b.weak = make([][]float64, len(tested))
	for i := range b.weak {
		for q, weight := range fluxWeights {
			slopes := mat.NewVecDense(len(tested), b.jets[b.k+q][1][:len(tested)])
			b.weak[i] = append(b.weak[i], -weight*mat.Dot(slopes, cardinal.ColView(i)))
		}
	}
}

// inverse is for matrices of interpolation at distinct points, which are regular.
func inverse(a *mat.Dense) *mat.Dense {
	var result mat.Dense
	if err := result.Inverse(a); err != nil {
		panic(err)
	}
	return &result
}

// end returns the index among points of the left end, 0, or the right, 1.
func (b *basis) end(side int) int { return 2*b.k + 1 + side }
