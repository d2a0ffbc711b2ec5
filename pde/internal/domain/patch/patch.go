package patch

import "math"

// A Patch is one cell: a map from the unit square, or from the triangle (0,0),
// (1,0), (0,1), whose corners it takes anticlockwise to its own.
//
// The map is bilinear or linear, plus a term for each bent edge that vanishes
// on the other edges: Gordon and Hall's transfinite blend on the square, and
// Szabó and Babuška's on the triangle. Both are polynomials, so they are smooth
// up to the corners.
type Patch struct {
	N       int // 3 or 4
	Corners [4]complex128
	Bulges  [4]Bulge // of the edge from each corner to the next
	// Bubble, times u(1−u)v(1−v), is added to the map of a quadrilateral.
	Bubble complex128
}

// A Jet is a patch's map at a reference point (u, v), with its derivatives.
type Jet struct{ X, U, V, UU, UV, VV complex128 }

// linear is the function c + u·U + v·V of the reference point.
type linear struct{ c, u, v float64 }

func (l linear) at(u, v float64) float64 { return l.c + l.u*u + l.v*v }

// A blend gives the term w·a·b·φ(b−a) of an edge, along which w = 1, a = 1−s and
// b = s. It holds w, a and b.
type blend [3]linear

var (
	squareBlends = [4]blend{
		{{1, 0, -1}, {1, -1, 0}, {0, 1, 0}},
		{{0, 1, 0}, {1, 0, -1}, {0, 0, 1}},
		{{0, 0, 1}, {0, 1, 0}, {1, -1, 0}},
		{{1, -1, 0}, {0, 0, 1}, {1, 0, -1}},
	}
	triangleBlends = [4]blend{
		{{1, 0, 0}, {1, -1, -1}, {0, 1, 0}},
		{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
		{{1, 0, 0}, {0, 0, 1}, {1, -1, -1}},
	}
)

// Jet evaluates the map.
func (p *Patch) Jet(u, v float64) Jet {
	c := &p.Corners
	j := Jet{U: c[1] - c[0], V: c[p.N-1] - c[0]}
	j.X = Scale(u, j.U) + Scale(v, j.V)
	blends := &triangleBlends
	if p.N == 4 {
		blends = &squareBlends
		j.UV = c[2] - c[3] - j.U
		j.X += Scale(u*v, j.UV)
		j.U += Scale(v, j.UV)
		j.V += Scale(u, j.UV)
	}
	for k := range p.N {
		if len(p.Bulges[k]) > 0 {
			blends[k].add(&j, p.Bulges[k], u, v)
		}
	}
	if p.Bubble != 0 {
		f, g := u*(1-u), v*(1-v)
		j.X += Scale(f*g, p.Bubble)
		j.U += Scale((1-2*u)*g, p.Bubble)
		j.V += Scale(f*(1-2*v), p.Bubble)
		j.UU += Scale(-2*g, p.Bubble)
		j.UV += Scale((1-2*u)*(1-2*v), p.Bubble)
		j.VV += Scale(-2*f, p.Bubble)
	}
	j.X += c[0]
	return j
}

// Centre sets the bubble of a quadrilateral so that its middle lies at z, unless
// it is within slack of there already.
func (p *Patch) Centre(z complex128, slack float64) {
	if off := z - p.At(p.Middle()); Norm(off) > slack {
		p.Bubble += Scale(16, off)
	}
}

// add adds the term g·φ(τ), where g = w·a·b and τ = b−a, to j.
func (e *blend) add(j *Jet, bulge Bulge, u, v float64) {
	g, gu, gv, guu, guv, gvv := 1.0, 0.0, 0.0, 0.0, 0.0, 0.0
	for _, l := range e {
		x := l.at(u, v)
		guu, guv, gvv = guu*x+2*gu*l.u, guv*x+gu*l.v+gv*l.u, gvv*x+2*gv*l.v
		g, gu, gv = g*x, gu*x+g*l.u, gv*x+g*l.v
	}
	tu, tv := e[2].u-e[1].u, e[2].v-e[1].v
	f, df, ddf := bulge.at(e[2].at(u, v) - e[1].at(u, v))
	j.X += Scale(g, f)
	j.U += Scale(gu, f) + Scale(g*tu, df)
	j.V += Scale(gv, f) + Scale(g*tv, df)
	j.UU += Scale(guu, f) + Scale(2*gu*tu, df) + Scale(g*tu*tu, ddf)
	j.UV += Scale(guv, f) + Scale(gu*tv+gv*tu, df) + Scale(g*tu*tv, ddf)
	j.VV += Scale(gvv, f) + Scale(2*gv*tv, df) + Scale(g*tv*tv, ddf)
}

// At returns the image of the reference point u + iv.
func (p *Patch) At(ref complex128) complex128 { return p.Jet(real(ref), imag(ref)).X }

// Ref returns corner k of the reference cell, counting round and round.
func (p *Patch) Ref(k int) complex128 {
	if p.N == 3 {
		return [3]complex128{0, 1, 1i}[k%3]
	}
	return [4]complex128{0, 1, 1 + 1i, 1i}[k%4]
}

// Middle returns the centroid of the reference cell.
func (p *Patch) Middle() complex128 {
	if p.N == 3 {
		return (1 + 1i) / 3.0
	}
	return (1 + 1i) / 2.0
}

// Along returns the point at s on edge k, and its derivative.
func (p *Patch) Along(k int, s float64) (x, dx complex128) {
	return p.Bulges[k].Along(p.Corners[k], p.Corners[(k+1)%p.N], s)
}

// Terms returns the length of the longest bulge, a bubble counting as one. It is
// 0 if the map is linear or bilinear.
func (p *Patch) Terms() (n int) {
	if p.Bubble != 0 {
		n = 1
	}
	return max(n, len(p.Bulges[0]), len(p.Bulges[1]), len(p.Bulges[2]), len(p.Bulges[3]))
}

// Box returns a box that holds the patch, though perhaps not the smallest.
func (p *Patch) Box() Box {
	reach := 0.0
	for _, b := range p.Bulges {
		reach = max(reach, b.reach())
	}
	return BoxOf(p.Corners[:p.N]...).Grow(reach)
}

// Affine reports whether the map is linear to rounding.
func (p *Patch) Affine() bool {
	return p.Terms() == 0 && Norm(p.Jet(0, 0).UV) <= 4*p.Box().Ulp()
}

// Angle returns the angle between the tangents at corner k, in (−π, π].
func (p *Patch) Angle(k int) float64 {
	_, out := p.Along(k, 0)
	_, in := p.Along((k+p.N-1)%p.N, 1)
	return Turn(out, -in)
}

// Jacobians returns the least and the greatest determinant of the map, on a
// grid that is drawn in from the edges by the fraction inset.
func (p *Patch) Jacobians(inset float64) (least, most float64) {
	n := 1 // with straight edges the determinant is linear
	if p.Terms() > 0 {
		n = min(4+2*p.Terms(), 12)
	}
	least, most = math.Inf(1), math.Inf(-1)
	for a := range n + 1 {
		for b := range n + 1 {
			if p.N == 3 && a+b > n {
				break
			}
			ref := Lerp(complex(float64(a)/float64(n), float64(b)/float64(n)), p.Middle(), inset)
			j := p.Jet(real(ref), imag(ref))
			det := Cross(j.U, j.V)
			least, most = min(least, det), max(most, det)
		}
	}
	return least, most
}

// Invert looks for the reference point whose image is x, by Newton's method
// from ref, kept within the reference cell. It returns the best that it finds,
// and by how much the image misses x.
func (p *Patch) Invert(x, ref complex128) (best complex128, miss float64) {
	miss = math.Inf(1)
	rounding := BoxOf(p.Corners[:p.N]...).Ulp()
	for setbacks, i := 0, 0; miss > rounding && setbacks < 3 && i < 100; i++ {
		j := p.Jet(real(ref), imag(ref))
		r := x - j.X
		if d := Norm(r); d < miss {
			best, miss = ref, d
		} else {
			setbacks++
		}
		det := Cross(j.U, j.V)
		if !(det > 0) {
			break
		}
		next := p.confine(ref + complex(Cross(r, j.V)/det, Cross(j.U, r)/det))
		if Norm(next-ref) < 1e-15 {
			break
		}
		ref = next
	}
	return best, miss
}

// Toward returns the reference point on edge k whose image is nearest to x.
func (p *Patch) Toward(x complex128, k int) complex128 {
	s, _ := Foot(x, p.Corners[k], p.Corners[(k+1)%p.N])
	for range min(len(p.Bulges[k]), 1) * 6 {
		z, dz := p.Along(k, s)
		s = min(max(s+Dot(x-z, dz)/Dot(dz, dz), 0), 1)
	}
	return Lerp(p.Ref(k), p.Ref(k+1), s)
}

// confine returns a point of the reference cell near ref.
func (p *Patch) confine(ref complex128) complex128 {
	u, v := real(ref), imag(ref)
	if p.N == 3 && u+v > 1 {
		u = min(max((1+u-v)/2, 0), 1)
		return complex(u, 1-u)
	}
	return complex(min(max(u, 0), 1), min(max(v, 0), 1))
}
