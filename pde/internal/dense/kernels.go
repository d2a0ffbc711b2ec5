package dense

// Kernels names a set of instructions.
type Kernels uint8

func (Kernels) product(m, n, k int, a []float64, aRow, aCol int, b []float64, ldb int, c []float64, ldc int, fresh bool) {
	productGo(m, n, k, a, aRow, aCol, b, ldb, c, ldc, fresh)
}
func (Kernels) Combine(m, n int, a []float64, lda int, x, y []float64) { combineGo(m, x, 1, a, lda, y[:n]) }
func (Kernels) Dots(m, n int, a []float64, lda int, x, y []float64) { dotsGo(m, n, a, lda, x, y) }
func (Kernels) substitute(m, n int, t []float64, t0, tRow, tCol int, unit bool, x []float64, x0, ldx int) {
	substituteGo(m, n, t, t0, tRow, tCol, unit, x, x0, ldx)
}
func (Kernels) Add(m, n int, s []float64, lds int, d []float64, ldd int) { addGo(m, n, s, lds, d, ldd) }
func (Kernels) AddTransposed(m, n int, s []float64, lds int, d []float64, ldd int) { addTransposedGo(m, n, s, lds, d, ldd) }
func (Kernels) ColumnSizes(m, n int, a []float64, lda int, sizes []float64) { columnSizesGo(m, n, a, lda, sizes) }
func (Kernels) Largest(x []float64) float64 { return largestGo(x) }
func (Kernels) scale(x []float64, factor float64) { scaleGo(x, factor) }
func (w *Worker) multiply(m, n, k int, a []float64, aRow, aCol int, b []float64, ldb int, c []float64, ldc int, fresh bool) {
	w.product(m, n, k, a, aRow, aCol, b, ldb, c, ldc, fresh)
}
const selected Kernels = 0
