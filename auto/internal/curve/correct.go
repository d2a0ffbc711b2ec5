package curve

import (
	"context"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// correct returns the point of the curve that has the site's product with a row.
func (c *Curve) correct(ctx context.Context, set *constants.Set, site family.Site, row []float64) (problem.State, error) {
	corrector := arc.New(site, set)
	// A state that is all zero but for rounding has no sizes of its own.
	sizes, n := corrector.System.Vector(), c.shape.Unknowns
	copy(sizes, c.spec.units.fields)
	copy(sizes[n:], c.spec.units.parameters)
	corrector.Remember(sizes)
	x := corrector.System.Pack(site.At)
	err := corrector.Correct(ctx, x, arc.Plan{Row: row, Sharp: true, Damped: true})
	at := corrector.System.State(x)
	at.Old = nil
	return at, err
}
