package detect_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/detect"
	"github.com/pdeauto/pdeauto/auto/internal/report"
	"github.com/pdeauto/pdeauto/auto/internal/step"
	"github.com/pdeauto/pdeauto/auto/internal/testproblem"
	"github.com/pdeauto/pdeauto/auto/internal/testsite"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// search takes one unchecked step from the solution near u at a, and searches it.
func search(t *testing.T, system *testproblem.System, a float64, u []float64, length float64, options detect.Options) ([]detect.Event, *detect.Knot, error) {
	t.Helper()
	site, set := testsite.New(t, system, a, u)
	d, err := detect.New(site, set, report.NewJournal(set))
	if err != nil {
		t.Fatal(err)
	}
	c := d.Corrector
	x := c.System.Pack(site.At)
	if err := c.Solve(t.Context(), x, false); err != nil {
		t.Fatal(err)
	}
	node, _, err := c.Orient(t.Context(), x)
	if err != nil {
		t.Fatal(err)
	}
	knot := func(distance float64) *detect.Knot {
		c.Matrix.Discard()
		s, err := step.Take(t.Context(), c, step.Request{From: node, Length: distance, Unchecked: true})
		if err != nil {
			t.Fatal(err)
		}
		k, err := d.Inspect(t.Context(), s.Node, false)
		if err != nil {
			t.Fatal(err)
		}
		return k
	}
	before, from, to := knot(-length/1000), knot(0), knot(length)
	detect.Link(before, from, length/1000)
	found, err := d.Search(t.Context(), from, to, options)
	return found.Events, to, err
}

// expect checks each event's kind, parameter to 9 decimals, multiplicity and count.
func expect(t *testing.T, events []detect.Event, err error, want string) {
	t.Helper()
	var got []string
	for _, e := range events {
		a := math.Round(e.Node.X[len(e.Node.X)-1]*1e9)/1e9 + 0
		got = append(got, fmt.Sprintf("%v %g ×%d +%d", e.Kind, a, e.Special.Multiplicity, e.Unstable))
	}
	if err != nil || strings.Join(got, ", ") != want {
		t.Errorf("got %v, %v; want %s", got, err, want)
	}
}

// linear returns the system u_t = J(a)·u, with J by rows.
func linear(n int, jacobian func(a float64) []float64) *testproblem.System {
	system := testsite.Field(n, func(u []float64, a float64, f []float64) {
		for i, entry := range jacobian(a) {
			f[i/n] += entry * u[i%n]
		}
	})
	system.Derivative = func(at problem.State, j []float64) { copy(j, jacobian(at.Par[0])) }
	return system
}

func TestCrossingsThatCancelInOneStep(t *testing.T) {
	for want, jacobian := range map[string]func(a float64) []float64{
		"BP 0.3 ×1 +1, BP 0.7 ×1 +1": func(a float64) []float64 { return []float64{a - 0.3, 0, 0, 0.7 - a} },
		"BP 0.4 ×2 +0":               func(a float64) []float64 { return []float64{a - 0.4, 0, 0, 0.4 - a} },
		// A pair meets on the real axis, and one of the two reaches past zero before they meet again.
		"BP 0.45 ×1 +0, BP 0.55 ×1 +0": func(a float64) []float64 { return []float64{-0.1, 1, 0.0125 - (a-0.5)*(a-0.5), -0.1} },
		// The two avoid each other, and neither crosses.
		"": func(a float64) []float64 { return []float64{a - 0.5, 0.05, 0.05, 0.5 - a} },
	} {
		events, _, err := search(t, linear(2, jacobian), 0, []float64{0, 0}, 1, detect.Options{})
		expect(t, events, err, want)
	}
}

func TestASlowModeHidesNoCrossing(t *testing.T) {
	events, end, err := search(t, linear(2, func(a float64) []float64 { return []float64{a - 0.5, 0, 0, -1e-9} }), 0, []float64{0, 0}, 1, detect.Options{})
	if expect(t, events, err, "BP 0.5 ×1 +0"); end.Unaccounted != "" {
		t.Error(end.Unaccounted)
	}
}

// The eigenvalues ±√(a − 0.4) of a conservative system meet at zero.
func TestABranchPointOfAHamiltonianSystem(t *testing.T) {
	events, _, err := search(t, linear(2, func(a float64) []float64 { return []float64{0, 1, a - 0.4, 0} }), 0, []float64{0, 0}, 1, detect.Options{})
	expect(t, events, err, "BP 0.4 ×1 +0")
}

// An eigenvalue 1/(a − 0.5) changes sign through infinity.
func TestACountThatChangesWithoutACrossingIsMarked(t *testing.T) {
	system := linear(1, func(float64) []float64 { return []float64{1} })
	system.Mass = func(at problem.State, m []float64) { m[0] = at.Par[0] - 0.5 }
	if _, _, err := search(t, system, 0, []float64{0}, 1, detect.Options{}); err == nil {
		t.Error("the step is not refused at first")
	}
	events, end, err := search(t, system, 0, []float64{0}, 1, detect.Options{Lenient: true})
	if expect(t, events, err, ""); end.Unaccounted == "" {
		t.Error("the change of the count is not marked")
	}
}

func TestATurnIsAFoldOrAPitchfork(t *testing.T) {
	for want, f := range map[string]func(u []float64, a float64, f []float64){
		"LP 1 ×1 +0": func(u []float64, a float64, f []float64) { f[0], f[1] = 1-a-u[0]*u[0], -u[1] },
		"BP 1 ×1 +0": func(u []float64, a float64, f []float64) { f[0], f[1] = u[0]*(1-a-u[0]*u[0]), -u[1] },
		"LP 1 ×1 +0, BP 1 ×1 +1": func(u []float64, a float64, f []float64) {
			f[0], f[1] = 1-a-u[0]*u[0], -u[1]*(2*u[0]+2e-5+u[1]*u[1])
		},
	} {
		events, _, err := search(t, testsite.Field(2, f), 0.99, []float64{0.1, 0}, 0.2, detect.Options{})
		expect(t, events, err, want)
	}
}

// Their eigenvalues agree to within their error, so either may come first.
func TestAFoldAndABranchPointAtOnePlaceAreBothFound(t *testing.T) {
	system := testsite.Field(2, func(u []float64, a float64, f []float64) {
		f[0], f[1] = 1-a-u[0]*u[0], -u[1]*(2*u[0]+2e-7+u[1]*u[1])
	})
	events, _, err := search(t, system, 0.99, []float64{0.1, 0}, 0.2, detect.Options{})
	want := "LP 1 ×1 +0, BP 1 ×1 +1"
	if len(events) > 0 && events[0].Special.Type.String() == "BP" {
		want = "BP 1 ×1 +0, LP 1 ×1 +1"
	}
	expect(t, events, err, want)
}

// The gap of an imperfect pitchfork is crossed if it closes on a finer mesh, and not otherwise.
func TestAGapIsCrossedOnlyIfItIsTheMeshs(t *testing.T) {
	imperfect := func(force float64) *testproblem.System {
		return testsite.Field(1, func(u []float64, a float64, f []float64) { f[0] = force + a*u[0] - u[0]*u[0]*u[0] })
	}
	system := imperfect(1e-5)
	if _, _, err := search(t, system, -0.4, []float64{0}, 1, detect.Options{Whole: true}); !errors.Is(err, detect.ErrImperfect) {
		t.Errorf("a real gap gives %v", err)
	}
	system.Finer = func() (*testproblem.System, problem.Transfer) { return imperfect(1e-8), nil }
	events, _, err := search(t, system, -0.4, []float64{0}, 1, detect.Options{Whole: true})
	if err != nil || len(events) != 1 || math.Abs(events[0].Node.X[1]) > 1e-6 || events[0].Gap == 0 {
		t.Errorf("a gap of the mesh gives %+v, %v", events, err)
	}
}

func TestNoPointClaimsABoundThatIsOnlyApproached(t *testing.T) {
	system := testsite.Field(1, func(u []float64, a float64, f []float64) { f[0] = a*math.Exp(u[0]) - 1 })
	site, set := testsite.New(t, system, math.Exp(-40), []float64{40}, "RL0=0")
	d, err := detect.New(site, set, report.NewJournal(set))
	if err != nil {
		t.Fatal(err)
	}
	var knots [2]*detect.Knot
	for i := range knots {
		u := 40 + float64(i)
		if knots[i], err = d.Inspect(t.Context(), arc.Node{X: []float64{u, math.Exp(-u)}, T: []float64{1, -math.Exp(-u)}}, false); err != nil {
			t.Fatal(err)
		}
	}
	found, err := d.Search(t.Context(), knots[0], knots[1], detect.Options{})
	expect(t, found.Events, err, "")
}
