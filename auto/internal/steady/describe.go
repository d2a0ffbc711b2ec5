package steady

import (
	"cmp"
	"context"
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/normalform"
	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
	"github.com/pdeauto/pdeauto/auto/store"
)

// Describe gives a labelled row its eigenvalues, its normal form and its eigenfunctions.
func (s *states) Describe(ctx context.Context, row *family.Row) error {
	if row.Point.Kind == store.None || s.set.Task == constants.Evolve {
		return nil
	}
	for _, m := range row.Spectrum.Modes {
		row.Point.Eigenvalues = append(row.Point.Eigenvalues, m.Value)
	}
	if row.Record != nil {
		if err := s.storeModes(ctx, row); err != nil {
			row.Log += fmt.Sprintf("no eigenfunctions: %v\n", err)
		}
	}
	return normalform.Describe(ctx, row)
}

// storeModes stores the leading eigenfunctions that the user has asked for, and the critical ones.
func (s *states) storeModes(ctx context.Context, row *family.Row) (err error) {
	site, n := row.Site, len(row.Site.At.U)
	modes := distinct(row.Spectrum.Modes)
	if len(modes) < s.set.Modes {
		if modes, err = s.compute(ctx, site, family.Request{Count: 2 * s.set.Modes}); err != nil {
			return err
		}
	}
	stored := modes[:min(len(modes), s.set.Modes)]
	critical, err := s.critical(ctx, site, modes)
	for _, m := range critical {
		if !slices.ContainsFunc(stored, func(o family.Mode) bool { return &o.Re[0] == &m.Re[0] }) {
			stored = append(slices.Clip(stored), m)
		}
	}
	for _, m := range stored {
		row.Record.Modes = append(row.Record.Modes, family.Stored(m, n))
	}
	slices.SortStableFunc(row.Record.Modes, func(a, b store.Mode) int { return cmp.Compare(real(b.Value), real(a.Value)) })
	return err
}

// critical returns the modes that are on the axis at a special point, from among
// the leading ones if those are known.
func (s *states) critical(ctx context.Context, site family.Site, leading []family.Mode) (modes []family.Mode, err error) {
	count, target := max(1, site.Special.Multiplicity), complex(0, site.Special.Omega)
	switch {
	case site.Special.Type.Codimension() != 1:
		return nil, nil
	case len(leading) >= count:
		modes = slices.Clone(leading)
	case site.Special.Type == store.LP && site.Tangent != nil:
		return []family.Mode{{Re: site.Tangent}}, nil
	case site.Special.Type == store.BP && len(site.Modes) > 0:
		for _, v := range site.Modes {
			modes = append(modes, family.Mode{Re: v})
		}
		return modes, nil
	default:
		modes, err = s.compute(ctx, site, family.Request{Near: true, Target: target, Count: count})
	}
	slices.SortStableFunc(modes, func(a, b family.Mode) int { return cmp.Compare(cmplx.Abs(a.Value-target), cmplx.Abs(b.Value-target)) })
	return modes[:min(count, len(modes))], err
}

// compute returns distinct modes at a site, and leaves those of the branch as they are.
func (s *states) compute(ctx context.Context, site family.Site, r family.Request) ([]family.Mode, error) {
	j := s.problem.NewJacobian()
	if err := j.Update(site.At, site.Free[1:]); err != nil {
		return nil, err
	}
	found, err := New(s.problem, s.set).Spectrum(ctx, &family.Point{Jacobian: j, Border: spectrum.Conditions(j, s.problem.Shape(), 0)}, r)
	return distinct(found.Modes), err
}

// distinct leaves out the conjugates.
func distinct(modes []family.Mode) []family.Mode {
	return slices.DeleteFunc(slices.Clone(modes), func(m family.Mode) bool { return imag(m.Value) < -m.Error || len(m.Re) == 0 })
}
