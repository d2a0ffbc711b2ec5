package orbit

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// orbits is the [family.Family] of the periodic orbits on one discretization.
type orbits struct {
	s *system
	// latest is the linearization of the last spectrum, which a label may ask more of.
	latest struct {
		factors    *factors
		generation int
		par        []float64
	}
}

func (o *orbits) Problem() problem.Problem { return o.s }

func (o *orbits) On(p problem.Problem) family.Family {
	s, _ := p.(*system)
	own := *s
	return &orbits{s: &own}
}

func (o *orbits) Traits() family.Traits {
	return family.Traits{Folds: true, Stability: true, Adapts: true, Period: o.s.period(), Accuracy: o.s.sweepTolerance()}
}

// Crossing implements [family.Family] for the logarithm of a multiplier.
func (o *orbits) Crossing(value complex128, tolerance float64) store.Kind {
	switch angle := math.Abs(imag(value)); {
	case angle <= tolerance:
		return store.BP
	case angle >= math.Pi-tolerance:
		return store.PD
	}
	return store.TR
}

const (
	// tracking is the error of a multiplier, as a share of its distance from the
	// unit circle, that does for counting and for following it along a branch.
	tracking = 1e-4
	// sharpShare is the error of one that is being located, as a share of a sweep's.
	sharpShare = 0.1
)

// Spectrum implements [family.Family]. It also notes what the leading modes need
// of the time mesh, for the next Adapt.
func (o *orbits) Spectrum(ctx context.Context, p *family.Point, r family.Request) (family.Spectrum, error) {
	s := o.s
	j, _ := p.Jacobian.(*jacobian)
	f, _ := p.Factors.(*factors)
	if f == nil {
		var err error
		if f, err = j.factor(ctx, nil); err != nil {
			return family.Spectrum{}, err
		}
	}
	o.latest.factors, o.latest.generation, o.latest.par = f, f.generation, slices.Clone(p.At.Par)
	d := demand{stable: r.Count, tolerance: s.sweepTolerance(), share: tracking, known: r.Follow && len(s.seeds) > 0}
	if r.Near {
		d.stable = 0
	}
	if r.Sharp || r.Near {
		d.tolerance *= sharpShare
	}
	pairs, err := f.multipliers(ctx, d)
	if err != nil {
		return family.Spectrum{}, err
	}
	_, pairs = splitNearOne(pairs, s.neutral)
	spectrum, n := family.Spectrum{Weights: s.balanced}, &needs{shares: f.growthShares()}
	for _, pair := range pairs {
		mode := f.disturbance(pair)
		s.raiseForMode(n.shares, mode, pair)
		if pair.modulus() > followed*min(1, pairs[0].modulus()) {
			f.makePeriodic(mode, pair)
			spectrum.Modes = appendMode(spectrum.Modes, pair, mode, errorMargin*pair.residual+f.sweepError)
		}
	}
	if len(pairs) == 0 || pairs[len(pairs)-1].modulus() < followed || counted(pairs) < d.stable {
		spectrum.Floor = math.Log(followed)
	}
	if f.exhausted {
		spectrum.Doubt = "too many multipliers are near the unit circle for all to be found, so an unstable one may have been missed"
	}
	if r.Near {
		spectrum.Modes = nearest(spectrum.Modes, r.Target, r.Count)
	}
	if (r.Near || r.Sharp || r.Follow) && s.needs != nil && !s.needs.carried {
		return spectrum, nil
	}
	if n.sizes, err = j.resize(p.At.U); err != nil {
		return spectrum, err
	}
	if err := j.raiseForFrozen(ctx, n.shares); err != nil {
		if ctx.Err() != nil {
			return spectrum, err
		}
		spectrum.Doubt = "a disturbance much faster than the orbit may have been missed, since " + err.Error()
	}
	s.needs = n
	return spectrum, nil
}

// followed is the modulus, relative to the unit circle or to the largest
// multiplier within it, below which one is not followed along the branch. Its
// logarithm would change fast, to no effect. The modes above it start the next
// Krylov space, so that Picard steps converge by about this factor.
const followed = 0.03

// counted returns the number of stable multipliers that some pairs stand for.
func counted(pairs []ritzPair) (stable int) {
	for _, p := range pairs {
		if p.modulus() < 1 {
			stable += p.count()
		}
	}
	return stable
}

// errorMargin is the condition number that is allowed for in the error of a multiplier.
const errorMargin = 10

// appendMode adds a mode, and its conjugate if it is complex.
func appendMode(modes []family.Mode, p ritzPair, d disturbance, bound float64) []family.Mode {
	mode := family.Mode{Value: p.exponent(), Error: bound, Re: d.re, Im: d.im}
	if modes = append(modes, mode); d.im == nil {
		return modes
	}
	mode.Value, mode.Im = cmplx.Conj(mode.Value), make([]float64, len(d.im))
	for i, x := range d.im {
		mode.Im[i] = -x
	}
	return append(modes, mode)
}

// nearest returns the count modes whose multipliers are nearest to that of a target.
func nearest(modes []family.Mode, target complex128, count int) []family.Mode {
	if angle := imag(target); angle > 0 && angle < math.Pi {
		modes = slices.DeleteFunc(modes, func(m family.Mode) bool { return imag(m.Value) < 0 })
	}
	distance := func(m family.Mode) float64 { return cmplx.Abs(cmplx.Exp(m.Value) - cmplx.Exp(target)) }
	slices.SortStableFunc(modes, func(a, b family.Mode) int { return cmp.Compare(distance(a), distance(b)) })
	return modes[:min(len(modes), max(count, 1))]
}

// linearized returns the factors at a site: those of the last spectrum if it was there.
func (o *orbits) linearized(ctx context.Context, site family.Site) (*factors, error) {
	if f := o.latest.factors; f != nil && f.generation == o.latest.generation && slices.Equal(o.latest.par, site.At.Par) {
		return f, nil
	}
	j := o.s.newJacobian()
	if err := j.Update(site.At, nil); err != nil {
		return nil, err
	}
	return j.factor(ctx, nil)
}
