//go:build !linux

package capacity

import "math"

func processLimit() float64 { return math.Inf(1) }
