package domain

import (
	"fmt"
	"math"
	"math/cmplx"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

// core is the half side of the square in the middle of the unit disk.
const core = 0.35

// diskMesh returns a square and four cells around it, each with a quarter of the
// circle parametrized by arc length. It has all the symmetries of the square.
func diskMesh(d constants.Disk) (*patch.Mesh, error) {
	if !(d.Radius > 0) {
		return nil, fmt.Errorf("the radius of the disk is %g; it must be positive", d.Radius)
	}
	centre := complex(d.Center[0], d.Center[1])
	if err := patch.BoxOf(centre).Grow(d.Radius).Check(); err != nil {
		return nil, fmt.Errorf("the disk cannot be meshed: %w", err)
	}
	arc, _ := patch.Fit(func(s float64) complex128 { return cmplx.Rect(1, (s-0.5)*math.Pi/2) }, 14, 0)
	m := patch.NewMesh(make([]complex128, 8), []patch.Cell{{3, 0, 1, 2}})
	turn := complex(d.Radius, 0)
	for k := range 4 {
		m.Points[k] = centre + turn*complex(core, -core)
		m.Points[4+k] = centre + turn*complex(math.Sqrt2/2, -math.Sqrt2/2)
		rim := patch.Edge{From: 4 + k, To: 4 + (k+1)%4}
		m.Cells = append(m.Cells, patch.Cell{k, rim.From, rim.To, (k + 1) % 4})
		bulge := make(patch.Bulge, len(arc))
		for i, c := range arc {
			bulge[i] = turn * c
		}
		m.Bend(rim, bulge)
		m.Sides[rim] = "circle"
		turn *= 1i
	}
	return m, nil
}
