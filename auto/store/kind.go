package store

import (
	"cmp"
	"iter"
)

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
	PD               // period doubling of an orbit
	TR               // torus bifurcation of an orbit
	GH               // Bautin point, where the first Lyapunov coefficient vanishes
	HH               // Hopf-Hopf point
)

// A Symbol is how figures mark a kind of point.
type Symbol struct {
	// Shape is "circle", "square", "diamond", "up", "down", "left", "right",
	// "pentagon", "hexagon", "star" or "cross".
	Shape  string
	Radius float64 // in printer's points
	Fill   uint32  // 0xRRGGBB
}

// kinds is all that the files, tables, figures and the page know of each kind.
var kinds = [...]struct {
	name, meaning string
	// digit is the last of AUTO's type code. A kind that shares it with an
	// earlier one is told from it by the curve that it lies on.
	digit       int
	on          Kind
	codimension int
	symbol      Symbol
}{
	None: {},
	LP:   {"LP", "fold", 5, None, 1, Symbol{"circle", 2.6, 0x1a1a1a}},
	BP:   {"BP", "branch point", 6, None, 1, Symbol{"square", 3.2, 0xffffff}},
	HB:   {"HB", "Hopf point", 3, None, 1, Symbol{"diamond", 3.6, 0xd62728}},
	RG:   {"RG", "regular point", 4, None, 0, Symbol{"circle", 1.4, 0x999999}},
	UZ:   {"UZ", "user point", -4, None, 0, Symbol{"circle", 2.1, 0xffffff}},
	EP:   {"EP", "end point", 9, None, 0, Symbol{"square", 2, 0x999999}},
	MX:   {"MX", "failure", -9, None, 0, Symbol{"cross", 4.4, 0xd62728}},
	CP:   {"CP", "cusp", -2, None, 2, Symbol{"up", 3.9, 0xffc20a}},
	BT:   {"BT", "Bogdanov–Takens", -1, None, 2, Symbol{"down", 3.9, 0x40b0a6}},
	ZH:   {"ZH", "zero-Hopf", -3, None, 2, Symbol{"star", 4.4, 0xc77ddb}},
	PD:   {"PD", "period doubling", 7, None, 1, Symbol{"right", 3.9, 0x8fd14f}},
	TR:   {"TR", "torus bifurcation", 8, None, 1, Symbol{"hexagon", 3.3, 0xff9e4a}},
	GH:   {"GH", "Bautin point", -2, HB, 2, Symbol{"pentagon", 3.5, 0x6baed6}},
	HH:   {"HH", "Hopf-Hopf", 3, HB, 2, Symbol{"left", 3.9, 0xf48fb1}},
}

// Kinds yields every kind but None.
func Kinds() iter.Seq[Kind] {
	return func(yield func(Kind) bool) {
		for k := None + 1; k.Valid(); k++ {
			if !yield(k) {
				return
			}
		}
	}
}

// Valid reports whether k is one of the constants. Only those have the other methods.
func (k Kind) Valid() bool { return k >= None && int(k) < len(kinds) }

// String returns the two letters of the kind, or "" for None.
func (k Kind) String() string { return kinds[k].name }

// Meaning returns the kind in words, as "period doubling".
func (k Kind) Meaning() string { return kinds[k].meaning }

// Codimension is 1 for a bifurcation on a branch, 2 for one on a curve in two
// parameters, and otherwise 0.
func (k Kind) Codimension() int { return kinds[k].codimension }

// Bifurcation reports whether the kind is a bifurcation of any codimension.
func (k Kind) Bifurcation() bool { return k.Codimension() > 0 }

// Symbol returns the marker of the kind.
func (k Kind) Symbol() Symbol { return kinds[k].symbol }

// KindNamed is the inverse of [Kind.String], and returns None for other text.
func KindNamed(name string) Kind {
	for k := range Kinds() {
		if k.String() == name {
			return k
		}
	}
	return None
}

// code returns AUTO's type code of a point on a curve of the given kind, which
// is None for a branch in one parameter.
func (k Kind) code(curve Kind) int {
	code := withTens(kinds[k].digit, cmp.Or(kinds[k].on, curve))
	if read, _ := kindOfCode(code); read != k {
		return kinds[k].digit
	}
	return code
}

func withTens(digit int, curve Kind) int { return digit + cmp.Compare(digit, 0)*10*kinds[curve].digit }

// kindOfCode is the inverse of [Kind.code].
func kindOfCode(code int) (kind Kind, known bool) {
	for k, row := range kinds {
		if row.digit == code%10 && (row.on == None || withTens(row.digit, row.on) == code) {
			kind, known = Kind(k), true
		}
	}
	return kind, known
}
