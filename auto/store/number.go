package store

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// formatVersion is written into every file. It grows when a change would make
// an older release misread them.
const formatVersion = 2

// checkVersion refuses a format that this release does not know.
func checkVersion(path string, version int) error {
	if version > formatVersion {
		return problem.Inputf("%s has format version %d, but this pdeauto reads only up to version %d: install a newer release",
			path, version, formatVersion)
	}
	return nil
}

// cellWidth holds a blank and any float64 with 17 digits, which identify it.
const cellWidth = len(" -1.2345678901234567E-308")

const blankCell = "                         "

// appendFloat appends x, right-aligned in a cell of cellWidth.
func appendFloat(dst []byte, x float64) []byte {
	if math.Float64bits(x) == 0 {
		return append(dst, "   0.0000000000000000E+00"...)
	}
	var scratch [32]byte
	text := strconv.AppendFloat(scratch[:0], x, 'E', 16, 64)
	return append(append(dst, blankCell[len(text):]...), text...)
}

// appendInt appends n, right-aligned in width. A number too long for that
// widens its cell, so that it never touches its neighbour.
func appendInt(dst []byte, n, width int) []byte {
	return appendText(dst, strconv.Itoa(n), width)
}

// appendText appends at least one blank and then text, to fill width characters.
func appendText(dst []byte, text string, width int) []byte {
	for range max(1, width-utf8.RuneCountInString(text)) {
		dst = append(dst, ' ')
	}
	return append(dst, text...)
}

// shortest returns the fewest digits that identify x.
func shortest(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// wholeNumber converts x if it is an integer from low to high.
func wholeNumber(x float64, low, high int) (int, bool) {
	if x != math.Trunc(x) || x < float64(low) || x > float64(high) {
		return 0, false
	}
	return int(x), true
}

// parseAll converts each of the words.
func parseAll[T any](words []string, parse func(string) (T, error)) ([]T, error) {
	var values []T
	for _, word := range words {
		v, err := parse(word)
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, nil
}

// formatAll joins the text of each of the values with blanks.
func formatAll[T any](values []T, format func(T) string) string {
	words := make([]string, len(values))
	for i, v := range values {
		words[i] = format(v)
	}
	return strings.Join(words, " ")
}

func parseFloat(word string) (float64, error) { return strconv.ParseFloat(word, 64) }

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

// pointPeriod is where AUTO's point numbers start again from 1.
const pointPeriod = 9999

// wrapIndex returns the point number that the files show for an index.
func wrapIndex(index int) int { return (index-1)%pointPeriod + 1 }
