package dense

import (
	"os"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// Kernels names a set of instructions. Its methods compute what their portable
// versions define, after checking that the slices are long enough.
type Kernels uint8

// Each set has those before it to fall back on.
const (
	portable Kernels = iota
	avx2             // with FMA
	avx512           // for products, and for solves with many right-hand sides
)

// selected is what workers use.
var selected = choose(os.Getenv("PDEAUTO_KERNELS"), supported(), Kernels.agrees)

func (k Kernels) String() string { return [...]string{"portable", "avx2", "avx512"}[k] }

// choose returns the best kernels up to the one named and up to best, that pass a check.
func choose(name string, best Kernels, check func(Kernels) bool) Kernels {
	k := portable
	for k < best && !strings.EqualFold(name, k.String()) && check(k+1) {
		k++
	}
	return k
}

// agrees reports whether a product of two tiles by two and an edge, in small integers, is
// exactly the portable one.
func (k Kernels) agrees() bool {
	const m, n, depth = 2 * wideRows, 2*wideColumns + 5, 2
	var a [m * depth]float64
	var b [depth * n]float64
	var got, want [m * n]float64
	for i := range a {
		a[i] = float64(i + 1)
	}
	for i := range b {
		b[i] = float64(i - 7)
	}
	for _, fresh := range [...]bool{true, false} {
		k.product(m, n, depth, a[:], depth, 1, b[:], n, got[:], n, fresh)
		productGo(m, n, depth, a[:], depth, 1, b[:], n, want[:], n, fresh)
	}
	return slices.Equal(got[:], want[:])
}

// The tiles of C that products keep in registers.
const (
	tileColumns           = 12 // for avx2
	wideRows, wideColumns = 8, 24
)

// first returns the start of an m × n matrix, which must lie within x.
func first[T Scalar](x []T, m, n, row, col int) *T {
	_ = x[(m-1)*row+(n-1)*col]
	return &x[0]
}

// product is productGo, for sizes above zero.
func (k Kernels) product(m, n, depth int, a []float64, aRow, aCol int, b []float64, ldb int, c []float64, ldc int, fresh bool) {
	switch {
	case k == portable:
		productGo(m, n, depth, a, aRow, aCol, b, ldb, c, ldc, fresh)
	case k == avx512 && m >= wideRows && n > block:
		_ = first(b, depth, n, ldb, 1)
		wideProduct(m, n, depth, a, aRow, aCol, b, ldb, wideColumns, c, ldc, fresh)
	default:
		productAVX2(m, n, depth, first(a, m, depth, aRow, aCol), aRow, aCol,
			first(b, depth, n, ldb, 1), ldb, tileColumns, first(c, m, n, ldc, 1), ldc, fresh)
	}
}

// panelColumns returns the width of the panels that packedProduct takes.
func (k Kernels) panelColumns() int {
	if k == avx512 {
		return wideColumns
	}
	return tileColumns
}

// packedProduct is product for assembly kernels, with B cut into panels of
// columns that are stored one after the other, each by rows.
func (k Kernels) packedProduct(m, n, depth int, a []float64, aRow, aCol int, b, c []float64, ldc int, fresh bool) {
	if k == avx512 {
		wideProduct(m, n, depth, a, aRow, aCol, b, wideColumns, depth*wideColumns, c, ldc, fresh)
		return
	}
	productAVX2(m, n, depth, first(a, m, depth, aRow, aCol), aRow, aCol,
		&b[0], tileColumns, depth*tileColumns, first(c, m, n, ldc, 1), ldc, fresh)
}

// wideProduct gives rows to AVX-512 by eights, and the rest to AVX2. Each
// wideColumns columns of B start panel entries after those before.
func wideProduct(m, n, depth int, a []float64, aRow, aCol int, b []float64, ldb, panel int, c []float64, ldc int, fresh bool) {
	_, _ = first(a, m, depth, aRow, aCol), first(c, m, n, ldc, 1)
	rows, columns := m-m%wideRows, n-n%wideColumns
	if rows > 0 && columns > 0 {
		productAVX512(rows, columns, depth, &a[0], aRow, aCol, &b[0], ldb, panel, &c[0], ldc, fresh)
	}
	for j := 0; j < columns && rows < m; j += wideColumns {
		productAVX2(m-rows, wideColumns, depth, &a[rows*aRow], aRow, aCol,
			&b[j/wideColumns*panel], ldb, tileColumns, &c[rows*ldc+j], ldc, fresh)
	}
	if columns == n {
		return
	}
	b = b[columns/wideColumns*panel:]
	if rows > 0 {
		edgeAVX512(rows, n-columns, depth, &a[0], aRow, aCol, &b[0], ldb, 0, &c[columns], ldc, fresh)
	}
	if rows < m {
		productAVX2(m-rows, n-columns, depth, &a[rows*aRow], aRow, aCol, &b[0], ldb, tileColumns, &c[rows*ldc+columns], ldc, fresh)
	}
}

// Combine computes y −= Aᵀ·x, where A is m × n.
func (k Kernels) Combine(m, n int, a []float64, lda int, x, y []float64) {
	switch {
	case m*n == 0:
	case k == portable:
		combineGo(m, x, 1, a, lda, y[:n])
	default:
		combineAVX2(m, n, first(a, m, n, lda, 1), lda, &x[:m][0], &y[:n][0])
	}
}

// Dots computes y −= A·x, where A is m × n.
func (k Kernels) Dots(m, n int, a []float64, lda int, x, y []float64) {
	switch {
	case m*n == 0:
	case k == portable:
		dotsGo(m, n, a, lda, x, y)
	default:
		dotsAVX2(m, n, first(a, m, n, lda, 1), lda, &x[:n][0], &y[:m][0])
	}
}

// substitute is substituteGo for a unit diagonal, and an order that is a multiple of block.
func (k Kernels) substitute(m, n int, t []float64, ldt int, x []float64, ldx int) {
	if k == portable {
		substituteGo(m, n, t, 1, ldt, true, x, ldx)
		return
	}
	substituteAVX2(m, n, first(t, m, m, 1, ldt), ldt, first(x, m, n, ldx, 1), ldx)
}

func (k Kernels) multipliers(n int, t *[16]float64, x []float64, ldx int, saved []float64) float64 {
	if k == portable {
		return multipliersGo(n, t, x, ldx, saved)
	}
	return multipliersAVX2(n, t, first(x, block, n, ldx, 1), ldx, &saved[:block*n][0])
}

func (k Kernels) add(m, n int, s []float64, lds int, d []float64, ldd int) {
	if k == portable {
		addGo(m, n, s, lds, d, ldd)
		return
	}
	addAVX2(m, n, first(s, m, n, lds, 1), lds, first(d, m, n, ldd, 1), ldd)
}

func (k Kernels) rotate(m, n int, s []float64, lds int, d []float64, ldd int) {
	if k == portable {
		rotateGo(m, n, s, lds, d, ldd)
		return
	}
	rotateAVX2(m, n, first(s, m, n, lds, 1), lds, first(d, m, n, ldd, 1), ldd)
}

func (k Kernels) copyBlock(m, n int, s []float64, lds int, d []float64, ldd int) {
	if k == portable {
		copyGo(m, n, s, lds, d, ldd)
		return
	}
	copyAVX2(m, n, first(s, m, n, lds, 1), lds, first(d, m, n, ldd, 1), ldd)
}

func (k Kernels) columnSizes(m, n int, a []float64, lda int, sizes []float64) {
	if k == portable || m*n == 0 {
		columnSizesGo(m, n, a, lda, sizes)
		return
	}
	columnSizesAVX2(m, n, first(a, m, n, lda, 1), lda, &sizes[:n][0])
}

// Largest returns the largest magnitude in x, passing over NaN.
func (k Kernels) Largest(x []float64) float64 {
	if k == portable || len(x) < 4 {
		return largestGo(x)
	}
	return largestAVX2(len(x), &x[0])
}

// Scale multiplies x by factor.
func (k Kernels) Scale(x []float64, factor float64) {
	if k == portable || len(x) < 4 {
		scaleGo(x, factor)
		return
	}
	scaleAVX2(len(x), &x[0], factor)
}

// Times writes the products of the entries of x and y into dst, which may be x.
func (k Kernels) Times(dst, x, y []float64) {
	if n := len(dst); k == portable || n < 4 {
		floats.MulTo(dst, x[:n], y[:n])
	} else {
		timesAVX2(n, &dst[0], &x[:n][0], &y[:n][0])
	}
}
