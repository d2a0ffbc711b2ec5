package store

import (
	"math"
	"strconv"
)

// A cellWriter formats the numbers of a record, perLine to a line and each in
// cellWidth. Conversion to 17 digits is most of the cost of a record, so the
// index and the coordinates have cheaper ways.
type cellWriter struct {
	text   []byte
	onLine int
	recent recentCells
}

// recentCells remembers the text of numbers, by a hash of their bits.
type recentCells [1 << 10]struct {
	bits uint64
	text [cellWidth]byte
}

func (w *cellWriter) endCell() {
	if w.onLine++; w.onLine == perLine {
		w.endLine()
	}
}

func (w *cellWriter) endLine() {
	if w.onLine > 0 {
		w.text, w.onLine = append(w.text, '\n'), 0
	}
}

func (w *cellWriter) floats(values []float64) {
	for _, x := range values {
		w.text = appendFloat(w.text, x)
		w.endCell()
	}
}

func (w *cellWriter) zeros(n int) {
	for range n {
		w.floats([]float64{0})
	}
}

func (w *cellWriter) integer(n int) {
	w.text = appendInt(w.text, n, cellWidth)
	w.endCell()
}

// coordinates is floats for values that tend to recur, as on the lines of a mesh.
func (w *cellWriter) coordinates(values []float64) {
	for _, x := range values {
		bits := math.Float64bits(x)
		cell := &w.recent[(bits*0x9e3779b97f4a7c15>>54)%uint64(len(w.recent))]
		if cell.bits != bits || cell.text[0] == 0 {
			cell.bits = bits
			appendFloat(cell.text[:0], x)
		}
		w.text = append(w.text, cell.text[:]...)
		w.endCell()
	}
}

// fraction writes i/n, which is from 0 to 1, to nine decimals.
func (w *cellWriter) fraction(i, n int) {
	const one = 1_000_000_000
	var scratch [10]byte
	digits := strconv.AppendInt(scratch[:0], one+int64(i)*one/int64(max(1, n)), 10) // the digits of 1 + i/n
	w.text = append(w.text, blankCell[len("0.123456789"):]...)
	w.text = append(append(w.text, digits[0]-1, '.'), digits[1:]...)
	w.endCell()
}
