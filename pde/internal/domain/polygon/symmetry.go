package polygon

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

const (
	// maxOrder is the most rotations that a sector is made for. With more, it
	// would be a needle.
	maxOrder = 10
	// maxMoment is the most rotations that are looked for in a smooth curve.
	maxMoment = 40
)

// A symmetry is a group of motions: the rotations about a centre by multiples of
// 2π/order, and perhaps as many reflections.
type symmetry struct {
	centre    complex128
	order     int
	axis      complex128 // a unit vector along one mirror; 0 if there is none
	tolerance float64    // by how much the outline may miss its images
}

// A motion is a rotation about the centre, after conjugation if it is a mirror.
type motion struct {
	centre, turn complex128
	mirror       bool
}

func (g motion) apply(z complex128) complex128 {
	switch {
	case g.mirror:
		return g.centre + g.turn*cmplx.Conj(z-g.centre)
	case g.turn == 1:
		return z
	}
	return g.centre + g.turn*(z-g.centre)
}

// root returns exp(2πi·k/n).
func root(k, n int) complex128 { return cmplx.Rect(1, 2*math.Pi*float64(k)/float64(n)) }

// motions lists the group.
func (s symmetry) motions() []motion {
	var all []motion
	for k := range s.order {
		all = append(all, motion{s.centre, root(k, s.order), false})
		if s.axis != 0 {
			all = append(all, motion{s.centre, root(k+1, s.order) * s.axis * s.axis, true})
		}
	}
	return all
}

// symmetry finds the motions that take the outline and its corners to themselves.
// They may miss slightly, as those of a pentagon written with six digits do; the
// mirror that misses least is taken, so that exact symmetries stay exact.
func (o *outline) symmetry() symmetry {
	s := symmetry{order: 1, tolerance: 1e-3 * o.box.Size()}
	for i := 0; i < len(o.corners) && len(o.corners) > 1; i++ {
		s.tolerance = min(s.tolerance, 0.02*patch.Norm(o.corners[(i+1)%len(o.corners)].z-o.corners[i].z))
	}
	rule := o.quadrature()
	origin := o.trail[0].z
	s.centre = origin + rule.moment(origin, 1, 1)/rule.moment(origin, 1, 0)

	most, axes := o.candidates(rule, s.centre)
	for n := most; n > 1 && s.order == 1; n-- {
		if most%n == 0 && o.defect(motion{s.centre, root(1, n), false}, s.tolerance) <= s.tolerance {
			s.order = kept(n)
		}
	}
	// Prefer mirrors along x or y, which the equations are likeliest to share.
	slices.SortStableFunc(axes, func(a, b complex128) int {
		return cmp.Compare(math.Abs(real(a)*imag(a)), math.Abs(real(b)*imag(b)))
	})
	least := s.tolerance
	for _, axis := range axes {
		if d := o.defect(motion{s.centre, axis * axis, true}, least); d < least {
			if s.axis, least = axis, d; d < o.box.Slack() {
				break
			}
		}
	}
	return s
}

// kept returns how many of n rotations a mesh keeps. Of very many it keeps a few,
// with half and quarter turns if it can.
func kept(n int) int {
	if n <= maxOrder {
		return n
	}
	for _, m := range []int{8, 4, 6, 10, 2, 9, 7, 5, 3} {
		if n%m == 0 {
			return m
		}
	}
	return 1
}

// candidates returns a multiple of the order of rotation, and directions among
// which are those of all mirrors. The images of the farthest corner give them;
// without corners, the first moment that does not vanish. A circle is given the
// symmetries of a square.
func (o *outline) candidates(rule quadrature, centre complex128) (order int, axes []complex128) {
	radius := func(a, b station) int { return cmp.Compare(patch.Norm(a.z-centre), patch.Norm(b.z-centre)) }
	if len(o.corners) > 0 {
		far := slices.MaxFunc(o.corners, radius).z - centre
		for _, c := range o.corners {
			if patch.Norm(c.z-centre) > 0.99*patch.Norm(far) {
				axes = append(axes, cmplx.Rect(1, cmplx.Phase((c.z-centre)*far)/2))
			}
		}
		return len(o.corners), axes
	}
	order, phase := 4, 0.0
	r := patch.Norm(slices.MaxFunc(o.trail, radius).z - centre)
	for k := 2; k <= maxMoment; k++ {
		if m := rule.moment(centre, r, k); patch.Norm(m) > 1e-6*patch.Norm(rule.moment(centre, r, 0)) {
			order, phase = k, cmplx.Phase(m)
			break
		}
	}
	for j := range order {
		axes = append(axes, cmplx.Rect(1, (phase+math.Pi*float64(j))/float64(order)))
	}
	return order, axes
}

// defect returns by how much the outline's image misses the outline. It stops
// early once that exceeds limit.
func (o *outline) defect(g motion, limit float64) (worst float64) {
	if n := len(o.corners); n > 0 {
		first, _ := o.nearestCorner(g.apply(o.corners[0].z))
		step := 1
		if g.mirror {
			step = n - 1
		}
		for i := 0; i < n && worst <= limit; i++ {
			worst = max(worst, patch.Norm(g.apply(o.corners[i].z)-o.corners[(first+i*step)%n].z))
		}
	}
	if o.curved() {
		for i := 0; i < len(o.trail) && worst <= limit; i += 1 + len(o.trail)/256 {
			z := g.apply(o.trail[i].z)
			worst = max(worst, patch.Norm(o.nearest(z).z-z))
		}
	}
	return worst
}

// A quadrature integrates along the outline: ∮f dz ≈ Σ f(z)·dz.
type quadrature []struct{ z, dz complex128 }

func (o *outline) quadrature() (rule quadrature) {
	var s, w [degree]float64
	quad.Legendre{}.FixedLocations(s[:], w[:], 0, 1)
	var add func(u0, u1 float64, depth int)
	add = func(u0, u1 float64, depth int) {
		bulge, ok := o.gentle(u0, u1)
		if !ok && depth < 24 && len(rule) < maxSamples {
			u := o.halfway(u0, u1)
			add(u0, u, depth+1)
			add(u, u1, depth+1)
			return
		}
		for i := range s {
			z, dz := bulge.Along(o.at(u0), o.before(u1), s[i])
			rule = append(rule, struct{ z, dz complex128 }{z, patch.Scale(w[i], dz)})
		}
	}
	for i := range o.pieces {
		add(float64(i), float64(i+1), 0)
	}
	return rule
}

// moment returns ∬wᵏ dA = ∮wᵏ·conj(w) dw / 2i over the domain, in the coordinate
// w = (z−centre)/unit.
func (rule quadrature) moment(centre complex128, unit float64, k int) (sum complex128) {
	for _, q := range rule {
		w := patch.Scale(1/unit, q.z-centre)
		term := cmplx.Conj(w) * patch.Scale(1/unit, q.dz)
		for range k {
			term *= w
		}
		sum += term
	}
	return sum / 2i
}
