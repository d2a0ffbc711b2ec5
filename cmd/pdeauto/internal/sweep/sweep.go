// Package sweep keeps the folder NAME.sweep, in which a study is run once for
// each combination of some values.
//
//	sweep.json             the combinations of the latest sweep, in order
//	PAR.eps=0.1,NTST=3/    one task: the files of the study, log and state.json
//	.batch-ID/             tasks that were started together, with their inputs
//
// This package reads and writes those files. Package queue runs the tasks.
package sweep

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// Suffix ends the name of a sweep's folder.
const Suffix = ".sweep"

const (
	formatVersion = 1
	manifestFile  = "sweep.json"
)

// A Sweep is a list of tasks that differ in the values of some keys.
type Sweep struct {
	Folder  string `json:"-"`
	Format  int    `json:"format"`
	Name    string `json:"name"`    // of the study in each task's folder
	Command string `json:"command"` // that started it, for a POSIX shell
	Tasks   []Task `json:"tasks"`
}

// A Task is the study for one combination of values.
type Task struct {
	Over   []Setting `json:"over"`
	Folder string    `json:"folder"` // within that of the sweep
	// Inputs is a digest of all that the results depend on.
	Inputs string `json:"inputs"`
}

// A Setting is a key of the constants and its value, as the user wrote them.
type Setting struct {
	Key   string `json:"key"`
	Value string `json:"value"`
}

func (s Setting) String() string { return s.Key + "=" + s.Value }

// Overrides returns the task's settings as KEY=value.
func (t Task) Overrides() []string {
	words := make([]string, len(t.Over))
	for i, s := range t.Over {
		words[i] = s.String()
	}
	return words
}

// Title names the task to the user, as "PAR.eps=0.1 NTST=3".
func (t Task) Title() string { return strings.Join(t.Overrides(), " ") }

// Find returns the folder of the sweep that a user means by name. That is the
// folder itself, or NAME if there is a NAME.sweep and no study called NAME.
func Find(name string) (folder string, ok bool) {
	folder = filepath.Clean(name)
	if !strings.HasSuffix(folder, Suffix) {
		dir, base := filepath.Split(folder)
		if exists(dir + "b." + base) {
			return "", false
		}
		folder += Suffix
	}
	return folder, exists(filepath.Join(folder, manifestFile))
}

// Open reads the list of tasks in a sweep's folder.
func Open(folder string) (*Sweep, error) {
	s, path := &Sweep{Folder: folder}, filepath.Join(folder, manifestFile)
	switch err := readJSON(path, s); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, problem.Inputf("there is no %s; run `pdeauto sweep` first, in this folder", path)
	case err != nil:
		return nil, problem.Inputf("%w; running the sweep again writes it anew, and keeps the results", err)
	case s.Format > formatVersion:
		return nil, problem.Inputf("%s has the format %d, and this pdeauto reads up to %d; use a newer one", path, s.Format, formatVersion)
	}
	return s, nil
}

// Save writes the list of tasks.
func (s *Sweep) Save() error {
	s.Format = formatVersion
	return writeJSON(filepath.Join(s.Folder, manifestFile), s)
}

// Path returns the path of a file in a task's folder.
func (s *Sweep) Path(t Task, file string) string { return filepath.Join(s.Folder, t.Folder, file) }

// Study opens the results of a task, even one that failed or still runs. It
// returns nil if there are none yet from the task's present inputs.
func (s *Sweep) Study(t Task) (*store.Study, error) {
	if s.State(t).Status == Waiting || !exists(s.Path(t, "b."+s.Name)) {
		return nil, nil
	}
	return store.Open(s.Path(t, s.Name))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// A document is what one of the sweep's JSON files holds.
type document interface{ *Sweep | *State | *Batch }

func readJSON[T document](path string, into T) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(data, into); err != nil {
		return fmt.Errorf("%s is damaged: %w", path, err)
	}
	return nil
}

// writeJSON replaces a file in one step, so that readers never see a part.
func writeJSON[T document](path string, value T) error {
	data, err := json.MarshalIndent(value, "", " ")
	if err != nil {
		return err
	}
	partial := fmt.Sprintf("%s.%d.new", path, os.Getpid())
	if err := os.WriteFile(partial, append(data, '\n'), 0o666); err != nil {
		_ = os.Remove(partial) // it may not exist
		return err
	}
	return os.Rename(partial, path)
}
