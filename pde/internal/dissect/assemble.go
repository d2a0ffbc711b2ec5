package dissect

import "github.com/pdeauto/pdeauto/pde/internal/dense"

// element returns the matrix of a leaf's element.
func (f *Factors[T]) element(w *dense.Worker, nd *node, sp *space[T], level int) complement[T] {
	n := elementOrder(f.plan.placement(nd, 0))
	data := sp.push(level, complementSize(n))
	clear(data)
	f.fill(w.Index, int(nd.element), data[:n*n:n*n])
	dense.ColumnSizes(w.Kernels, data[:n*n], data[n*n:][:n])
	return complement[T]{data: data, order: n}
}

// elementOrder returns the number of rows that the runs place.
func elementOrder(runs []run) int {
	if len(runs) == 0 {
		return 0
	}
	last := runs[len(runs)-1]
	return int(last.from + last.length)
}

// gatherRows sets the rows of node i, whose children delayed so many candidates,
// and returns its number of candidates.
func (f *Factors[T]) gatherRows(i, delayed int) int {
	nd, fr := &f.plan.nodes[i], &f.fronts[i]
	fr.rows = f.plan.rowsOf(nd)
	if delayed > 0 {
		fr.delayed = append(fr.delayed[:0], f.fronts[nd.first].delayedRows()...)
		fr.delayed = append(append(fr.delayed, f.fronts[i-1].delayedRows()...), fr.rows...)
		fr.rows = fr.delayed
	}
	return delayed + int(nd.own)
}

// addCandidates adds the parts' candidate rows and columns to the front of node
// i, and the sizes of all their columns to sizes.
func (f *Factors[T]) addCandidates(w *dense.Worker, i int, parts *[2]complement[T], sizes []T) {
	nd, fr := &f.plan.nodes[i], &f.fronts[i]
	n, upper := fr.Order(), fr.Upper()
	shift := int32(fr.S) - nd.own
	for c := range parts {
		part, runs := &parts[c], f.plan.placement(nd, c)
		if shift > 0 {
			sp, delayed := &f.spaces[w.Index], run{0, int32(c * parts[0].delayed), int32(part.delayed)}
			sp.runs = appendDelayed(sp.runs[:0], delayed, runs, shift)
			runs = sp.runs
		}
		ld := part.order
		for _, col := range runs {
			source, to, width := part.data[col.from:], int(col.to), int(col.length)
			for j, size := range source[ld*ld:][:width] {
				sizes[to+j] += size
			}
			for _, row := range runs {
				if to < fr.S {
					dense.AddTransposed(w.Kernels, int(row.length), width, source[int(row.from)*ld:], ld, fr.Data[to*n+int(row.to):], n)
				} else if int(row.to) < fr.S {
					dense.Add(w.Kernels, int(row.length), width, source[int(row.from)*ld:], ld, upper[int(row.to)*fr.B+to-fr.S:], fr.B)
				}
			}
		}
	}
}

// appendDelayed appends the runs of a part that begins with a run of delayed
// candidates, in a front that begins with shift of them.
func appendDelayed(dst []run, delayed run, runs []run, shift int32) []run {
	if delayed.length > 0 {
		dst = append(dst, delayed)
	}
	for _, r := range runs {
		dst = append(dst, run{r.from + delayed.length, r.to + shift, r.length})
	}
	return dst
}

// addBoundary adds what addCandidates left of the parts to a node's complement.
func (f *Factors[T]) addBoundary(w *dense.Worker, nd *node, parts *[2]complement[T], out complement[T]) {
	shift := out.delayed - int(nd.own)
	for c := range parts {
		part, runs := &parts[c], f.plan.placement(nd, c)
		for _, row := range runs {
			if row.to < nd.own {
				continue
			}
			source := part.data[(part.delayed+int(row.from))*part.order+part.delayed:]
			target := out.data[(int(row.to)+shift)*out.order:]
			for _, col := range runs {
				if col.to >= nd.own {
					dense.Add(w.Kernels, int(row.length), int(col.length), source[col.from:], part.order, target[int(col.to)+shift:], out.order)
				}
			}
		}
	}
}
