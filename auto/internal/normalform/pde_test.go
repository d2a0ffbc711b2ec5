package normalform

import (
	"fmt"
	"math"
	"testing"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/pde"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// atStart describes the function Start as a special point.
func atStart(t *testing.T, equations eq.Equations, text string, site family.Site) *family.Row {
	t.Helper()
	stages, err := constants.Parse("c.test.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	p, err := pde.New(equations).Discretize(stages[0])
	if err != nil {
		t.Fatal(err)
	}
	site.At = problem.State{U: make([]float64, p.Shape().Unknowns), Par: stages[0].Values}
	if err := p.Start(site.At); err != nil {
		t.Fatal(err)
	}
	return describe(t, p, site)
}

func hopf(omega float64) family.Site {
	return family.Site{Special: family.Special{Type: store.HB, Omega: omega}}
}

var branchPoint = family.Site{Special: family.Special{Type: store.BP}}

func TestBrusselatorInAnyUnits(t *testing.T) {
	const a, b = 2, 5.45
	for _, unit := range []struct{ field, time, length float64 }{{1, 1, 1}, {1e-12, 1e12, 1e-6}, {1e12, 1e-12, 1e6}} {
		equations := eq.Equations{
			PDE: func(p *eq.Point, f []float64) {
				x, y, d := p.U[0].Val/unit.field, p.U[1].Val/unit.field, math.Pow(p.Par[0]/unit.length, -2)/unit.field
				f[0] = (0.008*d*p.U[0].XX + x*x*y - (b+1)*x + a) * unit.field / unit.time
				f[1] = (0.004*d*p.U[1].XX - x*x*y + b*x) * unit.field / unit.time
			},
			BC:    func(p *eq.Boundary, g []float64) { g[0], g[1] = p.U[0].Val-a*unit.field, p.U[1].Val-b/a*unit.field },
			Start: func(_ *eq.Point, u []float64) { u[0], u[1] = a*unit.field, b/a*unit.field },
		}
		for k, want := range map[float64]float64{1: -0.219581197, 2: -0.223392171} {
			text := fmt.Sprintf("unames = ['X', 'Y']\nparnames = ['L']\nPAR.L = %v\nNTST = 4\nNCOL = 5\ndomain.x = [0, %e]", k*math.Pi*math.Sqrt(0.012/0.45), unit.length)
			row := atStart(t, equations, text, hopf(math.Sqrt(4.5775)/unit.time))
			expectLyapunov(t, fmt.Sprint("mode ", k, " in the units ", unit), row, want/(unit.field*unit.field*unit.length), 1e-7)
		}
	}
}

func TestGinzburgLandauOnARectangle(t *testing.T) {
	row := atStart(t, eq.Equations{PDE: func(p *eq.Point, f []float64) {
		u, v := p.U[0].Val, p.U[1].Val
		rate := complex(u, v) * (1.25 + 1i - (-1+0.1i)*complex(u*u+v*v, 0))
		f[0], f[1] = p.U[0].Lap()+real(rate), p.U[1].Lap()+imag(rate)
	}}, "unames = ['u', 'v']\nNTST = 1\nNCOL = 7\ndomain.x = [0, 6.283185307179586]\ndomain.y = [0, 3.141592653589793]", hopf(1))
	expectLyapunov(t, "the first mode", row, 2*1.5*1.5/(2*math.Pi*math.Pi), 1e-6)
}

func TestBautinPointWithASlavedField(t *testing.T) {
	const critical = math.Pi*math.Pi/18 + 5.0/12
	for _, b := range []float64{0.96, critical} {
		row := atStart(t, eq.Equations{
			PDE: func(p *eq.Point, f []float64) {
				u, v := p.U[0].Val, p.U[1].Val
				growth := 1 + b*(u*u+v*v) - p.U[2].Val
				f[0], f[1], f[2] = p.U[0].XX+growth*u-v, p.U[1].XX+growth*v+u, p.U[2].XX+u*u+v*v
			},
			Mass: func(_ *eq.Point, m []float64) { m[0], m[1], m[2] = 1, 1, 0 },
		}, "unames = ['u', 'v', 'w']\nNTST = 3\nNCOL = 5\ndomain.x = [0, 3.141592653589793]", hopf(1))
		if b == critical {
			expect(t, "the Bautin point", row, store.Degenerate)
		} else {
			expectLyapunov(t, fmt.Sprint("b = ", b), row, 3*(b-critical)/math.Pi, 1e-6)
		}
	}
}

func TestNonlinearBoundaryCondition(t *testing.T) {
	// The flux −|z|²z through both ends of (0, 2) damps the mean of z at the rate |z|².
	row := atStart(t, eq.Equations{
		PDE: func(p *eq.Point, f []float64) { f[0], f[1] = p.U[0].XX-2*p.U[1].Val, p.U[1].XX+2*p.U[0].Val },
		BC: func(b *eq.Boundary, g []float64) {
			u, v := b.U[0].Val, b.U[1].Val
			g[0], g[1] = b.Normal(0)+(u*u+v*v)*u, b.Normal(1)+(u*u+v*v)*v
		},
	}, "unames = ['u', 'v']\ndomain.x = [0, 2]", hopf(2))
	expectLyapunov(t, "the uniform mode", row, -0.5, 1e-8)
}

func TestMeshThatBreaksASymmetry(t *testing.T) {
	// The square of an even number of half waves is orthogonal to them, but only
	// nearly so on these elements.
	equations := eq.Equations{PDE: func(p *eq.Point, f []float64) {
		u := p.U[0].Val
		f[0] = p.U[0].XX + p.Par[0]*u + u*u - u*u*u
	}}
	for _, mesh := range []string{"NTST = 0\nNCOL = 6", "NTST = 1\nNCOL = 4", "NTST = 3\nNCOL = 2", "NTST = 3\nNCOL = 5"} {
		for k, want := range []string{1: store.Transcritical, store.Supercritical, store.Transcritical, store.Supercritical, store.Transcritical} {
			if k > 0 {
				text := fmt.Sprintf("PAR.a = %v\n%s\ndomain.x = [0, 0.23, 0.6, 1]", math.Pow(float64(k)*math.Pi, 2), mesh)
				expect(t, fmt.Sprint("mode ", k, " with ", mesh), atStart(t, equations, "parnames = ['a']\n"+text, branchPoint), want)
			}
		}
	}
}
