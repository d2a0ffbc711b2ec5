package cli

import (
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/page"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

// Commands returns the commands that start from a label, for the current
// folder. There are none without a stored solution, or if a Go program made it.
func (s pageSource) Commands(b *store.Branch, p *store.Point) []page.Command {
	study := s.results.studies[b]
	if _, err := study.Eigenvalues(p.Label); err != nil || b.Origin.Problem == "" {
		return nil
	}
	if s.restarts[b] == nil {
		s.restarts[b] = restartOf(study.Name, &b.Header)
	}
	j := *s.restarts[b]
	j.Overrides = slices.Clone(j.Overrides)
	j.makeRoom(b, p)
	from := fmt.Sprint("IRS=", p.Label)
	commands := []page.Command{{Purpose: "Restart", Text: j.command(from)}}
	switch {
	case b.Curve != store.None:
	case p.Kind == store.BP || p.Kind == store.PD:
		j.drop("ISW")
		commands = append(commands, page.Command{Purpose: "Switch", Text: j.command(from, "ISW=-1")})
	case p.Kind == store.HB && !b.Periodic:
		j.drop("IPS")
		commands = append(commands, page.Command{Purpose: "Orbits", Text: j.command(from, "IPS=2")})
	}
	return commands
}

// restartOf returns the job that goes on along a branch of a study. A restart
// reads only the top level of the constants, so the job repeats the overrides
// of the run and what its stage changed, but for those that chose its start or
// its end, or that would replace the stored parameters.
func restartOf(study string, h *store.Header) *job {
	j := &job{Origin: h.Origin}
	if folder := filepath.Dir(study); !j.Demo && !exists(j.Problem+".go") && exists(filepath.Join(folder, j.Problem+".go")) {
		j.Problem = filepath.Join(folder, j.Problem)
	}
	if beside := filepath.Join(filepath.Dir(study), j.Constants); j.Constants != "" && !exists(j.Constants) && exists(beside) {
		j.Constants = beside
	}
	if study != j.name() {
		j.from, j.save = study, strings.TrimSuffix(study, "~")
	}
	j.Overrides = slices.Clone(j.Overrides)
	j.drop("IRS", "ISW", "PAR", "DS", "NMX", "STOP", "MXBF", "FOLLOW", "BOTH", "DEFLATE")
	j.ensureTask(h)
	j.ensureLimits(h)
	return j
}

// ensureTask makes the job compute the same kind of branch, with the same steps.
func (j *job) ensureTask(h *store.Header) {
	var free []string
	for _, i := range h.Free {
		free = append(free, strconv.Quote(h.Parameters[i]))
	}
	if len(free) > 0 {
		j.ensure("ICP", "["+strings.Join(free, ",")+"]", func(c *constants.Set) bool {
			return len(c.Listed) >= len(free) && slices.EqualFunc(c.Listed[:len(free)], h.Free, func(a, b int) bool { return c.Parameters[a] == h.Parameters[b] })
		})
	}
	keys := []string{"NINT", "IPS", "ISW", "NCOL", "IAD", "IADS", "DSMAX", "DS"}
	if slices.Contains(h.Constants, store.Constant{Key: "IAD"}) {
		keys = append(keys, "NTST")
	} else { // it would deepen an adapted mesh
		j.drop("NTST")
	}
	for _, key := range keys {
		i := slices.IndexFunc(h.Constants, func(c store.Constant) bool { return c.Key == key })
		if i < 0 {
			continue
		}
		value := h.Constants[i].Value
		if key == "DS" || key == "ISW" { // go on the way that the branch went
			value = math.Abs(value)
		} else if key == "IPS" && h.Periodic { // a run of steady states may have taken it up
			value = 2
		}
		j.ensure(key, fmt.Sprint(value), func(c *constants.Set) bool {
			return math.Abs(maps.Collect(c.Numbers())[key]-value) <= 1e-3*math.Abs(value)
		})
	}
}

// makeRoom moves a limit, or the end of time, at which the branch stopped: by
// as much as the branch has covered.
func (j *job) makeRoom(b *store.Branch, p *store.Point) {
	last := &b.Points[len(b.Points)-1]
	beyond := func(column int, sign float64) string {
		span := sample.Empty()
		for i := range b.Points {
			span.Add(b.Values(&b.Points[i])[column])
		}
		end := b.Values(last)[column]
		return strconv.FormatFloat(end+sign*max(span.Size(), 0.01*math.Abs(end)), 'g', 4, 64)
	}
	if b.Time {
		if !j.has(func(c *constants.Set) bool { return c.EndTime > p.T }) {
			j.set("TEND", beyond(0, 1))
		}
		return
	}
	for i, key := range limitKeys() {
		if limit, at := b.Limits[i], b.Values(p)[i/2]; p.Label == last.Label && len(b.Points) > 1 && math.Abs(at-limit) <= 1e-4*math.Abs(at)+1e-12 {
			j.set(key, beyond(i/2, float64(i%2*2-1)))
		}
	}
}

// limitKeys returns the keys of [store.Header.Limits].
func limitKeys() []string { return []string{"RL0", "RL1", "A0", "A1"} }

func (j *job) ensureLimits(h *store.Header) {
	for i, key := range limitKeys() {
		want := h.Limits[i]
		j.ensure(key, strings.ToLower(fmt.Sprint(want)), func(c *constants.Set) bool {
			have := [...]float64{c.ParameterWindow.Min, c.ParameterWindow.Max, c.NormWindow.Min, c.NormWindow.Max}[i]
			return have == want || math.Abs(have/want-1) < 1e-3
		})
	}
}

// ensure overrides a key, unless the job's constants are known to be as wanted.
func (j *job) ensure(key, value string, wanted func(*constants.Set) bool) {
	if !j.has(wanted) {
		j.set(key, value)
	}
}

func (j *job) has(wanted func(*constants.Set) bool) bool {
	trial := *j
	trial.Overrides = append(slices.Clone(j.Overrides), "IRS=1")
	sets, err := trial.stages()
	return err == nil && wanted(sets[0])
}

func (j *job) set(key, value string) {
	j.drop(key)
	j.Overrides = append(j.Overrides, key+"="+value)
}

// drop removes the overrides of the keys, and of their parts such as PAR.eps.
func (j *job) drop(keys ...string) {
	j.Overrides = slices.DeleteFunc(j.Overrides, func(override string) bool {
		end := strings.IndexAny(override+"=", "=.(")
		return slices.Contains(keys, strings.ToUpper(strings.TrimSpace(override[:end])))
	})
}

// command returns the job as a line for a POSIX shell, with more overrides.
func (j *job) command(first ...string) string {
	words := []string{"pdeauto", "run", j.Problem}
	if j.Demo {
		words = slices.Insert(words, 2, "demo")
	} else if strings.HasPrefix(j.Problem, "-") {
		words[2] = "./" + j.Problem
	}
	words = slices.Concat(words, first, j.Overrides)
	for _, flag := range [][]string{{"-c", j.Constants}, {"--from", j.from}, {"--save", j.save}} {
		if flag[1] != "" {
			words = append(words, flag...)
		}
	}
	for i, word := range words {
		words[i] = shellWord(word)
	}
	return strings.Join(words, " ")
}
