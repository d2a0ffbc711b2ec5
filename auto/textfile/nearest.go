package textfile

import "strings"

// Nearest returns the known word that a misspelt one most likely stands for,
// and the number of letters to insert, delete, change or swap, ignoring case.
// Of equally near words it takes the one with the longest common start.
func Nearest(word string, known []string) (nearest string, edits int) {
	a := []rune(strings.ToLower(word))
	a = a[:min(len(a), 100)]
	longest := -1
	for _, candidate := range known {
		b := []rune(strings.ToLower(candidate))
		common := 0
		for common < min(len(a), len(b)) && a[common] == b[common] {
			common++
		}
		if d := distance(a, b); longest < 0 || d < edits || d == edits && common > longest {
			nearest, edits, longest = candidate, d, common
		}
	}
	return nearest, edits
}

// distance is the optimal string alignment distance.
func distance(a, b []rune) int {
	d := make([][]int, len(a)+1) // d[i][j] is that of a[:i] and b[:j]
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				d[i][j] = 1 + min(d[i-2][j-2], d[i-1][j], d[i][j-1])
			default:
				d[i][j] = 1 + min(d[i-1][j-1], d[i-1][j], d[i][j-1])
			}
		}
	}
	return d[len(a)][len(b)]
}
