package diagram

import (
	"math"
	"slices"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

const normName = "L2-NORM"

// A Column is one quantity along a branch.
type Column struct {
	Name   string
	Values []float64 // NaN where there is none
	Fixed  bool      // a parameter that is not free on this branch
	Remark bool      // of stability, or of a special point, rather than of the solution
}

// columnsOf returns the columns of the b. file, the fixed parameters, and then
// those rare remarks that the branch has. A name that is taken gets an underscore.
func columnsOf(b *store.Branch) []Column {
	var columns, rare []Column
	for _, s := range b.Series(b.Points...) {
		c := Column{Name: s.Name, Values: s.Values, Remark: s.Role == store.RemarkColumn}
		if !s.Rare {
			columns = append(columns, c)
		} else if slices.ContainsFunc(s.Values, func(v float64) bool { return !math.IsNaN(v) }) {
			rare = append(rare, c)
		}
	}
	for i, name := range b.Parameters {
		if !slices.Contains(b.Free, i) {
			columns = append(columns, Column{Name: name, Values: slices.Repeat(b.Points[0].Par[i:i+1], len(b.Points)), Fixed: true})
		}
	}
	columns = append(columns, rare...)
	for i := range columns {
		for slices.ContainsFunc(columns[:i], func(old Column) bool { return old.Name == columns[i].Name }) {
			columns[i].Name += "_"
		}
	}
	return columns
}

// Column returns the curve's column of that exact name, or nil.
func (c *Curve) Column(name string) *Column {
	for i := range c.Columns {
		if c.Columns[i].Name == name {
			return &c.Columns[i]
		}
	}
	return nil
}

// Names returns the names of all the curves' columns, each once.
func Names(curves []Curve) []string {
	var names []string
	for _, c := range curves {
		for _, column := range c.Columns {
			if !slices.Contains(names, column.Name) {
				names = append(names, column.Name)
			}
		}
	}
	return names
}

// resolve returns the name of the column that a user means. Failing an exact
// match, it ignores case and punctuation, so that max_u and max(u) need no
// blank, and takes "norm" for the L2-NORM.
func resolve(curves []Curve, typed string) (string, error) {
	names := Names(curves)
	if typed == "" || slices.Contains(names, typed) {
		return typed, nil
	}
	bare := strings.NewReplacer(" ", "", "_", "", "-", "", "(", "", ")", "")
	matches := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return !strings.EqualFold(bare.Replace(name), bare.Replace(typed))
	})
	switch {
	case len(matches) == 1:
		return matches[0], nil
	case strings.EqualFold(typed, "norm"):
		return normName, nil
	}
	return "", problem.Inputf("there is no column %q; the columns are %s", typed, strings.Join(names, ", "))
}
