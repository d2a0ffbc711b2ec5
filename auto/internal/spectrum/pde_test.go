package spectrum

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/pde/eq"
)

const piSquared = math.Pi * math.Pi

func allChecks() bool { return os.Getenv("PDEAUTO_ALL_CHECKS") != "" }

// checkLeading compares the modes with the exact spectrum of the discretization,
// which is known to within slack. Every mode must be within its error of an
// eigenvalue of its own, with no copy of that left over.
func checkLeading(t failer, got Result, exact []complex128, slack float64) {
	t.Helper()
	left := slices.Clone(exact)
	for _, m := range got.Modes {
		nearest := slices.MinFunc(left, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a-m.Value), cmplx.Abs(b-m.Value)) })
		if off := cmplx.Abs(nearest - m.Value); off > m.Error+slack {
			t.Fatalf("got %v ± %.1g, which is off by %.1g", m.Value, m.Error, off)
		}
		if imag(nearest) == 0 && imag(m.Value) != 0 {
			t.Fatalf("got %v for the real eigenvalue %v", m.Value, nearest)
		}
		i := slices.Index(left, nearest)
		left = slices.Delete(left, i, i+1)
	}
	want := 0
	for _, mu := range exact {
		if real(mu) > slack {
			want++
		}
	}
	if got.Unstable != want || got.Doubt != "" || len(got.Modes) < want+2 {
		t.Fatalf("%d unstable, want %d; doubt %q; %.6g", got.Unstable, want, got.Doubt, valuesOf(got.Modes))
	}
	for _, m := range got.Modes {
		same := func(mu complex128) bool { return cmplx.Abs(mu-m.Value) <= m.Error+slack }
		if i := slices.IndexFunc(left, same); i >= 0 && countNear(exact, left[i], slack) > countNear(left, left[i], slack) {
			t.Fatalf("a copy of %v is missing from %.6g", m.Value, valuesOf(got.Modes))
		}
	}
}

func countNear(values []complex128, z complex128, distance float64) (count int) {
	for _, v := range values {
		if cmplx.Abs(v-z) <= distance {
			count++
		}
	}
	return count
}

const noFluxMesh = "NTST = %d\nNCOL = 4\n[domain]\nx = [0.0, %e]\n"

func noFlux(b *eq.Boundary, g []float64) {
	for i := range g {
		g[i] = b.Normal(i)
	}
}

// laplacian returns the eigenvalues of −u″ on the unit interval with no flux, as
// discretized, by a dense solve that shares nothing with the search.
func laplacian(t *testing.T, depth int) []float64 {
	t.Helper()
	s := discretize(t, eq.Equations{PDE: func(p *eq.Point, f []float64) { f[0] = p.U[0].XX }, BC: noFlux},
		"parnames = ['p']\n"+fmt.Sprintf(noFluxMesh, depth, 1.0), 0)
	border := s.linearize()
	factors, err := s.jacobian.Factor(100, nil)
	s.check(err)
	n, solver := len(s.at.U), factors.Border(border, nil)
	inverse := mat.NewDense(n, n, nil)
	for i, m := range s.jacobian.Mass() {
		inverse.Set(i, i, m)
		solver.Solve(inverse.RawRowView(i))
	}
	var solved mat.Eigen
	solved.Factorize(inverse, mat.EigenNone)
	var values []float64
	for _, theta := range solved.Values(nil) {
		if cmplx.Abs(theta) > 1e-10 {
			values = append(values, -100-1/real(theta))
		}
	}
	return values
}

// A reaction is a linear reaction-diffusion system of three fields, whose matrix
// is base + p·slope, in arbitrary units.
type reaction struct {
	base, slope   [3][3]float64
	diffusivities [3]float64
	units         [3]float64
	length, time  float64
}

func drawReaction(random *rand.Rand) reaction {
	power := func(low, high float64) float64 { return math.Pow(10, low+(high-low)*random.Float64()) }
	r := reaction{length: power(-12, 12), time: power(-12, 12)}
	size := power(-2.3, -1)
	for i := range 3 {
		r.diffusivities[i], r.units[i] = size*power(0, 2), power(-12, 12)
		for j := range 3 {
			r.base[i][j], r.slope[i][j] = 2*random.NormFloat64(), random.NormFloat64()
		}
		r.base[i][i]--
	}
	return r
}

func (r reaction) equations() eq.Equations {
	return eq.Equations{BC: noFlux, PDE: func(p *eq.Point, f []float64) {
		for i := range f {
			f[i] = r.diffusivities[i] * r.length * r.length * p.U[i].Lap()
			for j, u := range p.U {
				f[i] += (r.base[i][j] + p.Par[0]*r.slope[i][j]) * u.Val * r.units[i] / r.units[j]
			}
			f[i] /= r.time
		}
	}}
}

// spectrum solves the dispersion relation for each eigenvalue of −Δ.
func (r reaction) spectrum(p float64, laplacian []float64) (values []complex128) {
	for _, k2 := range laplacian {
		a := mat.NewDense(3, 3, nil)
		a.Apply(func(i, j int, _ float64) float64 { return r.base[i][j] + p*r.slope[i][j] }, a)
		for i, d := range r.diffusivities {
			a.Set(i, i, a.At(i, i)-d*k2)
		}
		a.Scale(1/r.time, a)
		var solved mat.Eigen
		solved.Factorize(a, mat.EigenNone)
		values = append(values, solved.Values(nil)...)
	}
	return values
}

// Successive points are unrelated, and every unit is between 1e-12 and 1e12.
func TestRandomReactionDiffusion(t *testing.T) {
	systems := 24
	if allChecks() {
		systems = 1000
	}
	line, side := laplacian(t, 3), laplacian(t, 1)
	var plane []float64
	for _, a := range side {
		for _, b := range side {
			plane = append(plane, a+b)
		}
	}
	for seed := range systems {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(uint64(seed), 1))
			r := drawReaction(random)
			mesh, k2 := fmt.Sprintf(noFluxMesh, 3, r.length), line
			if seed%2 == 1 {
				mesh, k2 = fmt.Sprintf(noFluxMesh+"y = [0.0, %[2]e]", 1, r.length), plane
			}
			_, _ = fmt.Sscan(fmt.Sprintf("%e", r.length), &r.length)
			s := discretize(t, r.equations(), "unames = ['u', 'v', 'w']\nparnames = ['p']\n"+mesh, 0)
			for range 4 {
				s.at.Par[0] = 4*random.Float64() - 2
				got := s.leading(Request{Sharp: random.IntN(3) == 0, Stable: 3})
				checkLeading(t, got, r.spectrum(s.at.Par[0], k2), 1e-7/r.time)
			}
		})
	}
}

func TestStrongDrift(t *testing.T) {
	for _, peclet := range []float64{70, 200} {
		s := drift(t, peclet)
		for _, p := range []float64{-10000, -9000, -3000, -20, 5, 100, 1000, 50} {
			var exact []complex128
			for n := 1.0; n < 30; n++ {
				exact = append(exact, complex(p-n*n*piSquared, 0))
			}
			s.at.Par[0] = p
			checkLeading(t, s.leading(Request{}), exact, 1e-3)
		}
		s = drift(t, peclet)
		s.at.Par[0] = 4 * piSquared
		s.linearize()
		near, err := s.tracker.Nearest(t.Context(), s.jacobian, 0, Request{AtLeast: 2})
		if err != nil || cmplx.Abs(near[0].Value) > 1e-4 || cmplx.Abs(near[1].Value-3*piSquared) > 1e-4 {
			t.Errorf("Pe = %g: %v, error %v", peclet, valuesOf(near), err)
		}
	}
}

// The eigenvectors span e^±500, beyond what the solver can carry.
func TestExtremeDriftIsInDoubt(t *testing.T) {
	s := drift(t, 1000)
	s.at.Par[0] = 100
	if got := s.leading(Request{}); got.Doubt == "" {
		t.Errorf("%d unstable with no doubt: %.4g", got.Unstable, valuesOf(got.Modes))
	}
}

func TestHamiltonianSystem(t *testing.T) {
	s := soliton(t)
	for _, r := range []Request{{}, {}, {Sharp: true}} {
		got := s.leading(r)
		lowest := slices.IndexFunc(got.Modes, func(m Mode) bool { return imag(m.Value) > 0 && imag(m.Value) < 0.35 })
		mirror := slices.IndexFunc(got.Modes, func(m Mode) bool { return cmplx.Abs(m.Value+got.Modes[0].Value) < 1e-4 })
		if got.Unstable != 1 || got.Doubt != "" || lowest < 0 || mirror < 0 {
			t.Fatalf("%d unstable, doubt %q: %.4g", got.Unstable, got.Doubt, valuesOf(got.Modes))
		}
		for _, m := range got.Modes {
			if imag(m.Value) != 0 && (math.Abs(real(m.Value)) > m.Error || m.Error > 1e-6) {
				t.Errorf("%v ± %.1g is not on the axis", m.Value, m.Error)
			}
		}
		s.at.Par[0] += 0.03
		s.solve(0.1)
	}
}

// In u_t = v, v_t = u″ − (1.02 + w + ...)·v the damping is negative for a narrow band
// of short waves. The algebraic field w is v″/k₀².
func TestInstabilityOfShortWaves(t *testing.T) {
	const n0 = 30.0
	const k2 = n0 * n0 * piSquared
	s := discretize(t, eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			u, v, w := p.U[0], p.U[1], p.U[2]
			f[0], f[1], f[2] = v.Val, u.XX+100*((p.Par[0]-1)*v.Val-2*w.Val-w.XX/k2), v.XX/k2-w.Val
		},
		Mass: func(_ *eq.Point, m []float64) { m[0], m[1], m[2] = 1, 1, 0 },
	}, "unames = ['u', 'v', 'w']\nparnames = ['p']\nNTST = 5\nNCOL = 6\n[domain]\nx = [0.0, 1.0]", 0)
	for _, c := range []struct {
		p    float64
		want int
	}{{-0.01, 0}, {0.001, 2}, {0.01, 6}} { // the mode n grows if (1 − n²/n₀²)² < p
		s.at.Par[0] = c.p
		if got := s.leading(Request{}); got.Unstable != c.want || got.Doubt != "" {
			t.Errorf("%d unstable at %g, want %d; doubt %q", got.Unstable, c.p, c.want, got.Doubt)
		}
	}
}

// A slow mode is told from a neutral one, on coarse and fine meshes.
func TestErrorsOfSlowAndNeutralModes(t *testing.T) {
	for _, c := range []struct {
		depth       int
		rate, limit float64
	}{{1, 1e-9, 1e-11}, {1, 0, 1e-11}, {5, 0, 1e-8}, {10, 0, 1e-5}} {
		s := discretize(t, eq.Equations{BC: noFlux, PDE: func(p *eq.Point, f []float64) {
			f[0], f[1] = p.U[0].XX-0.01*p.U[0].Val, p.U[1].XX-c.rate*p.U[1].Val
		}}, "unames = ['u', 'z']\nparnames = ['p']\n"+fmt.Sprintf(noFluxMesh, c.depth, 1.0), 0)
		for range 2 {
			m := s.leading(Request{}).Modes[0]
			t.Log(m.Value, m.Error)
			if math.Abs(real(m.Value)+c.rate) > m.Error || (c.rate == 0 && m.Error > c.limit) || (c.rate > 0 && !m.stable()) {
				t.Errorf("depth %d: %v ± %.1g, want %g", c.depth, m.Value, m.Error, -c.rate)
			}
		}
	}
}

func TestIdenticalFieldsOnASquare(t *testing.T) {
	s := discretize(t, eq.Equations{BC: noFlux, PDE: func(p *eq.Point, f []float64) {
		for i, u := range p.U {
			f[i] = u.Lap() + p.Par[0]*u.Val
		}
	}}, "unames = ['a', 'b', 'c', 'd', 'e']\nparnames = ['p']\n"+fmt.Sprintf(noFluxMesh+"y = [0.0, 1.0]", 1, 1.0), 0)
	side := laplacian(t, 1)
	for _, p := range []float64{-1, 5, 9.8, 9.9, 3} {
		var exact []complex128
		for _, a := range side {
			for _, b := range side {
				exact = append(exact, slices.Repeat([]complex128{complex(p-a-b, 0)}, 5)...)
			}
		}
		s.at.Par[0] = p
		checkLeading(t, s.leading(Request{}), exact, 1e-8)
	}
}

func TestPoiseuilleFlow(t *testing.T) {
	if !allChecks() {
		t.Skip("set PDEAUTO_ALL_CHECKS")
	}
	s := poiseuille(t)
	for _, c := range []struct {
		reynolds float64
		want     int
		follow   bool
	}{{5500, 0, false}, {6000, 2, false}, {5770, 0, true}, {5775, 2, true}} {
		s.at.Par[0] = c.reynolds
		got := s.leading(Request{Follow: c.follow, Sharp: c.follow})
		if got.Unstable != c.want || got.Doubt != "" || math.Abs(imag(got.Modes[0].Value)-0.26943) > 0.003 {
			t.Errorf("Re = %g: %d unstable, doubt %q: %v", c.reynolds, got.Unstable, got.Doubt, valuesOf(got.Modes))
		}
	}
}

func BenchmarkLeading(b *testing.B) {
	for name, build := range map[string]func(testing.TB) *steady{"pulse": pulse, "poiseuille": poiseuille, "soliton": soliton} {
		b.Run(name, func(b *testing.B) {
			s := build(b)
			r := Request{Border: s.linearize(), Stable: 3, Vectors: true}
			for b.Loop() {
				got, err := s.tracker.Leading(b.Context(), s.jacobian, r)
				s.check(err)
				b.ReportMetric(float64(got.Solves), "solves")
			}
		})
	}
}

// A field without diffusion has an eigenvalue at each of the 120 points. They are
// too many for one shift, and closer together than the errors allowed.
func TestUnstableContinuumIsCountedOnce(t *testing.T) {
	s := discretize(t, eq.Equations{BC: noFlux, PDE: func(p *eq.Point, f []float64) {
		f[0], f[1] = p.U[0].XX-p.U[0].Val-p.U[1].Val, (0.1-p.X/100)*p.U[1].Val
	}}, "unames = ['u', 'w']\nparnames = ['p']\nNTST = 0\nNCOL = 6\n[domain]\nx = [0.0, 5.0]\ncells = [20]", 0)
	if got := s.leading(Request{}); got.Unstable != 120 || got.Doubt != "" {
		t.Errorf("%d unstable, doubt %q", got.Unstable, got.Doubt)
	}
}

// The Stokes operator on the unit square has the lowest eigenvalue 52.344691168.
// Its pressure gives infinite eigenvalues of index 2, and none may show.
func TestVelocityAndPressure(t *testing.T) {
	s := discretize(t, eq.Equations{
		Flux: func(p *eq.Point, flux []eq.Vector) {
			u, v, pressure := p.U[0], p.U[1], p.U[2].Val
			flux[0], flux[1] = eq.Vector{X: u.X - pressure, Y: u.Y}, eq.Vector{X: v.X, Y: v.Y - pressure}
		},
		PDE: func(p *eq.Point, f []float64) {
			f[0], f[1], f[2] = p.Par[0]*p.U[0].Val, p.Par[0]*p.U[1].Val, p.U[0].X+p.U[1].Y
		},
		Mass: func(_ *eq.Point, m []float64) { m[0], m[1] = 1, 1 },
		BC:   func(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].Val, b.U[1].Val },
	}, "unames = ['u', 'v', 'p']\norders = { p = 0 }\nparnames = ['s']\nNTST = 1\nNCOL = 7", 0)
	for p, want := range []int{0, 1, 3} { // the next is 92.12, twice
		s.at.Par[0] = 50 + 23*float64(p)
		got := s.leading(Request{Sharp: true})
		if off := math.Abs(s.at.Par[0] - real(got.Modes[0].Value) - 52.344691168); got.Unstable != want || got.Doubt != "" || off > 1e-2 {
			t.Errorf("%d unstable, want %d; doubt %q: %v", got.Unstable, want, got.Doubt, valuesOf(got.Modes))
		}
	}
}

// The pair hides behind slow modes whenever it is stable, at either end too. The
// first shift sees it at the lower frequency, and another at the higher.
func TestFollowKeepsACrossingPair(t *testing.T) {
	for _, frequency := range []complex128{0.3i, 200i} {
		var tracker *Tracker
		for i, side := range []complex128{0.1, -0.1, 0.05, -0.08, 1e-3, -1e-6} {
			p := planting{values: append(line(100, -0.01, 0.001), side+frequency)}
			pencil := p.build(t)
			if i == 0 {
				tracker = New(pencil.shape)
			}
			got := leading(t, tracker, pencil, Request{Follow: i > 1, Sharp: i > 1})
			if checkUnstable(t, got, p.spectrum(), 1e-3); i > 1 && got.Solves > 80 {
				t.Errorf("%d solves to follow", got.Solves)
			}
		}
	}
}

func TestFactorsOfTheJacobianSaveOne(t *testing.T) {
	s := discretize(t, eq.Equations{BC: noFlux, PDE: func(p *eq.Point, f []float64) { f[0] = p.U[0].XX + p.Par[0]*p.U[0].Val }},
		"parnames = ['p']\n"+fmt.Sprintf(noFluxMesh, 3, 1.0), -8)
	line := laplacian(t, 3)
	s.leading(Request{})
	for i, p := range []float64{-6, -4, 0, 3, 5} { // at 0 they are singular
		s.at.Par[0] = p
		s.linearize()
		factors, err := s.jacobian.Factor(0, nil)
		s.check(err)
		var exact []complex128
		for _, k2 := range line {
			exact = append(exact, complex(p-k2, 0))
		}
		got := s.leading(Request{Factors: factors})
		if checkLeading(t, got, exact, 1e-9); i < 2 && got.Factorizations > 0 {
			t.Errorf("%d factorizations at %g", got.Factorizations, p)
		}
	}
}
