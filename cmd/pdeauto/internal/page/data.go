package page

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/palette"
)

// data is all that the scripts know.
type data struct {
	Name       string                    `json:"name"`
	Curves     []curve                   `json:"curves"`
	Labels     []label                   `json:"labels"`
	Blobs      []blob                    `json:"blobs"`
	Markers    map[string]palette.Marker `json:"markers"`
	Sequential palette.Map               `json:"sequential"`
	Diverging  palette.Map               `json:"diverging"`
	Balance    float64                   `json:"balance"`
}

type curve struct {
	Title   string              `json:"title"`
	Colour  palette.Colour      `json:"colour"`
	X       string              `json:"x"`
	Y       string              `json:"y"`
	Time    bool                `json:"time"`
	Steps   []diagram.Stability `json:"steps"`
	Columns []column            `json:"columns"`
}

type column struct {
	Name   string   `json:"name"`
	Fixed  bool     `json:"fixed"`
	Remark bool     `json:"remark"`
	Values []number `json:"values"` // a single one if all are the same
	Eases  []int    `json:"eases"`  // Out and In of each step, in percent; none for straight steps
}

type label struct {
	Label        int         `json:"label"`
	Kind         string      `json:"kind"`
	Name         string      `json:"name"`
	Curve        int         `json:"curve"`
	Row          int         `json:"row"`
	Unstable     int         `json:"unstable"`
	Multiplicity int         `json:"multiplicity"`
	Omega        number      `json:"omega"`
	Errors       []estimate  `json:"errors"`
	Artefact     bool        `json:"artefact"`
	Eigenvalues  [][2]number `json:"eigenvalues"`
	Commands     []Command   `json:"commands"`
	Picture      *picture    `json:"picture"`
	Note         string      `json:"note,omitempty"` // why there is no picture
}

type estimate struct {
	Name  string `json:"name"`
	Value number `json:"value"`
}

// A number is null in JSON unless it is finite.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return strconv.AppendFloat(nil, float64(n), 'g', 13, 64), nil
}

func newData(name string, curves []diagram.Curve, source Source) *data {
	d := &data{
		Name: name, Labels: []label{}, Markers: map[string]palette.Marker{},
		Sequential: palette.Sequential(), Diverging: palette.Diverging(), Balance: palette.Balance,
	}
	for i := range curves {
		c := &curves[i]
		d.Curves = append(d.Curves, newCurve(c))
		for _, m := range c.Marks {
			d.Markers[m.Kind.String()] = palette.MarkerOf(m.Kind)
			d.Labels = append(d.Labels, newLabel(c, i, m, source))
		}
	}
	d.addPictures(source)
	return d
}

func newCurve(c *diagram.Curve) curve {
	const dense = 2000 // steps, beyond which straight ones look smooth
	out := curve{Title: c.Title(), Colour: c.Colour, X: c.X, Y: c.Y, Time: c.Time, Steps: c.Steps}
	for _, from := range c.Columns {
		if !slices.ContainsFunc(from.Values, func(v float64) bool { return v > 0 }) && from.Remark {
			continue
		}
		to := column{Name: from.Name, Fixed: from.Fixed, Remark: from.Remark}
		values := from.Values
		if slices.Min(values) == slices.Max(values) {
			values = values[:1]
		} else if len(c.Steps) <= dense {
			for _, e := range c.Eases(values) {
				to.Eases = append(to.Eases, int(math.Round(100*e.Out)), int(math.Round(100*e.In)))
			}
		}
		for _, v := range values {
			to.Values = append(to.Values, number(v))
		}
		out.Columns = append(out.Columns, to)
	}
	return out
}

func newLabel(c *diagram.Curve, index int, m diagram.Mark, source Source) label {
	l := label{
		Label: m.Label, Kind: m.Kind.String(), Name: m.Name(), Curve: index, Row: m.Row,
		Unstable: m.Unstable, Multiplicity: m.Multiplicity, Omega: number(m.Omega), Artefact: m.Artefact,
		Commands: source.Commands(c.Branch, m.Point),
	}
	for i, e := range m.Error {
		l.Errors = append(l.Errors, estimate{c.Parameters[c.Free[i]], number(e)})
	}
	// They are part of the solution's record, whose absence the note explains.
	eigenvalues, _ := source.Eigenvalues(m.Label)
	slices.SortStableFunc(eigenvalues, func(a, b complex128) int { return cmp.Compare(real(b), real(a)) })
	for _, e := range eigenvalues {
		l.Eigenvalues = append(l.Eigenvalues, [2]number{number(real(e)), number(imag(e))})
	}
	return l
}
