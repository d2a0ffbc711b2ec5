package domain

import (
	"fmt"
	"math"
	"strings"
)

// sameRegion is the distance, relative to the size of a domain, within which
// two boundaries are the same.
const sameRegion = 1e-11

// Differ says in words how the stored domain o differs from b. It returns "" if
// they are the same region, though perhaps in other cells, so that a solution
// can be carried from o to b.
func (b *Base) Differ(o *Base) string {
	if b.Dim != o.Dim {
		return fmt.Sprintf("the stored domain has dimension %d, the new one %d", o.Dim, b.Dim)
	}
	lo, hi := b.Bounds()
	oLo, oHi := o.Bounds()
	for i := range b.Dim {
		if max(math.Abs(lo[i]-oLo[i]), math.Abs(hi[i]-oHi[i])) > slackFor(lo[i], hi[i]) {
			return fmt.Sprintf("the stored domain has %s from %.12g to %.12g, the new one from %.12g to %.12g", axisNames[i], oLo[i], oHi[i], lo[i], hi[i])
		}
	}
	if was, is := o.periodicity(), b.periodicity(); was != is {
		return fmt.Sprintf("the stored domain is %s, the new one is %s", was, is)
	}
	return ""
}

// periodicity names the periodic directions.
func (b *Base) periodicity() string {
	var axes []axis
	switch g := b.shape.(type) {
	case *box:
		axes = g.axes
	case crossedBox:
		axes = g.axes
	}
	var names []string
	for i, a := range axes {
		if a.periodic {
			names = append(names, axisNames[i])
		}
	}
	if names == nil {
		return "not periodic"
	}
	return "periodic in " + strings.Join(names, " and ")
}
