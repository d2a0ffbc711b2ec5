package dissect

import "flag"

// The property tests have a fixed seed; -rapid.seed=0 draws a new one.
var _ = flag.Set("rapid.seed", "1")
