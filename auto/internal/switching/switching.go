// Package switching finds the directions of the branches through a branch point.
//
// Let t be the tangent of the known branch, and Φ a basis of the rest of the kernel
// of G′ (kernel.go). At a simple point Φ is the answer: the other branch is the only
// one that meets a plane normal to Φ nearby, and the continuation finds it there.
//
// At a multiple point, the Lyapunov-Schmidt reduction (reduce.go) turns G = 0 at
// x + Φa + αt into as many equations as Φ has vectors,
//
//	α·a + Q(a) + C(a) + … = 0,
//
// with Q quadratic and C cubic. Each direction a along which Q + C is parallel to a
// is a branch (roots.go): transcritical if Q decides, and a pitchfork if C does. If
// neither does, anisotropy.go tries a larger amplitude. Where the equations have no
// such series, sample.go corrects from points along many directions.
package switching

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// parallel is the cosine from which two directions are those of one branch.
const parallel = 0.99

// Branches returns a start for each other branch through a located branch
// point, and a note for the user, which may be empty. A branch has two halves:
// the start's, and its reverse.
func Branches(ctx context.Context, set *constants.Set, site family.Site) (starts []family.Start, note string, err error) {
	multiplicity := max(1, site.Special.Multiplicity)
	dimension := multiplicity
	if site.Special.Turning && collapses(site) {
		dimension, site.Neutral, site.Held = multiplicity+site.Neutral, 0, nil
	}
	r := newReduction(set, site)
	var found []direction
	if site.Special.Turning {
		found, err = r.fromSide(ctx, dimension, multiplicity > 1)
	} else {
		found, err = r.directions(ctx, r.tangent, multiplicity)
	}
	if err != nil {
		return nil, "", fmt.Errorf("no new branch was found at the branch point: %w", err)
	}
	for _, d := range found {
		start := family.Start{Site: site, Exact: true, Clearance: r.clearance, Continuum: d.continuum}
		start.Site.Family, start.Site.Tangent = site.Family.On(site.Problem()), d.tangent
		if start.Site.Special.Multiplicity = dimension; len(d.continuum) > 0 {
			note = "the branches through this point form a continuum, as under a rotation or a translation; one of each family is followed"
		}
		starts = append(starts, start)
	}
	return starts, note, nil
}

// collapses reports whether the continuum of a side branch shrinks to a point at its
// pitchfork. It does unless a translation still moves the solution there.
func collapses(site family.Site) bool {
	periodic, ok := site.Problem().(problem.Translator)
	if !ok || site.Neutral == 0 {
		return site.Neutral > 0
	}
	weights, n := site.Problem().Shape().Weights, len(site.At.U)
	moved := periodic.Translations(site.Tangent[:n])
	for k, v := range periodic.Translations(site.At.U) {
		if vec.Norm(weights, v) > nearby*site.Step*vec.Norm(weights, moved[k]) {
			return false
		}
	}
	return true
}

// A direction is the unit tangent of a branch, with the directions along the
// continuum that it stands for.
type direction struct {
	tangent   []float64
	continuum [][]float64
}

// directions returns those of the branches other than a known one, along which the parameter changes.
func (r *reduction) directions(ctx context.Context, known []float64, multiplicity int) (found []direction, err error) {
	if err := r.findKernel(known, multiplicity); err != nil {
		return nil, err
	}
	defective := len(r.kernel) > 1 && r.reduce()
	if len(r.kernel) == 1 {
		return []direction{r.direction(root{a: []float64{1}})}, nil
	}
	var equations *equations
	if !defective {
		equations, err = r.expand(ctx)
	}
	if defective || errors.Is(err, problem.ErrNotSmooth) {
		return r.sample(ctx)
	} else if err != nil {
		return nil, err
	}
	roots := equations.roots()
	if len(r.kernel) == 2 && equations.size > 0 && len(roots[0].level) > 0 {
		if distinct := r.rootsFurtherOut(ctx); distinct != nil {
			roots = distinct
		}
	}
	for _, root := range roots {
		found = append(found, r.direction(root))
	}
	return found, nil
}

// direction returns that of a root.
func (r *reduction) direction(root root) direction {
	t := r.combine(root.a, 1)
	sign := math.Copysign(1, r.lean(t))
	floats.AddScaled(t, root.slope, r.tangent)
	floats.Scale(sign/r.c.Metric.Norm(t), t)
	d := direction{tangent: t}
	for _, a := range root.level {
		d.continuum = append(d.continuum, r.combine(a, 1)[:r.c.System.N])
	}
	return d
}

// fromSide is directions for a known branch that is a side branch. Its parent is
// the direction in which the parameter changes, and gives any others their equations.
func (r *reduction) fromSide(ctx context.Context, dimension int, others bool) (found []direction, err error) {
	known := r.tangent
	if err := r.findKernel(known, dimension); err != nil {
		return nil, err
	}
	parent := r.c.System.Vector()
	for _, v := range r.kernel {
		floats.AddScaled(parent, v[r.c.System.N], v)
	}
	if r.c.Metric.Normalize(parent) == 0 {
		return nil, errors.New("the parameter changes along no direction there")
	}
	if others {
		found, err = r.directions(ctx, parent, dimension)
		found = slices.DeleteFunc(found, func(d direction) bool {
			return len(d.continuum) > 0 || math.Abs(r.c.Metric.Dot(d.tangent, known)) > parallel
		})
	}
	return append([]direction{{tangent: parent}}, found...), err
}

// lean gives a mode a sign: that of its mean or, if that vanishes, of a ramp.
func (r *reduction) lean(v []float64) (sum float64) {
	shape := r.c.System.Shape
	for i, w := range shape.Weights {
		ramp := float64(i) / float64(len(shape.Weights))
		sum += w * v[i] / float64(1+i%shape.Fields) * (1 - 0.1*ramp*ramp)
	}
	return sum
}
