package curve

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// A walker traces a curve through its [family.Family] interface alone.
type walker struct {
	t       *testing.T
	curve   *Curve
	at      problem.State
	tangent []float64
	factors problem.Factors
	// iterations is the most that a correction has needed.
	iterations int
}

func starts(t *testing.T, p problem.Problem, u, par []float64, o Origin) ([]family.Start, string, error) {
	t.Helper()
	stages, err := constants.Parse("c.test.toml", []byte("parnames = ['p', 'q', 'r']\nDS = 0.1\nISP = 0"))
	if err != nil {
		t.Fatal(err)
	}
	stages[0].ParameterWeights = stages[0].ParameterWeights[:len(par)]
	o.Problem, o.At, o.Plane, o.Held = p, problem.State{U: u, Par: par}, [plane]int{0, 1}, 1
	return Starts(t.Context(), stages[0], o)
}

func start(t *testing.T, p problem.Problem, u, par []float64, o Origin) *walker {
	t.Helper()
	found, _, err := starts(t, p, u, par, o)
	if err != nil || len(found) != 1 {
		t.Fatalf("%d starts, error %v", len(found), err)
	}
	return walkFrom(t, found[0])
}

func walkFrom(t *testing.T, start family.Start) *walker {
	w := &walker{t: t, curve: start.Site.Family.(*Curve), at: start.Site.At}
	w.tangent = w.unit(start.Site.Tangent)
	return w
}

// unit scales a tangent to the length 1, in which internal parameters do not count.
func (w *walker) unit(tangent []float64) []float64 {
	return scaled(1/floats.Norm(tangent[:len(w.curve.metric.tangent)], 2), tangent)
}

func (w *walker) move(at problem.State, step float64, x []float64) {
	floats.AddScaled(at.U, step, x[:len(at.U)])
	for k, i := range w.curve.spec.allFree() {
		at.Par[i] += step * x[len(at.U)+k]
	}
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
	w.move(at, ds, w.tangent)
	shape, j := c.Shape(), c.NewJacobian()
	n := shape.Unknowns
	for iteration := 1; iteration <= 10; iteration++ {
		f, tangent := make([]float64, len(w.tangent)), make([]float64, len(w.tangent))
		w.check(c.Residual(at, f))
		w.check(j.Update(at, c.spec.allFree()))
		var b problem.Border
		for k := range c.spec.allFree() {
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
		w.move(at, -1, f)
		if largest(f) < 1e-10 {
			w.iterations = max(w.iterations, iteration)
			return at, w.unit(tangent)
		}
	}
	w.t.Fatalf("no convergence from %v", w.at.Par)
	return at, nil
}

func (w *walker) values(at problem.State, tangent []float64) (values []family.Value) {
	for _, test := range w.curve.Tests() {
		value, err := test.Value(w.t.Context(), &family.Point{At: at, Tangent: tangent})
		w.check(err)
		values = append(values, value)
	}
	return values
}

func (w *walker) accept(at problem.State) error {
	return w.curve.Accept(w.t.Context(), &family.Point{At: at})
}

func (w *walker) describe(at problem.State) store.Point {
	row := family.Row{Site: family.Site{At: at}}
	w.check(w.curve.Describe(w.t.Context(), &row))
	return row.Point
}

func (w *walker) spectrum() family.Spectrum {
	s, err := w.curve.Spectrum(w.t.Context(), &family.Point{At: w.at}, family.Request{Count: len(w.at.U)})
	w.check(err)
	return s
}

type found struct {
	special family.Special
	at      problem.State
}

// walk takes steps, passes each point to visit, and locates the zeros of the
// tests by bisection.
func (w *walker) walk(ds float64, steps int, visit func(problem.State, store.Point)) []found {
	var events []found
	before := w.values(w.at, w.tangent)
	for range steps {
		at, tangent := w.ahead(ds)
		after := w.values(at, tangent)
		for k, value := range after {
			if !(before[k].F*value.F < 0) || math.Abs(value.F) <= value.Error {
				continue
			}
			if f := w.locate(k, before[k].F, ds); f.special.Type != store.None {
				if events = append(events, f); f.special.Ends {
					return events
				}
			}
		}
		w.check(w.accept(at))
		w.at, w.tangent, before = at, tangent, after
		for k, again := range w.values(at, tangent) {
			if math.Abs(again.F-after[k].F) > 1e-6*math.Abs(again.F)+again.Error {
				w.t.Errorf("Accept changed test %d from %v to %v", k, after[k], again)
			}
		}
		if visit != nil {
			visit(at, w.describe(at))
		}
	}
	return events
}

func (w *walker) locate(k int, first, ds float64) (f found) {
	test, low, high := w.curve.Tests()[k], 0.0, ds
	var point family.Point
	for range 36 {
		middle := (low + high) / 2
		point.At, point.Tangent = w.ahead(middle)
		value, err := test.Value(w.t.Context(), &point)
		if w.check(err); value.F*first > 0 {
			low = middle
		} else {
			high = middle
		}
		if math.Abs(value.F) <= value.Error {
			break
		}
	}
	special, err := test.Classify(w.t.Context(), &point)
	w.check(err)
	return found{special, point.At}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.13g, want %.13g to %g", what, got, want, tolerance)
	}
}

func expect(t *testing.T, events []found, want ...store.Kind) {
	t.Helper()
	var got []store.Kind
	for _, f := range events {
		got = append(got, f.special.Type)
	}
	if !slices.Equal(got, want) {
		t.Fatalf("found the events %v, want %v", got, want)
	}
}
