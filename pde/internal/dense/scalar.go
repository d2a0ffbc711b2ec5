package dense

import (
	"math"
	"unsafe"

	"gonum.org/v1/gonum/cmplxs"
)

// A Scalar is the type of a matrix's entries. The kernels see a complex matrix as
// a real one with twice the columns, so this file is all that tells them apart.
type Scalar interface{ float64 | complex128 }

// Parts returns the number of real numbers in a T.
func Parts[T Scalar]() int {
	var x T
	return int(unsafe.Sizeof(x) / 8)
}

// Reals returns the storage of x as real numbers, each real part followed by its
// imaginary part.
func Reals[T Scalar](x []T) []float64 { return view[float64](x) }

// view returns the storage of x as numbers of another type.
func view[To, From Scalar](x []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(x))), len(x)*Parts[From]()/Parts[To]())
}

// split returns the real and the imaginary part of x.
func split[T Scalar](x T) (re, im float64) {
	if Parts[T]() == 1 {
		return *(*float64)(unsafe.Pointer(&x)), 0
	}
	z := *(*complex128)(unsafe.Pointer(&x))
	return real(z), imag(z)
}

// join is the inverse of split.
func join[T Scalar](re, im float64) T {
	z := complex(re, im)
	return *(*T)(unsafe.Pointer(&z))
}

// magnitude returns the larger of the sizes of the parts of x.
func magnitude[T Scalar](x T) float64 {
	re, im := split(x)
	if Parts[T]() == 1 {
		return math.Abs(re)
	}
	return max(math.Abs(re), math.Abs(im))
}

// invert returns 1/x, and the determinant of x as a real matrix: x, or |x|².
func invert[T Scalar](x T) (inverse T, determinant float64) {
	re, im := split(x)
	if Parts[T]() == 1 {
		return 1 / x, re
	}
	square := re*re + im*im
	return join[T](re/square, -im/square), square
}

// scale multiplies x by factor.
func scale[T Scalar](k Kernels, x []T, factor T) {
	if re, im := split(factor); Parts[T]() == 1 {
		k.Scale(Reals(x), re)
	} else {
		cmplxs.Scale(complex(re, im), view[complex128](x))
	}
}

// subtractOuter computes C −= a·bᵀ, where C is m × n and the entries of a are
// step apart.
func subtractOuter[T Scalar](k Kernels, m, n int, a []T, step int, b, c []T, ldc int) {
	switch {
	case m == 0 || n == 0:
	case k == portable || Parts[T]() == 1 && m*n <= fewEntries:
		for i := range m {
			weight, row := a[i*step], c[i*ldc:][:n]
			for j, v := range b[:n] {
				row[j] -= weight * v
			}
		}
	case Parts[T]() == 1:
		k.product(m, n, 1, Reals(a), step, 1, Reals(b), n, Reals(c), ldc, false)
	default:
		outerComplexAVX2(m, n, first(view[complex128](a), m, 1, step, 1), step, &view[complex128](b)[:n][0], first(view[complex128](c), m, n, ldc, 1), ldc)
	}
}

// fewEntries is the size of a block up to which a plain loop is done before the
// kernel of a product has started.
const fewEntries = 12

// Add computes D += S, where S is m × n and not empty.
func Add[T Scalar](k Kernels, m, n int, s []T, lds int, d []T, ldd int) {
	z := Parts[T]()
	k.add(m, z*n, Reals(s), z*lds, Reals(d), z*ldd)
}

// AddTransposed computes D += Sᵀ, where S is m × n and not empty.
func AddTransposed[T Scalar](k Kernels, m, n int, s []T, lds int, d []T, ldd int) {
	const strip = 32 // columns of S, so that the rows of D stay in the cache
	for j := 0; j < n; j += strip {
		switch width, from, to := min(strip, n-j), s[j:], d[j*ldd:]; {
		case k == portable:
			addTransposedGo(m, width, from, lds, to, ldd)
		case Parts[T]() == 1:
			addTransposedAVX2(m, width, first(Reals(from), m, width, lds, 1), lds, first(Reals(to), width, m, ldd, 1), ldd)
		default:
			addTransposedComplexAVX2(m, width, first(view[complex128](from), m, width, lds, 1), lds, first(view[complex128](to), width, m, ldd, 1), ldd)
		}
	}
}

// ColumnSizes raises each part of each of sizes to the largest magnitude of that
// part in its column of the square matrix A.
func ColumnSizes[T Scalar](k Kernels, a, sizes []T) {
	width := Parts[T]() * len(sizes)
	k.columnSizes(len(sizes), width, Reals(a), width, Reals(sizes))
}
