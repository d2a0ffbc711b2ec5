package store

import (
	"math"
	"slices"
	"strconv"
)

// Join makes one branch of two that meet end to end: a run and the run that went
// on from its last point, or two halves that left one point in opposite
// directions. It returns how many joins it made. Labels keep their numbers and
// their records, tangents included; of a point that both have, one is dropped.
func Join(name string) (int, error) {
	return edit(name, func(s *Study, drafts []draft) ([]draft, int, error) {
		before := len(drafts)
		drafts = joinAll(drafts, sequel, false)
		drafts = joinAll(drafts, func(a, b *draft) bool { return twins(s, a, b) }, true)
		drafts = joinAll(drafts, halves, true)
		return drafts, before - len(drafts), nil
	})
}

// joinAll joins each draft with the later ones that meet it. With reverse, they
// meet at their starts, and the later one comes first, backwards.
func joinAll(drafts []draft, meet func(a, b *draft) bool, reverse bool) []draft {
	for i := 0; i < len(drafts); i++ {
		for j := i + 1; j < len(drafts); j++ {
			a, b := &drafts[i], &drafts[j]
			if !alike(a, b) || !meet(a, b) {
				continue
			}
			if reverse {
				slices.Reverse(b.points)
				a.points, a.From = splice(a, b.points, a.points), 0
			} else {
				a.points = splice(a, a.points, b.points)
			}
			drafts, j = slices.Delete(drafts, j, j+1), i
		}
	}
	return drafts
}

// splice returns the points of both parts. If the two at the joint are one, it
// keeps the one that says more, and of equals the older label.
func splice(d *draft, first, second []draftPoint) []draftPoint {
	end, start := &first[len(first)-1], &second[0]
	if !coincide(d, &end.Point, &start.Point) {
		return slices.Concat(first, second)
	}
	rank := func(p *draftPoint) []int {
		return []int{oneIf(p.record != nil), oneIf(p.Label != 0), oneIf(p.Kind != EP), -p.Label}
	}
	if slices.Compare(rank(end), rank(start)) >= 0 {
		return slices.Concat(first, second[1:])
	}
	return slices.Concat(first[:len(first)-1], second)
}

// alike reports whether one header can stand over the points of both.
func alike(a, b *draft) bool {
	return slices.Equal(a.Fields, b.Fields) && slices.Equal(a.Parameters, b.Parameters) &&
		slices.Equal(a.Measures, b.Measures) && slices.Equal(a.Free, b.Free) &&
		a.Dim == b.Dim && a.Time == b.Time && a.Curve == b.Curve && a.Periodic == b.Periodic &&
		newSection(a.Header, &a.points[0].Point).shares(&b.points[0].Point)
}

// sequel reports whether b goes on from the end of a, and does not turn back.
func sequel(a, b *draft) bool {
	n := len(a.points)
	if a.Number != b.Number || b.From == 0 || b.From != a.points[n-1].Label {
		return false
	}
	if n == 1 || len(b.points) == 1 {
		return true
	}
	return cosine(a.chord(n-2), b.chord(0)) > 0
}

// twins reports whether a and b are the two ways along a new branch, which the
// run that started it gave one number.
func twins(s *Study, a, b *draft) bool {
	if a.Number != b.Number || a.From != b.From {
		return false
	}
	parent, _, err := s.Find(strconv.Itoa(a.From))
	return err == nil && parent.Number != a.Number
}

// halves reports whether a and b leave one point in opposite directions. The
// columns of b. cannot tell apart the mirror images that leave a pitchfork, but
// the signs of DS can.
func halves(a, b *draft) bool {
	switched := func(d *draft) bool { return d.constant("ISW", 1) < 0 }
	if a.Time || switched(a) != switched(b) || len(a.points) < 2 || len(b.points) < 2 {
		return false
	}
	if a.From != 0 && a.From == b.From && a.constant("DS", 0)*b.constant("DS", 0) < 0 {
		return true
	}
	return coincide(a, &a.points[0].Point, &b.points[0].Point) && cosine(a.chord(0), b.chord(0)) < -0.5
}

// position returns the coordinates of a point in the diagram. The extremes are
// left out, being computed more exactly at labelled points than at others.
func (d *draft) position(p *Point) []float64 {
	x := []float64{p.T, p.Period, p.Norm}
	for _, i := range d.Free {
		x = append(x, p.Par[i])
	}
	return x
}

// chord returns the step from point i to the next.
func (d *draft) chord(i int) []float64 {
	step := d.position(&d.points[i+1].Point)
	for k, x := range d.position(&d.points[i].Point) {
		step[k] -= x
	}
	return step
}

// coincide allows for a point that was converged anew at a restart.
func coincide(d *draft, p, q *Point) bool {
	return slices.EqualFunc(d.position(p), d.position(q), func(x, y float64) bool {
		return math.Abs(x-y) <= 1e-6*(1+math.Abs(x))
	})
}

func cosine(a, b []float64) float64 {
	var ab, aa, bb float64
	for i := range a {
		ab, aa, bb = ab+a[i]*b[i], aa+a[i]*a[i], bb+b[i]*b[i]
	}
	return ab / math.Sqrt(aa*bb)
}
