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
