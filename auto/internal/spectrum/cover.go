package spectrum

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// missRisk is the probability, at most, that a chain rules out a place where
// there is an eigenvalue.
const missRisk = 1e-4

// A chain is the record of Arnoldi's method from a random unit vector r. Its
// vectors pⱼ(T)·r are orthonormal, so an eigenvalue θ with the unit left
// eigenvector y obeys
//
//	|yᴴr|²·Σ|pⱼ(θ)|² ≤ 1,
//
// whether T is normal or not. As |yᴴr| is rarely far below 1/√n, there is no
// eigenvalue where the sum is large. Nothing needs to converge for this.
type chain struct {
	shift      complex128
	hessenberg []coords // by columns
	horizon    float64  // the chain says nothing of places further from the shift
	threshold  float64  // for the sum: n/missRisk²
	// suspects are the places in the right half plane nearest to the Ritz
	// values, where the sum has its dips.
	suspects []complex128
}

// evidence says how far the chain has come in ruling out an eigenvalue at z, on
// a logarithmic scale from 0 to 1.
func (c *chain) evidence(z complex128) float64 {
	if z == c.shift || cmplx.Abs(z-c.shift) > c.horizon {
		return 0
	}
	theta, sum := 1/(z-c.shift), 1.0
	p := append(make(coords, 0, len(c.hessenberg)+1), 1)
	for j, h := range c.hessenberg {
		next := theta * p[j]
		for i, x := range p {
			next -= h[i] * x
		}
		below := real(h[j+1])
		next = complex(real(next)/below, imag(next)/below)
		if sum += real(next)*real(next) + imag(next)*imag(next); sum >= c.threshold {
			return 1
		}
		p = append(p, next)
	}
	return math.Log(sum) / math.Log(c.threshold)
}

// A place is a point of the first quadrant that needs ruling out.
type place struct {
	z        complex128
	evidence float64 // the best of any chain
	by       uint64  // the set of chains that rule it out
}

// A cover is a region of the right half plane with the chains that rule out
// eigenvalues in it, other than the locked ones. Away from Ritz values a chain's
// evidence is least on the boundary, so the places tested are on the two axes
// and at the suspects.
type cover struct {
	least             float64 // the smallest place other than 0
	growth, frequency float64
	chains            []*chain
	// unsettled are eigenvalues seen but not locked. No evidence removes them
	// but that of a later chain than the one with the given index.
	unsettled []sighting
}

type sighting struct {
	z     complex128
	chain int
}

func (c *cover) test(z complex128, from int) place {
	p := place{z: z}
	for i := from; i < len(c.chains); i++ {
		e := c.chains[i].evidence(z)
		if p.evidence = max(p.evidence, e); e >= 1 {
			p.by |= 1 << i
		}
	}
	return p
}

// widen takes in an unstable eigenvalue, and others that may lie beyond it:
// with dispersion, the second mode has four times the frequency of the first.
func (c *cover) widen(mu complex128) {
	c.growth, c.frequency = max(c.growth, 1.5*real(mu)), max(c.frequency, 4*imag(mu))
}

// holds reports whether z is in the region or near it.
func (c *cover) holds(z complex128) bool {
	return real(z) <= 2*c.growth && imag(z) <= 2*c.frequency
}

// open returns the places not yet ruled out, smallest first.
func (c *cover) open() []place {
	open := slices.Concat(c.along(1, c.growth), c.along(1i, c.frequency))
	for _, chain := range c.chains {
		for _, z := range chain.suspects {
			open = append(open, c.test(z, 0))
		}
	}
	for _, s := range c.unsettled {
		open = append(open, c.test(s.z, s.chain+1))
	}
	open = slices.DeleteFunc(open, func(p place) bool { return p.by != 0 })
	slices.SortStableFunc(open, func(a, b place) int { return cmp.Compare(cmplx.Abs(a.z), cmplx.Abs(b.z)) })
	return open
}

// along tests places on one axis, up to the given length.
func (c *cover) along(direction complex128, length float64) []place {
	places := []place{c.test(0, 0)}
	for x := c.least; ; x *= 1.5 {
		last, next := places[len(places)-1], c.test(direction*complex(min(x, length), 0), 0)
		places = append(c.between(places, last, next, 12), next)
		if x >= length {
			return places
		}
	}
}

// between looks for a gap between two places that no one chain rules out both of.
func (c *cover) between(places []place, a, b place, depth int) []place {
	if a.by == 0 || b.by == 0 || a.by&b.by != 0 || depth == 0 {
		return places
	}
	middle := c.test((a.z+b.z)/2, 0)
	return c.between(append(c.between(places, a, middle, depth-1), middle), middle, b, depth-1)
}
