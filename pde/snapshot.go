package pde

import (
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/interval"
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

// carry interpolates a stored vector on the mesh of a problem, whose fields are the
// stored ones with the given indices.
func (s *Solution) carry(v []float64, fields []int, to problem.Problem) []float64 {
	if to, ok := to.(*system); ok && s.space != nil {
		orders := make([]int, len(fields))
		for f, from := range fields {
			if !s.space.Broken(from) {
				orders[f] = 2
			}
		}
		return to.space.Interpolate(s.space.WithOrders(orders), stored.PickFields(v, fields, len(s.fields)))
	}
	// One of the two is of package interval, so the domain is an interval.
	from, all := s.With(v), make([]float64, len(s.fields))
	sample := func(x float64, u []float64) {
		from.At([3]float64{x}, all)
		copy(u, stored.PickFields(all, fields, len(all)))
	}
	if to, ok := to.(*interval.System); ok {
		return to.Space.Sample(sample)
	}
	u := make([]float64, to.Shape().Unknowns)
	for node, x := range to.Snapshot(nil, nil).Places {
		sample(x, u[node*len(fields):])
	}
	return u
}
