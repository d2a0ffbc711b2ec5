// Package orbit is the family of periodic orbits of
//
//	M(u, p, t)·du/dt = F(u, p, t),   Q(u, p) = 0.
//
// An orbit is a continuous piecewise polynomial in time that satisfies these
// equations at the Radau IIA points of each interval. Algebraic equations and
// boundary conditions therefore hold at every such point, and stiff modes get
// multipliers near 0. The collocation equations are a [problem.Problem] of their
// own, which the continuation treats like any other.
//
// Newton's system is solved by sweeps forward in time. These leave a system with
// the monodromy operator, which is projected onto a Krylov space. The same space
// gives the Floquet multipliers.
//
//	scheme.go     the Radau IIA method           mesh.go       time meshes, and curves on them
//	system.go     the collocation equations      phase.go      the phase condition
//	jacobian.go   their derivatives              sizes.go      the scales of the fields
//	interval.go   the solve in one interval      factors.go    sweeps, and their segments
//	solver.go     the bordered solve             galerkin.go   its condition of periodicity
//	krylov.go     the Krylov spaces              ritz.go       the eigenvalues in them
//	floquet.go    the leading multipliers        modes.go      their eigenfunctions
//	monitor.go    errors in time                 adapt.go      meshes that meet TOL
//	refine.go     finer ones, and transfers      memory.go     what fits
//	family.go     stability, for the core        ends.go       how a branch ends
//	observe.go    output columns                 record.go     stored orbits
//	hopf.go       starts from a Hopf point       integrate.go  starts from a time integration
//	switch.go     starts from a BP or a PD       symmetric.go  the branches of a multiple point
//	guess.go      what the starts share          neutral.go    multipliers that stay at 1
package orbit
