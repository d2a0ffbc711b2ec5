package store

// Kind is the type of a point. Every kind but None is given a label.
type Kind int

// The kinds of point, by AUTO's names. Records hold their values, so a new kind
// goes at the end.
const (
	None Kind = iota // an ordinary point
	LP               // fold
	BP               // branch point
	HB               // Hopf point
	RG               // regular output, every NPR points
	UZ               // a value that the user asked for
	EP               // start or end of a branch
	MX               // end of a branch by failure
	CP               // cusp
	BT               // Bogdanov-Takens point
	ZH               // zero-Hopf point
)

// kinds holds the name of each kind and the last digit of its type code.
var kinds = [...]struct {
	name  string
	digit int
}{
	None: {"", 0}, LP: {"LP", 5}, BP: {"BP", 6}, HB: {"HB", 3}, RG: {"RG", 4}, UZ: {"UZ", -4},
	EP: {"EP", 9}, MX: {"MX", -9}, CP: {"CP", -2}, BT: {"BT", -1}, ZH: {"ZH", -3},
}

// String returns the two letters of the kind, or "" for None.
func (k Kind) String() string { return kinds[k].name }

// code returns AUTO's type code of a point on a curve of the given kind, which
// is None for a branch in one parameter.
func (k Kind) code(curve Kind) int {
	digit, tens := kinds[k].digit, 10*kinds[curve].digit
	switch {
	case digit > 0:
		return digit + tens
	case digit < 0:
		return digit - tens
	}
	return 0
}

// kindOfCode is the inverse of [Kind.code].
func kindOfCode(code int) (Kind, bool) {
	for k := range kinds {
		if kinds[k].digit == code%10 {
			return Kind(k), true
		}
	}
	return None, false
}

// kindOfName is the inverse of [Kind.String], and returns None for other text.
func kindOfName(name string) Kind {
	for k := range kinds {
		if kinds[k].name == name {
			return Kind(k)
		}
	}
	return None
}
