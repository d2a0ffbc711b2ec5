package orbit

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A demand says which multipliers are wanted, and how well.
type demand struct {
	// stable is the least number inside the unit circle, if so many are not negligible.
	stable int
	// The error of a multiplier may be the tolerance, or else the share of its
	// distance from the unit circle. Outside the circle both are relative.
	tolerance, share float64
	// known says that the seeds come from a point so near that they lack no mode.
	known bool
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
	if !d.known {
		if err := f.search(ctx); err != nil {
			return nil, err
		}
	}
	for {
		all, err := f.ritzPairs()
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		wanted := slices.Clone(d.choose(all))
		if f.refine(wanted, d) {
			continue
		}
		if f.exhausted || d.known || mostCopies(wanted) < f.probes {
			f.keepSeeds(all)
			return wanted, nil
		}
		if err := f.chase(ctx, [][]float64{f.probe()}); err != nil {
			return nil, err
		}
		f.jacobian.probes = f.probes
	}
}

// ampleSeeds is the number of seeds beyond which one that is not leading costs
// more than it saves.
const ampleSeeds = 19

// keepSeeds gives the system the ends of the leading modes.
func (f *factors) keepSeeds(pairs []ritzPair) {
	s, last := f.s, len(f.segments)-1
	s.seeds = [][]float64{}
	for k, p := range pairs {
		if p.modulus() < followed && (k > 0 || p.modulus() < negligible) || p.modulus() < leading && len(s.seeds) >= ampleSeeds {
			break
		}
		gain := cmplx.Rect(1, float64(last)*cmplx.Phase(p.root))
		parts := vectors(p.count(), s.space.Unknowns)
		for c, weight := range p.coordinates[last] {
			path := f.segments[last].images[c].path
			for i, part := range parts {
				floats.AddScaled(part, [...]float64{real(gain * weight), imag(gain * weight)}[i], path[len(path)-s.stride:][:len(part)])
			}
		}
		s.seeds = append(s.seeds, parts...)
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
