package spectrum

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// A Tracker computes spectra along one branch on one mesh, starting each search
// from the eigenvectors of the last. Its results depend only on the calls made
// to it. It is not safe for concurrent use.
type Tracker struct {
	op    operator
	basis basis

	seeds     []seed    // by falling real part
	seedScale []float64 // the operator's scale, in which the seeds are
	// condition is the condition number to assume for every eigenvalue. A space
	// that starts from good vectors stays too small to reveal it.
	condition  float64
	doubted    bool // the last survey ended in doubt
	unbalanced bool // the fields are due to be balanced
	calls      int
	draws      uint64
}

const (
	// balanceEvery is the number of calls between balancings of the fields.
	balanceEvery = 16
	// firstReach extends the first search along the real axis, in units of the
	// slowest diffusion. Boundary conditions can put an eigenvalue there that
	// the coefficients do not foretell; later ones must cross the axis first.
	firstReach = 1e5
	// illConditioned is the condition number from which each unknown is balanced.
	illConditioned = 1e6
	// maxPasses limits the surveys in one call.
	maxPasses = 3
)

// New returns a tracker for problems of the given shape.
func New(shape problem.Shape) *Tracker { return &Tracker{op: operator{shape: shape}} }

// Leading returns every unstable eigenvalue and the first few stable ones.
//
// It surveys again, from what it has found, if the first shift proves badly
// placed or the accuracy too low.
func (t *Tracker) Leading(ctx context.Context, j problem.Jacobian, r Request) (Result, error) {
	if t.bind(j, r); t.basis.length == 0 {
		return Result{}, nil
	}
	t.unbalanced = t.calls%balanceEvery == 0
	t.calls++
	reach, earlier := usable(j.Reach()), t.seeds
	s := t.plan(r, reach)
	for pass := 1; ; pass++ {
		balanced := t.condition >= illConditioned
		doubt, err := s.run(ctx)
		if pass == 1 && !balanced && s.skew > 100*illConditioned {
			// What it found may be mere pseudospectrum.
			t.condition = s.skew
			s = t.plan(r, reach)
			doubt, err = s.run(ctx)
		}
		if err != nil {
			return Result{}, err
		}
		modes := s.ranked()
		t.remember(modes)
		t.doubted = doubt != ""
		result := report(modes, r)
		next := t.plan(r, reach)
		if !next.improve(s, len(result.Modes) < r.quota(result.Unstable)) || pass == maxPasses {
			for _, v := range earlier {
				t.basis.release(v.re, v.im)
			}
			result.Doubt, result.Solves, result.Factorizations = doubt, t.op.solves, t.op.factorizations
			return result, nil
		}
		s = next
	}
}

// bind turns to a new Jacobian, and forgets all if other unknowns have mass.
func (t *Tracker) bind(j problem.Jacobian, r Request) {
	if !t.op.bind(j, r) {
		t.basis, t.seeds, t.calls = basis{length: len(t.op.index)}, nil, 0
	}
	t.rescaleSeeds()
}

// rebalance changes the operator's scale, where that is due.
func (t *Tracker) rebalance(ctx context.Context) error {
	defer t.rescaleSeeds()
	if t.unbalanced {
		if err := t.op.balanceFields(ctx); err != nil {
			return err
		}
	}
	if t.unbalanced = false; t.condition < illConditioned || t.op.parts() == 2 {
		return nil
	}
	t.condition = math.Sqrt(illConditioned)
	return t.op.balancePoints(ctx)
}

func (t *Tracker) rescaleSeeds() {
	if slices.Equal(t.seedScale, t.op.scale) {
		return
	}
	for _, v := range t.seeds {
		norm := 0.0
		for _, part := range [][]float64{v.re, v.im} {
			for i := range part {
				part[i] *= t.op.scale[i] / t.seedScale[i]
			}
			norm = math.Hypot(norm, floats.Norm(part, 2))
		}
		floats.Scale(1/norm, v.re)
		floats.Scale(1/norm, v.im)
	}
	t.seedScale = append(t.seedScale[:0], t.op.scale...)
}

// capacity is the most vectors in a chain: fewer when they are long.
func (t *Tracker) capacity() int { return min(max(100_000_000/t.basis.length, 60), 200) }

// usable replaces the parts of a reach that say nothing.
func usable(r problem.Reach) problem.Reach {
	for _, x := range []*float64{&r.Growth, &r.Frequency, &r.Diffusion} {
		if !(math.Abs(*x) < 1e100) {
			*x = 0
		}
	}
	if r.Diffusion <= 0 {
		r.Diffusion = cmp.Or(1e-2*max(math.Abs(r.Growth), r.Frequency), 1)
	}
	return r
}

// plan returns a survey that has not begun.
func (t *Tracker) plan(r Request, reach problem.Reach) *survey {
	s := &survey{Tracker: t, request: r, waiting: slices.Clone(t.seeds)}
	growth, frequency := 1.25*reach.Growth, 1.25*reach.Frequency
	s.infinite = 1e10 * max(reach.Diffusion, math.Abs(growth), frequency)
	if len(t.seeds) == 0 {
		s.home = station{complex(min(reach.Growth, 0)+offRound*reach.Diffusion/2, 0), 4 * reach.Diffusion, home}
		growth = max(growth, firstReach*reach.Diffusion)
	} else {
		s.home = homeFor(t.seeds, max(growth, frequency, 0), reach.Diffusion)
	}
	size := max(s.home.scale, -real(s.home.shift))
	s.cover = cover{least: size / 4, growth: max(growth, size), frequency: max(frequency, size)}
	if len(r.Border.Columns) > 0 {
		// The reach knows nothing of feedback through the conditions.
		s.cover.widen(complex(4*size, 2*size))
		s.cover.frequency = max(s.cover.frequency, s.cover.growth)
	}
	for _, v := range t.seeds {
		if unstable(v.value, v.shift) {
			s.cover.widen(v.value)
		}
	}
	return s
}

// improve reports whether this survey would do markedly better than the last,
// which may have come short of stable eigenvalues, and sets it up to.
func (s *survey) improve(last *survey, short bool) bool {
	s.strict = cmp.Or(last.stricter, last.strict)
	if r := last.stray; short && r != nil {
		offset := min(r.uncertainty(), r.distance/8) + 1e-3*r.distance
		s.home = station{complex(real(r.mu)+offset, 0), 4 * offset, home}
		return true
	}
	if len(s.seeds) == 0 {
		return false
	}
	drowns := func(v seed) bool { return cmplx.Abs(v.value-last.home.shift) < 1e-4*last.home.scale }
	return s.strict != last.strict || slices.ContainsFunc(s.seeds, drowns) ||
		cmplx.Abs(s.home.shift-last.home.shift) > 10*s.home.scale
}

// ranked returns the modes to be followed, by falling real part.
func (s *survey) ranked() []*found {
	modes := slices.DeleteFunc(slices.Clone(s.found.modes), func(m *found) bool {
		return m.inherited > 0.1*cmplx.Abs(m.Value-m.shift) // made by the errors of the others
	})
	slices.SortStableFunc(modes, func(a, b *found) int { return cmp.Compare(real(b.Value), real(a.Value)) })
	others, count := 0, 0
	for i, m := range modes {
		if !stable(m.Value, m.shift) {
			others += width(m.Value)
		} else if count >= s.request.quota(others)+guards {
			return modes[:i]
		}
		count += width(m.Value)
	}
	return modes
}

// remember makes the modes the seeds of the next survey.
func (t *Tracker) remember(modes []*found) {
	t.seeds, t.condition = make([]seed, len(modes)), t.condition/2
	for i, m := range modes {
		re, im := m.long(&t.basis)
		t.seeds[i] = seed{m.Value, m.shift, re, im}
		t.condition = max(t.condition, min(m.condition, 1e12))
	}
}

// report lists the modes but for the guards, with their conjugates.
func report(modes []*found, r Request) Result {
	var result Result
	others := 0
	for _, m := range modes {
		if !stable(m.Value, m.shift) {
			others += width(m.Value)
		} else if len(result.Modes) >= r.quota(others) {
			break
		}
		if unstable(m.Value, m.shift) {
			result.Unstable += width(m.Value)
		}
		if result.Modes = append(result.Modes, m.Mode); width(m.Value) == 2 {
			result.Modes = append(result.Modes, m.conjugate())
		}
	}
	return result
}

func (m Mode) conjugate() Mode {
	m.Value = cmplx.Conj(m.Value)
	m.Re, m.Im = slices.Clone(m.Re), slices.Clone(m.Im)
	floats.Scale(-1, m.Im)
	return m
}
