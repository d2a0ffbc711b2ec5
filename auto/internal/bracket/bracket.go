// Package bracket finds the root of a function that changes sign, by Brent's
// safeguarded interpolation. The caller evaluates the function, and may do so
// elsewhere than it is asked to.
package bracket

import "math"

type sample struct{ x, f float64 }

// A Bracket is an interval that holds a root.
type Bracket struct {
	lo, hi sample
	// recent holds the latest samples, the newest first.
	recent [3]sample
	count  int
	// moves holds the distances between the latest samples, the newest first.
	moves [2]float64
	// width and least describe the first interval: its length, and the smaller
	// size of the function at its ends.
	width, least float64
}

// New returns the bracket a < b, where fa and fb have opposite signs.
func New(a, fa, b, fb float64) Bracket {
	k := Bracket{lo: sample{a, fa}, hi: sample{b, fb}, count: 2, width: b - a, least: min(math.Abs(fa), math.Abs(fb))}
	k.moves = [2]float64{math.Inf(1), math.Inf(1)}
	k.recent[0], k.recent[1] = k.lo, k.hi
	if math.Abs(fb) < math.Abs(fa) {
		k.recent[0], k.recent[1] = k.hi, k.lo
	}
	return k
}

// Add narrows the bracket by a value inside it, and reports whether that
// replaces the lower end.
func (k *Bracket) Add(x, f float64) (lower bool) {
	s := sample{x, f}
	k.moves = [2]float64{math.Abs(x - k.recent[0].x), k.moves[0]}
	k.recent = [3]sample{s, k.recent[0], k.recent[1]}
	k.count++
	if lower = (f < 0) == (k.lo.f < 0); lower {
		k.lo = s
	} else {
		k.hi = s
	}
	return lower
}

// Estimate returns the best guess at the root.
func (k *Bracket) Estimate() float64 {
	a, b, c := k.recent[0], k.recent[1], k.recent[2]
	if a.f == 0 {
		return a.x
	}
	// The inverse of the function is interpolated in Newton's form.
	first := (b.x - a.x) / (b.f - a.f)
	x := a.x - a.f*first
	if k.count > 2 {
		second := ((c.x-b.x)/(c.f-b.f) - first) / (c.f - a.f)
		if y := x + a.f*b.f*second; k.holds(y) {
			return y
		}
	}
	if k.holds(x) {
		return x
	}
	return k.middle()
}

// Next returns where to evaluate: at the estimate while the moves shrink fast,
// and otherwise in the middle.
func (k *Bracket) Next() float64 {
	x := k.Estimate()
	if math.Abs(x-k.recent[0].x) > k.moves[1]/2 {
		return k.middle()
	}
	return x
}

// Done reports whether the latest sample is within the tolerance of the root.
func (k *Bracket) Done(tolerance float64) bool {
	if k.count == 2 {
		return false
	}
	if k.hi.x-k.lo.x <= tolerance {
		return true
	}
	// A slope taken from afar is trusted only if the function has all but vanished.
	trusted := k.moves[0] < 1e-2*k.width || math.Abs(k.recent[0].f) <= 1e-6*k.least
	return trusted && math.Abs(k.Estimate()-k.recent[0].x) <= tolerance
}

func (k *Bracket) holds(x float64) bool { return k.lo.x <= x && x <= k.hi.x }
func (k *Bracket) middle() float64      { return (k.lo.x + k.hi.x) / 2 }

// Root returns a root of f between a and b, where it changes sign, to within
// the tolerance. It is for functions that cost little and cannot fail.
func Root(f func(float64) float64, a, b, tolerance float64) float64 {
	k := New(a, f(a), b, f(b))
	for i := 0; i < 200 && !k.Done(tolerance); i++ {
		x := k.Next()
		k.Add(x, f(x))
	}
	return k.Estimate()
}

// Interval returns the ends of the bracket.
func (k *Bracket) Interval() (lo, hi float64) { return k.lo.x, k.hi.x }
