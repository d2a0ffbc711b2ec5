package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram"
	"github.com/pdeauto/pdeauto/demos"
)

// offer returns the choices that start with what was typed, each perhaps with a
// description after a tab.
func offer(choices []string, typed string) ([]string, cobra.ShellCompDirective) {
	choices = slices.DeleteFunc(choices, func(c string) bool { return !strings.HasPrefix(c, typed) })
	return choices, cobra.ShellCompDirectiveNoFileComp
}

// completeFlags completes the values of some flags of a command.
func completeFlags(cmd *cobra.Command, complete cobra.CompletionFunc, flags ...string) {
	for _, flag := range flags {
		_ = cmd.RegisterFlagCompletionFunc(flag, complete) // fails only for an unknown flag
	}
}

func completeStudies(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	folder, _ := filepath.Split(typed)
	return offer(prefixed(folder, store.Names(folder)), typed)
}

// completeStudyAndLabels completes NAME, and then up to so many of its labels.
func completeStudyAndLabels(labels int) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		switch {
		case len(args) == 0:
			return completeStudies(cmd, args, typed)
		case len(args) <= labels:
			return offer(labelChoices(args[0]), typed)
		}
		return offer(nil, typed)
	}
}

// labelChoices returns both names of each label of a study.
func labelChoices(name string) []string {
	study, err := store.Open(name)
	if err != nil {
		return nil
	}
	var choices []string
	counts := make(map[store.Kind]int)
	for b, p := range study.Labelled() {
		counts[p.Kind]++
		where := fmt.Sprintf("\t%v at %s = %.6g", p.Kind, b.Columns()[0], b.Values(p)[0])
		choices = append(choices, p.Kind.String()+strconv.Itoa(counts[p.Kind])+where, strconv.Itoa(p.Label)+where)
	}
	return choices
}

// completeFromCurves offers words that the branches of the study NAME have.
func completeFromCurves(words func(*store.Study, []diagram.Curve) []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		var choices []string
		if len(args) > 0 {
			if study, curves, err := openCurves(args[0], nil); err == nil {
				choices = words(study, curves)
			}
		}
		slices.Sort(choices)
		return offer(slices.Compact(choices), typed)
	}
}

func columnChoices(_ *store.Study, curves []diagram.Curve) []string { return diagram.Names(curves) }

func fieldChoices(study *store.Study, _ []diagram.Curve) (fields []string) {
	for _, b := range study.Branches {
		fields = append(fields, b.Fields...)
	}
	return fields
}

func completeDemo(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	var choices []string
	for _, name := range demos.Names() {
		if demo, ok := demos.Find(name); ok && len(args) == 0 {
			choices = append(choices, name+"\t"+demo.Summary)
		}
	}
	return offer(choices, typed)
}

func completeRun(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return offer(append(problemsNear(typed), "demo\ta built-in problem"), typed)
	}
	if len(args) == 1 && args[0] == "demo" {
		return completeDemo(cmd, nil, typed)
	}
	var j job
	j.setArguments(args)
	j.from, j.save = cmd.Flag("from").Value.String(), cmd.Flag("save").Value.String()
	j.Constants, j.Overrides = cmd.Flag("constants").Value.String(), nil
	if key, _, ok := strings.Cut(typed, "="); ok {
		var labels []string
		for _, name := range j.sources() {
			if labels == nil && strings.EqualFold(key, "IRS") {
				labels = labelChoices(name)
			}
		}
		return offer(prefixed(key+"=", labels), typed)
	}
	choices, directive := offer(j.keyChoices(), typed)
	return choices, directive | cobra.ShellCompDirectiveNoSpace
}

// completeOver completes KEY=, and after IRS= each label of a list.
func completeOver(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return offer(nil, typed)
	}
	key, values, _ := strings.Cut(typed, "=")
	comma := strings.LastIndex(values, ",")
	if comma < 0 {
		return completeRun(cmd, args, typed)
	}
	choices, directive := completeRun(cmd, args, key+"="+values[comma+1:])
	for i, choice := range choices {
		choices[i] = key + "=" + values[:comma+1] + strings.TrimPrefix(choice, key+"=")
	}
	return choices, directive
}

// problemsNear returns the equation files in the folder of what was typed.
func problemsNear(typed string) []string {
	folder, _ := filepath.Split(typed)
	paths, _ := filepath.Glob(folder + "*.go") // a malformed folder has none
	for i, path := range paths {
		paths[i] = folder + strings.TrimSuffix(filepath.Base(path), ".go")
	}
	return paths
}

// keyChoices returns "KEY=" for each key, and for each parameter of the problem.
func (j *job) keyChoices() []string {
	keys := constants.Keys()
	if sets, err := j.stages(); err == nil {
		for _, table := range []string{"PAR.", "UZR.", "UZSTOP."} {
			keys = slices.Concat(keys, prefixed(table, sets[0].Parameters))
		}
	}
	choices := make([]string, len(keys))
	for i, key := range keys {
		choices[i] = key + "="
	}
	return choices
}

func prefixed(prefix string, words []string) []string {
	all := make([]string, len(words))
	for i, word := range words {
		all[i] = prefix + word
	}
	return all
}
