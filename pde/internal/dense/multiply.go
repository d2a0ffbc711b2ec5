package dense

// A large product takes B a block at a time, which stays in an outer
// cache while strips of A pass through the first.
const (
	blockDepth   = 128
	blockColumns = 32 * wideColumns
	stripRows    = wideRows
)

const (
	// packedWork is the number of multiplications from which packing pays.
	packedWork = 1 << 18
	// parallelWork is the number from which a product is shared.
	parallelWork = 1 << 21
)

// multiply computes C −= A·B, or C = −A·B if fresh. C is m × n and A is m × k;
// if fresh, k is not zero. One of aRow and aCol is 1.
func (w *Worker) multiply(m, n, k int, a []float64, aRow, aCol int, b []float64, ldb int, c []float64, ldc int, fresh bool) {
	switch {
	case m*n*k == 0:
	case m*n*k < packedWork:
		w.product(m, n, k, a, aRow, aCol, b, ldb, c, ldc, fresh)
	default:
		multiplication{m, n, k, a, aRow, aCol, b, ldb, c, ldc, fresh}.run(w)
	}
}

// A multiplication is the arguments of multiply.
type multiplication struct {
	m, n, k    int
	a          []float64
	aRow, aCol int
	b          []float64
	ldb        int
	c          []float64
	ldc        int
	fresh      bool
}

// run divides C until its parts are one block wide, and not worth sharing. No
// division changes how an entry is rounded.
func (p multiplication) run(w *Worker) {
	shared := !w.Alone() && p.m*p.n*p.k >= parallelWork
	q := p
	switch {
	case p.n > blockColumns:
		p.n = (p.n/2 + wideColumns - 1) / wideColumns * wideColumns
		q.n, q.b, q.c = q.n-p.n, q.b[p.n:], q.c[p.n:]
	case shared && p.m >= 32*stripRows && w.team.hasIdle():
		p.m = p.m / 2 / stripRows * stripRows
		q.m, q.a, q.c = q.m-p.m, q.a[p.m*p.aRow:], q.c[p.m*p.ldc:]
	default:
		for l := 0; l < p.k; l += blockDepth {
			p.block(w, l, min(blockDepth, p.k-l))
		}
		return
	}
	if shared {
		w.Both(p.run, q.run)
		return
	}
	p.run(w)
	q.run(w)
}

// block multiplies by the given number of rows of B, from row l on.
func (p *multiplication) block(w *Worker, l, depth int) {
	a, b, fresh := p.a[l*p.aCol:], p.b[l*p.ldb:], p.fresh && l == 0
	if w.Kernels == portable || p.m < 2*stripRows || p.n < tileColumns {
		w.product(p.m, p.n, depth, a, p.aRow, p.aCol, b, p.ldb, p.c, p.ldc, fresh)
		return
	}
	width := w.panelColumns()
	buffer := w.scratch(depth * (stripRows + p.n + width))
	strip, packed := buffer[:depth*stripRows], buffer[depth*stripRows:]
	const lines = 8 // rows of B read at once, so that each is read straight through
	for i := 0; i < depth; i += lines {
		for j := 0; j < p.n; j += width {
			w.copyBlock(min(lines, depth-i), min(width, p.n-j), b[i*p.ldb+j:], p.ldb, packed[j*depth+i*width:], width)
		}
	}
	if p.aCol == 1 {
		w.packedProduct(p.m, p.n, depth, a, p.aRow, 1, packed, p.c, p.ldc, fresh)
		return
	}
	for i := 0; i < p.m; i += stripRows {
		rows := min(stripRows, p.m-i)
		w.copyBlock(depth, rows, a[i:], p.aCol, strip, stripRows)
		w.packedProduct(rows, p.n, depth, strip, 1, stripRows, packed, p.c[i*p.ldc:], p.ldc, fresh)
	}
}
