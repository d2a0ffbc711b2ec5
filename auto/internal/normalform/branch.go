package normalform

import (
	"context"
	"math/cmplx"
	"sync"

	"github.com/pdeauto/pdeauto/auto/internal/scale"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/store"
)

// imperceptible is the distance, in the unit of eigenvalues, below which the fold
// of a transcritical branch is the branch point itself. It is that of a quadratic
// term which a rounding error in the state has made.
const imperceptible = 1e-14

// crowded is the distance, in that unit, within which another eigenvalue is near.
const crowded = 0.1

// BranchPoint returns the criticality of a simple branch point. With Av = 0,
// wᵀA = 0 and wᵀMv = 1, the amplitude of v obeys dz/dt = μz + az² + cz³, where μ
// is the eigenvalue on the old branch and
//
//	a = wᵀB(v, v)/2,   c = wᵀ(C(v, v, v) + 3B(v, h))/6,   Ah = 2aMv − B(v, v).
//
// The point is transcritical unless a = 0, as is known if a branch turns there.
// The verdict is the same from either branch.
func (s *System) BranchPoint(ctx context.Context, turning bool) (string, error) {
	v, w, err := s.nullVectors(ctx, 0)
	if err != nil {
		return "", err
	}
	mode := s.motion(v, 0)
	a, square, err := s.project(w, mode, mode)
	if err != nil {
		return "", err
	}
	h, gap, err := s.solveSingular(v, w, square)
	if err != nil {
		return "", err
	}
	mesh := sync.OnceValue(func() float64 { return s.meshError(v) })
	quadratic := !turning && !a.vanishes(asymmetry, mesh)
	c, _, err := s.project(w, mode, mode, mode)
	if err != nil {
		if quadratic {
			return store.Transcritical, nil
		}
		return "", err
	}
	mixed, _, err := s.project(w, mode, s.motion(h, 0))
	if err != nil {
		return "", err
	}
	c = c.plus(-3, mixed)
	// The new branch folds at μ = a²/4c.
	switch {
	case !quadratic || cmplx.Abs(a.Value*a.Value) <= imperceptible*scale.Rate(s.jacobian.Reach())*c.Terms:
		return s.criticality(c, v), nil
	case gap < crowded && (cmplx.Abs(a.Value)*gap <= mesh()*a.Terms || s.isAlongBranch(v)):
		// The error of the mesh mixes a mode with its neighbour as 1/gap. And beside
		// a fold, the eigenvalue nearest to 0 may be the fold's.
		return "", ErrNotSimple
	}
	return store.Transcritical, nil
}

// isAlongBranch reports whether most of a real mode lies along the tangent.
func (s *System) isAlongBranch(mode vector) bool {
	if s.tangent == nil {
		return false
	}
	weights := s.shape.Weights
	v, _ := parts(mode)
	product := vec.Dot(weights, v, s.tangent)
	return 2*product*product > vec.Dot(weights, v, v)*vec.Dot(weights, s.tangent, s.tangent)
}
