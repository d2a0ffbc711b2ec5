package domain

import (
	"fmt"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
	"github.com/pdeauto/pdeauto/pde/internal/domain/polygon"
)

// New returns the base mesh of a domain. Its sides named in d.Curved follow
// curve, which may otherwise be nil. Every error is a [problem.InputError].
func New(d constants.Domain, curve func(side string, s float64) (x, y float64)) (*Base, error) {
	triangles := d.Element == "triangle"
	if d.Disk == nil && d.Polygon == nil && d.Mesh == "" {
		return newBox(axesOf(d), triangles)
	}
	b, err := newUnstructured(d, curve, triangles)
	if err != nil {
		return nil, problem.Inputf("domain: %w", err)
	}
	return b, nil
}

func newUnstructured(d constants.Domain, curve polygon.Curve, triangles bool) (b *Base, err error) {
	var m *patch.Mesh
	var warnings []string
	switch {
	case d.Disk != nil:
		m, err = diskMesh(*d.Disk)
	case d.Mesh != "":
		m, warnings, err = fileMesh(d.Mesh, d.Curved, curve)
	default:
		m, err = polygon.Polygon{Vertices: d.Polygon, Sides: d.Sides, Curved: d.Curved, Curve: curve}.Mesh()
	}
	if err != nil {
		return nil, err
	}
	if triangles {
		m.Uniform(3)
	} else {
		m.Uniform(4)
	}
	if err := m.Check(); err != nil {
		return nil, fmt.Errorf("%w; make the mesh finer there", err)
	}
	if b, err = newPlane(m); err != nil {
		return nil, err
	}
	b.Warnings = warnings
	return b, nil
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
