package dense

import "math"

const (
	// block is the number of pivots at which recursion ends.
	block = 4
	// nullity is the most null vectors that a border is expected to make up for.
	nullity = 32
	// epsilon is the spacing of floating-point numbers at 1.
	epsilon = 0x1p-52
	// negligible is the size below which a column counts as zero. Above it, the
	// product of two pivots cannot underflow.
	negligible = 0x1p-300
)

// A rule says which pivots are poor.
type rule struct {
	quick float64 // a diagonal entry with this share of its column's largest is taken unsearched
	ratio float64 // a pivot below this share of its column's largest entry
	floor float64 // a column that has cancelled to this share of its first size
	force bool    // replace poor pivots, instead of delaying them
}

var (
	strict  = rule{quick: 0.1, ratio: 1e-2, floor: 1e-5}
	lenient = rule{quick: 0.1, ratio: 1e-8, floor: 1e-13}
	careful = rule{quick: 0.5, ratio: 1e-2, floor: 1e-5}
	forced  = rule{quick: 0.5, ratio: 1e-8, floor: epsilon, force: true}
	// A pivot far below the rounding error does not come from cancellation but from
	// a graded matrix, as of strong convection, and is as accurate as any other.
	final = rule{quick: 0.5, ratio: 1e-8, floor: 0x1p-200, force: true}
)

// A Result describes the pivots of an elimination.
type Result struct {
	// Det is their product, with the sign of the exchanges. Of a complex matrix it
	// is the square of the modulus, which is the determinant of its real form.
	Det Determinant
	// Least is the smallest one that could not be delayed, relative to the size
	// of its column, or 1 if that is less.
	Least float64
}

// Join returns the result of both eliminations.
func (r Result) Join(s Result) Result {
	return Result{r.Det.Times(s.Det), min(r.Least, s.Least)}
}

// NoPivots is the result of eliminating nothing.
func NoPivots() Result { return Result{Determinant{Fraction: 1}, 1} }

// An elimination is the state of one factorization.
type elimination[T Scalar] struct {
	*Front[T]
	Result
	rule
	w     *Worker
	n     int
	sizes []T
	tiny  int // how many more zero pivots are replaced by tiny ones
}

// Eliminate factors f as far as it has good pivots. For each candidate column,
// sizes holds its size before anything was eliminated from it; it is exchanged
// as the columns are.
//
// Poor columns have rank B at most. If there are far more, no border can make
// the matrix regular and delay would only let the fronts grow, so all are
// eliminated and Least tells of it.
func (f *Front[T]) Eliminate(w *Worker, sizes []T) Result {
	e := elimination[T]{Front: f, Result: NoPivots(), w: w, n: f.Order(), sizes: sizes}
	for _, e.rule = range [...]rule{strict, lenient, forced} {
		f.Pivots = e.columns(f.Pivots, f.S)
		if f.Delayed() <= f.B+nullity {
			break
		}
	}
	if p := f.Pivots; p > 0 && f.B > 0 {
		upper := f.Upper()
		solveLower(w, p, f.B, f.Data, e.n, upper, f.B)
		multiply(w, f.S-p, f.B, p, f.Data[p:], 1, e.n, upper, f.B, upper[p*f.B:], f.B, false)
	}
	return e.Result
}

// EliminateMost factors a front with B = 0 as far as it has good pivots, but
// delays at least as many columns as a border may have to make regular.
func (f *Front[T]) EliminateMost(w *Worker, sizes []T) Result {
	e := elimination[T]{Front: f, Result: NoPivots(), rule: careful, w: w, n: f.S, sizes: sizes}
	if end := MostPivots(f.S); end > 0 {
		f.Pivots = e.columns(0, end)
		e.apply(0, f.Pivots, end, f.S)
	}
	return e.Result
}

// MostPivots returns the most pivots that EliminateMost takes of s candidates.
func MostPivots(s int) int { return max(0, s-nullity) / block * block }

// EliminateAll factors a front with B = 0 by partial pivoting. Pivots that vanish
// are raised to the rounding error, so that solutions are large but finite; after
// a few of them, whose product must not overflow, they are raised to full size.
func (f *Front[T]) EliminateAll(w *Worker, sizes []T) Result {
	e := elimination[T]{Front: f, Result: NoPivots(), rule: final, w: w, n: f.S, sizes: sizes, tiny: 4}
	f.Pivots = e.columns(0, f.S)
	return e.Result
}

// columns eliminates what it can of columns lo to hi, which the first lo pivots
// have been applied to, and returns the new number of pivots. The columns from
// there to hi are the poor ones, and have had all pivots applied.
func (e *elimination[T]) columns(lo, hi int) int {
	if hi-lo == block && Parts[T]() == 1 && e.onDiagonal(lo) {
		return hi
	}
	if hi-lo <= block {
		return e.oneByOne(lo, hi)
	}
	mid := lo + half(hi-lo)
	first := e.columns(lo, mid)
	e.apply(lo, first, mid, hi)
	poor := mid - first
	for i := range min(poor, hi-mid) {
		e.swapColumns(first+i, hi-1-i)
	}
	second := e.columns(first, hi-poor)
	e.apply(first, second, hi-poor, hi)
	return second
}

// half splits n > block at a multiple of block.
func half(n int) int { return (n/2 + block - 1) / block * block }

// apply eliminates pivots lo to hi from columns from to end.
func (e *elimination[T]) apply(lo, hi, from, end int) {
	if lo == hi || from == end {
		return
	}
	n := e.n
	target := e.Data[from*n:]
	solveAcross(e.w, end-from, hi-lo, e.Data[lo*n+lo:], target[lo:], n)
	multiply(e.w, end-from, n-hi, hi-lo, target[lo:], n, 1, e.Data[lo*n+hi:], n, target[hi:], n, false)
}

// onDiagonal eliminates a block of real columns from k on, if each has its pivot on
// the diagonal. It checks that afterwards, so that it needs only one pass.
func (e *elimination[T]) onDiagonal(k int) bool {
	n := e.n
	a, b, c, d := e.corner(k)
	var t [block * block]float64 // the factors of the corner, by columns
	p0 := a[0]
	t[0] = 1 / p0
	t[1], t[2], t[3] = a[1]*t[0], a[2]*t[0], a[3]*t[0]
	t[4], t[8], t[12] = b[0], c[0], d[0]
	p1 := b[1] - t[1]*t[4]
	t[5] = 1 / p1
	t[6], t[7] = (b[2]-t[2]*t[4])*t[5], (b[3]-t[3]*t[4])*t[5]
	t[9], t[13] = c[1]-t[1]*t[8], d[1]-t[1]*t[12]
	p2 := c[2] - t[2]*t[8] - t[6]*t[9]
	t[10] = 1 / p2
	t[11] = (c[3] - t[3]*t[8] - t[7]*t[9]) * t[10]
	t[14] = d[2] - t[2]*t[12] - t[6]*t[13]
	p3 := d[3] - t[3]*t[12] - t[7]*t[13] - t[11]*t[14]
	t[15] = 1 / p3

	bound, least := 1/e.quick, 1.0
	for _, l := range [...]float64{t[1], t[2], t[3], t[6], t[7], t[11]} {
		if !(math.Abs(l) <= bound) {
			return false
		}
	}
	for i, p := range [...]float64{p0, p1, p2, p3} {
		share := math.Abs(p) / e.size(k+i)
		if !(share >= e.floor) {
			return false
		}
		if share < least {
			least = share
		}
	}
	if rest := n - k - block; rest > 0 {
		below, saved := Reals(e.Data[k*n+k+block:]), e.w.packed.get(block*rest)
		if e.w.multipliers(rest, &t, below, n, saved) > bound {
			e.w.copyBlock(block, rest, saved, rest, below, n)
			return false
		}
	}
	*a, *b, *c, *d = [block]float64(t[:]), [block]float64(t[4:]), [block]float64(t[8:]), [block]float64(t[12:])
	e.Det = e.Det.Times(Determinant{Fraction: p0 * p1}).Times(Determinant{Fraction: p2 * p3})
	if e.force {
		e.Least = min(e.Least, least)
	}
	return true
}

// corner returns the columns of the diagonal block at pivot k.
func (f *Front[T]) corner(k int) (a, b, c, d *[block]float64) {
	n := f.Order()
	t := Reals(f.Data[k*n+k:])
	return (*[block]float64)(t), (*[block]float64)(t[n:]), (*[block]float64)(t[2*n:]), (*[block]float64)(t[3*n:])
}

// size returns the first size of column k, or 1 if it had nothing in it.
func (e *elimination[T]) size(k int) float64 {
	size := magnitude(e.sizes[k])
	if size < negligible {
		return 1
	}
	return size
}

// oneByOne is columns without recursion.
func (e *elimination[T]) oneByOne(k, hi int) int {
	n := e.n
	for good := hi; k < good; {
		if !e.choose(k) {
			good--
			e.swapColumns(k, good)
			continue
		}
		column := e.Data[k*n+k : (k+1)*n]
		inverse, determinant := invert(column[0])
		column[0], e.Det = inverse, e.Det.Times(Determinant{Fraction: determinant})
		scale(e.w.Kernels, column[1:], inverse)
		if k+1 < hi {
			next := e.Data[(k+1)*n+k:]
			subtractOuter(e.w.Kernels, hi-k-1, n-k-1, next, n, column[1:], next[1:], n)
		}
		k++
	}
	return k
}
