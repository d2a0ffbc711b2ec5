package demos_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// circle returns a study whose uniform solutions lie on u² + a² = 1, from u = 1.
func circle(t *testing.T) *study {
	s := kinetics(t, 100, "'u'", func(u []eq.Field, a, _ float64, f []float64) { f[0] = 1 - u[0].Val*u[0].Val - a*a }, 1)
	s.constants = "NTST = 0\n" + s.constants
	return s
}

func TestBothDirectionsAreTraced(t *testing.T) {
	s := circle(t)
	points := s.clean("both=true", "RL0=-0.6", "RL1=0.8")
	left, right := at(points, -0.6, 1e-12), at(points, 0.8, 1e-12)
	if len(left) != 1 || len(right) != 1 || left[0].Branch != right[0].Branch {
		t.Fatalf("got %s", summary(points))
	}
	near(t, "u on the left", left[0].Max[0], 0.8, 1e-9)
	near(t, "u on the right", right[0].Max[0], 0.6, 1e-9)
	// A loop is whole after one direction.
	expectOnly(t, s.clean("both=true"), 1e-9, store.LP, 1, -1)
}

func TestExtremaOfAMeasure(t *testing.T) {
	s := circle(t)
	s.equations.Measure = func(p *eq.Point, m []float64) { m[0] = 4*p.U[0].Val + 3*p.Par[0] }
	for _, step := range []string{"0.1", "2"} {
		found := only(s.clean(`measures=["m"]`, `extrema=["m"]`, "DSMAX="+step), store.UZ)
		if len(found) != 2 {
			t.Fatalf("got %s", summary(found))
		}
		for i, sign := range []float64{1, -1} {
			near(t, "a", found[i].Par[0], 0.6*sign, 1e-7)
			near(t, "the measure", found[i].Measures[0], 5*sign, 1e-9)
		}
	}
}

// With free-slip plates, convection of the wavenumber k sets in at Ra = (π² + k²)³/k²,
// which is least at k = π/√2. The fields are the velocity w, its Laplacian, and the temperature.
func TestTheExtremumOfANeutralCurveIsItsCriticalPoint(t *testing.T) {
	s := newStudy(t, eq.Equations{PDE: func(p *eq.Point, f []float64) {
		w, z, theta, rayleigh, k2 := p.U[0], p.U[1], p.U[2], p.Par[0], p.Par[1]*p.Par[1]
		f[0] = w.XX - k2*w.Val - z.Val
		f[1] = z.XX - k2*z.Val - rayleigh*k2*theta.Val
		f[2] = theta.XX - k2*theta.Val + w.Val
	}}, `NDIM = 3
parnames = ["Ra", "k"]
PAR = { Ra = 600, k = 1.5 }
IPS = 4
NTST = 1
NCOL = 7
DS = 20
DSMAX = 100`+zeroToOne)
	s.clean(`STOP=["BP1"]`)
	critical := first(t, s.clean("IRS=BP1", "ISW=2", `ICP=["k","Ra"]`, `extrema=["Ra"]`, "both=true", "RL0=1.4", "RL1=3"), store.UZ)
	near(t, "Ra", critical.Par[0], 27*piSquared*piSquared/4, 1e-6)
	near(t, "k", critical.Par[1], math.Pi/math.Sqrt2, 1e-6)
}

func TestDeflationFindsAnIsolaOnce(t *testing.T) {
	s := kinetics(t, 100, "'u'", func(fields []eq.Field, a, _ float64, f []float64) {
		u := fields[0].Val
		f[0] = (u + 1) * (1 - (u-1)*(u-1) - a*a)
	}, -1)
	points := s.clean("NTST=0", "PAR.a=-2", "RL0=-2", "RL1=2", "UZR.a=[-0.6,0.6]", "deflate=5")
	folds := only(points, store.LP)
	if len(folds) != 2 || len(at(folds, 1, 1e-9)) != 1 || len(at(folds, -1, 1e-9)) != 1 || last(points).Branch != 2 {
		t.Errorf("got %d branches with %s", last(points).Branch, summary(points))
	}
}

// The modes of u″ + λu on (0, 1) are sin nπx.
func TestModesAreStored(t *testing.T) {
	s := newStudy(t, scalar(allenCahn), "parnames = ['a']\nNCOL = 7\nDSMAX = 5\nRL1 = 12"+zeroToOne)
	check := func(p store.Point, count int) {
		t.Helper()
		stored, err := store.Open(s.path)
		if err != nil {
			t.Fatal(err)
		}
		record, err := stored.Record(p.Label)
		if err != nil || len(record.Modes) != count {
			t.Fatalf("label %d lacks its %d modes; error %v", p.Label, count, err)
		}
		for i, mode := range record.Modes {
			n := float64(i + 1)
			near(t, "an eigenvalue", real(mode.Value), p.Par[0]-n*n*piSquared, 1e-6)
			near(t, "the distance from a sine", distanceFromSine(record, mode.Re, n), 0, 1e-6)
		}
	}
	check(first(t, s.clean(), store.BP), 1)
	for _, p := range s.clean("modes=3") {
		check(p, 3)
	}
}

// The branch of a·u − u³ + b from a = −1 has the sign of b, and no branch point.
func TestARealImperfectBifurcationIsFollowed(t *testing.T) {
	s := kinetics(t, 100, "'u'", func(u []eq.Field, a, b float64, f []float64) { f[0] = (a-u[0].Val*u[0].Val)*u[0].Val + b })
	for _, b := range []float64{1e-3, -1e-4, 1e-6} {
		for _, step := range []string{"0.1", "1"} {
			points := s.clean("NTST=0", "PAR.a=-1", fmt.Sprint("PAR.b=", b), "RL1=1", "DSMAX="+step)
			near(t, "u at the end", last(points).Max[0], math.Copysign(1, b)+b/2, b*b+1e-9)
			if len(special(points)) > 0 || !s.noted("imperfect") {
				t.Errorf("b = %g, DSMAX = %s: got %s with the notes %q", b, step, summary(points), s.notes)
			}
		}
	}
}

func TestAConservedQuantityIsNamed(t *testing.T) {
	s := kinetics(t, 1, "'u', 'v'", func(u []eq.Field, a, _ float64, f []float64) {
		f[0] = a*u[1].Val - u[0].Val*u[0].Val
		f[1] = -f[0]
	}, 1, 2)
	if _, err := s.try("PAR.a=1", "NMX=3"); !s.said(err, "conserved") || !s.said(err, "u + v") {
		t.Errorf("error %v, notes %q", err, s.notes)
	}
}

// distanceFromSine returns how far the values at the places of a record are from
// a multiple of sin nπx, relative to their length.
func distanceFromSine(record *store.Record, values []float64, n float64) float64 {
	sine := make([]float64, len(values))
	for i, x := range record.Snapshot.Places {
		sine[i] = math.Sin(n * math.Pi * x)
	}
	floats.Scale(floats.Dot(values, sine)/floats.Dot(sine, sine), sine)
	return floats.Distance(values, sine, 2) / floats.Norm(values, 2)
}
