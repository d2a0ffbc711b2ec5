package orbit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// stages is the number of collocation points in an interval. Five give the
// order 9, and at errors of 1e-6 to 1e-8 need a third to a fifth of the points
// that three do.
const stages = 5

// splittings holds, by the number of stages, the lower triangular matrix L with
// which an [interval] iterates. It affects the speed of convergence alone.
//
// Each is a local minimum of the errors after 3 to 10 iterations on u′ = λu, for hλ
// along both axes of the left half plane and up to 2, sought by BFGS from the
// Crout factor of the Butcher matrix. At hλ = i that factor needs nine iterations
// where these need six, and it diverges from hλ = 2.3 on.
var splittings = map[int][][]float64{
	stages: {
		{0.1228},
		{0.1234, 0.1508},
		{0.1500, 0.2754, 0.1363},
		{0.0780, 0.1038, 0.3805, 0.1532},
		{-0.2080, 0.2112, 0.5502, 0.0513, 0.0999},
	},
	stages + 1: {
		{0.08091},
		{0.11428, 0.14534},
		{0.09712, 0.17795, 0.13311},
		{0.05717, 0.18041, 0.33821, 0.11926},
		{0.06606, 0.21801, 0.25897, 0.27398, 0.14308},
		{0.09261, 0.04980, 0.17808, 0.34652, 0.09503, 0.05864},
	},
}

// A scheme is the Radau IIA method with s stages on the interval from 0 to 1.
// Its polynomials have the degree s, and are given by their values at the nodes.
type scheme struct {
	s int
	// nodes are 0 and then the s collocation points, the last of which is 1.
	nodes []float64
	// slopes[i] gives the derivative at collocation point i from the values.
	slopes [][]float64
	// firstSlope gives the derivative at 0.
	firstSlope []float64
	// weights are those of the quadrature at the collocation points.
	weights []float64
	// lower + rest is the Butcher matrix.
	lower [][]float64
	rest  *mat.Dense
	// errorPerJump turns the error of the slope at 0 into the largest error of the
	// polynomial. The error's slope is a multiple of Π(x − cᵢ), over the collocation points.
	errorPerJump float64
}

func newScheme(s int) *scheme {
	m := &scheme{s: s, nodes: append([]float64{0}, radauPoints(s)...)}
	_, m.firstSlope = lagrange(m.nodes, 0)
	derivative := mat.NewDense(s, s, nil)
	for i, node := range m.nodes[1:] {
		_, slopes := lagrange(m.nodes, node)
		m.slopes = append(m.slopes, slopes)
		derivative.SetRow(i, slopes[1:])
	}
	var butcher mat.Dense
	if err := butcher.Inverse(derivative); err != nil {
		panic(err)
	}
	m.weights, m.lower, m.rest = mat.Row(nil, s-1, &butcher), splittings[s], &butcher
	for i, row := range m.lower {
		floats.Sub(m.rest.RawRowView(i)[:len(row)], row)
	}
	const samples = 200
	integral := 0.0
	for k := range samples {
		values, _ := lagrange(m.nodes, (float64(k)+0.5)/samples)
		integral += values[0] / samples
		m.errorPerJump = max(m.errorPerJump, math.Abs(integral))
	}
	return m
}

// radauPoints returns the zeros of the Jacobi polynomial with α = 1, β = 0 on
// (0, 1), by the method of Golub and Welsch, and then 1.
func radauPoints(s int) []float64 {
	jacobi := mat.NewSymDense(s-1, nil)
	for i := range s - 1 {
		k := float64(i)
		jacobi.SetSym(i, i, -1/((2*k+1)*(2*k+3)))
		if i > 0 {
			jacobi.SetSym(i-1, i, math.Sqrt(k*(k+1))/(2*k+1))
		}
	}
	var eigen mat.EigenSym
	eigen.Factorize(jacobi, false)
	points := eigen.Values(nil)
	for i, x := range points {
		points[i] = (x + 1) / 2
	}
	return append(points, 1)
}

// lagrange returns the values and slopes at x of the polynomials that are 1 at
// one node each, and 0 at the others.
func lagrange(nodes []float64, x float64) (values, slopes []float64) {
	values, slopes = make([]float64, len(nodes)), make([]float64, len(nodes))
	for j, node := range nodes {
		value, slope := 1.0, 0.0
		for k, other := range nodes {
			if k != j {
				value, slope = value*(x-other)/(node-other), (slope*(x-other)+value)/(node-other)
			}
		}
		values[j], slopes[j] = value, slope
	}
	return values, slopes
}
