package dense

// smallFront is the most entries in the columns of a front that is prefetched whole.
const smallFront = 1024

// Forward replaces X by L⁻¹·X, or by U⁻ᵀ·X if transposed, after the exchanges
// of the elimination. X has a row of the given width for each row of f. Past
// the pivots it is then the right-hand side for the complement.
func (w *Worker) Forward(f *Front, x []float64, width int, transposed bool) {
	for _, s := range f.swaps {
		if s.column == transposed {
			exchange(x, width, int(s.i), int(s.j))
		}
	}
	n, p := f.Order(), f.Pivots
	switch {
	case p == 0:
	case transposed:
		w.solveLower(p, width, f.Data, n, 1, false, x, width)
		w.subtract(f.S-p, width, p, f.Data[p*n:], n, 1, x, x[p*width:], width)
		w.subtract(f.B, width, p, f.Upper(), 1, f.B, x, x[f.S*width:], width)
	default:
		w.solveLower(p, width, f.Data, 1, n, true, x, width)
		w.subtract(n-p, width, p, f.Data[p:], 1, n, x, x[p*width:], width)
	}
}

// Backward completes Forward, once the rows of X past the pivots hold the
// solution for the complement.
func (w *Worker) Backward(f *Front, x []float64, width int, transposed bool) {
	n, p := f.Order(), f.Pivots
	switch {
	case p == 0:
	case transposed:
		w.subtract(p, width, n-p, f.Data[p:], n, 1, x[p*width:], x, width)
		w.solveUpper(p, width, f.Data, n, 1, true, x, width)
	default:
		w.subtract(p, width, f.B, f.Upper(), f.B, 1, x[f.S*width:], x, width)
		w.subtract(p, width, f.S-p, f.Data[p*n:], 1, n, x[p*width:], x, width)
		w.solveUpper(p, width, f.Data, 1, n, false, x, width)
	}
	for i := len(f.swaps) - 1; i >= 0; i-- {
		if s := f.swaps[i]; s.column != transposed {
			exchange(x, width, int(s.i), int(s.j))
		}
	}
}

// Prefetch asks for what Forward reads of a small front, or Backward if back,
// since the processor does not foresee it.
func (f *Front) Prefetch(back, transposed bool) {
	n := f.Order()
	switch {
	case f.S*n > smallFront:
	case back == transposed: // L
		prefetch(1, f.S*n, f.Data, 0)
	default:
		prefetch(1, f.S*f.B, f.Upper(), 0)
		prefetch(f.S, f.S, f.Data, n)
	}
}

// Prefetch asks for the start of x to be brought into the cache.
func Prefetch(x []float64) { prefetch(1, 1, x, 0) }

// subtract computes Y −= A·X, where Y is m × n and X is k × n, both with rows
// ld apart. One of aRow and aCol is 1.
func (w *Worker) subtract(m, n, k int, a []float64, aRow, aCol int, x, y []float64, ld int) {
	// The processor reads ahead in only so many columns of A at once.
	const streams = 16
	switch {
	case m == 0 || k == 0:
	case ld == 1 && aCol == 1:
		w.Dots(m, k, a, aRow, x, y)
	case ld == 1:
		w.Combine(k, m, a, aCol, x, y)
	case n <= tileColumns && aCol != 1 && m*k > smallFront:
		for l := 0; l < k; l += streams {
			w.product(m, n, min(streams, k-l), a[l*aCol:], aRow, aCol, x[l*ld:], ld, y, ld, false)
		}
	default:
		w.multiply(m, n, k, a, aRow, aCol, x, ld, y, ld, false)
	}
}

// splitTriangle returns where to split a triangle of order m, or 0 if one
// kernel should solve with it.
func splitTriangle(m int) int {
	switch {
	case m > 10*block:
		return half(m)
	case m%block != 0:
		return m - m%block
	}
	return 0
}

// prefetchTriangle asks for a triangle that lies in a large front.
func prefetchTriangle(m int, t []float64, ld int) {
	if ld > m && m*ld > 4*smallFront {
		prefetch(m, m, t, ld)
	}
}

// solveLower computes X = T⁻¹·X, where X is m × n and T is lower triangular.
func (w *Worker) solveLower(m, n int, t []float64, tRow, tCol int, unit bool, x []float64, ld int) {
	h := splitTriangle(m)
	if h == 0 {
		prefetchTriangle(m, t, max(tRow, tCol))
		w.substitute(m, n, t, 0, tRow, tCol, unit, x, 0, ld)
		return
	}
	w.solveLower(h, n, t, tRow, tCol, unit, x, ld)
	w.subtract(m-h, n, h, t[h*tRow:], tRow, tCol, x, x[h*ld:], ld)
	w.solveLower(m-h, n, t[h*(tRow+tCol):], tRow, tCol, unit, x[h*ld:], ld)
}

// solveUpper is solveLower for an upper triangle.
func (w *Worker) solveUpper(m, n int, t []float64, tRow, tCol int, unit bool, x []float64, ld int) {
	h := splitTriangle(m)
	if h == 0 {
		prefetchTriangle(m, t, max(tRow, tCol))
		w.substitute(m, n, t, (m-1)*(tRow+tCol), -tRow, -tCol, unit, x, (m-1)*ld, -ld)
		return
	}
	w.solveUpper(m-h, n, t[h*(tRow+tCol):], tRow, tCol, unit, x[h*ld:], ld)
	w.subtract(h, n, m-h, t[h*tCol:], tRow, tCol, x[h*ld:], x, ld)
	w.solveUpper(h, n, t, tRow, tCol, unit, x, ld)
}

// solveAcross computes X = X·T⁻¹, where X is m × n and T is upper triangular
// with a unit diagonal. The rows of both are ld apart.
func (w *Worker) solveAcross(m, n int, t, x []float64, ld int) {
	if n == block {
		t01, t02, t03, t12, t13, t23 := t[1], t[2], t[3], t[ld+2], t[ld+3], t[2*ld+3]
		for i := range m {
			row := (*[block]float64)(x[i*ld:])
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
	w.solveAcross(m, h, t, x, ld)
	w.multiply(m, n-h, h, x, ld, 1, t[h:], ld, x[h:], ld, false)
	w.solveAcross(m, n-h, t[h*ld+h:], x[h:], ld)
}
