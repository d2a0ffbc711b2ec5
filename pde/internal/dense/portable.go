package dense

import "math"

// This file defines what each kernel computes. A matrix is a slice and the
// distance between its rows; one that has a distance between columns too is
// read an entry at a time, so either orientation serves.

// productGo computes C −= A·B, or C = −A·B if fresh. C is m × n, A is m × k.
func productGo(m, n, k int, a []float64, aRow, aCol int, b []float64, ldb int, c []float64, ldc int, fresh bool) {
	if fresh {
		for i := range m {
			clear(c[i*ldc:][:n])
		}
	}
	for i := 1; i < m; i += 2 {
		combineTwoGo(k, a[(i-1)*aRow:], a[i*aRow:], aCol, b, ldb, c[(i-1)*ldc:][:n], c[i*ldc:][:n])
	}
	if i := m - 1; i%2 == 0 {
		combineGo(k, a[i*aRow:], aCol, b, ldb, c[i*ldc:][:n])
	}
}

// combineTwoGo is combineGo for y with x and for z with w, reading B once.
func combineTwoGo(k int, x, w []float64, step int, b []float64, ldb int, y, z []float64) {
	l := 0
	for ; l+4 <= k; l += 4 {
		var weights [8]float64
		for i := range 4 {
			weights[i], weights[4+i] = x[(l+i)*step], w[(l+i)*step]
		}
		combineFourGo(&weights, b[l*ldb:], ldb, y, z)
	}
	if l < k {
		combineGo(k-l, x[l*step:], step, b[l*ldb:], ldb, y)
		combineGo(k-l, w[l*step:], step, b[l*ldb:], ldb, z)
	}
}

// combineFourGo is a function of its own so that its loop has all the registers.
func combineFourGo(x *[8]float64, b []float64, ldb int, y, z []float64) {
	x0, x1, x2, x3, w0, w1, w2, w3 := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]
	z, b0, b1, b2, b3 := z[:len(y)], b[:len(y)], b[ldb:][:len(y)], b[2*ldb:][:len(y)], b[3*ldb:][:len(y)]
	for j := range y {
		y[j], z[j] = y[j]-x0*b0[j]-x1*b1[j]-x2*b2[j]-x3*b3[j], z[j]-w0*b0[j]-w1*b1[j]-w2*b2[j]-w3*b3[j]
	}
}

// combineGo subtracts from y the k rows of B, with weights step apart in x.
func combineGo(k int, x []float64, step int, b []float64, ldb int, y []float64) {
	l := 0
	for ; l+4 <= k; l += 4 {
		x0, x1, x2, x3 := x[l*step], x[(l+1)*step], x[(l+2)*step], x[(l+3)*step]
		b0, b1, b2, b3 := b[l*ldb:][:len(y)], b[(l+1)*ldb:][:len(y)], b[(l+2)*ldb:][:len(y)], b[(l+3)*ldb:][:len(y)]
		for j := range y {
			y[j] -= (x0*b0[j] + x1*b1[j]) + (x2*b2[j] + x3*b3[j])
		}
	}
	for ; l < k; l++ {
		x0 := x[l*step]
		for j, v := range b[l*ldb:][:len(y)] {
			y[j] -= x0 * v
		}
	}
}

// dotsGo computes y −= A·x, where A is m × n.
func dotsGo(m, n int, a []float64, lda int, x, y []float64) {
	x = x[:n]
	for i := range m {
		row := a[i*lda:][:n]
		var even, odd float64
		for j := 1; j < n; j += 2 {
			even += row[j-1] * x[j-1]
			odd += row[j] * x[j]
		}
		if n%2 == 1 {
			even += row[n-1] * x[n-1]
		}
		y[i] -= even + odd
	}
}

// substituteGo computes X = T⁻¹·X, where X is m × n and T is lower triangular.
// The diagonal is 1 if unit, and otherwise stored as reciprocals.
func substituteGo(m, n int, t []float64, tRow, tCol int, unit bool, x []float64, ldx int) {
	for i := range m {
		xi := x[i*ldx:][:n]
		for l := range i {
			weight := t[i*tRow+l*tCol]
			for j, v := range x[l*ldx:][:n] {
				xi[j] -= weight * v
			}
		}
		if !unit {
			scaleGo(xi, t[i*(tRow+tCol)])
		}
	}
}

// multipliersGo is substituteGo for a 4 × 4 triangle stored by rows. It keeps a
// copy of X in saved, and returns the largest magnitude in the result.
func multipliersGo(n int, t *[16]float64, x []float64, ldx int, saved []float64) float64 {
	copyGo(block, n, x, ldx, saved, n)
	substituteGo(block, n, t[:], block, 1, false, x, ldx)
	size := 0.0
	for i := range block {
		size = max(size, largestGo(x[i*ldx:][:n]))
	}
	return size
}

// addGo computes D += S, where S is m × n.
func addGo(m, n int, s []float64, lds int, d []float64, ldd int) {
	for i := range m {
		di := d[i*ldd:][:n]
		for j, v := range s[i*lds:][:n] {
			di[j] += v
		}
	}
}

// addTransposedGo computes D += Sᵀ, where S is m × n.
func addTransposedGo[T Scalar](m, n int, s []T, lds int, d []T, ldd int) {
	for j := range n {
		dj := d[j*ldd:][:m]
		for i := range dj {
			dj[i] += s[i*lds+j]
		}
	}
}

// rotateGo computes D = i·S, where the m × n real numbers of S are complex ones.
func rotateGo(m, n int, s []float64, lds int, d []float64, ldd int) {
	for i := range m {
		from, to := s[i*lds:][:n], d[i*ldd:][:n]
		for j := 1; j < n; j += 2 {
			to[j-1], to[j] = -from[j], from[j-1]
		}
	}
}

// copyGo computes D = S, where S is m × n.
func copyGo(m, n int, s []float64, lds int, d []float64, ldd int) {
	for i := range m {
		copy(d[i*ldd:][:n], s[i*lds:])
	}
}

// columnSizesGo raises each of sizes to the largest magnitude in its column of
// the m × n matrix A, passing over NaN.
func columnSizesGo(m, n int, a []float64, lda int, sizes []float64) {
	sizes = sizes[:n]
	for i := range m {
		for j, v := range a[i*lda:][:n] {
			if v = math.Abs(v); v > sizes[j] {
				sizes[j] = v
			}
		}
	}
}

// largestGo returns the largest magnitude in x, passing over NaN.
func largestGo(x []float64) float64 {
	size := 0.0
	for _, v := range x {
		if v = math.Abs(v); v > size {
			size = v
		}
	}
	return size
}

// scaleGo multiplies x by factor.
func scaleGo(x []float64, factor float64) {
	for i := range x {
		x[i] *= factor
	}
}
