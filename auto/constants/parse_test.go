package constants

import (
	"errors"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

const bratu = `unames   = ["u"]
parnames = ["lambda", "eps"]
measures = ["mass"]
PAR      = { lambda = 0.0, eps = 0.25 }
ICP      = ["lambda"]

NTST = 2    # mesh depth: 4 x 4 elements
NCOL = 6

DS    = 0.2
DSMAX = 0.5
NMX   = 60
UZR   = { lambda = [1.0, 6.0] }

[domain]
x = [0.0, 1.0]
y = [0.0, 2.0]
`

func stages(t *testing.T, text string, overrides ...string) []*Set {
	t.Helper()
	sets, err := Parse("c.x.toml", []byte(text), overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return sets
}

func parse(t *testing.T, text string, overrides ...string) *Set {
	t.Helper()
	return stages(t, text, overrides...)[0]
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestEmptyFileSolvesOnTheUnitSquare(t *testing.T) {
	open := Window{math.Inf(-1), math.Inf(1)}
	equal(t, parse(t, ""), &Set{
		Fields: []string{"u"}, Parameters: []string{"PAR(1)"}, Values: []float64{0},
		Orders: []int{2}, FollowTypes: []string{"BP"}, Forcing: Forcing{Parameter: -1},
		Listed: []int{0}, Free: []int{0}, DetectFolds: true, DetectBifurcations: true, Estimate: true,
		Domain: Domain{X: []float64{0, 1}, Y: []float64{0, 1}, Element: "quad"},
		Depth:  2, Order: 4, Tolerance: 1e-6, MaxElements: 20000,
		Step: Step{First: 0.1, Min: 1e-6, Max: 1}, Newton: Newton{1e-9, 1e-9, 1e-9, 10, 10, 30},
		ParameterWeights: []float64{1}, FieldWeights: []float64{1},
		MaxPoints: 1, ParameterWindow: open, NormWindow: open, EndTime: 1, Verbosity: 2, KeepSolutions: true,
	})
	equal(t, parse(t, `parnames = "a"`).MaxPoints, 100)
}

func TestEveryKey(t *testing.T) {
	s := parse(t, `unames = ["u", "v"]
NDIM = 2
parnames = ["a", "b", "c", "d"]
measures = ["m"]
PAR = { b = 2, 3 = 3.5 }
IPS = 4
IRS = "hb2"
ICP = ["c", 1, "B", "PAR(4)"]
NINT = 1
ISW = 2
ILP = 0
ISP = false
MXBF = -3
NTST = 20
NCOL = 16
IAD = 3
TOL = 1e-4
MAXEL = 500
DS = -0.25
DSMIN = 0.01
DSMAX = 2
IADS = 0
NMX = 1e3
NPR = 5
RL0 = -1
RL1 = inf
A0 = 0
A1 = 9
UZR = { a = [1, 2], m = 3, error = 1e-3, -2 = 7 }
UZSTOP = { a = 2 }
STOP = ["LP1", "uz3"]
EPSL = 1e-3
EPSU = 1e-4
EPSS = 1e-5
ITNW = 5
NWTN = 3
ITMX = 8
THL = { a = 0 }
THU = { 2 = 0.5 }
IID = 0
TEND = 4
estimate = false
solutions = "none"
`)
	s.given = nil
	equal(t, s, &Set{
		Fields: []string{"u", "v"}, Parameters: []string{"a", "b", "c", "d"}, Measures: []string{"m"}, Values: []float64{0, 2, 3.5, 0},
		Orders: []int{2, 2}, FollowTypes: []string{"BP"}, Forcing: Forcing{Parameter: -1},
		Task: Steady, From: Label{Type: "HB", Nth: 2}, Mode: Follow, Listed: []int{2, 0, 1, 3}, Free: []int{2, 0, 1}, Conditions: 1,
		MaxSwitches: 3, OneWay: true, Domain: parse(t, "").Domain, Depth: 20, Order: 16, AdaptEvery: 3, Tolerance: 1e-4, MaxElements: 500,
		Step: Step{-0.25, 0.01, 2, true}, Newton: Newton{1e-3, 1e-4, 1e-5, 5, 3, 8},
		ParameterWeights: []float64{0, 1, 1, 1}, FieldWeights: []float64{1, 0.5}, MaxPoints: 1000, LabelEvery: 5,
		ParameterWindow: Window{-1, math.Inf(1)}, NormWindow: Window{0, 9},
		Targets: []Target{
			{Parameter, 0, "a", 1, false}, {Parameter, 0, "a", 2, true}, {Measure, 0, "m", 3, false},
			{Measure, 1, "error", 1e-3, false}, {Parameter, 1, "b", 7, true},
		},
		StopAt: []Label{{Type: "LP", Nth: 1}, {Type: "UZ", Nth: 3}}, EndTime: 4,
	})
	numbers := maps.Collect(s.Numbers())
	for key, want := range map[string]float64{"DS": -0.25, "IPS": 4, "ISW": 2, "MXBF": -3, "IADS": 0, "ILP": 0} {
		if got, ok := numbers[key]; !ok || got != want {
			t.Errorf("the header lacks %s = %v: %v", key, want, numbers)
		}
	}
}

func TestManualHasEveryKey(t *testing.T) {
	manual, err := os.ReadFile("../../docs/constants.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, key := range Keys() {
		if !strings.Contains(string(manual), "`"+strings.TrimPrefix(key, "domain.")+"`") {
			t.Errorf("the manual lacks %s", key)
		}
	}
}

func TestUnnamedParametersAndFields(t *testing.T) {
	s := parse(t, "NDIM = 2\nICP = 2\nPAR = { 3 = 1.5 }")
	equal(t, s.Fields, []string{"u1", "u2"})
	equal(t, s.Parameters, []string{"PAR(1)", "PAR(2)", "PAR(3)"})
	equal(t, s.Values, []float64{0, 0, 1.5})
	equal(t, s.Free, []int{1})
}

func TestOverrides(t *testing.T) {
	for _, args := range []string{"PAR.eps=0.1", "par.EPS=1d-1", "PAR.2=.1", "PAR(2)=0.1", "PAR={eps=0.1}", "PAR={2:0.1}", `PAR."eps"=0.1`, "PAR.eps=3 PAR.eps=0.1"} {
		s := parse(t, bratu, strings.Fields(args)...)
		equal(t, s.Values, []float64{0, 0.1})
		equal(t, []bool{s.ExplicitValue(0), s.ExplicitValue(1)}, []bool{false, true})
	}
	for _, arg := range []string{`STOP=["LP1","BP2"]`, "STOP=[LP1,BP2]", "stop=lp,bp2", "STOP=['LP1', 'BP2',]"} {
		equal(t, parse(t, bratu, arg).StopAt, []Label{{Type: "LP", Nth: 1}, {Type: "BP", Nth: 2}})
	}
	s := parse(t, bratu, "IRS=7", "NCOL=8", "solutions=none", "estimate=False", "ICP=[eps]")
	equal(t, []bool{s.Explicit("ncol"), s.Explicit("NTST"), s.Given("NTST"), s.KeepSolutions, s.Estimate}, []bool{true, false, true, false, false})
	equal(t, s.From.String(), "7")
	equal(t, s.Free, []int{1})

	odd := `parnames = ["a.b c", "=x", "λ", "é"]` + "\nPAR = { λ = −1 }"
	equal(t, parse(t, odd, "PAR.a.b c=1", "PAR.=x=2", "PAR.e\u0301=4").Values, []float64{1, 2, -1, 4})
}

func TestTargetOverrides(t *testing.T) {
	for arg, want := range map[string][]float64{
		"UZR.lambda=[2,3]": {2, 3}, "UZR.eps=2": {1, 6, 2}, "UZR={eps=2}": {2}, "UZR={}": nil, "UZR=[]": nil, "UZR.1=[]": nil,
	} {
		var got []float64
		for _, target := range parse(t, bratu, arg).Targets {
			got = append(got, target.Value)
		}
		equal(t, got, want)
	}
}

func TestStepBounds(t *testing.T) {
	for _, c := range []struct {
		text, args string
		want       Step
	}{
		{bratu, "DS=-", Step{-0.2, 1e-6, 0.5, false}},
		{"DS = -0.2", "DS=-", Step{0.2, 1e-6, 1, false}},
		{bratu, "DS=3", Step{0.5, 1e-6, 0.5, false}},
		{bratu, "DSMAX=0.05", Step{0.05, 5e-7, 0.05, false}},
		{bratu, "DSMAX=inf", Step{0.2, 1e-6, math.Inf(1), false}},
		{bratu, "DS=3 IADS=0", Step{3, 1e-6, 3, true}},
		{"DS = 4", "", Step{4, 1e-6, 20, false}},
		{"DSMIN = 2", "", Step{2, 2, 2, false}},
		{"DSMIN = 0.5", "DSMAX=0.25", Step{0.1, 0.00025, 0.25, false}},
		{"DSMIN = 0.01", "DS=0.001", Step{0.001, 0.001, 1, false}},
		{"DS = -0.2\nDSMAX = 0.1", "IPS=-2 THETA=0.5", Step{0.2, 1e-14, 0.2, true}},
	} {
		equal(t, parse(t, c.text, strings.Fields(c.args)...).Step, c.want)
	}
}

func TestStages(t *testing.T) {
	text := bratu + `
[[run]]
[[run]]
IRS = "LP1"
DS = "-"
NCOL = 3
PAR = { eps = 2 }
UZR = {}
[run.domain]
cells = 3
[[run]]
`
	sets := stages(t, text, "NTST=1")
	equal(t, len(sets), 3)
	equal(t, sets[2], sets[0])
	s := sets[1]
	equal(t, []int{s.Depth, s.Order, len(s.Targets)}, []int{1, 3, 0})
	equal(t, []float64{s.Step.First, s.Values[1], s.Domain.Y[1]}, []float64{-0.2, 2, 2})
	equal(t, []bool{s.Explicit("NCOL"), s.ExplicitValue(1), sets[0].Explicit("NCOL")}, []bool{true, true, false})
	equal(t, s.Domain.Cells, []int{3, 3})
	equal(t, stages(t, text, "NCOL=5")[1].Order, 5)
	equal(t, stages(t, text, "irs=4"), stages(t, bratu, "irs=4"))
}

func TestTime(t *testing.T) {
	const text = "parnames = ['a', 'c']\nIPS = -2\nUZR = { t = 0.5 }\n"
	s := parse(t, text)
	equal(t, s.Targets, []Target{{Time, 0, "t", 0.5, false}})
	equal(t, []int{len(s.Free), s.MaxPoints}, []int{0, 1_000_000})
	equal(t, len(parse(t, text, "IPS=1").Targets), 0)
	equal(t, parse(t, text, "NINT=1", "ICP=a,c").Free, []int{1})
	equal(t, parse(t, text, "NINT=1", "ICP=t,c").Free, []int{1})
}

func TestDomains(t *testing.T) {
	unit, triangle := []float64{0, 1}, [][2]float64{{0, 0}, {1, 0}, {0, 1}}
	for _, c := range []struct {
		text, args string
		want       Domain
	}{
		{"domain.x = [0, 1]", "", Domain{X: unit}},
		{"", "domain.x=[0,2]", Domain{X: []float64{0, 2}, Y: unit}},
		{"", "domain.cells=[32,8] domain.periodic=Y,x", Domain{X: unit, Y: unit, Cells: []int{32, 8}, Periodic: []string{"x", "y"}}},
		{bratu, "domain={x=[0,1]}", Domain{X: unit}},
		{bratu, "domain.y=[]", Domain{X: unit}},
		{"", "domain.z=[0,1]", Domain{X: unit, Y: unit, Z: unit}},
		{bratu, "domain.disk.radius=2 domain.disk.center=[1,0]", Domain{Disk: &Disk{2, [2]float64{1, 0}}}},
		{"[domain]\ndisk = 3", "domain.x=[0,1]", Domain{X: unit}},
		{"[domain]\npolygon = [[0,0], [1,0], [0,1], [0,0]]\nsides = 'w'\ncurved = 'w'", "",
			Domain{Polygon: triangle, Sides: []string{"w", "w", "w"}, Curved: []string{"w"}}},
		{bratu, "domain.mesh=a,[b].msh", Domain{Mesh: "a,[b].msh"}},
	} {
		c.want.Element = "quad"
		equal(t, parse(t, c.text, strings.Fields(c.args)...).Domain, c.want)
	}
}

func TestFindAndLoad(t *testing.T) {
	folder := t.TempDir()
	name := filepath.Join(folder, "a b")
	if _, err := Find(name); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("Find in an empty folder: %v", err)
	}
	for _, file := range []string{"c.a b", "c.a b.toml"} {
		path := filepath.Join(folder, file)
		if err := os.WriteFile(path, []byte("domain.mesh = 'm/a.msh'"), 0o644); err != nil {
			t.Fatal(err)
		}
		found, _ := Find(name)
		equal(t, found, path)
		sets, err := Load(found)
		if err != nil {
			t.Fatal(err)
		}
		equal(t, sets[0].Domain.Mesh, filepath.Join(folder, "m", "a.msh"))
	}
}

func TestAsPeopleWriteIt(t *testing.T) {
	for _, edit := range [][]string{
		{"\n", "\r\n"}, {"unames", "\uFEFFunames"}, {"mesh depth", "r\xe9seau \x93fin\x94"}, {"mesh depth", "“0,5”, a = [1,5, 2]"},
		{".0", ""}, {`["lambda"]`, `"lambda"`, `["u"]`, `"u"`}, {"NCOL = 6", "NCOL = 6.0"}, {"0.2\n", "'0.2'\n"},
		{"NCOL", "ncol", "unames", "UNames", "[domain]", "[Domain]", "x =", "X =", "{ lambda", "{ Lambda"},
		{" = ", "\u00a0=\u00a0"},
	} {
		equal(t, parse(t, strings.NewReplacer(edit...).Replace(bratu)), parse(t, bratu))
	}
}

func TestErrors(t *testing.T) {
	const names = "parnames = ['a', 'b']\n"
	for _, c := range []struct{ text, args, want string }{
		{"# NCOLS = 1\n\nNCOLS = 3", "", `c.x.toml:3: unknown key "NCOLS"; the nearest known key is NCOL`},
		{"", "DSMXA=1", `argument DSMXA=1: unknown key "DSMXA"; the nearest known key is DSMAX`},
		{"[domain]\nperiodc = 'x'", "", ":2: unknown key \"periodc\"; the nearest known key is periodic"},
		{"[domain]\nNMX = 3", "", "move it above the line [domain]"},
		{"cells = 3", "", "belongs in the [domain] table"},
		{"", "JAC=1", "derivatives are found automatically"},
		{names, "a=6", "PAR.a=6"},
		{"DS = 1\nds = 2", "", ":2: ds is given twice"},
		{"NMX = 1\n[[run]]\nNMX = 2\n[[run]]\nNMX = -3\n[[run]]\nNMX = 4", "", ":5: NMX must be a whole number, 0 or more, not -3 (in stage 2)"},
		{"run = 3", "", "[[run]]"},
		{"", "run={}", "top level"},
		{"\nDS = 0,5", "", ":2: a decimal comma"},
		{names + "PAR = { a = 0,5 }", "", ":2: a decimal comma"},
		{names + "UZR = { a = [1,5, 6,0] }", "", ":2: this looks like a decimal comma"},
		{"", "DS=0,5", "decimal comma"},
		{"\n\nunames = [“u”]", "", ":3: curly quotes"},
		{"unames = ['\xe9']", "", ":1: this line has letters outside a comment in an unknown code page"},
		{"```toml\nDS = 1\n```", "", "backticks"},
		{"DS = .5", "", "a digit on each side"},
		{"IRS = LP1", "", "needs quotes"},
		{"RL1 = 2*pi", "", "cannot be a formula"},
		{"NDIM=2, DS=1.D-2", "", "pdeauto convert"},
		{"NDIM=2\nNBC=2", "", "pdeauto convert"},
		{"\nparnames={1: 'lambda'}", "", ":2: this is AUTO's own syntax"},
		{oldStyle, "", "pdeauto convert"},
		{"DS = nan", "", "finite"},
		{names, "PAR.a=1e999", "finite"},
		{"RL0 = inf", "", "finite"},
		{"DS = 0", "", "DS must be a step"},
		{"DSMIN = 2\nDSMAX = 1", "", ":1: DSMIN = 2 is above DSMAX = 1"},
		{"RL0 = 2", "RL1=1", "argument RL1=1: RL0 = 2 must be below"},
		{"NCOL = 17", "", "from 1 to 16"},
		{"NTST = 2.5", "", "whole number"},
		{"TOL = 0", "", "positive"},
		{"NDIM = 1e9", "", "from 1 to 1000"},
		{"NDIM = 2\nunames = 'u'", "", "NDIM = 2, but unames names 1"},
		{"unames = ['u', 'u']", "", "already the name"},
		{names + "measures = 'a'", "", `:2: "a" in measures is already the name of one of parnames`},
		{`unames = "a\nb"`, "", "on one line"},
		{"parnames = 't'", "IPS=-2", "the time"},
		{"ICP = 'lambda'", "", `add parnames = ["lambda"]`},
		{bratu, "PAR.lamda=1", `the nearest is "lambda"`},
		{bratu, "ICP=3", "numbers run from 1 to 2"},
		{bratu, "UZR.3=1", "numbers run from 1 to 2"},
		{bratu, "UZR=[1,2]", "names what to watch"},
		{bratu, "UZR=lambda=[1", "'single quotes'"},
		{bratu, "UZR.t=1", "only in a time integration"},
		{names + "PAR = { a = 1, 1 = 2 }", "", "twice"},
		{names, "ICP=a,1", "twice"},
		{names, "NINT=1", "ICP is too short: it names 1 of the 2"},
		{names, "IRS=LP1 ISW=2", "a second for ISW = 2"},
		{"", "ISW=-1", "name it with IRS"},
		{"", "IPS=3", "IPS must be 1"},
		{"", "IRS=LP0", "not a label"},
		{"", "STOP=3", "types with counts"},
		{"", "IPS=-2 DS=-", "backwards"},
		{"", "THETA=2", "from 0 to 1"},
		{"", "THL.1=0 THU.u=0", "no length"},
		{"", "solutions=some", `"all" or "none"`},
		{"", "NCOL", "KEY=value"},
		{"[domain]\nx = [0, 1]\ndisk = {}", "", "domain.x does not go with domain.disk"},
		{"domain.disk = 1", "domain.cells=4", "domain.cells does not go with"},
		{"domain.disk = { radios = 1 }", "", "nearest known key is radius"},
		{"domain.x = [0, 2, 1]", "", "must increase"},
		{"domain.x = [0, 1]", "domain.periodic=y", `must be "x"`},
		{"domain.x = [0, 1]", "domain.element=triangle", "plane domain"},
		{"", "domain.cells=[1,2,3]", "2 dimensions"},
		{"", "domain.cells=100000", "memory"},
		{"domain.polygon = [[0, 0], [1, 0]]", "", "three or more"},
		{"domain.polygon = [[0,0], [1,0], [0,1]]", "domain.sides=a,b", "3 edges"},
		{"domain.polygon = [[0,0], [1,0], [0,1]]", "domain.curved=a", "not among domain.sides"},
		{"a = " + strings.Repeat("[", 1e5), "", "too many brackets"},
		{strings.Repeat("a.", 16000) + "a = 1", "", "too many dots"},
		{"[" + strings.Repeat(" '1' . 1.", 16000) + "a]", "", "too many dots"},
	} {
		_, err := Parse("c.x.toml", []byte(c.text), strings.Fields(c.args)...)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q with %q:\ngot  %v\nwant %s", c.text, c.args, err, c.want)
		}
	}
}

// checkInvariants tests what other packages take for granted of any Set.
func checkInvariants(t *testing.T, sets []*Set) {
	t.Helper()
	for _, s := range sets {
		size, d := math.Abs(s.Step.First), s.Domain
		shapes := slices.DeleteFunc([]bool{d.X != nil, d.Disk != nil, d.Polygon != nil, d.Mesh != ""}, func(b bool) bool { return !b })
		if !(0 < s.Step.Min && s.Step.Min <= size && size <= s.Step.Max) || len(shapes) != 1 ||
			len(s.Fields) == 0 || len(s.Values) != len(s.Parameters) || len(s.Free) < s.Conditions ||
			slices.ContainsFunc(s.Listed, func(i int) bool { return i < 0 || i >= len(s.Values) }) {
			t.Errorf("unsound constants: %+v", s)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(bratu + "[[run]]\nIRS = 'LP1'\nDS = '-'\ndomain.disk = { radius = 1 }\n"))
	f.Add([]byte("PAR = [[1, 2]]\n[domain]\npolygon = [[0,0], [1,0], [0,1]]\nsides = 'λ'"))
	f.Add([]byte(newStyle))
	f.Fuzz(func(t *testing.T, data []byte) {
		sets, _ := Parse("c.x", data)
		checkInvariants(t, sets)
	})
}

func FuzzOverrides(f *testing.F) {
	f.Add("UZR={lambda=[1,2]}", "PAR.eps=0.1", "DSMIN=0")
	f.Add("domain.disk.center=(1,2)", `STOP=["LP1"]`, "IPS=-2")
	f.Add("domain.cells=[2,3]", "NINT=1", "ICP=1,eps")
	f.Fuzz(func(t *testing.T, a, b, c string) {
		sets, _ := Parse("c.x", []byte(bratu), a, b, c)
		checkInvariants(t, sets)
	})
}

func BenchmarkParse(b *testing.B) {
	for b.Loop() {
		if _, err := Parse("c.x", []byte(bratu), "IPS=4", "estimate=false"); err != nil {
			b.Fatal(err)
		}
	}
}
