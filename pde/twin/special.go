package twin

import "math"

func (mathFunctions) Erf(x Real) Real  { return x.errorFunction(math.Erf(x.V), 1) }
func (mathFunctions) Erfc(x Real) Real { return x.errorFunction(math.Erfc(x.V), -1) }

func (x Real) errorFunction(v, sign float64) Real {
	d := sign * 2 / math.SqrtPi * math.Exp(-x.V*x.V)
	return x.chain(v, d, -2*x.V*d, (4*x.V*x.V-2)*d)
}

func (mathFunctions) Erfinv(x Real) Real  { return x.inverseError(math.Erfinv(x.V), 1) }
func (mathFunctions) Erfcinv(x Real) Real { return x.inverseError(math.Erfcinv(x.V), -1) }

func (x Real) inverseError(v, sign float64) Real {
	return x.scaled(v, sign*math.SqrtPi/2*math.Exp(v*v), 1, 2*v, 2+8*v*v)
}

func (mathFunctions) Gamma(x Real) Real {
	v := math.Gamma(x.V)
	p0, p1, p2 := polygamma(x.V)
	return x.chain(v, v*p0, v*(p0*p0+p1), v*(p0*p0*p0+3*p0*p1+p2))
}

func (mathFunctions) Lgamma(x Real) (Real, int) {
	v, sign := math.Lgamma(x.V)
	p0, p1, p2 := polygamma(x.V)
	return x.chain(v, p0, p1, p2), sign
}

// polygamma returns the first three derivatives of log Γ, by reflection, by
// recurrence, and by the asymptotic series where its terms fall below rounding.
func polygamma(x float64) (p0, p1, p2 float64) {
	const asymptotic = 20
	if x < 0 {
		p0, p1, p2 = polygamma(1 - x)
		cot := math.Pi / math.Tan(math.Pi*(x-math.Round(x)))
		square := math.Pi*math.Pi + cot*cot
		return p0 - cot, square - p1, p2 - 2*cot*square
	}
	for ; x < asymptotic; x++ {
		p0, p1, p2 = p0-1/x, p1+1/(x*x), p2-2/(x*x*x)
	}
	r := 1 / x
	p0, p1, p2 = p0+math.Log(x)-r/2, p1+r+r*r/2, p2-r*r-r*r*r
	power := 1.0
	for i, bernoulli := range [...]float64{1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66, -691.0 / 2730, 7.0 / 6} {
		n := float64(2*i + 2)
		power *= r * r
		term := bernoulli * power
		p0, p1, p2 = p0-term/n, p1+term*r, p2-(n+1)*term*r*r
	}
	return p0, p1, p2
}

func (mathFunctions) J0(x Real) Real        { return x.bessel(math.Jn, 0) }
func (mathFunctions) J1(x Real) Real        { return x.bessel(math.Jn, 1) }
func (mathFunctions) Jn(n int, x Real) Real { return x.bessel(math.Jn, n) }
func (mathFunctions) Y0(x Real) Real        { return x.bessel(math.Yn, 0) }
func (mathFunctions) Y1(x Real) Real        { return x.bessel(math.Yn, 1) }
func (mathFunctions) Yn(n int, x Real) Real { return x.bessel(math.Yn, n) }

// bessel applies 2·Zₙ′ = Zₙ₋₁ − Zₙ₊₁.
func (x Real) bessel(function func(int, float64) float64, n int) Real {
	if x.node == nil {
		return Const(function(n, x.V))
	}
	var z [7]float64
	for i := range z {
		z[i] = function(n-3+i, x.V)
	}
	return x.chain(z[3], (z[2]-z[4])/2, (z[1]-2*z[3]+z[5])/4, (z[0]-3*z[2]+3*z[4]-z[6])/8)
}
