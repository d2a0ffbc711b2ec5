package pde

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
)

// The Navier-Stokes equations in two or three dimensions, with the viscosity Par[0].
const flowFields = "unames = ['u', 'v', 'p']\norders = { p = 0 }\n"

func stress(p *eq.Point, flux []eq.Vector) {
	last, nu := len(p.U)-1, p.Par[0]
	for i, u := range p.U[:last] {
		flux[i] = eq.Vector{X: nu * u.X, Y: nu * u.Y, Z: nu * u.Z}
		*[]*float64{&flux[i].X, &flux[i].Y, &flux[i].Z}[i] -= p.U[last].Val
	}
}

func convection(p *eq.Point, f []float64) {
	last := len(p.U) - 1
	for i, u := range p.U[:last] {
		slopes := [3]float64{u.X, u.Y, u.Z}
		for a, velocity := range p.U[:last] {
			f[i] -= velocity.Val * slopes[a]
		}
		f[last] += slopes[i]
	}
}

func inertia(_ *eq.Point, m []float64) {
	for i := range len(m) - 1 {
		m[i] = 1
	}
}

// manufacturedFlux is [manufactured] for equations with a flux, whose divergence
// on the given fields it takes by differences of sixth order.
func manufacturedFlux(exact func(*eq.Point) []eq.Field, flux func(*eq.Point, []eq.Vector), pde func(*eq.Point, []float64), bc func(*eq.Boundary, []float64)) eq.Equations {
	known := func(p eq.Point, dx, dy, dz float64) []eq.Vector {
		p.X, p.Y, p.Z = p.X+dx, p.Y+dy, p.Z+dz
		p.U = exact(&p)
		out := make([]eq.Vector, len(p.U))
		flux(&p, out)
		return out
	}
	var sources sync.Map // by place
	e := manufactured(exact, pde, nil)
	reactions := e.PDE
	e.Flux, e.PDE = flux, func(p *eq.Point, f []float64) {
		reactions(p, f)
		key := [3]float64{p.X, p.Y, p.Z}
		source, ok := sources.Load(key)
		if !ok {
			sum := make([]float64, len(f))
			for m, weight := range []float64{-1, 9, -45, 0, 45, -9, 1} {
				const h = 4e-3
				d := h * float64(m-3)
				x, y, z := known(*p, d, 0, 0), known(*p, 0, d, 0), known(*p, 0, 0, d*min(1, math.Ceil(p.Z)))
				for i := range sum {
					sum[i] += weight / (60 * h) * (x[i].X + y[i].Y + z[i].Z)
				}
			}
			source, _ = sources.LoadOrStore(key, sum)
		}
		floats.Sub(f, source.([]float64))
	}
	e.BC = func(b *eq.Boundary, g []float64) {
		values, at := make([]float64, len(g)), *b
		at.U, at.Flux = exact(&b.Point), nil
		for _, v := range known(b.Point, 0, 0, 0) {
			at.Flux = append(at.Flux, v.X*b.Nx+v.Y*b.Ny+v.Z*b.Nz)
		}
		bc(&at, values)
		bc(b, g)
		floats.Sub(g, values)
	}
	return e
}

func gradient(p *eq.Point, flux []eq.Vector) {
	for i, u := range p.U {
		flux[i] = u.Grad()
	}
}

func decay(p *eq.Point, f []float64)        { f[0] = -p.U[0].Val }
func robinFlux(b *eq.Boundary, g []float64) { g[0] = b.Flux[0] + 2*b.U[0].Val }

// exactFlow returns the equations of a flow with known velocity and pressure.
func exactFlow(exact func(p *eq.Point, u []float64)) eq.Equations {
	return eq.Equations{Flux: stress, PDE: convection, Mass: inertia, Start: exact, Exact: exact, BC: func(b *eq.Boundary, g []float64) {
		var u [4]float64
		exact(&b.Point, u[:len(b.U)])
		for i := range len(b.U) - 1 {
			g[i] = b.U[i].Val - u[i]
		}
	}}
}

// kovasznay is the wake of a grid, with the pressure's mean over 0 < x < 1 removed.
func kovasznay(p *eq.Point, u []float64) {
	l := 0.5/p.Par[0] - math.Hypot(0.5/p.Par[0], 2*math.Pi)
	e := math.Exp(l * p.X)
	sin, cos := math.Sincos(2 * math.Pi * p.Y)
	u[0], u[1], u[2] = 1-e*cos, l/(2*math.Pi)*e*sin, (math.Expm1(2*l)/(2*l)-e*e)/2
}

// beltrami is the Arnold-Beltrami-Childress flow, which is its own vorticity. A
// force of the viscosity times the velocity keeps it steady.
func beltrami() eq.Equations {
	exact := func(p *eq.Point, u []float64) {
		u[0], u[1], u[2] = math.Sin(p.Z)+0.5*math.Cos(p.Y), 0.7*math.Sin(p.X)+math.Cos(p.Z), 0.5*math.Sin(p.Y)+0.7*math.Cos(p.X)
		u[3] = (1 + 0.25 + 0.49 - floats.Dot(u[:3], u[:3])) / 2 // of mean 0 on a cube about the origin
	}
	e := exactFlow(exact)
	e.PDE = func(p *eq.Point, f []float64) {
		var u [4]float64
		exact(p, u[:])
		convection(p, f)
		floats.AddScaled(f[:3], p.Par[0], u[:3])
	}
	e.Exact = func(p *eq.Point, u []float64) { exact(p, u) }
	return e
}

// With k points in a direction the error is of order k+1, and that of a pressure of order k.
func TestOrdersOfConvergenceInFluxForm(t *testing.T) {
	nonlinear := func(p *eq.Point, flux []eq.Vector) {
		u := p.U[0]
		k := 2 + p.X + u.Val*u.Val + 0.1*u.X*u.X
		flux[0] = eq.Vector{X: k*u.X + 0.5*u.Y, Y: k*u.Y + 0.5*u.X + u.Val, Z: k * u.Z}
	}
	curved := manufacturedFlux(oneWave(2, 1), nonlinear, decay, robinFlux)
	mixed := manufacturedFlux(
		func(p *eq.Point) []eq.Field { return []eq.Field{wave(p, 1, 2, 1), wave(p, -1, 1, 2)} },
		func(p *eq.Point, flux []eq.Vector) { flux[0] = eq.Vector{X: p.U[0].X + 0.3*p.U[1].X, Y: p.U[0].Y} },
		func(p *eq.Point, f []float64) { f[1] = p.U[1].Lap() - p.U[0].Val }, dirichlet)
	for _, c := range []struct {
		name      string
		equations eq.Equations
		constants string
		k, depth  int
		order     float64
	}{
		{"constant diffusivity", manufacturedFlux(oneWave(2, 3), gradient, decay, robinFlux), "", 3, 2, 5},
		{"nonlinear", curved, "", 3, 2, 4},
		{"interval", manufacturedFlux(oneWave(3, 0), nonlinear, decay, robinFlux), "domain.x = [0, 2]", 3, 4, 6},
		{"disk", curved, "domain.disk = { radius = 1 }", 4, 2, 5},
		{"triangle", curved, "domain.polygon = [[0, 0], [1, 0.1], [0.3, 0.8]]", 2, 2, 3},
		{"box", curved, "[domain]\nx = [0, 1]\ny = [0, 1]\nz = [1, 2]", 2, 1, 3},
		{"beside a collocated field", mixed, twoFields, 3, 2, 4},
		{"Kovasznay", exactFlow(kovasznay), flowFields + "parnames = ['nu']\nPAR = { nu = 0.025 }", 4, 2, 4},
		{"Kovasznay, periodic", exactFlow(kovasznay), flowFields + "parnames = ['nu']\nPAR = { nu = 0.025 }\ndomain.periodic = ['y']", 3, 2, 3},
		{"Beltrami", beltrami(), "unames = ['u', 'v', 'w', 'p']\norders = { p = 0 }\nparnames = ['nu']\nPAR = { nu = 1 }\n[domain]\nx = [-1, 1]\ny = [-1, 1]\nz = [-1, 1]", 3, 0, 3},
	} {
		t.Run(c.name, func(t *testing.T) { expectOrder(t, c.equations, c.constants, c.k, c.depth, c.order) })
	}
}

func TestAConstantDiffusivityGivesTheCollocatedSolutionOnAnInterval(t *testing.T) {
	source := func(p *eq.Point, f []float64) { f[0] = math.Exp(p.U[0].Val + p.X*p.Y) }
	for order := 1; order <= 4; order++ {
		constants := fmt.Sprintf("NTST = 1\nNCOL = %d\ndomain.x = [0, 0.3, 1]", order)
		weak := newton(t, discretize(t, eq.Equations{Flux: gradient, PDE: source, BC: robinFlux}, constants))
		collocated := newton(t, discretize(t, eq.Equations{PDE: func(p *eq.Point, f []float64) { source(p, f); f[0] += p.U[0].Lap() }, BC: robin}, constants))
		agree(t, "the weak solution", weak.U, collocated.U, 1e-12)
	}
}

// eigenvalues returns the finite eigenvalues at a state, by falling real part.
func eigenvalues(t tester, s *system, at problem.State) []complex128 {
	j := linearize(t, s, at)
	factors, err := j.Factor(0, nil)
	if err != nil {
		t.Fatal(err)
	}
	var massive []int
	var images [][]float64
	for u, m := range j.Mass() {
		if m != 0 {
			massive, images = append(massive, u), append(images, make([]float64, s.shape.Unknowns))
			images[len(images)-1][u] = m
		}
	}
	factors.Border(problem.Border{}, nil).Solve(images...)
	inverse := mat.NewDense(len(massive), len(massive), nil)
	inverse.Apply(func(i, k int, _ float64) float64 { return images[k][massive[i]] }, inverse)
	var eigen mat.Eigen
	if !eigen.Factorize(inverse, mat.EigenNone) {
		t.Fatal("no eigenvalues")
	}
	var values []complex128
	for _, reciprocal := range eigen.Values(nil) {
		if cmplx.Abs(reciprocal) > 1e-13*mat.Norm(inverse, 1) {
			values = append(values, 1/reciprocal)
		}
	}
	slices.SortFunc(values, func(a, b complex128) int { return cmp.Compare(real(b), real(a)) })
	return values
}

// randomMesh draws a triangle or a quadrilateral, whose corners may be as sharp as
// 3°, and refines some of its elements.
func randomMesh(t *rapid.T, equations eq.Equations, constants string, order int) *system {
	angle := rapid.Float64Range(3, 120).Draw(t, "angle") * math.Pi / 180
	far := rapid.Float64Range(0.5, 2).Draw(t, "far")
	domain := rapid.SampledFrom([]string{
		fmt.Sprintf("polygon = [[0, 0], [1, 0], [%g, %g]]", far*math.Cos(angle), far*math.Sin(angle)),
		fmt.Sprintf("polygon = [[0, 0], [1, 0], [%g, %g], [%g, %[2]g]]", far+math.Cos(angle), math.Sin(angle), math.Cos(angle)),
		"disk = { radius = 1 }",
	}).Draw(t, "domain")
	s := discretize(t, equations, fmt.Sprintf("%sNTST = 0\nNCOL = %d\n[domain]\n%s", constants, order, domain))
	marks := make([]mesh.Mark, s.space.Elements())
	marks[rapid.IntRange(0, len(marks)-1).Draw(t, "element")] = mesh.Refine
	p, _, err := s.on(s.space.Mesh.Adapt(marks), order)
	if err != nil {
		t.Fatal(err)
	}
	return p.(*system)
}

func TestAPositiveTensorIsStableAndConservative(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		anisotropy, jump := math.Exp(rapid.Float64Range(0, 9).Draw(t, "anisotropy")), math.Exp(rapid.Float64Range(-7, 7).Draw(t, "jump"))
		turn, twist := rapid.Float64Range(0, math.Pi).Draw(t, "turn"), rapid.Float64Range(0, 20).Draw(t, "twist")
		source := func(p *eq.Point, f []float64) { f[0] = 1 + p.X*p.X }
		s := randomMesh(t, eq.Equations{
			Flux: func(p *eq.Point, flux []eq.Vector) {
				sin, cos := math.Sincos(turn + twist*p.X)
				along, across := anisotropy*(cos*p.U[0].X+sin*p.U[0].Y), cos*p.U[0].Y-sin*p.U[0].X
				if p.X+p.Y > 0.6 {
					along, across = jump*along, jump*across
				}
				flux[0] = eq.Vector{X: cos*along - sin*across, Y: sin*along + cos*across}
			},
			PDE: source,
			BC: func(b *eq.Boundary, g []float64) {
				if g[0] = b.U[0].Val; b.Nx > 0.5 {
					g[0] += b.Flux[0]
				}
			},
			Measure:         source,
			BoundaryMeasure: func(b *eq.Boundary, m []float64) { m[1] = b.Flux[0] },
		}, "measures = ['source', 'inflow']\n", rapid.IntRange(2, 3).Draw(t, "order"))
		if len(s.shape.Weights) > 300 {
			return
		}
		at := newton(t, s)
		if m := observe(t, s, at).Measures; math.Abs(m[0]+m[1]) > 1e-15*anisotropy*max(jump, 1/jump)+1e-11*m[0] {
			t.Fatalf("the source is %.15g, and the inflow %.15g", m[0], m[1])
		}
		if leading := eigenvalues(t, s, at)[0]; real(leading) >= 0 {
			t.Fatalf("the eigenvalue %g is unstable", leading)
		}
	})
}

// elasticity has the shear modulus 1 and the Lamé constant Par[0].
func elasticity(p *eq.Point, flux []eq.Vector) {
	u, v := p.U[0], p.U[1]
	swelling, shear := p.Par[0]*(u.X+v.Y), u.Y+v.X
	flux[0], flux[1] = eq.Vector{X: 2*u.X + swelling, Y: shear}, eq.Vector{X: shear, Y: 2*v.Y + swelling}
}

func TestLowestEigenvaluesOfElasticityAndStokesFlow(t *testing.T) {
	const stokes = 52.344691168
	stokesFlow := eq.Equations{Flux: stress, PDE: convection, Mass: inertia}
	for _, c := range []struct {
		equations       eq.Equations
		constants       string
		want, tolerance float64
	}{
		{eq.Equations{Flux: elasticity}, twoFields + "PAR = { a = 10 }", 52.0778599, 2e-4},
		{stokesFlow, flowFields + "PAR = { a = 1 }", stokes, 2e-4},
		// A nearly incompressible solid has nearly the eigenvalue of the fluid.
		{eq.Equations{Flux: elasticity}, twoFields + "PAR = { a = 1e4 }", stokes, 1e-3},
		// On the disk that is the square of the first zero of J₁.
		{stokesFlow, flowFields + "PAR = { a = 1 }\ndomain.disk = { radius = 1 }", 14.681970642, 1e-5},
		{eq.Equations{Flux: elasticity}, twoFields + "PAR = { a = 1e4 }\ndomain.disk = { radius = 1 }", 14.681970642, 1e-2},
	} {
		order := "NCOL=12"
		if strings.Contains(c.constants, "disk") {
			order = "NCOL=6"
		}
		s := discretize(t, c.equations, "parnames = ['a']\nNTST = 0\n"+c.constants, order)
		leading := eigenvalues(t, s, zeroState(s))[0]
		t.Log(leading)
		if cmplx.Abs(leading+complex(c.want, 0)) > c.tolerance {
			t.Errorf("%q: the leading eigenvalue is %g, want %g", c.constants, leading, -c.want)
		}
	}
}

// A solid on springs is regular however free its sides are. An hourglass mode, which has
// neither strain nor mass, would make it singular.
func TestAFreeSolidHasNoHourglassMode(t *testing.T) {
	equations := eq.Equations{
		Flux: func(p *eq.Point, flux []eq.Vector) {
			for i, u := range p.U {
				flux[i] = u.Grad()
				for a, v := range p.U {
					*[]*float64{&flux[i].X, &flux[i].Y, &flux[i].Z}[a] += []float64{v.X, v.Y, v.Z}[i]
				}
			}
		},
		PDE: func(p *eq.Point, f []float64) {
			for i, u := range p.U {
				f[i] = -u.Val
			}
		},
		BC: func(b *eq.Boundary, g []float64) { copy(g, b.Flux) },
	}
	for _, constants := range []string{
		twoFields + "NCOL = 2", twoFields + "NCOL = 3", twoFields + "NCOL = 8\nNTST = 0", twoFields + "domain.periodic = ['x', 'y']",
		twoFields + "NTST = 0\ndomain.polygon = [[0, 0], [1, 0], [1.5, 1], [0.5, 1]]",
		"unames = ['u', 'v', 'w']\nNTST = 0\nNCOL = 3\n[domain]\nx = [0, 1]\ny = [0, 1]\nz = [0, 1]",
	} {
		s := discretize(t, equations, constants)
		factors, err := linearize(t, s, zeroState(s)).Factor(0, nil)
		if err != nil {
			t.Fatal(err)
		}
		if pivot := factors.Border(problem.Border{}, nil).Pivot(); pivot < 1e-7 {
			t.Errorf("%q: the least pivot is %g", constants, pivot)
		}
	}
}
