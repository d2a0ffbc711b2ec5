package cli

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram/diagramtest"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample/sampletest"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// try runs a command, whose arguments hold no blanks, in this process.
func try(line string) (string, error) {
	var out strings.Builder
	root := rootCommand()
	root.SetOut(&out)
	root.SetArgs(strings.Fields(line))
	err := root.Execute()
	return out.String(), err
}

func outputOf(t *testing.T, line string) string {
	t.Helper()
	out, err := try(line)
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return out
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from\n%.2000s", part, text)
		}
	}
}

// written runs a command with -o, and returns the file.
func written(t *testing.T, line, file string) string {
	t.Helper()
	outputOf(t, line+" -o "+file)
	text, err := os.ReadFile(file)
	check(t, err)
	return string(text)
}

// wave is the exact orbit. It is quadratic in space, so the polynomials hold it exactly.
func wave(x, phase float64) float64 {
	sin, cos := math.Sincos(2 * math.Pi * phase)
	return 4*x*(1-x)*cos + (2*x-1)*sin
}

// writeOrbits writes a study on the mesh of a demo: a steady branch, whose labels
// have the modes x and x² + i(1 − x), and a branch of waves.
func writeOrbits(t *testing.T, name, demo string) {
	t.Helper()
	outputOf(t, "run demo "+demo+" NTST=1 NCOL=2 IAD=0 IPS=4 NMX=1 -q --save mesh")
	study, b, _ := findLabel(t, "mesh", "1")
	r, err := study.Record(1)
	check(t, err)
	snapshot := r.Snapshot
	vector := func(f func(x float64) float64) (u []float64) {
		for place := range slices.Chunk(snapshot.Places, snapshot.Dim) {
			u = append(u, f(place[0]))
		}
		return u
	}
	steady := &store.Record{Snapshot: snapshot, Modes: []store.Mode{
		{Value: 0.5, Re: vector(func(x float64) float64 { return x })},
		{Value: -1 + 2i, Re: vector(func(x float64) float64 { return x * x }), Im: vector(func(x float64) float64 { return 1 - x })},
	}}
	orbit := &store.Record{Snapshot: new(*snapshot), Orbit: sampletest.Orbit(func(phase float64) []float64 {
		return vector(func(x float64) float64 { return wave(x, phase) })
	})}
	orbit.Snapshot.U = orbit.Orbit.U[0]
	names := []string{"lambda", "period"}
	branches := []store.Branch{diagramtest.Study(names, "u")[1], diagramtest.Orbits(names, "u")}
	hopf := &branches[0].Points[5]
	hopf.Omega, hopf.Criticality, hopf.Lyapunov, hopf.Eigenvalues, hopf.NoEstimate = 2, store.Supercritical, new(-0.25), []complex128{2i, -2i}, "a corner"
	w, err := store.Create(name)
	check(t, err)
	for i, record := range []*store.Record{steady, orbit} {
		h := branches[i].Header
		h.Number, h.Dim, h.Origin, h.Constants = 0, b.Dim, store.Origin{Problem: demo, Demo: true}, []store.Constant{{Key: "IPS", Value: 1}}
		w.Begin(h)
		for _, p := range branches[i].Points {
			check(t, w.Write(&p, record))
		}
	}
	check(t, w.Close())
}

func TestOrbitsAndModesInTheTableAndJSON(t *testing.T) {
	t.Chdir(t.TempDir())
	writeOrbits(t, "x", "bratu1d")
	wantAll(t, strings.Join(strings.Fields(outputOf(t, "list x")), " "),
		"supercritical, lyapunov = -0.25, omega = 2, no estimate: a corner",
		"MAX u PERIOD MIN u UNSTABLE ERROR lambda ERROR PERIOD",
		"TR 6 2 1 2 7 -2 0 2.0e-07 3.0e-08 angle = 0.927295218", "uncertain: at point 7, a crowded spectrum")
	text := outputOf(t, "list x --json")
	wantAll(t, text, `"no_estimate":"a corner","criticality":"supercritical","lyapunov":-0.25,"eigenvalues":[[0,2],[0,-2]]}`,
		`"error":{"lambda":2e-7,"period_":3e-8},"period":7,"angle":0.927`, `"multipliers":[[0.6,0.8],[0.6,-0.8],[-0.5,0]]}`,
		`"uncertain":"at point 7, a crowded spectrum"`)

	var live strings.Builder
	study, _, _ := findLabel(t, "x", "1")
	r := &report{points: newPointPrinter(&live, 0, true)}
	for _, b := range study.Branches {
		for _, p := range b.Points {
			r.point(&b.Header, p)
		}
	}
	if check(t, r.finish()); live.String() != text || !json.Valid([]byte(text)) {
		t.Errorf("a run prints\n%s", &live)
	}

	for label, want := range map[string][]string{"HB1": {"Orbits", "IRS=2 IPS=2"}, "PD1": {"Switch", "IRS=7 ISW=-1", "IPS=2"}} {
		wantAll(t, fmt.Sprint(commandsAt(findLabel(t, "x", label))[1]), want...)
	}
}

func TestEvalOfModesAndPhases(t *testing.T) {
	t.Chdir(t.TempDir())
	writeOrbits(t, "x", "bratu")
	for line, want := range map[string][]float64{
		"eval x HB1 0.3 0.6 --mode 1":      {0.3},
		"eval --mode=2 x HB1 0.3 -0.0":     {0.09, 0.7},
		"eval x TR1 0.3 0.6":               {wave(0.3, 0)},
		"eval x TR1 --phase 0.37 0.3 -- 0": {wave(0.3, 0.37)},
	} {
		got := strings.Split(strings.TrimSpace(outputOf(t, line)), "\n")
		if !slices.EqualFunc(got, want, func(text string, want float64) bool {
			value, err := strconv.ParseFloat(text, 64)
			return err == nil && math.Abs(value-want) < 1e-5
		}) {
			t.Errorf("%s gives %q, want %v", line, got, want)
		}
	}
	for line, want := range map[string]string{
		"eval x HB1 0 0 --mode 3":           "only 2 eigenfunctions stored; compute it again with modes=3",
		"plot x TR1 --mode 1 -o f.svg":      "no eigenfunction stored; compute it again with modes=1",
		"eval x HB1 0 0 --mode 0":           "counts from 1",
		"eval x HB1 0 0 --mode":             "needs an argument",
		"eval x HB1 0 0 --phase 0":          "only to a periodic orbit",
		"eval x TR1 0 0 --phase 25":         "from 0 to 1",
		"eval x TR1 0 0 --phase 0 --mode 1": "not both",
		"plot x --mode 1 -o f.svg":          "give a LABEL",
		"plot x HB1 --phases 2 -o f.svg":    "a whole orbit",
		"export x HB1 -o f.pvd":             "write a .vtu",
		"export x TR1 --phases 0 -o f.pvd":  "from 1 to 1000",
	} {
		_, err := try(line)
		wantAll(t, fmt.Sprint(err), want)
	}
}

func TestExportOfModesAndOrbits(t *testing.T) {
	t.Chdir(t.TempDir())
	writeOrbits(t, "x", "bratu1d")
	wantAll(t, written(t, "export x HB1 --mode 2 --field u --parts 1", "m.csv"), "x,Re u,Im u\n0,0,1\n")
	wantAll(t, written(t, "export x HB1 --mode 2", "m.vtu"), `Name="Im u"`, `Name="Im eigenvalue" NumberOfTuples="1" format="ascii">2<`)
	wantAll(t, written(t, "export x", "b.csv"), ",ARTEFACT,period,CRITICALITY,LYAPUNOV,PERIOD,ERROR PERIOD,ANGLE,UNCERTAIN\n")
	var series struct {
		Frames []struct {
			Time float64 `xml:"timestep,attr"`
			File string  `xml:"file,attr"`
		} `xml:"Collection>DataSet"`
	}
	check(t, os.Mkdir("out", 0o777))
	check(t, xml.Unmarshal([]byte(written(t, "export x TR1 --phases 4", "out/a&b.pvd")), &series))
	second, err := os.ReadFile("out/" + series.Frames[1].File)
	if check(t, err); len(series.Frames) != 4 || series.Frames[1].Time != 1.75 || string(second) != written(t, "export x TR1 --phase 0.25", "q.vtu") {
		t.Errorf("the series is %+v", series)
	}
}

func TestPlotsOfModesAndOrbits(t *testing.T) {
	t.Chdir(t.ArtifactDir())
	for demo, want := range map[string]string{"bratu1d": ">t<", "bratu": ">phase 0.75<", "bratu3d": ">phase 0.25, z = 0.5<"} {
		writeOrbits(t, demo, demo)
		wantAll(t, written(t, "plot "+demo+" TR1", demo+".svg"), want)
	}
	wantAll(t, written(t, "plot bratu1d HB1 --mode 2", "mode.svg"), ">mode 2, eigenvalue −1 + 2i<", ">Re u<", ">Im u<")
	wantAll(t, written(t, "plot bratu", "diagram.svg"), ">TR1<", ">PD1<", ">period doubling<", ">orbits 2<", "stroke-dasharray")
	wantAll(t, written(t, "plot bratu --y PERIOD", "period.svg"), ">PERIOD<", ">7.0<")
}

func TestSweepsAreOverlaid(t *testing.T) {
	t.Chdir(t.TempDir())
	s := &sweep.Sweep{Folder: "x.sweep", Name: "x"}
	for i, value := range []string{"-0.5", "=1", "none"} {
		task := sweep.Task{Over: []sweep.Setting{{Key: "PAR.eps", Value: value}}, Folder: strconv.Itoa(i)}
		s.Tasks = append(s.Tasks, task)
		check(t, os.MkdirAll(s.Path(task, ""), 0o777))
		if value != "none" {
			check(t, s.SetState(task, sweep.State{Status: sweep.Done}))
			writeOrbits(t, s.Path(task, s.Name), "bratu1d")
		}
	}
	check(t, s.Save())
	wantAll(t, written(t, "plot x", "d.svg"), ">PAR.eps=-0.5<", ">TR1<", ">PAR.eps==1<")
	wantAll(t, written(t, "export x.sweep --branch 2", "d.csv"), "PAR.eps,branch,point,type,label,lambda,", "\n-0.5,2,5,TR,6,2,", "\n'=1,2,1,EP,")
	wantAll(t, written(t, "view x --branch 1", "d.html"), `"title":"PAR.eps==1","name":"branch 1"`, `"modes":[`)
	_, err := try("plot x HB1 -o d.svg")
	wantAll(t, fmt.Sprint(err), "is a sweep", s.Path(s.Tasks[0], s.Name))
}
