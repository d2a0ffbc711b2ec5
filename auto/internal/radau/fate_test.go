package radau

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/problem"
)

func TestSteadyStates(t *testing.T) {
	pulse := func(t, from, to float64) float64 {
		if t > from && t < to {
			return 1
		}
		return 0
	}
	for _, c := range []struct {
		name          string
		f             func(t, u float64) float64
		start, want   float64
		after, before float64 // bounds on the time of the stop
	}{
		{"plain", func(_, u float64) float64 { return 2 - u }, 0, 2, 15, 100},
		{"zero", func(_, u float64) float64 { return -u }, 1, 0, 15, 100},
		{"conserved", func(_, _ float64) float64 { return 0 }, 3, 3, 0, 1},
		{"exactly unstable", func(_, u float64) float64 { return u }, 0, 0, 0, 1},
		{"bottleneck", func(_, u float64) float64 { return (1e-4 + u*u) * (1 - u) }, -1, 1, 300, 500},
		{"late forcing", func(t, u float64) float64 { return pulse(t, 500, 1e9) - u }, 0, 1, 515, 600},
		{"late pulse", func(t, u float64) float64 { return 3*pulse(t, 700, 702) - u*(u-1)*(u-2) }, 0, 2, 702, 800},
		{"fading forcing", func(t, u float64) float64 { return 1 + math.Exp(-t/5) - u }, 0, 1, 80, 200},
		{"unstable", func(_, u float64) float64 { return (u - 1) * (2 - u) }, 1 + 1e-11, 2, 40, 150},
	} {
		for _, o := range []Options{{End: 1000}, {End: 1000, First: 0.25, Theta: new(1.0)}} {
			t.Run(c.name, func(t *testing.T) {
				r := integrate(t, scalar(c.f).Problem(), []float64{c.start}, o)
				if !r.steady || r.t < 0.9*c.after || r.t > c.before {
					t.Errorf("steady is %v at t = %v, with the error %v", r.steady, r.t, r.err)
				}
				near(t, "the steady state", r.u[0], c.want, 3e-8)
			})
		}
	}
}

func TestSmallDisturbanceGrowsAtItsRate(t *testing.T) {
	const small = 1e-9
	r := finish(t, scalar(func(_, u float64) float64 { return u - 1 }).Problem(), []float64{1 + small}, Options{End: 20, Max: 20})
	near(t, "the disturbance", r.u[0]-1, small*math.Exp(20), 1e-3)
}

func TestBlowUp(t *testing.T) {
	for name, f := range map[string]func(t, u float64) float64{
		"power":     func(_, u float64) float64 { return (1 + u) * (1 + u) },
		"weak":      func(_, u float64) float64 { return math.Pow(1+u, 7) / 6 },
		"logarithm": func(_, u float64) float64 { return math.Exp(u) },
		"downward":  func(_, u float64) float64 { return -math.Exp(-u) },
	} {
		for _, c := range []struct {
			options  Options
			accuracy float64
		}{
			{Options{End: 5}, 1e-6},
			{Options{End: 5, Tolerance: 1e-3}, 1e-3},
			{Options{End: 5, Min: 1e-4}, 1e-6},
			{Options{End: 5, First: 0.001, Theta: new(1.0)}, 0.01},
			{Options{End: 5, First: 0.01, Theta: new(0.5)}, 0.01},
			{Options{End: 5, First: 0.03, Fixed: true}, 0.03},
		} {
			r := integrate(t, scalar(f).Problem(), []float64{0}, c.options)
			blowUp, ok := errors.AsType[*BlowUpError](r.err)
			if !ok || r.steps > 1500 {
				t.Errorf("%s with %+v: %d steps, and the error %v", name, c.options, r.steps, r.err)
				continue
			}
			near(t, name+": the time", blowUp.T, 1, c.accuracy)
		}
	}
}

func TestOtherFailures(t *testing.T) {
	for _, c := range []struct {
		f       func(t, u float64) float64
		options Options
		want    string
	}{
		{func(_, u float64) float64 { return 0.5 / (1 - u) }, Options{End: 5}, "stays bounded"},
		{func(t, _ float64) float64 { return math.Sqrt(1 - t) }, Options{End: 5}, "NaN"},
		{func(t, u float64) float64 { return math.Tanh(1e4*(t-1)) - u }, Options{End: 5, Min: 0.01}, "DSMIN"},
		{func(_, u float64) float64 { return 1 - 1000*u }, Options{End: 50, First: 0.1, Theta: new(0.0)}, "THETA"},
		{func(_, u float64) float64 { return 1 + u }, Options{End: 1e4}, "blows up"},
	} {
		s := scalar(c.f)
		if c.want == "stays bounded" {
			// Differences would reach across the pole.
			s.Derivative = func(at problem.State, j []float64) { j[0] = 0.5 / (1 - at.U[0]) / (1 - at.U[0]) }
		}
		if r := integrate(t, s.Problem(), []float64{0}, c.options); r.err == nil || !strings.Contains(r.err.Error(), c.want) {
			t.Errorf("at t = %v the error is %v, want one with %q", r.t, r.err, c.want)
		}
	}
}

func TestIgnitionThatSaturatesIsNoBlowUp(t *testing.T) {
	// The rate grows 10⁸-fold before the fuel runs out.
	r := integrate(t, scalar(func(_, u float64) float64 { return (1 - u/24) * math.Exp(u) }).Problem(), []float64{0}, Options{End: 10})
	if !r.steady {
		t.Fatalf("not steady at t = %v, with the error %v", r.t, r.err)
	}
	near(t, "u", r.u[0], 24, 1e-6)
}
