// Package arc finds points on a curve of solutions. It sees a family's problem as
// a system G(x) = 0 with one unknown too many, where x holds u and then the free
// parameters, the principal one first. A [Corrector] completes the system by a
// hyperplane, as in Keller's pseudo-arclength method, and solves it.
//
//	system.go    G, and the layout of x
//	metric.go    the inner product of arclength
//	matrix.go    G′, bordered and factored
//	neutral.go   phase conditions, which hold neutral modes
//	gauge.go     the size of an update, field by field
//	newton.go    the Newton-Broyden iteration
//	noise.go     when it has reached rounding error
//	settle.go    the tangent and the determinant at a solution
//	guess.go     strategies for a poor guess
//	singular.go  matrices that are singular, or nearly so
//	hermite.go   interpolation between points
package arc
