package switching_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/switching"
	"github.com/pdeauto/pdeauto/auto/internal/testsite"
	"github.com/pdeauto/pdeauto/auto/store"
)

// branches returns those at the origin of a system in two unknowns, whose known branch is u = 0.
func branches(t *testing.T, multiplicity int, f func(x, y, a float64) (float64, float64)) ([]family.Start, string) {
	t.Helper()
	site, set := testsite.New(t, testsite.Field(2, func(u []float64, a float64, out []float64) { out[0], out[1] = f(u[0], u[1], a) }), 1e-13, []float64{0, 0})
	site.Tangent, site.Special, site.Step = []float64{0, 0, 1}, family.Special{Type: store.BP, Multiplicity: multiplicity}, 0.1
	starts, note, err := switching.Branches(t.Context(), set, site)
	if err != nil {
		t.Fatal(err)
	}
	return starts, note
}

// degrees returns the directions of starts, from 0 to 180.
func degrees(starts []family.Start) (angles []float64) {
	for _, s := range starts {
		angle := math.Round(math.Atan2(s.Site.Tangent[1], s.Site.Tangent[0]) * 180 / math.Pi)
		angles = append(angles, math.Mod(angle+360, 180))
	}
	slices.Sort(angles)
	return angles
}

func TestTheDirectionsOfNormalForms(t *testing.T) {
	for name, c := range map[string]struct {
		multiplicity int
		f            func(x, y, a float64) (float64, float64)
		want         []float64
	}{
		"a simple point": {1, func(x, y, a float64) (float64, float64) { return a*x - x*x*x, x - y }, []float64{45}},
		"a square":       {2, func(x, y, a float64) (float64, float64) { return x * (a - x*x - 2*y*y), y * (a - y*y - 2*x*x) }, []float64{0, 45, 90, 135}},
		"a triangle":     {2, func(x, y, a float64) (float64, float64) { return a*x + x*x - y*y, a*y - 2*x*y }, []float64{0, 60, 120}},
		"a Jordan block": {2, func(x, y, a float64) (float64, float64) { return a*x + y - x*x*x, a*y - y*y*y }, []float64{0}},
		"fifth order": {2, func(x, y, a float64) (float64, float64) {
			z, g := complex(x, -y), a-x*x-y*y
			z *= z * z * z * z
			return g*x + 30*real(z), g*y + 30*imag(z)
		}, []float64{0, 30, 60, 90, 120, 150}},
	} {
		if starts, _ := branches(t, c.multiplicity, c.f); !slices.Equal(degrees(starts), c.want) {
			t.Errorf("%s: the directions are %v, want %v", name, degrees(starts), c.want)
		}
	}
}

func TestAContinuumGivesOneBranchWithItsNeutralMode(t *testing.T) {
	starts, note := branches(t, 2, func(x, y, a float64) (float64, float64) { return x * (a - x*x - y*y), y * (a - x*x - y*y) })
	if len(starts) != 1 || len(starts[0].Continuum) != 1 || note == "" {
		t.Fatalf("got %d starts and the note %q", len(starts), note)
	}
	if along, across := starts[0].Site.Tangent, starts[0].Continuum[0]; math.Abs(along[0]*across[0]+along[1]*across[1]) > 1e-6 {
		t.Errorf("the neutral mode %v is not at right angles to %v", across, along)
	}
}
