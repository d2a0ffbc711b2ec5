package hook

import (
	"unsafe"

	"github.com/pdeauto/pdeauto/pde/eq"
)

// A Slot is a member of an [eq.Field].
type Slot int

// The slots, in the order of the members.
const (
	Val Slot = iota
	X
	Y
	Z
	XX
	YY
	ZZ
	XY
	XZ
	YZ
	XXX
	XXXX
	slotCount
)

// Of returns the address of the slot in a field.
func (s Slot) Of(f *eq.Field) *float64 { return &slotsOf(f)[s] }

func slotsOf(f *eq.Field) *[slotCount]float64 { return (*[slotCount]float64)(unsafe.Pointer(f)) }

// Slots lists the derivatives up to the second in so many dimensions: the
// value, the 1 to 3 first derivatives, the pure second ones, and the mixed ones.
func Slots(dim int) []Slot {
	switch dim {
	case 1:
		return []Slot{Val, X, XX}
	case 2:
		return []Slot{Val, X, Y, XX, YY, XY}
	}
	return []Slot{Val, X, Y, Z, XX, YY, ZZ, XY, XZ, YZ}
}

// A Source is a slice of an [eq.Boundary].
type Source int

// The sources of inputs.
const (
	U Source = iota
	Old
	Far
	NormalFlux // Boundary.Flux
	Par
)

// An Input is a number that a function may read.
type Input struct {
	Source Source
	Index  int  // of the field or parameter
	Slot   Slot // for U, Old and Far
}

func (in Input) of(b *eq.Boundary) *float64 {
	switch in.Source {
	case U:
		return in.Slot.Of(&b.U[in.Index])
	case Old:
		return in.Slot.Of(&b.Old[in.Index])
	case Far:
		return in.Slot.Of(&b.Far[in.Index])
	case NormalFlux:
		return &b.Flux[in.Index]
	}
	return &b.Par[in.Index]
}
