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
//
// A complex product is two real ones: A·B = Re A·B + Im A·(iB).
func multiply[T Scalar](w *Worker, m, n, k int, a []T, aRow, aCol int, b []T, ldb int, c []T, ldc int, fresh bool) {
	z := Parts[T]()
	switch work := z * m * n * k; {
	case work == 0:
	case work >= packedWork:
		multiplication{m, z * n, k, Reals(a), z * aRow, z * aCol, Reals(b), z * ldb, Reals(c), z * ldc, fresh, z}.run(w)
	case z == 1:
		w.product(m, n, k, Reals(a), aRow, aCol, Reals(b), ldb, Reals(c), ldc, fresh)
	default:
		w.product(m, 2*n, k, Reals(a), 2*aRow, 2*aCol, Reals(b), 2*ldb, Reals(c), 2*ldc, fresh)
		w.product(m, 2*n, k, Reals(a)[1:], 2*aRow, 2*aCol, w.timesI(k, 2*n, Reals(b), 2*ldb), 2*n, Reals(c), 2*ldc, false)
	}
}

// timesI returns i·B without gaps, where the m × n real numbers of B are complex ones.
func (w *Worker) timesI(m, n int, b []float64, ldb int) []float64 {
	rotated := w.rotated.get(m * n)
	w.rotate(m, n, b, ldb, rotated, n)
	return rotated
}

// A multiplication is the arguments of multiply, counted in real numbers.
type multiplication struct {
	m, n, k    int
	a          []float64
	aRow, aCol int
	b          []float64
	ldb        int
	c          []float64
	ldc        int
	fresh      bool
	parts      int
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
	case shared && p.m >= 32*stripRows && w.team.threads.HasIdle():
		p.m = p.m / 2 / stripRows * stripRows
		q.m, q.a, q.c = q.m-p.m, q.a[p.m*p.aRow:], q.c[p.m*p.ldc:]
	default:
		for l := 0; l < p.k; l += blockDepth {
			depth, a, b := min(blockDepth, p.k-l), p.a[l*p.aCol:], p.b[l*p.ldb:]
			p.block(w, depth, a, b, p.ldb, p.fresh && l == 0)
			if p.parts == 2 {
				p.block(w, depth, a[1:], w.timesI(depth, p.n, b, p.ldb), p.n, false)
			}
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

// block multiplies some columns of a real part of A by as many rows of B.
func (p *multiplication) block(w *Worker, depth int, a, b []float64, ldb int, fresh bool) {
	if w.Kernels == portable || p.m < 2*stripRows || p.n < tileColumns {
		w.product(p.m, p.n, depth, a, p.aRow, p.aCol, b, ldb, p.c, p.ldc, fresh)
		return
	}
	width, height := w.panelColumns(), p.parts*stripRows
	buffer := w.packed.get(depth * (height + p.n + width))
	strip, packed := buffer[:depth*height], buffer[depth*height:]
	const lines = 8 // rows of B read at once, so that each is read straight through
	for i := 0; i < depth; i += lines {
		for j := 0; j < p.n; j += width {
			w.copyBlock(min(lines, depth-i), min(width, p.n-j), b[i*ldb+j:], ldb, packed[j*depth+i*width:], width)
		}
	}
	if p.aCol == p.parts {
		w.packedProduct(p.m, p.n, depth, a, p.aRow, p.aCol, packed, p.c, p.ldc, fresh)
		return
	}
	for i := 0; i < p.m; i += stripRows {
		rows := min(stripRows, p.m-i)
		w.copyBlock(depth, (rows-1)*p.parts+1, a[i*p.parts:], p.aCol, strip, height)
		w.packedProduct(rows, p.n, depth, strip, p.parts, height, packed, p.c[i*p.ldc:], p.ldc, fresh)
	}
}
