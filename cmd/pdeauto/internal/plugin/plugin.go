// Package plugin compiles an equation file and loads it into the process.
//
// A package that host and plugin share must match to the byte and the path,
// which fails once the host's checkout is gone. So they share the standard
// library alone. The file and its companions are read and checked (program.go,
// companions.go, source.go, roles.go, division.go), and given their
// differentiated twin (check.go). They are compiled with private copies of the
// packages eq and twin in a temporary module (build.go), by the host's own version
// of Go (toolchain.go), and cached by content (cache.go). The copies have the same
// memory layout as the host's packages, so once that is verified the host calls
// the user's functions directly, with no adapter in between (library.go).
package plugin

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// Load returns the functions of the equation file at path. It calls progress
// with a line of text before it starts a build, and warn for what compiles but is
// probably not meant; either may be nil. Warn may also be called later, from any
// goroutine, if exact derivatives fail during a run. Faults in the file, and
// missing tools, are reported as a [problem.InputError].
func Load(ctx context.Context, path string, progress, warn func(string)) (equations eq.Equations, err error) {
	err = withLibrary(ctx, path, progress, warn, func(_ string, loaded eq.Equations) error {
		equations = loaded
		return nil
	})
	return equations, err
}

// Compile is Load for other processes. It leaves a library at dest for [Open].
func Compile(ctx context.Context, path, dest string, progress, warn func(string)) error {
	return withLibrary(ctx, path, progress, warn, func(library string, _ eq.Equations) error {
		data, err := os.ReadFile(library)
		if err != nil {
			return err
		}
		// A process that has the old library loaded must not see it change.
		partial := fmt.Sprintf("%s.%d.partial", dest, os.Getpid())
		defer os.Remove(partial)
		if err := os.WriteFile(partial, data, 0o666); err != nil {
			return err
		}
		return os.Rename(partial, dest)
	})
}

// Open returns the functions in a library that [Compile] of the same pdeauto has
// made. It needs neither Go, nor the cache, nor the equation file. It calls warn,
// which may be nil, only if exact derivatives fail during a run.
func Open(library string, warn func(string)) (eq.Equations, error) {
	equations, err := open(library, nil, warn)
	if err != nil {
		return eq.Equations{}, &problem.InputError{Err: err}
	}
	return equations, nil
}

// Digest returns a hash of the equation file at path, of the Go files that are
// compiled with it, and of the files that they embed. It needs no Go, and stays
// the same if their folder moves.
func Digest(path string) (string, error) {
	p, err := readProgram(path)
	if err != nil {
		return "", &problem.InputError{Err: err}
	}
	return p.digest(), nil
}

// withLibrary finds or builds a library and loads it. It calls use while the
// library's file exists.
func withLibrary(ctx context.Context, path string, progress, warn func(string), use func(string, eq.Equations) error) error {
	if progress == nil {
		progress = func(string) {}
	}
	if warn == nil {
		warn = func(string) {}
	}
	err := load(ctx, path, progress, warn, use)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return &problem.InputError{Err: err}
	}
	return nil
}

func load(ctx context.Context, path string, progress, warn func(string), use func(string, eq.Equations) error) error {
	p, err := readProgram(path)
	if err != nil {
		return err
	}
	for _, warning := range p.warnings {
		warn(warning)
	}
	h := thisHost()
	if err := h.checkSupport(); err != nil {
		return fmt.Errorf("cannot load %s: %w", path, err)
	}
	entry := newEntry(h, p)
	library := entry.find()
	cached := library != ""
	if !cached {
		work, err := workFolder()
		if err != nil {
			return fmt.Errorf("cannot compile %s: %w; set TMPDIR to a folder that you can write to", path, err)
		}
		defer os.RemoveAll(work)
		tools, err := findToolchain(ctx, h, work)
		if err != nil {
			return fmt.Errorf("cannot compile %s: %w", path, err)
		}
		progress(fmt.Sprintf("compiling %s (about a second; the first build on a machine can take a minute)", p.names()))
		if library, err = build(ctx, tools, p, work); err != nil {
			return err
		}
	}
	equations, err := open(library, p, warn)
	if err != nil {
		return err
	}
	if !cached {
		if err := entry.store(library); err != nil {
			progress(fmt.Sprintf("cannot keep the compiled equations (%v), so every run compiles them; set %s to a folder that you can write to", err, cacheVariable))
		}
	}
	return use(library, equations)
}

// workFolder makes a temporary folder. Its path is absolute, whatever TMPDIR is,
// since the tools run in other folders.
func workFolder() (string, error) {
	parent, err := filepath.Abs(os.TempDir())
	if err != nil {
		return "", err
	}
	return os.MkdirTemp(parent, "pdeauto-")
}
