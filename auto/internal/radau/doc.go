// Package radau integrates the differential-algebraic system
//
//	M(u, p, t)·du/dt = F(u, p, t),   Q(u, p) = 0,
//
// of index at most 2, in which the parameters that Q frees are algebraic
// unknowns.
//
// The default method is Radau IIA with three stages: collocation by a cubic in
// time, of order 5 and stage order 3, L-stable, and exact in the algebraic rows
// at the end of each step. Its Newton iteration needs only one real
// factorization of J − σM, which serves for as long as the step keeps its
// length. The θ-method and the repair of inconsistent values are the one-stage
// case of the same iteration.
//
// stepper.go is the interface, and scheme.go holds the coefficients. newton.go
// solves for the stages, in the norm of scale.go and noise.go. adaptive.go and fixed.go
// choose the steps, and consistent.go starts them. steady.go and blowup.go
// recognize the two ways in which a solution ends.
package radau
