package diagram

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram/diagramtest"
)

func study() []Curve { return Curves(diagramtest.Study([]string{"λ", "eps"}, "u")) }

func TestStabilityChangesAtTheSpecialPoint(t *testing.T) {
	// A point is its kind and its count, and a step is s, u or ?.
	for points, want := range map[string]string{
		"-0 -0 L0 -1 -1": "ssuu",
		"-0 L1 -1":       "su",
		"-1 L1 -0":       "us",
		"-0 L0 L0 -0":    "sus",
		"-1 L0 L0 -1":    "usu",
		"-2 L1 L0 -0":    "uus",
		"-? L? -?":       "??",
	} {
		c := Curve{Branch: &store.Branch{}}
		for point := range strings.FieldsSeq(points) {
			p := store.Point{Unstable: strings.IndexByte("012", point[1])}
			if point[0] == 'L' {
				p.Kind = store.LP
			}
			c.Points = append(c.Points, p)
		}
		got := ""
		for _, s := range c.steps() {
			got += string("?su"[s])
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", points, got, want)
		}
	}
}

func TestPanels(t *testing.T) {
	for _, c := range []struct {
		x, y  string
		every bool
		want  string
	}{
		{"", "", false, "λ/L2-NORM 1 2; λ/eps 3; t/L2-NORM 4; "},
		{"", "max(u)", false, "λ/MAX u 1 2 3; t/MAX u 4; "},
		{"λ", "norm", false, "λ/L2-NORM 1 2 3; "},
		{"EPS", "", false, "eps/λ 3; "},
		{"λ", "eps", true, "λ/eps 1 2 3 4; "},
		{"t", "eps", false, "t/eps 4; "},
		{"", "mu", false, `there is no column "mu"; the columns are λ, L2-NORM, MAX u, MIN u, UNSTABLE`},
		{"t", "ERROR eps", false, "no branch has both"},
	} {
		panels, err := Panels(study(), c.x, c.y, c.every)
		got := ""
		for _, p := range panels {
			got += p.X + "/" + p.Y
			for _, curve := range p.Curves {
				got += fmt.Sprint(" ", curve.Number)
			}
			got += "; "
		}
		if got != c.want && (err == nil || !strings.HasPrefix(err.Error(), c.want)) {
			t.Errorf("%+v: got %q, %v", c, got, err)
		}
	}
}

// On the S-shaped branch, λ = s³ − 3s with s = norm − 3.
func TestEasesFollowTheCurve(t *testing.T) {
	c := study()[0]
	xs, ys := c.Column("λ").Values, c.Column(normName).Values
	ex, ey := c.Eases(xs), c.Eases(ys)
	worst := func(straight bool) (worst float64) {
		for i := range c.Steps {
			tx, ty := ex[i].At(0.5), ey[i].At(0.5)
			if straight {
				tx, ty = 0.5, 0.5
			}
			x, s := xs[i]+tx*(xs[i+1]-xs[i]), ys[i]+ty*(ys[i+1]-ys[i])-3
			worst = max(worst, math.Abs(x-(s*s*s-3*s))/math.Hypot(1, 3*s*s-3))
		}
		return worst
	}
	if smooth, straight := worst(false), worst(true); smooth > straight/4 {
		t.Errorf("the curve is off by %g, and straight steps by %g", smooth, straight)
	}
}

func TestEasesNeverOvershoot(t *testing.T) {
	c := study()[0]
	value := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{0, 1, math.NaN()}))
	rapid.Check(t, func(t *rapid.T) {
		eases := c.Eases(rapid.SliceOfN(value, len(c.Points), len(c.Points)).Draw(t, "values"))
		if slices.ContainsFunc(eases, func(e Ease) bool { return !(min(e.Out, e.In) >= 0 && max(e.Out, e.In) <= 1) }) {
			t.Fatalf("got %v", eases)
		}
	})
}
