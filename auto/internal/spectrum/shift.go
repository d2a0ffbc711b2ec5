package spectrum

import (
	"math"
	"math/cmplx"
	"slices"
)

// A shift is a value σ, with the part of the plane that it answers for.
type shift struct {
	value complex128
	scale float64 // the distance at which it has eigenvalues to find
	kind  shiftKind
}

type shiftKind int

const (
	// A first shift is real. It finds the eigenvalues near the origin, and the
	// leading stable ones.
	first shiftKind = iota
	// A cayley shift is real and positive, and answers for all μ of about its own
	// size. T maps the left half plane to a disc, with the stable real eigenvalues
	// on its diameter and iσ at its top, far from all of them.
	cayley
	// A local shift lies beside a stretch that the others could not settle. It is
	// complex unless that is near the real axis.
	local
)

const (
	// cayleySpan is the ratio of sizes, each way, that a Cayley shift excludes in
	// about shiftCost solves if the other eigenvalues are real.
	cayleySpan = 12
	// ownRadius is the distance, in scales, from a local shift to the ends of its
	// stretch, and a little more.
	ownRadius = 1.2
	// offRound keeps shifts away from the round numbers that eigenvalues like.
	offRound = 1.0618033988749895
	// horizonRatio is the distance, in scales, beyond which a shift sees nothing.
	// Rounding errors bring infinite eigenvalues of index 3 to 1e6 scales or so.
	horizonRatio = 1e4
	// narrowest is the least scale of a shift, relative to the size of what it is
	// placed for, since that is not known much better.
	narrowest = 0.01
)

func (s shift) horizon() float64 { return horizonRatio * s.scale }

// owns reports whether no other shift of its kind would do much better at z.
func (s shift) owns(z complex128) bool {
	if s.kind == cayley {
		size := cmplx.Abs(z)
		return size <= 3*s.scale && 3*size >= s.scale
	}
	return cmplx.Abs(z-s.value) <= ownRadius*s.scale
}

// firstShift places the first shift from the eigenvalues known. If those nearest
// the origin spread over a distance g, and the region to exclude has the size R,
// the cost is least near the geometric mean of the two. If all lie far to the
// left the shift follows them, and allows for their rise since they were found.
func firstShift(known []eigenpair, near []complex128, rise, extent, unit float64) shift {
	origin := math.Inf(-1)
	for _, e := range known {
		origin = max(origin, min(real(e.mode.Value), 0))
	}
	spread := -narrowest * origin
	for _, mu := range near {
		spread = max(spread, cmplx.Abs(mu-complex(origin, 0)))
	}
	if len(near) == 0 || spread == 0 {
		spread = max(spread, unit)
	}
	if origin+rise > -spread {
		spread, origin = spread-origin, 0
	} else {
		origin, extent = origin+rise, 0
	}
	offset := offRound * max(math.Sqrt(extent*spread)/3, spread/8)
	if extent > cayleySpan*cayleySpan*spread/2 {
		// The region takes another shift anyway, so this one stays near its eigenvalues.
		offset = offRound * spread
	}
	return shift{complex(origin+offset, 0), spread + offset, first}
}

// zeroServes reports whether the shift 0 would do nearly as well as a first shift.
// That must be near it, which it is if the region is small. And no eigenvalue may
// have been much nearer, since one that crosses could come very close.
func zeroServes(at shift, known []eigenpair) bool {
	return real(at.value) > 0 && real(at.value) < at.scale/3 &&
		!slices.ContainsFunc(known, func(e eigenpair) bool { return cmplx.Abs(e.mode.Value) < narrowest*at.scale })
}

// cayleyShift returns one for the sizes from low on, and up to high if it can
// span them.
func cayleyShift(low, high float64) shift {
	size := offRound * low * min(math.Sqrt(max(high/low, 1)), cayleySpan)
	return shift{complex(size, 0), size, cayley}
}

// localShift returns one for the points within a distance of z.
func localShift(z complex128, distance float64) shift {
	if imag(z) <= distance {
		z, distance = complex(real(z), 0), distance+imag(z)
	}
	return shift{z + complex(offRound*distance/2, 0), distance, local}
}

// shiftFor returns the shift at which to refine an earlier eigenpair that the
// first shift does not serve: its old one, unless it has moved away from that.
func shiftFor(e eigenpair) shift {
	mu := e.mode.Value
	switch {
	case e.at.kind == local && cmplx.Abs(mu-e.at.value) > 4*e.at.scale:
		return localShift(complex(max(real(mu), 0), imag(mu)), max(e.at.scale, -real(mu)))
	case e.at.kind == first, e.at.kind == cayley && cmplx.Abs(mu) > cayleySpan*e.at.scale:
		return cayleyShift(cmplx.Abs(mu), 0)
	}
	return e.at
}

// closeIn assigns a local shift to the distant eigenpairs if they are copies of
// one complex pair. That takes it to rounding error in a few solves, where a real
// shift takes a hundred.
func closeIn(known []eigenpair) {
	wave := func(e eigenpair) bool { return e.distant() && e.mode.width() == 2 }
	i := slices.IndexFunc(known, wave)
	if i < 0 || known[i].at.kind == local {
		return
	}
	mu := known[i].mode.Value
	at := localShift(complex(0, imag(mu)), max(math.Abs(real(mu)), narrowest*imag(mu)))
	if slices.ContainsFunc(known, func(e eigenpair) bool { return wave(e) && cmplx.Abs(e.mode.Value-mu) > at.scale }) {
		return
	}
	for i, e := range known {
		if wave(e) {
			known[i].at = at
		}
	}
}

// A visit is a shift that has been used, with the length of its last Arnoldi run.
type visit struct {
	at    shift
	steps int
}

// nextShift chooses a shift for what is open of a region. Real shifts cost less,
// so each size that is open on a long stretch gets a Cayley shift first.
func nextShift(r *region, visits []visit) shift {
	var sizes []float64
	for _, s := range r.open {
		if s.direction == 1i && s.to < min(sampleRatio*s.from, r.frequency) {
			continue // eigenvalues close to the axis have made this gap
		}
		for size := max(s.from, r.least); ; size = min(sampleRatio*size, s.to) {
			if !slices.ContainsFunc(visits, func(v visit) bool { return v.at.kind != local && v.at.owns(s.at(size)) }) {
				sizes = append(sizes, size)
			}
			if size >= s.to {
				break
			}
		}
	}
	if len(sizes) > 0 {
		low, high := slices.Min(sizes), 0.0
		limit := low * cayleySpan * cayleySpan
		for _, v := range visits {
			if v.at.kind == cayley && v.at.scale > low {
				limit = min(limit, v.at.scale)
			}
		}
		for _, size := range sizes {
			if size <= limit {
				high = max(high, size)
			}
		}
		return cayleyShift(low, high)
	}
	s := r.open[0]
	for _, next := range r.open[1:] { // one shift can settle a row of small gaps
		if next.direction == s.direction && next.from < sampleRatio*max(s.from, r.least) {
			s.to = max(s.to, next.to)
		}
	}
	distance := localDistance(s, r.least, visits)
	return localShift(s.at(min(s.from+distance, (s.from+s.to)/2)), distance)
}

// localDistance returns half the length of the stretch, at the start of a
// segment, that the next local shift should settle. Along a crowd of eigenvalues
// it adapts, as a step size does, so that each run takes about localSteps.
func localDistance(s segment, least float64, visits []visit) float64 {
	size, start := max(s.from, least), s.at(s.from)
	distance := size / 2
	if last := visits[len(visits)-1]; last.at.kind == local && cmplx.Abs(start-last.at.value) < 4*last.at.scale {
		distance = last.at.scale * min(localSteps/float64(max(last.steps, 1)), 2)
	}
	distance = min(distance, max((s.to-s.from)/2, narrowest*size))
	for _, v := range visits { // those that have failed to get as far as their middle
		if v.at.kind == local && v.at.owns(start) && cmplx.Abs(v.at.value) > s.from {
			distance = min(distance, v.at.scale/2)
		}
	}
	return distance
}
