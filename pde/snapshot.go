package pde

import (
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/space"
	"github.com/pdeauto/pdeauto/pde/internal/stored"
)

// Snapshot implements [problem.Problem].
func (s *system) Snapshot(u, tangent []float64) *problem.Snapshot {
	m := s.space.Mesh
	snapshot := &problem.Snapshot{
		Depth: m.Depth, Order: s.space.Ref.Order, Dim: m.Base.Dim,
		Fields: s.constants.Fields, Places: s.places(), U: u, Tangent: tangent,
	}
	snapshot.Internal, snapshot.Mesh = stored.EncodeMesh(m)
	snapshot.Mesh = stored.WithOrders(snapshot.Mesh, s.constants.Orders)
	return snapshot
}

// storedSpace rebuilds the space of a snapshot.
func storedSpace(snapshot *problem.Snapshot) (*space.Space, error) {
	orders, snapshot, err := stored.CutOrders(snapshot)
	if err != nil {
		return nil, stored.Damaged(err)
	}
	m, err := stored.DecodeMesh(snapshot)
	if err != nil {
		return nil, stored.Damaged(err)
	}
	s := space.New(m, snapshot.Order, 0).WithOrders(orders)
	if len(snapshot.U) != s.Nodes*len(snapshot.Fields) || snapshot.Tangent != nil && len(snapshot.Tangent) != len(snapshot.U) {
		return nil, stored.Damaged(stored.ErrSize)
	}
	return s, nil
}
