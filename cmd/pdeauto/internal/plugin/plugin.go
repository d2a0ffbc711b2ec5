// Package plugin compiles an equation file and loads it into the process.
//
// A package that host and plugin share must match to the byte and the path,
// which fails once the host's checkout is gone. So they share the standard
// library alone: the file is checked and redirected to a private copy of eq
// (source.go, division.go), compiled in a temporary module (build.go) by the
// host's own version of Go (toolchain.go), and cached by content (cache.go). The
// copy has the same memory layout as eq, so once that is verified the host calls
// the user's functions directly, with no adapter in between.
package plugin

import (
	"context"
	"fmt"
	"os"
	"plugin"
	"reflect"
	"runtime"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// Load returns the functions of the equation file at path. It calls progress
// with a line of text before it starts a build, and warn for what compiles but is
// probably not meant; either may be nil. Faults in the file, and missing tools,
// are reported as a [problem.InputError].
func Load(ctx context.Context, path string, progress, warn func(string)) (eq.Equations, error) {
	equations, err := load(ctx, path, progress, warn)
	switch {
	case ctx.Err() != nil:
		return eq.Equations{}, ctx.Err()
	case err != nil:
		return eq.Equations{}, &problem.InputError{Err: err}
	}
	return equations, nil
}

func load(ctx context.Context, path string, progress, warn func(string)) (eq.Equations, error) {
	src, err := readSource(path)
	if err != nil {
		return eq.Equations{}, err
	}
	if warn != nil {
		for _, warning := range src.truncations() {
			warn(warning)
		}
	}
	h := thisHost()
	if err := h.checkSupport(); err != nil {
		return eq.Equations{}, fmt.Errorf("cannot load %s: %w", path, err)
	}
	entry := newEntry(h, src)
	if library := entry.find(); library != "" {
		return open(library, src)
	}

	work, err := os.MkdirTemp("", "pdeauto-")
	if err != nil {
		return eq.Equations{}, fmt.Errorf("cannot compile %s: %w; set TMPDIR to a folder that you can write to", path, err)
	}
	defer os.RemoveAll(work)
	tools, err := findToolchain(ctx, h, work)
	if err != nil {
		return eq.Equations{}, fmt.Errorf("cannot compile %s: %w", path, err)
	}
	if progress != nil {
		progress(fmt.Sprintf("compiling %s (about a second; the first build on a machine can take a minute)", path))
	}
	library, err := build(ctx, tools, src, work)
	if err != nil {
		return eq.Equations{}, err
	}
	equations, err := open(library, src)
	if err != nil {
		return eq.Equations{}, err
	}
	if err := entry.store(library); err != nil && progress != nil {
		progress(fmt.Sprintf("cannot keep the compiled equations (%v), so every run compiles them; set %s to a folder that you can write to", err, cacheVariable))
	}
	return equations, nil
}

// open loads a compiled equation file, which runs its initializers.
func open(library string, src *source) (equations eq.Equations, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s: panic while the file's variables were set up: %v", src.panicPlace(), cause)
		}
	}()
	p, err := plugin.Open(library)
	if err != nil {
		cure := fmt.Sprintf("TMPDIR and %s must name folders from which programs may run", cacheVariable)
		if strings.Contains(err.Error(), "different version") {
			cure = "install pdeauto again with the present Go, by a plain `go install ./cmd/pdeauto`"
		}
		return equations, fmt.Errorf("cannot load the compiled %s: %w; %s", src.name, err, cure)
	}
	symbol, err := p.Lookup("Functions")
	functions, ok := symbol.(*map[string]any)
	if err != nil || !ok {
		return equations, fmt.Errorf("%s was not compiled by pdeauto: delete it", library)
	}
	return adopt(*functions, src)
}

// adopt gives the plugin's functions the host's types.
func adopt(functions map[string]any, src *source) (eq.Equations, error) {
	var equations eq.Equations
	for field, slot := range reflect.ValueOf(&equations).Elem().Fields() {
		f := reflect.ValueOf(functions[field.Name])
		if f.Kind() != reflect.Func {
			continue // absent, or a plain variable such as Mass = 2.0
		}
		if !sameLayout(f.Type(), field.Type) {
			return eq.Equations{}, src.wrongSignature(field.Name)
		}
		stored := reflect.New(f.Type())
		stored.Elem().Set(f)
		slot.Set(reflect.NewAt(field.Type, stored.UnsafePointer()).Elem())
	}
	if equations.PDE == nil {
		return eq.Equations{}, src.wrongSignature("PDE")
	}
	return equations, nil
}

// sameLayout reports whether two types differ only in the names of types, so
// that a value of one can be used as the other. The second is not recursive.
func sameLayout(a, b reflect.Type) bool {
	all := func(n, m int, same func(i int) bool) bool {
		for i := range min(n, m) {
			if !same(i) {
				return false
			}
		}
		return n == m
	}
	if a.Kind() != b.Kind() || a.Size() != b.Size() {
		return false
	}
	switch a.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array:
		return sameLayout(a.Elem(), b.Elem())
	case reflect.Struct:
		return all(a.NumField(), b.NumField(), func(i int) bool {
			f, g := a.Field(i), b.Field(i)
			return f.Name == g.Name && f.Offset == g.Offset && sameLayout(f.Type, g.Type)
		})
	case reflect.Func:
		return all(a.NumIn(), b.NumIn(), func(i int) bool { return sameLayout(a.In(i), b.In(i)) }) &&
			all(a.NumOut(), b.NumOut(), func(i int) bool { return sameLayout(a.Out(i), b.Out(i)) })
	}
	return a == b
}

// panicPlace returns the innermost line of the file on the stack of a panic.
func (s *source) panicPlace() string {
	callers := make([]uintptr, 64)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	for more := true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); frame.File == s.fullName {
			return fmt.Sprintf("%s:%d", s.name, frame.Line)
		}
	}
	return s.name
}
