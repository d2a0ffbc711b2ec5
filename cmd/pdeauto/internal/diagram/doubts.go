package diagram

import (
	"fmt"

	"github.com/pdeauto/pdeauto/auto/store"
)

// Doubts carries [store.Point.Uncertain] from the rows without a label, which no
// table lists, to the next label of their branch. The zero value is ready.
type Doubts struct {
	first, last int // the indices of the uncertain rows since the last label
	reason      string
}

// Pass takes each point in turn. It returns a labelled one with the doubts of the
// rows before it added to its own, and any other as it is.
func (d *Doubts) Pass(p store.Point) store.Point {
	if p.Index == 1 {
		*d = Doubts{}
	}
	if p.Label == 0 {
		if p.Uncertain != "" && d.reason == "" {
			d.first, d.reason = p.Index, p.Uncertain
		}
		if p.Uncertain != "" {
			d.last = p.Index
		}
		return p
	}
	if d.reason != "" && d.reason != p.Uncertain {
		earlier := fmt.Sprintf("at point %d, %s", d.first, d.reason)
		if d.last > d.first {
			earlier = fmt.Sprintf("at points %d to %d, %s", d.first, d.last, d.reason)
		}
		if p.Uncertain != "" {
			earlier = p.Uncertain + "; " + earlier
		}
		p.Uncertain = earlier
	}
	*d = Doubts{}
	return p
}
