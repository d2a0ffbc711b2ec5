package orbit

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// FromHopf returns a start for each distinct branch of orbits that is born at a
// located Hopf point of a steady family, and a note for the user, which may be empty.
func FromHopf(ctx context.Context, set *constants.Set, site family.Site) (starts []family.Start, note string, err error) {
	base, common := site.Problem(), setup{set: set}
	if set.Forced() {
		return nil, "", problem.Inputf("orbits from a Hopf point need equations that do not depend on the time; remove the key forcing")
	}
	space, at := base.Shape(), problem.State{U: site.At.U, Par: site.At.Par[:len(set.Parameters)]}
	j := base.NewJacobian()
	if err := j.Update(at, common.bound()); err != nil {
		return nil, "", err
	}
	request := spectrum.Request{AtLeast: max(1, site.Special.Multiplicity), Border: conditionBorder(j, space.Unknowns, slices.Repeat([]float64{1}, space.Conditions))}
	modes, err := spectrum.New(space).Nearest(ctx, j, complex(0, site.Special.Omega), request)
	if err != nil {
		return nil, "", err
	}
	if len(modes) == 0 || modes[0].Im == nil {
		return nil, "", fmt.Errorf("no eigenvalue is near %.6gi, so no orbit is born here", site.Special.Omega)
	}
	omega := imag(modes[0].Value)
	g := guess{atHopfPoint: true, base: base, par: at.Par, period: 2 * math.Pi / omega, state: func(dst []float64, _ float64) { copy(dst, at.U) }}
	if err := common.checkTime(base, at, g.period); err != nil {
		return nil, "", err
	}
	m := newScheme(stages)
	intervals := common.harmonicIntervals(m)
	density, err := frozenDensity(ctx, j, space, g.period/float64(intervals), g.period)
	if err != nil {
		return nil, "", err
	}
	g.mesh = uniformMesh(m, max(intervals, 2*int(math.Ceil(min(density*g.period/headroom, mostIntervalsEver)/2))))

	waves := symmetricWaves(space, modes, omega)
	for _, w := range waves {
		g.setup = setup{set: set, neutral: site.Neutral + w.neutral}
		first := math.Abs(set.Step.First)
		linear := linearRange(base, j, at, w.parts, omega, first/distinguished(set))
		size := min(linear, first)
		g.direction = func(dst []float64, phase float64) {
			sin, cos := math.Sincos(2 * math.Pi * phase)
			floats.AddScaled(floats.ScaleTo(dst, size*cos, w.parts[0]), -size*sin, w.parts[1])
		}
		start := family.Start{Exact: true, OneSided: true}
		if start.Site, err = g.site(ctx); err != nil {
			return nil, "", err
		}
		start.Site.Special = family.Special{Type: store.HB, Multiplicity: len(modes), Omega: omega, Turning: true}
		start.Site.Weights = slices.Clone(site.Weights)
		start.Clearance = distinguished(set) * linear / 2
		if size < first/5 {
			// The first step then ends where the nonlinear terms begin to count.
			start.Site.Weights, start.Site.Step = slices.Repeat([]float64{first / size}, space.Fields), first
			start.Clearance *= first / size
		}
		starts = append(starts, start)
	}
	if len(modes) > 1 {
		note = fmt.Sprintf("the Hopf point is multiple; %d distinct branches of standing and rotating waves start there, and their mirror images and shifts are left out", len(starts))
	}
	return starts, note, nil
}

const (
	// nonlinear is the relative size of the nonlinear terms at which an orbit is no longer small.
	nonlinear = 0.3
	// halvings is the range of amplitudes that is searched.
	halvings = 100
)

// distinguished returns the part of the linear range from which the multiplier of
// the amplitude stands out from the error of a sweep. It leaves 1 as the square.
func distinguished(set *constants.Set) float64 {
	return 30 * math.Sqrt(min(sweepShare*set.Tolerance, loosestSweep))
}

// linearRange returns the multiple of a complex mode, up to a limit, at which the
// nonlinear terms begin to count. Fields in small units reach that long before the
// length of a step.
func linearRange(base problem.Problem, j problem.Jacobian, at problem.State, parts [][]float64, omega, limit float64) float64 {
	space := base.Shape()
	n, weights := space.Unknowns, slices.Clone(space.Weights)
	sizes := rootMeanSquares(slices.Repeat(weights, 2), slices.Concat(parts...), space.Fields)
	for i, mass := range j.Mass()[:n] {
		if size := mass * sizes[i%len(sizes)]; size == 0 {
			weights[i] = 0
		} else {
			weights[i] /= size * size
		}
	}
	mode := parts[0]
	if vec.Norm(space.Weights, parts[1]) > vec.Norm(space.Weights, mode) {
		mode = parts[1]
	}
	rest, f, linear := make([]float64, n+space.Conditions), make([]float64, n+space.Conditions), make([]float64, n)
	j.Apply(linear, mode, false)
	if base.Residual(at, rest) != nil {
		return limit
	}
	for size, k := limit, 0; k < halvings; size, k = size/2, k+1 {
		moved := problem.State{U: floats.AddScaledTo(make([]float64, n), at.U, size, mode), Old: at.U, Par: at.Par}
		if base.Residual(moved, f) == nil {
			floats.Sub(f, rest)
			if floats.AddScaled(f[:n], -size, linear); vec.Norm(weights, f) <= nonlinear*omega*size {
				return size
			}
		}
	}
	return limit
}

// symmetricWaves returns the distinct symmetric combinations of the eigenvectors
// that have one frequency.
func symmetricWaves(space problem.Shape, modes []spectrum.Mode, omega float64) []combination {
	n := space.Unknowns
	// The real span of q and iq, each as its real and its imaginary part.
	var basis [][][]float64
	for _, mode := range modes {
		if mode.Im != nil && math.Abs(imag(mode.Value)-omega) <= 10*coincident*omega {
			negated := floats.ScaleTo(make([]float64, n), -1, mode.Im[:n])
			basis = append(basis, [][]float64{mode.Re[:n], mode.Im[:n]}, [][]float64{negated, mode.Re[:n]})
		}
	}
	return symmetricCombinations(space.Weights, space.Fields, basis)
}
