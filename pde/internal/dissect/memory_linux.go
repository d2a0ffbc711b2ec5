package dissect

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// adviseHugePages asks for huge pages, which spare most page faults. It includes
// those at the ends, which the next allocations share. A refusal costs only time.
func adviseHugePages(data []float64) {
	const page = 2 << 20
	start := uintptr(unsafe.Pointer(&data[0]))
	end := (start + 8*uintptr(len(data)) + page - 1) &^ (page - 1)
	start &^= page - 1
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, end-start, unix.MADV_HUGEPAGE)
}
