package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"syscall"

	"github.com/mattn/go-runewidth"
	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/queue"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
)

// A stateFunc returns how a task of a sweep stands.
type stateFunc func(sweep.Task) sweep.State

// A sweepReport is the [queue.Listener] that speaks to the user.
type sweepReport struct{ report *report }

func newSweepReport(cmd *cobra.Command, quiet bool) sweepReport {
	return sweepReport{newReport(cmd, false, quiet)}
}

func (r sweepReport) finish() error      { return r.report.finish() }
func (r sweepReport) Remark(text string) { r.report.remark(text) }
func (r sweepReport) Warn(text string)   { r.report.warn(text) }

func (r sweepReport) Ended(t sweep.Task, state sweep.State, n queue.Tally) {
	ended := n.Done + n.Failed
	r.report.remark(fmt.Sprintf("[%d/%d] %s: %s", ended, ended+n.Waiting, t.Title(), state.Status))
}

func (r sweepReport) Progress(n queue.Tally) {
	r.report.activity(fmt.Sprintf("%d done, %d failed, %d running, %d waiting; %d points", n.Done, n.Failed, n.Running, n.Waiting, n.Points))
}

// conclude prints the warnings of the tasks and the causes of their failures,
// and returns the error of the sweep.
func (r sweepReport) conclude(s *sweep.Sweep, stateOf stateFunc) error {
	failed, badInputs := 0, 0
	for _, t := range s.Tasks {
		state := stateOf(t)
		for _, note := range state.Notes {
			r.Warn(t.Title() + ": " + note)
		}
		if state.Status != sweep.Done {
			r.Warn(t.Title() + " failed: " + state.Message)
			failed++
		}
		if state.BadInput {
			badInputs++
		}
	}
	if failed == 0 {
		r.report.hint("The results are in " + s.Folder + "; see `pdeauto plot`, `view` and `export`.")
		return nil
	}
	err := fmt.Errorf("%d of %d tasks failed; their points and logs are in %s, and the same command runs them again", failed, len(s.Tasks), s.Folder)
	if badInputs == len(s.Tasks) {
		return badInput(err)
	}
	return err
}

// listSweep prints the results of a sweep as they stand.
func listSweep(cmd *cobra.Command, folder string, json bool) error {
	s, err := sweep.Open(folder)
	if err != nil {
		return err
	}
	return printSweep(cmd, s, s.State, json)
}

// A taskResult is a task with its labelled points.
type taskResult struct {
	task   sweep.Task
	state  sweep.State
	points []headedPoint
}

type headedPoint struct {
	header *store.Header
	point  store.Point
	// routine marks regular output, and the start of a branch that goes on.
	routine bool
}

// printSweep prints all that can be read. A reader that has stopped is no error.
func printSweep(cmd *cobra.Command, s *sweep.Sweep, stateOf stateFunc, json bool) error {
	var unreadable error
	results := make([]taskResult, len(s.Tasks))
	for i, t := range s.Tasks {
		results[i] = taskResult{task: t, state: stateOf(t)}
		study, err := s.Study(t)
		if unreadable = cmp.Or(unreadable, err); study == nil {
			continue
		}
		for b, p := range listed(study) {
			header := b.Header // a copy, so that the other points can be freed
			routine := p.Kind == store.RG || p.Kind == store.EP && p.Index == b.Points[0].Index && len(b.Points) > 1
			results[i].points = append(results[i].points, headedPoint{&header, *p, routine})
		}
	}
	var text bytes.Buffer
	var err error
	if json {
		err = sweepJSON(&text, s, results)
	} else if len(results) > 0 {
		err = sweepTable(&text, terminalWidth(cmd.OutOrStdout()), results)
	}
	if err == nil {
		if _, err = text.WriteTo(cmd.OutOrStdout()); errors.Is(err, syscall.EPIPE) {
			err = nil
		}
	}
	return errors.Join(unreadable, err)
}

// sweepTable prints the table of run, with a column for each key in front.
func sweepTable(out io.Writer, room int, results []taskResult) error {
	keys := results[0].task.Over
	widths := make([]int, len(keys))
	var present extras
	for _, r := range results {
		for i, s := range r.task.Over[:min(len(r.task.Over), len(keys))] {
			widths[i] = max(widths[i], runewidth.StringWidth(s.Key), runewidth.StringWidth(s.Value))
		}
		for _, p := range r.points {
			present = present.with(&p.point)
		}
	}
	front := func(over []sweep.Setting, part func(sweep.Setting) string) (text string) {
		for i, s := range over[:min(len(over), len(keys))] {
			text += strings.Repeat(" ", gap+max(0, widths[i]-runewidth.StringWidth(part(s)))) + part(s)
		}
		return text
	}
	titles := front(keys, func(s sweep.Setting) string { return s.Key })
	var rendered bytes.Buffer
	printer := newPointPrinter(&rendered, max(0, room-runewidth.StringWidth(titles)), false)
	printer.expect(present)
	var unfinished []string
	for _, r := range results {
		values := front(r.task.Over, func(s sweep.Setting) string { return s.Value })
		for _, p := range r.points {
			if p.routine {
				continue
			}
			if err := printer.print(p.header, &p.point); err != nil {
				return err
			}
			lines := strings.Split(strings.TrimSuffix(rendered.String(), "\n"), "\n")
			rendered.Reset()
			for _, line := range lines[:len(lines)-1] { // the printer has started anew
				if line != "" {
					line = titles + line
				}
				fmt.Fprintln(out, line)
			}
			fmt.Fprintln(out, values+lines[len(lines)-1])
		}
		if r.state.Status != sweep.Done {
			unfinished = append(unfinished, r.task.Title()+": "+statusWord(r.state))
		}
	}
	for _, line := range unfinished {
		fmt.Fprintln(out, line)
	}
	return nil
}

func statusWord(state sweep.State) string { return cmp.Or(string(state.Status), "waiting") }

// sweepJSON prints one object for each task.
func sweepJSON(out *bytes.Buffer, s *sweep.Sweep, results []taskResult) error {
	out.WriteByte('[')
	for i, r := range results {
		if i > 0 {
			out.WriteString(",\n ")
		}
		var over []string
		for _, setting := range r.task.Over {
			over = append(over, jsonString(setting.Key)+":"+jsonValue(setting.Value))
		}
		fmt.Fprintf(out, `{"over":{%s},"status":%s,"study":%s`, strings.Join(over, ","), jsonString(statusWord(r.state)), jsonString(s.Path(r.task, s.Name)))
		if r.state.Message != "" {
			fmt.Fprintf(out, `,"message":%s`, jsonString(r.state.Message))
		}
		out.WriteString(`,"points":`)
		printer := newPointPrinter(out, 0, true)
		for _, p := range r.points {
			if err := printer.print(p.header, &p.point); err != nil {
				return err
			}
		}
		if err := printer.finish(); err != nil {
			return err
		}
		out.Truncate(len(bytes.TrimSpace(out.Bytes())))
		out.WriteByte('}')
	}
	out.WriteString("]\n")
	return nil
}

func jsonString(text string) string {
	var b bytes.Buffer
	_ = encode(&b, text) // any string can be encoded
	return b.String()
}

// jsonValue gives a value of --over its type: a number, a truth value, a list
// of those, or else text.
func jsonValue(text string) string {
	if json.Valid([]byte(text)) && text != "null" {
		return text
	}
	if x, err := strconv.ParseFloat(strings.NewReplacer("d", "e", "D", "e").Replace(text), 64); err == nil && !math.IsInf(x, 0) && !math.IsNaN(x) {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return jsonString(text)
}
