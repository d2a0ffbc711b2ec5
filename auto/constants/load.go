package constants

import "errors"

// Find returns the path of the constants file of the study name, which may
// include a folder: c.NAME.toml, or else c.NAME. If there is neither, the error
// matches [fs.ErrNotExist].
func Find(name string) (string, error) { return "", errors.ErrUnsupported }

// Load reads a constants file and returns its stages, as [Parse] does.
func Load(path string, overrides ...string) ([]*Set, error) { return nil, errors.ErrUnsupported }

// Parse returns the stages of a constants file: one for each [[run]] table, or
// a single one if there is none or IRS is overridden. The name is used in
// messages, and its folder to resolve the path of a mesh. Each override is
// KEY=value, and wins over every stage.
func Parse(name string, data []byte, overrides ...string) ([]*Set, error) {
	return nil, errors.ErrUnsupported
}

// Convert turns constants in AUTO's own syntax into TOML. The notes say what
// it changed or dropped. The name is used in messages.
func Convert(name string, data []byte) (text []byte, notes []string, err error) {
	return nil, nil, errors.ErrUnsupported
}

// A Pair is one of AUTO's keys with its value in AUTO's syntax.
type Pair struct{ Key, Value string }

// Pairs returns the numeric constants under AUTO's keys and with AUTO's types,
// for the header of a b. file: integers, and reals such as 1.0000E-01. It
// leaves out the limits, the names, ICP and IRS, which the file's writer knows.
func (s *Set) Pairs() []Pair { return nil }
