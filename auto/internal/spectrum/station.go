package spectrum

import (
	"math"
	"math/cmplx"
	"slices"
)

// A station is a shift, with the part of the plane that it answers for.
type station struct {
	shift complex128
	scale float64 // the distance at which it has eigenvalues to find
	role  role
}

type role int

const (
	// home finds the eigenvalues near the origin, the leading stable ones too.
	home role = iota
	// rung is a real shift σ that answers for all μ of about the size σ. Under
	// T the left half plane is a disc, with the stable real eigenvalues on its
	// diameter and iσ at its top, far from all of them.
	rung
	// closeUp sits beside a place that the others could not settle.
	closeUp
)

// rungSpan is the ratio of sizes, each way, that a rung clears in about 25 solves
// if the other eigenvalues are real.
const rungSpan = 16

// offRound keeps shifts away from the round numbers that eigenvalues like.
const offRound = 1.0618033988749895

// owns reports whether no other real shift would do much better at z.
func (s station) owns(z complex128) bool {
	if s.role == rung {
		size := cmplx.Abs(z)
		return size <= 3*s.scale && 3*size >= s.scale
	}
	return cmplx.Abs(z-s.shift) <= 2*s.scale
}

// serves reports whether an earlier eigenvector should be refined here.
func (s station) serves(v seed) bool {
	switch {
	case imag(v.shift) != 0 || s.role == closeUp:
		return imag(s.shift) != 0 && cmplx.Abs(v.value-s.shift) <= 100*s.scale
	case s.role == rung:
		size := cmplx.Abs(v.value)
		return size <= rungSpan*s.scale && rungSpan*size >= s.scale
	}
	return cmplx.Abs(v.value-s.shift) <= rungSpan/2*s.scale
}

// apart moves the shift to the right until no known eigenvalue is very near it,
// which would drown the others in rounding error.
func (s station) apart(known []seed) station {
	crowded := func(v seed) bool { return cmplx.Abs(v.value-s.shift) < 0.04*s.scale }
	for try := 0; try < 8 && slices.ContainsFunc(known, crowded); try++ {
		s.shift += complex(0.06*s.scale, 0)
	}
	return s
}

// homeFor places the first shift, from the eigenvalues known, sorted by falling
// real part. With the last of them a gap g to the left of the axis, and a
// region of size R to clear, the cost is least near the geometric mean of the
// two. If all are far to the left, the shift follows them.
func homeFor(known []seed, extent, unit float64) station {
	origin := min(real(known[0].value), 0)
	gap := max(origin-real(known[len(known)-1].value), -0.05*origin)
	if gap < 1e-6*unit {
		gap = unit
	}
	// Complex pairs may leave the origin clear for far longer than the gap.
	clearance := 16 * gap
	for _, v := range known {
		clearance = min(clearance, cmplx.Abs(v.value-complex(origin, 0))/2)
	}
	gap = max(gap, clearance)
	for _, v := range known {
		if size := cmplx.Abs(v.value - complex(origin, 0)); imag(v.shift) == 0 && size < 64*gap {
			extent = max(extent, size)
		}
	}
	offset := offRound * max(gap/8, math.Sqrt(gap*min(extent-origin, 64*gap))/3)
	return station{complex(origin+offset, 0), gap + offset, home}.apart(known)
}

// rungFor returns a rung for the smallest of some sizes, in rising order, and
// for as many more as it can span. It stays below the next rung visited.
func rungFor(sizes []float64, visited []station) station {
	low, limit := sizes[0], sizes[0]*rungSpan*rungSpan/2
	for _, s := range visited {
		if s.role == rung && s.scale > low {
			limit = min(limit, s.scale)
		}
	}
	high := low
	for _, size := range sizes {
		if size <= limit {
			high = size
		}
	}
	shift := offRound * math.Sqrt(low) * math.Sqrt(high)
	return station{complex(shift, 0), shift, rung}
}

// closeUpFor returns a station just to the right of z, and nearer than any that
// has failed there.
func closeUpFor(z complex128, visited []station) station {
	offset := 2e-3 * offRound * max(cmplx.Abs(z), visited[0].scale)
	for _, s := range visited {
		if s.role == closeUp && s.owns(z) {
			offset = min(offset, s.scale/20)
		}
	}
	if imag(z) < offset {
		z = complex(real(z), 0)
	}
	return station{z + complex(offset, 0), 2 * offset, closeUp}
}
