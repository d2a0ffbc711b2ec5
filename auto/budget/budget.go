// Package budget keeps one account of memory for the whole process, so that
// work which does not fit is refused with a message instead of ending the run.
//
// The account is what the heap really holds, and so needs no entry when memory
// is freed. Only large allocations ask first, with [Reserve].
package budget

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"

	"github.com/pbnjay/memory"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// usable is the share of the limit that may be planned with. The rest is for
// allocations that do not ask, for garbage, and for gaps in the heap.
const usable = 0.9

// ErrShort is matched by the errors that refuse work for lack of memory.
var ErrShort = errors.New("not enough memory")

// Limit returns the bytes that the process may use: the least of the physical
// memory, the limits of its control groups, the address space that ulimit
// leaves, and GOMEMLIMIT. It is not the free memory, so a run can be repeated.
func Limit() float64 { return limit() }

var limit = sync.OnceValue(func() float64 { return min(shared(), addressRoom()+readHeap().mapped) })

// Shared is [Limit] without ulimit, which each process has to itself. It is what
// a process can divide among its children.
func Shared() float64 { return shared() }

var shared = sync.OnceValue(func() float64 {
	bytes := min(groupLimit(), float64(debug.SetMemoryLimit(-1)))
	if total := memory.TotalMemory(); total > 0 {
		bytes = min(bytes, float64(total))
	}
	return bytes
})

// account holds the bytes that are reserved but may not be allocated yet.
var account struct {
	sync.Mutex
	reserved float64
}

// Left returns the bytes that can still be allocated. If that is less than
// wanted it collects the garbage first, so that the answer does not depend on
// the moment of the last collection.
func Left(wanted float64) float64 {
	account.Lock()
	defer account.Unlock()
	return left(wanted)
}

func left(wanted float64) float64 {
	now := func() float64 {
		h := readHeap()
		return max(0, usable*min(Limit(), addressRoom()+h.mapped)-h.used-account.reserved)
	}
	if bytes := now(); bytes >= wanted {
		return bytes
	}
	runtime.GC()
	return now()
}

// Reserve sets bytes aside, so that other goroutines cannot plan with them too.
// The caller allocates them and then calls release; from then on the heap itself
// counts them. The error is that of [Refuse], and names what the memory is for.
func Reserve(bytes float64, what string) (release func(), err error) {
	account.Lock()
	defer account.Unlock()
	if have := left(bytes); have < bytes {
		return nil, Refuse("%s needs about %s of memory, but only %s of %s are left; lower NTST or NCOL, or allow the run more memory",
			what, Format(bytes), Format(have), Format(Limit()))
	}
	account.reserved += bytes
	return sync.OnceFunc(func() {
		account.Lock()
		defer account.Unlock()
		account.reserved -= bytes
	}), nil
}

type shortageError struct{ message string }

func (e shortageError) Error() string { return e.message }
func (shortageError) Unwrap() error   { return ErrShort }

// Refuse returns a [problem.InputError] that matches [ErrShort], and calls [Cramped].
func Refuse(format string, args ...any) error {
	Cramped()
	return &problem.InputError{Err: shortageError{fmt.Sprintf(format, args...)}}
}

var onCramped atomic.Pointer[func()]

// Cramped says that the run would do more or better with more memory.
func Cramped() {
	if f := onCramped.Load(); f != nil {
		(*f)()
	}
}

// OnCramped sets the function that [Cramped] calls, from any goroutine. A run
// that has only a share of a machine can use it to ask for a larger one.
func OnCramped(f func()) { onCramped.Store(&f) }

// A heap is the state of Go's memory, in bytes.
type heap struct {
	mapped float64 // of the address space
	used   float64 // of that: all but what is free for reuse
}

func readHeap() heap {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	total := samples[0].Value.Uint64()
	return heap{float64(total), float64(total - samples[1].Value.Uint64() - samples[2].Value.Uint64())}
}

// Format writes bytes for a message, as "1.25 GB".
func Format(bytes float64) string {
	for _, unit := range []string{"MB", "GB", "TB", "PB"} {
		if bytes < 999.5e6 {
			return fmt.Sprintf("%.3g %s", bytes/1e6, unit)
		}
		bytes /= 1000
	}
	return fmt.Sprintf("%.2g EB", bytes/1e6)
}

func unlimited() float64 { return math.Inf(1) }
