package krylov

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
)

// An Arnoldi is a Krylov decomposition of an operator A,
//
//	A·V = V·H + F·G,
//
// in which the columns of V and F together are orthonormal. V is the search
// space. F holds the start vectors and the residuals: the directions in which V
// can grow. From one start vector this is the Arnoldi factorization, with a
// Hessenberg matrix H; from several it is Ruhe's band form of the block method.
//
// The zero value is ready for [Arnoldi.Reset].
type Arnoldi struct {
	operator Operator
	basis    basis          // V, then F
	columns  [][]complex128 // of H above G; entries past the end are zero
	norm     float64
	products int
	restarts int
	// projection is that of the present search space, or nil.
	projection *Projection
}

// A Direction is a vector in the span of F, by its coordinates. It is valid
// until the next expansion.
type Direction []complex128

// dependent is the least share of a direction that must be new beside the
// others of its block. Below it, the product would add little, and what is lost
// shows in the next residuals.
const dependent = 0.05

// Reset empties the decomposition and keeps its storage. The operator acts on n
// unknowns. If it is complex, its vectors hold n real and then n imaginary parts.
func (a *Arnoldi) Reset(operator Operator, n int, isComplex bool) {
	b := basis{length: n, parts: 1}
	if isComplex {
		b = basis{length: 2 * n, parts: 2}
	}
	if b.length == a.basis.length {
		b.spare = slices.Concat(a.basis.spare, a.basis.vectors)
	}
	*a = Arnoldi{operator: operator, basis: b}
}

// Dimension returns the number of columns of V.
func (a *Arnoldi) Dimension() int { return len(a.columns) }

// Norm returns the largest norm of an image so far, which estimates ‖A‖.
func (a *Arnoldi) Norm() float64 { return a.norm }

// Products returns how often the operator has been applied since the reset.
func (a *Arnoldi) Products() int { return a.products }

// Restarts returns how often V has shrunk since the reset.
func (a *Arnoldi) Restarts() int { return a.restarts }

// Add extends F to span the part of v outside V, and returns that part. A
// complex operator accepts a real v too.
func (a *Arnoldi) Add(v []float64) Direction {
	own := a.basis.take()
	clear(own[copy(own, v):])
	return a.basis.absorb(own)[len(a.columns):]
}

// Expand moves directions from F to V, and applies the operator to them as a
// block. It returns the parts of their images outside V: the directions of the
// next Arnoldi step. None are left once V is invariant.
//
// For a real operator, a complex direction counts as its two parts.
func (a *Arnoldi) Expand(ctx context.Context, directions ...Direction) ([]Direction, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	first := len(a.columns)
	images := make([][]float64, a.lead(directions))
	if len(images) == 0 {
		return nil, nil
	}
	for j := range images {
		images[j] = append(a.basis.take()[:0], a.basis.at(first+j)...)
	}
	if err := a.operator(images...); err != nil {
		return nil, err
	}
	a.products, a.projection = a.products+len(images), nil
	for _, image := range images {
		size := math.Sqrt(floats.Dot(image, image))
		if math.IsNaN(size) || math.IsInf(size, 0) {
			return nil, ErrNotFinite
		}
		a.norm = max(a.norm, size)
		a.columns = append(a.columns, a.basis.absorb(image))
	}
	var next []Direction
	for j, column := range a.columns {
		a.columns[j] = padded(column, len(a.columns))
	}
	for _, column := range a.columns[first:] {
		if outside := column[len(a.columns):]; norm(outside) > Epsilon*a.norm {
			next = append(next, slices.Clone(outside))
		}
	}
	return next, nil
}

// lead turns F so that its first columns span the directions, and returns how
// many those are.
func (a *Arnoldi) lead(directions []Direction) (count int) {
	m, size := len(a.columns), a.basis.size()
	var block [][]complex128
	var sizes []float64
	for _, d := range directions {
		parts := [][]complex128{slices.Clone(d)}
		if a.basis.parts == 1 {
			re, im := split(d)
			parts = [][]complex128{re, im}
		}
		for _, part := range parts {
			if length := norm(d); norm(part) > dependent*length {
				block, sizes = append(block, padded(part, size-m)), append(sizes, length)
			}
		}
	}
	for k, d := range block {
		rest := d[count:]
		if len(rest) == 0 || norm(rest) <= dependent*sizes[k] {
			continue
		}
		if imag(rest[0]) != 0 || real(rest[0]) < 0 || norm(rest[1:]) > 0 {
			r := newReflector(rest)
			a.basis.reflect(m+count, r)
			for _, later := range block[k+1:] {
				r.apply(later[count:])
			}
			for j, column := range a.columns {
				if len(column) > m+count {
					a.columns[j] = padded(column, size)
					r.apply(a.columns[j][m+count:])
				}
			}
		}
		count++
	}
	return count
}

// Hessenberg returns the latest column of the Hessenberg matrix of an Arnoldi
// run that began, from one direction, when V had the dimension first. The matrix
// is that of the operator deflated by those first columns of V. The last entry
// is real, and not negative.
func (a *Arnoldi) Hessenberg(first int) []complex128 {
	m := len(a.columns)
	column := a.columns[m-1]
	return append(slices.Clone(column[first:m]), complex(norm(column[m:]), 0))
}

// Vector returns the real and the imaginary part of V·c, in new storage. im is
// nil if both the operator and c are real.
func (a *Arnoldi) Vector(c []complex128) (re, im []float64) {
	re = a.basis.combine(0, c)
	if n := a.basis.length / 2; a.basis.parts == 2 {
		return re[:n:n], re[n:]
	}
	if _, part := split(c); norm(part) > 0 {
		im = a.basis.combine(0, part)
	}
	return re, im
}

// Restart shrinks V to the span of some pairs of its latest projection, as in
// Stewart's Krylov-Schur method. It spoils the projection. The directions stay
// valid.
func (a *Arnoldi) Restart(p *Projection, keep []*Pair) {
	m, size := len(a.columns), a.basis.size()
	z := p.subspace(keep)
	vectors, columns := make([][]float64, len(z)), make([][]complex128, len(z))
	for j, c := range z {
		vectors[j] = a.basis.combine(0, c)
		image := combination(size, a.columns, c)
		for _, q := range z {
			columns[j] = append(columns[j], cmplxs.Dot(q, image[:m]))
		}
		columns[j] = append(columns[j], image[m:]...)
	}
	a.basis.replace(0, m, vectors...)
	a.columns, a.projection, a.restarts = columns, nil, a.restarts+1
}
