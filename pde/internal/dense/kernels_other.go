//go:build !amd64

package dense

func supported() Kernels { return portable }

func prefetch(_, _ int, _ []float64, _ int) {}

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

func substituteAVX2(m, n int, t *float64, tRow, tCol int, unit bool, x *float64, ldx int) {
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
