package page

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"math"
	"sync"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

// A blob is a list of 16-bit numbers, compressed. For each of its strides in
// turn, every number had the one that far before it subtracted, which leaves
// little of a smooth function. Then 128 was added, and all the low bytes put
// before all the high ones, so that small differences of either sign have
// none of the latter. unpack in sheet.js undoes this.
type blob struct {
	Strides []int  `json:"strides"`
	Zlib    []byte `json:"zlib"`
}

// Fractions of a span are numbers from 0 to full; gap parts one line from the next.
const full, gap = math.MaxUint16 - 1, math.MaxUint16

func quantize(v float64, span sample.Span) uint16 {
	t := (v - span.Lo) / span.Size()
	if !(t > 0) {
		return 0
	}
	return uint16(min(1, t)*full + 0.5)
}

// compressors are reused, since making one costs more than a small blob does.
var compressors = sync.Pool{New: func() any { return zlib.NewWriter(nil) }}

// pack compresses numbers, and overwrites them as it does.
func pack(numbers []uint16, strides ...int) blob {
	for _, stride := range strides {
		for i := len(numbers) - 1; i >= stride; i-- {
			numbers[i] -= numbers[i-stride]
		}
	}
	planes := make([]byte, 2*len(numbers))
	for i, n := range numbers {
		planes[i], planes[len(numbers)+i] = byte(n+128), byte((n+128)>>8)
	}
	var out bytes.Buffer
	w, _ := compressors.Get().(*zlib.Writer)
	defer compressors.Put(w)
	w.Reset(&out)
	_, _ = w.Write(planes) // a buffer takes everything
	_ = w.Close()
	return blob{strides, out.Bytes()}
}

func packLines(lines []sample.Line, x, y sample.Span) blob {
	var numbers []uint16
	for _, line := range lines {
		for _, p := range line {
			numbers = append(numbers, quantize(p.X, x), quantize(p.Y, y))
		}
		numbers = append(numbers, gap, gap)
	}
	return pack(numbers, 2)
}

// add returns the index of a blob in the data, where equal ones are kept once:
// many labels share a mesh.
func (d *data) add(b blob) int {
	key := fmt.Sprint(b.Strides) + string(b.Zlib)
	if _, ok := d.known[key]; !ok {
		d.known[key], d.Blobs = len(d.Blobs), append(d.Blobs, b)
	}
	return d.known[key]
}
