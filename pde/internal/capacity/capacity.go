// Package capacity estimates the memory of a discretization, and refuses one that
// does not fit.
package capacity

import (
	"fmt"
	"math"
	"runtime/debug"
	"strconv"
	"sync"

	"github.com/pbnjay/memory"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/domain"
	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// machineMemory is the least of the physical memory, the process's limits and
// GOMEMLIMIT. It is not the free memory, so that a run can be repeated.
var machineMemory = sync.OnceValue(func() float64 {
	limit := min(processLimit(), float64(debug.SetMemoryLimit(-1)))
	if total := memory.TotalMemory(); total > 0 {
		limit = min(limit, float64(total))
	}
	return limit
})

// workingBytes estimates the memory of a system apart from its factors: the
// Jacobian's coefficients, the mesh, and a few dozen vectors.
func workingBytes(s *space.Space, fields int) float64 {
	f := float64(fields)
	return 8*(float64(s.Points*len(s.Ref.Slots))*f*f+24*float64(s.Nodes)*f) + 500*float64(s.Elements())
}

// Room returns how many factorizations fit in memory, or an error if none does.
func Room(s *space.Space, fields int, factorBytes float64) (int, error) {
	working := workingBytes(s, fields)
	if fields > 1 {
		factorBytes *= 1.3 // delayed pivots, as between no-slip walls, enlarge the fronts
	}
	if working+factorBytes > machineMemory() || 2*s.Nodes*fields > math.MaxInt32 {
		return 0, problem.Inputf("%d elements with NCOL = %d and %d field(s) make %.3g unknowns and need about %s of memory, but %s are available; lower NTST or NCOL, or use fewer base cells",
			s.Elements(), s.Ref.Order, fields, float64(s.Nodes*fields), formatBytes(working+factorBytes), formatBytes(machineMemory()))
	}
	return int(max(1, min(1<<20, (0.8*machineMemory()-working)/(factorBytes+working/2)))), nil
}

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
	if c.Depth <= deepestUniform && need(c.Depth) < machineMemory()/100 {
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
	if c.Depth <= deepestUniform && need(c.Depth) <= 1.2*machineMemory() {
		return nil
	}
	shown, about := min(c.Depth, 99), "about"
	if shown < c.Depth {
		about = "far more than"
	}
	cost := fmt.Sprintf("%s %.3g elements which, with NCOL = %d, need %s %s of memory; %s are available",
		about, elements(shown), c.Order, about, formatBytes(need(shown)), formatBytes(machineMemory()))
	if c.Depth <= 2 || need(2) > machineMemory() {
		return problem.Inputf("%d base cells and NTST = %d make %s. Use fewer base cells, or lower NTST or NCOL", base.Cells(), c.Depth, cost)
	}
	deepest := 0
	for deepest < deepestUniform && need(deepest+1) < 0.8*machineMemory() {
		deepest++
	}
	return problem.Inputf("NTST is a depth: NTST = %d halves every base cell %d times in each direction, and makes %s. %s. The largest NTST here is %d",
		c.Depth, c.Depth, cost, depthAdvice(c), deepest)
}

func measureBytes(c *constants.Set, base *domain.Base, depth int) float64 {
	s := space.New(mesh.Uniform(base, depth), c.Order, 0)
	return workingBytes(s, len(c.Fields)) + float64(s.Pattern(len(c.Fields)).Bytes(0))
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

func formatBytes(bytes float64) string {
	for _, unit := range []string{"MB", "GB", "TB", "PB"} {
		if bytes < 999.5e6 {
			return fmt.Sprintf("%.3g %s", bytes/1e6, unit)
		}
		bytes /= 1000
	}
	return fmt.Sprintf("%.2g EB", bytes/1e6)
}
