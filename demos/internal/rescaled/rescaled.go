// Package rescaled is a reaction-diffusion system in units of the caller's choice.
// In its own units, on 0 < x < 1 with no-flux walls, it is
//
//	∂u_i/∂t = d_i u_i″ + s(x − ½)u_i + Σ_j (a_ij + λb_ij + q_ij u_i)u_j − u_i³.
//
// The parameters are λ, the units of λ, length and time, the slope s, and then for
// each field its unit, d, and its rows of a, b and q. A change of the sign of s
// mirrors the domain.
package rescaled

import "github.com/pdeauto/pdeauto/pde/eq"

// row returns the parameters of field i.
func row(p *eq.Point, i int) []float64 { return p.Par[5+i*(2+3*len(p.U)):] }

// PDE is the diffusion and the reactions.
func PDE(p *eq.Point, f []float64) {
	n, lambda, length, time, slope := len(f), p.Par[0]/p.Par[1], p.Par[2], p.Par[3], p.Par[4]
	for i := range f {
		c := row(p, i)
		u := p.U[i].Val / c[0]
		rate := c[1]*p.U[i].XX*length*length/c[0] + slope*(p.X/length-0.5)*u - u*u*u
		for j := range f {
			rate += (c[2+j] + lambda*c[2+n+j] + c[2+2*n+j]*u) * p.U[j].Val / row(p, j)[0]
		}
		f[i] = rate * c[0] / time
	}
}

// BC lets nothing pass the walls.
func BC(b *eq.Boundary, g []float64) {
	for i := range g {
		g[i] = b.Normal(i)
	}
}

// Measure tells solutions apart by the mean of Σ(u + u²) in the system's own
// units, which neither a mirror nor the order of the fields changes.
func Measure(p *eq.Point, m []float64) {
	for i := range p.U {
		u := p.U[i].Val / row(p, i)[0]
		m[0] += (u + u*u) / p.Par[2]
	}
}
