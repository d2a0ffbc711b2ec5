package sweep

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
