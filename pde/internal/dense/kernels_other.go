//go:build !amd64

package dense

func supported() Kernels { return portable }

// The assembly kernels are never selected here.
const unreachable = "dense: no assembly for this processor"

func productAVX2(m, n, k int, a *float64, aRow, aCol int, b *float64, ldb, panel int, c *float64, ldc int, fresh bool) {
	panic(unreachable)
}

func productAVX512(m, n, k int, a *float64, aRow, aCol int, b *float64, ldb, panel int, c *float64, ldc int, fresh bool) {
	panic(unreachable)
}

func combineAVX2(m, n int, a *float64, lda int, x, y *float64) {
	panic(unreachable)
}

func dotsAVX2(m, n int, a *float64, lda int, x, y *float64) {
	panic(unreachable)
}

func substituteAVX2(m, n int, t *float64, ldt int, x *float64, ldx int) {
	panic(unreachable)
}

func multipliersAVX2(n int, t *[16]float64, x *float64, ldx int, saved *float64) float64 {
	panic(unreachable)
}

func largestAVX2(n int, x *float64) float64 {
	panic(unreachable)
}

func columnSizesAVX2(m, n int, a *float64, lda int, sizes *float64) {
	panic(unreachable)
}

func scaleAVX2(n int, x *float64, factor float64) {
	panic(unreachable)
}

func copyAVX2(m, n int, s *float64, lds int, d *float64, ldd int) {
	panic(unreachable)
}

func addAVX2(m, n int, s *float64, lds int, d *float64, ldd int) {
	panic(unreachable)
}

func addTransposedAVX2(m, n int, s *float64, lds int, d *float64, ldd int) {
	panic(unreachable)
}

func rotateAVX2(m, n int, s *float64, lds int, d *float64, ldd int) {
	panic(unreachable)
}

func interleaveAVX2(n int, s *float64, lds int, d *float64) {
	panic(unreachable)
}

func (Kernels) forward(parts, pivots int, stream []float64, rows []int32, x []float64, width int) {
	panic(unreachable)
}

func (Kernels) backward(parts, pivots int, stream []float64, rows []int32, x []float64, width int) {
	panic(unreachable)
}

func outerComplexAVX2(m, n int, a *complex128, step int, b, c *complex128, ldc int) {
	panic(unreachable)
}

func addTransposedComplexAVX2(m, n int, s *complex128, lds int, d *complex128, ldd int) {
	panic(unreachable)
}

func interleaveComplexAVX2(n int, s *complex128, lds int, d *complex128) {
	panic(unreachable)
}

func edgeAVX512(m, n, k int, a *float64, aRow, aCol int, b *float64, ldb, panel int, c *float64, ldc int, fresh bool) {
	panic(unreachable)
}

func timesAVX2(n int, dst, x, y *float64) {
	panic(unreachable)
}
