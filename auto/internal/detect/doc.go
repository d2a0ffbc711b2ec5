// Package detect finds the special points between two points of a branch.
//
// At each [Knot], a [Detector] evaluates the test functions and the leading
// eigenvalues, which it matches to those of the knot before by their eigenvectors.
// A step is a span of two knots. It gets more wherever a test or an eigenvalue may
// reach zero and come back, and then every change of sign is located and named.
// So each change in the number of unstable eigenvalues belongs to an [Event], or
// else the knot says that it does not.
//
//	detector.go  the detector and its knots
//	tests.go     the tests that all families share
//	track.go     matching eigenvalues from knot to knot
//	span.go      a piece of branch, and the search of it
//	probe.go     possible double zeros
//	root.go      locating a zero
//	across.go    interpolating across a singular one; imperfect bifurcations
//	classify.go  naming the zeros between two knots
//	crossing.go  those of eigenvalues
//	cluster.go   multiple eigenvalues that the mesh has split
//	arrival.go   the user's values and bounds
//	relocate.go  finding a point again on another mesh
//	identify.go  telling which eigenvalue is which there
package detect
