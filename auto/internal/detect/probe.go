package detect

import (
	"math"
	"math/cmplx"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/report"
)

const (
	// finest is the least part of a step that is divided further.
	finest = 1.0 / 256
	// coarsest is the same for suspicions that rest on no single function.
	coarsest = 1.0 / 8
	// offCentre is where an interval is divided: not in the middle, where round
	// numbers would put a singular point.
	offCentre = 0.47
	// dip is the part of a function's value below which its extrapolation must
	// fall for a double zero to be possible.
	dip = 0.2
	// steady is the squared cosine above which an eigenvector has hardly changed.
	steady = 0.9
	// sharpBend is the departure of a determinant's logarithm from its line that
	// suggests a zero by itself, and slightBend that which does so if the determinant
	// heads for zero.
	sharpBend, slightBend = 1.5, 0.2
	// nearlySingular is the factor by which a test falls in a step that ends too
	// close to its zero.
	nearlySingular = 1e-3
)

// A course is a function at three knots: before l, at l, and at r.
type course struct {
	before, from, to float64
	// noise bounds the errors, and ratio is the width from l to r over that before.
	noise, ratio float64
}

// extrapolated returns the value at r of the line through the first two.
func (c course) extrapolated() float64 { return c.from + (c.from-c.before)*c.ratio }

// hides reports whether the function may have more zeros between l and r than its
// signs there show. The line bounds a convex function from below.
func (c course) hides() bool {
	miss := math.Abs(c.to - c.extrapolated())
	switch {
	case !(miss > c.noise*(1+2*c.ratio)) || min(math.Abs(c.from), math.Abs(c.to)) <= c.noise:
		return false
	case c.from*c.to < 0:
		return miss > 2*math.Abs(c.to-c.from)
	}
	return (c.from-c.before)*c.from < 0 && c.extrapolated()/c.to < dip
}

// suspect returns the reason, if there is one, for which something may vanish
// twice between two knots, and the part of the way at which to look.
func (sp *span) suspect(l, r *Knot) (part float64, reason string) {
	d := sp.d
	for i, t := range d.tests {
		if part, ok := sp.suspectTest(i, l, r); ok {
			return part, t.Name()
		}
	}
	for i, t := range d.Targets {
		if part, ok := sp.suspectTarget(i, l, r); ok {
			return part, t.Quantity.Name
		}
	}
	if !d.set.DetectBifurcations || len(r.tracks) == 0 {
		return 0, ""
	}
	// An eigenvalue touches zero where a side branch turns at a pitchfork.
	touches := changes(l, r, d.fold) && (d.determinant < 0 || changes(l, r, d.determinant))
	for j := range r.tracks {
		if suspectMode(l, r, j, touches) {
			return offCentre, "an eigenvalue near the axis"
		}
	}
	if r.s-l.s > coarsest*sp.length && outruns(l, r) {
		return offCentre, "eigenvalues that are not tracked"
	}
	return 0, ""
}

// changes reports whether test i, if there is one, changes sign.
func changes(l, r *Knot, i int) bool { return i >= 0 && l.readings[i].sign*r.readings[i].sign < 0 }

func (sp *span) suspectTest(i int, l, r *Knot) (part float64, ok bool) {
	from, to := l.readings[i], r.readings[i]
	if t, turns := sp.d.tests[i].(turn); turns {
		if from.sign != to.sign || math.Abs(from.value.F) <= from.value.Error || math.Abs(to.value.F) <= to.value.Error {
			return 0, false
		}
		return sp.sags(t.entry(), l, r)
	}
	if l.back == 0 {
		return 0, false
	}
	ratio := (r.s - l.s) / l.back
	values := [...]family.Value{from.before, from.value, to.value}
	if i == sp.d.determinant {
		sp.d.discountFold(&values, l, r)
	}
	log := values[1].Log
	c := course{relative(values[0], log), values[1].F, relative(values[2], log), values[1].Error + values[2].Error, ratio}
	if i != sp.d.determinant {
		return offCentre, c.hides()
	}
	// With eigenvalues there is a better witness. Without, a determinant may well
	// fall exponentially, and a zero nearby shows as a bend in its logarithm.
	bend := math.Abs(values[2].Log - log - (log-values[0].Log)*ratio)
	wide := r.s-l.s > coarsest*sp.length
	return offCentre, len(r.tracks) == 0 && c.before*c.from > 0 && c.from*c.to > 0 && (wide && bend > sharpBend || (bend > slightBend || l.s > 0) && c.hides())
}

// discountFold takes from the determinant at three knots the factor that falls on the way
// to a fold. The fields change ever faster there, as the inverse of that factor.
func (d *Detector) discountFold(values *[3]family.Value, l, r *Knot) {
	if d.fold < 0 {
		return
	}
	var rates [3]float64
	weight := d.Corrector.Metric.Weights()[d.Corrector.System.N]
	for k, slope := range [...]float64{l.readings[d.fold].before.F, l.readings[d.fold].value.F, r.readings[d.fold].value.F} {
		rates[k] = math.Sqrt(1-weight*slope*slope) / math.Abs(slope)
	}
	if math.Sqrt(constant) < rates[0] && rates[0] < rates[1] && rates[1] < rates[2] {
		for k := range values {
			values[k].Log += math.Log(rates[k])
		}
	}
}

// cubic returns the coefficients of the derivative of an entry between two knots,
// as a quadratic in the part of the way.
func (sp *span) cubic(entry int, l, r *Knot) (a, b, c float64) {
	slope := func(k *Knot) float64 {
		i, _ := sp.search(sp.place(k.Node))
		return k.Node.T[entry] * sp.samples[min(i, len(sp.samples)-1)].Speed * (r.s - l.s)
	}
	from, to, chord := slope(l), slope(r), r.Node.X[entry]-l.Node.X[entry]
	return 3 * (from + to - 2*chord), 2 * (3*chord - 2*from - to), from
}

// sags reports whether a parameter, by the cubic, nearly turns back and forth.
func (sp *span) sags(entry int, l, r *Knot) (part float64, ok bool) {
	a, b, c := sp.cubic(entry, l, r)
	x := -b / (2 * a)
	if !(0 < x && x < 1) || math.Abs(a) < 10*constant*math.Abs(l.Node.X[entry]) {
		return 0, false
	}
	least := c + b*x/2
	return inside(x), least/c < 0.5 && least/(a+b+c) < 0.5 || least/(a+b+2*c) < dip/10
}

// inside keeps a part of the way off the ends.
func inside(part float64) float64 { return max(1.0/16, min(15.0/16, part)) }

// suspectTarget looks for a value that is met twice.
func (sp *span) suspectTarget(i int, l, r *Knot) (part float64, ok bool) {
	t, from, to := sp.d.Targets[i], l.excess[i], r.excess[i]
	if from*to <= 0 {
		return 0, false
	}
	if t.Quantity.Source != report.Parameter {
		return offCentre, l.back > 0 && course{l.excessBefore[i], from, to, 1e3 * t.Slack(from, to), (r.s - l.s) / l.back}.hides()
	}
	// The zero of a test of the parameter will divide the interval anyway.
	entry := sp.d.entry(t)
	if entry < 0 || entry == sp.c.System.N && sp.d.fold >= 0 {
		return 0, false
	}
	a, b, c := sp.cubic(entry, l, r)
	if c*from >= 0 || (a+b+c)*from <= 0 {
		return 0, false
	}
	x := c / (-a - b)
	extreme := from + x*(c+x*(b/2+x*a/3))
	return inside(x), extreme/(from+to-2*extreme) < dip/2
}

// suspectMode reports whether eigenvalue j of r may have crossed the axis more
// often than it seems, or cannot be followed from l.
func suspectMode(l, r *Knot, j int, touches bool) bool {
	t, to := r.tracks[j], r.Spectrum.Modes[j]
	if t.from < 0 {
		return t.sign > 0
	}
	from, old := l.Spectrum.Modes[t.from], l.tracks[t.from]
	if t.correlation == 0 {
		return t.sign > 0 || old.sign > 0 || t.from == 0 && j == 0 && old.sign != 0
	}
	isReal := imag(from.Value) == 0 && imag(to.Value) == 0
	if touches && isReal || onAxis(from) && onAxis(to) && cmplx.Abs(from.Value) <= from.Error {
		return false
	}
	distance, noise := math.Abs(real(from.Value))+math.Abs(real(to.Value)), from.Error+to.Error+old.beforeError
	if !old.known || l.back == 0 {
		return !onAxis(from) && !onAxis(to) && t.sign == old.sign && distance < 2*cmplx.Abs(to.Value-from.Value)-noise
	}
	ratio := (r.s - l.s) / l.back
	if !onAxis(from) && (course{real(old.before), real(from.Value), real(to.Value), noise, ratio}).hides() {
		return true
	}
	if isReal && imag(old.before) == 0 && t.correlation > steady {
		return false
	}
	// A pair that meets on the real axis parts along it, by about as much as it
	// strays from its line. The square of its modulus is smooth until then.
	square := func(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
	if !isReal && (course{square(old.before), square(from.Value), square(to.Value), 2 * noise * cmplx.Abs(from.Value), ratio}).hides() {
		return true
	}
	miss := cmplx.Abs(to.Value-from.Value-(from.Value-old.before)*complex(ratio, 0)) - noise*(1+ratio)
	meets := min(math.Abs(imag(from.Value)), math.Abs(imag(to.Value))) < 2*miss
	return !onAxis(from) && !onAxis(to) && (meets || t.correlation <= steady) && distance < 2*miss
}

func onAxis(m family.Mode) bool { return math.Abs(real(m.Value)) <= m.Error }

// outruns reports whether the eigenvalues near the axis move so far that one
// below all that are listed could have reached the axis and gone back.
func outruns(l, r *Knot) bool {
	floor := func(s family.Spectrum) float64 { return -min(s.Floor, real(s.Modes[len(s.Modes)-1].Value)) }
	if len(l.tracks) == 0 || len(r.tracks) >= len(r.Spectrum.Weights) || onAxis(r.Spectrum.Modes[len(r.tracks)-1]) {
		return false
	}
	depth := floor(l.Spectrum) + floor(r.Spectrum)
	for j, t := range r.tracks {
		to := r.Spectrum.Modes[j].Value
		if !t.known {
			if real(to)+floor(l.Spectrum) > depth/4 {
				return true
			}
		} else if min(math.Abs(real(to)), math.Abs(real(t.before))) < depth && math.Abs(real(to-t.before)) > depth/2 && t.sign == l.tracks[t.from].sign {
			return true
		}
	}
	return false
}

// Ahead returns the distance at which, by their slopes, the determinant or a real
// eigenvalue vanishes beyond a knot, or infinity.
func (d *Detector) Ahead(k *Knot) float64 {
	distance := math.Inf(1)
	line := func(before, value float64) {
		if fall := before/value - 1; fall > 0 {
			distance = min(distance, k.back/fall)
		}
	}
	for j, t := range k.tracks {
		if m := k.Spectrum.Modes[j]; t.known && imag(m.Value) == 0 && math.Abs(real(m.Value-t.before)) > 2*m.Error && !onAxis(m) {
			line(real(t.before), real(m.Value))
		}
	}
	if len(k.tracks) == 0 && d.determinant >= 0 && k.back > 0 {
		r := k.readings[d.determinant]
		line(relative(r.before, r.value.Log), r.value.F)
	}
	return distance
}

// NearlySingular reports whether a step ends so close to a branch point that its
// tangent, and the signs there, may be rounding error.
func (d *Detector) NearlySingular(a, b *Knot, length float64) bool {
	Link(a, b, length)
	for j, t := range b.tracks {
		m := b.Spectrum.Modes[j]
		if t.known && math.Abs(real(t.before)) > 10*t.beforeError && math.Abs(real(m.Value)) < nearlySingular*math.Abs(real(t.before)) {
			return true
		}
	}
	if d.determinant < 0 || a.back == 0 || len(b.tracks) > 0 {
		return false
	}
	from, to := a.readings[d.determinant], b.readings[d.determinant]
	drift := min(0, from.value.Log-from.before.Log) * min(2, length/a.back)
	if !(to.value.Log-from.value.Log-drift < math.Log(nearlySingular)) || !d.Corrector.FactoredAt(b.Node.X) {
		return false
	}
	// The determinant of a large system may fall by as much with no eigenvalue small.
	softest, _ := d.Corrector.Softest()
	return !(softest > nearlySingular*d.Corrector.Rate())
}
