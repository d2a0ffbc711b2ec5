package page

import (
	"math"
	"slices"
	"strconv"

	"github.com/pdeauto/pdeauto/auto/store"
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

	known  map[string]int // the index of each blob
	meshes map[string]lines
}

type curve struct {
	Title    string              `json:"title"`
	Name     string              `json:"name"`
	Colour   palette.Colour      `json:"colour"`
	X        string              `json:"x"`
	Y        string              `json:"y"`
	Time     bool                `json:"time"`
	Periodic bool                `json:"periodic"`
	Period   string              `json:"period,omitempty"` // the name of its column
	Steps    []diagram.Stability `json:"steps"`
	Columns  []column            `json:"columns"`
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
	Multipliers  [][2]number `json:"multipliers,omitempty"`
	Angle        number      `json:"angle,omitempty"`
	Criticality  string      `json:"criticality,omitempty"`
	Lyapunov     *number     `json:"lyapunov,omitempty"`
	Uncertain    string      `json:"uncertain,omitempty"`
	NoEstimate   string      `json:"noEstimate,omitempty"`
	Commands     []Command   `json:"commands"`
	Picture      *picture    `json:"picture"`
	Note         string      `json:"note,omitempty"` // why there is no picture

	branch *store.Branch
	point  *store.Point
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

func newData(name string, curves []diagram.Curve, source Source, progress func(string)) *data {
	d := &data{
		Name: name, Labels: []label{}, Markers: map[string]palette.Marker{}, known: map[string]int{}, meshes: map[string]lines{},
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
	d.addPictures(source, progress)
	return d
}

func newCurve(c *diagram.Curve) curve {
	const dense = 2000 // steps, beyond which straight ones look smooth
	out := curve{Title: c.Title(), Name: c.Name(), Colour: c.Colour, X: c.X, Y: c.Y, Time: c.Time, Periodic: c.Periodic, Steps: c.Steps}
	if c.Periodic {
		out.Period = c.PeriodColumn()
	}
	for _, from := range c.Columns {
		if !slices.ContainsFunc(from.Values, func(v float64) bool { return math.Abs(v) > 0 }) && from.Remark {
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
		Angle: number(m.Angle), Criticality: m.Criticality, Lyapunov: (*number)(m.Lyapunov), Uncertain: m.Uncertain, NoEstimate: m.NoEstimate,
		Commands: source.Commands(c.Branch, m.Point), branch: c.Branch, point: m.Point,
	}
	for i, e := range m.Error {
		l.Errors = append(l.Errors, estimate{c.Parameters[c.Free[i]], number(e)})
	}
	if c.Periodic && m.Error != nil {
		l.Errors = append(l.Errors, estimate{c.PeriodColumn(), number(m.PeriodError)})
	}
	for _, z := range m.Eigenvalues {
		l.Eigenvalues = append(l.Eigenvalues, parts(z))
	}
	for _, z := range m.Multipliers {
		l.Multipliers = append(l.Multipliers, parts(z))
	}
	return l
}

func parts(z complex128) [2]number { return [2]number{number(real(z)), number(imag(z))} }
