package cli

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/store"
)

// A jsonPoint is a labelled point as --json prints it.
type jsonPoint struct {
	Branch       int         `json:"branch"`
	Point        int         `json:"point"`
	Type         string      `json:"type"`
	Label        int         `json:"label"`
	Par          namedValues `json:"par"`
	T            *number     `json:"t,omitempty"`
	Norm         number      `json:"norm"`
	Max          namedValues `json:"max"`
	Min          namedValues `json:"min"`
	Measures     namedValues `json:"measures"`
	Unstable     *int        `json:"unstable"`
	Multiplicity int         `json:"multiplicity"`
	Omega        *number     `json:"omega,omitempty"`
	Error        namedValues `json:"error"`
	Artefact     bool        `json:"artefact,omitempty"`
	NoEstimate   string      `json:"no_estimate,omitempty"`
	Uncertain    string      `json:"uncertain,omitempty"`
	Criticality  string      `json:"criticality,omitempty"`
	Lyapunov     *number     `json:"lyapunov,omitempty"`
	Period       *number     `json:"period,omitempty"`
	Angle        *number     `json:"angle,omitempty"`
	Eigenvalues  [][2]number `json:"eigenvalues,omitempty"`
	Multipliers  [][2]number `json:"multipliers,omitempty"`
}

func newJSONPoint(h *store.Header, p *store.Point) jsonPoint {
	j := jsonPoint{
		Branch: p.Branch, Point: p.Index, Type: p.Kind.String(), Label: p.Label,
		Par: namedValues{h.Parameters, p.Par}, Norm: number(p.Norm),
		Max: namedValues{h.Fields, p.Max}, Min: namedValues{h.Fields, p.Min},
		Measures:     namedValues{h.Measures, p.Measures},
		Multiplicity: p.Multiplicity, Error: estimates(h, p, "period"), Artefact: p.Artefact,
		NoEstimate: p.NoEstimate, Uncertain: p.Uncertain, Criticality: p.Criticality, Lyapunov: (*number)(p.Lyapunov),
		Eigenvalues: pairs(p.Eigenvalues), Multipliers: pairs(p.Multipliers),
	}
	if h.Periodic {
		j.Period = new(number(p.Period))
	}
	if hasAngle(p) {
		j.Angle = new(number(p.Angle))
	}
	if h.Time {
		j.T = new(number(p.T))
	}
	if p.Unstable != store.Unknown {
		j.Unstable = &p.Unstable
	}
	if hasFrequency(p) {
		j.Omega = new(number(p.Omega))
	}
	return j
}

// estimates returns the errors of the free parameters, and of an orbit's period.
// That goes by the given name, with an underscore if the user has taken it.
func estimates(h *store.Header, p *store.Point, period string) namedValues {
	e := namedValues{values: p.Error}
	for _, i := range h.Free {
		e.names = append(e.names, h.Parameters[i])
	}
	if h.Periodic {
		for slices.Contains(h.Parameters, period) || slices.Contains(h.Measures, period) {
			period += "_"
		}
		if e.names = append(e.names, period); p.Error != nil {
			e.values = append(slices.Clone(p.Error), p.PeriodError)
		}
	}
	return e
}

func pairs(values []complex128) (all [][2]number) {
	for _, z := range values {
		all = append(all, [2]number{number(real(z)), number(imag(z))})
	}
	return all
}

// A number is null where JSON has no way to write it.
type number float64

func (x number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(x)) || math.IsInf(float64(x), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(x) + 0) // −0 + 0 is 0
}

// namedValues is an object that keeps the order of its names.
type namedValues struct {
	names  []string
	values []float64
}

func (n namedValues) MarshalJSON() ([]byte, error) {
	text := bytes.NewBufferString("{")
	for i, value := range n.values {
		if i > 0 {
			text.WriteByte(',')
		}
		if err := encode(text, n.names[i]); err != nil {
			return nil, err
		}
		text.WriteByte(':')
		if err := encode(text, number(value)); err != nil {
			return nil, err
		}
	}
	return append(text.Bytes(), '}'), nil
}

// encode appends a value, with names left readable and with no line end.
func encode[T string | number | jsonPoint](text *bytes.Buffer, value T) error {
	encoder := json.NewEncoder(text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	text.Truncate(text.Len() - 1)
	return nil
}

// A jsonArray collects points, one to a line, and prints them all at the end,
// so that its output is either nothing or valid.
type jsonArray struct {
	out  io.Writer
	text bytes.Buffer
}

// expect has no effect, since every point has the same keys.
func (a *jsonArray) expect(extras) {}

func (a *jsonArray) print(h *store.Header, p *store.Point) error {
	if a.text.Len() > 0 {
		a.text.WriteString(",\n ")
	}
	return encode(&a.text, newJSONPoint(h, p))
}

func (a *jsonArray) finish() error {
	_, err := io.WriteString(a.out, "["+a.text.String()+"]\n")
	return err
}
