package cli

import (
	"path/filepath"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
)

// results are the curves of a study, or of all the studies of a sweep.
type results struct {
	name    string // without its folder
	curves  []diagram.Curve
	studies map[*store.Branch]*store.Study
}

// openResults returns those branches of a study or a sweep that have the given
// numbers, or all.
func openResults(name string, numbers []int) (*results, error) {
	r := &results{studies: make(map[*store.Branch]*store.Study)}
	var err error
	if folder, ok := sweep.Find(name); ok {
		err = r.readSweep(folder)
	} else {
		err = r.readStudy(name)
	}
	if err != nil {
		return nil, err
	}
	if len(r.curves) == 0 {
		return nil, problem.Inputf("the results %s hold no points", name)
	}
	r.curves, err = diagram.Select(r.curves, numbers)
	return r, err
}

func (r *results) add(study *store.Study) {
	for i := range study.Branches {
		r.studies[&study.Branches[i]] = study
	}
}

func (r *results) readStudy(name string) error {
	study, err := store.Open(name)
	if err != nil {
		return err
	}
	r.add(study)
	r.name, r.curves = filepath.Base(study.Name), diagram.Curves(study.Branches)
	return nil
}

// readSweep takes the points that each task has so far, even if it has failed.
func (r *results) readSweep(folder string) error {
	s, err := sweep.Open(folder)
	if err != nil {
		return err
	}
	layers := make([]diagram.Layer, len(s.Tasks)) // a task without results keeps its colour
	for i, task := range s.Tasks {
		study, err := s.Study(task)
		if err != nil {
			return err
		}
		layers[i].Title = task.Title()
		for _, setting := range task.Over {
			layers[i].Keys, layers[i].Values = append(layers[i].Keys, setting.Key), append(layers[i].Values, setting.Value)
		}
		if study != nil {
			r.add(study)
			layers[i].Branches = study.Branches
		}
	}
	r.name, r.curves = filepath.Base(folder), diagram.Overlay(layers)
	return nil
}

// labelOfSweep is the error for a LABEL after the name of a sweep.
func labelOfSweep(folder string) error {
	s, err := sweep.Open(folder)
	if err != nil {
		return err
	}
	example := ""
	if len(s.Tasks) > 0 {
		example = ", such as " + shellWord(s.Path(s.Tasks[0], s.Name))
	}
	return problem.Inputf("%s is a sweep, and each of its studies has its own labels; name one of them%s", folder, example)
}

// openCurves returns the curves of a study or a sweep, and the study of the first.
func openCurves(name string, numbers []int) (*store.Study, []diagram.Curve, error) {
	r, err := openResults(name, numbers)
	if err != nil {
		return nil, nil, err
	}
	return r.studies[r.curves[0].Branch], r.curves, nil
}
