package curve

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/pdeauto/pdeauto/auto/internal/testproblem"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

func system(n int, f func(u, p, f []float64)) *testproblem.System {
	return &testproblem.System{N: n, F: func(at problem.State, out []float64) { f(at.U, at.Par, out) }}
}

func square(x float64) float64 { return x * x }

// gelfand is the stirred reactor u = λ·exp(u/(1+εu)). It folds where
// (1+εu)² = u, with a cusp at ε = 1/4, u = 4, λ = 4/e².
func gelfand() *testproblem.System {
	return system(2, func(u, p, f []float64) {
		f[0] = p[0]*math.Exp(u[0]/(1+p[1]*u[0])) - u[1]
		f[1] = 20 * (u[0] - u[1])
	})
}

func TestFoldsPassTheCusp(t *testing.T) {
	w := start(t, gelfand().Problem(), []float64{1.9, 1.9}, []float64{0.48, 0.2}, Origin{Kind: store.LP})
	if w.at.Par[1] != 0.2 {
		t.Errorf("the start moved ε to %v", w.at.Par[1])
	}
	events := w.walk(0.4, 12, func(at problem.State, _ store.Point) {
		near(t, "(1+εu)²", square(1+at.Par[1]*at.U[0]), at.U[0], 1e-9)
	})
	expect(t, events, store.CP)
	cusp := events[0].at
	near(t, "λ", cusp.Par[0], 4*math.Exp(-2), 1e-11)
	near(t, "ε", cusp.Par[1], 0.25, 1e-11)
	near(t, "u", cusp.U[0], 4, 1e-5)

	// Only u moves at the cusp, and a curve starts there all the same.
	start(t, gelfand().Problem(), cusp.U, cusp.Par, Origin{Kind: store.LP}).walk(0.4, 2, nil)
}

func TestFieldsOfAnyScale(t *testing.T) {
	for _, scale := range []float64{1e-7, 1e6} {
		s := system(1, func(u, p, f []float64) {
			x := u[0] / scale
			f[0] = scale * (p[0]*math.Exp(x/(1+p[1]*x)) - x)
		})
		s.Derivative = func(at problem.State, j []float64) {
			x, p := at.U[0]/scale, at.Par
			j[0] = p[0]*math.Exp(x/(1+p[1]*x))/square(1+p[1]*x) - 1
		}
		w := start(t, s.Problem(), []float64{1.9 * scale}, []float64{0.48, 0.2}, Origin{Kind: store.LP})
		x, tangent := w.at.U[0]/scale, w.tangent
		near(t, "(1+εu)²", square(1+0.2*x), x, 1e-10)
		near(t, "dε/du", tangent[2]/tangent[0]*scale, 1/(x*x)-0.5*math.Pow(x, -1.5), 1e-6)
	}
}

// bogdanov is the normal form x″ = p₀ + p₁x + x² − xx′, about the point (1, 2).
// Its folds have p₁² = 4p₀, and its Hopf points p₀ = 0 with ω² = −p₁.
func bogdanov() problem.Problem {
	return system(2, func(u, p, f []float64) {
		x := u[0]
		f[0], f[1] = u[1], p[0]-1+(p[1]-2)*x+x*x-x*u[1]
	}).Problem()
}

func TestBogdanovTakens(t *testing.T) {
	fold := start(t, bogdanov(), []float64{0.5, 0}, []float64{1.25, 1}, Origin{Kind: store.LP})
	hopf := start(t, bogdanov(), []float64{0, 0}, []float64{1.001, 1}, Origin{Kind: store.HB, Omega: 1.02})
	frequency := func(at problem.State, p store.Point) { near(t, "ω²", p.Omega*p.Omega, 2-at.Par[1], 1e-10) }
	for _, events := range [][]found{fold.walk(-0.3, 7, nil), hopf.walk(0.3, 7, frequency)} {
		expect(t, events, store.BT)
		near(t, "p₀", events[0].at.Par[0], 1, 1e-10)
		near(t, "p₁", events[0].at.Par[1], 2, 1e-10)
	}
}

func TestHopfCurveLeavesBogdanovTakens(t *testing.T) {
	w := start(t, bogdanov(), []float64{0, 0}, []float64{1, 2}, Origin{Kind: store.HB})
	behind, _ := w.ahead(-0.1)
	if err := w.accept(behind); !errors.Is(err, errNeutralSaddle) {
		t.Errorf("a neutral saddle gave the error %v", err)
	}
	w.walk(0.2, 4, nil)
	near(t, "ω²", math.Pow(w.describe(w.at).Omega, 2), 2-w.at.Par[1], 1e-10)
	near(t, "p₁", w.at.Par[1], 1.2, 1e-9)
}

// zeroHopf has folds at p₀ = 0 and Hopf points at x = −p₁, p₀ = p₁², where
// ω = 3. Two further eigenvalues collide in the right half plane at p₁ = 0.3.
func zeroHopf() problem.Problem {
	return system(5, func(u, p, f []float64) {
		x, growth := u[0], p[1]+u[0]
		f[0] = x*x - p[0] + u[1]*u[1] + u[2]*u[2]
		f[1], f[2] = growth*u[1]-3*u[2], 3*u[1]+growth*u[2]
		f[3], f[4] = 2*u[3]+u[4], (p[1]-0.3)*u[3]+2*u[4]
	}).Problem()
}

func TestZeroHopf(t *testing.T) {
	fold := start(t, zeroHopf(), make([]float64, 5), []float64{0, -0.5}, Origin{Kind: store.LP})
	hopf := start(t, zeroHopf(), []float64{0.5, 0, 0, 0, 0}, []float64{0.25, -0.5}, Origin{Kind: store.HB, Omega: 3})
	for w, ds := range map[*walker]float64{fold: 0.17, hopf: -0.17} {
		before := w.spectrum().Modes
		w.walk(ds, 9, nil)
		after := w.spectrum().Modes
		if len(before) != 5-w.curve.spec.parts() || len(after) != len(before) {
			t.Fatalf("the eigenvalues that are not critical are %v, and then %v", before, after)
		}
		// The last one has crossed, since the two that collide are unstable throughout.
		k := len(before) - 1
		if kind := w.curve.Crossing(after[k].Value, 1e-9); real(before[k].Value)*real(after[k].Value) >= 0 || kind != store.ZH {
			t.Errorf("%v from %v to %v", kind, before[k].Value, after[k].Value)
		}
	}
}

// brusselator has the steady state (a, b/a) for the parameters (b, a). Each
// pair of unknowns is a mode with the given diffusion rates.
func brusselator(rates ...[2]float64) *testproblem.System {
	return system(2*len(rates), func(u, p, f []float64) {
		b, a := p[0], p[1]
		for k, d := range rates {
			x, y := u[2*k], u[2*k+1]
			f[2*k] = a - (b+1)*x + x*x*y - d[0]*(x-a)
			f[2*k+1] = b*x - x*x*y - d[1]*(y-b/a)
		}
	})
}

func TestHopfWithVaryingMass(t *testing.T) {
	// The trace of M⁻¹J vanishes at b = 1 + a²·m₀/m₁.
	s := brusselator([2]float64{})
	s.Mass = func(at problem.State, m []float64) { m[0], m[1] = at.U[0], 1+at.Par[1] }
	w := start(t, s.Problem(), []float64{2, 1.8}, []float64{3.6, 2}, Origin{Kind: store.HB, Omega: 0.8})
	w.walk(0.3, 6, func(at problem.State, p store.Point) {
		a := at.Par[1]
		near(t, "b", at.Par[0], 1+a*a*a/(1+a), 1e-9)
		near(t, "ω²", p.Omega*p.Omega, a/(1+a), 1e-9)
	})
	if w.iterations > 4 {
		t.Errorf("a step took %d iterations, so the Jacobian is wrong", w.iterations)
	}
}

func TestHopfWithConditionAndAlgebraicRow(t *testing.T) {
	// The Brusselator, with x²y passed through an unknown and then a parameter.
	s := system(3, func(u, p, f []float64) {
		f[0], f[1] = p[1]-(p[0]+1)*u[0]+p[2], p[0]*u[0]-u[2]
		f[2], f[3] = u[2]-u[0]*u[0]*u[1], math.Sinh(p[2]-u[2])
	})
	s.Conditions, s.Mass = 1, func(_ problem.State, m []float64) { m[2] = 0 }
	w := start(t, s.Problem(), []float64{2, 2.5, 10}, []float64{5, 2, 10}, Origin{Kind: store.HB, Omega: 2, Bound: []int{2}})
	w.walk(0.8, 6, func(at problem.State, p store.Point) {
		near(t, "b", at.Par[0], 1+at.Par[1]*at.Par[1], 1e-9)
		near(t, "ω", p.Omega, at.Par[1], 1e-9)
	})
	if w.iterations > 4 {
		t.Errorf("a step took %d iterations, so the Jacobian is wrong", w.iterations)
	}
}

func TestHopfOfAnyMultiplicity(t *testing.T) {
	d := [2]float64{0.4, 0.2}
	for m := 1; m <= 3; m++ {
		s := brusselator(slices.Repeat([][2]float64{d}, m)...)
		w := start(t, s.Problem(), slices.Repeat([]float64{2, 2.8}, m), []float64{5.6, 2}, Origin{Kind: store.HB, Omega: 2.18, Multiplicity: m})
		w.walk(0.5, 6, func(at problem.State, _ store.Point) { near(t, "b", at.Par[0], 1.6+at.Par[1]*at.Par[1], 1e-9) })
	}
}

func TestTranscriticalOfAnyMultiplicity(t *testing.T) {
	// The determinant vanishes at b = (1+d₀)(1 + a²/d₁).
	d := [2]float64{3, 5}
	for m := 1; m <= 3; m++ {
		s := brusselator(slices.Repeat([][2]float64{d}, m)...)
		w := start(t, s.Problem(), slices.Repeat([]float64{3, 11.2 / 3}, m), []float64{11.2, 3}, Origin{Kind: store.BP, Multiplicity: m})
		expect(t, w.walk(1, 6, func(at problem.State, _ store.Point) {
			near(t, "b", at.Par[0], 4*(1+at.Par[1]*at.Par[1]/5), 1e-9)
			near(t, "u", at.U[0], at.Par[1], 1e-9)
		}))
	}
}

func TestPitchforksRoundACircle(t *testing.T) {
	// Swapping the unknowns is a symmetry, broken where s² + p₁² = 1 with s = p₀.
	s := system(2, func(u, p, f []float64) {
		s, z := (u[0]+u[1])/2, (u[0]-u[1])/2
		even, odd := p[0]-s+z*z, z*(s*s+p[1]*p[1]-1)-z*z*z
		f[0], f[1] = even+odd, even-odd
	})
	w := start(t, s.Problem(), []float64{1, 1}, []float64{1, 0}, Origin{Kind: store.BP})
	lowest := 1.0
	expect(t, w.walk(0.2, 50, func(at problem.State, _ store.Point) {
		near(t, "the radius", math.Hypot(at.Par[0], at.Par[1]), 1, 1e-9)
		near(t, "the asymmetry", at.U[0], at.U[1], 1e-9)
		lowest = min(lowest, at.Par[0])
	}))
	near(t, "the far side", lowest, -1, 0.01)
}

func TestImperfectBranchPoint(t *testing.T) {
	imperfect := func(power float64) problem.Problem {
		return system(1, func(u, p, f []float64) { f[0] = p[0]*u[0] - u[0]*u[0]*u[0] + math.Pow(p[1], power) }).Problem()
	}
	_, _, err := starts(t, imperfect(1), []float64{0}, []float64{0, 0}, Origin{Kind: store.BP})
	if !errors.Is(err, errImperfect) {
		t.Errorf("an imperfection of first order gave the error %v", err)
	}
	w := start(t, imperfect(2), []float64{0}, []float64{0, 0}, Origin{Kind: store.BP})
	if at, _ := w.ahead(0.01); !errors.Is(w.accept(at), errImperfect) {
		t.Error("an imperfection of second order was accepted")
	}
}

func TestDoublePointSplits(t *testing.T) {
	// The modes (1, 2) and (2, 1) of u_xx + p₁·u_yy + p₀·u, in a turned basis.
	s := system(2, func(u, p, f []float64) {
		x, y := 0.6*u[0]+0.8*u[1], 0.8*u[0]-0.6*u[1]
		x, y = (p[0]-1-4*p[1])*x, (p[0]-4-p[1])*y
		f[0], f[1] = 0.6*x+0.8*y, 0.8*x-0.6*y
	})
	origins, note, err := starts(t, s.Problem(), []float64{0, 0}, []float64{5, 1}, Origin{Kind: store.BP, Multiplicity: 2})
	if err != nil || len(origins) != 2 || note == "" {
		t.Fatalf("origins %v, error %v", origins, err)
	}
	var slopes []float64
	for _, origin := range origins {
		w := walkFrom(t, origin)
		w.walk(-0.3, 4, nil)
		slopes = append(slopes, (w.at.Par[0]-5)/(w.at.Par[1]-1))
	}
	near(t, "the lesser slope", slices.Min(slopes), 1, 1e-9)
	near(t, "the greater slope", slices.Max(slopes), 4, 1e-9)
}

func TestAnotherMeshKeepsTheTests(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		coarse := gelfand()
		// The same equations with the unknowns reversed, and one more.
		fine := system(3, func(u, p, f []float64) {
			f[2] = p[0]*math.Exp(u[2]/(1+p[1]*u[2])) - u[1]
			f[1], f[0] = 20*(u[2]-u[1]), sign*u[0]
		})
		transfer := func(u []float64) []float64 { return []float64{0, u[1], u[0]} }
		coarse.Finer = func() (*testproblem.System, problem.Transfer) { return fine, transfer }
		coarse.Adapt = func(goal problem.Goal) (problem.Adaptation, error) {
			if len(goal.Modes) != 1 {
				t.Fatalf("the goal has %d modes", len(goal.Modes))
			}
			near(t, "the null vector", goal.Modes[0][0], goal.Modes[0][1], 1e-9)
			return problem.Adaptation{Problem: fine.Problem(), Transfer: transfer}, nil
		}
		w := start(t, coarse.Problem(), []float64{1.9, 1.9}, []float64{0.48, 0.2}, Origin{Kind: store.LP})
		w.check(w.accept(w.at))
		w.curve.borders.columns[0] = scaled(sign, w.curve.borders.columns[0])
		want := w.values(w.at, nil)
		finer, _, err := w.curve.Finer()
		w.check(err)
		adapted, err := w.curve.Adapt(problem.Goal{U: w.at.U})
		w.check(err)
		for _, p := range []problem.Problem{finer, adapted.Problem} {
			moved := walker{t: t, curve: w.curve.On(p).(*Curve)}
			for k, got := range moved.values(problem.State{U: transfer(w.at.U), Par: w.at.Par}, nil) {
				if got.F*want[k].F <= 0 {
					t.Errorf("test %d went from %v to %v", k, want[k], got)
				}
			}
		}
	}
}

func TestStartWhereHopfCurvesCross(t *testing.T) {
	// The branches x = 0 and x = p₁ cross at p₁ = 0. Each has Hopf points at p₀ = x.
	s := system(3, func(u, p, f []float64) {
		growth := p[0] - u[0]
		f[0], f[1], f[2] = u[0]*(p[1]-u[0]), growth*u[1]-(3+p[1])*u[2], (3+p[1])*u[1]+growth*u[2]
	})
	for _, slope := range []float64{0, 1} {
		w := start(t, s.Problem(), make([]float64, 3), []float64{0, 0}, Origin{Kind: store.HB, Omega: 3, Special: store.ZH, Tangent: []float64{slope, 0, 0, slope, 1}})
		near(t, "dκ/dp₁", 9*w.tangent[5]/w.tangent[4], 6, 1e-6)
		w.walk(0.5, 3, func(at problem.State, _ store.Point) { near(t, "p₀", at.Par[0], slope*at.Par[1], 1e-9) })
	}
}

func TestBautinPoint(t *testing.T) {
	// The field w = |z|²/2 is slaved, so l₁ has the sign of p₁ − 1/2.
	s := system(3, func(u, p, f []float64) {
		squared := u[0]*u[0] + u[1]*u[1]
		growth := p[0] - p[1] + p[1]*squared - u[2]
		f[0], f[1], f[2] = growth*u[0]-2*u[1], 2*u[0]+growth*u[1], squared-2*u[2]
	})
	w := start(t, s.Problem(), make([]float64, 3), []float64{0, 0}, Origin{Kind: store.HB, Omega: 2})
	w.curve.spec.detects = true
	events := w.walk(0.3, 4, nil)
	expect(t, events, store.GH)
	near(t, "p₁", events[0].at.Par[1], 0.5, 1e-8)
}
