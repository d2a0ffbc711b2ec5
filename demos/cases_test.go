package demos_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/demos/internal/cases/abs"
	"github.com/pdeauto/pdeauto/demos/internal/cases/bound"
	"github.com/pdeauto/pdeauto/demos/internal/cases/hill"
	"github.com/pdeauto/pdeauto/demos/internal/cases/nan"
	"github.com/pdeauto/pdeauto/demos/internal/cases/plate"
	"github.com/pdeauto/pdeauto/demos/internal/cases/power"
	"github.com/pdeauto/pdeauto/demos/internal/cases/units"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// hardCase returns a study of a problem in internal/cases.
func hardCase(t *testing.T, name string, equations eq.Equations) *study {
	t.Helper()
	constants, err := os.ReadFile(filepath.Join("internal", "cases", name, "c."+name+".toml"))
	if err != nil {
		t.Fatal(err)
	}
	return newStudy(t, equations, string(constants))
}

// bothDerivatives runs a test with a PDE's exact derivatives, and with the
// differences that a closure gets.
func bothDerivatives(t *testing.T, name string, equations eq.Equations, test func(t *testing.T, s *study)) {
	t.Run("exact", func(t *testing.T) { test(t, hardCase(t, name, equations)) })
	closure := equations
	closure.PDE = func(p *eq.Point, f []float64) { equations.PDE(p, f) }
	t.Run("differences", func(t *testing.T) { test(t, hardCase(t, name, closure)) })
}

// clean is run for a run that must have no failed branch, artefact or doubtful count.
func (s *study) clean(overrides ...string) []store.Point {
	s.t.Helper()
	points := s.run(overrides...)
	for _, p := range s.rows {
		if p.Kind == store.MX || p.Artefact || p.Uncertain != "" {
			s.t.Errorf("run %v: %v at %g, artefact %t, doubt %q; notes %q", overrides, p.Kind, p.Par[0], p.Artefact, p.Uncertain, s.notes)
			break
		}
	}
	return points
}

func amplitude(p store.Point) float64 { return max(p.Max[0], -p.Min[0]) }

func TestASteepGrowthLawKeepsItsBranchPoint(t *testing.T) {
	bothDerivatives(t, "hill", eq.Equations{PDE: hill.PDE}, func(t *testing.T, s *study) {
		for _, theta := range []string{"1e-12", "1e-4", "0.01", "1", "1e12"} {
			expectSpecial(t, s.clean("PAR.theta="+theta), 1e-7, point(store.BP, piSquared, 1, 0))
		}
	})
}

func TestAFoldInTinyUnitsIsAFold(t *testing.T) {
	bothDerivatives(t, "units", eq.Equations{PDE: units.PDE}, func(t *testing.T, s *study) {
		expectOnly(t, s.clean(), 1e-20, store.LP, 3.513830719e-12)
		expectOnly(t, s.clean("IPS=4"), 1e-20, store.LP, 3.513830719e-12)
	})
}

func TestAPlateBucklesFromFieldsOfZero(t *testing.T) {
	s := hardCase(t, "plate", eq.Equations{PDE: plate.PDE, BC: plate.BC, Mass: plate.Mass})
	end := last(s.clean("estimate=false"))
	near(t, "P", end.Par[0], 60, 1e-9)
	near(t, "max w", amplitude(end), 2.925, 1e-3)
	near(t, "P under a load", last(s.clean("NCOL=6", "PAR.q=0.001", "estimate=false")).Par[0], 60, 1e-9)
}

// Bratu's solutions have λ = 8z²/cosh²z and max u = 2 ln cosh z, so λ stays above 0.
func TestABoundThatIsOnlyApproachedIsNotReached(t *testing.T) {
	s := hardCase(t, "bound", eq.Equations{PDE: bound.PDE})
	if end := last(s.run()); end.Max[0] < 20 {
		t.Errorf("the branch ends at max u = %g", end.Max[0])
	}
	for _, p := range s.rows[1:] {
		if !(p.Par[0] > 0) {
			t.Errorf("a row has λ = %g and max u = %g", p.Par[0], p.Max[0])
		}
	}
}

func TestNoPointLiesWhereTheEquationIsNaN(t *testing.T) {
	bothDerivatives(t, "nan", eq.Equations{PDE: nan.PDE, BC: nan.BC, Start: nan.Start}, func(t *testing.T, s *study) {
		points, _ := s.try() // the branch ends, which may be an error
		if len(points) == 0 || last(points).Par[0] < 0.999 {
			t.Errorf("the branch ends early: %s", summary(points))
		}
		for _, p := range s.rows {
			near(t, "u", p.Max[0], math.Sqrt(1-p.Par[0]), 1e-6)
		}
	})
}

func TestSwitchingWithOneDerivative(t *testing.T) {
	for name, c := range map[string]struct {
		pde  func(p *eq.Point, f []float64)
		want float64
	}{"power": {power.PDE, 5.40768593}, "abs": {abs.PDE, 2.502365544}} {
		t.Run(name, func(t *testing.T) {
			bothDerivatives(t, name, eq.Equations{PDE: c.pde}, func(t *testing.T, s *study) {
				points := s.clean()
				expectOnly(t, points, 1e-8, store.BP, piSquared)
				near(t, "a", last(points).Par[0], 12, 1e-9)
				near(t, "max u", amplitude(last(points)), c.want, 1e-6)
			})
		})
	}
}

// said reports whether the error or a note of the last run holds the text.
func (s *study) said(err error, text string) bool {
	return s.noted(text) || err != nil && strings.Contains(err.Error(), text)
}
