package problem

import "fmt"

// An InputError is a fault in what the user wrote, as opposed to a computation
// that failed. Trying again with a smaller step cannot cure it.
type InputError struct{ Err error }

func (e *InputError) Error() string { return e.Err.Error() }
func (e *InputError) Unwrap() error { return e.Err }

// Inputf returns an [InputError] with a message formatted as by [fmt.Errorf].
func Inputf(format string, args ...any) error {
	return &InputError{fmt.Errorf(format, args...)}
}

// A NotFiniteError reports a NaN or an infinity from the user's function. A
// smaller step may avoid it.
type NotFiniteError struct {
	What  string // such as "PDE gives f[0] = NaN"
	Where string // the place, with the fields and parameters there
}

func (e *NotFiniteError) Error() string {
	return e.What + " at " + e.Where + "; look for a division by zero, an overflow, or a root or logarithm of a negative number, and give a Start that avoids it"
}
