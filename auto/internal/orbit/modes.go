package orbit

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

// A disturbance is the real and the imaginary part of a solution of the
// linearized equations, laid out as the unknowns. im is nil if it is real.
type disturbance struct{ re, im []float64 }

// parts returns the real part and, if there is one, the imaginary part.
func (d disturbance) parts() [][]float64 {
	if d.im == nil {
		return [][]float64{d.re}
	}
	return [][]float64{d.re, d.im}
}

// disturbance returns the Floquet mode of a pair. Over the period it grows by
// the multiplier, and gains a multiple of the orbit's direction.
func (f *factors) disturbance(p ritzPair) disturbance {
	d := disturbance{re: make([]float64, f.s.shape.Unknowns)}
	if !p.isReal() {
		d.im = make([]float64, len(d.re))
	}
	gain := complex128(1)
	for i, g := range f.segments {
		first, end := f.span(g.first), f.span(g.end)
		for c, weight := range p.coordinates[i] {
			floats.AddScaled(d.re[first:end], real(gain*weight), g.images[c].path)
			if d.im != nil {
				floats.AddScaled(d.im[first:end], imag(gain*weight), g.images[c].path)
			}
		}
		gain *= p.root
	}
	return d
}

// exponent returns the logarithm of the multiplier.
func (p ritzPair) exponent() complex128 { return cmplx.Log(p.value) }

// makePeriodic turns a Floquet mode into a periodic function of norm 1, which
// changes smoothly along a branch. It removes the orbit's direction at each
// point, and divides by the multiplier to the power of the phase. For a negative
// multiplier that is the real part of such a function.
func (f *factors) makePeriodic(d disturbance, p ritzPair) {
	s, n := f.s, f.s.space.Unknowns
	for point := range s.mesh.points() {
		if rate := s.block(f.rates, point)[:n]; !s.forced() {
			if square := s.dot(rate, rate); square > 0 {
				for _, part := range d.parts() {
					x := s.block(part, point)[:n]
					floats.AddScaled(x, -s.dot(x, rate)/square, rate)
				}
			}
		}
		factor, re := cmplx.Exp(-p.exponent()*complex(s.mesh.phase(point), 0)), s.block(d.re, point)
		if d.im == nil {
			floats.Scale(real(factor), re)
			continue
		}
		im := s.block(d.im, point)
		for i := range re {
			z := factor * complex(re[i], im[i])
			re[i], im[i] = real(z), imag(z)
		}
	}
	norm := 0.0
	for _, part := range d.parts() {
		norm = math.Hypot(norm, vec.Norm(s.balanced, part))
	}
	for _, part := range d.parts() {
		floats.Scale(1/norm, part)
	}
}

// eigenfunction returns the periodic form of a pair's mode.
func (f *factors) eigenfunction(p ritzPair) disturbance {
	d := f.disturbance(p)
	f.makePeriodic(d, p)
	return d
}

// splitNearOne parts some pairs into those of the count multipliers nearest to
// 1, and the others. A complex pair that must be parted is a double real
// multiplier that an error has split.
func splitNearOne(pairs []ritzPair, count int) (near, others []ritzPair) {
	others = slices.Clone(pairs)
	for count > 0 && len(others) > 0 {
		best := 0
		for i, p := range others {
			if cmplx.Abs(p.value-1) < cmplx.Abs(others[best].value-1) {
				best = i
			}
		}
		p := others[best]
		if p.count() > count {
			p, others[best] = p.realized(false), p.realized(true)
		} else {
			others = slices.Delete(others, best, best+1)
		}
		near, count = append(near, p), count-p.count()
	}
	return near, others
}

// eigenfunctionsAtOne returns real ones for the count multipliers nearest to 1,
// after skipping some.
func (f *factors) eigenfunctionsAtOne(ctx context.Context, skip, count int) (functions [][]float64, err error) {
	pairs, err := f.multipliers(ctx, demand{tolerance: f.s.sweepTolerance(), share: tracking})
	_, pairs = splitNearOne(pairs, skip)
	near, _ := splitNearOne(pairs, count)
	for _, p := range near {
		functions = append(functions, f.eigenfunction(p).parts()...)
	}
	return vec.Orthonormalize(f.s.balanced, functions, independent), err
}

// findNeutral sets the modes that the solver holds.
func (f *factors) findNeutral(ctx context.Context) (err error) {
	if f.s.neutral > 0 {
		f.held, err = f.eigenfunctionsAtOne(ctx, 0, f.s.neutral)
	}
	return err
}
