package sweep

import (
	"errors"
	"io/fs"
	"os"
)

const stateFile = "state.json"

// A Status says how far a task has come.
type Status string

// The statuses. A task that was killed stays Running in its folder.
const (
	Waiting Status = ""
	Running Status = "running"
	Done    Status = "done"
	Failed  Status = "failed"
)

// A State is what a task says of itself. Only the task writes it.
type State struct {
	Inputs   string   `json:"inputs"` // see [Task]
	Batch    string   `json:"batch"`
	Status   Status   `json:"status"`
	Points   int      `json:"points"`
	Message  string   `json:"message,omitempty"` // why it failed
	BadInput bool     `json:"bad_input,omitempty"`
	Notes    []string `json:"notes,omitempty"`
}

// State returns the state of a task, which is Waiting unless the task has been
// started with its present inputs.
func (s *Sweep) State(t Task) State {
	var state State
	if readJSON(s.Path(t, stateFile), &state) != nil || state.Inputs != t.Inputs {
		return State{}
	}
	return state
}

// SetState writes the state of a task.
func (s *Sweep) SetState(t Task, state State) error {
	state.Inputs = t.Inputs
	return writeJSON(s.Path(t, stateFile), &state)
}

// LogFile is the file in a task's folder that has all that the task printed.
const LogFile = "log"

// studyFiles returns the paths of a task's results, in the order of writing.
func (s *Sweep) studyFiles(t Task) (paths []string) {
	for _, prefix := range []string{"m.", "s.", "d.", "b."} {
		paths = append(paths, s.Path(t, prefix+s.Name))
	}
	return paths
}

// Complete reports whether a task is done and its results are still there.
func (s *Sweep) Complete(t Task) bool {
	return s.State(t).Status == Done && exists(s.Path(t, "b."+s.Name)) && exists(s.Path(t, "s."+s.Name))
}

// Clear makes a task's folder ready for a run. Earlier results get a ~, since a
// restart would add to them, and a run that fails at once would leave them.
func (s *Sweep) Clear(t Task) error {
	if err := os.MkdirAll(s.Path(t, ""), 0o777); err != nil || !exists(s.Path(t, "b."+s.Name)) {
		return err
	}
	for _, path := range s.studyFiles(t) {
		_ = os.Remove(path + "~") // it need not exist
		if err := os.Rename(path, path+"~"); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// Sync sends a task's results to the disk, so that the crash of a node cannot
// leave it done without them.
func (s *Sweep) Sync(t Task) {
	for _, path := range s.studyFiles(t) {
		if f, err := os.OpenFile(path, os.O_WRONLY, 0); err == nil {
			_ = f.Sync() // not every file system can
			f.Close()
		}
	}
}
