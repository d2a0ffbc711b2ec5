package pde

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
)

// spike is a Gaussian of width 0.05 about the middle of the unit cube.
func spike(dim int) eq.Equations {
	return manufactured(func(p *eq.Point) []eq.Field {
		const a = 400
		x, y := p.X-0.5, float64(dim-1)*(p.Y-0.5)
		u := math.Exp(-a * (x*x + y*y))
		return []eq.Field{{Val: u, XX: (4*a*a*x*x - 2*a) * u, YY: float64(dim-1) * (4*a*a*y*y - 2*a) * u}}
	}, reaction, dirichlet)
}

// settle solves and adapts until the mesh stays as it is.
func settle(t *testing.T, s *system, tolerance float64) (*system, problem.State, problem.Adaptation) {
	t.Helper()
	for pass := range 40 {
		at := newton(t, s)
		a, err := s.Adapt(problem.Goal{U: at.U, Tolerance: tolerance, Coarsen: pass == 0})
		if err != nil {
			t.Fatal(err)
		}
		if a.Problem == nil {
			return s, at, a
		}
		s = a.Problem.(*system)
	}
	t.Fatal("the mesh does not settle")
	return nil, problem.State{}, problem.Adaptation{}
}

func TestAdaptivityReachesTheTolerance(t *testing.T) {
	for _, c := range []struct {
		dim       int
		constants string
		tolerance float64
	}{
		{1, "domain.x = [0, 1]", 1e-9},
		{2, "NCOL = 6", 1e-6},
		{2, "domain.disk = { radius = 0.5, center = [0.6, 0.5] }\nNTST = 1\nNCOL = 6", 1e-5},
		{2, "domain.element = 'triangle'", 1e-4},
	} {
		s, at, a := settle(t, discretize(t, spike(c.dim), c.constants), c.tolerance)
		e := observe(t, s, at).Measures[0]
		t.Logf("%q: %d elements, error %.2g", c.constants, s.space.Elements(), e)
		if a.Capped || e > c.tolerance || !s.space.Mesh.Adapted() {
			t.Errorf("%q: error %g for the tolerance %g (capped: %v)", c.constants, e, c.tolerance, a.Capped)
		}
	}
}

func TestASymmetricProblemKeepsASymmetricMeshUpToTheCap(t *testing.T) {
	s, _, a := settle(t, discretize(t, spike(2), "MAXEL = 150"), 1e-9)
	if !a.Capped || a.Error < 1e-9 || s.space.Elements() > 150 || s.space.Elements() < 75 {
		t.Errorf("%d elements, %+v", s.space.Elements(), a)
	}
	var centres [][3]float64
	for e := range s.space.Elements() {
		centres = append(centres, s.space.Centre(e))
	}
	for _, c := range centres {
		if !slices.Contains(centres, [3]float64{1 - c[0], c[1]}) || !slices.Contains(centres, [3]float64{c[1], c[0]}) {
			t.Fatalf("the element at %v has no mirror image", c)
		}
	}
}

func TestAnAdaptedSolutionIsStoredExactly(t *testing.T) {
	for _, constants := range []string{"", "domain.element = 'triangle'", "domain.disk = { radius = 1 }\nNTST = 1"} {
		s, at, _ := settle(t, discretize(t, spike(2), constants), 1e-3)
		stored := s.Snapshot(at.U, at.U)
		p, u, tangent, err := New(s.discrete.Equations).Restore(s.constants, stored)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(u, at.U) || !slices.Equal(tangent, at.U) || !slices.Equal(p.Snapshot(u, nil).Places, stored.Places) {
			t.Errorf("%q: the restored solution differs", constants)
		}
		solution, err := Open(stored)
		if err != nil {
			t.Fatal(err)
		}
		var value [1]float64
		if !solution.At([3]float64{0.52, 0.47}, value[:]) || math.Abs(value[0]-math.Exp(-0.52)) > 1e-3 || solution.At([3]float64{2, 2}, value[:]) {
			t.Errorf("%q: the value is %g, want %g", constants, value[0], math.Exp(-0.52))
		}
	}
}

func TestRestoreFollowsTheConstants(t *testing.T) {
	s := discretize(t, flow(1, 2), twoFields+"NCOL = 6")
	stored := s.Snapshot(newton(t, s).U, nil)
	swapped := eq.Equations{PDE: reaction, Exact: func(p *eq.Point, u []float64) { u[0], u[1] = wave(p, 1, 2, 1).Val, wave(p, 1, 2, 2).Val }}
	for _, change := range []string{"NCOL = 8", "NTST = 3", "NTST = 1", "domain.cells = [3, 5]", "domain.element = 'triangle'"} {
		p, u, _, err := New(swapped).Restore(parse(t, "unames = ['v', 'u']\n"+change), stored)
		if err != nil {
			t.Fatalf("%s: %v", change, err)
		}
		if e := observe(t, p.(*system), problem.State{U: u}).Measures[0]; e > 1e-6 {
			t.Errorf("%s: error %g", change, e)
		}
	}
	for change, want := range map[string]string{
		"unames = ['u', 'w']":                          `no field "w"`,
		twoFields + "[domain]\nx = [0, 2]\ny = [0, 1]": "another domain",
	} {
		if _, _, _, err := New(swapped).Restore(parse(t, change), stored); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want one that says %s", change, err, want)
		}
	}
}

func TestExtremesAreThoseOfThePolynomials(t *testing.T) {
	// The maximum is inside an element, and the minimum at a corner, where no node is.
	s := discretize(t, eq.Equations{PDE: reaction, Start: func(p *eq.Point, u []float64) {
		u[0] = 1 - (p.X-0.3)*(p.X-0.3) - (p.Y-0.4)*(p.Y-0.4)
	}}, "NCOL = 3")
	at := problem.State{U: make([]float64, s.shape.Unknowns)}
	if err := s.Start(at); err != nil {
		t.Fatal(err)
	}
	if o := observe(t, s, at); math.Abs(o.Max[0]-1) > 1e-14 || math.Abs(o.Min[0]-0.15) > 1e-13 {
		t.Errorf("extremes %v and %v, want 0.15 and 1", o.Min, o.Max)
	}
}

// The Stokes flow under a lid of speed 1 has ω ~ 1/r in two corners, so no mesh
// meets the tolerance. Its vortex has ψ = −0.100076 on every fine one.
func TestAJumpInWallSpeedEndsAtTheCap(t *testing.T) {
	s, at, a := settle(t, discretize(t, eq.Equations{
		PDE: func(p *eq.Point, f []float64) { f[0], f[1] = p.U[0].Lap()+p.U[1].Val, p.U[1].Lap() },
		BC: func(b *eq.Boundary, g []float64) {
			if g[0], g[1] = b.U[0].Val, b.Normal(0); b.Side == "top" {
				g[1]--
			}
		},
	}, twoFields+"NCOL = 5"), 0.05)
	if psi := observe(t, s, at).Min[0]; !a.Capped || math.Abs(psi+0.100076) > 1e-5 {
		t.Errorf("ψ = %g, %+v", psi, a)
	}
	factors, err := linearize(t, s, at).Factor(0, nil)
	if err != nil {
		t.Fatal(err)
	}
	if pivot := factors.Border(problem.Border{}, nil).Pivot(); pivot < 1e-3 {
		t.Errorf("the least pivot is %g, as if the problem were singular", pivot)
	}
}

// A polynomial that every face can carry is reproduced on any hanging mesh, and
// survives every change of mesh.
func TestHangingFacesAreExactOnPolynomials(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := rapid.SampledFrom([]struct {
			domain string
			x, z   float64 // 0 removes that coordinate
		}{
			{"x = [0, 0.3, 1]\ny = [0, 2]", 1, 0},
			{"x = [0, 1]\ny = [0, 2]\nperiodic = ['x']", 0, 0},
			{"polygon = [[0, 0], [2, 0.5], [2.5, 2], [0.5, 1.5]]", 1, 0},
			{"polygon = [[0, 0], [2, 0], [0.7, 1.5]]\nelement = 'triangle'", 1, 0},
			{"x = [0, 1]\ny = [0, 2]\nz = [1, 2]", 1, 1},
		}).Draw(t, "domain")
		exact := func(p *eq.Point) []eq.Field {
			x, y, z := c.x*p.X, p.Y, c.z*p.Z
			return []eq.Field{{Val: x*x + x*y - 2*y*y + 3*y*z + z*x, X: c.x * (2*x + y + z), Y: x - 4*y + 3*z, Z: c.z * (3*y + x), XX: 2 * c.x, YY: -4}}
		}
		equations := manufactured(exact, laplace, robin)
		if !strings.Contains(c.domain, "triangle") && rapid.Bool().Draw(t, "weak") {
			equations = manufacturedFlux(exact, gradient, decay, robinFlux)
		}
		s := discretize(t, equations, "NTST = 0\nNCOL = 3\n[domain]\n"+c.domain)
		at := newton(t, s)
		for range 3 {
			marks := make([]mesh.Mark, s.space.Elements())
			marks[rapid.IntRange(0, len(marks)-1).Draw(t, "element")] = mesh.Refine
			p, transfer, err := s.on(s.space.Mesh.Adapt(marks), 3)
			if err != nil {
				t.Fatal(err)
			}
			s, at.U = p.(*system), transfer(at.U)
		}
		if carried, solved := observe(t, s, at).Measures[0], solveError(t, s); carried > 1e-12 || solved > 1e-11 {
			t.Fatalf("the carried solution is off by %g, and the new one by %g", carried, solved)
		}
	})
}

func TestAdaptivityIgnoresUnitsAndNoise(t *testing.T) {
	elements := -1
	for _, unit := range []float64{1, 1e-12, 1e12} {
		// The field v is 0 but for rounding.
		s := discretize(t, eq.Equations{
			PDE: func(p *eq.Point, f []float64) {
				u := p.U[0].Val / unit
				f[0], f[1] = p.U[0].XX-1e4*(p.U[0].Val-unit), p.U[1].XX+unit*((u+1)*(u-1)-u*u+1)
			},
		}, twoFields+onInterval+"NTST = 4")
		at := newton(t, s)
		a, err := s.Adapt(problem.Goal{U: at.U, At: &at, Tolerance: 1e-6})
		if err != nil || a.Problem == nil || a.Elements >= 2*s.space.Elements() || elements >= 0 && a.Elements != elements {
			t.Errorf("in the unit %g: %+v, %v; want %d elements", unit, a, err, elements)
		}
		elements = a.Elements
	}
}

func TestTheCapIsNamed(t *testing.T) {
	root := eq.Equations{PDE: func(p *eq.Point, f []float64) { f[0] = p.U[0].XX + math.Pow(p.X, -1.7) }}
	for constants, want := range map[string]string{"MAXEL = 12": "MAXEL = 12", "MAXEL = 10000": "depth"} {
		_, _, a := settle(t, discretize(t, root, onInterval+constants), 1e-5)
		says(t, a.Cap, want)
	}
}

// The mean of the solution of −u″ = 1 left of c, and 0 right of it, is c²/4 − c³/6.
func TestAFinerSystemShowsTheErrorOfAJump(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := rapid.Float64Range(0.05, 0.95).Draw(t, "jump")
		s := discretize(t, eq.Equations{
			PDE: func(p *eq.Point, f []float64) {
				if f[0] = p.U[0].XX; p.X < c {
					f[0]++
				}
			},
			Measure: func(p *eq.Point, m []float64) { m[0] = p.U[0].Val },
		}, onInterval+"measures = ['mean']\nNTST = 2", fmt.Sprint("NCOL=", rapid.IntRange(3, 8).Draw(t, "order")))
		finer, _, err := s.Finer()
		if err != nil {
			t.Fatal(err)
		}
		mean := observe(t, s, newton(t, s)).Measures[0]
		estimate := math.Abs(observe(t, finer.(*system), newton(t, finer.(*system))).Measures[0] - mean)
		if e := math.Abs(mean - (c*c/4 - c*c*c/6)); e > 1e-5 && (estimate < e/2 || estimate > 2*e) {
			t.Fatalf("the error is %g, and its estimate %g", e, estimate)
		}
	})
}
