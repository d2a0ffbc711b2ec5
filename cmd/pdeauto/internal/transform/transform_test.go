package transform

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/pdeauto/pdeauto/pde/twin"
)

// The twins are run by the tests of package plugin. These check that they compile.

const header = "package p\nimport (\"math\"; \"sync\"; \"eq\")\nvar _, _ = math.Pi, sync.Once{}\n"

// A world holds the packages that a file and its twin import.
type world struct {
	positions *token.FileSet
	eq, twin  *types.Package
	standard  types.Importer
}

func (w *world) Import(path string) (*types.Package, error) {
	switch path {
	case "twin":
		return w.twin, nil
	case "math", "math/cmplx", "sync", "slices", "sort", "fmt":
		return w.standard.Import(path)
	}
	return nil, fmt.Errorf("no package %s", path)
}

var loadWorld = sync.OnceValues(func() (*world, error) {
	w := &world{positions: token.NewFileSet()}
	w.standard = importer.ForCompiler(w.positions, "gc", nil)
	source, err := os.ReadFile("../../../../pde/eq/eq.go")
	if err != nil {
		return nil, err
	}
	if w.eq, err = CheckEq(w.positions, "eq", string(source)); err != nil {
		return nil, err
	}
	var files []*ast.File
	entries, _ := twin.Runtime.ReadDir(".")
	for _, entry := range entries {
		text, _ := twin.Runtime.ReadFile(entry.Name())
		file, err := parser.ParseFile(w.positions, entry.Name(), text, 0)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	w.twin, err = (&types.Config{Importer: w.standard}).Check("twin", w.positions, files, nil)
	return w, err
})

// transform returns nil if the text is not valid Go. A twin must be valid too.
func transform(t *testing.T, text string) (*Package, Twin) {
	t.Helper()
	w, err := loadWorld()
	if err != nil {
		t.Fatal(err)
	}
	file, err := parser.ParseFile(w.positions, "a.go", text, 0)
	if err != nil {
		return nil, Twin{}
	}
	p, err := Check(w.positions, []*ast.File{file}, w.eq, w)
	if err != nil {
		return nil, Twin{}
	}
	generated := p.Generate(Options{Package: file.Name.Name, Runtime: "twin"})
	second, err := parser.ParseFile(w.positions, "twin.go", generated.Source, 0)
	if err == nil {
		_, err = Check(w.positions, []*ast.File{file, second}, w.eq, w)
	}
	if err != nil || strings.Contains(strings.Join(generated.Notes, ""), "unforeseen") {
		t.Fatalf("%v %q in the twin of\n%s\n%s", err, generated.Notes, text, generated.Source)
	}
	return p, generated
}

func pde(body string) string {
	return header + "func PDE(p *eq.Point, f []float64) {\nu := p.U[0].Val\n" + body + "\nf[0] += u }\n"
}

var accepted = []string{
	pde("for i := 0.5; i < 3; i++ { if u > i && u != 2 { u *= -u } else { u -= 1 / i } }"),
	pde("var a [2]float64; const k = len(a); u = float64(k) + float64(len(a))*a[1.0]"),
	pde("z := complex(u, 1); z /= 2; if z != 1i { u = real(z) * imag(-z) }"),
	pde("type v struct{ x, y float64 }; a := []*v{{u, 1}, {y: 2}}; if *a[0] == *a[1] { u = a[0].x }"),
	pde("var x any = u; if x == 2.0 || u == x { u = 1 }; switch y := x.(type) { case float64: u = y; case nil: }"),
	pde("g := math.Pow; h := func(xs ...float64) (a, _ float64) { a = g(xs[0], 2); return }; u, _ = h(h(u))"),
	pde("L: for range 3 { switch { case u < 0: break L; default: continue L } }; M: ; if u < 0 { goto M }"),
	pde("m := map[float64]float64{1: u}; for k, v := range m { u += k * v }; delete(m, 1); clear(f); println(u)"),
	pde("var s float32 = 2; u = float64(s*3) + float64(uint8(3)<<1) + float64(int(u)%2) + math.MaxInt8"),
	pde("u = twice(u) + float64(twice(2))") + "func twice[T int | float64](x T) T { const c = 2; return x * c / T(1) }",
	pde("u = law{}.at(u) + math.Pi") + "type base[T any] struct{ c T }\ntype law struct{ *base[float64]; float64 }\nfunc (l law) at(x float64) float64 { return l.base.c * l.float64 * x }",
	pde("u = max(u, 1) + twin + stdmath") + "func max(a, b float64) float64 { return a }\nvar twin, stdmath = math.Sincos(1)",
	pde("if v := (eq.Vector{X: u}); v.X > 0 { u = new(v).X }"),
}

func TestAwkwardCodeHasATwin(t *testing.T) {
	for _, text := range accepted {
		if p, generated := transform(t, text); p == nil || len(generated.Notes) > 0 {
			t.Errorf("valid: %v, notes %q for\n%s", p != nil, generated.Notes, text)
		}
	}
}

var refused = map[string]string{
	"goroutines":              pde("go func() {}()"),
	"package's variable last": pde("last[0].x = u") + "var last [1]struct{ x float64 }",
	"through package sync":    pde("lock.Lock()") + "var lock sync.Mutex",
	"keeps the value of p":    pde("once.Do(func() { k = p.Par[0] })") + "var once sync.Once\nvar k float64",
}

func TestSharedStateIsRefusedWithItsLine(t *testing.T) {
	for want, text := range refused {
		_, generated := transform(t, text+"\nfunc BC(b *eq.Boundary, g []float64) {}")
		if said := strings.Join(generated.Notes, "\n"); !strings.HasPrefix(said, "a.go:6: ") || !strings.Contains(said, want) || !strings.Contains(generated.Source, "BC: twinBC") {
			t.Errorf("got %q, want %q, and a twin of BC in\n%s", said, want, generated.Source)
		}
	}
}

func TestComparedNames(t *testing.T) {
	p, _ := transform(t, `package p
import ("eq"; "slices")
const lid = "top"
var heat = map[string]float64{"hot": 1}
func wall(side string) bool { return "wall" == side }
func is(word string) bool { return word == "no side" }
func BC(b *eq.Boundary, g []float64) {
	switch s := b.Side; s {
	case lid, "":
		g[0] = heat[s]
	}
	_ = wall(b.Side) && is(b.Side) && is("x") && b.Region != "steel" && slices.Contains([]string{"in"}, b.Side)
}`)
	want := []twin.Name{
		{Text: "wall", Place: "a.go:5"}, {Text: "top", Place: "a.go:9"}, {Text: "hot", Place: "a.go:4"},
		{Text: "steel", Region: true, Place: "a.go:12"}, {Text: "in", Place: "a.go:12"},
	}
	if got := p.comparedNames(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func FuzzGenerate(f *testing.F) {
	for _, text := range accepted {
		f.Add(text)
	}
	for _, text := range refused {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) { transform(t, text) })
}
