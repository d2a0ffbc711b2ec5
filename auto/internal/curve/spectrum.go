package curve

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
)

// stray is how far, in the unit of eigenvalues, a critical one may be from its
// place. Next to a Bogdanov-Takens point that is the root of the rounding error.
const stray = 1e-4

// Spectrum implements [family.Family]. It leaves out the critical eigenvalues.
func (c *Curve) Spectrum(ctx context.Context, p *family.Point, r family.Request) (family.Spectrum, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.isCurrent(p.At) {
		if _, err := c.linearize(p.At); err != nil {
			return family.Spectrum{}, err
		}
	}
	if c.tracker == nil {
		c.tracker = spectrum.New(c.shape)
	}
	j, critical := c.linear.jacobian, c.critical(c.spec.kappa(p.At))
	request := spectrum.Request{Border: spectrum.Conditions(j, c.shape, plane), Sharp: r.Sharp, Follow: r.Follow, Vectors: true}
	var result spectrum.Result
	var err error
	reach := math.Inf(1)
	if r.Near {
		request.AtLeast, reach = r.Count+len(critical), stray*c.spec.units.rate
		result.Modes, err = c.tracker.Nearest(ctx, j, r.Target, request)
	} else {
		request.Stable = r.Count + len(critical)
		result, err = c.tracker.Leading(ctx, j, request)
	}
	if err != nil {
		return family.Spectrum{}, err
	}
	s := family.Spectrum{Weights: c.metric.right[:c.shape.Unknowns], Doubt: result.Doubt}
	if result.Weights != nil {
		s.Weights = result.Weights
	}
	for _, m := range result.Modes {
		s.Modes = append(s.Modes, family.Mode{Value: m.Value, Error: m.Error, Re: m.Re, Im: m.Im})
	}
	for _, value := range critical {
		s.Modes = without(s.Modes, value, reach)
	}
	if r.Near {
		s.Modes = s.Modes[:min(len(s.Modes), max(r.Count, 1))]
	} else {
		slices.SortStableFunc(s.Modes, func(a, b family.Mode) int { return cmp.Compare(real(b.Value), real(a.Value)) })
	}
	return s, nil
}

// critical returns the eigenvalues that the curve's conditions fix.
func (c *Curve) critical(kappa float64) []complex128 {
	j := cmplx.Sqrt(complex(-kappa, 0))
	return slices.Repeat([]complex128{j, -j}[:c.spec.parts()], c.spec.multiplicity)
}

// without removes the mode nearest to a value, if it is within reach. Rounding
// can make a complex pair of a double real eigenvalue. The other of the two then
// becomes real again, and keeps their sum, which is accurate.
func without(modes []family.Mode, value complex128, reach float64) []family.Mode {
	nearest := -1
	for k, m := range modes {
		if distance := cmplx.Abs(m.Value - value); distance < reach {
			nearest, reach = k, distance
		}
	}
	if nearest < 0 {
		return modes
	}
	removed := modes[nearest].Value
	modes = slices.Delete(modes, nearest, nearest+1)
	if imag(value) == 0 && imag(removed) != 0 {
		if k := slices.IndexFunc(modes, func(m family.Mode) bool { return m.Value == cmplx.Conj(removed) }); k >= 0 {
			m := &modes[k]
			if floats.Norm(m.Im, 2) > floats.Norm(m.Re, 2) {
				m.Re = m.Im
			}
			m.Value, m.Im = complex(2*real(removed), 0)-value, nil
		}
	}
	return modes
}
