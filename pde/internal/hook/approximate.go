package hook

import (
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/twin"
)

// Approximates reports whether the equations within the domain lack exact derivatives.
func Approximates(equations eq.Equations) bool {
	return equations.PDE != nil && !twin.Find(equations, "PDE").Exact() || equations.Flux != nil && !twin.Find(equations, "Flux").Exact()
}
