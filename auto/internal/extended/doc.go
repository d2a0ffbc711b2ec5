// Package extended follows folds, Hopf points and branch points in two
// parameters. A [Curve] is a minimally extended system: a problem G = (F, Q)
// with one or a few more conditions, and itself a [problem.Problem], so that it
// is traced like any branch.
//
// Let A be the derivative of G with respect to u and to the parameters that Q
// frees. With borders b and c close to its null vectors, the system
//
//	[A − μM  b] [v]   [0]
//	[  cᵀ    0] [g] = [1]
//
// is regular, and g(μ) vanishes exactly where μ is an eigenvalue. If w solves
// the transposed system, g changes by −wᵀ·d(A − μM)·v. The curves are
//
//	fold           G = 0,       g(0) = 0
//	Hopf           G = 0,       Re g(iω) = 0, Im g(iω)/ω = 0, with the unknown κ = ω²
//	branch point   G + βb = 0,  g(0) = 0, wᵀ·∂G/∂d = 0, with the unknown β
//
// The borders are real, so that the Hopf conditions are smooth in κ, and
// regular at the Bogdanov-Takens point κ = 0, beyond which they describe
// neutral saddles. The direction d crosses the curve in the parameter plane,
// and a branch point persists if β stays zero.
//
// A point of multiplicity m has m borders on each side, and g is a corner of an
// m × m matrix. The symmetry that keeps the point multiple makes the rest of the
// matrix vanish with it.
//
// curve.go and jacobian.go implement the problem. critical.go solves the system
// above and gradient.go differentiates it, with the borders of border.go and
// the operations of linear.go. start.go finds the first point, persist.go checks
// that it is still what it was, and mesh.go changes the mesh. events.go has the
// test functions, with the eigenvalues of survey.go.
package extended
