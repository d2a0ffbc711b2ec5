package pde

import "github.com/pdeauto/pdeauto/pde/internal/hook"

// Approximates implements [problem.Approximator].
func (s *system) Approximates() bool { return hook.Approximates(s.discrete.Equations) }
