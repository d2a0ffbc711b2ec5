package plugin

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/twin"
)

// saveAll writes files into a new folder, and returns the path of a.go there.
func saveAll(t *testing.T, files map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	for name, text := range files {
		if err := writeFile(filepath.Join(folder, name), []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(folder, "a.go")
}

func TestWhichNeighboursAreCompiled(t *testing.T) {
	const (
		bc     = "func BC(b *eq.Boundary, g []float64) {}\n"
		flux   = header + "func Flux(p *eq.Point, flux []eq.Vector) {}\n"
		caller = header + "type law int\nfunc PDE(p *eq.Point, f []float64) { u := rate(); f[0] = u }\n"
		rate   = "package p\nfunc rate() float64 { return 1 }\n"
	)
	renamed := func(text string) string { return strings.Replace(text, "package p", "package q", 1) }
	for name, c := range map[string]struct {
		files         map[string]string
		want, warning string
	}{
		"a condition":           {map[string]string{"a.go": emptyPDE, "b.go": header + bc}, "b.go", ""},
		"a flux":                {map[string]string{"a.go": emptyPDE, "b.go": flux}, "b.go", ""},
		"an init":               {map[string]string{"a.go": emptyPDE, "b.go": "package p\nfunc init() {}"}, "b.go", ""},
		"helpers and methods":   {map[string]string{"a.go": caller, "b.go": renamed(rate), "c.go": "package p\nfunc (*law) at() {}", "d.go": "package p\nvar u = )"}, "c.go b.go", ""},
		"a shared helper":       {map[string]string{"a.go": caller, "b.go": caller + bc, "c.go": rate}, "c.go", ""},
		"other problems":        {map[string]string{"a.go": emptyPDE, "b.go": emptyPDE + bc, "c.go": flux, "c.c.toml": "", "d.go": "nonsense"}, "", ""},
		"a driver and a test":   {map[string]string{"a.go": emptyPDE, "b.go": header + bc + "func main() {}", "b_test.go": header + bc}, "", ""},
		"another's condition":   {map[string]string{"a.go": emptyPDE, "b.go": renamed(emptyPDE), "c.go": renamed(header + bc)}, "", ""},
		"anyone's condition":    {map[string]string{"a.go": emptyPDE, "b.go": emptyPDE, "c.go": header + bc}, "", "c.go:5:6: warning: this BC is not used, since the folder has several"},
		"a second condition":    {map[string]string{"a.go": emptyPDE + bc, "b.go": header + bc}, "", "declares a name again"},
		"a package of its own":  {map[string]string{"a.go": emptyPDE, "b.go": renamed(header + bc)}, "", "its package is q"},
		"a PDE beside the flux": {map[string]string{"a.go": flux, "b.go": emptyPDE}, "", "this PDE is not used"},
	} {
		path := saveAll(t, c.files)
		p, err := readProgram(path)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		got := strings.NewReplacer(filepath.Dir(path)+string(filepath.Separator), "", ",", "").Replace(p.names())
		if said := strings.Join(p.warnings, "\n"); got != strings.TrimSpace("a.go "+c.want) || !strings.Contains(said, c.warning) || c.warning == "" && said != "" {
			t.Errorf("%s: compiles %s, and warns %q", name, got, said)
		}
	}
}

const withTable = `package p

import (
	_ "embed"
	"github.com/pdeauto/pdeauto/pde/eq"
)

//go:embed "data/a table.txt"
var table string

func Flux(p *eq.Point, flux []eq.Vector) { flux[0].X = float64(len(table)) * p.U[0].X }
`

func TestAFolderIsCompiledOnceForOthers(t *testing.T) {
	needPlugins(t)
	path := saveAll(t, map[string]string{
		"a.go": withTable, "data/a table.txt": "123", "scratch/empty": "",
		"wall_windows.go": header + "func BC(b *eq.Boundary, g []float64) {\n\tif side := b.Side; side == \"lid\" {\n\t\tg[0] = 7\n\t}\n}\n",
	})
	t.Chdir(filepath.Dir(path))
	t.Setenv("TMPDIR", "scratch")
	before, _ := Digest(path)
	if err := Compile(t.Context(), "a.go", "a.so", nil, func(text string) { t.Error(text) }); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile("data/a table.txt", []byte("1234"), 0o600); err != nil {
		t.Fatal(err)
	}
	edited, _ := mustLoad(t, "a.go")
	t.Setenv("PATH", "")
	compiled, err := Open("a.so", nil)
	if after, _ := Digest("a.go"); err != nil || before == after {
		t.Fatalf("digests %s and %s, error %v", before, after, err)
	}
	for want, e := range map[float64]eq.Equations{3: compiled, 4: edited} {
		b, flux, g := &eq.Boundary{Point: eq.Point{U: []eq.Field{{X: 1}}}, Side: "lid"}, make([]eq.Vector, 1), []float64{0}
		e.Flux(&b.Point, flux)
		e.BC(b, g)
		names := twin.Find(e, "BC").Names
		if flux[0].X != want || g[0] != 7 || !twin.Find(e, "Flux").Exact() || len(names) != 1 || names[0] != (twin.Name{Text: "lid", Place: "wall_windows.go:6"}) {
			t.Errorf("flux %v, want %g; g = %v; names %v", flux, want, g, names)
		}
	}
}

func TestFaultsBesideTheFile(t *testing.T) {
	needPlugins(t)
	for want, files := range map[string]map[string]string{
		"a.go:8:1: cannot embed data/a table.txt":      {"a.go": withTable},
		"b.go:5:47: undefined: x":                      {"a.go": emptyPDE, "b.go": header + "func BC(b *eq.Boundary, g []float64) { g[0] = x }"},
		"b.go:5:47: expected operand":                  {"a.go": emptyPDE, "b.go": header + "func BC(b *eq.Boundary, g []float64) { g[0] = }"},
		"flux would never be called: name it Flux":     {"a.go": emptyPDE + "func flux(p *eq.Point, f []eq.Vector) {}"},
		"Flux must be declared as func Flux(p *eq.Poi": {"a.go": header + "func Flux(p *eq.Point, f []float64) {}"},
	} {
		_, err := Load(t.Context(), saveAll(t, files), nil, nil)
		wantError(t, err, want)
	}
}

func TestOlderFilesKeepTheirOwnNames(t *testing.T) {
	needPlugins(t)
	e, warnings := loadNoting(t, save(t, `package p
import . "github.com/pdeauto/pdeauto/pde/eq"
type Vector struct{ X, Y, Z float64 }
func Flux(p *Point, flux []Vector) { flux[0].X = p.U[0].X }
func BoundaryMeasure[T any](T) {}
func BoundaryIntegral(x float64) {}
func PDE(p *Point, f []float64) {
	flux := make([]Vector, 1)
	Flux(p, flux)
	f[0] = flux[0].X + p.U[0].Grad().Y
}`))
	if e.Flux != nil || e.BoundaryMeasure != nil || e.BoundaryIntegral != nil || !newProbe(t, e, "PDE", 1).record(1, 2) {
		t.Errorf("got %+v", e)
	}
	if len(*warnings) != 1 || !strings.Contains((*warnings)[0], "BoundaryIntegral is never called") {
		t.Errorf("warnings %q", *warnings)
	}
}
