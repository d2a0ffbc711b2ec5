package plugin

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/num/dual"
	"gonum.org/v1/gonum/num/hyperdual"

	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/twin"
)

// loadNoting returns the equations, and the warnings so far.
func loadNoting(t *testing.T, path string) (eq.Equations, *[]string) {
	t.Helper()
	warnings := new([]string)
	e, err := Load(t.Context(), path, nil, func(line string) { *warnings = append(*warnings, line) })
	if err != nil {
		t.Fatal(err)
	}
	return e, warnings
}

// A probe differentiates a function by the value of a field and a parameter.
type probe struct {
	*twin.Recorder
	point  *eq.Boundary
	call   func(*eq.Boundary, []float64)
	values []float64
}

func newProbe(t *testing.T, e eq.Equations, name string, outputs int) probe {
	t.Helper()
	f := twin.Find(e, name)
	if !f.Exact() {
		t.Fatalf("%s has no twin", name)
	}
	b := &eq.Boundary{Point: eq.Point{X: 0.2, U: []eq.Field{{X: 2, Y: 3}}, Par: []float64{0}}, Nx: 1, Flux: []float64{4}}
	call := map[string]func(*eq.Boundary, []float64){
		"BC":       e.BC,
		"PDE":      func(b *eq.Boundary, f []float64) { e.PDE(&b.Point, f) },
		"Integral": func(b *eq.Boundary, f []float64) { e.Integral(&b.Point, f) },
		"Flux": func(b *eq.Boundary, f []float64) {
			var flux [1]eq.Vector
			e.Flux(&b.Point, flux[:])
			f[0], f[1], f[2] = flux[0].X, flux[0].Y, flux[0].Z
		},
	}[name]
	return probe{twin.NewRecorder(f, b, []*float64{&b.U[0].Val, &b.Par[0]}, outputs), b, call, make([]float64, outputs)}
}

func (p probe) record(u, v float64) bool {
	p.point.U[0].Val, p.point.Par[0] = u, v
	p.call(p.point, p.values)
	return p.Record(p.values)
}

// derivative returns the values if there is no direction.
func (p probe) derivative(t *testing.T, u, v float64, directions ...[]float64) []float64 {
	t.Helper()
	if !p.record(u, v) {
		t.Fatalf("the twin fails at (%g, %g)", u, v)
	}
	out := slices.Clone(p.values)
	if len(directions) > 0 {
		p.Directional(out, directions)
	}
	return out
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
}

// checkOrders compares each order of derivative with differences of the one below.
func (p probe) checkOrders(t *testing.T, u, v float64, name func(int) string) {
	t.Helper()
	const h = 1e-5
	directions := [][]float64{{0.8, -0.3}, {0.4, 0.9}, {-0.5, 0.7}}
	for k, d := range directions {
		above := p.derivative(t, u+h*d[0], v+h*d[1], directions[:k]...)
		below := p.derivative(t, u-h*d[0], v-h*d[1], directions[:k]...)
		for o, got := range p.derivative(t, u, v, directions[:k+1]...) {
			if want := (above[o] - below[o]) / (2 * h); !near(got, want, 2e-6) {
				t.Errorf("%s, order %d: %.12g, want %.12g", name(o), k+1, got, want)
			}
		}
	}
}

func TestTwinOfEveryConstruct(t *testing.T) {
	needPlugins(t)
	text, err := os.ReadFile("../transform/testdata/constructs.go")
	if err != nil {
		t.Fatal(err)
	}
	e, warnings := loadNoting(t, save(t, string(text)))
	defer func() {
		if len(*warnings) > 0 {
			t.Errorf("warnings: %q", *warnings)
		}
	}()
	for name, outputs := range map[string]int{"PDE": 65, "Flux": 3, "BC": 1} {
		newProbe(t, e, name, outputs).checkOrders(t, 0.37, 0.81, func(o int) string { return fmt.Sprint(name, " output ", o) })
	}
}

// An expression is Go's text in u and v, with the same in gonum's numbers.
type expression struct {
	text  string
	dual  func(u, v dual.Number) dual.Number
	hyper func(u, v hyperdual.Number) hyperdual.Number
}

func constant(c float64) expression {
	return expression{fmt.Sprintf("float64(%v)", c),
		func(_, _ dual.Number) dual.Number { return dual.Number{Real: c} },
		func(_, _ hyperdual.Number) hyperdual.Number { return hyperdual.Number{Real: c} }}
}

func unary(format string, d func(dual.Number) dual.Number, h func(hyperdual.Number) hyperdual.Number) func(expression) expression {
	return func(x expression) expression {
		return expression{fmt.Sprintf(format, x.text),
			func(u, v dual.Number) dual.Number { return d(x.dual(u, v)) },
			func(u, v hyperdual.Number) hyperdual.Number { return h(x.hyper(u, v)) }}
	}
}

func binary(format string, d func(x, y dual.Number) dual.Number, h func(x, y hyperdual.Number) hyperdual.Number) func(x, y expression) expression {
	return func(x, y expression) expression {
		return expression{fmt.Sprintf(format, x.text, y.text),
			func(u, v dual.Number) dual.Number { return d(x.dual(u, v), y.dual(u, v)) },
			func(u, v hyperdual.Number) hyperdual.Number { return h(x.hyper(u, v), y.hyper(u, v)) }}
	}
}

func randomExpression(random *rand.Rand, depth int) expression {
	if depth == 0 {
		return []expression{
			{"u", func(u, _ dual.Number) dual.Number { return u }, func(u, _ hyperdual.Number) hyperdual.Number { return u }},
			{"v", func(_, v dual.Number) dual.Number { return v }, func(_, v hyperdual.Number) hyperdual.Number { return v }},
			constant(0.1 + random.Float64()),
		}[random.IntN(3)]
	}
	add, sin := binary("(%s + %s)", dual.Add, hyperdual.Add), unary("math.Sin(%s)", dual.Sin, hyperdual.Sin)
	positive := func(x expression) expression { return add(constant(2.5), sin(x)) }
	x, y := randomExpression(random, depth-1), randomExpression(random, random.IntN(depth))
	return []expression{
		add(x, y), binary("(%s - %s)", dual.Sub, hyperdual.Sub)(x, y), binary("%s * %s", dual.Mul, hyperdual.Mul)(x, y),
		binary("(%s / %s)",
			func(x, y dual.Number) dual.Number { return dual.Mul(x, dual.Inv(y)) },
			func(x, y hyperdual.Number) hyperdual.Number { return hyperdual.Mul(x, hyperdual.Inv(y)) })(x, positive(y)),
		binary("math.Pow(%s, %s)", dual.Pow, hyperdual.Pow)(positive(x), sin(y)),
		unary("math.Cos(%s)", dual.Cos, hyperdual.Cos)(x), unary("math.Atan(%s)", dual.Atan, hyperdual.Atan)(x),
		unary("math.Tanh(%s)", dual.Tanh, hyperdual.Tanh)(x), unary("math.Asinh(%s)", dual.Asinh, hyperdual.Asinh)(x),
		unary("math.Exp(%s)", dual.Exp, hyperdual.Exp)(sin(x)), unary("math.Tan(%s)", dual.Tan, hyperdual.Tan)(sin(x)),
		unary("math.Log(%s)", dual.Log, hyperdual.Log)(positive(x)), unary("math.Sqrt(%s)", dual.Sqrt, hyperdual.Sqrt)(positive(x)),
	}[random.IntN(13)]
}

func TestTwinAgreesWithDualNumbers(t *testing.T) {
	needPlugins(t)
	random := rand.New(rand.NewPCG(5, 6))
	expressions := make([]expression, 120)
	text := strings.Replace(header, "import", "import \"math\"\nimport", 1) + "func PDE(p *eq.Point, f []float64) {\nu, v := p.U[0].Val, p.Par[0]\n"
	for i := range expressions {
		expressions[i] = randomExpression(random, 1+i%4)
		text += fmt.Sprintf("f[%d] = %s\n", i, expressions[i].text)
	}
	e, _ := loadNoting(t, save(t, text+"}\n"))
	n := len(expressions)
	p := newProbe(t, e, "PDE", n)
	for range 10 {
		u, v := random.NormFloat64(), random.NormFloat64()
		a, b := []float64{random.NormFloat64(), random.NormFloat64()}, []float64{random.NormFloat64(), random.NormFloat64()}
		second, slopes := p.derivative(t, u, v, a, b), make([]float64, 2*n)
		p.Gradient(slopes)
		for o, x := range expressions {
			weights, product := make([]float64, n), make([]float64, 2)
			weights[o] = 1
			p.Hessian(product, weights, a)
			want := x.hyper(hyperdual.Number{Real: u, E1mag: a[0], E2mag: b[0]}, hyperdual.Number{Real: v, E1mag: a[1], E2mag: b[1]}).E1E2mag
			for what, pair := range map[string][2]float64{
				"by u":            {slopes[o], x.dual(dual.Number{Real: u, Emag: 1}, dual.Number{Real: v}).Emag},
				"by v":            {slopes[n+o], x.dual(dual.Number{Real: u}, dual.Number{Real: v, Emag: 1}).Emag},
				"second":          {second[o], want},
				"Hessian product": {product[0]*b[0] + product[1]*b[1], want},
			} {
				if !near(pair[0], pair[1], 1e-12) {
					t.Fatalf("%s at (%g, %g), %s: %.15g, want %.15g", x.text, u, v, what, pair[0], pair[1])
				}
			}
		}
	}
	p.checkOrders(t, 0.3, -0.6, func(o int) string { return expressions[o].text })
}

const awkward = `package p

import (
	"math"
	"github.com/pdeauto/pdeauto/pde/eq"
)

var lambda float64

func Mass(p *eq.Point, m []float64) {
	lambda = p.Par[0]
}

func PDE(p *eq.Point, f []float64) {
	f[0] = math.Float64frombits(math.Float64bits(p.U[0].Val))
}

var calls int

func BC(b *eq.Boundary, g []float64) {
	calls++
	g[0] = b.U[0].Val * float64(calls)
}

func Integral(p *eq.Point, q []float64) { q[0] = p.U[0].Val * float64(float32(p.X)) }
`

func TestWhatHasNoTwinStillRunsWithANote(t *testing.T) {
	needPlugins(t)
	path := save(t, awkward)
	for _, from := range []string{"the compiler", "the cache"} {
		e, warnings := loadNoting(t, path)
		pde, bc := newProbe(t, e, "PDE", 1), newProbe(t, e, "BC", 1)
		e.BC(bc.point, bc.values)
		if e.Mass == nil || twin.Find(e, "Mass").Exact() || pde.record(1, 2) || pde.record(1, 2) || bc.record(1, 2) || !newProbe(t, e, "Integral", 1).record(1, 2) {
			t.Errorf("from %s: the wrong twins are trusted", from)
		}
		if len(*warnings) != 3 {
			t.Fatalf("from %s: warnings %q", from, *warnings)
		}
		for i, want := range []string{"_test.go:11: note: the derivatives of Mass", "_test.go:15 calls math.Float64bits", "_test.go:20: note: the derivatives of BC"} {
			if !strings.Contains((*warnings)[i], want) {
				t.Errorf("from %s: %q does not say %q", from, (*warnings)[i], want)
			}
		}
	}
}

func TestATwinThatDoesNotCompileIsLeftOut(t *testing.T) {
	needPlugins(t)
	e, warnings := loadNoting(t, save(t, header+"func PDE(p *eq.Point, f []float64) {\n\tint8 := 3\n\tconst c = byte(2)\n\tuint8, byte := int8, 1\n\tf[uint8-3*byte] = p.X + float64(f2(c))\n}\nfunc f2(c byte) byte { return c }\n"))
	if e.PDE == nil || twin.Find(e, "PDE").Exact() || len(*warnings) != 1 || !strings.Contains((*warnings)[0], "_test.go:9: note:") {
		t.Errorf("warnings %q", *warnings)
	}
}
