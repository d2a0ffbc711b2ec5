package spectrum

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/internal/testproblem"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

func TestSharpCrossings(t *testing.T) {
	for name, critical := range map[string][]complex128{
		"real": {0}, "triple": {0, 0, 0}, "Hopf": {2i}, "double Hopf": {2i, 2i}, "fast": {300i}, "zero-Hopf": {0, 5i},
	} {
		t.Run(name, func(t *testing.T) {
			var tracker *Tracker
			for _, side := range []complex128{0.1, -1e-3, 1e-6, -1e-9, 0} {
				p := planting{values: square(9, 6.5, 1), index1: 5, index2: 3, skew: 0.2}
				for _, mu := range critical {
					p.values = append(p.values, mu+side)
				}
				pencil := p.build(t)
				if tracker == nil {
					tracker = New(pencil.shape)
				}
				got := leading(t, tracker, pencil, Request{Sharp: true, Vectors: true, Stable: 5})
				if cmplx.Abs(side) < 1e-5 {
					checkCritical(t, pencil, got.Modes, real(side), len(planting{values: critical}.spectrum()))
				}
				if side == 0 && got.Unstable != 3 {
					t.Errorf("%d unstable with the others on the axis, want 3", got.Unstable)
				}
			}
		})
	}
}

// checkCritical expects the given number of eigenvalues with the real part side,
// to rounding error, and as many independent eigenvectors.
func checkCritical(t *testing.T, p pencil, modes []Mode, side float64, want int) {
	t.Helper()
	var basis [][]float64
	for _, m := range modes {
		if math.Abs(real(m.Value)) > 1e-3 {
			continue
		}
		scale := 1 + cmplx.Abs(m.Value)
		if off, defect := math.Abs(real(m.Value)-side), p.defect(m); off > 1e-12*scale || defect > 1e-10*scale {
			t.Errorf("at %g: %v is off by %.1g, with defect %.1g", side, m.Value, off, defect)
		}
		if imag(m.Value) < 0 {
			m.Re = m.Im
		}
		basis = append(basis, m.Re)
	}
	if rank := len(vec.Orthonormalize(p.shape.Weights, basis, 1e-4)); len(basis) != want || rank != want {
		t.Errorf("at %g: %d critical eigenvalues with vectors of rank %d, want %d", side, len(basis), rank, want)
	}
}

// The eigenvectors never change here, so only an Arnoldi run can show a new one.
func TestCountAlongTrivialBranch(t *testing.T) {
	for _, step := range []float64{3.1, 17.3} {
		trackers := [2]*Tracker{}
		for lambda := 0.0; lambda < 55; lambda += step {
			p := planting{values: square(10, lambda, 1)}
			pencil := p.build(t)
			var results [2]Result
			for i := range trackers {
				if trackers[i] == nil {
					trackers[i] = New(pencil.shape)
				}
				results[i] = leading(t, trackers[i], pencil, Request{})
			}
			checkUnstable(t, results[0], p.spectrum(), 1e-3)
			if !reflect.DeepEqual(valuesOf(results[0].Modes), valuesOf(results[1].Modes)) {
				t.Errorf("two trackers differ at %g", lambda)
			}
		}
	}
}

// u″ − c·u′ + λ·u in central differences has real eigenvalues with condition
// numbers of about exp(c/2), and a pseudospectrum far to their right.
func TestConvectionInventsNothing(t *testing.T) {
	const n, h = 150, 1.0 / 151
	for _, c := range []float64{10, 45, 80} {
		below, above := 1/(h*h)+c/(2*h), 1/(h*h)-c/(2*h)
		exact := func(k int) float64 { return 2*math.Sqrt(below*above)*math.Cos(float64(k)*math.Pi*h) - 2/(h*h) }
		var tracker *Tracker
		for lambda := -exact(1) - 205; lambda < -exact(4); lambda += 20 {
			a, want := mat.NewDense(n, n, nil), make([]complex128, n)
			for i := range n {
				if a.Set(i, i, lambda-2/(h*h)); i > 0 {
					a.Set(i, i-1, below)
					a.Set(i-1, i, above)
				}
				want[i] = complex(lambda+exact(i+1), 0)
			}
			pencil := dense(t, a, nil, &problem.Reach{Growth: lambda, Frequency: c * math.Sqrt(max(lambda, 0)), Diffusion: 10})
			if tracker == nil {
				tracker = New(pencil.shape)
			}
			checkUnstable(t, leading(t, tracker, pencil, Request{}), want, 3e-2)
			if lambda+20 >= -exact(4) {
				checkUnstable(t, leading(t, New(pencil.shape), pencil, Request{}), want, 3e-2)
			}
		}
	}
}

func TestJordanBlocks(t *testing.T) {
	for _, mu := range []float64{1, -0.5, 0} {
		a := mat.NewDense(60, 60, nil)
		for i := range 60 {
			a.Set(i, i, mu-float64(i/2*(i/2)))
			a.Set(i-i%2, i-i%2+1, 1)
		}
		pencil := dense(t, a, nil, nil)
		tracker := New(pencil.shape)
		for _, r := range []Request{{AtLeast: 4}, {AtLeast: 4}, {AtLeast: 4, Sharp: true}} {
			got := leading(t, tracker, pencil, r)
			for i, want := range []float64{mu, mu, mu - 1, mu - 1} {
				if cmplx.Abs(got.Modes[i].Value-complex(want, 0)) > 1e-6+3e-2*math.Abs(want) || got.Doubt != "" {
					t.Fatalf("μ = %g: got %v, doubt %q", mu, valuesOf(got.Modes), got.Doubt)
				}
			}
		}
	}
}

func TestFieldsInDifferentUnits(t *testing.T) {
	const n, unit = 120, 1e9
	a := mat.NewDense(n, n, nil)
	for i := 0; i < n; i += 2 {
		decay := float64(i * i / 4)
		a.Set(i, i, 1e-8-decay)
		a.Set(i+1, i+1, 1e-8-decay)
		a.Set(i, i+1, 3/unit)
		a.Set(i+1, i, -3*unit)
	}
	pencil := dense(t, a, nil, &problem.Reach{Growth: 1, Frequency: 3, Diffusion: 1})
	pencil.shape.Fields = 2
	checkUnstable(t, leading(t, New(pencil.shape), pencil, Request{Sharp: true}), []complex128{1e-8 + 3i, 1e-8 - 3i}, 1e-13)
}

func TestUnitOfTime(t *testing.T) {
	for _, unit := range []float64{1e-12, 1e12} {
		a := mat.NewDense(80, 80, nil)
		for i := range 80 {
			a.Set(i, i, 5-float64(i*i))
		}
		pencil := dense(t, a, slices.Repeat([]float64{unit}, 80), &problem.Reach{Growth: 5 / unit, Diffusion: 1 / unit})
		got := leading(t, New(pencil.shape), pencil, Request{})
		if got.Unstable != 3 || math.Abs(real(got.Modes[3].Value)*unit+4) > 1e-3 {
			t.Errorf("mass %g: %v", unit, valuesOf(got.Modes))
		}
	}
}

func TestEigenvalueBeyondReach(t *testing.T) {
	a := mat.NewDense(150, 150, nil)
	for i := range 150 {
		a.Set(i, i, -float64(i*i*i))
	}
	a.Set(0, 0, 4e4)
	pencil := dense(t, a, nil, &problem.Reach{Diffusion: 1})
	tracker := New(pencil.shape)
	for range 2 {
		checkUnstable(t, leading(t, tracker, pencil, Request{}), []complex128{4e4}, 1e-3)
	}
}

// With x₀ held by a condition, and x₁ driving it, the spectrum loses x₀'s zero.
func TestConditionRemovesNeutralMode(t *testing.T) {
	const n = 40
	system := testproblem.System{N: n, Conditions: 1, F: func(at problem.State, f []float64) {
		u := at.U
		for i := range n {
			f[i] = -float64(i*i) * u[i]
		}
		f[0], f[1], f[2], f[n] = at.Par[0]+u[1], u[1]+2*u[2], u[2]-2*u[1], u[0]
	}}
	j, shape := system.Problem().NewJacobian(), system.Problem().Shape()
	if err := j.Update(problem.State{U: make([]float64, n), Par: []float64{0}}, []int{0}); err != nil {
		t.Fatal(err)
	}
	r := Request{Border: Conditions(j, shape, 0), Vectors: true}
	got := leading(t, New(shape), pencil{j, shape}, r)
	if want := []complex128{1 + 2i, 1 - 2i, -9, -16}; len(got.Modes) != 4 || cmplx.Abs(got.Modes[0].Value-want[0])+cmplx.Abs(got.Modes[2].Value-want[2]) > 1e-3 {
		t.Fatalf("got %v, want %v", valuesOf(got.Modes), want)
	}
	near, err := New(shape).Nearest(t.Context(), j, 2i, r)
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range []Mode{got.Modes[0], near[0]} {
		if off := math.Hypot(m.Re[n]+m.Re[1], m.Im[n]+m.Im[1]); off > 1e-4 || cmplx.Abs(m.Value-(1+2i)) > 1e-4 {
			t.Errorf("%v: the parameter's entry is off by %g", m.Value, off)
		}
	}
}

func TestNoMass(t *testing.T) {
	pencil := dense(t, mat.NewDense(1, 1, []float64{1}), []float64{0}, nil)
	if got := leading(t, New(pencil.shape), pencil, Request{}); len(got.Modes) != 0 || got.Doubt != "" {
		t.Errorf("got %+v", got)
	}
}

func TestDoubtWithoutRoom(t *testing.T) {
	var waves []complex128
	for k := range 205 {
		waves = append(waves, complex(-1e-4, float64(k+1)))
	}
	pencil := planting{values: waves}.build(t)
	pencil.shape.Room = 2
	if got := leading(t, New(pencil.shape), pencil, Request{}); got.Unstable != 0 || !strings.Contains(got.Doubt, "no memory") {
		t.Errorf("%d unstable, doubt %q", got.Unstable, got.Doubt)
	}
}

func TestBackwardDiffusionIsEndless(t *testing.T) {
	pencil := planting{values: square(15, 0, -1)}.build(t)
	if _, err := New(pencil.shape).Leading(t.Context(), pencil, Request{}); !errors.Is(err, ErrEndless) {
		t.Errorf("got %v", err)
	}
}

func TestCancel(t *testing.T) {
	p := planting{values: square(8, 6, 1)}
	pencil := p.build(t)
	tracker := New(pencil.shape)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for range 2 {
		if _, err := tracker.Leading(ctx, pencil, Request{}); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
		checkUnstable(t, leading(t, tracker, pencil, Request{}), p.spectrum(), 1e-3)
	}
}
