package extended

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// A walker traces a curve through its [problem.Problem] interface alone.
type walker struct {
	t       *testing.T
	curve   *Curve
	at      problem.State
	tangent []float64
	factors problem.Factors
	// iterations is the most that a correction has needed.
	iterations int
}

func start(t *testing.T, p problem.Problem, u, par []float64, o Options) *walker {
	t.Helper()
	o.Plane = [2]int{0, 1}
	origins, err := Start(p, problem.State{U: u, Par: par}, o)
	if err != nil || len(origins) != 1 {
		t.Fatalf("%d origins, error %v", len(origins), err)
	}
	return walkFrom(t, origins[0])
}

func walkFrom(t *testing.T, o Origin) *walker {
	return &walker{t: t, curve: o.Curve, at: o.At, tangent: scaled(1/floats.Norm(o.Tangent, 2), o.Tangent)}
}

func (w *walker) check(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

// ahead returns the point at a pseudo-arclength ds, and its tangent.
func (w *walker) ahead(ds float64) (problem.State, []float64) {
	c, at := w.curve, clone(w.at)
	at.Old = w.at.U
	c.move(at, ds, w.tangent)
	shape, j := c.Shape(), c.NewJacobian()
	n := shape.Unknowns
	for iteration := 1; iteration <= 10; iteration++ {
		f, tangent := make([]float64, len(w.tangent)), make([]float64, len(w.tangent))
		w.check(c.Residual(at, f))
		w.check(j.Update(at, c.Free()))
		var b problem.Border
		for k := range c.Free() {
			b.Columns = append(b.Columns, j.Column(k))
		}
		for i := range shape.Conditions {
			b.Rows = append(b.Rows, j.Row(i))
			for _, column := range b.Columns {
				b.Corner = append(b.Corner, column[n+i])
			}
		}
		b.Rows, b.Corner = append(b.Rows, w.tangent), append(b.Corner, w.tangent[n:]...)
		var err error
		w.factors, err = j.Factor(0, w.factors)
		w.check(err)
		tangent[len(f)-1] = 1
		w.factors.Border(b, nil).Solve(f, tangent)
		c.move(at, -1, f)
		if largest(f) < 1e-10 {
			w.iterations = max(w.iterations, iteration)
			return at, scaled(1/floats.Norm(tangent, 2), tangent)
		}
	}
	w.t.Fatalf("no convergence from %v", w.at.Par)
	return at, nil
}

func (w *walker) inspect(at problem.State) Point {
	p, err := w.curve.Inspect(at)
	w.check(err)
	return p
}

type found struct {
	event Event
	at    problem.State
	point Point
}

// walk takes steps, passes each point to visit, and locates events by bisection.
func (w *walker) walk(ds float64, steps int, visit func(problem.State, Point)) []found {
	var events []found
	before := w.inspect(w.at)
	for range steps {
		at, tangent := w.ahead(ds)
		after := w.inspect(at)
		var explained []Event
		for _, e := range Between(&before, &after) {
			if before.Test(e)*after.Test(e) >= 0 || slices.Contains(explained, e) {
				continue
			}
			if f := w.locate(e, before.Test(e), ds); f.point.Is(e) {
				explained = append(explained, f.point.Roots(e)...)
				events = append(events, f)
				if w.curve.EndsAt(e) {
					return events
				}
			}
		}
		w.check(w.curve.Accept(at))
		w.at, w.tangent, before = at, tangent, after
		again := w.inspect(at)
		for e := range ZeroHopf + 1 {
			near(w.t, "a test after Accept", again.Test(e), after.Test(e), 1e-5*(1+math.Abs(after.Test(e))))
		}
		if visit != nil {
			visit(at, after)
		}
	}
	return events
}

func (w *walker) locate(e Event, first, ds float64) found {
	f, low, high := found{event: e}, 0.0, ds
	for range 36 {
		middle := (low + high) / 2
		f.at, _ = w.ahead(middle)
		if f.point = w.inspect(f.at); f.point.Test(e)*first > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return f
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.13g, want %.13g to %g", what, got, want, tolerance)
	}
}

func expect(t *testing.T, events []found, want ...Event) {
	t.Helper()
	var got []Event
	for _, f := range events {
		got = append(got, min(f.event, ZeroHopf))
	}
	if !slices.Equal(got, want) {
		t.Fatalf("found the events %v, want %v", got, want)
	}
}
