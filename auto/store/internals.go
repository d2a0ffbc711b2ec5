package store

import (
	"errors"
	"maps"
	"math"
	"slices"
)

// internals are the last parameters of a record: all of it that is not a value
// at a node. AUTO's time to read them grows with the square of their number.
type internals struct {
	depth       int // NTST holds at least 1, since AUTO takes 0 for another layout
	hasTangent  bool
	mesh        int64
	t, omega    float64 // for other programs; we read them from b.
	geometry    []float64
	extra       []float64
	eigenvalues []complex128 // of the Record

	// The rest came with format version 2.
	spectrum  spectrum // of the Point
	data      map[string]float64
	modes     []complex128
	imaginary []float64 // for each mode, 1 if it has an imaginary part
	period    float64   // for other programs
	// orbit has no vectors, and no phases if the record is not of an orbit.
	orbit           Orbit
	orbitHasTangent bool
}

func newInternals(p *Point, r *Record, mesh int64) *internals {
	in := &internals{
		depth: r.Snapshot.Depth, hasTangent: r.Snapshot.Tangent != nil, mesh: mesh, t: p.T, omega: p.Omega,
		geometry: r.Snapshot.Internal, extra: r.Extra, eigenvalues: r.Eigenvalues,
		spectrum: spectrumOf(p), data: r.Data, period: p.Period,
	}
	for _, m := range r.Modes {
		in.modes, in.imaginary = append(in.modes, m.Value), append(in.imaginary, float64(oneIf(m.Im != nil)))
	}
	if o := r.Orbit; o != nil {
		in.orbit, in.orbitHasTangent = Orbit{Degree: o.Degree, Phases: o.Phases, PeriodRate: o.PeriodRate}, o.Tangent != nil
	}
	return in
}

// numbers returns the internal parameters.
func (in *internals) numbers() []float64 {
	all := slices.Concat([]float64{
		formatVersion, float64(in.depth), float64(oneIf(in.hasTangent)), float64(in.mesh), in.t, in.omega,
		float64(len(in.geometry)), float64(len(in.extra)), float64(len(in.eigenvalues)),
	}, in.geometry, in.extra, parts(in.eigenvalues))
	for _, list := range [][]complex128{in.spectrum.eigenvalues, in.spectrum.multipliers, in.modes} {
		all = append(append(all, float64(len(list))), parts(list)...)
	}
	all = append(all, in.imaginary...)
	all = append(append(all, float64(len(in.orbit.Phases))), in.orbit.Phases...)
	if len(in.orbit.Phases) > 0 {
		all = append(all, float64(in.orbit.Degree), in.period, float64(oneIf(in.orbitHasTangent)), in.orbit.PeriodRate)
	}
	all = append(all, float64(len(in.data)))
	for _, name := range slices.Sorted(maps.Keys(in.data)) {
		all = append(appendName(all, name), in.data[name])
	}
	return all
}

// parseInternals is the inverse of numbers, for any version.
func parseInternals(path string, all []float64) (*internals, error) {
	l := &numberList{rest: all}
	version := l.whole(math.MaxInt32)
	if err := checkVersion(path, version); err != nil {
		return nil, err
	}
	in := &internals{depth: l.whole(math.MaxInt32), hasTangent: l.next() != 0, mesh: int64(l.next()), t: l.next(), omega: l.next()}
	geometry, extra, eigenvalues := l.count(), l.count(), l.count()
	in.geometry, in.extra, in.eigenvalues = l.take(geometry), l.take(extra), complexes(l.take(2*eigenvalues))
	if version > 1 {
		in.parseVersion2(l)
	}
	if l.failed || version < 1 {
		return nil, errors.New("its internal parameters are not pdeauto's")
	}
	return in, nil
}

func (in *internals) parseVersion2(l *numberList) {
	for _, list := range []*[]complex128{&in.spectrum.eigenvalues, &in.spectrum.multipliers, &in.modes} {
		*list = complexes(l.take(2 * l.count()))
	}
	in.imaginary = l.take(len(in.modes))
	if in.orbit.Phases = l.take(l.count()); in.orbit.Phases != nil {
		in.orbit.Degree, in.period, in.orbitHasTangent, in.orbit.PeriodRate = l.whole(math.MaxInt32), l.next(), l.next() != 0, l.next()
		l.failed = l.failed || !in.orbit.hasTimeMesh()
	}
	for range l.count() {
		if in.data == nil {
			in.data = make(map[string]float64)
		}
		name := l.name()
		in.data[name] = l.next()
	}
}

// leading returns the spectrum of the record's point. In version 1 the record
// alone had eigenvalues, in any order.
func (in *internals) leading() spectrum {
	s := in.spectrum
	if s.eigenvalues == nil {
		s.eigenvalues = byFallingRealPart(in.eigenvalues)
	}
	return s
}

func (in *internals) recordEigenvalues() []complex128 {
	if in.eigenvalues == nil {
		return in.spectrum.eigenvalues
	}
	return in.eigenvalues
}

// nameBytes is how many bytes of a name one float64 holds exactly.
const nameBytes = 6

// appendName appends the length of a name, and its bytes as digits in base 256.
func appendName(all []float64, name string) []float64 {
	all = append(all, float64(len(name)))
	for chunk := range slices.Chunk([]byte(name), nameBytes) {
		var n uint64
		for i, c := range chunk {
			n |= uint64(c) << (8 * i)
		}
		all = append(all, float64(n))
	}
	return all
}

// A numberList hands out numbers in order. Once it has failed, they are zeros.
type numberList struct {
	rest   []float64
	failed bool
}

// take returns the next n numbers, or nil if n is 0 or they are too few.
func (l *numberList) take(n int) []float64 {
	if l.failed = l.failed || n > len(l.rest); l.failed || n == 0 {
		return nil
	}
	taken := l.rest[:n:n]
	l.rest = l.rest[n:]
	return taken
}

func (l *numberList) next() float64 {
	if one := l.take(1); one != nil {
		return one[0]
	}
	return 0
}

// whole returns the next number, which must be an integer from 0 to most.
func (l *numberList) whole(most int) int {
	n, ok := wholeNumber(l.next(), 0, most)
	l.failed = l.failed || !ok
	return n
}

// count returns the length of a list that is still to come.
func (l *numberList) count() int { return l.whole(len(l.rest)) }

// name is the inverse of appendName.
func (l *numberList) name() string {
	name := make([]byte, l.whole(nameBytes*len(l.rest)))
	for chunk := range slices.Chunk(name, nameBytes) {
		n := uint64(l.next())
		for i := range chunk {
			chunk[i] = byte(n >> (8 * i))
		}
	}
	return string(name)
}
