// Package constructs uses as much of Go as an equation file is likely to. Each
// entry of terms gives one output of PDE.
package constructs

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math"
	"math/cmplx"
	. "math/rand/v2"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/pdeauto/pdeauto/pde/eq"
)

const (
	third         = 1.0 / 3
	typed float64 = 2
	n             = 3
)

type phase int

const (
	solid phase = iota
	liquid
)

func (p phase) density() float64 { return [...]float64{solid: 0.9, liquid: 1}[p] }

type Kelvin float64

const melting Kelvin = 273.15

func (k Kelvin) rate() float64 { return math.Exp(-float64(melting / (k + melting))) }

type Amplitude complex128

type real64 = float64

type vec struct{ x, y float64 }

func (a vec) dot(b vec) float64 { return a.x*b.x + a.y*b.y }
func (a *vec) scale(c float64)  { a.x *= c; a.y *= c }
func (a vec) String() string    { var f float64; fmt.Sscan("1", &f); return "never called" }

type body struct {
	vec
	eq.Field
	mass real64
	next *body
}

type law interface{ at(float64) float64 }
type hill struct{ theta, n float64 }
type linear float64
type lawFunc func(float64) float64

func (h *hill) at(u float64) float64   { return u / (1 + math.Pow(u/h.theta, h.n)) }
func (l linear) at(u float64) float64  { return float64(l) * u }
func (f lawFunc) at(u float64) float64 { return f(u) }

type number interface{ ~int | ~float64 }

func square[T number](x T) T { return x * x }
func affine[T number](x T) T { return 2*square(x) + T(1) + n }
func sum[S ~[]T, T number](s S) (total T) {
	type pair struct{ a, b T }
	for _, x := range s {
		p := pair{x, 1}
		total += p.a * p.b
	}
	return
}

type stack[T any] struct{ items []T }

func (s *stack[T]) push(x T) { s.items = append(s.items, x) }
func (s *stack[E]) top() E   { return s.items[len(s.items)-1] }

type byValue []float64

func (s byValue) Len() int           { return len(s) }
func (s byValue) Less(i, j int) bool { return s[i] < s[j] }
func (s byValue) Swap(i, j int)      { s[i], s[j] = s[j], s[i] }

var (
	xs, ys      = []float64{0, 0.5, 1, 2}, scanned("0 1 4 5")
	matrix      = [2][2]float64{{1, 2}, {3, 4}}
	materials   = map[string]struct{ k, c float64 }{"steel": {50, 0.4}}
	byDepth     = map[float64]phase{0.5: liquid}
	laws        = []law{&hill{0.7, 4}, linear(3), lawFunc(math.Sin)}
	named       = map[string]func(float64) float64{}
	gain        = scaledBy(ys[2])
	ring        = &body{mass: 2}
	random      = New(NewPCG(1, 2)).Float64()
	lazy        []float64
	once        sync.Once
	weights     = sync.OnceValue(func() []float64 { return []float64{0.25, 0.75} })
	scratch     = sync.Pool{New: func() any { return new([4]float64) }}
	impedance   = 1 + 2i
	errNegative = errors.New("negative")
	twin        = 7.0
)

func init() { ring.next = ring; matrix[1][1] = 5 }
func init() { register("cube", func(x float64) float64 { return x * x * x }) }

func register(name string, f func(float64) float64) { named[name] = f }

func scanned(text string) (values []float64) {
	for _, word := range strings.Fields(text) {
		var v float64
		fmt.Sscan(word, &v)
		values = append(values, v)
	}
	return values
}

func scaledBy(c float64) func(float64) float64  { return func(x float64) float64 { return c * x } }
func split(x, y float64) (sum, product float64) { return x + y, x * y }
func horner(x float64, c ...float64) float64 {
	if len(c) == 1 {
		return c[0]
	}
	return c[0] + x*horner(x, c[1:]...)
}

func root(x float64) (float64, error) {
	if x < 0 {
		return math.NaN(), fmt.Errorf("%w: %g", errNegative, x)
	}
	return math.Sqrt(x), nil
}

func powers(x float64) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for i, p := 0, 1.0; i < n && yield(i, p); i, p = i+1, p*x {
		}
	}
}

var terms = []func(u, v float64) float64{
	func(u, v float64) float64 { return -u + +v - -third*typed/(u-(v-1)) + 1<<3*u + 1e3*v + 'a'*u + twin },
	func(u, v float64) (r float64) {
		defer func() { r *= u }()
		r = v
		r++
		r /= u + 2
		r -= v * v
		r--
		return
	},
	func(u, v float64) float64 {
		s := 0.0
	outer:
		for i := range n {
			for x := 0.0; x < 1; x += 0.25 {
				if i == 1 {
					continue outer
				} else if j := i * 2; j > 3 && x >= 0.5 {
					break outer
				}
				s += math.Cos(float64(i)*u + x*v)
			}
		}
		goto done
	done:
		return s
	},
	func(u, v float64) float64 {
		switch w := u * v; {
		case w > 100, w != w:
			return 0
		case w <= 50:
			u *= w
			fallthrough
		default:
			switch typed {
			case 2:
				return u * v
			}
		}
		panic(fmt.Sprintf("%v", u))
	},
	func(u, v float64) float64 { return horner(split(u, v)) * horner(u, 1, v, 3) },
	func(u, v float64) float64 {
		return Kelvin(u*v).rate() * float64(max(Kelvin(u), 0.1)*2) * liquid.density()
	},
	func(u, v float64) float64 {
		b := body{vec: vec{u, v}, Field: eq.Field{Val: u, XX: v}, mass: 2}
		scale, dot := b.scale, vec.dot
		scale(v)
		(*vec).scale(&b.vec, u)
		if b.vec == (vec{}) || [2]float64{u, v} == [2]float64{v, u} {
			return 0
		}
		return dot(b.vec, vec{y: b.Lap()}) * b.mass * ring.next.next.mass
	},
	func(u, v float64) (s float64) {
		for _, l := range laws {
			switch l := l.(type) {
			case linear:
				s += l.at(v)
			default:
				s += l.at(u * v)
			}
		}
		var boxed any = u
		return s * boxed.(float64) * named["cube"](gain(v))
	},
	func(u, v float64) float64 {
		var s stack[vec]
		s.push(vec{u, affine(v)})
		f := square[float64]
		return s.top().y*float64(affine(2))*float64(square(Kelvin(u))) + sum([]float64{u, f(v)})*float64(sum([]int{1, 2}))
	},
	func(u, v float64) float64 {
		i := sort.SearchFloat64s(xs, u) - 1
		j, _ := slices.BinarySearch(xs, v)
		t := (u - xs[i]) / (xs[i+1] - xs[i])
		return ((1-t)*ys[i] + t*ys[i+1]) * v * ys[j] * xs[int(2*u)+1]
	},
	func(u, v float64) float64 {
		var a [n]float64
		m, next := map[string]float64{"u": u}, 0
		count := func() int { next++; return next }
		a[count()] += u * v
		a[count()] -= v
		m[strings.ToLower("U")] *= v
		m["w"] += 2
		b := make([]float64, len(a))
		copy(b, a[:])
		p := new(float64)
		*p += b[1] * b[2]
		return *p*m["u"]*m["w"]/float64(len(a))*matrix[1][1]*materials["steel"].c*byDepth[0.5].density() + sum(slices.Collect(maps.Values(map[int]float64{1: u})))
	},
	func(u, v float64) float64 {
		s := []float64{v * v, u, 3 * u * v}
		a, b, c := slices.Clone(s), slices.Clone(s), slices.Clone(s)
		sort.Float64s(a)
		sort.Sort(byValue(b))
		slices.SortFunc(c, func(x, y float64) int { return cmp.Compare(y, x) })
		sort.Slice(s, func(i, j int) bool { return s[i] > s[j] })
		return a[0]*b[1]*c[0] + slices.Max(s)*slices.Min(s)*min(u, v, 2)
	},
	func(u, v float64) float64 {
		once.Do(func() {
			for _, word := range []string{"1.5", "2.5"} {
				x, _ := strconv.ParseFloat(word, 64)
				lazy = append(lazy, x)
			}
		})
		work := scratch.Get().(*[4]float64)
		defer scratch.Put(work)
		work[0] = u * lazy[1]
		return work[0]*v*weights()[1]*random*time.Minute.Hours()*math.Pow10(2)*float64(float32(0.1)) + min(u, math.Inf(1))
	},
	func(u, v float64) (s float64) {
		for i, p := range powers(u * v) {
			s += p * float64(i)
		}
		r, err := root(s)
		if err != nil {
			fmt.Println(err, s, vec{u, v})
		}
		return r
	},
	func(u, v float64) float64 {
		z := complex(u, v)
		z *= z + impedance
		z = -z/(1i+z) - 2
		a := Amplitude(z)
		a += a * a
		r, angle := cmplx.Polar(complex128(a))
		return real(z)*imag(complex128(a)) + r*angle + real(cmplx.Rect(u, v)*cmplx.Conj(z)) + imag(cmplx.Pow(z, complex(v, u))+cmplx.Pow(z, 2.5))
	},
	func(u, v float64) float64 {
		whole, fraction := math.Modf(7 * u)
		mantissa, exponent := math.Frexp(9 * v)
		lg, _ := math.Lgamma(-3 * u)
		sin, cos := math.Sincos(u * v)
		return whole*fraction*math.Ldexp(mantissa, exponent+1) + lg*sin*cos + math.Floor(3*v)*math.Mod(5*u, v)*math.Remainder(5*u, v) +
			math.FMA(u, v, u)*math.Copysign(u, -v)*math.Dim(v, u)*math.Nextafter(u, 2) + math.Jn(2, u)*math.Yn(2, v)
	},
	func(u, v float64) float64 {
		return math.Atan2(u, -v) * math.Hypot(u, v) * math.Pow(u, v) * math.Pow(2, v)
	},
}

func init() {
	for _, f := range []func(float64) float64{
		math.Abs, math.Acos, math.Asin, math.Asinh, math.Atan, math.Atanh, math.Cbrt, math.Cos, math.Cosh, math.Erf, math.Erfc,
		math.Erfcinv, math.Erfinv, math.Exp, math.Exp2, math.Expm1, math.Gamma, math.J0, math.J1, math.Log, math.Log10, math.Log1p,
		math.Log2, math.Sin, math.Sinh, math.Sqrt, math.Tan, math.Tanh, math.Y0, math.Y1, func(x float64) float64 { return math.Acosh(1 + x) },
	} {
		terms = append(terms, func(u, v float64) float64 { return f(u * v) })
	}
	for _, f := range []func(complex128) complex128{
		cmplx.Acos, cmplx.Acosh, cmplx.Asin, cmplx.Asinh, cmplx.Atan, cmplx.Atanh, cmplx.Cos, cmplx.Cosh, cmplx.Cot, cmplx.Exp,
		cmplx.Log, cmplx.Log10, cmplx.Sin, cmplx.Sinh, cmplx.Sqrt, cmplx.Tan, cmplx.Tanh,
	} {
		terms = append(terms, func(u, v float64) float64 { return real(f(complex(u, v)) * (1 + 2i)) })
	}
}

func PDE(p *eq.Point, f []float64) {
	for i, term := range terms {
		f[i] = term(p.U[0].Val, p.Par[0])
	}
}

func Flux(p *eq.Point, flux []eq.Vector) {
	flux[0] = p.U[0].Grad()
	flux[0].Y *= p.U[0].Val * p.Par[0]
}

var BC = func(b *eq.Boundary, g []float64) {
	g[0] = b.U[0].Val * b.U[0].Val * b.Par[0] * (1 + b.Normal(0) + b.Flux[0] + b.X)
}
