// Package curve follows folds, Hopf points and branch points in two parameters.
// A [Curve] is a minimally extended system: a problem G = (F, Q) with one or a
// few more conditions. It is a [family.Family], and is traced like any branch.
//
// Let A be the derivative of G by u and by the parameters that Q frees. With
// borders b and c close to its null vectors, the system
//
//	[A − μM  b] [v]   [0]
//	[  cᵀ    0] [g] = [1]
//
// is regular, and g(μ) vanishes exactly where μ is an eigenvalue. If w solves
// the transposed system, g changes by −wᵀ·d(A − μM)·v. The curves are
//
//	fold           G = 0,       g(0) = 0
//	Hopf           G = 0,       Re g(iω) = 0, Im g(iω)/ω = 0, with the unknown κ = ω²
//	branch point   G + βb = 0,  g(0) = 0, wᵀ·∂G/∂p = 0, with the unknown β
//
// The borders are real, so that the Hopf conditions are smooth in κ, and
// regular at the Bogdanov-Takens point κ = 0, beyond which they describe
// neutral saddles. The parameter p is one that crosses the curve, and a branch
// point persists if β stays zero.
//
// A point of multiplicity m has m borders on each side, and g is a corner of an
// m × m matrix. The symmetry that keeps the point multiple makes the rest of the
// matrix vanish with it.
//
//	problem.go, jacobian.go   the extended system as a problem
//	bordered.go, gradient.go  g, and its derivatives
//	linear.go, border.go      products with A, and the choice of b and c
//	units.go                  the sizes that make vectors comparable
//	mesh.go                   the same curve on another mesh
//	family.go, spectrum.go    the curve as a family, and its other eigenvalues
//	start.go, split.go        the first point
//	special.go                the table of special points, each of which has a file
package curve
