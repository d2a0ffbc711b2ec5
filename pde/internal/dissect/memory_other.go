//go:build !linux

package dissect

func adviseHugePages([]float64) {}
