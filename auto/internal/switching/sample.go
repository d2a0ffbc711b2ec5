package switching

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/step"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

// samplesPerMode is the number of directions that are tried for each null vector.
const samplesPerMode = 12

// sample returns the distinct branches that the corrector finds from points along
// directions in the kernel.
func (r *reduction) sample(ctx context.Context) (found []direction, err error) {
	c, m := r.c, len(r.kernel)
	var seen [][]float64
	for seed := range samplesPerMode * m {
		start := arc.Node{X: r.x, T: r.combine(unit(vec.Random(make([]float64, m), uint64(seed))), 1)}
		node, err := step.Depart(ctx, c, start, math.Abs(r.set.Step.First), r.clearance, true)
		if err != nil && !arc.Recoverable(err) {
			return nil, err
		} else if err != nil {
			continue
		}
		chord, a := floats.SubTo(c.System.Vector(), node.X, r.x), make([]float64, m)
		for k, v := range r.kernel {
			a[k] = c.Metric.Dot(v, chord)
		}
		if unit(a); !slices.ContainsFunc(seen, func(old []float64) bool { return math.Abs(floats.Dot(old, a)) > parallel }) {
			seen, found = append(seen, a), append(found, r.direction(root{a: a}))
		}
	}
	if found == nil {
		return nil, errors.New("the corrector converges from no direction among the null vectors")
	}
	return found, nil
}
