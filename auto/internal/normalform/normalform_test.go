package normalform

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/testproblem"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// steady is as much of a family as Describe needs.
type steady struct {
	family.Family
	problem problem.Problem
}

func (s steady) Problem() problem.Problem { return s.problem }

// describe returns the row of a special point. Parameter 0 is the principal one,
// and the conditions free those after it.
func describe(t *testing.T, p problem.Problem, site family.Site) *family.Row {
	t.Helper()
	site.Family = steady{problem: p}
	for i := range 1 + p.Shape().Conditions {
		site.Free = append(site.Free, i)
	}
	row := &family.Row{Site: site}
	if err := Describe(t.Context(), row); err != nil {
		t.Fatal(err)
	}
	return row
}

func system(n int, f func(u, p, f []float64)) *testproblem.System {
	return &testproblem.System{N: n, F: func(at problem.State, out []float64) { f(at.U, at.Par, out) }}
}

func expect(t *testing.T, name string, row *family.Row, want string) {
	t.Helper()
	if row.Point.Criticality != want {
		t.Errorf("%s is %q, want %q\n%s", name, row.Point.Criticality, want, row.Log)
	}
}

func expectLyapunov(t *testing.T, name string, row *family.Row, want, tolerance float64) {
	t.Helper()
	if got := row.Point.Lyapunov; got == nil {
		t.Errorf("%s has no l₁\n%s", name, row.Log)
	} else if !(math.Abs(*got/want-1) <= tolerance) {
		t.Errorf("%s has l₁ = %.10g, want %.10g", name, *got, want)
	}
	expect(t, name, row, map[bool]string{true: store.Supercritical, false: store.Subcritical}[want < 0])
}

func TestBranchPointsOfOneEquation(t *testing.T) {
	for _, c := range []struct {
		name    string
		f       func(u, p float64) float64
		u, p    float64
		verdict string
	}{
		{"pu − u³", func(u, p float64) float64 { return p*u - u*u*u }, 0, 0, store.Supercritical},
		{"−pu − u³", func(u, p float64) float64 { return -p*u - u*u*u }, 0, 0, store.Supercritical},
		{"pu + u³", func(u, p float64) float64 { return p*u + u*u*u }, 0, 0, store.Subcritical},
		{"pu + u²", func(u, p float64) float64 { return p*u + u*u }, 0, 0, store.Transcritical},
		{"a small u²", func(u, p float64) float64 { return p*u + 1e-3*u*u - u*u*u }, 0, 0, store.Transcritical},
		{"pu − u³ with noise", func(u, p float64) float64 { return p*u - u*u*u }, 1e-17, 0, store.Supercritical},
		{"pu", func(u, p float64) float64 { return p * u }, 0, 0, store.Degenerate},
		{"p(u − u³)", func(u, p float64) float64 { return p * (u - u*u*u) }, 0, 1e-14, store.Degenerate},
		{"pu + |u|u", func(u, p float64) float64 { return p*u + math.Abs(u)*u }, 0, 0, ""},
	} {
		p := system(1, func(u, p, f []float64) { f[0] = c.f(u[0], p[0]) }).Problem()
		site := family.Site{At: problem.State{U: []float64{c.u}, Par: []float64{c.p}}, Tangent: []float64{0, 1}, Step: 0.1, Special: family.Special{Type: store.BP}}
		expect(t, c.name, describe(t, p, site), c.verdict)
	}
}

func TestSlavedModeDecidesAPitchfork(t *testing.T) {
	// On the centre manifold y = 1 + x², so the cubic coefficient is b − 1.
	for b, want := range map[float64]string{0.5: store.Supercritical, 1: store.Degenerate, 1.5: store.Subcritical} {
		s := system(2, func(u, p, f []float64) { f[0], f[1] = u[0]*(p[0]+b*u[0]*u[0]-u[1]), 1+u[0]*u[0]-u[1] })
		site := family.Site{At: problem.State{U: []float64{0, 1}, Par: []float64{1}}, Special: family.Special{Type: store.BP}}
		expect(t, "the pitchfork", describe(t, s.Problem(), site), want)

		s.Mass = func(_ problem.State, m []float64) { clear(m) }
		expect(t, "the pitchfork without mass", describe(t, s.Problem(), site), want)
	}
}

func TestSideBranchThatTurns(t *testing.T) {
	p := system(1, func(u, p, f []float64) { f[0] = p[0]*u[0] + u[0]*u[0]*u[0] }).Problem()
	at := problem.State{U: []float64{1e-5}, Par: []float64{-1e-10}}
	expect(t, "the turn", describe(t, p, family.Site{At: at, Special: family.Special{Type: store.BP, Turning: true}}), store.Subcritical)
}

func TestNoVerdictUnlessSimple(t *testing.T) {
	site := family.Site{At: problem.State{U: []float64{0, 0}, Par: []float64{1e-13}}, Special: family.Special{Type: store.BP}}
	for name, coupling := range map[string]float64{"a double point": 0, "a Jordan block": 1} {
		s := system(2, func(u, p, f []float64) { f[0], f[1] = p[0]*u[0]+coupling*u[1]-u[0]*u[0]*u[0], p[0]*u[1]-u[1]*u[1]*u[1] })
		expect(t, name, describe(t, s.Problem(), site), "")
	}
}

func TestHopfPointInThePlane(t *testing.T) {
	// dz/dt = iωz + g₂₀z²/2 + g₁₁|z|² + g₀₂z̄²/2 + g₂₁z|z|²/2 has
	// Re c₁ = Re(i·g₂₀g₁₁/ω + g₂₁)/2, and ∫|q|² = 1/4 for its own z.
	const omega, g20, g11, g02, g21 = 1.7, 1 + 2i, -0.5 + 1i, 3 - 1i, 0.4 + 1i
	want := 4 * real(1i*g20*g11/omega+g21) / 2 / omega
	plane := func(u, _, f []float64) {
		z := complex(u[0], u[1])
		conj := cmplx.Conj(z)
		rate := 1i*omega*z + g20*z*z/2 + g11*z*conj + g02*conj*conj/2 + g21*z*z*conj/2
		f[0], f[1] = real(rate), imag(rate)
	}
	site := family.Site{At: problem.State{U: []float64{0, 0}, Par: []float64{0, 0}}, Special: family.Special{Type: store.HB, Omega: omega}}
	expectLyapunov(t, "the plane", describe(t, system(2, plane).Problem(), site), want, 1e-8)

	// Both sides of each equation may be multiplied by any function of the state.
	mass := func(u []float64) (float64, float64) { return math.Exp(u[0] - 2*u[1]), 3 + u[0] + u[1]*u[1] }
	s := system(2, func(u, p, f []float64) {
		plane(u, p, f)
		m0, m1 := mass(u)
		f[0], f[1] = m0*f[0], m1*f[1]
	})
	s.Mass = func(at problem.State, m []float64) { m[0], m[1] = mass(at.U) }
	expectLyapunov(t, "the plane with a mass", describe(t, s.Problem(), site), want, 1e-7)

	// A condition may pass an unknown through a parameter.
	s = system(2, func(u, p, f []float64) {
		plane([]float64{u[0], math.Log1p(p[1])}, p, f)
		f[2] = math.Expm1(u[1]) - p[1]
	})
	s.Conditions = 1
	expectLyapunov(t, "the plane with a condition", describe(t, s.Problem(), site), want, 1e-7)
}

func TestPitchforkBesideASlowOrNeutralMode(t *testing.T) {
	site := family.Site{At: problem.State{U: []float64{0, 0}, Par: []float64{1e-14}}, Special: family.Special{Type: store.BP}}
	for _, rate := range []float64{1e-9, 0} {
		s := system(2, func(u, p, f []float64) { f[0], f[1] = p[0]*u[0]-u[0]*u[0]*u[0], rate*u[1] })
		if rate == 0 {
			site.Neutral, site.Held = 1, [][]float64{{0, math.Sqrt2}}
		}
		expect(t, "the pitchfork", describe(t, s.Problem(), site), store.Supercritical)
	}
}
