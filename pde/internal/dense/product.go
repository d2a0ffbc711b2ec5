package dense

// Product computes C −= A·B, where C is m × n and A is m × k. Each matrix is
// stored by rows, with the given distance between them. No size is zero.
func (k Kernels) Product(m, n, depth int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	k.product(m, n, depth, a, lda, 1, b, ldb, c, ldc, false)
}
