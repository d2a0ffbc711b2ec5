package plugin

import (
	"errors"
	"fmt"
	"plugin"
	"reflect"
	"runtime"
	"strings"
	"sync"

	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/twin"
)

// opened holds the libraries by their checksums, since a process cannot load a
// copy of one that it has loaded.
var opened = struct {
	sync.Mutex
	libraries map[string]*plugin.Plugin
}{libraries: map[string]*plugin.Plugin{}}

// open loads a compiled program, which runs its initializers. The program is for
// messages, and is nil where another process has given them.
func open(library string, p *program, warn func(string)) (equations eq.Equations, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s: panic while the file's variables were set up: %v", panicPlace(library, p), cause)
		}
	}()
	symbols, err := openOnce(library)
	if err != nil {
		cure := fmt.Sprintf("TMPDIR and %s must name folders from which programs may run", cacheVariable)
		if strings.Contains(err.Error(), "different version") {
			cure = "put " + runtime.Version() + " on the PATH, or build pdeauto again with the present Go, by a plain `go install ./cmd/pdeauto`"
		}
		return equations, fmt.Errorf("cannot load the compiled %s: %w; %s", describe(library, p), err, cure)
	}
	functions, okFunctions := lookUp[map[string]any](symbols, "Functions")
	notes, okNotes := lookUp[[]string](symbols, "Notes")
	signatures, err := symbols.Lookup("Signatures")
	if !okFunctions || !okNotes || err != nil || !sameLayout(reflect.TypeOf(signatures), reflect.TypeOf(&equations)) {
		return equations, fmt.Errorf("%s was not compiled by this pdeauto: delete it", library)
	}
	equations, misfits := adopt(functions, reflect.TypeOf(signatures).Elem())
	if p != nil {
		if err := p.checkSignatures(equations, misfits, warn); err != nil {
			return eq.Equations{}, err
		}
		for _, note := range notes {
			warn(note)
		}
	}
	if file, ok := lookUp[twin.File](symbols, "Twin"); ok {
		twin.Register(equations, file, warn)
	}
	return equations, nil
}

func describe(library string, p *program) string {
	if p == nil {
		return library
	}
	return p.main().name
}

func openOnce(library string) (*plugin.Plugin, error) {
	sum, err := checksum(library)
	if err != nil {
		return nil, err
	}
	opened.Lock()
	defer opened.Unlock()
	if opened.libraries[sum] == nil {
		if opened.libraries[sum], err = plugin.Open(library); err != nil {
			return nil, err
		}
	}
	return opened.libraries[sum], nil
}

// lookUp returns a variable of the plugin's, whose type has the layout of T.
func lookUp[T map[string]any | []string | twin.File](symbols *plugin.Plugin, name string) (value T, ok bool) {
	symbol, err := symbols.Lookup(name)
	if err != nil || !sameLayout(reflect.TypeOf(symbol), reflect.TypeOf(&value)) {
		return value, false
	}
	return *(*T)(reflect.ValueOf(symbol).UnsafePointer()), true
}

// adopt gives the plugin's functions the host's types. Signatures is the
// plugin's own eq.Equations. Misfits are the functions that it cannot hold.
func adopt(functions map[string]any, signatures reflect.Type) (equations eq.Equations, misfits []string) {
	for field, slot := range reflect.ValueOf(&equations).Elem().Fields() {
		f := reflect.ValueOf(functions[field.Name])
		switch {
		case f.Kind() != reflect.Func: // absent, or a plain variable such as Mass = 2.0
		case f.Type().ConvertibleTo(signatures.Field(field.Index[0]).Type), !roles[field.Name].free && sameLayout(f.Type(), field.Type):
			stored := reflect.New(f.Type())
			stored.Elem().Set(f)
			slot.Set(reflect.NewAt(field.Type, stored.UnsafePointer()).Elem())
		default:
			misfits = append(misfits, field.Name)
		}
	}
	return equations, misfits
}

// checkSignatures reports the functions that have the name of a role, but not
// its signature, and are no helpers.
func (p *program) checkSignatures(equations eq.Equations, misfits []string, warn func(string)) error {
	for _, name := range misfits {
		switch d := p.defined[name]; {
		case !roles[name].free:
			return p.wrongSignature(name)
		case !p.uses(d.name) && (equations.PDE != nil || name != "Flux"):
			warn(d.in.errorf(d.name, "warning: %s is never called, since it is not declared as func %[1]s%s", name, roles[name].signature).Error())
		}
	}
	switch {
	case equations.PDE != nil || equations.Flux != nil:
		return nil
	case p.defined["PDE"].in != nil:
		return p.wrongSignature("PDE")
	}
	return errors.Join(fmt.Errorf("%s has no function PDE", p.main().name), p.wrongSignature("Flux"))
}

// sameLayout reports whether two types differ only in the names of types, so
// that a value of one can be used as the other.
func sameLayout(a, b reflect.Type) bool { return layouts{}.same(a, b) }

// layouts holds the pairs of types whose comparison has begun.
type layouts map[[2]reflect.Type]bool

func (l layouts) same(a, b reflect.Type) bool {
	all := func(n, m int, same func(i int) bool) bool {
		for i := range min(n, m) {
			if !same(i) {
				return false
			}
		}
		return n == m
	}
	if a == b || l[[2]reflect.Type{a, b}] {
		return true
	}
	if l[[2]reflect.Type{a, b}] = true; a.Kind() != b.Kind() || a.Size() != b.Size() {
		return false
	}
	switch a.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array:
		return l.same(a.Elem(), b.Elem())
	case reflect.Struct:
		return all(a.NumField(), b.NumField(), func(i int) bool {
			f, g := a.Field(i), b.Field(i)
			return f.Name == g.Name && f.Offset == g.Offset && l.same(f.Type, g.Type)
		})
	case reflect.Func:
		return all(a.NumIn(), b.NumIn(), func(i int) bool { return l.same(a.In(i), b.In(i)) }) &&
			all(a.NumOut(), b.NumOut(), func(i int) bool { return l.same(a.Out(i), b.Out(i)) })
	}
	return false
}

// panicPlace returns the innermost line of the program on the stack of a panic.
func panicPlace(library string, p *program) string {
	callers := make([]uintptr, 64)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	for more := p != nil; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		for _, s := range p.sources {
			if frame.File == s.fullName {
				return fmt.Sprintf("%s:%d", s.name, frame.Line)
			}
		}
	}
	return describe(library, p)
}
