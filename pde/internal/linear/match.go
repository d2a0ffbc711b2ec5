package linear

import (
	"math"
	"slices"
)

const (
	// absent is the cost of a zero entry, more than that of any product of others.
	absent = 1e9
	// loyalty is the gain, as a logarithm, for which a row leaves the diagonal.
	loyalty = math.Ln2 / 2
)

// Match gives each row of a square matrix of sizes a column of its own, so that as
// many as possible of those entries are not zero, and their product is largest. No
// scaling of rows or columns changes that. It reports whether none of them is zero.
//
// It is the Hungarian method, which adds one row at a time by a shortest path.
func Match(sizes [][]float64, columns []int) bool {
	n := len(sizes)
	cost := func(row, column int) float64 {
		c := min(absent, max(-absent, -math.Log(sizes[row][column])))
		if math.IsNaN(c) {
			c = absent
		}
		if row == column {
			c -= loyalty
		}
		return c
	}
	// Column n stands for the row that is being added.
	rowPrice, columnPrice, distance := make([]float64, n), make([]float64, n+1), make([]float64, n+1)
	owner, before, reached := slices.Repeat([]int{-1}, n+1), make([]int, n+1), make([]bool, n+1)
	for row := range n {
		for c := range distance {
			distance[c], reached[c] = math.Inf(1), false
		}
		last := n
		for owner[n] = row; owner[last] >= 0; {
			reached[last] = true
			from, nearest := owner[last], -1
			for c := range n {
				if reached[c] {
					continue
				}
				if reduced := cost(from, c) - rowPrice[from] - columnPrice[c]; reduced < distance[c] {
					distance[c], before[c] = reduced, last
				}
				if nearest < 0 || distance[c] < distance[nearest] {
					nearest = c
				}
			}
			step := distance[nearest]
			for c := range distance {
				if distance[c] -= step; reached[c] {
					rowPrice[owner[c]] += step
					columnPrice[c] -= step
				}
			}
			last = nearest
		}
		for ; last != n; last = before[last] {
			owner[last] = owner[before[last]]
		}
	}
	complete := true
	for column, row := range owner[:n] {
		columns[row], complete = column, complete && sizes[row][column] != 0
	}
	return complete
}
