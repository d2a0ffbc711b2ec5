package plugin

import (
	"context"
	"errors"
	"go/parser"
	"go/token"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"testing"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	equations "github.com/pdeauto/pdeauto/cmd/pdeauto/internal/plugin/starter"
	"github.com/pdeauto/pdeauto/pde/eq"
)

const header = "package p\n\nimport \"github.com/pdeauto/pdeauto/pde/eq\"\n\n"

// emptyPDE fills line 5.
const emptyPDE = header + "func PDE(p *eq.Point, f []float64) {}\n"

func needPlugins(t testing.TB) {
	t.Helper()
	if err := thisHost().checkSupport(); err != nil && os.Getenv("PDEAUTO_ALL_CHECKS") == "" {
		t.Skip(err)
	}
	t.Setenv(cacheVariable, filepath.Join(t.TempDir(), "a cache"))
}

func save(t testing.TB, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "é b", "my problem_test.go")
	if err := writeFile(path, []byte(text)); err != nil {
		t.Fatal(err)
	}
	return path
}

// mustLoad also returns the lines of progress.
func mustLoad(t testing.TB, path string) (eq.Equations, []string) {
	t.Helper()
	var lines []string
	e, err := Load(t.Context(), path, func(line string) { lines = append(lines, line) }, nil)
	if err != nil {
		t.Fatal(err)
	}
	return e, lines
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got  %v\nwant %s", err, part)
		}
	}
}

func TestCopyOfEqIsCurrent(t *testing.T) {
	original, err := os.ReadFile("../../../../pde/eq/eq.go")
	if err != nil || string(original) != eqSource {
		t.Errorf("eq.go.txt is out of date: run go generate (%v)", err)
	}
}

const unusual = "\uFEFF//go:build ignore\r\n\r\n// caf\xe9\r\n" + `package main

import (
	"math"
	. "github.com/pdeauto/pdeauto/pde/eq"
)

var Mass = 2.0
var Start = constant(3)

func constant(c float64) func(*Point, []float64) { return func(_ *Point, u []float64) { u[0] = c } }
func exact(p *Point, u []float64)                { u[0] = math.Sqrt(p.X) }
func PDE(p *Point, f []float64)                  { exact(p, f); f[0] += Mass * p.U[0].Lap() }
func Curve(side string, s float64) (x, y float64) { return float64(len(side)), s }
func main()                                      {}
func BC(b *Boundary, g []float64) {
	g[0] = b.Normal(len(b.Side))
}
`

func TestLoadCallsAndCaches(t *testing.T) {
	needPlugins(t)
	for _, setting := range []string{"GOFLAGS=-mod=vendor -nonsense", "GOWORK=/no/go.work", "GO111MODULE=off", "GOOS=plan9", "CGO_ENABLED=0", "GOTOOLCHAIN=go1.21.0"} {
		name, value, _ := strings.Cut(setting, "=")
		t.Setenv(name, value)
	}
	path := save(t, unusual)
	e, progress := mustLoad(t, path)
	p := eq.Point{X: 4, U: []eq.Field{{X: 7, XX: 1, YY: 2}}}
	got := make([]float64, 5)
	e.PDE(&p, got)
	e.Start(&p, got[1:])
	e.BC(&eq.Boundary{Point: p, Nx: -1}, got[2:])
	got[3], got[4] = e.Curve("arc", 0.5)
	if [5]float64(got) != [5]float64{8, 3, -7, 3, 0.5} || e.Mass != nil || e.Exact != nil || len(progress) != 1 {
		t.Errorf("got %v from %+v after %q", got, e, progress)
	}

	defer func() {
		if stack := string(debug.Stack()); recover() == nil || !strings.Contains(stack, path+":20") {
			t.Errorf("the panic is not at %s:20:\n%s", path, stack)
		}
	}()
	e.BC(&eq.Boundary{Point: p, Side: "left"}, got)
}

// TestMain lets a test load a file in a process of its own, as a second run does.
func TestMain(m *testing.M) {
	if path := os.Getenv("PDEAUTO_TEST_LOAD"); path != "" {
		if _, err := Load(context.Background(), path, func(line string) { os.Stdout.WriteString(line) }, nil); err != nil {
			os.Stdout.WriteString(err.Error())
			os.Exit(2)
		}
		return
	}
	m.Run()
}

func loadElsewhere(t *testing.T, path string, env ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), os.Args[0])
	cmd.Env = append(append(os.Environ(), "PDEAUTO_TEST_LOAD="+path), env...)
	output, err := cmd.Output()
	if err != nil {
		t.Errorf("%v: %s", err, output)
	}
	return string(output)
}

func TestCache(t *testing.T) {
	needPlugins(t)
	path := save(t, emptyPDE)
	var both sync.WaitGroup
	for range 2 {
		both.Go(func() { loadElsewhere(t, path) })
	}
	both.Wait()
	if said := loadElsewhere(t, path, "PATH="); said != "" {
		t.Errorf("a cached file gave %q", said)
	}
	libraries, _ := filepath.Glob(filepath.Join(cacheFolder(), "equations", "*"))
	for _, library := range libraries {
		if err := os.Truncate(library, 5000); err != nil {
			t.Fatal(err)
		}
	}
	if said := loadElsewhere(t, path); !strings.Contains(said, "compiling") {
		t.Errorf("a damaged cache gave %q", said)
	}
	if said := loadElsewhere(t, path, cacheVariable+"="+filepath.Join(path, "below a file")); !strings.Contains(said, "cannot keep") {
		t.Errorf("an unwritable cache gave %q", said)
	}
}

func TestCacheIsTrimmed(t *testing.T) {
	library, folder := save(t, "contents"), t.TempDir()
	for i := range maxEntries + 5 {
		if err := (entry{folder, strings.Repeat("k", i+1)}).store(library); err != nil {
			t.Fatal(err)
		}
	}
	if files, _ := os.ReadDir(folder); len(files) > maxEntries+1 {
		t.Errorf("the cache holds %d files", len(files))
	}
}

func TestFaultsInTheFile(t *testing.T) {
	needPlugins(t)
	for _, c := range []struct {
		text string
		want []string
	}{
		{"", []string{"package equations"}},
		{header, []string{"has no function PDE"}},
		{header + "func Pde(p *eq.Point, f []float64) {}", []string{":5:6: Pde would never be called: name it PDE"}},
		{emptyPDE + "func bc(b *eq.Boundary, g []float64) {}", []string{":6:6:", "name it BC"}},
		{emptyPDE + "func Boundary(b *eq.Boundary, g []float64) {}", []string{"name it BC"}},
		{emptyPDE + "func Start[T any](p *eq.Point, u []T) {}", []string{":6:6: Start must be declared as"}},
		{emptyPDE + "func BC(b *eq.Point, g []float64) {}", []string{":6:6: BC must be declared as func BC(b *eq.Boundary, g []float64)"}},
		{emptyPDE + "var side = “top”", []string{":6:12: curly quot"}},
		{"package p\nimport \"gonum.org/v1/gonum/mat\"", []string{":2:8: cannot import"}},
		{"package p\nimport \"maths\"\nfunc PDE() {}", []string{":2:8: package maths"}},
		{header + "func PDE(p *eq.Point, f []float64) {\n\tf[0] = 0,5\n\tf[0] = p.X ^ 2\n\tf[0] = p.U[0]\n}",
			[]string{"my problem_test.go:6:9:", "decimal comma", ":7:9:", "math.Pow", "u.Val"}},
		{emptyPDE + "var table []int\nvar first = table[0]", []string{"my problem_test.go:7: panic", "out of range"}},
	} {
		_, err := Load(t.Context(), save(t, c.text), nil, nil)
		wantError(t, err, c.want...)
		if input := new(problem.InputError); !errors.As(err, &input) {
			t.Errorf("%v is not an input error", err)
		}
	}
}

func TestMissingTools(t *testing.T) {
	needPlugins(t)
	h := thisHost()
	wantError(t, host{goos: "windows"}.checkSupport(), "windows does not have")
	wantError(t, host{goos: "linux", env: []string{"CGO_ENABLED=0"}}.checkSupport(), "without cgo")
	_, err := findToolchain(t.Context(), host{release: "go1.1"}, t.TempDir())
	wantError(t, err, "built with go1.1", runtime.Version(), "go install")
	t.Setenv("CC", "no-such-compiler -O2")
	_, err = findToolchain(t.Context(), h, t.TempDir())
	wantError(t, err, "no-such-compiler", "is missing")
	t.Setenv("PATH", "")
	_, err = findToolchain(t.Context(), h, t.TempDir())
	wantError(t, err, "is missing", "needs Go")
}

func TestInterrupt(t *testing.T) {
	needPlugins(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Load(ctx, save(t, emptyPDE), func(string) { cancel() }, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestStarter(t *testing.T) {
	for name, command := range map[string]string{"x": "run x\n", "it's λ": `run 'it'\''s λ'`, "a\nb\xff": "run 'a?b", "-x": "run ./-x"} {
		source, text := Starter(name)
		if _, err := parser.ParseFile(token.NewFileSet(), "", source, 0); err != nil || !strings.Contains(string(source), command) {
			t.Errorf("%q: %v in\n%s", name, err, source)
		}
		if _, err := constants.Parse(name, text); err != nil {
			t.Error(err)
		}
	}
}

func FuzzSource(f *testing.F) {
	f.Add(unusual)
	f.Add(emptyPDE)
	f.Fuzz(func(t *testing.T, text string) {
		p, err := readProgram(save(t, text))
		if err != nil {
			return
		}
		if _, err := parser.ParseFile(token.NewFileSet(), "", p.main().rewritten("private"), 0); err != nil {
			t.Errorf("rewriting broke the file: %v", err)
		}
	})
}

// BenchmarkCall compares one function through a plugin and built in.
func BenchmarkCall(b *testing.B) {
	needPlugins(b)
	loaded, _ := mustLoad(b, save(b, starterEquations))
	for name, pde := range map[string]func(*eq.Point, []float64){"plugin": loaded.PDE, "built-in": equations.PDE} {
		b.Run(name, func(b *testing.B) {
			p, f := &eq.Point{U: []eq.Field{{Val: 1}}, Par: []float64{1}}, []float64{0}
			for b.Loop() {
				pde(p, f)
			}
			if math.Abs(f[0]-math.E) > 1e-15 {
				b.Errorf("got %v", f[0])
			}
		})
	}
}
