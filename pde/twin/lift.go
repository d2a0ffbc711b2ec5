package twin

import (
	"reflect"
	"unsafe"
)

// A lifter copies values into the twins of their types. It holds the copy of
// each pointer's target, so that what was shared stays shared.
type lifter map[target]reflect.Value

type target struct {
	address unsafe.Pointer
	twin    reflect.Type
}

func (l lifter) remember(twin, original reflect.Value) {
	l[target{original.UnsafePointer(), twin.Type()}] = twin
}

// lift sets twin to a copy of original. Both are addressable.
func (l lifter) lift(twin, original reflect.Value) {
	twin, original = unlock(twin), unlock(original)
	if twin.Type() == original.Type() {
		twin.Set(original)
		return
	}
	switch original.Kind() {
	case reflect.Float64:
		twin.Field(0).SetFloat(original.Float())
	case reflect.Complex128:
		twin.Field(0).Field(0).SetFloat(real(original.Complex()))
		twin.Field(1).Field(0).SetFloat(imag(original.Complex()))
	case reflect.Struct:
		for i := range original.NumField() {
			l.lift(twin.Field(i), original.Field(i))
		}
	case reflect.Slice, reflect.Array:
		if original.Kind() == reflect.Slice && !original.IsNil() {
			twin.Set(reflect.MakeSlice(twin.Type(), original.Len(), original.Len()))
		}
		for i := range original.Len() {
			l.lift(twin.Index(i), original.Index(i))
		}
	case reflect.Map:
		if !original.IsNil() {
			twin.Set(reflect.MakeMap(twin.Type()))
		}
		for key, value := range original.Seq2() {
			twin.SetMapIndex(l.copy(twin.Type().Key(), key), l.copy(twin.Type().Elem(), value))
		}
	case reflect.Pointer:
		if known, ok := l[target{original.UnsafePointer(), twin.Type()}]; ok {
			twin.Set(known)
		} else if !original.IsNil() {
			twin.Set(reflect.New(twin.Type().Elem()))
			l.remember(twin, original)
			l.lift(twin.Elem(), original.Elem())
		}
	default:
		twin.Set(original.Convert(twin.Type()))
	}
}

// copy returns the twin of a value that is not addressable.
func (l lifter) copy(twinType reflect.Type, original reflect.Value) reflect.Value {
	twin, held := reflect.New(twinType).Elem(), reflect.New(original.Type()).Elem()
	held.Set(original)
	l.lift(twin, held)
	return twin
}

// unlock gives access to a value that was reached through an unexported field.
func unlock(v reflect.Value) reflect.Value {
	return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
}
