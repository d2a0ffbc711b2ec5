package detect

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
)

// touch is the part of its size at the knots below which an eigenvalue is zero at a turn.
const touch = 1e-3

// A crossing is an eigenvalue that changes its stability between two knots.
type crossing struct {
	// from and to are its indices at the knots.
	from, to int
	up       bool
	// collides says that it leaves or joins the imaginary axis by meeting another
	// there, as in a Hamiltonian system.
	collides bool
}

// listCrossings finds those of the interval, and notes any other change of the count.
func (in *interval) listCrossings() error {
	l, r := in.l, in.r
	r.Unaccounted = ""
	listed := make([]bool, len(l.tracks))
	unlisted := false
	for j, t := range r.tracks {
		if t.from < 0 {
			unlisted = unlisted || t.sign > 0
			continue
		}
		listed[t.from] = true
		from, to, old := l.Spectrum.Modes[t.from], r.Spectrum.Modes[j], l.tracks[t.from]
		up, down := real(to.Value) > to.Error, real(from.Value) > from.Error
		switch {
		case up != down && (up && oscillates(l.Spectrum, from, to) || down && oscillates(r.Spectrum, to, from)):
			in.open = append(in.open, crossing{from: t.from, to: j, up: up, collides: true})
			r.tracks[j].sign = signOf(real(to.Value), to.Error, 0)
		case old.sign*t.sign < 0 && !old.absorbed:
			in.open = append(in.open, crossing{from: t.from, to: j, up: t.sign > 0})
		case up != down && old.sign*t.sign >= 0:
			r.Unaccounted = "a mode is within its error of neutral stability"
		}
	}
	for i, ok := range listed {
		unlisted = unlisted || !ok && l.tracks[i].sign > 0
	}
	if in.crossings = len(in.open); unlisted && in.span.d.set.DetectBifurcations {
		return in.unfollowed(ErrJump)
	}
	return nil
}

// oscillates reports whether a mode lies on the imaginary axis of a conservative
// system, and not by chance, given what it is at the other knot.
func oscillates(s family.Spectrum, m, other family.Mode) bool {
	neutral := func(m family.Mode) bool { return onAxis(m) && math.Abs(imag(m.Value)) > m.Error }
	count := 0
	for _, o := range s.Modes {
		if neutral(o) && math.Abs(math.Abs(imag(o.Value))-math.Abs(imag(m.Value))) > o.Error+m.Error {
			count++
		}
	}
	return neutral(m) && (imag(other.Value) == 0 || count > 0)
}

// unfollowed decides on an eigenvalue that cannot be followed to the axis. In the
// end it may have come through infinity, as where a mass changes sign.
func (in *interval) unfollowed(cause error) error {
	switch {
	case !arc.Recoverable(cause) || errors.Is(cause, ErrImperfect):
		return cause
	case !in.last && errors.Is(cause, ErrJump):
		return errSplit
	case !in.span.options.Lenient:
		return cause
	}
	d := in.span.d
	in.r.Unaccounted = "the count has changed without a crossing that could be located"
	d.journal.Notef("between %s and %s the number of unstable eigenvalues changes, but no crossing of the imaginary axis could be located: %v", d.where(in.l.Node), d.where(in.r.Node), cause)
	return nil
}

// followed reports whether the eigenvalues that were last sought in full are
// those of an end of the interval.
func (in *interval) followed() bool { return in.span.d.searched == in.l || in.span.d.searched == in.r }

// listed returns the number of stable eigenvalues that a point between the knots must
// list, to have all that cross.
func (in *interval) listed() int { return in.crossings + 1 }

func (in *interval) mayBeReal(c crossing) bool {
	return imag(in.l.Spectrum.Modes[c.from].Value) == 0 || imag(in.r.Spectrum.Modes[c.to].Value) == 0
}

// growth returns the function of mode j whose zero is the crossing: its real part
// or, for a collision, the square of half its distance from its partner.
func (c crossing) growth(s family.Spectrum, j int) float64 {
	m := s.Modes[j]
	switch {
	case !c.collides:
		return real(m.Value)
	case math.Abs(real(m.Value)) > m.Error:
		return real(m.Value) * real(m.Value)
	}
	nearest := 2 * math.Abs(imag(m.Value))
	for k, o := range s.Modes {
		if distance := cmplx.Abs(o.Value - m.Value); k != j && distance > repeated*repeated*cmplx.Abs(m.Value) {
			nearest = min(nearest, distance)
		}
	}
	return -nearest * nearest / 4
}

// A sighting is the mode of a crossing in a spectrum.
type sighting struct {
	spectrum family.Spectrum
	index    int
	s        float64
}

// eigenvalue locates the first open crossing, and names it with all that cross there too.
func (in *interval) eigenvalue(ctx context.Context) error {
	sp, c := in.span, in.open[0]
	seen := []sighting{{in.l.Spectrum, c.from, in.l.s}, {in.r.Spectrum, c.to, in.r.s}}
	follow := in.followed()
	f := function{name: "eigenvalue", singular: in.mayBeReal(c), settled: !sp.d.traits.Steady}
	f.value = func(ctx context.Context, node arc.Node, s float64) (float64, error) {
		spectrum, err := sp.d.spectrum(ctx, node, family.Request{Count: in.listed(), Sharp: true, Follow: follow})
		if err != nil {
			return 0, err
		}
		near := slices.MinFunc(seen, func(a, b sighting) int { return signOf(math.Abs(a.s-s)-math.Abs(b.s-s), 0, 0) })
		j := match(near.spectrum, spectrum, nil)[near.index].to
		if follow = true; j < 0 {
			return math.NaN(), nil
		}
		seen = append(seen, sighting{spectrum, j, s})
		return c.growth(spectrum, j), nil
	}
	p, err := sp.locate(ctx, f, end{in.l.s, c.growth(in.l.Spectrum, c.from)}, end{in.r.s, c.growth(in.r.Spectrum, c.to)})
	if err != nil {
		in.open = in.open[1:]
		return in.unfollowed(err)
	}
	return in.name(ctx, p, seen[len(seen)-1])
}

// indices returns the index in a spectrum at s of each mode of l, or -1.
func (in *interval) indices(spectrum family.Spectrum, s float64) []int {
	between := make([]complex128, len(in.l.tracks))
	for i, m := range in.l.Spectrum.Modes {
		between[i] = m.Value
	}
	for j, t := range in.r.tracks {
		if t.known {
			between[t.from] += (in.r.Spectrum.Modes[j].Value - t.before) * complex((s-in.l.s)/(in.r.s-in.l.s), 0)
		}
	}
	indices := make([]int, len(between))
	for i, m := range match(in.l.Spectrum, spectrum, between) {
		indices[i] = m.to
	}
	return indices
}

// speed returns the mean rate at which the function of a crossing changes.
func (in *interval) speed(c crossing) float64 {
	return math.Abs(c.growth(in.r.Spectrum, c.to)-c.growth(in.l.Spectrum, c.from)) / (in.r.s - in.l.s)
}

// name makes the events at the zero of the first open crossing, and closes all
// crossings that are there.
func (in *interval) name(ctx context.Context, p root, at sighting) error {
	sp, spectrum := in.span, at.spectrum
	indices := in.indices(spectrum, p.s)
	// The match from afar may give the mode that was followed to another.
	if other := slices.Index(indices, at.index); other >= 0 {
		indices[other] = indices[in.open[0].from]
	}
	indices[in.open[0].from] = at.index
	if !in.last && !in.consistent(spectrum, indices) {
		return errSplit
	}
	radius, late, err := in.cluster(ctx, p, at, indices)
	if err != nil {
		return err
	}
	first, candidates := len(in.zeros), slices.Concat(in.open, late)
	in.open = nil
	for k, c := range candidates {
		j, tolerance := indices[c.from], in.speed(c)*sp.resolution()
		if k > 0 && (j < 0 || math.Abs(c.growth(spectrum, j)) > max(tolerance, radius) && (c.collides || !onAxis(spectrum.Modes[j]))) {
			in.open = append(in.open, c)
			continue
		}
		value := spectrum.Modes[j].Value
		if tolerance = max(tolerance, radius, spectrum.Modes[j].Error); c.collides {
			if tolerance = math.Sqrt(in.speed(c) * sp.resolution()); in.mayBeReal(c) {
				value = 0
			}
		}
		in.count(first, Event{Node: p.node, s: p.s, Gap: p.gap, Spectrum: spectrum}, c.up, value, tolerance)
	}
	// Of a pair that turns real within the interval, either half may be the one that crosses.
	for k := first; k < len(in.zeros); k++ {
		special := &in.zeros[k].event.Special
		special.Multiplicity = max(1, special.Multiplicity)
	}
	return nil
}

// count adds an eigenvalue that crosses to the zero of its frequency among those
// from the first on, or to a new one.
func (in *interval) count(first int, e Event, up bool, value complex128, tolerance float64) {
	omega := math.Abs(imag(value))
	if omega <= tolerance {
		omega = 0
	}
	k := slices.IndexFunc(in.zeros[first:], func(z zero) bool { return math.Abs(z.event.Special.Omega-omega) <= tolerance+repeated/10*omega })
	if k < 0 {
		e.Kind = in.span.d.Family.Crossing(complex(0, omega), tolerance)
		e.Special = family.Special{Type: e.Kind, Omega: omega}
		k, in.zeros = len(in.zeros)-first, append(in.zeros, zero{event: e})
	}
	z := &in.zeros[first+k]
	if omega == 0 || imag(value) > 0 {
		z.event.Special.Multiplicity++
	}
	if up {
		z.up++
	} else {
		z.down++
	}
}

// consistent reports whether the eigenvalues that do not cross have their signs
// in a spectrum between the knots.
func (in *interval) consistent(spectrum family.Spectrum, indices []int) bool {
	expected := make([]int, len(spectrum.Modes)) // 0 allows either sign
	for j := range expected {
		expected[j] = -1
	}
	for i, j := range indices {
		k := slices.IndexFunc(in.r.tracks, func(t track) bool { return t.from == i })
		switch sign := in.l.tracks[i].sign; {
		case j < 0:
		case k >= 0 && in.r.tracks[k].sign != sign:
			expected[j] = 0
		default:
			expected[j] = sign
		}
	}
	// An eigenvalue touches zero at a turn, and crosses back at a fold.
	turns := changes(in.l, in.r, in.span.d.fold)
	for j, m := range spectrum.Modes {
		if expected[j]*signOf(real(m.Value), m.Error, 0) < 0 && !(turns && imag(m.Value) == 0) {
			return false
		}
	}
	return true
}

// distances returns how far from a turn each open crossing of a real eigenvalue lies.
func (in *interval) distances(z *zero) []float64 {
	distances := slices.Repeat([]float64{math.Inf(1)}, len(in.open))
	if len(in.open) == 0 {
		return nil
	}
	indices := in.indices(z.event.Spectrum, z.event.s)
	for k, c := range in.open {
		if j := indices[c.from]; j >= 0 && in.mayBeReal(c) {
			m := z.event.Spectrum.Modes[j]
			size := max(0, cmplx.Abs(m.Value)-m.Error)
			if c.collides {
				size *= size
			}
			distances[k] = size / in.speed(c)
		}
	}
	return distances
}

// takeFold closes the crossing of the eigenvalue that is zero at a turn, and
// reports whether there is one.
func (in *interval) takeFold(z *zero) bool {
	distances := in.distances(z)
	if len(distances) == 0 || slices.Min(distances) > coincident*in.span.length {
		return false
	}
	best := floats.MinIdx(distances)
	if in.open[best].up {
		z.up++
	} else {
		z.down++
	}
	in.open = slices.Delete(in.open, best, best+1)
	return true
}

// takeMirrored closes two crossings in opposite directions at a turn, and reports whether
// there are such. They are mirror images of each other on the side branch of a pitchfork
// that lies at a fold of its parent, as the rung of a snaking branch is.
func (in *interval) takeMirrored(z *zero, p root) bool {
	distances := in.distances(z)
	if len(distances) != 2 || in.open[0].up == in.open[1].up || slices.Max(distances) > max(coincident*in.span.length, p.gap) {
		return false
	}
	z.up, z.down, in.open = 1, 1, nil
	return true
}

// touching counts the eigenvalues that are zero in a spectrum between the knots, and
// have one sign at both; and those of them that are unstable there.
func (in *interval) touching(spectrum family.Spectrum) (zeros, unstable int) {
	if len(spectrum.Modes) == 0 {
		return 0, 0
	}
	indices := in.indices(spectrum, (in.l.s+in.r.s)/2)
	for k, t := range in.r.tracks {
		if t.from < 0 || indices[t.from] < 0 || t.sign != in.l.tracks[t.from].sign {
			continue
		}
		from, to, m := in.l.Spectrum.Modes[t.from], in.r.Spectrum.Modes[k], spectrum.Modes[indices[t.from]]
		size := max(cmplx.Abs(from.Value), cmplx.Abs(to.Value))
		mirror := t.sign == 0 && imag(from.Value) < 0
		if size > from.Error+to.Error && cmplx.Abs(m.Value) <= max(m.Error, touch*size) && !mirror {
			if zeros++; t.sign > 0 {
				unstable++
			}
		}
	}
	return zeros, unstable
}
