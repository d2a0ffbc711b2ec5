package orbit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

// A segment is a run of intervals, with the Krylov space at its start. Most
// orbits have one segment. With several, the spaces are those of the periodic
// Arnoldi method, and the product of the segments' operators is never formed.
type segment struct {
	first, end int // intervals
	// basis is orthonormal. Without forcing, its first vector is the orbit's direction.
	basis [][]float64
	// images are the sweeps from the vectors of the basis.
	images []*response
}

// A response is the result of a sweep over a segment.
type response struct {
	path []float64
	// The value at the end is a combination of the next segment's basis, with the
	// coordinates, plus the rest.
	coordinates, rest []float64
}

// reduce brings the coordinates up to date with a basis that has grown.
func (r *response) reduce(basis [][]float64) {
	for _, v := range basis[len(r.coordinates):] {
		c := floats.Dot(v, r.rest)
		floats.AddScaled(r.rest, -c, v)
		r.coordinates = append(r.coordinates, c)
	}
}

// independent is the part of a vector that must lie outside a space for it not
// to be rounding error.
const independent = 1e-13

// add extends the basis until no vector has a part outside it that exceeds the
// threshold, taking the largest part first.
func (g *segment) add(candidates [][]float64, threshold float64) {
	parts, floors := make([][]float64, len(candidates)), make([]float64, len(candidates))
	for i, v := range candidates {
		parts[i], floors[i] = slices.Clone(v), max(threshold, independent*floats.Norm(v, 2))
		removeSpan(parts[i], g.basis)
	}
	for {
		best, largest := -1, 0.0
		for i, v := range parts {
			if size := floats.Norm(v, 2); size > floors[i] && size > largest {
				best, largest = i, size
			}
		}
		if best < 0 {
			return
		}
		v := parts[best]
		parts[best] = nil
		removeSpan(v, g.basis)
		// A vector that shrinks in the second pass was only the rounding error of the first.
		if size := floats.Norm(v, 2); size > largest/2 {
			floats.Scale(1/size, v)
			g.basis = append(g.basis, v)
			for _, other := range parts {
				if other != nil {
					removeSpan(other, g.basis[len(g.basis)-1:])
				}
			}
		}
	}
}

func removeSpan(v []float64, basis [][]float64) {
	for _, b := range basis {
		floats.AddScaled(v, -floats.Dot(v, b), b)
	}
}

// escape returns the part of the image of a combination of the basis that lies
// outside the next segment's space.
func (g *segment) escape(coordinates []float64) []float64 {
	rest := make([]float64, len(g.images[0].rest))
	for i, c := range coordinates {
		floats.AddScaled(rest, c, g.images[i].rest)
	}
	return rest
}

// next returns the index of the segment after another.
func (f *factors) next(segment int) int { return (segment + 1) % len(f.segments) }

// largestSpace bounds the dimension of a Krylov space. Its paths then take about
// as much memory as the factors do in two dimensions.
const largestSpace = 240

// extend adds vectors to the space of a segment, as [segment.add] does, and
// reports whether it grew.
func (f *factors) extend(segment int, candidates [][]float64, threshold float64) bool {
	g := f.segments[segment]
	before := len(g.basis)
	if g.add(candidates, threshold); len(g.basis) > before && before >= largestSpace {
		g.basis, f.exhausted = g.basis[:before], true
	}
	if len(g.basis) == before {
		return false
	}
	g.images, f.ritz = append(g.images, f.sweep(g, g.basis[before:], nil, 0)...), nil
	f.reduce()
	return true
}

func (f *factors) reduce() {
	for i, g := range f.segments {
		for _, image := range g.images {
			image.reduce(f.segments[f.next(i)].basis)
		}
	}
}

// leastProbes is the first size of the block of random vectors. A block shows
// an eigenvalue no more often than it has vectors, so three can tell that one is
// no more than double. They cost little more than one.
const leastProbes = 3

// probe returns a random vector with entries of size 1, which has a part of
// about that size along any eigenvector.
func (f *factors) probe() []float64 {
	f.probes++
	v := vec.Random(make([]float64, len(f.metric)), uint64(f.probes))
	for i, factor := range f.metric {
		if factor == 0 {
			v[i] = 0
		}
	}
	return v
}

// explore divides the period into segments, and starts their spaces from the
// system's seeds and from random vectors. Seeds are good enough for solves, so
// with them the random vectors are left until multipliers are wanted.
func (f *factors) explore(ctx context.Context, probes int) error {
	f.probes = 0
	var block [][]float64
	for range probes {
		block = append(block, f.probe())
	}
	seeds := slices.Clone(block)
	for _, seed := range f.s.seeds {
		seeds = append(seeds, floats.MulTo(make([]float64, len(f.metric)), f.metric, seed))
	}
	for first := 0; first < len(f.intervals); {
		if err := f.openSegment(first, seeds); err != nil {
			return err
		}
		g := f.segments[len(f.segments)-1]
		first, seeds = g.end, nil
		for _, image := range g.images[f.trivial():] {
			seeds = append(seeds, image.rest)
		}
	}
	f.reduce()
	if !f.s.forced() {
		// The error of the orbit's direction is followed too, down to that of a sweep.
		last := f.segments[len(f.segments)-1].images[0]
		block = append(block, floats.ScaleTo(make([]float64, len(f.metric)), unseen/f.s.sweepTolerance()/math.Abs(last.coordinates[0]), last.rest))
	}
	if f.pending = block; f.s.seeds != nil {
		return nil
	}
	if err := f.search(ctx); err != nil {
		return err
	}
	pairs, err := f.ritzPairs()
	f.keepSeeds(pairs)
	return err
}

// search follows the pending random vectors, if there are any.
func (f *factors) search(ctx context.Context) error {
	block := f.pending
	if f.pending = nil; block == nil {
		return nil
	}
	return f.chase(ctx, block)
}

// trivial returns the number of trivial multipliers.
func (f *factors) trivial() int {
	if f.s.forced() {
		return 0
	}
	return 1
}

// unseen is the size at which a block of random vectors counts as used up. Their
// part along an eigenvector that the space lacks is multiplied in each period by
// the distance of its multiplier from a Ritz value, so one outside the unit
// circle would not shrink so far.
const unseen = 1e-5

// chase is the block Arnoldi method. It sweeps the block round and round, adds
// it to each space, and goes on with what lies outside, without scaling that up.
func (f *factors) chase(ctx context.Context, block [][]float64) error {
	for grew, round := true, 0; grew || round < 2; round++ {
		grew = false
		for i, g := range f.segments {
			if err := ctx.Err(); err != nil {
				return err
			}
			threshold := 0.0
			if i == 0 {
				threshold = unseen
			}
			if grew = f.extend(i, block, threshold) || grew; len(g.basis) == 0 {
				return nil
			}
			for q, v := range block {
				whole := response{rest: v}
				whole.reduce(g.basis)
				block[q] = g.escape(whole.coordinates)
			}
			if i == len(f.segments)-1 && !slices.ContainsFunc(block, func(v []float64) bool { return floats.Norm(v, 2) > unseen }) {
				return nil
			}
		}
	}
	return nil
}
