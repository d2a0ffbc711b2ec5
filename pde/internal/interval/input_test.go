package interval_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde"
	"github.com/pdeauto/pdeauto/pde/eq"
)

func beam(p *eq.Point, f []float64)       { f[0] = 1 - p.U[0].XXXX }
func clamped(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].Val, b.U[0].X }
func transport(p *eq.Point, f []float64)  { f[0] = -p.U[0].X - p.U[0].Val }
func conditionsOn(side string, conditions func(*eq.Boundary, []float64)) func(*eq.Boundary, []float64) {
	return func(b *eq.Boundary, g []float64) {
		if b.Side == side {
			conditions(b, g)
		}
	}
}

func value(b *eq.Boundary, g []float64) { g[0] = b.U[0].Val }

func wantPhrases(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q lacks %q", text, phrase)
		}
	}
}

func TestMistakesNameTheirCure(t *testing.T) {
	far := func(b *eq.Boundary, g []float64) { g[0] = b.U[0].Val - b.Far[0].Val }
	for _, c := range []struct {
		equations eq.Equations
		keys      string
		phrases   []string
	}{
		{eq.Equations{PDE: beam}, "orders.u=4", []string{"without a function BC", "need 4"}},
		{eq.Equations{PDE: beam, BC: value}, "orders.u=4", []string{"1 on the left and 1 on the right", "{ u = 4 } need 4"}},
		{eq.Equations{PDE: transport, BC: clamped}, "orders.u=1", []string{"sets 4", "need 1", "b.Side"}},
		{eq.Equations{PDE: transport, BC: far}, "orders.u=1", []string{"b.Far at one end only"}},
		{eq.Equations{PDE: beam, BC: value}, "NCOL=4", []string{"u.XXXX", "orders = { u = 4 }"}},
		{eq.Equations{PDE: beam, BC: conditionsOn("left", value)}, "orders.u=1", []string{"PDE reads u.XXXX", "orders = { u = 4 }"}},
		{
			eq.Equations{PDE: beam, BC: func(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].Val, b.Far[0].XXXX }},
			"orders.u=4", []string{"BC reads u.XXXX", `side "left"`, "below the order"},
		},
		{
			eq.Equations{Flux: func(p *eq.Point, flux []eq.Vector) { flux[0].X = p.U[0].X }, BC: conditionsOn("left", value)},
			"orders.u=1", []string{"Flux reads u.X", "orders = { u = 2 }"},
		},
		{eq.Equations{PDE: beam, BC: func(b *eq.Boundary, g []float64) { g[0] = b.U[1].Val }}, "orders.u=4", []string{"BC panicked", "input_test.go"}},
		{eq.Equations{PDE: beam, BC: clamped}, "orders.u=4 probes={p={field='u',at=[2.0]}}", []string{"outside the domain"}},
		{
			eq.Equations{PDE: beam, BC: func(b *eq.Boundary, g []float64) {
				if clamped(b, g); b.U[0].Val == 0 {
					g[2] = 1
				}
			}},
			"orders.u=4", []string{"g[2]", "left alone there at first"},
		},
	} {
		constants := parse(t, strings.Fields(c.keys)...)
		p, err := pde.New(c.equations).Discretize(constants)
		if err == nil {
			n := p.Shape().Unknowns
			err = p.Residual(problem.State{U: make([]float64, n), Par: constants.Values}, make([]float64, n))
		}
		if input := new(problem.InputError); !errors.As(err, &input) {
			t.Errorf("%q: the error is %v", c.phrases, err)
			continue
		}
		wantPhrases(t, err.Error(), c.phrases...)
	}
}

func TestDiagnosesAndWarnings(t *testing.T) {
	free := func(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].XX, b.U[0].XXX }
	s := start(t, eq.Equations{PDE: beam, BC: free}, "orders.u=4")
	wantPhrases(t, s.Diagnose(s.at), "up to a constant")
	s = start(t, eq.Equations{PDE: transport, BC: clamped}, "orders.u=4")
	wantPhrases(t, s.Diagnose(s.at), "u.XXXX", "orders = { u = 1 }")
	s = start(t, eq.Equations{PDE: beam, BC: func(b *eq.Boundary, g []float64) { g[0], g[1] = b.U[0].Val, 0 }}, "orders.u=4")
	wantPhrases(t, s.Diagnose(s.at), "g[1] of BC does not depend")

	advice := func(side string, keys ...string) string {
		s := start(t, eq.Equations{PDE: transport, BC: conditionsOn(side, value)}, append(keys, "orders.u=1")...)
		return strings.Join(s.Problem.(problem.Adviser).Advise(s.at), "")
	}
	wantPhrases(t, advice("right"), "need 1 boundary condition(s) on the left", "IPS = 4")
	if text := advice("left") + advice("right", "IPS=4"); text != "" {
		t.Errorf("a warning without cause: %s", text)
	}
}

// A solution passes between meshes, orders and both discretizations.
func TestRestarts(t *testing.T) {
	shape := func(x float64, u []float64) { u[0], u[1] = math.Sin(2*x), math.Exp(x) }
	equations := func(left int) eq.Equations {
		return eq.Equations{
			PDE:   func(*eq.Point, []float64) {},
			Start: func(p *eq.Point, u []float64) { shape(p.X, u) },
			BC: func(b *eq.Boundary, g []float64) {
				if g[0], g[1] = b.U[0].Val, b.U[1].Val; b.Side == "left" {
					for i := 2; i < left; i++ {
						g[i] = b.U[0].X
					}
				}
			},
		}
	}
	s := start(t, equations(4), "unames=['u','v']", "orders.u=4", "NCOL=10")
	snapshot := s.Snapshot(s.at.U, s.at.U)
	for _, c := range []struct {
		left int
		keys string
	}{{3, "orders.v=3 NCOL=9 NTST=3"}, {2, "NCOL=12 domain.cells=3"}, {4, "orders.u=4 NCOL=11"}} {
		p, u, tangent, err := pde.New(equations(c.left)).Restore(parse(t, append(strings.Fields(c.keys), "unames=['v','u']")...), snapshot)
		must(t, err)
		snapshot = p.Snapshot(u, tangent)
		want := make([]float64, len(u))
		for node, x := range snapshot.Places {
			shape(x, want[2*node:])
			slices.Reverse(want[2*node:][:2])
		}
		agree(t, c.keys, slices.Concat(u, tangent), slices.Concat(want, want), 1e-11)
		if !slices.IsSorted(snapshot.Places) || len(slices.Compact(slices.Clone(snapshot.Places))) != len(snapshot.Places) {
			t.Errorf("%s: the places do not increase", c.keys)
		}
	}
	snapshot.U = snapshot.U[2:]
	if _, err := pde.Open(snapshot); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("a short record gives %v", err)
	}
}
