// Package dispersion is the system u_t = DΔu + (A + λB)u − u³ with no-flux walls,
// for any number of fields. The parameters are λ, and then for each field its
// diffusion and its rows of A and B.
package dispersion

import "github.com/pdeauto/pdeauto/pde/eq"

// PDE is the diffusion and the reactions.
func PDE(p *eq.Point, f []float64) {
	n := len(f)
	for i := range f {
		u, row := p.U[i].Val, p.Par[1+i*(2*n+1):]
		f[i] = row[0]*p.U[i].Lap() - u*u*u
		for j := range f {
			f[i] += (row[1+j] + p.Par[0]*row[1+n+j]) * p.U[j].Val
		}
	}
}

// BC lets nothing pass the walls.
func BC(b *eq.Boundary, g []float64) {
	for i := range g {
		g[i] = b.Normal(i)
	}
}
