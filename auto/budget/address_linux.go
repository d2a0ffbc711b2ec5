package budget

import (
	"fmt"
	"math"
	"os"
	"strings"
	"syscall"
	"unsafe"
)

const (
	// arena is the address space that Go's heap takes at a time.
	arena = 64 << 20
	// threadStacks is kept free for threads that have yet to start.
	threadStacks = 24 << 20
)

// landmark is an object on the heap.
var landmark *byte

func init() { landmark = new(byte) }

// addressRoom returns how much the heap can grow under ulimit -v: by whole new
// arenas, and into the rest of its last one.
func addressRoom() float64 {
	var space syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &space) != nil || space.Cur >= 1<<60 {
		return unlimited()
	}
	maps, _ := os.ReadFile("/proc/self/maps") // without it nothing counts as taken
	var taken, rest, heapEnd uintptr
	for line := range strings.Lines(string(maps)) {
		var from, to uintptr
		var access string
		if _, err := fmt.Sscanf(line, "%x-%x %s", &from, &to, &access); err != nil {
			continue
		}
		taken += to - from
		if at := uintptr(unsafe.Pointer(landmark)); from <= at && at < to || from == heapEnd {
			if heapEnd, rest = to, 0; strings.HasPrefix(access, "---") {
				rest = min(to-from, arena)
			}
		}
	}
	return arena*math.Floor(max(0, float64(space.Cur)-float64(taken)-threadStacks)/arena) + float64(rest)
}
