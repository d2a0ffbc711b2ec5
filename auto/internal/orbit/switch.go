package orbit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// Switch implements [family.Switcher] for a branch point or a period doubling.
// The latter is a branch point of the orbit taken twice.
func (o *orbits) Switch(ctx context.Context, site family.Site) (starts []family.Start, note string, err error) {
	s, doubling := o.s, site.Special.Type == store.PD
	if site.Tangent == nil {
		return nil, "", errors.New("the orbit has no tangent, so the other branch cannot be told from its own")
	}
	if doubling {
		if s, site, err = s.doubled(site); err != nil {
			return nil, "", err
		}
	}
	kernel, err := s.kernel(ctx, site)
	if err != nil {
		return nil, "", fmt.Errorf("no new branch was found: %w", err)
	}
	n := s.shape.Unknowns
	var modes [][][]float64
	for _, v := range kernel {
		modes = append(modes, [][]float64{v[:n]})
	}
	combinations := []combination{{parts: modes[0]}}
	if len(kernel) > 1 {
		combinations = symmetricCombinations(s.shape.Weights, s.space.Fields, modes)
		note = "the point is multiple; the branches of its most symmetric modes are followed, and their mirror images and shifts are left out"
	}
	for _, c := range combinations {
		tangent := kernel[0]
		if len(kernel) > 1 {
			tangent = make([]float64, len(site.Tangent))
			for _, v := range kernel {
				floats.AddScaled(tangent, vec.Dot(s.shape.Weights, c.parts[0], v), v)
			}
		}
		common := s.setup
		common.neutral += c.neutral
		next, err := newSystem(common, s.base, s.mesh)
		if err != nil {
			return nil, "", err
		}
		next.reference = s.reference
		start := family.Start{Site: site.Clone(), Exact: true, OneSided: doubling}
		start.Site.Family, start.Site.Tangent, start.Site.Step, start.Site.Modes = &orbits{s: next}, tangent, 0, nil
		start.Site.Special.Turning = !site.Special.Turning
		starts = append(starts, start)
	}
	return starts, note, nil
}

// doubled returns a site as an orbit of twice the period.
func (s *system) doubled(site family.Site) (*system, family.Site, error) {
	common := s.setup
	common.cycles *= 2
	next, err := newSystem(common, s.base, s.mesh.doubled())
	if err != nil {
		return nil, site, err
	}
	next.inherit(s.reference, func(u []float64) []float64 { return slices.Repeat(u, 2) })
	n := s.shape.Unknowns
	site = site.Clone()
	site.Family, site.Modes, site.Special.Type, site.Special.Omega = &orbits{s: next}, nil, store.BP, 0
	site.At.U, site.Tangent = slices.Repeat(site.At.U, 2), slices.Concat(site.Tangent[:n], site.Tangent)
	site.At.Par[s.period()] *= 2
	site.Tangent[len(site.Tangent)-1] *= 2
	return next, site, nil
}

// kernel returns a basis of the null vectors of G′ at a branch point that are
// orthogonal to its tangent, by inverse iteration from the critical Floquet modes.
// If there are several, they are orthonormal in their fields.
func (s *system) kernel(ctx context.Context, site family.Site) ([][]float64, error) {
	j, n := s.newJacobian(), s.shape.Unknowns
	if err := j.Update(site.At, site.Free); err != nil {
		return nil, err
	}
	f, err := j.factor(ctx, nil)
	if err != nil {
		return nil, err
	}
	modes, err := f.eigenfunctionsAtOne(ctx, s.neutral, max(1, site.Special.Multiplicity))
	if err != nil {
		return nil, err
	}
	// Where the parameter changes along the known branch, the others are sought at a
	// fixed parameter. On a side branch, which turns here, its parent is sought.
	row := make([]float64, len(site.Tangent))
	if row[n] = 1; site.Special.Turning {
		row[n] = 0
		floats.MulTo(row[:n], s.balanced, site.Tangent[:n])
	}
	solver := f.border(j.border(row))
	for k, mode := range modes {
		modes[k] = append(floats.MulTo(mode, mode, f.masses), make([]float64, len(site.Free))...)
	}
	solver.Solve(modes...)
	if site.Special.Turning && len(modes) > 0 {
		return [][]float64{parent(modes, n)}, nil
	}
	modes = vec.Orthonormalize(s.shape.Weights, modes, independent)
	if len(modes) == 0 {
		return nil, errors.New("no multiplier is near 1")
	}
	return modes, nil
}

// parent returns the null vector along which the principal parameter changes most.
func parent(kernel [][]float64, n int) []float64 {
	v := slices.MaxFunc(kernel, func(a, b []float64) int { return cmp.Compare(math.Abs(a[n]), math.Abs(b[n])) })
	floats.Scale(1/v[n], v)
	return v
}

// border returns the columns of the free parameters, with the rows of the
// conditions and one more, which has entries for those parameters too.
func (j *jacobian) border(row []float64) problem.Border {
	n := j.s.shape.Unknowns
	b := problem.Border{Columns: j.columns, Rows: append(slices.Clone(j.rows), row)}
	for i := range j.rows {
		for _, column := range j.columns {
			b.Corner = append(b.Corner, column[n+i])
		}
	}
	b.Corner = append(b.Corner, row[n:]...)
	return b
}
