package twin

import (
	"math"
	"math/cmplx"
)

// A Complex is a complex128 that remembers how it depends on the inputs.
type Complex struct{ Re, Im Real }

// ConstComplex returns a number that depends on no input.
func ConstComplex(v complex128) Complex { return Complex{Const(real(v)), Const(imag(v))} }

// MakeComplex is the built-in function complex.
func MakeComplex(re, im Real) Complex { return Complex{re, im} }

// Value returns the number alone.
func (z Complex) Value() complex128 { return complex(z.Re.V, z.Im.V) }

// Plain is [Real.Plain] for both parts.
func (z Complex) Plain(reason string) complex128 {
	return complex(z.Re.Plain(reason), z.Im.Plain(reason))
}

// Add returns z + w.
func (z Complex) Add(w Complex) Complex { return Complex{z.Re.Add(w.Re), z.Im.Add(w.Im)} }

// Sub returns z − w.
func (z Complex) Sub(w Complex) Complex { return Complex{z.Re.Sub(w.Re), z.Im.Sub(w.Im)} }

// Neg returns −z.
func (z Complex) Neg() Complex { return Complex{z.Re.Neg(), z.Im.Neg()} }

// Mul returns z·w.
func (z Complex) Mul(w Complex) Complex {
	return Complex{z.Re.Mul(w.Re).Sub(z.Im.Mul(w.Im)), z.Re.Mul(w.Im).Add(z.Im.Mul(w.Re))}
}

// Div returns z/w.
func (z Complex) Div(w Complex) Complex {
	r := ConstComplex(1 / w.Value())
	return z.Mul(r).Mul(w.Mul(r).chain(1, -1, 2, -6)).with(z.Value() / w.Value())
}

// Eq returns z == w.
func (z Complex) Eq(w Complex) bool { return z.Value() == w.Value() && z.Re.Eq(w.Re) && z.Im.Eq(w.Im) }

func (z Complex) with(v complex128) Complex { return Complex{z.Re.with(real(v)), z.Im.with(imag(v))} }

// chain returns an analytic function of z, given its value and derivatives, as
// its Taylor polynomial.
func (z Complex) chain(f, d1, d2, d3 complex128) Complex {
	if z.Re.node == nil && z.Im.node == nil {
		return ConstComplex(f)
	}
	change := z.with(0)
	sum := change.Mul(ConstComplex(d3 / 6)).Add(ConstComplex(d2 / 2))
	return change.Mul(change.Mul(sum).Add(ConstComplex(d1))).with(f)
}

// Cmplx has the functions of package math/cmplx as methods, for a [Complex].
var Cmplx cmplxFunctions

type cmplxFunctions struct{}

func (cmplxFunctions) Abs(z Complex) Real                { return Math.Hypot(z.Re, z.Im) }
func (cmplxFunctions) Phase(z Complex) Real              { return Math.Atan2(z.Im, z.Re) }
func (c cmplxFunctions) Polar(z Complex) (r, angle Real) { return c.Abs(z), c.Phase(z) }
func (cmplxFunctions) Conj(z Complex) Complex            { return Complex{z.Re, z.Im.Neg()} }
func (cmplxFunctions) IsNaN(z Complex) bool              { return cmplx.IsNaN(z.Value()) }
func (cmplxFunctions) IsInf(z Complex) bool              { return cmplx.IsInf(z.Value()) }

func (cmplxFunctions) Rect(r, angle Real) Complex {
	sin, cos := Math.Sincos(angle)
	return Complex{r.Mul(cos), r.Mul(sin)}
}

func (cmplxFunctions) Exp(z Complex) Complex {
	v := cmplx.Exp(z.Value())
	return z.chain(v, v, v, v)
}

func (cmplxFunctions) Log(z Complex) Complex {
	r := 1 / z.Value()
	return z.chain(cmplx.Log(z.Value()), r, -r*r, 2*r*r*r)
}

func (c cmplxFunctions) Log10(z Complex) Complex {
	return c.Log(z).Mul(ConstComplex(math.Log10E)).with(cmplx.Log10(z.Value()))
}

func (cmplxFunctions) Sqrt(z Complex) Complex { return z.power(cmplx.Sqrt(z.Value()), 0.5) }

func (c cmplxFunctions) Pow(z, w Complex) Complex {
	v := cmplx.Pow(z.Value(), w.Value())
	if w.Re.node == nil && w.Im.node == nil || z.Value() == 0 {
		return z.power(v, w.Value())
	}
	return z.power(v, w.Value()).Mul(c.Exp(w.with(0).Mul(c.Log(z)))).with(v)
}

func (z Complex) power(v, p complex128) Complex {
	if z.Value() != 0 {
		r := 1 / z.Value()
		return z.chain(v, p*v*r, p*(p-1)*v*r*r, p*(p-1)*(p-2)*v*r*r*r)
	}
	switch p {
	case 0:
		return ConstComplex(v)
	case 1:
		return z
	case 2:
		return z.chain(v, 0, 2, 0)
	case 3:
		return z.chain(v, 0, 0, 6)
	}
	size := z.Re.Add(z.Im)
	return Complex{size.root(real(v), real(p)), size.root(imag(v), real(p))}
}

func (cmplxFunctions) Sin(z Complex) Complex {
	s, c := cmplx.Sin(z.Value()), cmplx.Cos(z.Value())
	return z.chain(s, c, -s, -c)
}

func (cmplxFunctions) Cos(z Complex) Complex {
	s, c := cmplx.Sin(z.Value()), cmplx.Cos(z.Value())
	return z.chain(c, -s, -c, s)
}

func (cmplxFunctions) Sinh(z Complex) Complex {
	s, c := cmplx.Sinh(z.Value()), cmplx.Cosh(z.Value())
	return z.chain(s, c, s, c)
}

func (cmplxFunctions) Cosh(z Complex) Complex {
	s, c := cmplx.Sinh(z.Value()), cmplx.Cosh(z.Value())
	return z.chain(c, s, c, s)
}

func (cmplxFunctions) Tan(z Complex) Complex  { return z.tangent(cmplx.Tan(z.Value()), 1, 1) }
func (cmplxFunctions) Tanh(z Complex) Complex { return z.tangent(cmplx.Tanh(z.Value()), 1, -1) }
func (cmplxFunctions) Cot(z Complex) Complex  { return z.tangent(cmplx.Cot(z.Value()), -1, -1) }

// tangent returns a function t with t′ = a + b·t².
func (z Complex) tangent(t, a, b complex128) Complex {
	d := a + b*t*t
	return z.chain(t, d, 2*b*t*d, 2*b*d*(d+2*b*t*t))
}

func (cmplxFunctions) Asin(z Complex) Complex {
	v := cmplx.Asin(z.Value())
	return z.inverse(v, cmplx.Cos(v), -1)
}

func (cmplxFunctions) Acos(z Complex) Complex {
	v := cmplx.Acos(z.Value())
	return z.inverse(v, -cmplx.Sin(v), -1)
}

func (cmplxFunctions) Asinh(z Complex) Complex {
	v := cmplx.Asinh(z.Value())
	return z.inverse(v, cmplx.Cosh(v), 1)
}

func (cmplxFunctions) Acosh(z Complex) Complex {
	v := cmplx.Acosh(z.Value())
	return z.inverse(v, cmplx.Sinh(v), 1)
}

// inverse returns the inverse v of a function g with g″ = s·g, given g′(v).
func (z Complex) inverse(v, slope, s complex128) Complex {
	d := 1 / slope
	r := s * z.Value() * d * d
	return z.chain(v, d, -d*r, d*(3*r*r-s*d*d))
}

func (cmplxFunctions) Atan(z Complex) Complex  { return z.arcTangent(cmplx.Atan(z.Value()), 1) }
func (cmplxFunctions) Atanh(z Complex) Complex { return z.arcTangent(cmplx.Atanh(z.Value()), -1) }

// arcTangent returns a function whose slope is 1/(1 + s·z²).
func (z Complex) arcTangent(v, s complex128) Complex {
	d := 1 / (1 + s*z.Value()*z.Value())
	r := s * z.Value() * d
	return z.chain(v, d, -2*d*r, d*(8*r*r-2*s*d))
}
