// Package krylov finds eigenvalues of a linear operator that is known by its
// action alone, by Arnoldi's method with Krylov-Schur restarts.
//
// The inner product is the plain one, so callers scale their unknowns.
//
//	arnoldi.go     the Krylov decomposition, its expansion and its restart
//	basis.go       its long vectors
//	projection.go  Ritz pairs, with residuals and condition numbers
//	converge.go    the iteration on chosen Ritz pairs
//	dominant.go    the largest eigenvalues, in one call
//	schur.go       the Schur form of a small matrix, and its eigenvectors
//	qr.go          the QR iteration for a complex matrix
package krylov

import "errors"

// Epsilon is the spacing of float64 numbers at 1.
const Epsilon = 0x1p-52

// An Operator replaces each vector by its image. It is given several at once
// where the method allows, and must not keep them.
type Operator func(x ...[]float64) error

var (
	// ErrNotFinite says that an image holds a NaN or an infinity.
	ErrNotFinite = errors.New("the operator gives a vector that is not finite")
	// ErrNotConverged says that an iteration reached its limit.
	ErrNotConverged = errors.New("the Krylov iteration does not converge")
)
