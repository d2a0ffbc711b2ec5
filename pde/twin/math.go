package twin

import "math"

// Math has the functions of package math as methods, for a [Real].
var Math mathFunctions

type mathFunctions struct{}

func (mathFunctions) Abs(x Real) Real {
	if x.V == 0 {
		return x.root(0, 1)
	}
	return x.chain(math.Abs(x.V), math.Copysign(1, x.V), 0, 0)
}

func (m mathFunctions) Max(x, y Real) Real { return m.choose(x, y, math.Max(x.V, y.V)) }
func (m mathFunctions) Min(x, y Real) Real { return m.choose(x, y, math.Min(x.V, y.V)) }
func (m mathFunctions) Dim(x, y Real) Real { return m.Max(x.Sub(y), Const(0)) }

// choose returns the one of x and y that has the value v. It still reads the other.
func (m mathFunctions) choose(x, y Real, v float64) Real {
	switch x.V {
	case y.V:
		return bilinear(x, y, v, 0.5, 0.5, 0).Add(m.Abs(x.Sub(y))).with(v)
	case v:
		return bilinear(x, y, v, 1, 0, 0)
	}
	return bilinear(x, y, v, 0, 1, 0)
}

func (m mathFunctions) Copysign(x, sign Real) Real {
	v := math.Copysign(x.V, sign.V)
	if x.V == 0 {
		return x.root(v, 1)
	}
	sign.Eq(Const(0))
	return x.chain(v, v/x.V, 0, 0)
}

func (mathFunctions) Signbit(x Real) bool {
	x.Eq(Const(0))
	return math.Signbit(x.V)
}

func (mathFunctions) IsNaN(x Real) bool           { return math.IsNaN(x.V) }
func (mathFunctions) IsInf(x Real, sign int) bool { return math.IsInf(x.V, sign) }

func (mathFunctions) Floor(x Real) Real       { return Const(math.Floor(x.V)) }
func (mathFunctions) Ceil(x Real) Real        { return Const(math.Ceil(x.V)) }
func (mathFunctions) Trunc(x Real) Real       { return Const(math.Trunc(x.V)) }
func (mathFunctions) Round(x Real) Real       { return Const(math.Round(x.V)) }
func (mathFunctions) RoundToEven(x Real) Real { return Const(math.RoundToEven(x.V)) }
func (mathFunctions) Logb(x Real) Real        { return Const(math.Logb(x.V)) }
func (mathFunctions) Ilogb(x Real) int        { return math.Ilogb(x.V) }

func (mathFunctions) Nextafter(x, y Real) Real { return x.with(math.Nextafter(x.V, y.V)) }
func (mathFunctions) Mod(x, y Real) Real       { return remainder(x, y, math.Mod(x.V, y.V)) }
func (mathFunctions) Remainder(x, y Real) Real { return remainder(x, y, math.Remainder(x.V, y.V)) }

func remainder(x, y Real, v float64) Real { return bilinear(x, y, v, 1, -math.Round((x.V-v)/y.V), 0) }

func (mathFunctions) Modf(x Real) (whole, fraction Real) {
	w, f := math.Modf(x.V)
	return Const(w), x.with(f)
}

func (m mathFunctions) Frexp(x Real) (fraction Real, exponent int) {
	_, exponent = math.Frexp(x.V)
	return m.Ldexp(x, -exponent), exponent
}

func (mathFunctions) Ldexp(x Real, exponent int) Real {
	return x.chain(math.Ldexp(x.V, exponent), math.Ldexp(1, exponent), 0, 0)
}

func (mathFunctions) FMA(x, y, z Real) Real { return x.Mul(y).Add(z).with(math.FMA(x.V, y.V, z.V)) }

func (mathFunctions) Sqrt(x Real) Real { return x.power(math.Sqrt(x.V), 0.5) }
func (mathFunctions) Cbrt(x Real) Real { return x.power(math.Cbrt(x.V), 1.0/3) }

func (m mathFunctions) Pow(x, y Real) Real {
	v := math.Pow(x.V, y.V)
	switch {
	case y.node == nil:
		return x.power(v, y.V)
	case x.V == 0:
		return bilinear(x.root(v, y.V), y, v, 1, 0, 0)
	}
	return x.power(v, y.V).Mul(m.Exp(y.with(0).Mul(m.Log(x)))).with(v)
}

// power returns x to the constant power p, given its value.
func (x Real) power(v, p float64) Real {
	const underflow = 0x1p-1000
	switch {
	case x.node == nil:
		return Const(v)
	case x.V == 0 && p != math.Trunc(p):
		return x.root(v, p)
	case !(math.Abs(v) < underflow) && x.V != 0:
		return x.scaled(v, 1/x.V, p*v, p*(p-1)*v, p*(p-1)*(p-2)*v)
	}
	var d [3]float64
	factor := 1.0
	for k := range d {
		if factor *= p - float64(k); factor != 0 {
			d[k] = factor * math.Pow(x.V, p-float64(k+1))
		}
	}
	return x.chain(v, d[0], d[1], d[2])
}

func (m mathFunctions) Hypot(x, y Real) Real {
	v := math.Hypot(x.V, y.V)
	if v != 0 {
		x, y = x.Div(Const(v)), y.Div(Const(v))
		return m.Sqrt(x.Mul(x).Add(y.Mul(y))).chain(v, v, 0, 0)
	}
	return m.Sqrt(x.Mul(x).Add(y.Mul(y)))
}

func (mathFunctions) Exp(x Real) Real {
	v := math.Exp(x.V)
	return x.chain(v, v, v, v)
}

func (mathFunctions) Exp2(x Real) Real {
	v := math.Exp2(x.V)
	return x.scaled(v, math.Ln2, v, v, v)
}

func (mathFunctions) Expm1(x Real) Real {
	e := math.Exp(x.V)
	return x.chain(math.Expm1(x.V), e, e, e)
}

func (mathFunctions) Log(x Real) Real   { return x.logarithm(math.Log(x.V), x.V, 1) }
func (mathFunctions) Log2(x Real) Real  { return x.logarithm(math.Log2(x.V), x.V, math.Log2E) }
func (mathFunctions) Log10(x Real) Real { return x.logarithm(math.Log10(x.V), x.V, math.Log10E) }
func (mathFunctions) Log1p(x Real) Real { return x.logarithm(math.Log1p(x.V), 1+x.V, 1) }

func (x Real) logarithm(v, of, factor float64) Real {
	return x.scaled(v, 1/of, factor, -factor, 2*factor)
}

func (mathFunctions) Sin(x Real) Real {
	if x.node == nil {
		return Const(math.Sin(x.V))
	}
	s, c := math.Sincos(x.V)
	return x.chain(s, c, -s, -c)
}

func (mathFunctions) Cos(x Real) Real {
	if x.node == nil {
		return Const(math.Cos(x.V))
	}
	s, c := math.Sincos(x.V)
	return x.chain(c, -s, -c, s)
}

func (mathFunctions) Sincos(x Real) (sin, cos Real) {
	s, c := math.Sincos(x.V)
	return x.chain(s, c, -s, -c), x.chain(c, -s, -c, s)
}

func (mathFunctions) Tan(x Real) Real {
	t := math.Tan(x.V)
	d := 1 + t*t
	return x.chain(t, d, 2*t*d, 2*d*(1+3*t*t))
}

func (mathFunctions) Sinh(x Real) Real {
	s, c := math.Sinh(x.V), math.Cosh(x.V)
	return x.chain(s, c, s, c)
}

func (mathFunctions) Cosh(x Real) Real {
	s, c := math.Sinh(x.V), math.Cosh(x.V)
	return x.chain(c, s, c, s)
}

func (mathFunctions) Tanh(x Real) Real {
	t, c := math.Tanh(x.V), math.Cosh(x.V)
	d := 1 / (c * c)
	return x.chain(t, d, -2*t*d, 2*d*(3*t*t-1))
}

func (mathFunctions) Asin(x Real) Real  { return x.arc(math.Asin(x.V), 1, (1-x.V)*(1+x.V), -1) }
func (mathFunctions) Acos(x Real) Real  { return x.arc(math.Acos(x.V), -1, (1-x.V)*(1+x.V), -1) }
func (mathFunctions) Asinh(x Real) Real { return x.arc(math.Asinh(x.V), 1, x.V*x.V+1, 1) }
func (mathFunctions) Acosh(x Real) Real { return x.arc(math.Acosh(x.V), 1, (x.V-1)*(x.V+1), 1) }

// arc returns a function whose slope is sign/√q, where q = c + s·x².
func (x Real) arc(v, sign, q, s float64) Real {
	if q == 0 {
		return x.root(v, 0.5)
	}
	d, r := sign/math.Sqrt(q), s*x.V/q
	return x.chain(v, d, -d*r, d*(3*r*r-s/q))
}

func (mathFunctions) Atan(x Real) Real  { return x.arcTangent(math.Atan(x.V), 1+x.V*x.V, 1) }
func (mathFunctions) Atanh(x Real) Real { return x.arcTangent(math.Atanh(x.V), (1-x.V)*(1+x.V), -1) }

// arcTangent returns a function whose slope is 1/q, where q = 1 + s·x².
func (x Real) arcTangent(v, q, s float64) Real {
	d, r := 1/q, s*x.V/q
	return x.chain(v, d, -2*d*r, d*(8*r*r-2*s/q))
}

// Atan2 measures the angle from the point's own direction.
func (m mathFunctions) Atan2(y, x Real) Real {
	v, r := math.Atan2(y.V, x.V), math.Hypot(x.V, y.V)
	if r == 0 {
		return x.Add(y).root(v, 0)
	}
	cos, sin := x.V/r, y.V/r
	return m.Atan(bilinear(x, y, 0, -sin, cos, 0).Div(bilinear(x, y, r, cos, sin, 0))).with(v)
}
