package demos_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
)

const pi2 = math.Pi * math.Pi

// neumannPoint returns the parameter at which the mode with i² + j² = k of the
// demo neumann is critical; k = 0 is its fold.
func neumannPoint(k float64) float64 {
	u := 1 + k*pi2/10
	return u * math.Exp(-u)
}

// hopfPoint is the same for the Hopf points of the demo hopf.
func hopfPoint(k float64) float64 { return 5 + 0.03*k*pi2 }

// A truth holds the first special points of a demo, known to within an error.
type truth struct {
	demo, overrides string
	values          []float64
	error           float64
}

var truths = []truth{
	{"bratu", "STOP=['LP1']", []float64{6.808124422584}, 1e-12},
	{"bratu1d", "STOP=['LP1'] domain.cells=[1]", []float64{3.513830719125}, 1e-12},
	{"eigen", "RL1=105 MXBF=0 DSMAX=30", []float64{2 * pi2, 5 * pi2, 8 * pi2, 10 * pi2}, 0},
	{"cubic", "MXBF=-1 STOP=['LP1']", []float64{2 * pi2, 25.119228878}, 1e-9},
	{"brusselator", "MXBF=-1 STOP=['LP1']", []float64{(1 + 2*pi2) * (1 + 4/pi2), 26.544719999}, 1e-9},
	{"neumann", "", []float64{neumannPoint(0), neumannPoint(1), neumannPoint(2), neumannPoint(4)}, 0},
	{"hopf", "", []float64{hopfPoint(2), hopfPoint(5)}, 0},
	{"gelfand", "IRS=0 STOP=['LP1']", []float64{9.136382967}, 1e-9},
	{"disk", "IAD=0 STOP=['LP1']", []float64{2}, 0},
}

// check compares the estimates on one mesh with the true errors.
func (c truth) check(t *testing.T, depth, order int) {
	overrides := append(strings.Fields(c.overrides), fmt.Sprint("NTST=", depth), fmt.Sprint("NCOL=", order))
	points := only(demo(t, c.demo).run(overrides...), store.LP, store.BP, store.HB)
	if len(points) == 0 {
		t.Fatal("no special point")
	}
	for i, p := range points[:min(len(points), len(c.values))] {
		actual := math.Abs(p.Par[0] - c.values[i])
		if p.Artefact || p.Error == nil {
			t.Errorf("the %v at %.12g has no estimate; its error is %.2g", p.Kind, p.Par[0], actual)
		} else if estimate := p.Error[0]; estimate > 3*(actual+c.error)+3e-11 || actual > 1e-11 && estimate < (actual-c.error)/3 {
			t.Errorf("the %v at %.12g has the estimate %.2g and the error %.2g", p.Kind, p.Par[0], estimate, actual)
		}
	}
}

func TestEstimatesAreHonest(t *testing.T) {
	for i, c := range truths {
		for order := 2 + i%2; order <= 6; order += 2 {
			t.Run(fmt.Sprint(c.demo, order), func(t *testing.T) {
				t.Parallel()
				c.check(t, max(1, 2-order/4), order)
			})
		}
	}
}

func TestArtefactsOfACoarseMesh(t *testing.T) {
	points := only(demo(t, "bratu").run("NTST=2", "NCOL=3", "A1=5"), store.LP, store.BP, store.HB)
	if len(points) < 2 || points[0].Artefact || slices.ContainsFunc(points[1:], func(p store.Point) bool { return !p.Artefact }) {
		t.Errorf("want the fold and then artefacts alone, got %+v", points)
	}
}
