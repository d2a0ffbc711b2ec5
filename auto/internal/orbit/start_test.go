package orbit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/budget"
	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/testproblem"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// fromState starts from u with an ODE, whose parameter is a.
func fromState(ctx context.Context, text string, room int, u []float64, f func(t float64, u, f []float64)) (family.Start, error) {
	set := must(constants.Parse("c.test.toml", []byte("parnames = ['a']\nIPS = 2\n"+text)))[0]
	base := &testproblem.System{N: len(u), Room: room, F: func(at problem.State, out []float64) { f(at.T, at.U, out) }}
	return FromState(ctx, set, base.Problem(), problem.State{U: u, Par: []float64{0}})
}

func rosslerSystem(c float64) func(float64, []float64, []float64) {
	return func(_ float64, u, f []float64) { f[0], f[1], f[2] = -u[1]-u[2], u[0]+0.2*u[1], 0.2+u[2]*(u[0]-c) }
}

func TestIntegrationFindsTheLeastPeriod(t *testing.T) {
	// The first doublings are at c = 2.832, 3.837 and 4.124.
	for c, loops := range map[float64]float64{2.5: 1, 2.75: 1, 2.95: 2, 4: 4} {
		start, err := fromState(t.Context(), "", 1<<20, []float64{1, 1, 1}, rosslerSystem(c))
		if err != nil {
			t.Fatalf("c = %v: %v", c, err)
		}
		near(t, fmt.Sprint("the time of a loop at c = ", c), start.Site.At.Par[1]/loops, 5.77, 0.04)
	}
}

func TestForcedResponseMayBeSubharmonic(t *testing.T) {
	// The oscillator locks to a third of the forcing's frequency.
	start, err := fromState(t.Context(), "forcing = 2.0", 1<<20, []float64{1, 0}, func(t float64, u, f []float64) {
		z := complex(u[0], u[1])
		conjugate := complex(u[0], -u[1])
		rate := complex(1-real(z*conjugate), 1)*z + 0.2*complex(math.Cos(math.Pi*t), math.Sin(math.Pi*t))*conjugate*conjugate
		f[0], f[1] = real(rate), imag(rate)
	})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the period", start.Site.At.Par[1], 6, 0)
}

func TestStartsThatGiveNoOrbitSayWhy(t *testing.T) {
	spiral := func(_ float64, u, f []float64) { f[0], f[1] = 1-u[0]/50-u[1], u[0]-u[1]/50 }
	driven := func(t float64, u, f []float64) { f[0] = math.Sin(t) - u[0] }
	for _, c := range []struct {
		want, text string
		u          []float64
		f          func(float64, []float64, []float64)
	}{
		{"settles to a steady state", "", []float64{1, 0}, spiral},
		{"settles to a steady state", "", []float64{0}, func(_ float64, u, f []float64) { f[0] = u[0] }},
		{"never repeats", "", []float64{1, 1, 1}, rosslerSystem(5.7)},
		{"never repeats up to t = 2", "TEND = 20", []float64{1, 1, 1}, rosslerSystem(2.5)},
		{"never repeats", "", []float64{0}, func(_ float64, _, f []float64) { f[0] = 1 }},
		{"blows up", "", []float64{1}, func(_ float64, u, f []float64) { f[0] = u[0] * u[0] }},
		{"give their period as forcing", "", []float64{0}, driven},
		{"do not repeat after the time 6.2", "forcing = 6.2", []float64{0}, driven},
	} {
		if _, err := fromState(t.Context(), c.text, 1<<20, c.u, c.f); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("the error is %v, want %q", err, c.want)
		}
	}
}

func TestOrbitTooLargeIsRefusedBeforeTheWork(t *testing.T) {
	calls := 0
	_, err := fromState(t.Context(), "", 20, []float64{1}, func(float64, []float64, []float64) { calls++ })
	if !errors.Is(err, budget.ErrShort) || calls > 0 || !strings.Contains(err.Error(), "3.8 times the memory") {
		t.Errorf("after %d calls the error is %v", calls, err)
	}
}

func TestSymmetricCombinations(t *testing.T) {
	const nodes = 48
	sampled := func(f func(x, y float64) float64) []float64 {
		u := make([]float64, nodes*nodes)
		for i := range u {
			u[i] = f(2*math.Pi*float64(i%nodes)/nodes, 2*math.Pi*float64(i/nodes)/nodes)
		}
		return u
	}
	// The modes are mixed, as an eigensolver returns them.
	mixed := func(a, b func(x, y float64) float64) (p, q []float64) {
		return sampled(func(x, y float64) float64 { return a(x, y) + 0.37*b(x, y) }), sampled(func(x, y float64) float64 { return b(x, y) - 0.8*a(x, y) })
	}
	for _, c := range []struct {
		name              string
		a, b              func(x, y float64) float64
		real, oscillatory []string // the largest value of each combination, and its neutral modes
	}{
		{
			"square", func(x, _ float64) float64 { return math.Cos(x) }, func(_, y float64) float64 { return math.Cos(y) },
			[]string{"2.00 0", "1.41 0"}, []string{"2.00 0", "1.41 0", "1.41 0"},
		},
		{
			"ring", func(x, _ float64) float64 { return math.Cos(x) }, func(x, _ float64) float64 { return math.Sin(x) },
			[]string{"1.41 1"}, []string{"1.41 1", "1.00 0"},
		},
		{
			"triangle", func(x, y float64) float64 { return (2*math.Cos(x) - math.Cos(y) - math.Cos(x+y)) / math.Sqrt(3) },
			func(x, y float64) float64 { return math.Cos(y) - math.Cos(x+y) },
			[]string{"2.31 0", "2.00 0"}, []string{"2.31 0", "2.00 0", "1.63 0"},
		},
	} {
		p, q := mixed(c.a, c.b)
		zero, minus := make([]float64, len(p)), func(v []float64) []float64 {
			return floats.ScaleTo(make([]float64, len(v)), -1, v)
		}
		weights := slices.Repeat([]float64{1.0 / nodes / nodes}, len(p))
		describe := func(modes [][][]float64) (found []string) {
			for _, combination := range symmetricCombinations(weights, 1, modes) {
				largest := 0.0
				for i, x := range combination.parts[0] {
					if len(combination.parts) > 1 {
						x = math.Hypot(x, combination.parts[1][i])
					}
					largest = max(largest, math.Abs(x))
				}
				found = append(found, fmt.Sprintf("%.2f %d", largest, combination.neutral))
			}
			return found
		}
		if got := describe([][][]float64{{p}, {q}}); !slices.Equal(got, c.real) {
			t.Errorf("the real modes of the %s are %q, want %q", c.name, got, c.real)
		}
		if got := describe([][][]float64{{p, q}, {minus(q), p}, {q, zero}, {zero, q}}); !slices.Equal(got, c.oscillatory) {
			t.Errorf("the waves of the %s are %q, want %q", c.name, got, c.oscillatory)
		}
	}
}
