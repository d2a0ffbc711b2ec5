package spectrum

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/pdeauto/pdeauto/auto/internal/krylov"
)

const (
	// errorSafety multiplies the first-order bound. At a defective double
	// eigenvalue that bound is half the true error.
	errorSafety = 3
	// credibleError is the error, relative to the distance from the shift, below
	// which a Ritz value is taken for an eigenvalue.
	credibleError = 0.1
	// axisError replaces it for one whose real part is within its error.
	axisError = 1e-3
	// axisBand is the real part, relative to that distance, within which an
	// eigenvalue is treated as on the axis until the rounding error of J is known.
	axisBand = 1e-7
)

// An estimate is a Ritz pair of T, as an eigenvalue μ = σ + 1/θ of the pencil. At
// a real shift it stands for its conjugate too, and Im μ is not negative.
type estimate struct {
	pair      *krylov.Pair
	value     complex128
	distance  float64 // from the shift
	condition float64
	// error is condition·residual·distance², since dμ = −dθ/θ².
	error float64
	// exact says that the residual is rounding error.
	exact bool
	// near says that it is among the stable ones nearest the first shift.
	near bool
}

// estimates converts the Ritz pairs that lie within the shift's range, nearest
// first.
//
// The condition in the projected matrix knows only of the search space, and may
// be far too small. But if the space holds an Arnoldi run from a random unit
// vector r, it gives yᴴr for the true left eigenvector y, and √n·|yᴴr| estimates
// ‖y‖ (Kenney and Laub). start is the column of r, or −1.
func estimates(p *krylov.Projection, at shift, n, start int) []estimate {
	var list []estimate
	for _, pair := range p.Pairs {
		distance := 1 / cmplx.Abs(pair.Value)
		if distance > at.horizon() {
			break
		}
		e := estimate{pair: pair, value: at.value + 1/pair.Value, distance: distance, condition: pair.Condition}
		if pair.Width == 2 {
			e.value = cmplx.Conj(e.value)
		}
		if start >= 0 {
			e.condition = max(e.condition, math.Sqrt(float64(n))*p.Share(pair, start))
		}
		e.error = e.condition * (errorSafety*pair.Residual + p.Rounding) * distance * distance
		e.exact = pair.Residual <= p.Rounding
		list = append(list, e)
	}
	return list
}

func (e estimate) credible() bool { return e.error < credibleError*e.distance }
func (e estimate) band() float64  { return e.error + axisBand*e.distance }
func (e estimate) stable() bool   { return real(e.value) < -e.band() }
func (e estimate) unstable() bool { return real(e.value) > e.band() }

// ties reports whether two estimates may be converged copies of one eigenvalue.
func (e estimate) ties(other estimate) bool {
	return cmplx.Abs(e.value-other.value) <= min(e.band()+other.band(), 2*looseError*e.distance)
}

// nearValues returns the values of the credible estimates that are marked near.
func nearValues(list []estimate) (values []complex128) {
	for _, e := range list {
		if e.near && e.error < e.condition*e.distance {
			values = append(values, e.value)
		}
	}
	return values
}

func pairsOf(list []estimate) []*krylov.Pair {
	pairs := make([]*krylov.Pair, len(list))
	for i, e := range list {
		pairs[i] = e.pair
	}
	return pairs
}

// dimension returns that of the space which the estimates span.
func dimension(list []estimate) int { return krylov.Width(pairsOf(list)) }

// countFor returns how many estimates from the start of a list span a dimension.
func countFor(list []estimate, wanted int) (count int) {
	for ; count < len(list) && wanted > 0; count++ {
		wanted -= list[count].pair.Width
	}
	return count
}

// unmatched pairs off the eigenvalues of two lists that agree within their
// errors, and returns those that are left of each.
func unmatched(before, after []estimate) (lost, gained []estimate) {
	copies := func(list []estimate) (all []estimate) {
		for _, e := range list {
			all = append(all, slices.Repeat([]estimate{e}, e.pair.Width)...)
		}
		return all
	}
	gained = copies(after)
	for _, e := range copies(before) {
		best, least := -1, math.Inf(1)
		for i, other := range gained {
			if gap := cmplx.Abs(e.value - other.value); gap < least && gap <= e.band()+other.band() {
				best, least = i, gap
			}
		}
		if best < 0 {
			lost = append(lost, e)
		} else {
			gained = slices.Delete(gained, best, best+1)
		}
	}
	return lost, gained
}
