package store

import (
	"flag"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

var writeSample = flag.Bool("sample", false, "store the sample of a new format version in testdata")

func orbitHeader(dim int) Header {
	h := sampleHeader(dim)
	h.Periodic = true
	return h
}

// enrich adds what format version 2 brought.
func enrich(h *Header, p *Point, r *Record) {
	u := r.Snapshot.U
	times := func(factor float64) (v []float64) {
		for _, x := range u {
			v = append(v, factor*x)
		}
		return v
	}
	r.Extra, r.Data = nil, map[string]float64{"step": u[0] / 3, "a longer name, ψ": -1, "": 2}
	r.Modes = []Mode{{0.25, times(1.0 / 3), nil}, {complex(-1, 1.0/7), times(5), times(-1.0 / 9)}}
	switch p.Kind {
	case None, TR:
		p.Uncertain = "two \"close\"\nvalues, ψ"
	case HB:
		p.Lyapunov, p.Criticality = new(-1.0/3), Supercritical
	case GH:
		p.Lyapunov = new(0.0)
	case BP:
		p.Criticality = Transcritical
	case EP:
		p.NoEstimate = "a corner"
	}
	if !h.Periodic {
		if p.Kind != None {
			p.Eigenvalues = []complex128{0.25, complex(-1, 1.0/7)}
		}
		return
	}
	p.Period, r.Eigenvalues = 3+p.Norm, nil
	if p.Kind != None {
		p.Multipliers = []complex128{complex(0.6, 0.8), complex(0.6, -0.8), 1e-200}
	}
	if p.Error != nil {
		p.PeriodError = 1e-7 / 3
	}
	r.Orbit = &Orbit{Degree: 2, Phases: []float64{0, 0.1, 1.0 / 3, 0.7, 1}, PeriodRate: 1.0 / 7}
	for _, phase := range r.Orbit.Phases {
		r.Orbit.U = append(r.Orbit.U, times(1+phase*(1-phase)))
		if p.Kind != TR {
			r.Orbit.Tangent = append(r.Orbit.Tangent, times(phase))
		}
	}
	if p.Kind == TR {
		p.Angle = math.Acos(0.6)
	}
}

// richStudy writes steady states, orbits, a curve of Hopf points and orbits without
// solutions. Its labels are EP BP HB, LP BP PD TR EP, GH HH ZH, UZ TR.
func richStudy(t testing.TB, name string) *model {
	t.Helper()
	m, h := &model{enrich: enrich}, sampleHeader(2)
	m.add(t, name, h, 0, 0.5, "", EP, None, BP, HB)
	m.add(t, name, orbitHeader(2), 0, 0.5, "a mesh", None, LP, BP, PD, TR, EP)
	h.Curve, h.Free = HB, []int{1, 0}
	m.add(t, name, h, 1, 1, "", GH, HH, ZH)
	m.add(t, name, orbitHeader(2), 7, 1, "none", UZ, TR)
	return m
}

// The files in testdata are never regenerated: every release must open them, add
// to them and manage them.
func TestEveryFormatVersionStaysUsable(t *testing.T) {
	if *writeSample {
		richStudy(t, filepath.Join("testdata", "version2"))
	}
	for version, m := range map[string]*model{"version1": sampleStudy(t, tempName(t), 2), "version2": richStudy(t, tempName(t))} {
		name, files := tempName(t), make(map[string]string)
		for p := range partCount {
			text, err := os.ReadFile(filepath.Join("testdata", p.prefix()+version))
			must(t, err)
			files[p.prefix()+"x"] = string(text)
		}
		restore(t, name, files)
		m.check(t, name)
		m.enrich = enrich
		m.add(t, name, orbitHeader(2), 0, 1, "a new mesh", None, PD, EP)
		m.check(t, name)
		for file, text := range contents(t, name) {
			if !strings.HasPrefix(text, files[file]) {
				t.Errorf("adding to %s has changed what was in %s", version, file)
			}
		}
		if version == "version1" && exists(autoModules) {
			agree(t, name)
		}
		wantCount(t, len(m.branches))(Concatenate(name, name+"2"))
		m.check(t, name+"2")
	}
}

func TestManagingKeepsWhatVersion2Added(t *testing.T) {
	name := tempName(t)
	m := richStudy(t, name)
	sequel := orbitHeader(2)
	sequel.Number, sequel.From = 2, 8
	m.add(t, name, sequel, 3, 0.5, "a mesh", None, TR)
	wantCount(t, 1)(Join(name))
	wantCount(t, 2)(Delete(name, "1", "UZ"))
	wantCount(t, 7)(Keep(name, "HB", "PD", "TR"))
	wantCount(t, 5)(Relabel(name))

	orbits := &m.branches[1]
	orbits.Points = append(orbits.Points, m.branches[4].Points...)
	want := &model{branches: m.branches[:4], records: make(map[int]*Record)}
	labels := map[int]int{3: 1, 6: 2, 7: 3, 14: 4, 13: 5}
	for _, b := range want.branches {
		for i := range b.Points {
			p := &b.Points[i]
			if labels[p.Label] == 0 {
				p.Kind, p.Eigenvalues, p.Multipliers = None, nil, nil
			} else if r := m.records[p.Label]; r != nil {
				want.records[labels[p.Label]] = r
			}
			p.Index, p.Label = i+1, labels[p.Label]
		}
	}
	want.check(t, name)
}

func TestRowsAloneStillFlagDoubts(t *testing.T) {
	name := tempName(t)
	richStudy(t, name)
	files := contents(t, name)
	maps.DeleteFunc(files, func(file, _ string) bool { return file != "b.x" })
	restore(t, name, files)
	s, err := Open(name)
	must(t, err)
	if points := s.Branches[0].Points; points[1].Uncertain != lostReason || points[3].Criticality != Supercritical {
		t.Errorf("the points are %+v", points)
	}
}

func TestCodesAreAUTOs(t *testing.T) {
	for _, c := range []struct {
		kind, curve Kind
		code        int
	}{{LP, None, 5}, {BP, None, 6}, {PD, None, 7}, {TR, None, 8}, {GH, HB, -32}, {HH, HB, 33}, {ZH, HB, -33}, {CP, LP, -52}} {
		if got := c.kind.code(c.curve); got != c.code {
			t.Errorf("%v on a curve of %q has the code %d, want %d", c.kind, c.curve, got, c.code)
		}
	}
	for kind := range Kinds() {
		for _, curve := range []Kind{None, LP, BP, HB} {
			if back, _ := kindOfCode(kind.code(curve)); back != kind || KindNamed(kind.String()) != kind {
				t.Errorf("%v on a curve of %q is read as %v", kind, curve, back)
			}
		}
	}
}

func TestAUsersPeriodKeepsItsName(t *testing.T) {
	h := orbitHeader(1)
	h.Parameters[1] = "PERIOD"
	columns := h.Columns()
	if columns[0] != "PERIOD" || columns[4] != "PERIOD_" || !slices.Contains(columns, "ERROR PERIOD_") {
		t.Errorf("the columns are %q", columns)
	}
}

func TestOrbitReproducesPolynomials(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		o := Orbit{Degree: rapid.IntRange(1, 4).Draw(t, "degree")}
		n := o.Degree * rapid.IntRange(1, 6).Draw(t, "intervals")
		at := func(i int) float64 { return math.Pow(float64(i)/float64(n), 1.5) }
		// The kink at the end of the first interval shows a wrong choice of interval.
		f := func(s float64) float64 { return math.Pow(s-0.3, float64(o.Degree)) + math.Abs(s-at(o.Degree)) }
		for i := range n + 1 {
			o.Phases, o.U = append(o.Phases, at(i)), append(o.U, []float64{f(at(i))})
		}
		phase, turns := rapid.Float64Range(0.001, 0.999).Draw(t, "phase"), rapid.IntRange(-2, 2).Draw(t, "turns")
		if got := o.At(phase + float64(turns))[0]; math.Abs(got-f(phase)) > 1e-12 {
			t.Fatalf("got %v, want %v", got, f(phase))
		}
	})
}

func TestMalformedRecordsAreRefused(t *testing.T) {
	h := orbitHeader(1)
	for what, spoil := range map[string]func(*Record){
		"a short mode":      func(r *Record) { r.Modes[1].Im = r.Modes[1].Im[1:] },
		"half an interval":  func(r *Record) { r.Orbit.Degree = 3 },
		"a missing phase":   func(r *Record) { r.Orbit.U = r.Orbit.U[1:] },
		"a repeated phase":  func(r *Record) { r.Orbit.Phases[1] = 0 },
		"a missing tangent": func(r *Record) { r.Orbit.Tangent = r.Orbit.Tangent[1:] },
	} {
		p, r := samplePoint(&h, PD, 1), sampleRecord(&h, 3, 1, "")
		enrich(&h, p, r)
		if spoil(r); checkRecord(&h, r) == nil {
			t.Errorf("%s is accepted", what)
		}
	}
}
