package dissect

import "math"

// equilibrate turns the sizes of the border's rows and columns outside the
// corner into scales that bring their largest entries near 1. The sizes of the
// corner's entries are in corner.
//
// An entry of the corner can be scaled down by its row or by its column. A
// column can be the pivot of one row only, so it lets one entry dwarf the rest
// of its row, and takes on itself the scaling of the others.
func equilibrate(rows, columns, corner []float64) {
	m := len(rows)
	for _, sizes := range [...][]float64{rows, columns, corner} {
		for i, size := range sizes {
			if size < 0x1p-400 { // its quotients could overflow
				sizes[i] = 0
			}
		}
	}
	for j := range columns {
		var first, second float64 // the largest entries, relative to their rows
		taken := false            // by a row that has nothing outside the corner
		for i, row := range rows {
			if row > 0 {
				t := corner[i*m+j] / row
				first, second = max(first, t), max(second, min(first, t))
			} else if corner[i*m+j] > 0 {
				taken = true
			}
		}
		if columns[j] = max(columns[j], second); taken || columns[j] == 0 {
			columns[j] = max(columns[j], first)
		}
	}
	for i := range rows {
		for j, column := range columns {
			if column > 0 {
				rows[i] = max(rows[i], corner[i*m+j]/column)
			}
		}
		rows[i] = powerOfTwo(rows[i])
	}
	for j := range columns {
		for i, row := range rows {
			columns[j] = max(columns[j], corner[i*m+j]/row)
		}
		columns[j] = powerOfTwo(columns[j])
	}
}

// powerOfTwo rounds a size down to a power of two; it returns 1 for 0, infinity and NaN.
func powerOfTwo(size float64) float64 {
	if !(size > 0 && size <= math.MaxFloat64) {
		return 1
	}
	_, exponent := math.Frexp(size)
	return math.Ldexp(0.5, exponent)
}
