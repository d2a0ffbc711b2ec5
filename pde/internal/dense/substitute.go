package dense

// Vectors is right-hand sides side by side, so that one pass over the factors
// serves them all: a matrix by rows, with a column for each.
type Vectors[T Scalar] struct {
	Data  []T
	Width int // as returned by [Width]
}

// Width returns the number of columns that hold count right-hand sides: a single
// real number, or whole vector registers.
func Width[T Scalar](count int) int {
	if Parts[T]()*count == 1 {
		return 1
	}
	perRegister := 4 / Parts[T]()
	return (count + perRegister - 1) / perRegister * perRegister
}

// Row returns row i.
func (x Vectors[T]) Row(i int32) []T { return x.Data[int(i)*x.Width:][:x.Width] }

// Forward replaces X by L⁻¹·X, or by U⁻ᵀ·X if transposed, after the exchanges of
// the elimination. X is the given rows of x, one for each row of the packed front;
// the kernels do not check that x has them. Past the pivots, X is then the
// right-hand side for the complement. A complex transpose is not conjugated.
func (f *Front[T]) Forward(k Kernels, x Vectors[T], rows []int32, transposed bool) {
	for _, s := range f.swaps {
		if s.column == transposed {
			exchange(x.Data, x.Width, int(rows[s.i]), int(rows[s.j]))
		}
	}
	stream := f.lower
	if transposed {
		stream = f.upper
	}
	switch rows = rows[:f.Order()]; {
	case f.Pivots == 0:
	case k == portable:
		forwardGo(f.Pivots, stream, rows, x)
	default:
		k.forward(Parts[T](), f.Pivots, Reals(stream), rows, Reals(x.Data), Parts[T]()*x.Width)
	}
}

// Backward completes Forward, once the rows of X past the pivots hold the
// solution for the complement.
func (f *Front[T]) Backward(k Kernels, x Vectors[T], rows []int32, transposed bool) {
	stream := f.upper
	if transposed {
		stream = f.lower
	}
	switch rows = rows[:f.Order()]; {
	case f.Pivots == 0:
	case k == portable:
		backwardGo(f.Pivots, stream, rows, x)
	default:
		k.backward(Parts[T](), f.Pivots, Reals(stream), rows, Reals(x.Data), Parts[T]()*x.Width)
	}
	for i := len(f.swaps) - 1; i >= 0; i-- {
		if s := f.swaps[i]; s.column != transposed {
			exchange(x.Data, x.Width, int(rows[s.i]), int(rows[s.j]))
		}
	}
}

// forwardGo solves with the triangle of a stream, and subtracts the product of
// the rest of the stream with the result from the other rows.
func forwardGo[T Scalar](pivots int, stream []T, rows []int32, x Vectors[T]) {
	for k := 0; k < pivots; {
		width := panelWidth(k, pivots)
		for c := range x.Width {
			column := x.Data[c:]
			var y [block]T
			for j, row := range rows[k : k+width] {
				v := column[int(row)*x.Width]
				for l := range j {
					v -= stream[j*width+l] * y[l]
				}
				y[j] = v * stream[j*width+j]
				column[int(row)*x.Width] = y[j]
			}
			for i, row := range rows[k+width:] {
				if a := stream[(width+i)*width:]; width == 1 {
					column[int(row)*x.Width] -= a[0] * y[0]
				} else {
					column[int(row)*x.Width] -= (a[3]*y[3] + a[2]*y[2]) + (a[1]*y[1] + a[0]*y[0])
				}
			}
		}
		stream, k = stream[width*(len(rows)-k):], k+width
	}
}

// backwardGo is the transpose of forwardGo.
func backwardGo[T Scalar](pivots int, stream []T, rows []int32, x Vectors[T]) {
	for end := pivots; end > 0; {
		width := 1
		if end%block == 0 {
			width = block
		}
		k := end - width
		start := len(stream) - width*(len(rows)-k)
		panel := stream[start:]
		for c := range x.Width {
			column := x.Data[c:]
			var s0, s1, s2, s3 T
			for i, row := range rows[end:] {
				if a, v := panel[(width+i)*width:], column[int(row)*x.Width]; width == 1 {
					s0 += a[0] * v
				} else {
					s3, s2, s1, s0 = s3+a[3]*v, s2+a[2]*v, s1+a[1]*v, s0+a[0]*v
				}
			}
			sums := [block]T{s0, s1, s2, s3}
			for j := width - 1; j >= 0; j-- {
				v := &column[int(rows[k+j])*x.Width]
				*v = (*v - sums[j]) * panel[j*width+j]
				for l := range j {
					sums[l] += panel[j*width+l] * *v
				}
			}
		}
		stream, end = stream[:start], k
	}
}

// Subtract computes C −= A·X, where C has m rows and X has k. One of aRow and aCol,
// the distances between the rows and the columns of A, is 1.
func Subtract[T Scalar](w *Worker, m, k int, a []T, aRow, aCol int, x Vectors[T], c []T) {
	switch {
	case Parts[T]()*x.Width > 1:
		multiply(w, m, x.Width, k, a, aRow, aCol, x.Data, x.Width, c, x.Width, false)
	case aCol == 1:
		w.Dots(m, k, Reals(a), aRow, Reals(x.Data), Reals(c))
	default:
		w.Combine(k, m, Reals(a), aCol, Reals(x.Data), Reals(c))
	}
}
