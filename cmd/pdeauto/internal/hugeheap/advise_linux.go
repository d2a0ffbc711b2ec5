package hugeheap

import (
	"syscall"
	"unsafe"
)

const (
	hugePage = 2 << 20
	// collapse is MADV_COLLAPSE, which also converts pages that are in use.
	collapse = 25
)

// landmark is an object on the heap.
var landmark *byte

// The advice changes no contents, and a refusal does no harm.
func init() {
	landmark = new(byte)
	start := uintptr(unsafe.Pointer(landmark)) &^ (hugePage - 1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, 2*hugePage, syscall.MADV_HUGEPAGE)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, hugePage, collapse)
}
