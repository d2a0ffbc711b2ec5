package demos_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// A crossing is a bifurcation of a trivial branch, known in closed form.
type crossing struct {
	at           float64
	multiplicity int
	omega        float64 // 0 at a branch point
}

// boxCrossings returns the eigenvalues of −Δ on the unit box that lie below top.
func boxCrossings(dim int, top float64) []crossing {
	sums := []int{0}
	for range dim {
		var longer []int
		for _, sum := range sums {
			for k := 1; piSquared*float64(sum+k*k) < top; k++ {
				longer = append(longer, sum+k*k)
			}
		}
		sums = longer
	}
	slices.Sort(sums)
	var crossings []crossing
	for i, sum := range sums {
		if i == 0 || sum != sums[i-1] {
			crossings = append(crossings, crossing{at: piSquared * float64(sum)})
		}
		crossings[len(crossings)-1].multiplicity++
	}
	return crossings
}

// expectCrossings runs a branch that starts stable and loses stability at each
// crossing. It checks the special points, and the count at every other point.
func expectCrossings(t *testing.T, s *study, want []crossing, tolerance float64, overrides ...string) {
	t.Helper()
	got := only(s.run(append(overrides, "estimate=false", "MXBF=0", "NMX=1000")...), store.BP, store.HB, store.LP)
	if len(got) != len(want) || len(s.notes) > 0 {
		t.Fatalf("%d special points, want %d; notes %q; points %v", len(got), len(want), s.notes, got)
	}
	for i, w := range want {
		near(t, "the parameter", got[i].Par[0], w.at, tolerance*math.Abs(w.at))
		near(t, "omega", got[i].Omega, w.omega, tolerance*w.omega)
		if got[i].Multiplicity != w.multiplicity || (got[i].Kind == store.HB) != (w.omega > 0) {
			t.Errorf("%v of multiplicity %d, want %+v", got[i].Kind, got[i].Multiplicity, w)
		}
	}
	for _, p := range s.rows {
		count := 0
		for i, w := range want {
			if p.Par[0] > got[i].Par[0] {
				if count += w.multiplicity; w.omega > 0 {
					count += w.multiplicity
				}
			}
		}
		if p.Unstable != count {
			t.Errorf("%d unstable at %g, want %d", p.Unstable, p.Par[0], count)
		}
	}
}

const (
	oneParameter = "parnames = ['lambda']\nICP = ['lambda']\n"
	unitInterval = "[domain]\nx = [0.0, 1.0]\n"
)

func TestStabilityOnTheSquare(t *testing.T) {
	for _, step := range []string{"DSMAX=1", "DSMAX=7", "DSMAX=50"} {
		expectCrossings(t, demo(t, "eigen"), boxCrossings(2, 200), 1e-6, "RL1=200", step)
	}
}

func TestStabilityOnTheCube(t *testing.T) {
	s := newStudy(t, demo(t, "eigen").equations, oneParameter+unitInterval+"y = [0.0, 1.0]\nz = [0.0, 1.0]")
	expectCrossings(t, s, boxCrossings(3, 150), 1e-2, "NTST=1", "NCOL=4", "RL1=150", "DS=10", "DSMAX=30")
}

func TestStabilityOfTheHopfDemo(t *testing.T) {
	omega := func(laplacian float64) float64 { // the determinant, where the trace is 0
		u, v := 0.02*laplacian, 0.01*laplacian
		return math.Sqrt(4*(5+u+v) - (4+v)*(4+v))
	}
	want := []crossing{{5 + 0.06*piSquared, 1, omega(2 * piSquared)}, {5 + 0.15*piSquared, 2, omega(5 * piSquared)}}
	for _, step := range []string{"DSMAX=0.1", "DSMAX=1.5"} {
		expectCrossings(t, demo(t, "hopf"), want, 1e-9, step)
	}
}

// The oscillator's modes lie on two lines at ±200i, behind hundreds of slow ones.
func TestFastOscillatorBehindSlowModes(t *testing.T) {
	equations := eq.Equations{PDE: func(p *eq.Point, f []float64) {
		slow, u, v, lambda := p.U[0], p.U[1], p.U[2], p.Par[0]
		f[0] = 1e-3*slow.Lap() + u.Val
		f[1] = 0.01*u.Lap() + lambda*u.Val - 200*v.Val
		f[2] = 0.01*v.Lap() + lambda*v.Val + 200*u.Val
	}}
	s := newStudy(t, equations, oneParameter+"unames = ['slow', 'u', 'v']")
	want := []crossing{{0.02 * piSquared, 1, 200}, {0.05 * piSquared, 2, 200}}
	expectCrossings(t, s, want, 1e-6, "NTST=1", "NCOL=7", "PAR.lambda=-0.5", "RL1=0.6", "DS=0.3", "DSMAX=0.4")
}

// With ε·u_t = Δu + λu − v and v_t = Δv + u, the first mode has no trace at
// λ = (1 + ε)π², and the determinant (1 − επ⁴)/ε there.
func TestTimeScalesInMass(t *testing.T) {
	const epsilon = 1e-6
	equations := eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			u, v := p.U[0], p.U[1]
			f[0], f[1] = u.Lap()+p.Par[0]*u.Val-v.Val, v.Lap()+u.Val
		},
		Mass: func(_ *eq.Point, m []float64) { m[0], m[1] = epsilon, 1 },
	}
	s := newStudy(t, equations, oneParameter+"unames = ['u', 'v']\n"+unitInterval)
	want := []crossing{{(1 + epsilon) * piSquared, 1, math.Sqrt(1/epsilon - piSquared*piSquared)}}
	expectCrossings(t, s, want, 1e-9, "NTST=3", "NCOL=6", "PAR.lambda=9", "RL1=9.9", "DS=0.2", "DSMAX=0.5")
}

// u_t = −u⁗ − λu″, with the algebraic field w = u″, has the rates k²(λ − k²).
func TestStabilityWithAnAlgebraicField(t *testing.T) {
	equations := eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			u, w := p.U[0], p.U[1]
			f[0], f[1] = -w.Lap()-p.Par[0]*w.Val, u.Lap()-w.Val
		},
		Mass: func(_ *eq.Point, m []float64) { m[0], m[1] = 1, 0 },
	}
	s := newStudy(t, equations, oneParameter+"unames = ['u', 'w']\n"+unitInterval)
	expectCrossings(t, s, boxCrossings(1, 300), 1e-9, "NTST=4", "NCOL=6", "RL1=300", "DS=10", "DSMAX=60")
}

// Drift shifts the eigenvalues by c²/4, and multiplies their condition by e^(c/2).
func TestStabilityUnderStrongDrift(t *testing.T) {
	const c = 30
	equations := eq.Equations{PDE: func(p *eq.Point, f []float64) {
		u := p.U[0]
		f[0] = u.XX - c*u.X + p.Par[0]*u.Val
	}}
	want := boxCrossings(1, 100)
	for i := range want {
		want[i].at += c * c / 4
	}
	expectCrossings(t, newStudy(t, equations, oneParameter+unitInterval), want, 1e-8, "NTST=5", "NCOL=6", "RL1=325", "DS=10", "DSMAX=30")
}

// The flux into one end, −λ times the mean of u·φ, acts with a delay. The mean
// is a parameter freed by an integral condition, and the weight
// φ = 1 − 4/3·cos πx + 1/3·cos 2πx sees three modes. Their eigenvalues solve
// μ·(μ + π²)·(μ + 4π²) = −4λπ⁴, and a pair crosses at λ = 5π² with ω = 2π².
func TestHopfByNonlocalFeedback(t *testing.T) {
	equations := eq.Equations{
		PDE: func(p *eq.Point, f []float64) { f[0] = p.U[0].XX },
		BC: func(b *eq.Boundary, g []float64) {
			if g[0] = b.Normal(0); b.Side == "left" {
				g[0] += b.Par[0] * b.Par[1]
			}
		},
		Integral: func(p *eq.Point, q []float64) {
			q[0] = p.U[0].Val*(1-4*math.Cos(math.Pi*p.X)/3+math.Cos(2*math.Pi*p.X)/3) - p.Par[1]
		},
	}
	s := newStudy(t, equations, "parnames = ['lambda', 'mean']\nICP = ['lambda', 'mean']\nNINT = 1\nNTST = 4\nNCOL = 6\n"+unitInterval)
	expectCrossings(t, s, []crossing{{5 * piSquared, 1, 2 * piSquared}}, 1e-9, "PAR.lambda=1", "RL1=1e4", "DS=10", "DSMAX=3000")
	if got := s.run("PAR.lambda=1e8", "NMX=1")[0].Unstable; got != 2 {
		t.Errorf("%d unstable at a start with a high gain, want 2", got)
	}
}

// The flows' walls give infinite eigenvalues of index 2, and convection a wide
// pseudospectrum.
func TestFlowsAreStable(t *testing.T) {
	expectCrossings(t, demo(t, "cavity"), nil, 0, "IPS=1", "NTST=0", "NCOL=7", "RL1=600")
	expectCrossings(t, demo(t, "channel"), nil, 0, "IPS=1", "NTST=2", "RL1=300")
}

// Far up the branch, the one unstable eigenvalue is a thousand times the next.
func TestUpperBranchKeepsOneUnstableMode(t *testing.T) {
	s := newStudy(t, demo(t, "bratu").equations, oneParameter+"[domain]\nx = [0.0, 0.4, 0.48, 0.5, 0.52, 0.6, 1.0]")
	fold := first(t, s.run("NTST=3", "NCOL=6", "DS=0.5", "DSMAX=2", "A1=40", "NMX=500", "estimate=false"), store.LP)
	for _, p := range s.rows {
		if want := min(max(p.Index-fold.Index, 0), 1); p.Unstable != want {
			t.Errorf("%d unstable at max u = %g, want %d", p.Unstable, p.Max[0], want)
		}
	}
	if top := last(s.rows).Max[0]; top < 60 {
		t.Errorf("the branch ends at max u = %g", top)
	}
}

// BenchmarkStability compares a branch with stability to one without.
func BenchmarkStability(b *testing.B) {
	for _, ips := range []int{4, 1} {
		setting := fmt.Sprintf("IPS=%d", ips)
		b.Run(setting, func(b *testing.B) {
			for b.Loop() {
				demo(b, "bratu").run(setting, "NTST=5", "NCOL=4", "estimate=false", "solutions=none")
			}
		})
	}
}
