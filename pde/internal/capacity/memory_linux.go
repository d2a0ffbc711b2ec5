package capacity

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// processLimit is the least of the container's memory and of the address space
// that ulimit leaves.
func processLimit() float64 {
	limit := math.Inf(1)
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		if bytes := firstNumber(path); bytes > 0 {
			limit = min(limit, bytes)
		}
	}
	var space syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &space) == nil && float64(space.Cur) < 1<<60 {
		limit = min(limit, max(0, float64(space.Cur)-firstNumber("/proc/self/statm")*float64(os.Getpagesize())))
	}
	return limit
}

// firstNumber returns the number that a file starts with, or 0.
func firstNumber(path string) (number float64) {
	if text, err := os.ReadFile(path); err == nil {
		_, _ = fmt.Sscan(string(text), &number) // "max" is no number, and no limit
	}
	return number
}
