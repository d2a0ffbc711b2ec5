package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/pdeauto/pdeauto/auto/budget"
	_ "github.com/pdeauto/pdeauto/cmd/pdeauto/internal/onearena" // spares address space
)

// tuneCollector lets the heap exceed the live data by a fixed allowance, or by a
// small share of it once it is large. Go's default of doubling would collect
// needlessly in a small run, and waste a gigabyte in a large one, where a
// collection costs little since the factors hold no pointers. GOGC overrules it.
func tuneCollector() {
	runtime.MemProfileRate = 0 // the linker leaves it on in a program that loads plugins
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(collectorPercent(0))
		afterCollection(retune)
	}
}

// limitHeap makes the collector work harder, and give memory back to the system,
// before the process reaches a limit that would end it.
func limitHeap() { debug.SetMemoryLimit(int64(min(0.95*budget.Limit(), 1<<62))) }

func collectorPercent(live uint64) int {
	const allowance, least, most = 32 << 20, 5, 400
	return int(max(least, min(100*allowance/(live+1), most)))
}

func retune() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(collectorPercent(live[0].Value.Uint64()))
	afterCollection(retune)
}

// afterCollection calls f once, when a piece of garbage has been collected.
func afterCollection(f func()) {
	runtime.AddCleanup(new([32]byte), func(struct{}) { f() }, struct{}{})
}
