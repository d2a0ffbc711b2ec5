package auto

import (
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// An output writes the rows of a run, and tells the caller of them.
type output struct {
	options Options
	set     *constants.Set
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
	case restart && o.options.From == "":
		err = problem.Inputf("IRS = %v restarts from a study, but none is named", o.set.From)
	case restart && o.options.Save == "":
		study, err = store.Open(o.options.From)
	case restart:
		o.writer, study, err = store.Append(o.options.Save, o.options.From)
	case o.options.Save != "" && o.options.Append:
		o.writer, _, err = store.Append(o.options.Save, o.options.Save)
	case o.options.Save != "":
		o.writer, err = store.Create(o.options.Save)
	}
	if o.writer != nil {
		o.note(o.writer.Warning())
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
// only its Number, which is 0 for a new one, From, Curve and Periodic.
func (o *output) begin(set *constants.Set, h store.Header, site family.Site) int {
	h.Dim, h.Measures = site.Problem().Snapshot(site.At.U, nil).Dim, site.Problem().Shape().Measures
	h.Fields, h.Parameters, h.Free = set.Fields, set.Parameters, set.Listed
	h.Time, h.Origin = set.Task == constants.Evolve, o.options.Origin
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
func (o *output) write(row *family.Row) error {
	if o.writer != nil && row.Log != "" {
		o.writer.Log(row.Log)
	}
	if row.Site.Family != nil {
		if err := o.store(row); err != nil {
			return err
		}
		if row.Point.Kind != store.None {
			o.labelled = append(o.labelled, row.Point)
		}
		if o.options.OnPoint != nil {
			o.options.OnPoint(o.header, row.Point)
		}
	}
	for _, note := range row.Notes {
		o.note(note)
	}
	return nil
}

func (o *output) store(row *family.Row) error {
	p := &row.Point
	if o.writer != nil {
		return o.writer.Write(p, row.Record)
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
	if text != "" && o.options.OnNote != nil && !slices.Contains(o.said, text) {
		o.said = append(o.said, text)
		o.options.OnNote(text)
	}
}

// progress says what is being done.
func (o *output) progress(text string) {
	if o.options.OnProgress != nil {
		o.options.OnProgress(text)
	}
}
