package detect

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/report"
	"github.com/pdeauto/pdeauto/auto/store"
)

// stableCount is the least number of stable eigenvalues that are tracked.
const stableCount = 3

// A Detector evaluates the tests of one family on one mesh.
type Detector struct {
	Corrector *arc.Corrector
	Family    family.Family
	// Targets are the user's values and bounds.
	Targets []report.Target
	// Stability says whether eigenvalues are computed. The caller may turn it off.
	Stability bool

	set     *constants.Set
	journal *report.Journal
	traits  family.Traits
	// tests begins with the fold test and the determinant, if the family has them.
	tests             []family.Test
	fold, determinant int // indices in tests, or -1
	own               int // the index of the first other test
	// searched is the latest knot whose eigenvalues were sought in full.
	searched *Knot
}

// New returns the detector for the family, the parameters and the metric of a site.
func New(site family.Site, set *constants.Set, journal *report.Journal) (*Detector, error) {
	c := arc.New(site, set)
	c.Log = journal.Update
	d := &Detector{Corrector: c, Family: site.Family, set: set, journal: journal, traits: site.Family.Traits(), fold: -1, determinant: -1}
	d.Stability = d.traits.Stability
	// The fold test runs even if folds are not wanted, since it explains an
	// eigenvalue that would pass for a branch point's.
	if d.traits.Folds && (set.DetectFolds || set.DetectBifurcations) {
		d.fold, d.tests = len(d.tests), append(d.tests, turn{c: c, kind: store.LP, index: site.Free[0], name: "fold"})
	}
	if d.traits.Determinant && set.DetectBifurcations {
		d.determinant, d.tests = len(d.tests), append(d.tests, determinant{})
	}
	d.own, d.tests = len(d.tests), append(d.tests, site.Family.Tests()...)
	for _, t := range set.Extrema {
		q, ok, err := report.QuantityOf(t, site)
		switch {
		case err != nil:
			return nil, err
		case ok && q.Source == report.Measure:
			d.tests = append(d.tests, measureTurn{c, q})
		case ok && slices.Contains(site.Free, q.Index):
			d.tests = append(d.tests, turn{c: c, kind: store.UZ, index: q.Index, name: "extremum of " + q.Name})
		}
	}
	var err error
	d.Targets, err = report.Targets(set, site)
	return d, err
}

// Site describes a node.
func (d *Detector) Site(node arc.Node) family.Site { return d.Corrector.Site(d.Family, node) }

// where describes the place of a node to the user.
func (d *Detector) where(node arc.Node) string {
	return d.journal.Where(d.Corrector.System.State(node.X).Par)
}

// A Knot is a point of the branch at which all tests are known.
type Knot struct {
	Node     arc.Node
	Spectrum family.Spectrum
	// Unaccounted says why the change of stability since the last knot has no event.
	Unaccounted string

	// s is the place in the current span, and back the distance from the knot
	// before, or 0 if there is none.
	s, back  float64
	readings []reading // by test
	tracks   []track   // by eigenvalue
	// excess holds the quantity less the value for each target, and excessBefore
	// the same at the knot before.
	excess, excessBefore []float64
	// deepened says that it lists more eigenvalues than at first.
	deepened bool
	// bare says that nothing else is known.
	bare bool
}

// A reading is a test at a knot.
type reading struct {
	value, before family.Value
	// sign is that of the last value that stood out from its error, or 0.
	sign int
}

func signOf(value, bound float64, otherwise int) int {
	switch {
	case value > bound:
		return 1
	case value < -bound:
		return -1
	}
	return otherwise
}

// Inspect evaluates the tests at a node. One that is next to the last need not be
// searched for other eigenvalues than that had.
func (d *Detector) Inspect(ctx context.Context, node arc.Node, next bool) (*Knot, error) {
	k, err := d.evaluateAll(ctx, node, next)
	if err != nil || !d.traits.Steady || !d.lags(k) {
		return k, err
	}
	c, row := d.Corrector, d.Corrector.Metric.Dual(node.T)
	if node, err = c.Settle(ctx, slices.Clone(node.X), row, arc.Plan{Row: row}); err != nil {
		return nil, err
	}
	return d.evaluateAll(ctx, node, true)
}

// lags reports whether the last update of a knot, which its Jacobian has not seen, could
// change the sign of an eigenvalue. On a vertical branch, one is zero throughout.
func (d *Detector) lags(k *Knot) bool {
	modes := k.Spectrum.Modes
	return slices.ContainsFunc(modes, func(m family.Mode) bool {
		return !onAxis(m) && math.Abs(real(m.Value)) < 10*k.Node.Lag*max(d.Corrector.Rate(), cmplx.Abs(modes[len(modes)-1].Value))
	})
}

func (d *Detector) evaluateAll(ctx context.Context, node arc.Node, next bool) (*Knot, error) {
	k, err := d.Observe(node)
	if err != nil || !d.Stability && node.T == nil {
		return k, err
	}
	p, err := d.Corrector.Point(node)
	if err != nil {
		return nil, err
	}
	for i := 0; i < len(d.tests) && node.T != nil; i++ {
		v, err := d.tests[i].Value(ctx, p)
		if err != nil {
			return nil, err
		}
		k.readings[i] = reading{value: v, sign: signOf(v.F, v.Error, 0)}
	}
	if k.Spectrum, err = d.spectrumAt(ctx, p, family.Request{Follow: next && d.searched != nil}); err != nil {
		return nil, err
	}
	d.searched, k.tracks = k, untracked(k.Spectrum)
	return k, nil
}

// Observe returns a knot with its targets alone, for a node that cannot be linearized.
func (d *Detector) Observe(node arc.Node) (k *Knot, err error) {
	k = &Knot{Node: node, readings: slices.Repeat([]reading{{value: family.Value{F: math.NaN()}}}, len(d.tests))}
	k.excess, err = d.excesses(node)
	return k, err
}

func (d *Detector) excesses(node arc.Node) ([]float64, error) {
	s := d.Corrector.System
	return (&report.Quantities{Problem: s.Problem, At: s.State(node.X)}).Excesses(d.Targets)
}

// spectrum returns the leading eigenvalues at a node, if the detector computes any.
func (d *Detector) spectrum(ctx context.Context, node arc.Node, r family.Request) (family.Spectrum, error) {
	if !d.Stability && !r.Near {
		return family.Spectrum{}, nil
	}
	p, err := d.Corrector.Point(node)
	if err != nil {
		return family.Spectrum{}, err
	}
	return d.spectrumAt(ctx, p, r)
}

func (d *Detector) spectrumAt(ctx context.Context, p *family.Point, r family.Request) (family.Spectrum, error) {
	if !r.Near {
		if !d.Stability {
			return family.Spectrum{}, nil
		}
		r.Count = max(r.Count, stableCount)
	}
	return d.Family.Spectrum(ctx, p, r)
}

// Unstable counts the eigenvalues whose real part is positive beyond its error.
func Unstable(s family.Spectrum) (count int) {
	for _, m := range s.Modes {
		if real(m.Value) > m.Error {
			count++
		}
	}
	return count
}

// Link gives a knot the slopes and the signs that follow from the knot before,
// which lies at a distance.
func Link(l, r *Knot, distance float64) {
	if l.bare {
		return
	}
	r.back, r.excessBefore = distance, l.excess
	for i := range r.readings {
		to := &r.readings[i]
		to.before, to.sign = l.readings[i].value, signOf(to.value.F, to.value.Error, l.readings[i].sign)
		if math.IsNaN(to.value.F) {
			to.sign = 0
		}
	}
	r.tracks = follow(l, r)
}

// Agrees reports whether a knot and its image on another mesh lie on the same
// side of every special point.
func (d *Detector) Agrees(k, image *Knot) bool {
	for i, here := range k.readings {
		if i != d.determinant && here.sign*image.readings[i].sign < 0 {
			return false
		}
	}
	for i, t := range d.Targets {
		if t.Reached(k.excess[i], image.excess[i]) {
			return false
		}
	}
	return Unstable(k.Spectrum) == Unstable(image.Spectrum)
}

// Inherit gives a knot the slopes of its image on another mesh or in another
// metric, in which lengths are so many times as long.
func (k *Knot) Inherit(image *Knot, stretch float64) {
	if k.back = image.back * stretch; k == image {
		return
	}
	for i := range k.readings {
		old, r := image.readings[i], &k.readings[i]
		r.before = r.value
		r.before.Log += old.before.Log - old.value.Log
		r.before.F += (old.before.F - old.value.F) * float64(old.sign*r.sign)
		if r.sign == 0 {
			r.sign = old.sign
		}
	}
	k.excessBefore = image.excessBefore
	for j := range min(len(k.tracks), len(image.tracks)) {
		old, t := image.tracks[j], &k.tracks[j]
		t.before, t.known, t.absorbed = old.before+k.Spectrum.Modes[j].Value-image.Spectrum.Modes[j].Value, old.known, old.absorbed
		if t.beforeError = old.beforeError; t.sign == 0 {
			t.sign = old.sign
		}
	}
}

// Leaves returns the bound beyond which a step goes further out, if there is one.
func (d *Detector) Leaves(from, to *Knot) (report.Target, bool) {
	for i, t := range d.Targets {
		if t.Leaving(from.excess[i], to.excess[i]) {
			return t, true
		}
	}
	return report.Target{}, false
}

// Fatal reports whether an error says more than that a computation has failed.
func Fatal(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// Nearest returns the real part of the eigenvalue nearest to zero at a node, or NaN.
func (d *Detector) Nearest(ctx context.Context, node arc.Node) float64 {
	s, err := d.spectrum(ctx, node, family.Request{Near: true, Count: 1})
	if err != nil || len(s.Modes) == 0 {
		return math.NaN()
	}
	return real(s.Modes[0].Value)
}

// Spectrum returns the leading eigenvalues at a site of the detector's family.
func (d *Detector) Spectrum(ctx context.Context, site family.Site) (family.Spectrum, error) {
	node, err := d.place(site)
	if err != nil {
		return family.Spectrum{}, err
	}
	return d.spectrum(ctx, node, family.Request{Sharp: true})
}

// place returns the node of a site, and finds its neutral modes if they are not known.
func (d *Detector) place(site family.Site) (arc.Node, error) {
	c := d.Corrector
	node := c.Place(site)
	if neutral := c.Matrix.Neutral; len(neutral.Vectors()) < neutral.Count() && node.T != nil {
		return node, c.Factor(node.X, c.Metric.Dual(node.T))
	}
	return node, nil
}

// LogTests writes the tests at a knot to the diagnostics.
func (d *Detector) LogTests(k *Knot) {
	if d.set.Verbosity == 0 || len(d.tests) == 0 {
		return
	}
	var parts []string
	for i, t := range d.tests {
		v := k.readings[i].value
		if text := fmt.Sprintf("%s %.5e", t.Name(), v.F); v.Log == 0 {
			parts = append(parts, text)
		} else {
			parts = append(parts, fmt.Sprintf("%s %+g * exp(%.5f)", t.Name(), v.F, v.Log))
		}
	}
	d.journal.Logf("tests: %s", strings.Join(parts, ", "))
}

// ForgetSpectrum leaves a knot without eigenvalues.
func (k *Knot) ForgetSpectrum() { k.Spectrum, k.tracks = family.Spectrum{}, nil }

// Forget leaves a knot with its targets alone, where its tests vanish or mean nothing.
func (k *Knot) Forget() {
	k.ForgetSpectrum()
	for i := range k.readings {
		k.readings[i] = reading{value: family.Value{F: math.NaN()}}
	}
	k.bare = true
}

// HasSlopes reports whether the tests are known at a knot before this one.
func (k *Knot) HasSlopes() bool { return k.back > 0 }
