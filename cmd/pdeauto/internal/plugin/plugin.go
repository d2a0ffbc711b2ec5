// Package plugin compiles an equation file and loads it into the process.
package plugin

import (
	"context"
	"errors"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// Load returns the functions of the equation file at path. It calls progress,
// which may be nil, with a line of text before it starts a build. Faults in the
// file, and missing tools, are reported as a [problem.InputError].
func Load(ctx context.Context, path string, progress func(string)) (eq.Equations, error) {
	return eq.Equations{}, errors.ErrUnsupported
}

// Starter returns the commented files NAME.go and c.NAME.toml of a problem
// that runs as it is.
func Starter(name string) (equations, constants []byte) { return nil, nil }
