package pde

import (
	"cmp"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pdeauto/pdeauto/pde/eq"
)

func TestSolidsAndFluidsAreRegularAndStableOnAnyMesh(t *testing.T) {
	fewerChecks(t, 20)
	rapid.Check(t, func(t *rapid.T) {
		open := rapid.Bool().Draw(t, "open")
		equations, fields := eq.Equations{Flux: elasticity, BC: func(b *eq.Boundary, g []float64) {
			if g[0], g[1] = b.U[0].Val, b.U[1].Val; open && b.Nx > 0.01 {
				g[0], g[1] = b.Flux[0], b.Flux[1]
			}
		}}, twoFields+"PAR = { a = 1e3 }\n"
		if rapid.Bool().Draw(t, "fluid") {
			equations.Flux, equations.PDE, equations.Mass, fields = stress, convection, inertia, flowFields+"PAR = { a = 1 }\n"
		}
		s := randomMesh(t, equations, "parnames = ['a']\n"+fields, 3)
		if s.space.Elements() > 12 {
			return
		}
		// Those at infinity come out as large as the reciprocal root of the rounding error.
		values := eigenvalues(t, s, zeroState(s))
		slowest := cmplx.Abs(slices.MinFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a), cmplx.Abs(b)) }))
		if slowest < 1e-3 || real(values[0]) > 0 && slices.ContainsFunc(values, func(v complex128) bool { return real(v) > 0 && cmplx.Abs(v) < 1e9*slowest }) {
			t.Fatalf("the eigenvalues begin with %g, and the slowest has the size %g", values[0], slowest)
		}
	})
}

// The pressure y² of a fluid at rest is a polynomial of every element.
func TestAPressureIsStoredAndRestored(t *testing.T) {
	equations := eq.Equations{Flux: stress, Mass: inertia, PDE: func(p *eq.Point, f []float64) {
		convection(p, f)
		f[1] += 2 * p.Y
	}}
	const text = flowFields + "parnames = ['nu']\nPAR = { nu = 1 }\nNTST = 1\nNCOL = 3\nprobes = { top = { field = 'p', at = [0.3, 1] } }"
	s := discretize(t, equations, text)
	at := newton(t, s)
	if o := observe(t, s, at); !floats.EqualApprox([]float64{o.Measures[0], o.Max[2], o.Min[2]}, []float64{2. / 3, 2. / 3, -1. / 3}, 1e-12) {
		t.Errorf("%+v, want the pressure y² − 1/3", o)
	}
	snapshot := s.Snapshot(at.U, nil)
	solution, err := Open(snapshot)
	if err != nil {
		t.Fatal(err)
	}
	values := make([]float64, 3)
	if !solution.At([3]float64{0.2, 0.7}, values) || !floats.EqualApprox(values, []float64{0, 0, 0.49 - 1./3}, 1e-12) {
		t.Errorf("the stored solution is %v", values)
	}
	p, u, _, err := New(equations).Restore(parse(t, text, "NCOL=4", "NTST=2"), snapshot)
	if err != nil {
		t.Fatal(err)
	}
	agree(t, "the restored solution", u, newton(t, p.(*system)).U, 1e-11)
}

// A species that does not diffuse may jump between elements, and takes no condition.
func TestAFieldOfOrderZeroMayJump(t *testing.T) {
	for _, domain := range []string{"x = [0, 1]", "cells = [1, 1]", "element = 'triangle'", "x = [0, 1]\ny = [0, 1]\nz = [0, 1]"} {
		s := discretize(t, eq.Equations{
			PDE: func(p *eq.Point, f []float64) {
				f[0], f[1] = p.U[1].Val+math.Floor(2*p.X)-p.U[0].Val, p.U[1].Lap()-2
			},
			BC: func(b *eq.Boundary, g []float64) { g[0] = b.U[1].Val - b.X*b.X },
		}, twoFields+"orders = { u = 0 }\nNTST = 1\nNCOL = 3\n[domain]\n"+domain)
		solution, err := Open(s.Snapshot(newton(t, s).U, nil))
		if err != nil {
			t.Fatal(err)
		}
		for _, x := range []float64{0.499, 0.501} {
			place, values := [3]float64{x, 0.3, 0.3}, make([]float64, 2)
			clear(place[solution.Dim():])
			if !solution.At(place, values) || math.Abs(values[0]-x*x-math.Floor(2*x)) > 1e-11 {
				t.Errorf("%q: the fields at x = %g are %v", domain, x, values)
			}
		}
	}
}

// twoSquares has the regions "soft", from x = 0 to 1, and "hard", from 1 to 2.
const twoSquares = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
2 1 "soft"
2 2 "hard"
$EndPhysicalNames
$Nodes
6
1 0 0 0
2 1 0 0
3 2 0 0
4 0 1 0
5 1 1 0
6 2 1 0
$EndNodes
$Elements
2
1 3 2 1 1 1 2 5 4
2 3 2 2 2 2 3 6 5
$EndElements
`

// The heat 1 flows through the resistances 1 and 1/4 if the right end is 1.25 warmer.
func TestABoundaryIntegralSetsTheFlowThroughTwoRegions(t *testing.T) {
	path := filepath.Join(t.TempDir(), "two.msh")
	if err := os.WriteFile(path, []byte(twoSquares), 0o600); err != nil {
		t.Fatal(err)
	}
	at := newton(t, discretize(t, eq.Equations{
		Flux: func(p *eq.Point, flux []eq.Vector) {
			if flux[0] = p.U[0].Grad(); p.Region == "hard" {
				flux[0] = eq.Vector{X: 4 * p.U[0].X, Y: 4 * p.U[0].Y}
			}
		},
		BC: func(b *eq.Boundary, g []float64) {
			if g[0] = b.Flux[0]; math.Abs(b.Nx) > 0.5 {
				g[0] = b.U[0].Val - b.Par[1]*b.X/2
			}
		},
		BoundaryIntegral: func(b *eq.Boundary, q []float64) {
			if b.Nx > 0.5 {
				q[0] = b.Flux[0] - 1
			}
		},
	}, oneFreed+"NTST = 1\nNCOL = 2\ndomain.mesh = '"+filepath.ToSlash(path)+"'"))
	if math.Abs(at.Par[1]-1.25) > 1e-12 {
		t.Errorf("the right end is at %.15g", at.Par[1])
	}
}

// The error of the pressure drives a flow, which no mesh resolves relative to itself.
func TestAFluidAtRestNeedsFewElements(t *testing.T) {
	s, at, a := settle(t, discretize(t, eq.Equations{Flux: stress, Mass: inertia, PDE: func(p *eq.Point, f []float64) {
		convection(p, f)
		f[0], f[1] = f[0]+5*math.Exp(5*p.X+p.Y), f[1]+math.Exp(5*p.X+p.Y)
	}}, flowFields+"parnames = ['nu']\nPAR = { nu = 1 }\nNTST = 0\nNCOL = 6\nMAXEL = 40"), 1e-4)
	if top, want := observe(t, s, at).Max[2], math.Exp(6)-math.Expm1(5)*math.Expm1(1)/5; a.Capped || math.Abs(top-want) > 1e-3*want {
		t.Errorf("the pressure reaches %g, want %g; %+v", top, want, a)
	}
}
