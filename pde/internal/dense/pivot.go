package dense

import "math"

// choose brings a pivot for column k to the diagonal, or reports that the
// column is poor. NaN is never poor: it would only be delayed again and again.
func (e *elimination[T]) choose(k int) bool {
	column := e.Data[k*e.n:][:e.n]
	row, pivot := k, magnitude(column[k])
	largest := e.w.Largest(Reals(column[k:]))
	if pivot < e.quick*largest {
		for i := k + 1; i < e.S; i++ {
			if v := magnitude(column[i]); v > pivot {
				row, pivot = i, v
			}
		}
	}
	size := e.size(k)
	poor := pivot < e.ratio*largest || max(pivot, largest) < e.floor*size
	if poor && !e.force {
		return false
	}
	e.swapRows(k, row)
	if e.force {
		e.Least = min(e.Least, pivot/size)
	}
	if poor {
		if e.tiny > 0 {
			e.tiny--
			size *= epsilon
		} else {
			e.Least = min(e.Least, epsilon)
		}
		re, _ := split(column[k])
		column[k] = join[T](math.Copysign(max(size, largest), re), 0)
	}
	return true
}

func (e *elimination[T]) swapRows(i, j int) {
	if i == j {
		return
	}
	columns := e.Data[:e.S*e.n]
	for at := 0; at < len(columns); at += e.n {
		columns[at+i], columns[at+j] = columns[at+j], columns[at+i]
	}
	exchange(e.Upper(), e.B, i, j)
	e.record(swap{i: int32(i), j: int32(j)})
}

func (e *elimination[T]) swapColumns(i, j int) {
	if i == j {
		return
	}
	exchange(e.Data, e.n, i, j)
	exchange(e.sizes, 1, i, j)
	e.record(swap{i: int32(i), j: int32(j), column: true})
}

func (e *elimination[T]) record(s swap) {
	e.swaps = append(e.swaps, s)
	if Parts[T]() == 1 {
		e.Det.Fraction = -e.Det.Fraction
	}
}

// exchange swaps stretches i and j of x, each of length n.
func exchange[T Scalar](x []T, n, i, j int) {
	a, b := x[i*n:][:n], x[j*n:][:n]
	for l := range a {
		a[l], b[l] = b[l], a[l]
	}
}
