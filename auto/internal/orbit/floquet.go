package orbit

import (
	"cmp"
	"context"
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
	cyclic := mat.NewDense(order, order, nil)
	for i, g := range f.segments {
		for c, image := range g.images[skip:] {
			setColumn(cyclic, offsets[f.next(i)], offsets[i]+c, 1, image.coordinates[skip:])
		}
	}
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

// A demand says which multipliers are wanted, and how well.
type demand struct {
	// stable is the least number inside the unit circle, if so many are not negligible.
	stable int
	// The error of a multiplier may be the tolerance, or else the share of its
	// distance from the unit circle. Outside the circle both are relative.
	tolerance, share float64
}

const (
	// leading is the modulus above which a multiplier is always wanted.
	leading = 0.5
	// negligible is the modulus below which none is.
	negligible = 1e-9
	// coincident is the relative distance within which multipliers may be copies of one.
	coincident = 1e-3
)

// allowed returns the relative error that a multiplier may have.
func (d demand) allowed(p ritzPair) float64 {
	modulus := p.modulus()
	absolute := max(d.tolerance, d.share*math.Abs(modulus-1)/max(modulus, 1))
	return min(absolute/min(modulus, 1), 1e-2)
}

// choose returns the first pairs of a sorted list, and never parts copies.
func (d demand) choose(pairs []ritzPair) []ritzPair {
	stable := 0
	for i, p := range pairs {
		enough := stable >= d.stable && p.modulus() < leading && (i == 0 || p.modulus() < (1-coincident)*pairs[i-1].modulus())
		if enough || p.modulus() < max(negligible, d.tolerance, d.share) {
			return pairs[:i]
		}
		if p.modulus() < 1 {
			stable += p.count()
		}
	}
	return pairs
}

// multipliers returns the leading ones, the neutral ones among them. It extends
// the Krylov space by their residuals, and by a further random vector whenever
// one is found as often as there are such vectors.
func (f *factors) multipliers(ctx context.Context, d demand) ([]ritzPair, error) {
	for {
		all, err := f.ritzPairs()
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		wanted := slices.Clone(d.choose(all))
		if f.refine(wanted, d) {
			continue
		}
		if f.exhausted || mostCopies(wanted) < f.probes {
			return wanted, nil
		}
		if err := f.chase(ctx, [][]float64{f.probe()}); err != nil {
			return nil, err
		}
		*f.remembered = f.probes
	}
}

// refine sets the residuals of some pairs, and reports whether those that are
// too large extended the space.
func (f *factors) refine(pairs []ritzPair, d demand) (grew bool) {
	candidates := make([][][]float64, len(f.segments))
	for k, p := range pairs {
		parts, sum := f.escapes(p)
		if pairs[k].residual = sum; !(sum > d.allowed(p)) {
			continue
		}
		for i, part := range parts {
			for _, v := range part {
				floats.Scale(1/d.allowed(p), v)
			}
			candidates[i] = append(candidates[i], part...)
		}
	}
	for i, block := range candidates {
		grew = f.extend(i, block, 0.5/float64(len(f.segments))) || grew
	}
	return grew
}

// mostCopies returns the size of the largest cluster.
func mostCopies(pairs []ritzPair) (most int) {
	for _, p := range pairs {
		copies := 0
		for _, q := range pairs {
			if cmplx.Abs(p.value-q.value) <= coincident*p.modulus() {
				copies++
			}
			if !q.isReal() && cmplx.Abs(p.value-cmplx.Conj(q.value)) <= coincident*p.modulus() {
				copies++
			}
		}
		most = max(most, copies)
	}
	return most
}
