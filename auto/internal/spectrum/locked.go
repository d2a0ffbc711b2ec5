package spectrum

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A found is an eigenpair that has converged. If it is complex, its imaginary
// part is positive and it stands for its conjugate too.
type found struct {
	Mode
	vector    coords     // in the locked vectors, of norm 1
	shift     complex128 // at which it converged
	misfit    float64
	condition float64
	// inherited is the part of Error that comes from vectors locked before.
	inherited float64
}

// width counts a complex eigenvalue twice.
func width(mu complex128) int {
	if imag(mu) != 0 {
		return 2
	}
	return 1
}

// An invariant subspace is the span of the eigenvectors found so far. Its
// orthonormal basis is the first dimension vectors of the basis.
type invariant struct {
	modes     []*found
	dimension int
	// eigenvectors factors the matrix of their real and imaginary parts.
	eigenvectors mat.LU
}

// space starts an empty search space, orthogonal to the subspace.
func (q *invariant) space(op *operator, b *basis) *space {
	b.truncate(q.dimension)
	s := &space{op: op, basis: b, locked: q.dimension}
	for _, m := range q.modes {
		s.size = max(s.size, 1/cmplx.Abs(m.Value-op.shift))
	}
	return s
}

// horizon returns the distance from a shift beyond which eigenvalues of T are
// lost in the errors of the subspace.
func (q *invariant) horizon(shift complex128) float64 {
	distance := math.Inf(1)
	for _, m := range q.modes {
		distance = min(distance, 0.3*cmplx.Abs(m.Value-shift)/m.misfit)
	}
	return distance
}

// lock adds converged Ritz pairs to the subspace, which ends the search space.
// It returns the new modes. Those within the distance near of the shift get a
// free step of inverse iteration, which clears them of distant eigenvectors.
func (q *invariant) lock(s *space, pairs []*ritz, near float64) []*found {
	var (
		added []*found
		fresh []coords // orthonormal and real
	)
	for _, r := range pairs {
		own := combination(s.in, r.vector)
		if r.distance <= near {
			own = own.plus(1/r.value, r.residual)
		}
		tail, inherited := q.correction(s, r)
		for _, m := range split(r, own.plus(1, tail), s.op.parts() == 1) {
			// Orthogonalization magnifies the residual of a nearly dependent vector.
			grown, novelty := extend(fresh, m.vector.beyond(q.dimension), width(m.Value))
			if m.misfit /= novelty; !(m.misfit < 0.03) {
				continue
			}
			fresh = grown
			m.misfit += inherited / r.distance
			m.shift, m.inherited, m.Error = s.op.shift, inherited, m.Error+inherited
			added = append(added, m)
		}
	}
	for _, m := range added {
		c := slices.Clone(m.vector[:q.dimension])
		for _, u := range fresh {
			c = append(c, u.dot(m.vector))
		}
		m.vector, _, _ = c.orthonormal(nil)
	}
	vectors := make([][]float64, len(fresh))
	for i, u := range fresh {
		vectors[i] = s.basis.combine(u, realPart)
	}
	s.basis.truncate(q.dimension)
	s.basis.vectors = append(s.basis.vectors, vectors...)
	q.modes, q.dimension = append(q.modes, added...), q.dimension+len(fresh)
	q.factorize()
	return added
}

// extend adds the real part of c, and for width 2 the imaginary part, to real
// orthonormal columns. It also returns the least share of c that a new one has.
func extend(columns []coords, c coords, width int) (grown []coords, novelty float64) {
	novelty = 1
	for _, of := range []func(complex128) float64{realPart, imagPart}[:width] {
		unit, _, rest := c.part(of).orthonormal(columns)
		columns, novelty = append(columns, unit), min(novelty, rest/c.norm())
	}
	return columns, novelty
}

// nearlyReal reports whether the imaginary part is lost in the error. Errors
// turn a double real eigenvalue into such a pair as often as not.
func (r *ritz) nearlyReal() bool {
	return math.Abs(imag(r.mu)) <= max(min(r.uncertainty(), 1e-3*r.distance), 1e-9*r.distance)
}

// split returns the mode of a Ritz pair, or two real ones if it is nearly real.
func split(r *ritz, vector coords, realShift bool) []*found {
	mode := func(mu complex128, v coords) *found {
		return &found{Mode: Mode{Value: mu, Error: r.uncertainty()}, vector: v, misfit: r.misfit + r.rounding, condition: r.condition}
	}
	mu := complex(real(r.mu), 0)
	switch {
	case !realShift || !r.nearlyReal():
		return []*found{mode(r.mu, vector)}
	case imag(r.mu) == 0:
		return []*found{mode(mu, vector.part(realPart))}
	}
	modes := []*found{mode(mu, vector.part(realPart)), mode(mu, vector.part(imagPart))}
	for _, m := range modes {
		m.misfit *= vector.norm() / m.vector.norm()
	}
	return modes
}

func (q *invariant) factorize() {
	if q.dimension == 0 {
		return
	}
	x, column := mat.NewDense(q.dimension, q.dimension, nil), 0
	for _, m := range q.modes {
		for i, z := range m.vector {
			if x.Set(i, column, real(z)); width(m.Value) == 2 {
				x.Set(i, column+1, imag(z))
			}
		}
		column += width(m.Value)
	}
	q.eigenvectors = mat.LU{}
	q.eigenvectors.Factorize(x)
}

// expand writes a vector of the subspace as a sum of eigenvectors: one
// coefficient for each, and a second for a conjugate.
func (q *invariant) expand(c coords) coords {
	if q.dimension == 0 {
		return nil
	}
	b := mat.NewDense(q.dimension, 2, nil)
	for i, z := range c {
		b.SetRow(i, []float64{real(z), imag(z)})
	}
	_ = q.eigenvectors.SolveTo(b, false, b) // it warns of nearly parallel eigenvectors
	a := make(coords, 0, q.dimension)
	next := func(ahead int) complex128 { return complex(b.At(len(a)+ahead, 0), b.At(len(a)+ahead, 1)) }
	for _, m := range q.modes {
		if width(m.Value) == 1 {
			a = append(a, next(0))
		} else {
			a = append(a, (next(0)-1i*next(1))/2, (next(0)+1i*next(1))/2)
		}
	}
	return a
}

// misfit returns the largest of the modes' misfits.
func (q *invariant) misfit() (worst float64) {
	for _, m := range q.modes {
		worst = max(worst, m.misfit)
	}
	return worst
}

// correction returns what an eigenvector z of the deflated operator lacks of one
// of T, and the error that this part brings. If T·z = θ·z + Σ aₖxₖ, with
// T·xₖ = θₖxₖ, it is Σ aₖxₖ/(θ − θₖ). Where θ repeats θₖ, any multiple will do.
func (q *invariant) correction(s *space, r *ritz) (tail coords, inherited float64) {
	a, k := q.expand(combination(s.out, r.vector)[:q.dimension]), 0
	for _, m := range q.modes {
		mu, x := m.Value, m.vector
		for range width(m.Value) {
			gap := r.value - 1/(mu-s.op.shift)
			if blur := 2*(m.Error+r.uncertainty()) + 1e-10*r.distance; cmplx.Abs(mu-r.mu) > blur {
				tail = tail.plus(a[k]/gap, x)
				inherited += cmplx.Abs(a[k]/gap) * m.misfit * cmplx.Abs(r.mu-m.shift) * r.distance / cmplx.Abs(mu-s.op.shift)
			}
			mu, x = cmplx.Conj(mu), x.part(realPart).plus(-1i, x.part(imagPart))
			k++
		}
	}
	return tail, inherited
}

// long returns a mode's vector in the operator's unknowns; im is nil if it is real.
func (m *found) long(b *basis) (re, im []float64) {
	if width(m.Value) == 2 {
		im = b.combine(m.vector, imagPart)
	}
	return b.combine(m.vector, realPart), im
}
