package branch

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/detect"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

// An eigenvalue that stays tiny along a branch is one of three things. If it changes
// on a finer mesh, it is the mesh's trace of a symmetry: its mode is held, and its sign
// means nothing. If it does not, it is a slow mode like any other, unless the
// corrector is in trouble with it; then it is held too, until it has grown.
const (
	// small is the part of the fastest rate below which an eigenvalue is examined.
	small = 1e-4
	// tooSoft is the part of the slowest rate below which a real mode is held in
	// trouble, and stiff that from which it is let go.
	tooSoft, stiff = 2e-5, 1e-4
	// meshMade is the relative change on a finer mesh that shows a number to be the mesh's.
	meshMade = 0.3
	// again is the factor by which an eigenvalue changes before it is examined again.
	again = 10
	// lookEvery is the number of steps between looks where no eigenvalues are computed.
	lookEvery = 8
	// mostHeld bounds the modes that are added at once.
	mostHeld = 4
	// negligibleForce is the force, relative to the terms of the equations, that is left as it is.
	negligibleForce = 1e-7
	// longestSlide is the part of the solution's size by which it moves at once along a
	// held mode, and mostSlides bounds those moves.
	longestSlide, mostSlides = 0.05, 40
)

// A neutralWatch is what is known of the soft modes of a branch.
type neutralWatch struct {
	// softest is the smallest free eigenvalue at the last point, or 0 if it is not small.
	softest float64
	// free and held are the free and the largest held eigenvalue when last examined, or 0.
	free, held float64
	// soft counts the held modes that are real, and unstable those of them that grow.
	soft, unstable int
	// force is the largest that has been found to be the mesh's.
	force float64
	// changed says why the count of unstable eigenvalues has changed, for the next row.
	changed string
}

// rates returns the slower and the faster of diffusion and reaction.
func rates(c *arc.Corrector) (slow, fast float64) {
	reach, diffusion := c.Matrix.Jacobian().Reach(), c.Rate()
	if reaction := max(math.Abs(reach.Growth), reach.Frequency); reaction > 0 && reaction < math.MaxFloat64 {
		return min(diffusion, reaction), max(diffusion, reaction)
	}
	return diffusion, diffusion
}

// measureSoftest returns the smallest eigenvalue of the matrix that was just
// factored, if there is reason to look and it is small. Otherwise it returns 0.
func (t *tracer) measureSoftest(tangent []float64, trouble bool) float64 {
	c := t.corrector()
	if !t.detector.Family.Traits().Steady || !c.Matrix.Factored() {
		return 0
	}
	due := trouble || t.neutral.softest > 0 || t.steps%lookEvery == 0
	if !due && !t.detector.Stability {
		return 0
	}
	_, fast := rates(c)
	if t.latest != nil && len(t.latest.Spectrum.Modes) > 0 && !trouble {
		due = slices.ContainsFunc(t.latest.Spectrum.Modes, func(m family.Mode) bool { return cmplx.Abs(m.Value) < again*small*fast })
	}
	if !due {
		return 0
	}
	softest, _ := softMode(c, tangent)
	return softest
}

// softMode returns the smallest eigenvalue of the factored matrix with its mode, or 0
// if it is not small. A mode along which the branch itself moves is not neutral.
func softMode(c *arc.Corrector, tangent []float64) (float64, []float64) {
	_, fast := rates(c)
	softest, mode := c.Softest()
	weights := c.System.Shape.Weights
	if !(softest < small*fast) || math.Abs(vec.Dot(weights, mode, tangent)) > vec.Norm(weights, tangent)/2 {
		return 0, nil
	}
	return max(softest, math.SmallestNonzeroFloat64), mode
}

// watchNeutral sees to the neutral modes of the latest point, which a step has reached.
func (t *tracer) watchNeutral(ctx context.Context, s stride) error {
	w, c := &t.neutral, t.corrector()
	lasting := w.softest > 0 && s.softest > 0 && s.softest < again*w.softest
	w.softest = s.softest
	examine := lasting && (w.free == 0 || s.softest < w.free/again)
	if !examine && c.Matrix.Neutral.Count() == 0 {
		return nil
	}
	return t.renew(ctx, func(node arc.Node) (arc.Node, bool, error) { return t.review(ctx, node, examine, false) })
}

// holdInTrouble holds a mode that has been soft at the last two points, once a step has failed twice.
func (t *tracer) holdInTrouble(ctx context.Context, rejections int) error {
	if rejections != 2 || t.neutral.softest == 0 || t.neutral.free == 0 {
		return nil
	}
	if slow, _ := rates(t.corrector()); t.neutral.softest > tooSoft*slow {
		return nil
	}
	return t.renew(ctx, func(node arc.Node) (arc.Node, bool, error) { return t.review(ctx, node, true, true) })
}

// renew replaces the latest point by what a function makes of it, if that changes anything.
func (t *tracer) renew(ctx context.Context, change func(arc.Node) (arc.Node, bool, error)) error {
	old, held := t.latest, t.neutral.unstable
	node, changed, err := change(old.Node)
	if err != nil || !changed {
		return err
	}
	k, err := t.inspect(ctx, node, false, true)
	if err != nil {
		return err
	}
	if len(k.Spectrum.Modes) > 0 && detect.Unstable(k.Spectrum)+t.neutral.unstable != detect.Unstable(old.Spectrum)+held {
		t.neutral.changed = "an eigenvalue is too small for the mesh to give its sign"
	}
	t.latest, t.before = k, nil
	return t.reslope(ctx)
}

// resettle returns a node as it is with the modes that are now held.
func resettle(ctx context.Context, c *arc.Corrector, node arc.Node) (arc.Node, error) {
	row := c.Metric.Dual(node.T)
	return c.Settle(ctx, slices.Clone(node.X), row, arc.Plan{Row: row})
}

// review decides which modes to hold at a node, and removes the force on them.
func (t *tracer) review(ctx context.Context, node arc.Node, more, trouble bool) (_ arc.Node, changed bool, err error) {
	w, c := &t.neutral, t.corrector()
	count := c.Matrix.Neutral.Count()
	vectors := c.Matrix.Neutral.Vectors()
	settled := node
	if more {
		settled, err = t.holdSoft(ctx, node)
	} else if !c.FactoredAt(node.X) {
		settled, err = resettle(ctx, c, node)
	}
	if err != nil {
		c.Matrix.Hold(count, vectors...)
		return node, false, ctx.Err()
	}
	slow, _ := rates(c)
	modes := c.Matrix.Held(&settled)
	if more || len(modes) > 0 && math.Abs(modes[0].Rate) > max(stiff*slow, 3*w.held) {
		limit := 0.0
		if trouble || w.soft > 0 {
			limit = stiff * slow
		}
		if settled, err = t.sift(ctx, settled, modes, count, limit); err != nil {
			return node, false, err
		}
		changed = c.Matrix.Neutral.Count() != count
	}
	if changed {
		t.journal.Logf("phase conditions: %d", c.Matrix.Neutral.Count())
	}
	settled, moved, err := t.slide(ctx, settled)
	return settled, changed || moved, err
}

// holdSoft holds every mode at a node whose eigenvalue is small.
func (t *tracer) holdSoft(ctx context.Context, node arc.Node) (arc.Node, error) {
	c, row := t.corrector(), t.corrector().Metric.Dual(node.T)
	for range mostHeld {
		if err := c.Factor(node.X, row); err != nil {
			return node, err
		}
		_, mode := softMode(c, node.T)
		if mode == nil {
			break
		}
		c.Matrix.Hold(c.Matrix.Neutral.Count()+1, append(slices.Clone(c.Matrix.Neutral.Vectors()), mode)...)
	}
	return resettle(ctx, c, node)
}

// onFinerMesh returns the held modes of a node on a finer mesh, or nil.
func (t *tracer) onFinerMesh(ctx context.Context, node arc.Node) []arc.HeldMode {
	t.journal.Working("examining a slow mode")
	site := t.detector.Site(node)
	finer, transfer, err := site.Problem().Finer()
	if err != nil {
		return nil
	}
	site = site.Move(finer, transfer)
	c := arc.New(site, t.set)
	if node, err = c.Beside(ctx, c.Place(site), 0); err != nil {
		return nil
	}
	return c.Matrix.Held(&node)
}

// sift lets go of the held modes whose eigenvalues are real and above a limit. If a
// finer mesh cannot tell, as many stay as were held before.
func (t *tracer) sift(ctx context.Context, node arc.Node, modes []arc.HeldMode, before int, limit float64) (arc.Node, error) {
	w, c := &t.neutral, t.corrector()
	finer := t.onFinerMesh(ctx, node)
	_, fast := rates(c)
	var kept [][]float64
	w.free, w.held, w.soft, w.unstable = small*fast, 0, 0, 0
	for k, m := range modes {
		size := math.Abs(m.Rate)
		same := slices.IndexFunc(finer, func(f arc.HeldMode) bool { return math.Abs(f.Rate-m.Rate) < meshMade*size })
		genuine := same >= 0 && size > c.RoundingRate() || finer == nil && k < len(modes)-before
		t.journal.Logf("a slow mode has the eigenvalue %.3e; real: %t", m.Rate, genuine)
		if genuine && same >= 0 {
			finer = slices.Delete(finer, same, same+1)
		}
		if genuine && size >= limit {
			w.free = size
			continue
		}
		if kept, w.held = append(kept, m.Vector), max(w.held, size); !genuine {
			continue
		}
		if w.soft++; m.Rate > 0 {
			w.unstable++
		}
	}
	if len(kept) > max(before, c.Matrix.Neutral.Translations()) {
		t.journal.Once("held", "from %s on, an eigenvalue is too small to fix its mode, such as the place of a pattern or an interface; the mode is held as it is, and its bifurcations are not sought", t.where(node))
	}
	if len(kept) == len(modes) {
		return node, ctx.Err()
	}
	c.Matrix.Hold(len(kept), kept...)
	return resettle(ctx, c, node)
}

// force returns the largest on a node's held modes, relative to the terms of the equations.
func force(c *arc.Corrector, node arc.Node) float64 {
	_, fast := rates(c)
	if len(node.Forces) == 0 || floats.Norm(node.Forces, 2) == 0 {
		return 0
	}
	return floats.Norm(node.Forces, 2) / (fast * vec.Norm(c.System.Shape.Weights, node.X))
}

// slide moves a node along its held modes to where they need no force, by Newton's
// method. If there is no such place, and the force is not the mesh's, the branch ends.
func (t *tracer) slide(ctx context.Context, start arc.Node) (node arc.Node, moved bool, err error) {
	w, c := &t.neutral, t.corrector()
	first := force(c, start)
	if first <= max(negligibleForce, again*w.force) {
		return start, false, nil
	}
	node = start
	vectors := c.Matrix.Neutral.Vectors()
	radius := longestSlide * vec.Norm(c.System.Shape.Weights, node.X)
	modes := c.Matrix.Held(&node)
	for try := 0; try < mostSlides && force(c, node) > negligibleForce/100 && radius > 0; try++ {
		x := slices.Clone(node.X)
		for _, m := range modes {
			if math.Abs(m.Force) > floats.Norm(node.Forces, 2)/100 {
				floats.AddScaled(x[:c.System.N], max(-radius, min(radius, m.Force/m.Rate)), m.Vector)
			}
		}
		held := c.Matrix.Neutral.Vectors()
		next, err := c.Beside(ctx, arc.Node{X: x, T: node.T}, 0)
		if detect.Fatal(err) {
			return start, false, err
		}
		// The continuum is curved, and a long move would leave it for another branch.
		if err != nil || force(c, next) >= force(c, node) || c.Metric.Distance(next.X, x) > c.Metric.Distance(x, node.X)/5 {
			c.Matrix.Hold(len(held), held...)
			if radius /= 4; try > mostSlides/8 && force(c, node) > first/2 {
				break
			}
			continue
		}
		node, modes = next, c.Matrix.Held(&next)
	}
	t.journal.Logf("the force on the held modes went from %.1e to %.1e", first, force(c, node))
	if force(c, node) <= negligibleForce {
		return node, true, nil
	}
	c.Matrix.Hold(len(vectors), vectors...)
	if node, err = resettle(ctx, c, start); err != nil {
		return start, false, err
	}
	total := 0.0
	for _, m := range t.onFinerMesh(ctx, node) {
		total = math.Hypot(total, m.Force)
	}
	if total > (1-meshMade)*floats.Norm(node.Forces, 2) {
		return start, false, family.End(fmt.Sprintf("the branch ends near %s, since its pattern would move: it takes a force to hold it. "+
			"To follow a travelling wave, add a speed to the equations, and a phase condition to Integral", t.where(node)))
	}
	w.force = first
	t.journal.Once("force", "from %s on, the equations hold only to about %.0e, as the mesh pulls at a mode that is held; raise NTST or NCOL", t.where(node), first)
	return start, false, nil
}
