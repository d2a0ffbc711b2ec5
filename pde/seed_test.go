package pde

import (
	"flag"
	"strconv"
	"testing"
)

// The property tests have a fixed seed; -rapid.seed=0 draws a new one.
var _ = flag.Set("rapid.seed", "1")

// fewerChecks limits the cases of a costly property test.
func fewerChecks(t *testing.T, checks int) {
	usual := flag.Lookup("rapid.checks").Value.String()
	_ = flag.Set("rapid.checks", strconv.Itoa(checks))
	t.Cleanup(func() { _ = flag.Set("rapid.checks", usual) })
}
