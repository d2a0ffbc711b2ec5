package interval

import (
	"bytes"
	"errors"
	"slices"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/stored"
)

// heading starts the mesh text of a snapshot with the nodes of this package.
const heading = "interval\n"

// Snapshot implements [problem.Problem].
func (s *System) Snapshot(u, tangent []float64) *problem.Snapshot {
	on := s.Space
	internal, text := stored.EncodeMesh(on.Mesh)
	return &problem.Snapshot{
		Depth: on.Mesh.Depth, Order: on.basis.k, Dim: 1, Fields: s.form.constants.Fields, Places: s.places(), U: u, Tangent: tangent,
		Internal: internal, Mesh: slices.Concat([]byte(heading), stored.WithOrders(text, on.orders)),
	}
}

// Wrote reports whether a snapshot is one of this package's.
func Wrote(snapshot *problem.Snapshot) bool { return bytes.HasPrefix(snapshot.Mesh, []byte(heading)) }

// Decode rebuilds the space of such a snapshot.
func Decode(snapshot *problem.Snapshot) (*Space, error) {
	s, err := decode(*snapshot)
	if err != nil {
		return nil, stored.Damaged(err)
	}
	return s, nil
}

func decode(snapshot problem.Snapshot) (*Space, error) {
	snapshot.Mesh = bytes.TrimPrefix(snapshot.Mesh, []byte(heading))
	orders, rest, err := stored.CutOrders(&snapshot)
	if err != nil {
		return nil, err
	}
	m, err := stored.DecodeMesh(rest)
	if err != nil {
		return nil, err
	}
	if m.Base.Dim != 1 || len(orders) == 0 {
		return nil, errors.New("it is not a set of fields on an interval")
	}
	s := newSpace(m, snapshot.Order, orders)
	if len(snapshot.U) != s.unknowns || snapshot.Tangent != nil && len(snapshot.Tangent) != s.unknowns {
		return nil, stored.ErrSize
	}
	return s, nil
}
