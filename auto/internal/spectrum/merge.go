package spectrum

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

const (
	// newShare is the least part of an eigenvector that must lie outside the span
	// of those with the same eigenvalue, for it to be a further one.
	newShare = 0.1
	// lostShare is that part of an earlier eigenvector, outside the span of all those
	// found, from which none of them continues it.
	lostShare = 0.5
	// worstSolve is the relative error of a solve from which the component yᴴr, on
	// which an exclusion rests, may be lost.
	worstSolve = 1e-6
)

// record adds the results of a slice to those of the search. They replace the
// earlier ones that were provisional, wherever the slice has found all there is.
func (s *search) record(work *slice, out outcome) {
	s.inaccurate = s.inaccurate || !(work.solveError < worstSolve)
	x := out.exclusion
	x.unresolved = s.unresolved(work, x)
	s.region.subtract(x)
	s.visits = append(s.visits, visit{work.at, len(x.hessenberg)})
	s.found = slices.DeleteFunc(s.found, func(old eigenpair) bool { return old.provisional && x.excludes(old.mode.Value) })
	before := len(s.found)
	for _, e := range out.found {
		e.provisional = !e.mode.stable() && !x.excludes(e.mode.Value) && !s.region.trusted
		if s.repeats(e, before) {
			continue
		}
		if s.found = append(s.found, e); e.mode.unstable() {
			s.region.widen(e.mode.Value)
		}
	}
}

// unresolved adds to those of an exclusion the error discs of the eigenvalues that a slice has seen,
// that may be unstable, and that it has not found with all their neighbours.
func (s *search) unresolved(work *slice, x *exclusion) []disc {
	discs := slices.Clone(x.unresolved)
	var held []disc
	wanted := pairsOf(work.state.wanted())
	for _, e := range work.state.all {
		d := disc{e.value, e.band()}
		isHeld := slices.Contains(wanted, e.pair)
		// A run that excludes a Ritz value of no more residual than the deflated pairs
		// have, has converged to where their errors have moved it.
		displaced := e.credible() && e.pair.Residual*x.horizon < 1 && x.excludes(e.value)
		switch {
		case e.stable() || imag(e.value) < 0:
		case isHeld && x.excludes(e.value):
			held = append(held, d)
		case isHeld, (displaced || s.region.resolves(e)) && (e.unstable() || s.region.nearby(e.value)):
			discs = append(discs, d)
		}
	}
	for i := 0; i < len(discs); i++ {
		held = slices.DeleteFunc(held, func(d disc) bool {
			if d.meets(discs[i]) {
				discs = append(discs, d)
				return true
			}
			return false
		})
	}
	return discs
}

// repeats reports whether a pair is among the first count found, which come from
// other shifts: whether it lies in the span of those with its eigenvalue.
func (s *search) repeats(candidate eigenpair, count int) bool {
	m := candidate.mode
	same := func(e eigenpair) bool {
		return cmplx.Abs(e.mode.Value-m.Value) <= e.uncertainty()+candidate.uncertainty()
	}
	if !slices.ContainsFunc(s.found[:count], same) {
		return false
	}
	op := &s.tracker.op
	return op.outside(m, op.span(slices.DeleteFunc(slices.Clone(s.found), func(e eigenpair) bool { return !same(e) }))) < newShare
}

// missing returns the distant seeds whose vectors are not among those found.
func (s *search) missing(seeds, found []eigenpair) []eigenpair {
	seeds = slices.DeleteFunc(slices.Clone(seeds), func(e eigenpair) bool { return !e.distant() })
	if len(seeds) == 0 {
		return nil
	}
	op := &s.tracker.op
	span := op.span(found)
	return slices.DeleteFunc(seeds, func(e eigenpair) bool { return op.outside(e.mode, span) < lostShare })
}

// span returns an orthonormal basis for the real and imaginary parts of eigenvectors.
func (o *operator) span(list []eigenpair) [][]float64 {
	var parts [][]float64
	for _, e := range list {
		parts = append(parts, o.restrict(e.mode.Re), o.restrict(e.mode.Im))
	}
	return vec.Orthonormalize(slices.Repeat([]float64{1}, o.order()), parts, axisBand)
}

// outside returns the share of an eigenvector that lies outside a span.
func (o *operator) outside(m Mode, span [][]float64) float64 {
	re, im := o.restrict(m.Re), o.restrict(m.Im)
	length := math.Hypot(floats.Norm(re, 2), floats.Norm(im, 2))
	return math.Hypot(vec.Project(nil, re, span, nil), vec.Project(nil, im, span, nil)) / length
}

// uncertainty is the error of the eigenvalue, or more if that is provisional. It
// may then be a mixture from a cluster, whose condition no run has seen.
func (e eigenpair) uncertainty() float64 {
	if e.provisional {
		return max(e.mode.Error, looseError*cmplx.Abs(e.mode.Value-e.at.value))
	}
	return e.mode.Error
}
