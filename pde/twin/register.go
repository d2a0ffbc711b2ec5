package twin

import (
	"fmt"
	"reflect"
	"sync"
	"unsafe"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// registry holds a *Function for the address of each original function value.
var registry sync.Map

// A Function is what is known of one function of an equation file.
type Function struct {
	// Names are those that its file compares with a side or a region.
	Names []Name

	name, place string
	call        func(*Boundary, []Real) // nil if there is no twin
	note        func(string)
	noted       sync.Once
}

// Register attaches a generated file to the functions that it was made from,
// whose package must have been initialized. If a twin later proves unfit, note
// is told so once, from any goroutine. It may be nil.
func Register(originals eq.Equations, file File, note func(string)) {
	twins, failure := file.setUp()
	for field, original := range reflect.ValueOf(originals).Fields() {
		if original.IsNil() {
			continue
		}
		f := &Function{Names: file.Names, name: field.Name, place: file.Places[field.Name], note: note}
		if twin := reflect.ValueOf(twins).FieldByName(field.Name); twin.IsValid() && !twin.IsNil() {
			f.call = adapt(twin.Interface())
		} else if twin.IsValid() && failure != nil {
			f.report(fmt.Sprintf("its variables cannot be set up (%v)", failure))
		}
		// One function may serve twice, as Start and as Measure, say.
		if key := address(original); f.call != nil {
			registry.Store(key, f)
		} else {
			registry.LoadOrStore(key, f)
		}
	}
}

func (file File) setUp() (twins Equations, failure error) {
	defer func() {
		if cause := recover(); cause != nil {
			failure = fmt.Errorf("%v", cause)
		}
	}()
	copies := lifter{}
	for _, v := range file.Variables {
		copies.remember(reflect.ValueOf(v.Twin), reflect.ValueOf(v.Original))
	}
	for _, v := range file.Variables {
		copies.lift(reflect.ValueOf(v.Twin).Elem(), reflect.ValueOf(v.Original).Elem())
	}
	if file.Equations != nil {
		twins = file.Equations()
	}
	return twins, nil
}

// adapt gives every twin one signature.
func adapt(twin any) func(*Boundary, []Real) {
	switch f := twin.(type) {
	case func(*Point, []Real):
		return func(b *Boundary, out []Real) { f(&b.Point, out) }
	case func(*Point, []Vector):
		return func(b *Boundary, out []Real) {
			f(&b.Point, unsafe.Slice((*Vector)(unsafe.Pointer(unsafe.SliceData(out))), len(out)/3))
		}
	case func(*Boundary, []Real):
		return f
	}
	return nil
}

// address identifies a function value. Unlike its code's address, it tells
// apart the closures of one function literal.
func address(function reflect.Value) unsafe.Pointer {
	stored := reflect.New(function.Type())
	stored.Elem().Set(function)
	return *(*unsafe.Pointer)(stored.UnsafePointer())
}

// Find returns what is registered for the function of that name, or nil.
func Find(equations eq.Equations, name string) *Function {
	found, _ := registry.Load(address(reflect.ValueOf(equations).FieldByName(name)))
	f, _ := found.(*Function)
	return f
}

// Exact reports whether there is a twin. The function may be nil.
func (f *Function) Exact() bool { return f != nil && f.call != nil }

func (f *Function) report(reason string) {
	f.noted.Do(func() {
		if f.note != nil {
			f.note(Note(f.place, f.name, reason))
		}
	})
}

// Note words the message that a function has no exact derivatives.
func Note(place, function, reason string) string {
	return fmt.Sprintf("%s: note: the derivatives of %s are taken by differences, which are slower and less accurate, since %s", place, function, reason)
}
