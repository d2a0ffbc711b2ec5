//go:build !linux

package pde

import "math"

func processLimit() float64 { return math.Inf(1) }
