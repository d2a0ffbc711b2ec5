package auto

import (
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/branch"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// An output writes the rows of a run, and tells the caller of them.
type output struct {
	Options
	set *constants.Set
	// writer is nil if there are no files. The counts then do its numbering.
	writer                   *store.Writer
	branches, labels, points int
	header                   *store.Header
	labelled                 []store.Point
	said                     []string
}

// open takes the lock of the study, and returns the one to restart from, if any.
func (o *output) open() (study *store.Study, err error) {
	switch restart := !o.set.From.IsZero(); {
	case restart && o.From == "":
		err = problem.Inputf("IRS = %v restarts from a study, but none is named", o.set.From)
	case restart && o.Save == "":
		study, err = store.Open(o.From)
	case restart:
		o.writer, study, err = store.Append(o.Save, o.From)
	case o.Save != "" && o.Append:
		o.writer, _, err = store.Append(o.Save, o.Save)
	case o.Save != "":
		o.writer, err = store.Create(o.Save)
	}
	return study, err
}

func (o *output) close() error {
	if o.writer == nil {
		return nil
	}
	return o.writer.Close()
}

// begin starts a branch at a site, and returns its number. The header needs
// only its Number, which is 0 for a new one, From and Curve.
func (o *output) begin(h store.Header, site branch.Site) int {
	set := o.set
	h.Dim, h.Measures = site.Problem.Snapshot(site.At.U, nil).Dim, site.Problem.Shape().Measures
	h.Fields, h.Parameters, h.Free = set.Fields, set.Parameters, set.Listed
	h.Time, h.Origin = set.Task == constants.Evolve, o.Origin
	h.Limits = [4]float64{set.ParameterWindow.Min, set.ParameterWindow.Max, set.NormWindow.Min, set.NormWindow.Max}
	for key, value := range set.Numbers() {
		h.Constants = append(h.Constants, store.Constant{Key: key, Value: value})
	}
	if o.writer != nil {
		h.Number = o.writer.Begin(h)
	} else if h.Number == 0 {
		h.Number = o.branches + 1
	}
	o.header, o.points, o.branches = &h, 0, max(o.branches, h.Number)
	return h.Number
}

// write adds a row to the current branch, and numbers its point.
func (o *output) write(row *branch.Row) error {
	if o.writer != nil && row.Log != "" {
		o.writer.Log(row.Log)
	}
	if row.Site.Problem != nil {
		if err := o.store(row); err != nil {
			return err
		}
		if row.Point.Kind != store.None {
			o.labelled = append(o.labelled, row.Point)
		}
		if o.OnPoint != nil {
			o.OnPoint(o.header, row.Point)
		}
	}
	for _, note := range row.Notes {
		o.note(note)
	}
	return nil
}

func (o *output) store(row *branch.Row) error {
	p := &row.Point
	if o.writer != nil {
		return o.writer.Write(p, o.record(row))
	}
	o.points++
	if p.Branch, p.Index = o.header.Number, o.points; p.Kind != store.None {
		o.labels++
		p.Label = o.labels
	}
	return nil
}

// note tells the user something, once.
func (o *output) note(text string) {
	if text != "" && o.OnNote != nil && !slices.Contains(o.said, text) {
		o.said = append(o.said, text)
		o.OnNote(text)
	}
}

// record returns what a restart from a row needs, or nil if it gets no record.
func (o *output) record(row *branch.Row) *store.Record {
	if row.Point.Kind == store.None || !o.set.KeepSolutions {
		return nil
	}
	site, n := row.Site, len(row.Site.At.U)
	r := &store.Record{Eigenvalues: row.Eigenvalues, Extra: packExtra(site, len(o.set.Free))}
	if site.Tangent == nil {
		r.Snapshot = site.Problem.Snapshot(site.At.U, nil)
		return r
	}
	r.Snapshot, r.Tangent = site.Problem.Snapshot(site.At.U, site.Tangent[:n]), make([]float64, len(o.set.Listed))
	for k, i := range o.set.Listed {
		if at := slices.Index(site.Free, i); at >= 0 {
			r.Tangent[k] = site.Tangent[n+at]
		}
	}
	return r
}

// packExtra returns [store.Record.Extra]: what kind of point a record is, and
// how many of its header's free parameters did vary.
func packExtra(s branch.Site, free int) []float64 {
	turning := 0.0
	if s.Turning {
		turning = 1
	}
	return []float64{float64(free), float64(s.Type), float64(s.Multiplicity), s.Omega, turning, s.Step, s.Boost, float64(s.Symmetries)}
}

// unpackExtra is the inverse of packExtra. Missing numbers count as zeros.
func unpackExtra(extra []float64) (s branch.Special, symmetries, free int) {
	var e [8]float64
	copy(e[:], extra)
	s = branch.Special{Multiplicity: max(0, min(int(e[2]), 64)), Omega: e[3], Turning: e[4] != 0, Step: e[5], Boost: e[6]}
	if kind := store.Kind(e[1]); kind > store.None && kind <= store.ZH {
		s.Type = kind
	}
	return s, max(0, min(int(e[7]), 64)), max(0, int(e[0]))
}
