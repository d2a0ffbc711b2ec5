package capacity

import (
	"fmt"
	"math"
	"strconv"

	"github.com/pdeauto/pdeauto/auto/budget"
	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/pde/internal/domain"
	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// deepestUniform is the largest NTST. Beyond it rounding errors outgrow those of
// the mesh, even on an interval, where memory would allow more.
const deepestUniform = 16

// CheckDepth refuses a uniform mesh that is plainly too large, before it is
// built. It measures the memory at two shallow depths and extrapolates.
func CheckDepth(c *constants.Set, base *domain.Base) error {
	elements := func(depth int) float64 {
		return float64(base.Cells()) * math.Pow(2, float64(base.Dim)*float64(depth))
	}
	points := math.Pow(float64(c.Order), float64(base.Dim))
	if base.Triangles {
		points = float64(element.Triangle().Interior)
	}
	// This much is needed for the elements' own factors and for the mesh.
	perElement := 8*math.Pow(points*float64(len(c.Fields)), 2) + 1500
	need := func(depth int) float64 { return elements(depth) * perElement }
	if c.Depth <= deepestUniform && need(c.Depth) < budget.Limit()/100 {
		return nil
	}
	shallow := 0
	for shallow < c.Depth && elements(shallow+1) <= 4096 {
		shallow++
	}
	if shallow > 1 {
		last, before := measureBytes(c, base, shallow), measureBytes(c, base, shallow-1)
		ratio := min(last/before, [...]float64{2, 4.4, 16}[base.Dim-1])
		need = func(depth int) float64 { return last * math.Pow(ratio, float64(depth-shallow)) }
	}
	if c.Depth <= deepestUniform && need(c.Depth) <= 1.2*budget.Limit() {
		return nil
	}
	shown, about := min(c.Depth, 99), "about"
	if shown < c.Depth {
		about = "far more than"
	}
	cost := fmt.Sprintf("%s %.3g elements which, with NCOL = %d, need %s %s of memory; %s are available",
		about, elements(shown), c.Order, about, budget.Format(need(shown)), budget.Format(budget.Limit()))
	if c.Depth <= 2 || need(2) > budget.Limit() {
		return budget.Refuse("%d base cells and NTST = %d make %s. Use fewer base cells, or lower NTST or NCOL", base.Cells(), c.Depth, cost)
	}
	deepest := 0
	for deepest < deepestUniform && need(deepest+1) < 0.8*budget.Limit() {
		deepest++
	}
	return budget.Refuse("NTST is a depth: NTST = %d halves every base cell %d times in each direction, and makes %s. %s. The largest NTST here is %d",
		c.Depth, c.Depth, cost, depthAdvice(c), deepest)
}

func measureBytes(c *constants.Set, base *domain.Base, depth int) float64 {
	s := space.New(mesh.Uniform(base, depth), c.Order, 0)
	return Of(s, len(c.Fields)).Working + float64(s.Pattern(len(c.Fields)).Bytes(0))
}

// depthAdvice assumes that NTST was meant as a count of elements, as in AUTO.
func depthAdvice(c *constants.Set) string {
	near := int(math.Round(math.Log2(float64(c.Depth))))
	advice := fmt.Sprintf("For about %d elements in each direction write NTST = %d, which gives %d", c.Depth, near, 1<<near)
	if c.Domain.X != nil {
		cells := strconv.Itoa(c.Depth)
		for _, breaks := range [][]float64{c.Domain.Y, c.Domain.Z} {
			if breaks != nil {
				cells += ", " + strconv.Itoa(c.Depth)
			}
		}
		advice += fmt.Sprintf(", or NTST = 0 with cells = [%s] under [domain]", cells)
	}
	return advice
}
