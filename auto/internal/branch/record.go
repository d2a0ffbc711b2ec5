package branch

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/store"
)

// A journal collects diagnostics and notes until the next row takes them.
type journal struct {
	enabled bool
	text    []byte
	// open says that the last line lists Newton updates, and may get more.
	open  bool
	notes []string
	said  []string
}

func newStudy(set *constants.Set) *study {
	return &study{set: set, boost: 1, journal: journal{enabled: set.Verbosity > 0}}
}

func (j *journal) logf(format string, args ...any) {
	if j.enabled {
		j.endLine()
		j.text = append(fmt.Appendf(j.text, format, args...), '\n')
	}
}

func (j *journal) newton(size float64) {
	if !j.open {
		j.text, j.open = append(j.text, "  Newton updates:"...), true
	}
	j.text = strconv.AppendFloat(append(j.text, ' '), size, 'e', 1, 64)
}

func (j *journal) endLine() {
	if j.open {
		j.text, j.open = append(j.text, '\n'), false
	}
}

func (j *journal) notef(format string, args ...any) {
	note := fmt.Sprintf(format, args...)
	j.notes = append(j.notes, note)
	j.logf("%s", note)
}

// once makes a note unless there has been one on the topic.
func (j *journal) once(topic, note string) {
	if !slices.Contains(j.said, topic) {
		j.said = append(j.said, topic)
		j.notef("%s", note)
	}
}

// hand moves what has been collected into a row.
func (j *journal) hand(row *Row) {
	j.endLine()
	row.Log, row.Notes = string(j.text), j.notes
	j.text, j.notes = j.text[:0], nil
}

// where describes a place by its free parameters.
func (st *study) where(par []float64) string {
	var parts []string
	for _, i := range st.set.Free {
		parts = append(parts, fmt.Sprintf("%s = %.10g", st.set.Parameters[i], par[i]))
	}
	return strings.Join(parts, ", ")
}

// A recorder completes rows, counts them, and applies NMX, NPR and STOP.
type recorder struct {
	*study
	sink  Sink
	count int
	kinds map[store.Kind]int
	// last is the latest row, and done says that it ended the branch.
	last Row
	done bool
}

// put hands over a row, which needs only its site, kind and stability.
func (r *recorder) put(row Row) error {
	p, index := &row.Point, r.count+1
	switch {
	case p.Kind != store.None:
	case index >= r.set.MaxPoints:
		p.Kind = store.EP
	case r.set.LabelEvery > 0 && index%r.set.LabelEvery == 0:
		p.Kind = store.RG
	}
	o, norm, err := observe(row.Site, p.Kind != store.None)
	if err != nil {
		return err
	}
	p.Par, p.T = slices.Clone(row.Site.At.Par[:len(r.set.Parameters)]), row.Site.At.T
	p.Norm, p.Max, p.Min, p.Measures = norm, o.Max, o.Min, o.Measures
	r.logEigenvalues(row)

	if r.kinds == nil {
		r.kinds = make(map[store.Kind]int)
	}
	if index > 1 {
		r.kinds[p.Kind]++
	}
	r.count, r.last = index, row
	r.done = index >= r.set.MaxPoints || slices.Contains(r.set.StopAt, constants.Label{Type: p.Kind.String(), Nth: r.kinds[p.Kind]})
	r.hand(&row)
	if err := r.sink(&row); err != nil {
		r.done = true
		return err
	}
	return nil
}

func (r *recorder) logEigenvalues(row Row) {
	if len(row.Eigenvalues) > 0 {
		r.logf("unstable eigenvalues: %d", row.Point.Unstable)
	}
	for i, value := range row.Eigenvalues {
		r.logf("Eigenvalue %d: %14.6e %14.6e", i+1, real(value), imag(value))
	}
}

// finish ends a branch. If an error cut it short, the last point is repeated as
// an MX, or as an EP if the user interrupted, so that it can be restarted.
func (r *recorder) finish(cause error, interrupted bool) error {
	if cause != nil && r.count > 0 && !r.done {
		row, kind := r.last, store.MX
		if interrupted {
			kind = store.EP
		}
		r.logf("%v", cause)
		row.Point = store.Point{Kind: kind, Unstable: row.Point.Unstable}
		if err := r.put(row); err != nil {
			return err
		}
	}
	var rest Row
	if r.hand(&rest); rest.Log != "" || rest.Notes != nil {
		if err := r.sink(&rest); cause == nil {
			return err
		}
	}
	return cause
}
