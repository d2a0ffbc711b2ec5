//go:build !linux

package budget

func addressRoom() float64 { return unlimited() }
