// Package report is what a branch and a time integration have in common on the
// way to the output: the [Journal] of diagnostics and notes, the [Target] values
// that the user wants labelled, and the [Recorder] that completes and counts rows.
package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
)

// A Journal collects diagnostics and notes until the next row takes them.
type Journal struct {
	// Progress, if not nil, is told of work that may take long.
	Progress func(text string)

	set  *constants.Set
	text []byte
	// open says that the last line lists Newton updates, and may get more.
	open   bool
	notes  []string
	topics []string
}

// NewJournal returns an empty journal.
func NewJournal(set *constants.Set) *Journal { return &Journal{set: set} }

// Logf adds a line to the diagnostics.
func (j *Journal) Logf(format string, args ...any) {
	if j.set.Verbosity > 0 {
		j.endLine()
		j.text = append(fmt.Appendf(j.text, format, args...), '\n')
	}
}

// Update adds the size of a Newton update to the diagnostics.
func (j *Journal) Update(size float64) {
	if j.set.Verbosity < 2 {
		return
	}
	if !j.open {
		j.text, j.open = append(j.text, "  Newton updates:"...), true
	}
	j.text = strconv.AppendFloat(append(j.text, ' '), size, 'e', 1, 64)
}

func (j *Journal) endLine() {
	if j.open {
		j.text, j.open = append(j.text, '\n'), false
	}
}

// Notef tells the user something.
func (j *Journal) Notef(format string, args ...any) {
	note := fmt.Sprintf(format, args...)
	j.notes = append(j.notes, note)
	j.Logf("%s", note)
}

// Once makes a note unless there has been one on the topic.
func (j *Journal) Once(topic, format string, args ...any) {
	if !slices.Contains(j.topics, topic) {
		j.topics = append(j.topics, topic)
		j.Notef(format, args...)
	}
}

// Working says what is being done.
func (j *Journal) Working(text string) {
	if j.Progress != nil {
		j.Progress(text)
	}
}

// Where describes a place by its free parameters.
func (j *Journal) Where(par []float64) string {
	var parts []string
	for _, i := range j.set.Free {
		parts = append(parts, fmt.Sprintf("%s = %.10g", j.set.Parameters[i], par[i]))
	}
	return strings.Join(parts, ", ")
}

// hand moves what has been collected into a row.
func (j *Journal) hand(row *family.Row) {
	j.endLine()
	row.Log, row.Notes = string(j.text)+row.Log, append(j.notes, row.Notes...)
	j.text, j.notes = j.text[:0], nil
}
