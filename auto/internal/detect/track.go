package detect

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/family"
)

const (
	// alike is the squared cosine from which two eigenvectors are of one mode.
	alike = 0.5
	// repeated is the relative distance within which eigenvalues share their
	// eigenvectors: an eigensolver mixes those, and so does the least perturbation.
	repeated = 1e-3
	// valueWeight is what the distance of two eigenvalues counts in their match,
	// beside the squared sine between their eigenvectors.
	valueWeight = 0.3
)

// A track is the history of an eigenvalue at a knot.
type track struct {
	// from is its index at the knot before, or -1 if it was not listed there.
	from int
	// correlation is the squared cosine of the eigenvectors there and here. It is
	// 0 if they are matched by rank alone.
	correlation float64
	// before is its value there, if known.
	before      complex128
	beforeError float64
	known       bool
	// sign is that of the last real part that stood out from its error, or 0.
	sign int
	// absorbed says that its next crossing has been counted in a multiple point.
	absorbed bool
}

func untracked(s family.Spectrum) []track {
	tracks := make([]track, len(s.Modes))
	for j, m := range s.Modes {
		tracks[j] = track{from: -1, sign: signOf(real(m.Value), m.Error, 0)}
	}
	return tracks
}

// follow returns the tracks of a knot, from those of the knot before.
func follow(l, r *Knot) []track {
	tracks := untracked(r.Spectrum)
	if last := len(l.tracks) - 1; last >= 0 && l.tracks[last].sign < 0 {
		// One that was not listed lay below all that were.
		for j := range tracks {
			tracks[j].sign = cmp.Or(tracks[j].sign, -1)
		}
	}
	for i, m := range match(l.Spectrum, r.Spectrum, l.predicted(r.back)) {
		if m.to < 0 {
			continue
		}
		t, old, mode := &tracks[m.to], l.tracks[i], l.Spectrum.Modes[i]
		t.from, t.correlation = i, m.correlation
		t.before, t.beforeError, t.known = mode.Value, mode.Error, m.correlation > 0
		t.sign = signOf(real(r.Spectrum.Modes[m.to].Value), r.Spectrum.Modes[m.to].Error, old.sign)
		t.absorbed = old.absorbed && t.sign == old.sign
	}
	return tracks
}

// predicted returns the eigenvalues at a distance ahead, by their slopes.
func (k *Knot) predicted(distance float64) []complex128 {
	values := make([]complex128, len(k.tracks))
	for i, t := range k.tracks {
		if values[i] = k.Spectrum.Modes[i].Value; t.known && k.back > 0 {
			values[i] += (values[i] - t.before) * complex(distance/k.back, 0)
		}
	}
	return values
}

// A pairing says what has become of an eigenvalue.
type pairing struct {
	to          int // -1 if it is no longer listed
	correlation float64
}

// match pairs the eigenvalues of two spectra by their eigenvectors, and by their
// distance from the predicted values, which may be nil. Those that are left are
// paired by rank, so no change in the count of unstable ones is without a pair.
func match(l, r family.Spectrum, predicted []complex128) []pairing {
	type candidate struct {
		i, j              int
		correlation, cost float64
	}
	var candidates []candidate
	unit := math.SmallestNonzeroFloat64
	for _, m := range r.Modes {
		unit += cmplx.Abs(m.Value) / float64(len(r.Modes))
	}
	for i, row := range correlations(l, r) {
		value := l.Modes[i].Value
		if predicted != nil {
			value = predicted[i]
		}
		for j, c := range row {
			if distance := cmplx.Abs(value - r.Modes[j].Value); c >= alike {
				candidates = append(candidates, candidate{i, j, c, 1 - c + valueWeight*distance/(distance+unit)})
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
	pairings, taken := slices.Repeat([]pairing{{to: -1}}, len(l.Modes)), make([]bool, len(r.Modes))
	for _, c := range candidates {
		if pairings[c.i].to < 0 && !taken[c.j] {
			pairings[c.i], taken[c.j] = pairing{c.j, c.correlation}, true
		}
	}
	for i := range pairings {
		if j := slices.Index(taken, false); pairings[i].to < 0 && j >= 0 {
			pairings[i].to, taken[j] = j, true
		}
	}
	return pairings
}

// correlations returns, for each mode of l and of r, the square of the part of the
// first that lies in the eigenspace of the second.
func correlations(l, r family.Spectrum) [][]float64 {
	roots := make([]float64, len(r.Weights))
	for i, w := range r.Weights {
		roots[i] = math.Sqrt(w)
	}
	// The vectors of each eigenspace of r are made orthonormal.
	basis, space := make([]vector, len(r.Modes)), make([]int, len(r.Modes))
	for j, m := range r.Modes {
		space[j] = slices.IndexFunc(r.Modes, func(o family.Mode) bool {
			return cmplx.Abs(o.Value-m.Value) <= 10*(o.Error+m.Error)+repeated*cmplx.Abs(m.Value)
		})
		basis[j] = weighted(m, roots)
		for k := range j {
			if space[k] == space[j] {
				basis[j].subtract(basis[k].dot(basis[j]), basis[k])
			}
		}
		basis[j].normalize(family.Independent)
	}
	rows := make([][]float64, len(l.Modes))
	for i, m := range l.Modes {
		v, sums := weighted(m, roots), make([]float64, len(r.Modes))
		for j, w := range basis {
			product := w.dot(v)
			sums[max(0, space[j])] += real(product)*real(product) + imag(product)*imag(product)
		}
		rows[i] = make([]float64, len(r.Modes))
		for j := range basis {
			rows[i][j] = min(1, sums[max(0, space[j])])
		}
	}
	return rows
}

// A vector is a complex one. Its imaginary part may be nil.
type vector struct{ re, im []float64 }

// weighted returns the eigenvector of a mode times the roots of weights, with norm 1.
func weighted(m family.Mode, roots []float64) (v vector) {
	if len(m.Re) < len(roots) {
		return vector{re: make([]float64, len(roots))}
	}
	v.re = floats.MulTo(make([]float64, len(roots)), roots, m.Re[:len(roots)])
	if m.Im != nil {
		v.im = floats.MulTo(make([]float64, len(roots)), roots, m.Im[:len(roots)])
	}
	v.normalize(0)
	return v
}

// dot returns vᴴw.
func (v vector) dot(w vector) complex128 {
	product := func(a, b []float64) float64 {
		if a == nil || b == nil {
			return 0
		}
		return floats.Dot(a, b)
	}
	return complex(product(v.re, w.re)+product(v.im, w.im), product(v.re, w.im)-product(v.im, w.re))
}

// subtract takes c·w from v.
func (v *vector) subtract(c complex128, w vector) {
	if v.im == nil && (w.im != nil || imag(c) != 0) {
		v.im = make([]float64, len(v.re))
	}
	floats.AddScaled(v.re, -real(c), w.re)
	if v.im != nil {
		floats.AddScaled(v.im, -imag(c), w.re)
	}
	if w.im != nil {
		floats.AddScaled(v.re, imag(c), w.im)
		floats.AddScaled(v.im, -real(c), w.im)
	}
}

// normalize scales v to norm 1, or to 0 if its norm is not above the least.
func (v vector) normalize(least float64) {
	factor := 0.0
	if norm := math.Sqrt(real(v.dot(v))); norm > least {
		factor = 1 / norm
	}
	floats.Scale(factor, v.re)
	floats.Scale(factor, v.im)
}

// deepen gives a knot a longer list of eigenvalues. Those that it had keep their tracks.
func (k *Knot) deepen(s family.Spectrum) {
	tracks := untracked(s)
	for i, m := range match(k.Spectrum, s, nil) {
		if m.to >= 0 {
			tracks[m.to] = k.tracks[i]
		}
	}
	k.Spectrum, k.tracks, k.deepened = s, tracks, true
}
