package pde

import (
	"bytes"
	"errors"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/domain"
	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A snapshot's mesh text is that of the base mesh and then, if the mesh is
// adapted, this line and the lines of [mesh.Mesh.Trees].
const treesHeading = "refinement\n"

// Snapshot implements [problem.Problem].
func (s *system) Snapshot(u, tangent []float64) *problem.Snapshot {
	m := s.space.Mesh
	snapshot := &problem.Snapshot{
		Depth: m.Depth, Order: s.space.Ref.Order, Dim: m.Base.Dim,
		Fields: s.constants.Fields, Places: s.places(), U: u, Tangent: tangent,
	}
	snapshot.Internal, snapshot.Mesh = m.Base.Encode()
	if m.Adapted() {
		snapshot.Mesh = slices.Concat(snapshot.Mesh, []byte(treesHeading))
		for line := range slices.Chunk(m.Trees(), 100) {
			snapshot.Mesh = append(append(snapshot.Mesh, line...), '\n')
		}
	}
	return snapshot
}

// storedSpace rebuilds the space of a snapshot.
func storedSpace(stored *problem.Snapshot) (*space.Space, error) {
	s, err := decodeSpace(stored)
	if err != nil {
		return nil, problem.Inputf("the stored solution is damaged: %w; use another label, or compute it again", err)
	}
	return s, nil
}

func decodeSpace(stored *problem.Snapshot) (*space.Space, error) {
	text, trees, adapted := bytes.Cut(stored.Mesh, []byte(treesHeading))
	base, err := domain.Decode(stored.Internal, text)
	if err != nil {
		return nil, err
	}
	misfit := errors.New("its values do not fit its mesh")
	// Every element has nodes of its own, which bounds the work on a bad record.
	perElement := math.Pow(float64(stored.Order), float64(base.Dim))
	if base.Triangles {
		perElement = 1
	}
	if stored.Order < 1 || stored.Order > element.MaxOrder || stored.Depth < 0 || stored.Depth > mesh.MaxDepth ||
		math.Ldexp(float64(base.Cells()), base.Dim*stored.Depth)*perElement > float64(len(stored.U)) {
		return nil, misfit
	}
	var m *mesh.Mesh
	if !adapted {
		m = mesh.Uniform(base, stored.Depth)
	} else if m, err = mesh.FromTrees(base, stored.Depth, bytes.Join(bytes.Fields(trees), nil)); err != nil {
		return nil, err
	}
	if float64(m.Elements())*perElement > float64(len(stored.U)) {
		return nil, misfit
	}
	s := space.New(m, stored.Order, 0)
	if len(stored.U) != s.Nodes*len(stored.Fields) || stored.Tangent != nil && len(stored.Tangent) != len(stored.U) {
		return nil, misfit
	}
	return s, nil
}
