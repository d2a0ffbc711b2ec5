package dense

// The solves for a single right-hand side. They take a block of pivots at a
// time, with its small triangle in registers, and always run along the stored
// columns: by combinations for L and U, and by dot products for their transposes.

// corner returns the columns of the diagonal block at pivot k.
func (f *Front) corner(k int) (a, b, c, d *[block]float64) {
	n := f.Order()
	t := f.Data[k*n+k:]
	return (*[block]float64)(t), (*[block]float64)(t[n:]), (*[block]float64)(t[2*n:]), (*[block]float64)(t[3*n:])
}

// forwardOne replaces x by L⁻¹·x.
func (w *Worker) forwardOne(f *Front, x []float64) {
	n, k := f.Order(), 0
	for ; k+block <= f.Pivots; k += block {
		a, b, c, _ := f.corner(k)
		y := (*[block]float64)(x[k:])
		y1 := y[1] - a[1]*y[0]
		y2 := y[2] - a[2]*y[0] - b[2]*y1
		y[1], y[2], y[3] = y1, y2, y[3]-a[3]*y[0]-b[3]*y1-c[3]*y2
		w.Combine(block, n-k-block, f.Data[k*n+k+block:], n, y[:], x[k+block:])
	}
	if p := f.Pivots; k < p {
		substituteGo(p-k, 1, f.Data, k*n+k, 1, n, true, x, k, 1)
		w.Combine(p-k, n-p, f.Data[k*n+p:], n, x[k:], x[p:])
	}
}

// backwardOne solves with the pivots' rows of U.
func (w *Worker) backwardOne(f *Front, x []float64) {
	n, p := f.Order(), f.Pivots
	w.Dots(p, f.B, f.Upper(), f.B, x[f.S:], x)
	k := p - p%block
	if k < f.S {
		w.Combine(f.S-p, p, f.Data[p*n:], n, x[p:], x)
		substituteGo(p-k, 1, f.Data, (p-1)*(n+1), -1, -n, false, x, p-1, -1)
		w.Combine(p-k, k, f.Data[k*n:], n, x[k:], x)
	}
	for k -= block; k >= 0; k -= block {
		a, b, c, d := f.corner(k)
		y := (*[block]float64)(x[k:])
		y3 := y[3] * d[3]
		y2 := (y[2] - d[2]*y3) * c[2]
		y1 := (y[1] - d[1]*y3 - c[1]*y2) * b[1]
		y[0], y[1], y[2], y[3] = (y[0]-d[0]*y3-c[0]*y2-b[0]*y1)*a[0], y1, y2, y3
		w.Combine(block, k, f.Data[k*n:], n, y[:], x)
	}
}

// forwardOneTransposed replaces x by U⁻ᵀ·x.
func (w *Worker) forwardOneTransposed(f *Front, x []float64) {
	n, p, k := f.Order(), f.Pivots, 0
	for ; k+block <= p; k += block {
		a, b, c, d := f.corner(k)
		y := (*[block]float64)(x[k:])
		w.Dots(block, k, f.Data[k*n:], n, x, y[:])
		y0 := y[0] * a[0]
		y1 := (y[1] - b[0]*y0) * b[1]
		y2 := (y[2] - c[0]*y0 - c[1]*y1) * c[2]
		y[0], y[1], y[2], y[3] = y0, y1, y2, (y[3]-d[0]*y0-d[1]*y1-d[2]*y2)*d[3]
	}
	if k < f.S {
		w.Dots(p-k, k, f.Data[k*n:], n, x, x[k:])
		substituteGo(p-k, 1, f.Data, k*n+k, n, 1, false, x, k, 1)
		w.Dots(f.S-p, p, f.Data[p*n:], n, x, x[p:])
	}
	w.Combine(p, f.B, f.Upper(), f.B, x, x[f.S:])
}

// backwardOneTransposed solves with the pivots' rows of Lᵀ.
func (w *Worker) backwardOneTransposed(f *Front, x []float64) {
	n, p := f.Order(), f.Pivots
	w.Dots(p, n-p, f.Data[p:], n, x[p:], x)
	k := p - p%block
	substituteGo(p-k, 1, f.Data, (p-1)*(n+1), -n, -1, true, x, p-1, -1)
	for k -= block; k >= 0; k -= block {
		a, b, c, _ := f.corner(k)
		y := (*[block]float64)(x[k:])
		w.Dots(block, p-k-block, f.Data[k*n+k+block:], n, x[k+block:], y[:])
		y2 := y[2] - c[3]*y[3]
		y1 := y[1] - b[3]*y[3] - b[2]*y2
		y[0], y[1], y[2] = y[0]-a[3]*y[3]-a[2]*y2-a[1]*y1, y1, y2
	}
}

// Prefetch asks for the start of what Forward reads of f, or Backward if back.
// The processor does not foresee it in small fronts.
func (f *Front) Prefetch(back, transposed bool) {
	const most = 1024
	data := f.Data
	if back == transposed { // L
		data = data[:f.S*f.Order()]
	}
	prefetch(data[:min(len(data), most)])
}
