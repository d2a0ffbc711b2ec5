package dense

// The factors of a front are kept as two streams, L and Uᵀ, which have the same
// form: a lower trapezoid with a column for each pivot. It is cut into panels of
// block columns, and then single ones. A panel starts at its diagonal, which holds
// reciprocals, and is stored by rows. A solve reads one stream straight forward,
// and the other straight back.

// PackedSize returns the length of each stream of a front.
func PackedSize(order, pivots int) int {
	singles := pivots % block
	whole := pivots - singles
	return whole*order - whole*(whole-block)/2 + singles*(order-whole) - singles*(singles-1)/2
}

// panelWidth returns the number of columns of the panel that starts at pivot k.
func panelWidth(k, pivots int) int {
	if k+block <= pivots {
		return block
	}
	return 1
}

// Pack moves the factors into lower and upper, each of [PackedSize] entries, and
// gives up Data.
func (f *Front[T]) Pack(w *Worker, lower, upper []T) {
	f.lower, f.upper = lower, upper
	n, right := f.Order(), f.Upper()
	for k := 0; k < f.Pivots; {
		width, corner := panelWidth(k, f.Pivots), f.Data[k*n+k:]
		if width == 1 {
			copy(lower[:n-k], corner)
			for j := range f.S - k {
				upper[j] = corner[j*n]
			}
			copy(upper[f.S-k:n-k], right[k*f.B:])
		} else {
			interleave(w.Kernels, n-k, corner, n, lower)
			z := Parts[T]()
			w.copyBlock(f.S-k, z*block, Reals(corner), z*n, Reals(upper), z*block)
			interleave(w.Kernels, f.B, right[k*f.B:], f.B, upper[block*(f.S-k):])
		}
		for j := range width {
			lower[j*(width+1)] = 1
		}
		lower, upper, k = lower[width*(n-k):], upper[width*(n-k):], k+width
	}
	f.Data = nil
}

// interleave computes D = Sᵀ, where S is block × n and D has no gaps.
func interleave[T Scalar](k Kernels, n int, s []T, lds int, d []T) {
	done := 0
	switch {
	case k == portable || n < 2:
	case Parts[T]() == 2:
		done = n
		interleaveComplexAVX2(n, first(view[complex128](s), block, n, lds, 1), lds, &view[complex128](d)[:block*n][0])
	default:
		done = n - n%2
		interleaveAVX2(done, first(Reals(s), block, done, lds, 1), lds, &Reals(d)[:block*done][0])
	}
	for j := done; j < n; j++ {
		row := (*[block]T)(d[block*j:])
		row[0], row[1], row[2], row[3] = s[j], s[lds+j], s[2*lds+j], s[3*lds+j]
	}
}
