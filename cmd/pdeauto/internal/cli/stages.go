package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/pdeauto/pdeauto/auto"
	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// interrupted is the error of a run that Ctrl-C ended.
type interrupted struct{ label int } // the last one, if it can be restarted

func (e interrupted) Error() string {
	if e.label == 0 {
		return "interrupted"
	}
	return fmt.Sprintf("interrupted; IRS=%d goes on from the last point", e.label)
}

func (interrupted) Unwrap() error { return context.Canceled }

// target is the name of the results.
func (j *job) target() string { return cmp.Or(j.save, j.name()) }

// checkStart makes sure that the first stage has a label to start from.
func (j *job) checkStart(sets []*constants.Set) error {
	if !sets[0].From.IsZero() {
		_, err := findStart(sets[0].From, j.sources())
		return err
	}
	if j.from != "" {
		return problem.Inputf("--from %s says where a restart reads, but there is no restart: add IRS=LABEL", j.from)
	}
	return nil
}

// checkMeshes builds the mesh of each later stage that has one of its own, so
// that a fault in it is found before the first stage replaces any results.
func checkMeshes(model problem.Model, sets []*constants.Set) error {
	for i, set := range sets {
		differs := set.Depth != sets[0].Depth || set.Order != sets[0].Order || !reflect.DeepEqual(set.Domain, sets[0].Domain)
		if differs && sets[0].From.IsZero() {
			if _, err := model.Discretize(set); err != nil {
				return inStage(i, sets, err)
			}
		}
	}
	return nil
}

// inStage says which of several stages an error belongs to.
func inStage(i int, sets []*constants.Set, err error) error {
	if err == nil || len(sets) == 1 {
		return err
	}
	return fmt.Errorf("stage %d of %d: %w", i+1, len(sets), err)
}

// sources returns the results in which a restart looks for its label, in order.
func (j *job) sources() []string {
	if j.from != "" {
		return []string{j.from}
	}
	return slices.Compact([]string{j.name(), j.target()})
}

// findStart returns the first of the studies that has the label.
func findStart(label constants.Label, names []string) (string, error) {
	var noStudy, noLabel error
	for _, name := range names {
		study, err := store.Open(name)
		if err != nil {
			noStudy = cmp.Or(noStudy, err)
			continue
		}
		if _, _, err = study.Find(label.String()); err == nil {
			return study.Name, nil
		}
		noLabel = cmp.Or(noLabel, err)
	}
	return "", fmt.Errorf("cannot restart from IRS=%v: %w", label, cmp.Or(noLabel, noStudy))
}

// runStages runs the stages in order. One that ends in an MX point leaves
// results for the next to use, so only other failures end the study.
func (j *job) runStages(ctx context.Context, model problem.Model, sets []*constants.Set, r *report) error {
	sources := j.sources()
	var failure error
	for i, set := range sets {
		points, err := j.runStage(ctx, model, set, i > 0, sources, r)
		if errors.Is(err, context.Canceled) {
			if len(points) > 0 && set.KeepSolutions {
				return interrupted{points[len(points)-1].Label}
			}
			return interrupted{}
		}
		if err = inStage(i, sets, err); err != nil && failure != nil {
			failure = fmt.Errorf("%w\n%s", failure, err.Error()) // the first failure gives the status
		}
		failure = cmp.Or(failure, err)
		if err != nil && !slices.ContainsFunc(points, func(p store.Point) bool { return p.Kind == store.MX }) {
			break
		}
		if set.From.IsZero() {
			sources = nil
		}
		sources = slices.Compact(append(sources, j.target()))
	}
	if failure == nil {
		r.hint("The results are in the files of " + j.target() + "; see `pdeauto list`, `plot` and `view`.")
	}
	return failure
}

func (j *job) runStage(ctx context.Context, model problem.Model, set *constants.Set, later bool, sources []string, r *report) ([]store.Point, error) {
	options := auto.Options{Save: j.target(), Append: later, Origin: j.Origin, OnPoint: r.point, OnNote: r.warn, OnProgress: r.activity}
	if j.onPoint != nil {
		options.OnPoint = func(h *store.Header, p store.Point) { r.point(h, p); j.onPoint() }
	}
	if j.onNote != nil {
		options.OnNote = func(text string) { r.warn(text); j.onNote(text) }
	}
	if !set.From.IsZero() {
		var err error
		if options.From, err = findStart(set.From, sources); err != nil {
			return nil, err
		}
		if j.from == "" && options.From != options.Save {
			r.remark(fmt.Sprintf("Restarting from label %v of %s, and adding to %s.", set.From, options.From, options.Save))
		}
	}
	r.expect(extras{
		stability: set.Task == constants.SteadyWithStability || set.Task == constants.Periodic,
		estimates: set.Estimate && set.MaxPoints > 1 && (set.DetectFolds || set.DetectBifurcations),
	})
	return auto.Run(ctx, model, set, options)
}
