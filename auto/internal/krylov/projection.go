package krylov

import (
	"cmp"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
)

// roundingErrors is the backward error of a projection, in units of ε·‖A‖. It
// allows for the orthogonalization and the QR iteration.
const roundingErrors = 32

// A Projection is the solved eigenproblem of H, the operator on the search space.
type Projection struct {
	// Pairs are sorted by falling size. Of two conjugate values of a real
	// operator, only that with the positive imaginary part is listed.
	Pairs []*Pair
	// Rounding is the residual that rounding errors alone may leave.
	Rounding float64

	schur  schur
	isReal bool
}

// A Pair is a Ritz value θ with its Ritz vector x, which has norm 1.
type Pair struct {
	Value complex128
	// Residual is ‖A·x − θ·x‖.
	Residual float64
	// Slack is a further part of the residual, within the search space. It is 0
	// but for a nearly defective value, whose vectors are kept apart at that price.
	Slack float64
	// Condition is that of θ as an eigenvalue of H.
	Condition float64
	// Width is 2 if the pair stands for its conjugate too, and otherwise 1.
	Width int

	place       int          // on the diagonal of the Schur form
	right, left []complex128 // eigenvectors of that form, with left·right = 1
	direction   Direction    // of the residual
}

// Project returns the Ritz pairs of the search space.
func (a *Arnoldi) Project() (*Projection, error) {
	if a.projection != nil {
		return a.projection, nil
	}
	m, extra := len(a.columns), a.basis.size()-len(a.columns)
	p := &Projection{Rounding: roundingErrors * Epsilon * a.norm, isReal: a.basis.parts == 1}
	var err error
	if p.schur, err = newSchur(a.columns, p.isReal); err != nil {
		return nil, err
	}
	g, gz := make([][]complex128, m), make([][]complex128, m)
	for j, column := range a.columns {
		g[j] = column[m:]
	}
	for j, z := range p.schur.z {
		gz[j] = combination(extra, g, z)
	}
	for j, row := range p.schur.t {
		pair := &Pair{Value: row[j], Width: 1, place: j}
		if p.isReal && imag(pair.Value) != 0 {
			if pair.Width = 2; imag(pair.Value) < 0 {
				continue
			}
		}
		pair.right, pair.left, pair.Slack = p.schur.eigenvectors(j, p.Rounding)
		pair.direction = combination(extra, gz, pair.right)
		if p.isReal && pair.Width == 1 {
			pair.direction = realMultiple(pair.direction)
		}
		pair.Residual, pair.Condition = norm(pair.direction), norm(pair.left)
		p.Pairs = append(p.Pairs, pair)
	}
	slices.SortStableFunc(p.Pairs, func(a, b *Pair) int { return cmp.Compare(cmplx.Abs(b.Value), cmplx.Abs(a.Value)) })
	a.projection = p
	return p, nil
}

// Coordinates returns those of a Ritz vector, for [Arnoldi.Vector]. They are
// real for a real value of a real operator.
func (p *Projection) Coordinates(pair *Pair) []complex128 {
	c := combination(len(p.schur.z), p.schur.z, pair.right)
	if p.isReal && pair.Width == 1 {
		return realMultiple(c)
	}
	return c
}

// Share returns the size of the coefficient of a Ritz vector, when column j of V
// is written as a sum of all of them.
func (p *Projection) Share(pair *Pair, j int) float64 {
	var sum complex128
	for i, y := range pair.left {
		sum += y * cmplx.Conj(p.schur.z[pair.place+i][j])
	}
	return cmplx.Abs(sum)
}

// realMultiple returns the real part of the multiple of c, by a phase, that has
// the largest one.
func realMultiple(c []complex128) []complex128 {
	var square complex128
	for _, z := range c {
		square += z * z
	}
	cmplxs.Scale(cmplx.Rect(1, -cmplx.Phase(square)/2), c)
	re, _ := split(c)
	return re
}

// subspace returns an orthonormal basis of the invariant subspace of H that
// belongs to the pairs. It is real for a real operator.
func (p *Projection) subspace(pairs []*Pair) [][]complex128 {
	pairs = slices.Clone(pairs)
	slices.SortFunc(pairs, func(a, b *Pair) int { return cmp.Compare(a.place, b.place) })
	if p.isReal {
		return p.schur.real.leadWith(pairs)
	}
	for to, pair := range pairs {
		for j := pair.place; j > to; j-- {
			p.schur.swap(j - 1)
		}
	}
	return p.schur.z[:len(pairs)]
}

// Width returns the dimension of the space that the pairs span.
func Width(pairs []*Pair) (width int) {
	for _, pair := range pairs {
		width += pair.Width
	}
	return width
}
