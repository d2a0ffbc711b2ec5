package detect

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
)

// At a branch point the corrector is singular, and may slide onto the other
// branch. So such a zero is never corrected. The branch is corrected at two points
// that flank it, and the zero is sought on the Hermite interpolant across them.
//
// Closer flanks make the interpolant of a smooth branch better, as h⁴. If it gets
// worse instead, as 1/h, the branches do not meet: there is a gap between them,
// which comes from rounding, from the mesh or from the equations.
const (
	// firstFlank is the part of a span at which the first flanks lie, and flankLevels
	// the number of distances that are tried, each a quarter of the last.
	firstFlank, flankLevels = 1.0 / 16, 4
	// exactEnough is the relative distance from the branch at which the interpolant
	// counts as exact.
	exactEnough = 1e-11
	// narrowestGap is the relative width of a gap below which it is not examined. A
	// branch could not be followed round it.
	narrowestGap = 1e-4
)

// across locates a zero at which G′ may be singular.
func (sp *span) across(ctx context.Context, f function, lo, hi end) (p root, err error) {
	onCurve := func(s float64) (arc.Node, error) { return sp.interpolate(s), nil }
	h := firstFlank * sp.length
	if p, err = sp.iterate(ctx, f, lo, hi, math.NaN(), max(h/4, sp.tolerance()), onCurve); err != nil && !errors.Is(err, ErrJump) {
		return p, err
	}
	// The zero may move off the middle of its flanks as the interpolant improves.
	for range 2 {
		centre := p.s
		flank, gap, err := sp.flank(ctx, centre, h)
		if err != nil {
			return root{}, err
		}
		p, err = sp.iterate(ctx, f, lo, hi, max(lo.s, min(hi.s, centre)), sp.tolerance(), onCurve)
		if p.gap = gap; err != nil {
			return p, err
		}
		if flank == 0 || math.Abs(p.s-centre) < flank/2 {
			sp.exact = append(sp.exact, [2]float64{p.s - max(flank/2, gap, h/16), p.s + max(flank/2, gap, h/16)})
			break
		}
	}
	return p, nil
}

// flank makes the interpolant as exact at a place as it can be, by samples at most
// at a distance h. It returns their distance, or 0 if none was needed, and the
// width of a gap that the mesh has made.
func (sp *span) flank(ctx context.Context, centre, h float64) (flank, gap float64, err error) {
	miss, err := sp.miss(centre)
	if err != nil {
		return 0, 0, err
	}
	worst := max(miss/10, sp.truncation(centre))
	for level := 0; worst > max(exactEnough, sp.d.traits.Accuracy/100)*sp.size && level < flankLevels; level, h = level+1, h/4 {
		old := sp.samples
		closer, err := sp.addFlanks(ctx, centre, h)
		if err != nil && !arc.Recoverable(err) {
			return 0, 0, err
		}
		if err == nil {
			if next := max(closer/10, sp.truncation(centre)); next < worst/2 {
				miss, worst, flank = closer, next, h
				continue
			}
		}
		var across []arc.Hermite
		if err == nil {
			across = append(across, sp.hermite(centre))
		}
		sp.samples = old
		nearest := sp.hermite(centre)[0]
		gap = math.Sqrt(miss * math.Abs(nearest.S-centre))
		if gap < narrowestGap*min(sp.size, 10*sp.length) {
			return flank, 0, nil
		}
		return flank, gap, sp.examineGap(ctx, centre, append([]arc.Hermite{sp.hermite(centre)}, across...))
	}
	return flank, 0, nil
}

// truncation estimates the error of the interpolant at a place, from how fast its terms
// fall. The residual cannot show that along the null vector.
func (sp *span) truncation(s float64) float64 {
	h, metric := sp.hermite(s), sp.c.Metric
	cubic, _ := h[:2].At(s)
	if len(h) > 2 {
		quintic, _ := h[:3].At(s)
		first := metric.Distance(cubic, quintic)
		if len(h) == 3 || first == 0 {
			return first / 4
		}
		whole, _ := h.At(s)
		second := metric.Distance(quintic, whole)
		return second * min(1, 4*second/first)
	}
	// The terms of second and third order of the cubic, relative to its width.
	width := math.Abs(h[1].S - h[0].S)
	second := metric.Distance(h[0].T, h[1].T)
	_, slope := h.At((h[0].S + h[1].S) / 2)
	floats.AddScaled(slope, -1/(h[1].S-h[0].S), floats.SubTo(cubic, h[1].X, h[0].X))
	return width * math.Pow(second*second+24*metric.Norm(slope), 1.5) / 100
}

// miss returns how far the interpolant is from the branch at a place.
func (sp *span) miss(s float64) (float64, error) {
	h := sp.hermite(s)
	x, _ := h.At(s)
	return sp.c.Miss(x, h[1].X, sp.row)
}

// addFlanks puts samples at a distance on either side of a centre, in the place of
// any that are about as near, and returns the miss there.
func (sp *span) addFlanks(ctx context.Context, centre, h float64) (float64, error) {
	var flanks [2]arc.Node
	for i, s := range [...]float64{centre - h, centre + h} {
		var err error
		// Factors from the other side have a small eigenvalue of the wrong sign.
		sp.c.Matrix.Discard()
		if flanks[i], err = sp.sample(ctx, s, 5*h, true, true); err != nil {
			return 0, err
		}
	}
	sp.samples = slices.DeleteFunc(slices.Clone(sp.samples), func(a arc.Sample) bool { return math.Abs(a.S-centre) < 1.5*h })
	sp.add(flanks[0])
	sp.add(flanks[1])
	return sp.miss(centre)
}

// examineGap returns [ErrImperfect] unless the gap at a place closes on a finer mesh,
// as one of the interpolants across it shows. The error of a wide one can hide that.
func (sp *span) examineGap(ctx context.Context, centre float64, across []arc.Hermite) error {
	switch {
	case sp.options.Lenient:
		return nil
	case sp.options.Imperfect:
		return ErrImperfect
	}
	d := sp.d
	d.journal.Working("examining a gap between two branches")
	finer, transfer, err := sp.c.System.Problem.Finer()
	if err != nil {
		return ErrImperfect
	}
	for _, h := range across {
		here, err := d.missThrough(ctx, h, centre, func(s family.Site) family.Site { return s })
		if err != nil {
			return err
		}
		there, err := d.missThrough(ctx, h, centre, func(s family.Site) family.Site { return s.Move(finer, transfer) })
		d.journal.Logf("  the branches miss each other by %.2e; on a finer mesh, by %.2e", here, there)
		if Fatal(err) {
			return err
		}
		// A real gap is about as wide on both meshes. One that is far wider on the finer
		// is below the error of the mesh.
		if err == nil && (there <= here/2 || there >= 10*here) {
			return nil
		}
	}
	return ErrImperfect
}

// missThrough corrects the samples of an interpolant on a mesh, and returns the miss
// of the new interpolant at the place that corresponds to s.
func (d *Detector) missThrough(ctx context.Context, h arc.Hermite, s float64, move func(family.Site) family.Site) (float64, error) {
	x, t := h.At(s)
	d.Corrector.Metric.Normalize(t)
	site := move(d.Site(arc.Node{X: x, T: t}))
	other, err := New(site, d.set, d.journal)
	if err != nil {
		return 0, err
	}
	c := other.Corrector
	centre := c.Place(site)
	sp := &span{d: other, c: c, row: c.Metric.Dual(centre.T), origin: centre.X}
	// The nearest comes last, and leaves its factors.
	for _, sample := range slices.Backward(h) {
		x, t := d.Corrector.System.State(sample.X), sample.T
		moved := move(family.Site{Family: d.Family, At: x, Free: site.Free, Tangent: t})
		x0, plan := c.System.Pack(moved.At), arc.Plan{Row: sp.row}
		c.Matrix.Discard()
		if err := c.Correct(ctx, x0, plan); err != nil {
			return 0, err
		}
		node, err := c.Settle(ctx, x0, sp.row, plan)
		if err != nil {
			return 0, err
		}
		sp.add(node)
	}
	return sp.miss(0)
}

// isExact reports whether a place is so near to a singular point that it is not to be corrected.
func (sp *span) isExact(s float64) bool {
	return slices.ContainsFunc(sp.exact, func(in [2]float64) bool { return in[0] <= s && s <= in[1] })
}
