// Package switching finds the directions of the branches through a branch point.
//
// Let t be the tangent of the known branch, and Φ a basis of the rest of the
// kernel of G′. The Lyapunov-Schmidt reduction (reduce.go) turns G = 0 at
// x + Φa + αt into as many equations as Φ has vectors,
//
//	α·Ba + Q(a) + C(a) + … = 0,
//
// with Q quadratic and C cubic. It measures B, Q and C by differences. Each
// direction a along which B⁻¹(Q + C) is parallel to a is a branch (roots.go):
// transcritical if Q decides, and a pitchfork if C does.
package switching

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/branch"
)

// Branches returns a start for each other branch through a located branch
// point, and a note for the user, which may be empty. A branch has two halves:
// the start's, and its reverse.
func Branches(ctx context.Context, set *constants.Set, site branch.Site) (starts []branch.Start, note string, err error) {
	site.At.Old, site.Modes = site.At.U, nil
	s := arc.New(site.Problem, set, site.At, site.Free)
	s.Boost = max(1, site.Boost)
	r := &reduction{System: s, x: s.Pack(site.At), step: math.Abs(set.Step.First)}
	known := slices.Clone(site.Tangent)
	s.Normalize(known)
	tangents, continuum, err := r.tangents(ctx, known, max(1, site.Multiplicity), site.Turning)
	if err != nil {
		return nil, "", fmt.Errorf("no new branch was found at the branch point: %w", err)
	}
	for _, t := range tangents {
		start := branch.Start{Site: site, Exact: true, Avoid: known}
		start.Tangent, start.Boost, start.Step = t, r.boost(set), 0
		start.Turning = math.Abs(t[s.Shape.Unknowns]) < 1e-4
		starts = append(starts, start)
	}
	if continuum {
		note = "the branches through this point form a continuum, as under a rotation or a translation; one of each family is followed"
	}
	return starts, note, nil
}

// tangents returns the unit tangents of the branches other than the known one.
func (r *reduction) tangents(ctx context.Context, known []float64, multiplicity int, turning bool) (tangents [][]float64, continuum bool, err error) {
	if err := r.prepare(known, multiplicity); err != nil {
		return nil, false, err
	}
	if turning {
		// The known branch is itself a side branch. Its parent is the direction
		// in which the parameter changes, and gives the others their equations.
		parent := r.Vector()
		for _, v := range r.kernel {
			floats.AddScaled(parent, v[r.Shape.Unknowns], v)
		}
		if r.Normalize(parent) < 1e-3 {
			return r.kernel, false, nil
		}
		if multiplicity > 1 {
			tangents, continuum, err = r.tangents(ctx, parent, multiplicity, false)
			tangents = slices.DeleteFunc(tangents, func(t []float64) bool { return continuum || math.Abs(r.Dot(t, known)) > 0.99 })
		}
		return append([][]float64{parent}, tangents...), false, err
	}
	equations, err := r.measure(ctx)
	if err != nil {
		return nil, false, err
	}
	roots, continuum := equations.roots()
	for _, root := range roots {
		t := r.combine(root.a, 1, 0)
		sign := math.Copysign(1, r.lean(t))
		floats.AddScaled(t, root.slope, known)
		floats.Scale(sign/r.Norm(t), t)
		tangents = append(tangents, t)
	}
	return tangents, continuum, nil
}

// lean gives a mode a sign: that of its mean or, if that vanishes, of a ramp.
func (r *reduction) lean(v []float64) (sum float64) {
	for i, w := range r.Shape.Weights {
		ramp := float64(i) / float64(len(r.Shape.Weights))
		sum += w * v[i] / float64(1+i%r.Shape.Fields) * (1 - 0.1*ramp*ramp)
	}
	return sum
}

// boost returns the weight of the fields on the new branches, which is raised if
// they are nonlinear at a tiny amplitude already.
func (r *reduction) boost(set *constants.Set) float64 {
	_, parameters := r.Parts(r.x, r.x)
	if size := 30 * r.amplitude; size > 0 && size < 1e-3*r.step {
		return r.Boost * 0.1 * max(math.Sqrt(parameters), set.Step.Max) / size
	}
	return r.Boost
}
