package hook

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pdeauto/pdeauto/auto/textfile"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/twin"
)

// The defaults of the absent functions, with their twins.
var defaults = eq.Equations{
	PDE:              func(*eq.Point, []float64) {},
	Integral:         func(*eq.Point, []float64) {},
	Measure:          func(*eq.Point, []float64) {},
	Start:            func(*eq.Point, []float64) {},
	Exact:            func(*eq.Point, []float64) {},
	Flux:             func(*eq.Point, []eq.Vector) {},
	BoundaryIntegral: func(*eq.Boundary, []float64) {},
	BoundaryMeasure:  func(*eq.Boundary, []float64) {},
	Mass: func(_ *eq.Point, m []float64) {
		for i := range m {
			m[i] = 1
		}
	},
	BC: func(b *eq.Boundary, g []float64) {
		for i := range min(len(g), len(b.U)) {
			g[i] = b.U[i].Val
		}
	},
}

func init() {
	inside, onBoundary := func(*twin.Point, []twin.Real) {}, func(*twin.Boundary, []twin.Real) {}
	twins := twin.Equations{
		PDE: inside, Integral: inside, Measure: inside, BoundaryIntegral: onBoundary, BoundaryMeasure: onBoundary,
		Flux: func(*twin.Point, []twin.Vector) {},
		Mass: func(_ *twin.Point, m []twin.Real) {
			for i := range m {
				m[i] = twin.Const(1)
			}
		},
		BC: func(b *twin.Boundary, g []twin.Real) {
			for i := range min(len(g), len(b.U)) {
				g[i] = b.U[i].Val
			}
		},
	}
	twin.Register(defaults, twin.File{Equations: func() twin.Equations { return twins }}, nil)
}

// twin returns what is known of a function or its default, or nil.
func (c *Caller) twin(fn Function) *twin.Function { return twin.Find(c.equations, fn.String()) }

// UnknownNames returns a warning for each name that the equation file compares
// with Side or Region, and that is not among the domain's. A closure has none,
// since its source is not known.
func UnknownNames(equations eq.Equations, sides, regions []string) []string {
	var warnings []string
	seen := map[twin.Name]bool{}
	for fn := range Function(len(names)) {
		f := twin.Find(equations, fn.String())
		if f == nil {
			continue
		}
		for _, name := range f.Names {
			member, kind, known := "Side", "side", sides
			if name.Region {
				member, kind, known = "Region", "region", regions
			}
			key := twin.Name{Text: name.Text, Region: name.Region}
			if !seen[key] && !slices.Contains(known, name.Text) {
				warnings = append(warnings, fmt.Sprintf("%s: %s is compared with %q, but the domain has no such %s; %s",
					name.Place, member, name.Text, kind, alternatives(name.Text, kind, known)))
			}
			seen[key] = true
		}
	}
	return warnings
}

func alternatives(name, kind string, known []string) string {
	known = slices.DeleteFunc(slices.Clone(known), func(name string) bool { return name == "" })
	if len(known) == 0 {
		return "it has no named " + kind + "s"
	}
	nearest, _ := textfile.Nearest(name, known)
	return fmt.Sprintf("the nearest is %q, of %s", nearest, strings.Join(known, ", "))
}
