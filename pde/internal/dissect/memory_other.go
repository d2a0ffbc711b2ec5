//go:build !linux

package dissect

func adviseHugePages([]float64) {}

func discard([]float64) {}
