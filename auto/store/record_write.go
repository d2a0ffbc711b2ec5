package store

import (
	"cmp"
	"errors"
	"io"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// A block is rows of equal length, each starting a new line.
type block struct {
	rows, width int
	integers    bool
	fill        func(row int, dst []float64)
}

func oneRow(values []float64) block {
	return block{rows: 1, width: len(values), fill: func(_ int, dst []float64) { copy(dst, values) }}
}

// checkRecord reports a record whose parts do not fit each other or the header.
func checkRecord(h *Header, r *Record) error {
	s := r.Snapshot
	if s == nil || s.Dim < 1 || s.Dim > 3 || len(s.Places) == 0 || len(s.Places)%s.Dim != 0 ||
		len(s.U) != len(s.Places)/s.Dim*len(h.Fields) || s.Tangent != nil && len(s.Tangent) != len(s.U) ||
		r.Tangent != nil && len(r.Tangent) != len(h.Free) {
		return errors.New("a record has more or fewer values than its header and its nodes call for")
	}
	return nil
}

// layRecord returns the first line and the body of a record.
func layRecord(h *Header, p *Point, r *Record, internal []float64) (recordHead, []block) {
	s, fields := r.Snapshot, len(h.Fields)
	lead := s.Dim + oneIf(s.Dim > 1)
	head := recordHead{
		free: len(h.Free), isw: int(h.constant("ISW", 1)),
		rows: len(s.Places) / s.Dim, width: lead + fields,
		depth: max(1, s.Depth), order: s.Order,
		parameters: len(p.Par) + len(internal), internal: len(internal),
		fields: fields, ips: int(h.constant("IPS", 1)),
	}
	head.place(h.Curve, p)
	head.lines = int(head.sum(linesOf))

	last := float64(max(1, head.rows-1))
	return head, []block{
		{rows: head.rows, width: head.width, fill: func(i int, dst []float64) {
			dst[0] = float64(i) / last
			copy(dst[lead-s.Dim:lead], s.Places[i*s.Dim:])
			copy(dst[lead:], s.U[i*fields:])
		}},
		{rows: 1, width: head.free, integers: true, fill: func(_ int, dst []float64) {
			for i, index := range h.Free {
				dst[i] = float64(index + 1)
			}
		}},
		{rows: 1, width: head.free, fill: func(_ int, dst []float64) { copy(dst, r.Tangent) }},
		{rows: head.rows, width: head.width - 1, fill: func(i int, dst []float64) {
			if s.Tangent != nil {
				copy(dst[lead-1:], s.Tangent[i*fields:])
			}
		}},
		oneRow(slices.Concat(p.Par, internal)),
	}
}

// layPlaceholder returns a record of a single node, at which the solution is NaN.
func layPlaceholder(h *Header, p *Point) (recordHead, []block) {
	dim := max(1, h.Dim)
	return layRecord(h, p, &Record{Snapshot: &problem.Snapshot{
		Dim: dim, Places: make([]float64, dim), U: slices.Repeat([]float64{math.NaN()}, len(h.Fields)),
	}}, nil)
}

// appendRows appends the text of rows from up to to.
func (b *block) appendRows(dst []byte, from, to int) []byte {
	values := make([]float64, b.width)
	for i := from; i < to; i++ {
		b.fill(i, values)
		for j, v := range values {
			if b.integers {
				dst = appendInt(dst, int(v), cellWidth)
			} else {
				dst = appendFloat(dst, v)
			}
			if j%perLine == perLine-1 || j == len(values)-1 {
				dst = append(dst, '\n')
			}
		}
	}
	return dst
}

// chunkBytes is the text that is formatted and written at a time. It stays in
// the processor's cache.
const chunkBytes = 256 << 10

// writeRecord writes a record at an offset, and returns the offset of its end.
// The last bytes go last, so a record of full length is complete.
func writeRecord(f io.WriterAt, offset int64, head recordHead, body []block) (int64, error) {
	text := head.appendTo(make([]byte, 0, longestLine+min(head.sum(bytesOf), chunkBytes)))
	for _, b := range body {
		size := int64(b.rows) * bytesOf(b.width)
		if size <= chunkBytes || b.rows == 1 {
			text = b.appendRows(text, 0, b.rows)
			continue
		}
		if _, err := f.WriteAt(text, offset); err != nil {
			return 0, err
		}
		offset += int64(len(text))
		if err := b.writeInParallel(f, offset); err != nil {
			return 0, err
		}
		offset, text = offset+size, text[:0]
	}
	_, err := f.WriteAt(text, offset)
	return offset + int64(len(text)), err
}

// writeInParallel shares out chunks of rows. Cells have one width, so the place
// of each chunk is known beforehand.
func (b *block) writeInParallel(f io.WriterAt, offset int64) error {
	rowBytes := bytesOf(b.width)
	step := int(max(1, chunkBytes/rowBytes))
	errs := make([]error, min(runtime.GOMAXPROCS(0), 8))
	var next atomic.Int64
	var workers sync.WaitGroup
	for w := range errs {
		workers.Go(func() {
			text := make([]byte, 0, int64(step)*rowBytes)
			for errs[w] == nil {
				from := int(next.Add(1)-1) * step
				if from >= b.rows {
					return
				}
				text = b.appendRows(text[:0], from, min(from+step, b.rows))
				_, errs[w] = f.WriteAt(text, offset+int64(from)*rowBytes)
			}
		})
	}
	workers.Wait()
	return cmp.Or(errs...)
}
