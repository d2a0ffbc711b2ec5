package dissect

import (
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// adviseHugePages asks for huge pages, which spare most page faults. It includes
// those at the ends, which the next allocations share.
func adviseHugePages(data []float64) { advise(data, 0, hugePage-1, unix.MADV_HUGEPAGE) }

// discard gives the huge pages within data back to the system until it is next
// used. Its contents are lost.
func discard(data []float64) { advise(data, hugePage-1, 0, unix.MADV_DONTNEED) }

// advise applies to data, with its start and end moved forward by the given
// bytes and rounded down to huge pages. A refusal does no harm.
func advise(data []float64, start, end, advice uintptr) {
	address := uintptr(unsafe.Pointer(unsafe.SliceData(data)))
	start = (address + start) &^ (hugePage - 1)
	end = (address + 8*uintptr(len(data)) + end) &^ (hugePage - 1)
	if start < end {
		_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, end-start, advice)
	}
	runtime.KeepAlive(data)
}
