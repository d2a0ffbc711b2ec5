package spectrum

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// nearestSpread is the ratio of the largest to the smallest distance of the
// wanted eigenvalues from the shift, beyond which the furthest loses too many
// digits.
const nearestSpread = 1e3

// Nearest returns the r.AtLeast eigenvalues nearest the target, nearest first,
// to rounding error and with eigenvectors. For a target off the real axis it
// adds no conjugates. It does not disturb the eigenvectors that Leading remembers.
func (t *Tracker) Nearest(ctx context.Context, j problem.Jacobian, target complex128, r Request) ([]Mode, error) {
	if t.bind(j, r); t.op.order() == 0 {
		return nil, nil
	}
	wanted, reach := nearest{target, max(r.AtLeast, 1)}, usable(j.Reach())
	size := max(reach.Diffusion, math.Abs(reach.Growth), reach.Frequency, cmplx.Abs(target))
	// The shift keeps off the target, which may be an eigenvalue to the last digit.
	offset := crowding * offRound * max(reach.Diffusion, narrowest*cmplx.Abs(target))
	var seeds []eigenpair
	for attempt := 1; ; attempt++ {
		work := t.newSlice(shift{target + complex(offset, 0), size, local}, wanted, &region{trusted: true})
		out, err := t.solve(ctx, work, seeds)
		if err != nil {
			return nil, fmt.Errorf("the eigenvalues near %.6g: %w", target, err)
		}
		seeds = out.found
		farthest := 0.0
		for _, e := range work.all {
			if farthest = e.distance; len(seeds) == 0 || e.pair == work.wanted[len(work.wanted)-1].pair {
				break
			}
		}
		switch {
		case attempt < 3 && len(seeds) > 0 && farthest > nearestSpread*work.all[0].distance:
			offset = 2 * narrowest * offRound * float64(attempt) * farthest
		case work.failed != nil && attempt < 3: // it goes on from what has converged
		case work.failed != nil, !(work.solveError < worstSolve):
			return nil, fmt.Errorf("the eigenvalues near %.6g do not converge", target)
		default:
			return wanted.list(seeds), nil
		}
	}
}

// nearest is the selector of the eigenvalues nearest a target.
type nearest struct {
	target complex128
	count  int
}

func (nearest) tolerance(estimate) float64 { return 0 }

func (n nearest) choose(_ *slice, all []estimate) (wanted []estimate, guards int) {
	// An estimate that has not converged must be surely nearer to displace one that has.
	furthest := func(e estimate) float64 { return cmplx.Abs(e.value-n.target) + min(e.error, e.distance) }
	all = slices.Clone(all)
	slices.SortStableFunc(all, func(a, b estimate) int { return cmp.Compare(furthest(a), furthest(b)) })
	return all[:countFor(all, n.count)], 0
}

func (n nearest) list(found []eigenpair) (modes []Mode) {
	slices.SortStableFunc(found, func(a, b eigenpair) int {
		return cmp.Compare(cmplx.Abs(a.mode.Value-n.target), cmplx.Abs(b.mode.Value-n.target))
	})
	for _, e := range found {
		modes = append(modes, e.mode.export(true, imag(n.target) == 0)...)
	}
	return modes
}
