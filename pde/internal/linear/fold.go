package linear

import "github.com/pdeauto/pdeauto/pde/internal/dense"

// A folding takes the matrix of an element to one for its distinct unknowns.
type folding struct {
	order int // of the matrix as it is filled
	runs  []run
}

// A run places consecutive rows or columns.
type run struct{ from, to, length int }

// distinct returns each of the unknowns once, and the way there.
func distinct(vars []int32) (once []int32, f folding) {
	f.order = len(vars)
	places := make(map[int32]int, len(vars))
	for from, v := range vars {
		if v < 0 {
			continue
		}
		to, seen := places[v]
		if !seen {
			to, places[v], once = len(once), len(once), append(once, v)
		}
		if last := len(f.runs) - 1; last >= 0 && f.runs[last].from+f.runs[last].length == from && f.runs[last].to+f.runs[last].length == to {
			f.runs[last].length++
		} else {
			f.runs = append(f.runs, run{from, to, 1})
		}
	}
	return once, f
}

// element writes the matrix of an element, for its distinct unknowns, into a, which
// is zero.
func (p *Pattern) element(fill func(worker, e int, a []float64), worker, e int, a []float64, s *scratch) {
	f, n := &p.folds[e], len(p.elements[e].Vars)
	if f.order == 0 {
		fill(worker, e, a)
		return
	}
	s.repeated = zeros(s.repeated, f.order*f.order)
	fill(worker, e, s.repeated)
	for _, rows := range f.runs {
		for _, columns := range f.runs {
			dense.Add(dense.Selected(), rows.length, columns.length, s.repeated[rows.from*f.order+columns.from:], f.order, a[rows.to*n+columns.to:], n)
		}
	}
}
