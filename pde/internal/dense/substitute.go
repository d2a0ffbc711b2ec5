package dense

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
	case width == 1 && transposed:
		w.forwardOneTransposed(f, x)
	case width == 1:
		w.forwardOne(f, x)
	case transposed:
		w.solveLower(p, width, f.Data, n, 1, false, x, width)
		w.multiply(f.S-p, width, p, f.Data[p*n:], n, 1, x, width, x[p*width:], width, false)
		w.multiply(f.B, width, p, f.Upper(), 1, f.B, x, width, x[f.S*width:], width, false)
	default:
		w.solveLower(p, width, f.Data, 1, n, true, x, width)
		w.multiply(n-p, width, p, f.Data[p:], 1, n, x, width, x[p*width:], width, false)
	}
}

// Backward completes Forward, once the rows of X past the pivots hold the
// solution for the complement.
func (w *Worker) Backward(f *Front, x []float64, width int, transposed bool) {
	n, p := f.Order(), f.Pivots
	switch {
	case p == 0:
	case width == 1 && transposed:
		w.backwardOneTransposed(f, x)
	case width == 1:
		w.backwardOne(f, x)
	case transposed:
		w.multiply(p, width, n-p, f.Data[p:], n, 1, x[p*width:], width, x, width, false)
		w.solveUpper(p, width, f.Data, n, 1, true, x, width)
	default:
		w.multiply(p, width, f.B, f.Upper(), f.B, 1, x[f.S*width:], width, x, width, false)
		w.multiply(p, width, f.S-p, f.Data[p*n:], 1, n, x[p*width:], width, x, width, false)
		w.solveUpper(p, width, f.Data, 1, n, false, x, width)
	}
	for i := len(f.swaps) - 1; i >= 0; i-- {
		if s := f.swaps[i]; s.column != transposed {
			exchange(x, width, int(s.i), int(s.j))
		}
	}
}

// solveLower computes X = T⁻¹·X, where X is m × n and T is lower triangular.
func (w *Worker) solveLower(m, n int, t []float64, tRow, tCol int, unit bool, x []float64, ld int) {
	if m <= block {
		w.substitute(m, n, t, 0, tRow, tCol, unit, x, 0, ld)
		return
	}
	h := half(m)
	w.solveLower(h, n, t, tRow, tCol, unit, x, ld)
	w.multiply(m-h, n, h, t[h*tRow:], tRow, tCol, x, ld, x[h*ld:], ld, false)
	w.solveLower(m-h, n, t[h*(tRow+tCol):], tRow, tCol, unit, x[h*ld:], ld)
}

// solveUpper is solveLower for an upper triangle.
func (w *Worker) solveUpper(m, n int, t []float64, tRow, tCol int, unit bool, x []float64, ld int) {
	if m <= block {
		w.substitute(m, n, t, (m-1)*(tRow+tCol), -tRow, -tCol, unit, x, (m-1)*ld, -ld)
		return
	}
	h := half(m)
	w.solveUpper(m-h, n, t[h*(tRow+tCol):], tRow, tCol, unit, x[h*ld:], ld)
	w.multiply(h, n, m-h, t[h*tCol:], tRow, tCol, x[h*ld:], ld, x, ld, false)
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
