package step

import (
	"math"
	"slices"
	"sync"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/scale"
)

const (
	// share is how many times smaller or larger than the parameters a field is
	// made to look, where its own units make it smaller or larger still.
	share = 10
	// hysteresis is the factor by which a weight must be off to be changed.
	hysteresis = 3
	// shortStep is the part of the parameters' size below which a step that
	// has had to shrink puts the metric in doubt.
	shortStep = 0.02
	// unseen is the part of the parameters' size below which the fields together
	// no longer shape the curve, so that no check of a step could fail.
	unseen = 1e-4
	// faded is the part of its largest size below which a field is taken for zero.
	faded = 1e-8
)

// Reweigh adjusts the weights of the fields in the metric, and reports whether it
// has. In the user's metric the fold of a tiny field is a corner, and the rounding
// error of a huge one a zigzag. So when the steps from a point have had to become
// short, or all fields are tiny, each field gets a weight that makes its size
// comparable with that of the parameters. Otherwise the weights only return towards the user's.
//
// Sizes are the larger of those at the point and at the end of the last step
// tried, which may be nil.
func Reweigh(c *arc.Corrector, k *Controller, from arc.Node, tried []float64) bool {
	n, fields := c.System.N, c.System.Shape.Fields
	seen, reference := c.Metric.Parts(from.X)
	slope, _ := c.Metric.Parts(from.T)
	reference = max(reference, math.Sqrt(c.Metric.Weights()[n])*max(c.ParameterSpan, c.Peaks()[fields]))
	trouble := k.Tight && k.Length < shortStep*max(reference, c.Metric.Norm(from.X))
	trouble = trouble || seen > 0 && seen+k.Length*slope < unseen*reference
	if reference == 0 || k.limits.Fixed || !trouble && c.Metric.Factors() == nil {
		return false
	}
	norms, largest := c.Metric.FieldNorms(from.X), scale.Largest(make([]float64, fields), from.X[:n])
	if tried != nil {
		more := scale.Largest(make([]float64, fields), tried[:n])
		for f, norm := range c.Metric.FieldNorms(tried) {
			norms[f], largest[f] = max(norms[f], norm), max(largest[f], more[f])
		}
	}
	factors := slices.Clone(c.Metric.Factors())
	if factors == nil {
		factors = slices.Repeat([]float64{1}, fields)
	}
	changed := false
	errors := sync.OnceValue(func() []float64 { return c.UpdateSizes(from) })
	for f, old := range factors {
		peak := c.Peaks()[f]
		if norms[f] == 0 || largest[f] < max(faded*peak, aboveNoise*aboveNoise*c.Noise()[f]) {
			continue
		}
		size := norms[f] * scale.Typical(largest[f], peak) / largest[f]
		ideal := max(reference/(share*size), min(1, share*reference/size))
		homewards := math.Abs(math.Log(ideal)) < math.Abs(math.Log(old))
		if (trouble || homewards) && max(ideal/old, old/ideal) > hysteresis && (ideal < old || aboveNoise*aboveNoise*errors()[f] < largest[f]) {
			factors[f], changed = ideal, true
		}
	}
	if changed {
		c.Metric.SetFactors(factors)
	}
	return changed
}
