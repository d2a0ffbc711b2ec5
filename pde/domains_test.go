package pde_test

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/pdeauto/pdeauto/auto"
	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/pde"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// curves holds the curved sides of the domains below.
func curves(side string, s float64) (x, y float64) {
	switch side {
	case "quarter":
		return 0.5 + 0.5*math.Sin(s*math.Pi/2), 0.5 * math.Cos(s*math.Pi/2)
	case "dome":
		return 1 - 2*s, 2 * math.Sqrt(s*(1-s))
	case "bite":
		return 0.5 * math.Sin(s*math.Pi/2), 0.5 * math.Cos(s*math.Pi/2)
	}
	y, x = math.Sincos(2 * math.Pi * s)
	r := 1 + 0.1*math.Cos(6*math.Pi*s)
	return r * x, r * y
}

const houstisDomain = `polygon = [[1, 0], [0, 0], [0.1, 0.5], [0.5, 0.5]]
sides = ["flux", "robin", "fixed", "quarter"]
curved = ["quarter"]`

// planeDomains are [domain] tables, by name.
var planeDomains = map[string]string{
	"disk":     "disk = { radius = 0.8, center = [0.1, 0.2] }",
	"triangle": "polygon = [[0, 0], [0.2, 0.9], [1, 0]]\nsides = ['flux', 'robin', 'fixed']",
	"arrow":    "polygon = [[0, 0], [0.4, 0], [1, 0], [0.6, 0.5], [1.1, 1], [0, 0.8]]\nsides = ['fixed', 'flux', 'robin', 'flux', 'fixed', 'robin']",
	"tangent":  houstisDomain,
	"dome":     "polygon = [[1, 0], [-1, 0]]\nsides = ['dome', 'flux']\ncurved = ['dome']",
	"concave":  "polygon = [[0.5, 0], [1, 0], [1, 1], [0, 1], [0, 0.5]]\nsides = ['flux', 'fixed', 'robin', 'flux', 'bite']\ncurved = ['bite']",
	"closed":   "polygon = [[1.1, 0]]\nsides = ['rim']\ncurved = ['rim']",
}

// sails is a mesh of a triangle and a quadrilateral of second order, which share
// a curved edge.
const sails = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
1 1 "flux"
1 2 "fixed"
$EndPhysicalNames
$Nodes
11
1 0 0 0
2 1 0 0
3 1 1 0
4 0 0.9 0
5 1.8 0.5 0
6 0.5 -0.1 0
7 1.05 0.5 0
8 0.5 0.9 0
9 0 0.45 0
10 1.45 0.2 0
11 1.4 0.75 0
$EndNodes
$Elements
4
1 8 2 1 1 1 2 6
2 8 2 2 2 2 5 10
3 16 2 9 1 1 2 3 4 6 7 8 9
4 9 2 9 1 3 5 2 11 10 7
$EndElements
`

// bySide is Δu = u − 6·sin(x + 2y), whose solution is that sine, with
// a kind of condition chosen by the name of the side.
var bySide = eq.Equations{
	PDE: func(p *eq.Point, f []float64) { f[0] = p.U[0].Lap() - p.U[0].Val + 6*math.Sin(p.X+2*p.Y) },
	BC: func(b *eq.Boundary, g []float64) {
		value := b.U[0].Val - math.Sin(b.X+2*b.Y)
		flux := b.Normal(0) - (b.Nx+2*b.Ny)*math.Cos(b.X+2*b.Y)
		switch b.Side {
		case "fixed":
			g[0] = value
		case "flux":
			g[0] = flux
		default:
			g[0] = flux + 2*value
		}
	},
	Exact: func(p *eq.Point, u []float64) { u[0] = math.Sin(p.X + 2*p.Y) },
	Curve: curves,
}

// runOn returns the labelled points of a run on a domain.
func runOn(t *testing.T, equations eq.Equations, domain string, overrides ...string) []store.Point {
	t.Helper()
	stages, err := constants.Parse("c.domain.toml", []byte("parnames = ['a']\n[domain]\n"+domain), overrides...)
	if err != nil {
		t.Fatal(err)
	}
	points, err := auto.Run(t.Context(), pde.New(equations), stages[0], auto.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return points
}

func errorOn(t *testing.T, equations eq.Equations, domain string, depth, order int) float64 {
	t.Helper()
	return runOn(t, equations, domain, "NMX=1", "IPS=4", fmt.Sprint("NTST=", depth), fmt.Sprint("NCOL=", order))[0].Measures[0]
}

func TestHighOrderOnPlaneDomains(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sails.msh")
	if err := os.WriteFile(path, []byte(sails), 0o600); err != nil {
		t.Fatal(err)
	}
	domains := maps.Clone(planeDomains)
	domains["Gmsh"] = fmt.Sprintf("mesh = %q", path)
	for name, domain := range domains {
		t.Run(name, func(t *testing.T) {
			if order := math.Log2(errorOn(t, bySide, domain, 1, 4) / errorOn(t, bySide, domain, 2, 4)); order < 4.5 {
				t.Errorf("the order with NCOL = 4 is %.1f", order)
			}
			if e := errorOn(t, bySide, domain, 1, 10); e > 1e-10 {
				t.Errorf("the error with NCOL = 10 is %.2g", e)
			}
			triangles := domain + "\nelement = 'triangle'"
			if order := math.Log2(errorOn(t, bySide, triangles, 3, 3) / errorOn(t, bySide, triangles, 4, 3)); order < 4 {
				t.Errorf("the order of triangles is %.1f", order)
			}
		})
	}
}

// Example 2 of Houstis, Mitchell and Rice (1985), whose best error is 1.2e-8.
func TestHoustisExample2OnItsCurvedDomain(t *testing.T) {
	operator := func(p *eq.Point, u eq.Field) float64 {
		return u.XX + u.YY/(p.X*p.X) + 2*u.X/p.X + u.Y/(p.X*math.Tan(p.Y))
	}
	equations := eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			u := math.Exp(p.X + p.Y)
			f[0] = operator(p, p.U[0]) - operator(p, eq.Field{X: u, Y: u, XX: u, YY: u})
		},
		BC:    func(b *eq.Boundary, g []float64) { g[0] = b.U[0].Val - math.Exp(b.X+b.Y) },
		Exact: func(p *eq.Point, u []float64) { u[0] = math.Exp(p.X + p.Y) },
		Curve: curves,
	}
	if e := errorOn(t, equations, houstisDomain, 2, 6); e > 1e-9 {
		t.Errorf("the error is %.2g", e)
	}
}

// The equilateral triangle of side 1 has the eigenvalues 16π²(m² + mn + n²)/9. The
// second is double, and stays so only on a mesh with its symmetry.
func TestSymmetricPolygonKeepsDoubleEigenvalues(t *testing.T) {
	equations := eq.Equations{PDE: func(p *eq.Point, f []float64) { f[0] = p.U[0].Lap() + p.Par[0]*p.U[0].Val }}
	domain := fmt.Sprintf("polygon = [[0, 0], [1, 0], [0.5, %v]]", math.Sqrt(0.75))
	var found []store.Point
	for _, p := range runOn(t, equations, domain, "NTST=1", "NCOL=6", "DS=20", "DSMAX=20", "RL1=130", "estimate=false") {
		if p.Kind == store.BP {
			found = append(found, p)
		}
	}
	if len(found) != 2 {
		t.Fatalf("there are %d branch points, want 2", len(found))
	}
	for i, squares := range []float64{3, 7} {
		if p, want := found[i], 16*math.Pi*math.Pi*squares/9; math.Abs(p.Par[0]/want-1) > 1e-7 || p.Multiplicity != i+1 {
			t.Errorf("a branch point is at %v with multiplicity %d, want %v and %d", p.Par[0], p.Multiplicity, want, i+1)
		}
	}
}

// Δu − u is stable under any of these conditions. Collocation on skewed cells must
// not make it otherwise.
func TestSkewedCellsAddNoUnstableEigenvalues(t *testing.T) {
	for _, polygon := range []string{
		"[[0, 0], [-1, 1], [2, 0], [-1, -1]]",
		"[[0, 0], [1.732, 0], [0, 1]]",
		"[[0, 0], [3, 0], [3, 0.53]]",
	} {
		for _, order := range []int{4, 6, 8} {
			if p := runOn(t, bySide, "sides = ['flux']\npolygon = "+polygon, "NMX=1", "NTST=0", fmt.Sprint("NCOL=", order))[0]; p.Unstable != 0 {
				t.Errorf("%s with NCOL = %d has %d unstable eigenvalues", polygon, order, p.Unstable)
			}
		}
	}
}
