package orbit

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A ritzPair approximates a Floquet multiplier and its mode. Of a complex pair
// it is the one above the real axis, and stands for both.
type ritzPair struct {
	value complex128
	// The mode at the start of segment i is rootⁱ times the combination of that
	// segment's basis that has the coordinates[i]. value is root to the number of segments.
	root        complex128
	coordinates [][]complex128
	// residual estimates the relative error that comes from the Krylov space. It
	// is set for the pairs that [factors.multipliers] returns.
	residual float64
}

func (p ritzPair) isReal() bool     { return imag(p.value) == 0 }
func (p ritzPair) modulus() float64 { return cmplx.Abs(p.value) }

// count returns the number of multipliers that the pair stands for.
func (p ritzPair) count() int {
	if p.isReal() {
		return 1
	}
	return 2
}

// nearlyReal is the angle within which a multiplier is real. Rounding splits a
// double one by less.
const nearlyReal = 1e-9

// ritzPairs returns those of the Krylov space by falling modulus. The orbit's
// direction is left out of the space, which removes the trivial multiplier, and
// with it the Jordan block at a fold.
//
// With K segments, the block cyclic matrix of their projected operators has the
// K-th roots of the multipliers as its eigenvalues, and no entry of it is large.
func (f *factors) ritzPairs() ([]ritzPair, error) {
	skip, segments := f.trivial(), len(f.segments)
	offsets := f.offsets(skip)
	order := offsets[segments]
	if f.ritz != nil || order == 0 {
		return f.ritz, nil
	}
	cyclic := f.cyclic(offsets)
	var eigen mat.Eigen
	if size := mat.Norm(cyclic, 1); math.IsNaN(size) || math.IsInf(size, 0) || !eigen.Factorize(cyclic, mat.EigenRight) {
		return nil, errors.New("the Floquet multipliers cannot be computed")
	}
	var eigenvectors mat.CDense
	eigen.VectorsTo(&eigenvectors)
	for c, root := range eigen.Values(nil) {
		angle := float64(segments) * cmplx.Phase(root)
		if segments == 1 && math.Abs(angle) > math.Pi-nearlyReal {
			angle = math.Pi
		}
		if root == 0 || angle < -nearlyReal || angle > math.Pi+nearlyReal {
			continue
		}
		p := ritzPair{root: root, value: cmplx.Rect(math.Pow(cmplx.Abs(root), float64(segments)), angle)}
		for i := range segments {
			coordinates := make([]complex128, skip, len(f.segments[i].basis))
			for row := offsets[i]; row < offsets[i+1]; row++ {
				coordinates = append(coordinates, eigenvectors.At(row, c))
			}
			p.coordinates = append(p.coordinates, coordinates)
		}
		if angle < nearlyReal || angle > math.Pi-nearlyReal {
			p = p.realized(imag(root) < 0 || angle > math.Pi)
		}
		f.ritz = append(f.ritz, p)
	}
	slices.SortStableFunc(f.ritz, func(a, b ritzPair) int { return cmp.Compare(b.modulus(), a.modulus()) })
	return f.ritz, nil
}

// separation is the distance from 1 beyond which a multiplier's mode is told
// from the orbit's direction.
const separation = 0.03

// cyclic returns the block cyclic matrix on the quotient by the orbit's direction.
//
// That direction has the error of the time mesh, which a strong shear between
// phases would pass on to the multipliers. So it is corrected to the invariant
// one, (1, w) in each basis, by a regularized least-squares solve that leaves
// out the modes with multipliers near 1.
func (f *factors) cyclic(offsets []int) *mat.Dense {
	skip, order := f.trivial(), offsets[len(f.segments)]
	cyclic := mat.NewDense(order, order, nil)
	for i, g := range f.segments {
		for c, image := range g.images[skip:] {
			setColumn(cyclic, offsets[f.next(i)], offsets[i]+c, 1, image.coordinates[skip:])
		}
	}
	if skip == 0 {
		return cyclic
	}
	a, defect := mat.NewDense(2*order, order, nil), mat.NewVecDense(2*order, nil)
	a.Copy(cyclic)
	for i, g := range f.segments {
		trivial := g.images[0].coordinates
		for k, c := range trivial[1:] {
			row := offsets[f.next(i)] + k
			floats.Scale(1/trivial[0], a.RawRowView(row))
			a.Set(row, row, a.At(row, row)-1)
			a.Set(order+row, row, separation/float64(len(f.segments)))
			defect.SetVec(row, -c/trivial[0])
		}
	}
	var w mat.VecDense
	if w.SolveVec(a, defect) != nil {
		return cyclic
	}
	for i, g := range f.segments {
		for c, image := range g.images[1:] {
			for row := offsets[f.next(i)]; row < offsets[f.next(i)+1]; row++ {
				cyclic.Set(row, offsets[i]+c, cyclic.At(row, offsets[i]+c)-w.AtVec(row)*image.coordinates[0])
			}
		}
	}
	return cyclic
}

// realized returns the pair with a real multiplier, whose mode is the real part
// of its vector. The phase of that is arbitrary, so it is turned to make the
// real part largest or, for the second half of a split double multiplier, smallest.
func (p ritzPair) realized(second bool) ritzPair {
	var square complex128
	for _, c := range p.coordinates[0] {
		square += c * c
	}
	turn := cmplx.Rect(1, -cmplx.Phase(square)/2)
	if norm := cmplxs.Norm(p.coordinates[0], 2); second && cmplx.Abs(square) < (1-independent)*norm*norm {
		turn *= 1i
	}
	p.value, p.coordinates = complex(real(p.value), 0), slices.Clone(p.coordinates)
	for i, c := range p.coordinates {
		p.coordinates[i] = cmplxs.ScaleTo(make([]complex128, len(c)), turn, c)
	}
	return p
}

// escapes returns the parts of a pair's residual that lie at the start of each
// segment, scaled to the relative errors that they cause, and the sum of those.
func (f *factors) escapes(p ritzPair) (parts [][][]float64, sum float64) {
	parts = make([][][]float64, len(f.segments))
	for i, g := range f.segments {
		next, square := f.next(i), 0.0
		scale := 1 / (cmplx.Abs(p.root) * cmplxs.Norm(p.coordinates[next], 2))
		for _, part := range [...]func([]float64, []complex128) []float64{cmplxs.Real, cmplxs.Imag} {
			if c := part(make([]float64, len(g.basis)), p.coordinates[i]); floats.Norm(c, 1) > 0 {
				floats.Scale(scale, c)
				rest := g.escape(c)
				parts[next], square = append(parts[next], rest), square+floats.Dot(rest, rest)
			}
		}
		sum += math.Sqrt(square)
	}
	return parts, sum
}
