package domain

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/pde/internal/domain/polygon"
)

func TestRefusals(t *testing.T) {
	unit, half := []float64{0, 1}, named("~arc flat", 1, 0, -1, 0)
	roof := named("~top wall floor wall", 1, 0, -1, 0, -1, -1, 1, -1)
	for _, c := range []struct {
		name    string
		domain  constants.Domain
		curve   polygon.Curve
		phrases []string
	}{
		{"too many cells", constants.Domain{X: unit, Y: unit, Cells: []int{math.MaxInt, math.MaxInt}}, nil, []string{"lower cells"}},
		{"no cells", constants.Domain{X: unit, Cells: []int{0}}, nil, []string{"at least 1"}},
		{"falling breaks", constants.Domain{X: []float64{0, 2, 1}}, nil, []string{"1 follows 2"}},
		{"narrow cells", constants.Domain{X: []float64{1e15, 1e15 + 1}}, nil, []string{"too narrow"}},
		{"triangles in 1D", constants.Domain{X: unit, Element: "triangle"}, nil, []string{"plane domain"}},
		{"no radius", constants.Domain{Disk: &constants.Disk{}}, nil, []string{"radius"}},
		{"huge disk", constants.Domain{Disk: &constants.Disk{Radius: 1e300}}, nil, []string{"size"}},
		{"bow tie", straight(0, 0, 1, 1, 1, 0, 0, 1), nil, []string{"crosses", "(0.5, 0.5)", "edge 1 ", "edge 3 "}},
		{"pinch", straight(0, 0, 2, 0, 2, 1, 1, 0, 0, 1), nil, []string{"touches", "at (1, 0)"}},
		{"spike", straight(0, 0, 2, 0, 1, 0, 1, 1), nil, []string{"touches", "at (1, 0)"}},
		{"line", straight(0, 0, 1, 1, 2, 2), nil, []string{"touches"}},
		{"twice round", straight(0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1), nil, []string{"touches"}},
		{"doubled vertex", straight(0, 0, 1, 0, 1, 0, 0, 1), nil, []string{"vertices 2 and 3", "(1, 0)"}},
		{"two vertices", straight(0, 0, 1, 0), nil, []string{"three vertices"}},
		{"NaN vertex", straight(0, 0, 1, math.NaN(), 0, 1), nil, []string{"vertex 2"}},
		{"cubic cusp", named("a b ~c", 0, 0, 1, 0, 1, 1), along(func(s float64) complex128 { return complex(1-s, (1-s)*(1-s)*(1-s)) }), []string{"too thin", "near ("}},
		{"too many vertices", regular(20000), nil, []string{"20000 vertices"}},
		{"too few names", named("a b", 0, 0, 1, 0, 0, 1), nil, []string{"2 names", "3 edges"}},
		{"no Curve", half, nil, []string{`"arc"`, "func Curve"}},
		{"missed vertex", half, arc(0, 0.5), []string{"misses", `"arc"`, "(0, 1)", "(-1, 0)"}},
		{"slightly missed vertex", half, arc(0, 3.14/pi), []string{"misses", "0.00159"}},
		{"missed shared vertex", named("~arc ~arc flat", 1, 0, 0, 1.1, -1, 0), arc(0, 1), []string{"misses", "(0, 1.1)", "s = 0.5"}},
		{"NaN", half, graph(math.Sqrt), []string{"NaN", `"arc"`, "s = 0.5"}},
		{"panic", half, func(string, float64) (x, y float64) { panic("no such side") }, []string{"no such side", `"arc"`, "refusal_test.go:"}},
		{"curve through a side", roof, graph(func(x float64) float64 { return 2 * (x*x - 1) }), []string{"crosses", "0.70710", `"top"`, `"floor"`}},
		{"curve on a side", roof, graph(func(x float64) float64 { return x*x - 1 }), []string{"touches", ", -1)"}},
		{"curve along its chord", half, graph(func(float64) float64 { return 0 }), []string{"touches"}},
		{"loop", named("~rim", 1.5, 0), polar(func(a float64) float64 { return 0.5 + math.Cos(a) }), []string{"meets itself"}},
		{"circle twice", named("~rim", 1, 0), arc(0, 4), []string{"meets itself"}},
		{"jump", roof, graph(func(x float64) float64 { return (1 - x*x) * math.Floor(x+1.5) }), []string{"jumps", "(0.5, 1.5)"}},
		{"noise", half, along(func(s float64) complex128 { return cmplx.Rect(1+0.01*s*(1-s)*math.Sin(1e12*s), pi*s) }), []string{"rough", `"arc"`}},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := New(c.domain, c.curve)
			wantRefusal(t, err, c.phrases...)
			t.Log(err)
		})
	}
}
