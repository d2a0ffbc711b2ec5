package domain

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/pdeauto/pdeauto/pde/internal/domain/gmsh"
	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
	"github.com/pdeauto/pdeauto/pde/internal/domain/polygon"
)

// fileMesh returns the mesh in a Gmsh file, with its curved sides laid on their
// curves, and warnings for the user.
func fileMesh(path string, curved []string, curve polygon.Curve) (m *patch.Mesh, warnings []string, err error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil, fmt.Errorf("the mesh file %s does not exist; its path starts from the folder of the constants file", path)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("cannot read the mesh file: %w", err)
	}
	m, warning, err := gmsh.Read(data)
	if err == nil {
		err = checkConforming(m)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("mesh file %s: %w", path, err)
	}
	for _, e := range m.Boundary() {
		if _, ok := m.Sides[e]; !ok {
			m.Sides[e] = polygon.Unnamed
		}
	}
	if warning != "" {
		warnings = []string{fmt.Sprintf("mesh file %s: %s", path, warning)}
	}
	err = polygon.Follow(m, curved, curve)
	if err != nil && warning != "" {
		err = fmt.Errorf("%w; %s", err, warnings[0])
	}
	return m, warnings, err
}

// checkConforming makes sure that nothing lies just beyond an edge with one cell.
// That finds hanging nodes, doubled nodes and overlapping surfaces, each of which
// would put a wall inside the domain. A named edge that faces another, end to end,
// is a lip of a slit, and is meant.
func checkConforming(m *patch.Mesh) error {
	patches := make([]patch.Patch, len(m.Cells))
	for i, c := range m.Cells {
		patches[i] = m.Patch(c)
	}
	lips := map[[2]complex128]bool{}
	for e := range m.Sides {
		lips[[2]complex128{m.Points[e.From], m.Points[e.To]}] = true
	}
	index := newTree(patches, 4*patch.BoxOf(m.Points...).Ulp())
	for _, e := range m.Boundary() {
		from, to := m.Points[e.From], m.Points[e.To]
		if lips[[2]complex128{from, to}] && lips[[2]complex128{to, from}] {
			continue
		}
		for _, s := range []float64{0.1, 0.5, 0.9} {
			x, dx := m.Bulge(e).Along(from, to, s)
			step := max(1e-6, 100*index.slack/patch.Norm(dx))
			if _, _, ok := index.locate(x - 1i*patch.Scale(step, dx)); ok {
				return fmt.Errorf("the mesh is not conforming: beyond the edge from %s to %s lies an element that does not share it; look for a hanging or doubled node or an inverted element, and join surfaces with Coherence or BooleanFragments",
					patch.Place(from), patch.Place(to))
			}
		}
	}
	return nil
}
