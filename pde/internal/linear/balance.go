package linear

import "math"

// Balance returns scales d that bring the entries bᵢⱼ·dⱼ/dᵢ off the diagonal
// down to 1, or as far as they go: Osborne's iteration, which here leaves small
// entries alone.
func Balance(b [][]float64) []float64 {
	d := make([]float64, len(b))
	for i := range d {
		d[i] = 1
	}
	for range 20 {
		for i := range b {
			row, column := 0.0, 0.0
			for k := range b {
				if k != i {
					row, column = max(row, b[i][k]*d[k]/d[i]), max(column, b[k][i]*d[i]/d[k])
				}
			}
			switch {
			case row*column > 1:
				d[i] *= math.Sqrt(row / column)
			case row > 1:
				d[i] *= row
			case column > 1:
				d[i] /= column
			}
		}
	}
	return d
}

// Match gives each row a column of its own, and exchanges two as long as that makes
// the product of their entries larger, which no scaling changes. It reports whether
// none of those entries is zero.
func Match(sizes [][]float64, columns []int) bool {
	for i := range columns {
		columns[i] = i
	}
	// With zeros, the number of entries that are not zero counts first.
	count := func(a, b float64) float64 { return math.Ceil(min(a, 1)) + math.Ceil(min(b, 1)) }
	for changed := true; changed; {
		changed = false
		for i, p := range sizes {
			for k, q := range sizes[:i] {
				a, b, c, d := p[columns[i]], q[columns[k]], p[columns[k]], q[columns[i]]
				if count(c, d) > count(a, b) || a*b > 0 && c*d > 2*a*b {
					columns[i], columns[k], changed = columns[k], columns[i], true
				}
			}
		}
	}
	for i, column := range columns {
		if sizes[i][column] == 0 {
			return false
		}
	}
	return true
}
