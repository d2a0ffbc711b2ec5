package element

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

const quartics = 15 // the dimension of the polynomials of degree 4 in the plane

// Triangle returns Chen's element: the full quartics, with three Gauss points
// on each edge and, inside, the points of the six-point rule of degree 4.
func Triangle() *Reference { return cached(referenceKey{}, newTriangle) }

func newTriangle() *Reference {
	points, weights := gauss(3)
	r := &Reference{Dim: 2, Order: 3, Triangle: true, Interior: 6, Faces: 3, PerFace: 3, Gauss: points, Slots: slots(2)}
	for _, sign := range []float64{1, -1} {
		a := (8 - math.Sqrt(10) + sign*math.Sqrt(38-44*math.Sqrt(0.4))) / 18
		w := (620 + sign*math.Sqrt(213125-53320*math.Sqrt(10))) / 7440
		r.Nodes = append(r.Nodes, [3]float64{a, a}, [3]float64{1 - 2*a, a}, [3]float64{a, 1 - 2*a})
		r.Weights = append(r.Weights, w, w, w)
	}
	for face := range r.Faces {
		for i, t := range points {
			edges := [3][3]float64{{t, 0}, {1 - t, t}, {0, 1 - t}}
			r.Nodes, r.Weights = append(r.Nodes, edges[face]), append(r.Weights, weights[i])
		}
	}

	vandermonde := mat.NewDense(quartics, quartics, nil)
	for i, x := range r.Nodes {
		row := monomials(x, [3]int{})
		vandermonde.SetRow(i, row[:])
	}
	var cardinal mat.Dense // column i holds the coefficients of node i's polynomial
	if err := cardinal.Inverse(vandermonde); err != nil {
		panic("element: the triangle's nodes are not unisolvent")
	}
	r.basis = func(x [3]float64, out []float64) {
		clear(out)
		for slot := range len(out) / quartics {
			for m, value := range monomials(x, r.Slots[slot]) {
				for i, c := range cardinal.RawRowView(m) {
					out[slot*quartics+i] += value * c
				}
			}
		}
	}
	r.tabulate()
	r.layOut()
	addTriangleTails(r, &cardinal)

	// The first six monomials are the quadratics.
	var extensions mat.Dense
	if err := extensions.Solve(vandermonde.Slice(0, r.Interior, 0, r.Interior).T(), vandermonde.Slice(r.Interior, quartics, 0, r.Interior).T()); err != nil {
		panic("element: the triangle's collocation points lie on a conic")
	}
	for node := range quartics - r.Interior {
		r.Extensions = append(r.Extensions, sparse(mat.Col(nil, node, &extensions)))
	}
	return r
}

// monomials returns a derivative of the monomials about the centroid, by
// increasing degree.
func monomials(x [3]float64, order [3]int) [quartics]float64 {
	var powers [2][5]float64
	for a := range powers {
		power := 1.0
		for n := order[a]; n <= 4; n++ {
			powers[a][n] = power
			for i := range order[a] {
				powers[a][n] *= float64(n - i)
			}
			power *= x[a] - 1.0/3
		}
	}
	var out [quartics]float64
	for degree := range 5 {
		for j := range degree + 1 {
			out[degree*(degree+1)/2+j] = powers[0][degree-j] * powers[1][j]
		}
	}
	return out
}

// addTriangleTails orthonormalizes the monomials by the Cholesky factor of
// their Gram matrix, integrated by a collapsed Gauss rule.
func addTriangleTails(r *Reference, cardinal *mat.Dense) {
	points, weights := gauss(5)
	gram := mat.NewSymDense(quartics, nil)
	for i, s := range points {
		for j, t := range points {
			row := monomials([3]float64{s, (1 - s) * t}, [3]int{})
			gram.SymRankOne(gram, 2*weights[i]*weights[j]*(1-s), mat.NewVecDense(quartics, row[:]))
		}
	}
	var factor mat.Cholesky
	if !factor.Factorize(gram) {
		panic("element: the monomials are not independent")
	}
	var coefficients mat.Dense
	coefficients.Mul(factor.RawU(), cardinal)
	for i := range tailDegrees {
		degree := 4 - i
		for j := range degree + 1 {
			r.tails[i] = append(r.tails[i], sparse(coefficients.RawRowView(degree*(degree+1)/2+j)))
		}
	}
}
