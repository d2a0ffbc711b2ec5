package domain

import (
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// New returns the base mesh of a domain. Its sides named in d.Curved follow
// curve, which may otherwise be nil. Every error is a [problem.InputError].
func New(d constants.Domain, curve func(side string, s float64) (x, y float64)) (*Base, error) {
	triangles := d.Element == "triangle"
	if d.Disk == nil && d.Polygon == nil && d.Mesh == "" {
		return newBox(axesOf(d), triangles)
	}
	return nil, problem.Inputf("domain: only boxes can be meshed")
}

// axesOf returns the directions of a box; without any, those of the unit square.
func axesOf(d constants.Domain) []axis {
	breaks := [][]float64{d.X, d.Y, d.Z}
	for len(breaks) > 0 && len(breaks[len(breaks)-1]) == 0 {
		breaks = breaks[:len(breaks)-1]
	}
	if len(breaks) == 0 {
		breaks = [][]float64{{0, 1}, {0, 1}}
	}
	axes := make([]axis, len(breaks))
	for i := range axes {
		axes[i] = axis{breaks: slices.Clone(breaks[i]), parts: 1, periodic: slices.Contains(d.Periodic, axisNames[i])}
		if i < len(d.Cells) {
			axes[i].parts = d.Cells[i]
		}
	}
	return axes
}
