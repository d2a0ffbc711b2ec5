package demos_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/demos/ginzburg"
	"github.com/pdeauto/pdeauto/demos/oscillator"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// orbitsOf returns the points that are orbits.
func orbitsOf(points []store.Point) []store.Point {
	return slices.DeleteFunc(slices.Clone(points), func(p store.Point) bool { return p.Period == 0 })
}

// orbitsAt returns the orbits at a value of the first parameter, of which there must be one.
func orbitsAt(t *testing.T, points []store.Point, value float64) []store.Point {
	t.Helper()
	found := slices.DeleteFunc(orbitsOf(points), func(p store.Point) bool { return math.Abs(p.Par[0]-value) > 1e-9*math.Abs(value) })
	if len(found) == 0 {
		t.Fatalf("no orbit at %v", value)
	}
	return found
}

func hasPeriod(t *testing.T, p store.Point, want float64) {
	t.Helper()
	near(t, fmt.Sprintf("the period at %v %.6g", p.Kind, p.Par[0]), p.Period, want, 1e-7)
}

// hasMultipliers checks the leading ones. A complex one stands for its pair.
func hasMultipliers(t *testing.T, p store.Point, want ...complex128) {
	t.Helper()
	got := slices.DeleteFunc(slices.Clone(p.Multipliers), func(z complex128) bool { return imag(z) < -1e-7 })
	if len(got) < len(want) {
		t.Fatalf("at %.6g the multipliers are %.8g, want %v", p.Par[0], p.Multipliers, want)
	}
	for k, value := range want {
		near(t, fmt.Sprintf("at %.6g the distance of %.8g from %v", p.Par[0], got[k], value), cmplx.Abs(got[k]-value), 0, 1e-5*max(1, cmplx.Abs(value)))
	}
}

// hasOscillatorPoints checks the four bifurcations of the Brusselator's first
// branch, and that their errors are estimated.
func hasOscillatorPoints(t *testing.T, points []store.Point, tolerance float64) {
	t.Helper()
	found := only(orbitsOf(points), store.BP, store.TR, store.PD, store.LP)
	if len(found) != 4 {
		t.Fatalf("%d bifurcations, want 4: %+v", len(found), found)
	}
	for k, want := range []struct {
		kind                  store.Kind
		length, period, angle float64
	}{
		{store.BP, 1.239085374, 3.479784486, 0},
		{store.TR, 1.784495164, 3.427375350, 0.60882629},
		{store.TR, 1.875159671, 3.423636487, 0.52230117},
		{store.BP, 1.88610772, 3.423487706, 0},
	} {
		p := found[k]
		if p.Kind != want.kind || p.Multiplicity != 1 {
			t.Errorf("point %d is a %v of multiplicity %d, want a simple %v", k, p.Kind, p.Multiplicity, want.kind)
		}
		near(t, "L", p.Par[0], want.length, tolerance)
		near(t, "the period", p.Period, want.period, tolerance/10)
		near(t, "the angle", p.Angle, want.angle, 10*tolerance)
		if p.Error != nil {
			near(t, "L, by its estimate,", p.Par[0], want.length, 3*p.Error[0]+2e-8)
			near(t, "the period, by its estimate,", p.Period, want.period, 3*p.PeriodError+2e-9)
		}
	}
}

func TestOscillator(t *testing.T) {
	s := demo(t, "oscillator")
	points := s.run("NTST=2", "TOL=1e-4")
	hasOscillatorPoints(t, points, 1e-3)
	var counts []int
	for _, p := range orbitsOf(s.rows) {
		if p.Kind == store.None || p.Kind == store.UZ {
			counts = append(counts, p.Unstable)
		}
		if p.Uncertain != "" || p.Kind == store.TR && p.Error == nil {
			t.Errorf("at L = %v the estimate is %v, and the doubt %q", p.Par[0], p.Error, p.Uncertain)
		}
	}
	if counts = slices.Compact(counts); counts[0] != 0 || counts[1] != 1 || counts[len(counts)-1] != 4 {
		t.Errorf("the counts of unstable multipliers are %v", counts)
	}

	// A restart on a finer mesh, with the period as its target.
	points = s.run(fmt.Sprint("IRS=", orbitsAt(t, points, 0.6)[0].Label), "IPS=2", "NCOL=12", "UZSTOP.period=3.3205790571")
	hasPeriod(t, points[0], 3.0898641918)
	near(t, "L at the period of L = 0.8", last(points).Par[0], 0.8, 1e-7)
}

func TestOscillatorValues(t *testing.T) {
	skipUnlessAllChecks(t)
	points := demo(t, "oscillator").run()
	hasOscillatorPoints(t, points, 1e-6)
	for _, want := range []struct {
		length, period, largest, least, departure float64
		multipliers                               []complex128
	}{
		{0.6, 3.0898641918, 2.838483, 1.422030, 0.115698045, []complex128{0.66545563, 0.12953882 + 0.15877536i, -0.00924630 + 0.01290558i}},
		{0.8, 3.3205790571, 3.509921, 1.174936, 0.271302175, nil},
		{1, 3.4350035669, 3.838934, 1.089143, 0.337426248, []complex128{0.74988516, 0.16160585 + 0.25510460i, 0.22265441, 0.05112507, 0.00167382 + 0.03875809i}},
		{1.5, 3.4637144252, 4.054323, 1.040243, 0.309516259, []complex128{1.11651428, 0.50968690 + 0.47468477i, 0.37615945 + 0.32275331i}},
		{2, 3.4243237308, 3.984794, 1.054209, 0.211645619, []complex128{1.02033034 + 0.69286846i, 0.99482599 + 0.60648084i, 0.97150247, 0.26903091 + 0.43412408i}},
	} {
		p := orbitsAt(t, points, want.length)[0]
		hasPeriod(t, p, want.period)
		hasMultipliers(t, p, want.multipliers...)
		near(t, "the largest X", p.Max[0], want.largest, 5e-6)
		near(t, "the least X", p.Min[0], want.least, 5e-6)
		near(t, "the mean of (X − A)²", p.Measures[0], want.departure, 1e-7)
	}
}

func TestOscillatorAtEveryStepLength(t *testing.T) {
	skipUnlessAllChecks(t)
	for _, longest := range []string{"0.05", "0.1", "0.2", "0.5", "0.7", "1"} {
		t.Run(longest, func(t *testing.T) {
			hasOscillatorPoints(t, demo(t, "oscillator").run("DSMAX="+longest, "TOL=1e-5", "estimate=false"), 1e-6)
		})
	}
}

func TestStronglyUnstableOrbit(t *testing.T) {
	skipUnlessAllChecks(t)
	s := demo(t, "oscillator")
	s.equations = eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			oscillator.PDE(p, f)
			f[2] = p.U[2].XX + (math.Pi*math.Pi+8)*p.U[2].Val + p.U[0].Val - p.Par[1]
		},
		BC:    func(b *eq.Boundary, g []float64) { oscillator.BC(b, g); g[2] = b.U[2].Val },
		Start: oscillator.Start, Measure: oscillator.Measure,
	}
	p := last(s.run(`unames=["X","Y","w"]`, "NTST=2", "UZSTOP.L=1"))
	hasPeriod(t, p, 3.4350035669)
	hasMultipliers(t, p, complex(math.Exp(8*3.4350035669), 0), 0.74988516, 0.16160585+0.25510460i, 0.22265441)
	if p.Unstable != 1 {
		t.Errorf("%d multipliers are unstable, want 1", p.Unstable)
	}
}

func TestRossler(t *testing.T) {
	skipUnlessAllChecks(t)
	points := demo(t, "rossler").run()
	hasPeriod(t, points[0], 5.954987427)
	hasMultipliers(t, points[0], -0.72610989, 0.23992272, 0.07033401)
	near(t, "the largest u", points[0].Max[0], 5.515316, 5e-6)
	doubled := last(orbitsAt(t, points, 4))
	hasPeriod(t, doubled, 11.97141019)
	hasMultipliers(t, doubled, 0.1927125, 0.0543305, -0.0365748)
	for _, want := range [][2]float64{{3.5303889, 5.971469778}, {4.8294790, 12.02662141}} {
		k := slices.IndexFunc(points, func(p store.Point) bool { return p.Kind == store.PD && math.Abs(p.Par[0]-want[0]) < 1e-6 })
		if k < 0 {
			t.Fatalf("no doubling at %v among %+v", want[0], only(points, store.PD))
		}
		hasPeriod(t, points[k], want[1])
	}
}

func TestLooseToleranceMakesNoFoldBesideADoubling(t *testing.T) {
	points := demo(t, "rossler").run("NTST=0", "TOL=1e-3", "RL1=3.6", "estimate=false")
	if len(only(points, store.PD)) != 1 || len(only(points, store.LP, store.BP)) > 0 || last(points).Period < 11 {
		t.Errorf("the labels are %+v", points)
	}
}

// noFlux is the Neumann condition for every field.
func noFlux(b *eq.Boundary, g []float64) {
	for i := range g {
		g[i] = b.Normal(i)
	}
}

// landau returns z_t = diffusion·Δz + reaction(z) for the fields Re z and Im z,
// with no flux through the walls.
func landau(diffusion complex128, reaction func(p *eq.Point, z complex128, square float64) complex128) eq.Equations {
	return eq.Equations{BC: noFlux, PDE: func(p *eq.Point, f []float64) {
		z := complex(p.U[0].Val, p.U[1].Val)
		rate := diffusion*complex(p.U[0].Lap(), p.U[1].Lap()) + reaction(p, z, real(z)*real(z)+imag(z)*imag(z))
		f[0], f[1] = real(rate), imag(rate)
	}}
}

// fromHopf returns constants for the orbits from the first Hopf point of the
// fields u and v, with keys for both stages, for the domain, and for the orbits.
func fromHopf(common, domain, orbits string) string {
	return fmt.Sprintf("unames = ['u', 'v']\nNMX = 200\n%s\n[domain]\n%s\n[[run]]\nSTOP = ['HB1']\n[[run]]\nIPS = 2\nIRS = 'HB1'\n%s\n", common, domain, orbits)
}

const (
	piLine   = "x = [0.0, 3.141592653589793]"
	piSquare = piLine + "\ny = [0.0, 3.141592653589793]"
)

func TestUniformOscillationHasADoublePoint(t *testing.T) {
	skipUnlessAllChecks(t)
	s := newStudy(t, landau(1+2i, func(p *eq.Point, z complex128, square float64) complex128 {
		return complex(p.Par[0]-square, 1+square) * z
	}), fromHopf("parnames = ['lambda']\nPAR = [-0.2]\nNTST = 0\nNCOL = 10\nDS = 0.1\nDSMAX = 1.0\nTOL = 1e-5\nestimate = false", piSquare,
		"UZR = { lambda = [1.0, 3.0] }\nUZSTOP = { lambda = 10.5 }"))
	points := s.run()
	hasPeriod(t, orbitsAt(t, points, 1)[0], math.Pi)
	hasMultipliers(t, orbitsAt(t, points, 1)[0], 0.0432139183, 0.0432139183, 0.00186744273)
	hasMultipliers(t, orbitsAt(t, points, 3)[0], 1.21333633, 1.21333633, 0.252227843)
	found := only(orbitsOf(points), store.BP, store.TR, store.PD, store.LP)
	if len(found) != 3 {
		t.Fatalf("the bifurcations are %+v", found)
	}
	for k, want := range [][2]float64{{2.5, 2}, {5, 1}, {10, 2}} {
		near(t, "the branch point", found[k].Par[0], want[0], 1e-6)
		near(t, "its multiplicity", float64(found[k].Multiplicity), want[1], 0)
	}

	// The branches along an axis and along a diagonal leave the double point.
	branches := map[int]store.Point{}
	for _, p := range s.run(fmt.Sprint("IRS=", found[0].Label), "IPS=2", "ISW=-1", "NMX=4", "DSMAX=0.2") {
		branches[p.Branch] = p
	}
	for _, p := range branches {
		if len(branches) != 2 || p.Kind != store.EP || p.Max[0] < 1.001*math.Sqrt(p.Par[0]) {
			t.Errorf("one of %d branches ends at %+v", len(branches), p)
		}
	}
}

// hasFoldOfCycles checks the Hopf point, a small orbit, the fold and a large orbit.
// Each has r, the period, the mean of |z|², the largest |z| and its multipliers.
func hasFoldOfCycles(t *testing.T, points []store.Point, hopf float64, small, fold, large []float64) {
	t.Helper()
	near(t, "the Hopf point", first(t, points, store.HB).Par[0], hopf, 1e-6)
	got := []store.Point{orbitsAt(t, points, small[0])[0], first(t, points, store.LP), last(points)}
	for k, want := range [][]float64{small, fold, large} {
		p := got[k]
		near(t, "r", p.Par[0], want[0], 1e-6)
		hasPeriod(t, p, want[1])
		near(t, "the mean of |z|²", p.Norm*p.Norm, want[2], 1e-6)
		near(t, "the largest |z|", p.Max[0], want[3], 1e-5)
		var multipliers []complex128
		for _, value := range want[4:] {
			multipliers = append(multipliers, complex(value, 0))
		}
		hasMultipliers(t, p, multipliers...)
	}
	if got[0].Unstable != 1 || got[2].Unstable != 0 || len(only(points, store.BP, store.LP)) != 1 {
		t.Errorf("the labels are %+v", points)
	}
}

func TestFoldOfCyclesOnAnInterval(t *testing.T) {
	s := newStudy(t, eq.Equations{PDE: ginzburg.PDE}, fromHopf("parnames = ['r', 'c3']\nPAR = [0.9, -1.0]\nNTST = 2\nNCOL = 8\nDS = 0.1\nDSMAX = 0.3", piLine,
		"UZR = { r = 0.95 }\nUZSTOP = { r = 1.25 }"))
	hasFoldOfCycles(t, s.run(), 1,
		[]float64{0.95, 6.316776264, 0.035355778, 0.26645227, 1.80947863},
		[]float64{0.7754536378, 6.580007955, 0.298840574, 0.77601623},
		[]float64{1.25, 7.067648302, 0.775150238, 1.19527452})
}

func TestLooseToleranceLeavesNoDoubtBesideAHopfPoint(t *testing.T) {
	s := newStudy(t, eq.Equations{PDE: ginzburg.PDE}, fromHopf("parnames = ['r', 'c3']\nPAR = [0.9, -1.0]\nNTST = 0\nNCOL = 6\nTOL = 1e-3", piLine, "NMX = 4"))
	for _, first := range []string{"DS=0.1", "DS=0.01"} {
		s.run(first)
		for _, p := range orbitsOf(s.rows)[1:] {
			if p.Uncertain != "" || p.Unstable != 1 {
				t.Errorf("with %s, point %d has %d unstable multipliers, and the doubt %q", first, p.Index, p.Unstable, p.Uncertain)
			}
		}
	}
}

func TestGinzburg(t *testing.T) {
	skipUnlessAllChecks(t)
	hasFoldOfCycles(t, demo(t, "ginzburg").run("NCOL=10", "TOL=1e-5", "estimate=false"), 1.25,
		[]float64{1.2, 6.317140691, 0.023559411, 0.31025944, 1.80745052, 0.01183273, 0.00788142},
		[]float64{1.049217875, 6.552338381, 0.177491886, 0.85524530},
		[]float64{1.5, 7.010612444, 0.549839397, 1.254206, 0.02012805, 6.594515e-6})
}

func TestRelaxation(t *testing.T) {
	points := demo(t, "relaxation").run()
	for k, want := range [][5]float64{{0.01, 1.9736385191, 0.11990359, 0.00039378819, 2.051954}, {0.001, 1.7401281263, 0.15441257, 0.00099577834, 2.035456}} {
		p := []store.Point{points[0], last(points)}[k]
		near(t, "eps", p.Par[0], want[0], 1e-12)
		hasPeriod(t, p, want[1])
		hasMultipliers(t, p, complex(want[2], 0), complex(want[3], 0))
		near(t, "the largest u", p.Max[0], want[4], 5e-6)
	}
}

func TestForced(t *testing.T) {
	points := demo(t, "forced").run("UZR.gamma=0.45")
	exp := func(x float64) complex128 { return complex(math.Exp(math.Pi*x), 0) }
	rest, root := orbitsAt(t, points, 0.45)[0], math.Sqrt(0.45*0.45-0.16)
	hasPeriod(t, rest, math.Pi)
	hasMultipliers(t, rest, -exp(-0.3+root), -exp(-0.3-root), -exp(-1.3+root), -exp(-1.3-root))
	near(t, "the doubling", first(t, points, store.PD).Par[0], 0.5, 1e-6)

	doubled, root := last(points), math.Sqrt(1-0.16)
	hasPeriod(t, doubled, 2*math.Pi)
	near(t, "|z|²", doubled.Norm*doubled.Norm, root-0.3, 1e-7)
	hasMultipliers(t, doubled, exp(-2*(2*root-0.6)), exp(-4*root))
}
