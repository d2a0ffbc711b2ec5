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
	m := matching{
		sizes: sizes, rowPrices: make([]float64, n), columnPrices: make([]float64, n+1), distances: make([]float64, n+1),
		owners: slices.Repeat([]int{-1}, n+1), before: make([]int, n+1), reached: make([]bool, n+1),
	}
	for row := range n {
		m.add(row)
	}
	complete := true
	for column, row := range m.owners[:n] {
		columns[row], complete = column, complete && sizes[row][column] != 0
	}
	return complete
}

// A matching has one column more than the matrix, where a new row starts its path.
type matching struct {
	sizes                   [][]float64
	rowPrices, columnPrices []float64
	owners                  []int // the row of each column, or −1
	// These describe the shortest paths to the columns.
	distances []float64
	before    []int
	reached   []bool
}

// cost returns that of an entry, less the prices of its row and column.
func (m *matching) cost(row, column int) float64 {
	c := min(absent, max(-absent, -math.Log(m.sizes[row][column])))
	if math.IsNaN(c) {
		c = absent
	}
	if row == column {
		c -= loyalty
	}
	return c - m.rowPrices[row] - m.columnPrices[column]
}

// add finds the shortest path from a row to a free column, and moves each row on
// it one column along.
func (m *matching) add(row int) {
	for c := range m.distances {
		m.distances[c], m.reached[c] = math.Inf(1), false
	}
	start := len(m.sizes)
	last := start
	for m.owners[start] = row; m.owners[last] >= 0; {
		last = m.extend(last)
	}
	for ; last != start; last = m.before[last] {
		m.owners[last] = m.owners[m.before[last]]
	}
}

// extend continues the paths from a column, and returns the nearest one not yet reached.
func (m *matching) extend(from int) (nearest int) {
	m.reached[from], nearest = true, -1
	for c := range m.sizes {
		if m.reached[c] {
			continue
		}
		if cost := m.cost(m.owners[from], c); cost < m.distances[c] {
			m.distances[c], m.before[c] = cost, from
		}
		if nearest < 0 || m.distances[c] < m.distances[nearest] {
			nearest = c
		}
	}
	step := m.distances[nearest]
	for c := range m.distances {
		if m.distances[c] -= step; m.reached[c] {
			m.rowPrices[m.owners[c]] += step
			m.columnPrices[c] -= step
		}
	}
	return nearest
}
