package interval

import "github.com/pdeauto/pdeauto/pde/internal/hook"

// Approximates implements [problem.Approximator].
func (s *System) Approximates() bool { return hook.Approximates(s.form.equations) }
