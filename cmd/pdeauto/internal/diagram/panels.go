package diagram

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// A Panel is a pair of axes with the curves that are drawn in it.
type Panel struct {
	X, Y   string
	Curves []Curve
}

// Select returns the curves with the given branch numbers, or all if none is given.
func Select(curves []Curve, numbers []int) ([]Curve, error) {
	for _, n := range numbers {
		if !slices.ContainsFunc(curves, func(c Curve) bool { return c.Number == n }) {
			var known []string
			for _, c := range curves {
				if s := strconv.Itoa(c.Number); !slices.Contains(known, s) {
					known = append(known, s)
				}
			}
			return nil, problem.Inputf("there is no branch %d; the branches are %s", n, strings.Join(known, ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(curves), func(c Curve) bool {
		return len(numbers) > 0 && !slices.Contains(numbers, c.Number)
	}), nil
}

// Panels sorts the curves by the columns they are drawn in: x and y where
// those are not empty, and otherwise each curve's own. A curve that holds one
// of its two columns fixed is left out if any other varies both, unless every
// curve is wanted.
func Panels(curves []Curve, x, y string, every bool) ([]Panel, error) {
	x, err := resolve(curves, x)
	if err != nil {
		return nil, err
	}
	if y, err = resolve(curves, y); err != nil {
		return nil, err
	}
	panels := group(curves, x, y, every)
	if len(panels) == 0 {
		panels = group(curves, x, y, true)
	}
	if len(panels) == 0 {
		return nil, problem.Inputf("no branch has both of the columns %q and %q", x, y)
	}
	return panels, nil
}

func group(curves []Curve, x, y string, fixed bool) []Panel {
	var panels []Panel
	for _, c := range curves {
		cx, cy := cmp.Or(x, c.X), cmp.Or(y, c.Y)
		switch { // one axis was given what the other has by default
		case cx == cy && y == "":
			cy = c.X
		case cx == cy && x == "":
			cx = c.Y
		}
		a, b := c.Column(cx), c.Column(cy)
		if a == nil || b == nil || !fixed && (a.Fixed || b.Fixed) {
			continue
		}
		i := slices.IndexFunc(panels, func(p Panel) bool { return p.X == cx && p.Y == cy || p.X == cy && p.Y == cx })
		if i < 0 {
			i = len(panels)
			panels = append(panels, Panel{X: cx, Y: cy})
		}
		panels[i].Curves = append(panels[i].Curves, c)
	}
	return panels
}
