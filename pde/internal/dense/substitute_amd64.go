package dense

// forward is forwardGo for entries of one or two parts, and rows of width numbers.
func (k Kernels) forward(parts, pivots int, stream []float64, rows []int32, x []float64, width int) {
	switch a, wide := &stream[0], k == avx512 && width%8 == 0; {
	case width == 1:
		forwardSingle(len(rows), pivots, a, &rows[0], &x[0], width)
	case parts == 1 && wide:
		forwardAVX512(len(rows), pivots, a, &rows[0], &x[0], width)
	case parts == 1:
		forwardAVX2(len(rows), pivots, a, &rows[0], &x[0], width)
	case wide:
		forwardComplexAVX512(len(rows), pivots, a, &rows[0], &x[0], width)
	default:
		forwardComplexAVX2(len(rows), pivots, a, &rows[0], &x[0], width)
	}
}

// backward is backwardGo for entries of one or two parts, and rows of width numbers.
func (k Kernels) backward(parts, pivots int, stream []float64, rows []int32, x []float64, width int) {
	switch a, wide := &stream[len(stream)-1], k == avx512 && width%8 == 0; {
	case width == 1:
		backwardSingle(len(rows), pivots, a, &rows[0], &x[0], width)
	case parts == 1 && wide:
		backwardAVX512(len(rows), pivots, a, &rows[0], &x[0], width)
	case parts == 1:
		backwardAVX2(len(rows), pivots, a, &rows[0], &x[0], width)
	case wide:
		backwardComplexAVX512(len(rows), pivots, a, &rows[0], &x[0], width)
	default:
		backwardComplexAVX2(len(rows), pivots, a, &rows[0], &x[0], width)
	}
}

//go:noescape
func forwardSingle(order, pivots int, stream *float64, rows *int32, x *float64, width int)

//go:noescape
func forwardAVX2(order, pivots int, stream *float64, rows *int32, x *float64, width int)

//go:noescape
func forwardAVX512(order, pivots int, stream *float64, rows *int32, x *float64, width int)

//go:noescape
func forwardComplexAVX2(order, pivots int, stream *float64, rows *int32, x *float64, width int)

//go:noescape
func forwardComplexAVX512(order, pivots int, stream *float64, rows *int32, x *float64, width int)

//go:noescape
func backwardSingle(order, pivots int, stream *float64, rows *int32, x *float64, width int)

//go:noescape
func backwardAVX2(order, pivots int, stream *float64, rows *int32, x *float64, width int)

//go:noescape
func backwardAVX512(order, pivots int, stream *float64, rows *int32, x *float64, width int)

//go:noescape
func backwardComplexAVX2(order, pivots int, stream *float64, rows *int32, x *float64, width int)

//go:noescape
func backwardComplexAVX512(order, pivots int, stream *float64, rows *int32, x *float64, width int)
