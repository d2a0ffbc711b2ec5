package curve

import "github.com/pdeauto/pdeauto/auto/store"

// At a zero-Hopf point the eigenvalue 0 and an imaginary pair coincide. One of
// them is the curve's own, and the other crosses the axis.
var (
	zeroHopfOfZero = definition{kind: store.ZH, on: []store.Kind{store.LP, store.BP}, crossing: complexPair}
	zeroHopfOfHopf = definition{kind: store.ZH, on: []store.Kind{store.HB}, crossing: realEigenvalue}
)
