package dense

import "golang.org/x/sys/cpu"

// supported returns the best kernels that the processor can run.
func supported() Kernels {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return portable
	case !cpu.X86.HasAVX512F:
		return avx2
	}
	return avx512
}

//go:noescape
func productAVX2(m, n, k int, a *float64, aRow, aCol int, b *float64, ldb, panel int, c *float64, ldc int, fresh bool)

//go:noescape
func productAVX512(m, n, k int, a *float64, aRow, aCol int, b *float64, ldb, panel int, c *float64, ldc int, fresh bool)

//go:noescape
func combineAVX2(m, n int, a *float64, lda int, x, y *float64)

//go:noescape
func dotsAVX2(m, n int, a *float64, lda int, x, y *float64)

//go:noescape
func substituteAVX2(m, n int, t *float64, ldt int, x *float64, ldx int)

//go:noescape
func multipliersAVX2(n int, t *[16]float64, x *float64, ldx int, saved *float64) float64

//go:noescape
func largestAVX2(n int, x *float64) float64

//go:noescape
func columnSizesAVX2(m, n int, a *float64, lda int, sizes *float64)

//go:noescape
func scaleAVX2(n int, x *float64, factor float64)

//go:noescape
func copyAVX2(m, n int, s *float64, lds int, d *float64, ldd int)

//go:noescape
func addAVX2(m, n int, s *float64, lds int, d *float64, ldd int)

//go:noescape
func addTransposedAVX2(m, n int, s *float64, lds int, d *float64, ldd int)

//go:noescape
func rotateAVX2(m, n int, s *float64, lds int, d *float64, ldd int)

//go:noescape
func interleaveAVX2(n int, s *float64, lds int, d *float64)

//go:noescape
func outerComplexAVX2(m, n int, a *complex128, step int, b, c *complex128, ldc int)

//go:noescape
func addTransposedComplexAVX2(m, n int, s *complex128, lds int, d *complex128, ldd int)

//go:noescape
func interleaveComplexAVX2(n int, s *complex128, lds int, d *complex128)

//go:noescape
func edgeAVX512(m, n, k int, a *float64, aRow, aCol int, b *float64, ldb, panel int, c *float64, ldc int, fresh bool)

//go:noescape
func timesAVX2(n int, dst, x, y *float64)
