package spectrum

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

const (
	// sampleRatio is that of the sizes of successive test points along a ray. Far
	// from Ritz values, the bound of an exclusion varies slowly.
	sampleRatio = 1.5
	// bisections locate the edge of an exclusion region between two test points.
	bisections = 3
	// An unstable eigenvalue widens the region by these factors, for others that
	// may lie beyond it. With dispersion, the second mode has four times the
	// frequency of the first.
	growthMargin, frequencyMargin = 1.5, 4
)

// A region is a rectangle in the first quadrant, less what Arnoldi runs have
// excluded. Away from its Ritz values, a run's bound is least on the boundary, so
// the points tested are on the two axes, on the diagonal, and at Ritz values.
type region struct {
	growth, frequency float64
	least             float64 // the smallest test point on a ray, other than 0

	// trusted says that nothing need be excluded. No point is ever open.
	trusted bool

	exclusions []*exclusion
	open       []segment // what is left: of the real axis first, then of the imaginary
}

// A segment is the points direction·r, for r from one radius to another. It may
// be a single point.
type segment struct {
	direction complex128
	from, to  float64
}

func point(z complex128) segment {
	if z == 0 {
		return segment{direction: 1}
	}
	r := cmplx.Abs(z)
	return segment{complex(real(z)/r, imag(z)/r), r, r}
}

func (s segment) at(r float64) complex128 {
	return complex(r*real(s.direction), r*imag(s.direction))
}

// foot returns the radius of the segment's point nearest to z.
func (s segment) foot(z complex128) float64 {
	return min(max(real(z*cmplx.Conj(s.direction)), s.from), s.to)
}

// extend makes the rectangle at least as large as given.
func (r *region) extend(growth, frequency float64) {
	var added []segment
	if growth > r.growth {
		added, r.growth = append(added, segment{1, r.growth, growth}), growth
	}
	if frequency > r.frequency {
		added, r.frequency = append(added, segment{1i, r.frequency, frequency}), frequency
	}
	if len(added) == 0 || r.trusted {
		return
	}
	diagonal := point(complex(r.growth, r.frequency))
	diagonal.from = 0
	added = append(added, diagonal)
	for _, x := range r.exclusions {
		added = r.without(added, x)
	}
	r.open = append(r.open, added...)
	r.sort()
}

// widen takes in an unstable eigenvalue.
func (r *region) widen(mu complex128) {
	r.extend(growthMargin*real(mu), frequencyMargin*imag(mu))
}

// nearby reports whether z is in the rectangle, or so near that it would hinder
// the exclusion of its edge. The real part may be negative.
func (r *region) nearby(z complex128) bool {
	return real(z) <= sampleRatio*r.growth && math.Abs(imag(z)) <= r.frequency+r.least
}

// resolves reports whether an estimate is credible, and also tells where in the
// region it lies. From a large shift, all small eigenvalues look like one. And one
// whose sign is open is more likely to be of a stable crowd than on the axis,
// until it is fairly accurate.
func (r *region) resolves(e estimate) bool {
	if !e.stable() && !e.unstable() && e.error > axisError*e.distance {
		return false
	}
	return e.credible() && e.error < credibleError*max(cmplx.Abs(e.value), r.least)
}

func (r *region) excluded(z complex128) bool {
	return slices.ContainsFunc(r.exclusions, func(x *exclusion) bool { return x.excludes(z) })
}

// touches reports whether an open point lies within a distance of z.
func (r *region) touches(z complex128, distance float64) bool {
	return slices.ContainsFunc(r.open, func(s segment) bool { return cmplx.Abs(s.at(s.foot(z))-z) <= distance })
}

// subtract removes what a run excludes. It adds the points at which that has seen
// an eigenvalue that it leaves unresolved, even beyond the rectangle.
func (r *region) subtract(x *exclusion) {
	r.open = r.without(r.open, x)
	doubtful := r.interior(x.ritz)
	for _, d := range x.unresolved {
		doubtful = append(doubtful, complex(max(real(d.centre), 0), imag(d.centre)))
	}
	for _, z := range doubtful {
		if !r.trusted && !x.excludes(z) && !r.excluded(z) {
			r.open = append(r.open, point(z))
		}
	}
	r.exclusions = append(r.exclusions, x)
	r.sort()
}

// sort puts the real axis first, as the cheapest to exclude, then the imaginary
// axis, whose shifts settle most of the rest; and each by size.
func (r *region) sort() {
	rank := func(s segment) int { return -slices.Index([]complex128{1i, 1}, s.direction) }
	slices.SortStableFunc(r.open, func(a, b segment) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a.from, b.from))
	})
}

// interior returns the values that lie inside the rectangle, off the axes.
func (r *region) interior(values []complex128) (inside []complex128) {
	for _, z := range values {
		if real(z) > 0 && imag(z) > 0 && real(z) <= r.growth && imag(z) <= r.frequency {
			inside = append(inside, z)
		}
	}
	return inside
}

// testPoints returns the points that a run should exclude.
func (r *region) testPoints(x *exclusion) []complex128 {
	if r.trusted {
		return nil
	}
	points := slices.DeleteFunc(r.interior(x.ritz), r.excluded)
	for _, s := range r.open {
		for _, radius := range r.radii(s, x) {
			points = append(points, s.at(radius))
		}
	}
	return points
}

// radii returns those of a segment's test points, in rising order: its ends, a
// geometric sequence, and the points nearest the shift and each Ritz value.
func (r *region) radii(s segment, x *exclusion) []float64 {
	radii := []float64{s.from, s.to}
	for radius := max(sampleRatio*s.from, r.least); radius < s.to; radius *= sampleRatio {
		radii = append(radii, radius)
	}
	for _, side := range []float64{-1, 0, 1} {
		radii = append(radii, s.foot(x.at.value+s.at(side*x.at.scale)))
	}
	for _, z := range x.ritz {
		radii = append(radii, s.foot(z))
	}
	slices.Sort(radii)
	return slices.Compact(radii)
}

// without returns the parts of the segments that a run does not exclude.
func (r *region) without(segments []segment, x *exclusion) (left []segment) {
	for _, s := range segments {
		edge := func(excluded, open float64) float64 {
			for range bisections {
				if middle := (excluded + open) / 2; x.excludes(s.at(middle)) {
					excluded = middle
				} else {
					open = middle
				}
			}
			return excluded
		}
		radii, wasOpen := r.radii(s, x), false
		for i, radius := range radii {
			open := !x.excludes(s.at(radius))
			switch {
			case open && i == 0:
				left = append(left, s)
			case open && !wasOpen:
				left = append(left, segment{s.direction, edge(radii[i-1], radius), s.to})
			case !open && wasOpen:
				left[len(left)-1].to = edge(radius, radii[i-1])
			}
			wasOpen = open
		}
	}
	return left
}
