package extended

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
)

// survey returns the leading eigenvalues at the current evaluation, and those of
// them that are not critical, by falling real part.
func (c *Curve) survey(e *evaluation) (eigenvalues []complex128, others []other, err error) {
	if c.tracker == nil {
		c.tracker = spectrum.New(c.shape)
	}
	ctx, j, critical := context.Background(), c.centre.Jacobian, c.parts()*len(c.b)
	border := spectrum.Conditions(j, c.shape, plane)
	result, err := c.tracker.Leading(ctx, j, spectrum.Request{Border: border, Stable: critical + 3})
	if err != nil {
		return nil, nil, err
	}
	for _, mode := range result.Modes {
		eigenvalues = append(eigenvalues, mode.Value)
	}
	distance := func(m spectrum.Mode) float64 { return min(cmplx.Abs(m.Value-e.j()), cmplx.Abs(m.Value+e.j())) }
	slices.SortStableFunc(result.Modes, func(a, b spectrum.Mode) int { return cmp.Compare(distance(a), distance(b)) })

	var rough, sharp complex128
	for _, mode := range result.Modes[min(len(result.Modes), critical):] {
		value := complex(real(mode.Value), math.Abs(imag(mode.Value)))
		partner := (imag(value) < 1e-4*e.rate) == (c.options.Kind == Hopf)
		// The critical eigenvalues hide from the search which others are near the axis.
		if partner && mode.Error > 1e-12*e.rate && math.Abs(real(value)) < max(100*mode.Error, 1e-3*e.rate) {
			if value != rough {
				nearest, err := c.tracker.Nearest(ctx, j, value, spectrum.Request{Border: border, AtLeast: 1})
				if err != nil {
					return nil, nil, err
				}
				rough, sharp = value, nearest[0].Value
			}
			value = sharp
		}
		others = append(others, other{value / complex(e.rate, 0), partner})
	}
	slices.SortStableFunc(others, func(a, b other) int { return cmp.Compare(real(b.value), real(a.value)) })
	return eigenvalues, others, nil
}
