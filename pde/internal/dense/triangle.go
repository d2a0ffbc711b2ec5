package dense

// solveLower computes X = T⁻¹·X, where X is m × n by rows, and T is lower
// triangular by columns, with a unit diagonal.
func solveLower[T Scalar](w *Worker, m, n int, t []T, ldt int, x []T, ldx int) {
	// largest is the order up to which the kernel is faster than products.
	const largest = 10 * block
	h := half(m)
	switch {
	case Parts[T]() == 1 && m%block == 0 && m <= largest:
		w.substitute(m, n, Reals(t), ldt, Reals(x), ldx)
		return
	case m <= block:
		for l := range m - 1 {
			subtractOuter(w.Kernels, m-l-1, n, t[l*ldt+l+1:], 1, x[l*ldx:], x[(l+1)*ldx:], ldx)
		}
		return
	case Parts[T]() == 1 && m <= largest:
		h = m - m%block
	}
	solveLower(w, h, n, t, ldt, x, ldx)
	multiply(w, m-h, n, h, t[h:], 1, ldt, x, ldx, x[h*ldx:], ldx, false)
	solveLower(w, m-h, n, t[h*(1+ldt):], ldt, x[h*ldx:], ldx)
}

// solveAcross computes X = X·T⁻¹, where X is m × n and T is upper triangular
// with a unit diagonal. The rows of both are ld apart.
func solveAcross[T Scalar](w *Worker, m, n int, t, x []T, ld int) {
	if n == block {
		t01, t02, t03, t12, t13, t23 := t[1], t[2], t[3], t[ld+2], t[ld+3], t[2*ld+3]
		for i := range m {
			row := (*[block]T)(x[i*ld:])
			x0 := row[0]
			x1 := row[1] - x0*t01
			x2 := row[2] - x0*t02 - x1*t12
			row[1], row[2], row[3] = x1, x2, row[3]-x0*t03-x1*t13-x2*t23
		}
		return
	}
	if n < block {
		for i := range m {
			row := x[i*ld:][:n]
			for l, v := range row {
				for j := l + 1; j < n; j++ {
					row[j] -= v * t[l*ld+j]
				}
			}
		}
		return
	}
	h := half(n)
	solveAcross(w, m, h, t, x, ld)
	multiply(w, m, n-h, h, x, ld, 1, t[h:], ld, x[h:], ld, false)
	solveAcross(w, m, n-h, t[h*ld+h:], x[h:], ld)
}
