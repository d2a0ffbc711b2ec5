package curve

import "github.com/pdeauto/pdeauto/auto/store"

// hopfHopf is where a second pair of eigenvalues crosses the imaginary axis.
var hopfHopf = definition{kind: store.HH, on: []store.Kind{store.HB}, crossing: complexPair}
