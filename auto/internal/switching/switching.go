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
// transcritical if Q decides, and a pitchfork if C does. If neither does, ring.go
// tries a larger amplitude.
package switching

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/branch"
)

// Branches returns a start for each other branch through a located branch
// point, and a note for the user, which may be empty. A branch has two halves:
// the start's, and its reverse.
func Branches(ctx context.Context, set *constants.Set, site branch.Site) (starts []branch.Start, note string, err error) {
	site.Modes = nil
	if site.Turning && site.Multiplicity > site.Symmetries {
		site.Symmetries = 0 // the orbit shrinks to a point here
	}
	r := newReduction(set, site)
	known := slices.Clone(site.Tangent)
	r.Normalize(known)
	found, err := r.directions(ctx, known, max(1, site.Multiplicity), site.Turning)
	if err != nil {
		return nil, "", fmt.Errorf("no new branch was found at the branch point: %w", err)
	}
	for _, d := range found {
		start := branch.Start{Site: site, Exact: true, Avoid: known, Clearance: r.clearance}
		start.Tangent, start.Boost, start.Step = d.tangent, r.boost(), 0
		start.Turning = math.Abs(d.tangent[r.Shape.Unknowns]) < 1e-4
		if start.Symmetries += d.symmetries; d.symmetries > 0 {
			note = "the branches through this point form a continuum, as under a rotation or a translation; one of each family is followed"
		}
		starts = append(starts, start)
	}
	return starts, note, nil
}

// A direction is the unit tangent of a branch, with the dimension of the
// continuum that it stands for.
type direction struct {
	tangent    []float64
	symmetries int
}

// directions returns those of the branches other than the known one.
func (r *reduction) directions(ctx context.Context, known []float64, multiplicity int, turning bool) (found []direction, err error) {
	if err := r.prepare(known, multiplicity); err != nil {
		return nil, err
	}
	if turning {
		return r.fromSide(ctx, known, multiplicity)
	}
	equations, err := r.measure(ctx)
	if err != nil {
		return nil, err
	}
	roots := equations.roots()
	if multiplicity == 2 && equations.size > 0 && roots[0].symmetries > 0 {
		if distinct := r.ring(ctx); distinct != nil {
			roots = distinct
		}
	}
	for _, root := range roots {
		t := r.combine(root.a, 1, 0)
		sign := math.Copysign(1, r.lean(t))
		floats.AddScaled(t, root.slope, known)
		floats.Scale(sign/r.Norm(t), t)
		found = append(found, direction{t, root.symmetries})
	}
	return found, nil
}

// fromSide is directions for a known branch that is a side branch. Its parent is
// the direction in which the parameter changes, and gives the others their
// equations.
func (r *reduction) fromSide(ctx context.Context, known []float64, multiplicity int) (found []direction, err error) {
	parent := r.Vector()
	for _, v := range r.kernel {
		floats.AddScaled(parent, v[r.Shape.Unknowns], v)
	}
	if r.Normalize(parent) == 0 {
		return nil, errRough
	}
	if multiplicity > 1 {
		found, err = r.directions(ctx, parent, multiplicity, false)
		found = slices.DeleteFunc(found, func(d direction) bool { return d.symmetries > 0 || math.Abs(r.Dot(d.tangent, known)) > 0.99 })
	}
	return append([]direction{{tangent: parent}}, found...), err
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
func (r *reduction) boost() float64 {
	_, parameters := r.Parts(r.x, r.x)
	if size := 30 * r.amplitude; size > 0 && size < 1e-3*r.step {
		return r.Boost * 0.1 * max(math.Sqrt(parameters), r.set.Step.Max) / size
	}
	return r.Boost
}
