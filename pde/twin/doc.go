// Package twin is the support of generated code. It is not for use by hand, and
// it may change with any release.
//
// The twin of an equation file is the same code with [Real] in place of float64.
// Running it records a tape of its operations, from which a [Recorder] takes
// gradients by reverse-mode automatic differentiation, and higher derivatives by
// Taylor arithmetic. [Register] attaches the twins to the original functions, so
// an [eq.Equations] made of those functions finds them, and any other function
// has none.
//
// The files of [Runtime] are what a twin calls. They import only math and
// math/cmplx, since a copy of them is compiled with every equation file.
package twin

import "embed"

// Runtime holds the source that a twin is compiled with.
//
//go:embed real.go math.go special.go complex.go point.go
var Runtime embed.FS
