package reach

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

const (
	// waveRatio is that of successive wave numbers.
	waveRatio = 1.6
	// undamped is the real part, relative to the rate's size, that counts as zero.
	// Rounding errors split a double root by less.
	undamped = 1e-6
)

// dispersion returns the largest growth rate of the waves exp(ik·x + μt) with the
// coefficients frozen at the given points, and the largest frequency of those that
// grow.
func dispersion(op *Operator, points []int) (growth, frequency float64) {
	growth = math.Inf(-1)
	symbol := make([]complex128, op.Fields*op.Fields)
	for _, direction := range directions(op.dim()) {
		var waves [][]complex128
		for k := op.Wave; k < waveRatio*max(op.Shortest, op.Wave); k *= waveRatio {
			waves = append(waves, derivativesOf(op.Slots, direction, k))
		}
		rates := make([][]complex128, len(waves))
		for _, at := range points {
			for j, wave := range waves {
				rates[j] = op.rates(rates[j][:0], op.Points[at], wave, symbol)
			}
			g, f := growingBands(rates)
			growth, frequency = max(growth, g), max(frequency, f)
		}
	}
	return growth, frequency
}

// growingBands takes the rates of successive wave numbers, each list by falling
// real part. It counts a band that grows at one of them, or that peaks so that it
// could grow between two, as far as the wave numbers on either side.
func growingBands(rates [][]complex128) (growth, frequency float64) {
	growth = math.Inf(-1)
	for j, list := range rates {
		before, after := rates[max(j-1, 0)], rates[min(j+1, len(rates)-1)]
		for band, mu := range list[:min(len(list), len(before), len(after))] {
			peak, sides := real(mu), [2]float64{real(before[band]), real(after[band])}
			if peak > max(sides[0], sides[1]) {
				// A parabola through the three rises by an eighth of the fall at most.
				peak += (peak - min(sides[0], sides[1])) / 4
			}
			peak -= undamped * cmplx.Abs(mu)
			if growth = max(growth, peak); peak > 0 {
				frequency = max(frequency, math.Abs(imag(before[band])), math.Abs(imag(mu)), math.Abs(imag(after[band])))
			}
		}
	}
	return growth, frequency
}

// directions returns unit vectors along the axes and the diagonals, one of each
// opposite two.
func directions(dim int) (list [][3]float64) {
	count := int(math.Pow(3, float64(dim)))
	for code := count/2 + 1; code < count; code++ {
		var d [3]float64
		for a, digits := 0, code; a < dim; a, digits = a+1, digits/3 {
			d[a] = float64(digits%3 - 1)
		}
		length := math.Sqrt(d[0]*d[0] + d[1]*d[1] + d[2]*d[2])
		list = append(list, [3]float64{d[0] / length, d[1] / length, d[2] / length})
	}
	return list
}

// derivativesOf returns those of exp(ik·x) at 0, for each slot.
func derivativesOf(slots [][3]int, direction [3]float64, k float64) []complex128 {
	wave := slices.Repeat([]complex128{1}, len(slots))
	for s, slot := range slots {
		for a, power := range slot {
			for range power {
				wave[s] *= complex(0, k*direction[a])
			}
		}
	}
	return wave
}

// rates appends the roots μ of the dispersion relation for one wave at one point,
// by falling real part. symbol is scratch.
func (op *Operator) rates(dst []complex128, p Point, wave, symbol []complex128) []complex128 {
	n := op.Fields
	for entry := range symbol {
		var re, im float64
		for slot, c := range p.Coefficients[entry*len(wave):][:len(wave)] {
			re, im = re+c*real(wave[slot]), im+c*imag(wave[slot])
		}
		symbol[entry] = complex(re, im)
	}
	eliminateAlgebraic(symbol, p.Mass)
	reduced := symbol[:0]
	for entry, z := range symbol {
		if m := p.Mass[entry/n]; m != 0 && p.Mass[entry%n] != 0 {
			reduced = append(reduced, complex(real(z)/m, imag(z)/m))
		}
	}
	dst = eigenvalues(dst, reduced)
	slices.SortFunc(dst, func(a, b complex128) int { return cmp.Compare(real(b), real(a)) })
	return dst
}

// eliminateAlgebraic removes the fields without mass from a square matrix, by
// Gauss's method with the equations without mass. A field that those do not hold,
// such as a pressure, is left out: it only projects the others.
func eliminateAlgebraic(a []complex128, mass []float64) {
	n := len(mass)
	for f, m := range mass {
		if m != 0 {
			continue
		}
		for step := range n {
			i := (f + step) % n
			pivot := a[i*n:][:n]
			if mass[i] != 0 || pivot[f] == 0 {
				continue
			}
			for k := range n {
				if row := a[k*n:][:n]; k != i && row[f] != 0 {
					cmplxs.AddScaled(row, -row[f]/pivot[f], pivot)
					row[f] = 0
				}
			}
			clear(pivot)
			break
		}
	}
}

// eigenvalues appends those of a square matrix. From the order 3 on, their
// conjugates come with them. It appends none if the matrix is not finite.
func eigenvalues(dst, a []complex128) []complex128 {
	if sum := cmplxs.Sum(a); cmplx.IsNaN(sum) || cmplx.IsInf(sum) {
		return dst
	}
	switch len(a) {
	case 0, 1:
		return append(dst, a...)
	case 4:
		mean, half := (a[0]+a[3])/2, (a[0]-a[3])/2
		root := cmplx.Sqrt(half*half + a[1]*a[2])
		if real(mean*cmplx.Conj(root)) < 0 {
			root = -root
		}
		if mean+root == 0 {
			return append(dst, 0, 0)
		}
		return append(dst, mean+root, (a[0]*a[3]-a[1]*a[2])/(mean+root))
	}
	n := int(math.Round(math.Sqrt(float64(len(a)))))
	doubled := mat.NewDense(2*n, 2*n, nil)
	for entry, z := range a {
		i, j := entry/n, entry%n
		doubled.Set(i, j, real(z))
		doubled.Set(n+i, n+j, real(z))
		doubled.Set(n+i, j, imag(z))
		doubled.Set(i, n+j, -imag(z))
	}
	var solved mat.Eigen
	if !solved.Factorize(doubled, mat.EigenNone) {
		return dst
	}
	return append(dst, solved.Values(nil)...)
}
