package curve

import (
	"cmp"
	"context"
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/normalform"
	"github.com/pdeauto/pdeauto/auto/store"
)

// Describe implements [family.Family]. It gives the row's site the multiplicity and
// the frequency of the curve's own eigenvalues, which a restart from it needs.
func (c *Curve) Describe(ctx context.Context, row *family.Row) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	point, special := &row.Point, row.Site.Special
	omega := c.spec.omega(row.Site.At)
	if special.Type == store.BT {
		omega = 0
	}
	if row.Site.Special.Multiplicity = c.spec.multiplicity; c.spec.kind == store.HB {
		point.Omega, row.Site.Special.Omega = omega, omega
	}
	if point.Kind == store.None {
		return nil
	}
	if point.Kind.Bifurcation() {
		point.Multiplicity = max(point.Multiplicity, c.spec.multiplicity)
	}
	if len(row.Spectrum.Modes) > 0 {
		point.Eigenvalues = c.critical(omega * omega)
		for _, m := range row.Spectrum.Modes {
			point.Eigenvalues = append(point.Eigenvalues, m.Value)
		}
		slices.SortStableFunc(point.Eigenvalues, func(a, b complex128) int { return cmp.Compare(real(b), real(a)) })
	}
	if row.Record != nil {
		if err := c.storeModes(ctx, row, special, omega); err != nil {
			row.Log += fmt.Sprintf("no eigenfunctions: %v\n", err)
		}
	}
	if err := c.describeNormalForm(ctx, row); err != nil {
		row.Log += fmt.Sprintf("no normal form: %v\n", err)
	}
	return ctx.Err()
}

// storeModes stores the leading eigenfunctions that the user has asked for, the
// curve's own, and any that crosses the axis at the point. It leaves out conjugates.
func (c *Curve) storeModes(ctx context.Context, row *family.Row, special family.Special, omega float64) error {
	e, err := c.evaluate(row.Site.At)
	if err != nil {
		return err
	}
	others := row.Spectrum
	if c.spec.modes > c.spec.multiplicity && len(others.Modes) < 2*c.spec.modes {
		// The branch's own search stays as it is.
		aside := newCurve(c.base, c.spec, c.borders)
		if others, err = aside.Spectrum(ctx, &family.Point{At: row.Site.At}, family.Request{Count: 2 * c.spec.modes}); err != nil {
			return err
		}
	}
	modes := slices.DeleteFunc(slices.Clone(others.Modes), func(m family.Mode) bool { return imag(m.Value) < -m.Error || len(m.Re) == 0 })
	for _, v := range e.v {
		own := family.Mode{Value: complex(0, omega), Re: v[0]}
		if omega > 0 {
			own.Im = scaled(omega, v[1])
		}
		modes = append(modes, own)
	}
	slices.SortStableFunc(modes, func(a, b family.Mode) int { return cmp.Compare(real(b.Value), real(a.Value)) })
	crosses := special.Type == store.ZH || special.Type == store.HH
	for k, m := range modes {
		if k < c.spec.modes || m.Value == complex(0, omega) || crosses && cmplx.Abs(m.Value-complex(0, special.Omega)) < stray*c.spec.units.rate {
			row.Record.Modes = append(row.Record.Modes, family.Stored(m, c.shape.Unknowns))
		}
	}
	return nil
}

// describeNormalForm gives a simple Hopf or branch point its criticality, unless
// another eigenvalue is zero there.
func (c *Curve) describeNormalForm(ctx context.Context, row *family.Row) error {
	at, special := row.Site.At, row.Site.Special.Type
	if c.spec.kind == store.LP || c.spec.multiplicity > 1 || special == store.BT || special == store.ZH {
		return nil
	}
	s, err := normalform.Linearize(c.base, c.derivatives, c.spec.strip(at), c.spec.free[plane:])
	if err != nil {
		return err
	}
	if c.spec.kind == store.BP {
		row.Point.Criticality, err = s.BranchPoint(ctx, false)
		return err
	}
	err = s.DescribeHopf(ctx, c.spec.omega(at), &row.Point)
	if special == store.GH {
		row.Point.Criticality = store.Degenerate
	}
	return err
}
