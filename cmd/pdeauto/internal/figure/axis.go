package figure

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

// An axis is a range of values with a title. On a logarithmic one, span and
// the places of ticks are decimal logarithms.
type axis struct {
	title string
	span  sample.Span
	log   bool
	plain bool // without minor ticks
}

// scaled returns the place of a value on an axis: NaN if it has none.
func scaled(v float64, log bool) float64 {
	if log {
		v = math.Log10(v)
	}
	if math.IsInf(v, 0) {
		return math.NaN()
	}
	return v
}

// newAxis returns an axis for data that lie in a span, already scaled, with
// the fraction pad to spare at each end that the options leave open.
func newAxis(title string, data sample.Span, pad float64, o AxisOptions) (axis, error) {
	a := axis{title: cmp.Or(o.Title, title), log: o.Log}
	if data.Size() < 0 {
		if o.Log {
			return a, problem.Inputf("%s has no positive values for a logarithmic axis", title)
		}
		data = sample.Span{}
	}
	limits := o.Limits
	for _, end := range []**float64{&limits.Lo, &limits.Hi} {
		if *end != nil {
			if *end = new(scaled(**end, o.Log)); math.IsNaN(**end) {
				return a, problem.Inputf("the limits of the logarithmic axis of %s must be positive", title)
			}
		}
	}
	if data.Flat() {
		room := cmp.Or(0.1*math.Abs(data.Lo), 1)
		data = sample.Span{Lo: data.Lo - room, Hi: data.Hi + room}
	}
	room := pad * limits.apply(data).Size()
	a.span = limits.apply(sample.Span{Lo: data.Lo - room, Hi: data.Hi + room})
	if !(a.span.Size() > 1e-13*math.Abs(a.span.Lo)) || math.IsInf(a.span.Size(), 0) {
		return a, problem.Inputf("the limits leave nothing of %s to draw; give both, the lower first", title)
	}
	return a, nil
}

// A tick is a mark on an axis; a minor one has no text.
type tick struct {
	at   float64
	text string
}

// roundStep returns the least step of 1, 2 or 5 times a power of ten that
// is not below the given one, and into how many round parts it divides.
func roundStep(least float64) (step float64, parts int) {
	unit := math.Pow(10, math.Floor(math.Log10(least)))
	switch m := least / unit * (1 - 1e-9); {
	case m <= 1:
		return unit, 5
	case m <= 2:
		return 2 * unit, 4
	case m <= 5:
		return 5 * unit, 5
	}
	return 10 * unit, 5
}

// ticks divides the axis into at most about the given number of intervals.
// A power of ten common to very large or small values goes into the title.
func (a axis) ticks(intervals float64) (ticks []tick, title string) {
	if a.log {
		return a.logTicks(intervals), a.title
	}
	step, parts := roundStep(a.span.Size() / max(2, intervals))
	if math.Floor(a.span.Hi/step) <= math.Ceil(a.span.Lo/step) { // one number gives no scale
		step, parts = roundStep(step / 3)
	}
	title = a.title
	exponent := int(math.Floor(math.Log10(max(-a.span.Lo, a.span.Hi))))
	if exponent >= -3 && exponent < 5 {
		exponent = 0
	} else {
		title += " / " + power(exponent)
	}
	unit := math.Pow10(exponent)
	decimals := max(0, int(math.Ceil(-math.Log10(step/unit)-1e-6)))
	minor := step / float64(parts)
	for i := int64(math.Ceil(a.span.Lo/minor - 1e-6)); float64(i) <= a.span.Hi/minor+1e-6; i++ {
		t := tick{at: float64(i) * minor}
		if i%int64(parts) == 0 {
			t.text = minus(strconv.FormatFloat(t.at/unit, 'f', decimals, 64))
		}
		if t.text != "" || !a.plain {
			ticks = append(ticks, t)
		}
	}
	return ticks, title
}

// logTicks names powers of ten, or round values where the axis holds too few of those.
func (a axis) logTicks(intervals float64) (ticks []tick) {
	if a.span.Size() < 1 {
		linear := axis{span: sample.Span{Lo: math.Pow(10, a.span.Lo), Hi: math.Pow(10, a.span.Hi)}}
		ticks, _ = linear.ticks(0.7 * intervals)
		for i, t := range ticks {
			if ticks[i].at = math.Log10(t.at); t.text != "" {
				ticks[i].text = number(t.at, 12)
			}
		}
		return ticks
	}
	every := int(math.Ceil(a.span.Size() / max(2, intervals)))
	for e := int(math.Floor(a.span.Lo)); float64(e) <= a.span.Hi; e++ {
		for m := 1; m == 1 || m < 10 && every == 1; m++ {
			t := tick{at: float64(e) + math.Log10(float64(m))}
			switch {
			case a.span.Size() < 2 && (m == 1 || m == 2 || m == 5):
				t.text = number(math.Pow(10, t.at), 1)
			case m == 1 && e%every == 0:
				t.text = power(e)
			}
			if a.span.Has(t.at) {
				ticks = append(ticks, t)
			}
		}
	}
	return ticks
}

// power returns 10 to an exponent, for the end of a text.
func power(exponent int) string { return "10" + raise + minus(strconv.Itoa(exponent)) }

// number writes a value for a reader, to some significant digits.
func number(v float64, digits int) string {
	if v == 0 {
		return "0"
	}
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	return minus(strconv.FormatFloat(v, 'g', -1, 64))
}

func minus(s string) string { return strings.ReplaceAll(s, "-", "−") }
