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
	write       func(w *cellWriter, row int)
}

// checkRecord reports a record whose parts do not fit each other or the header.
func checkRecord(h *Header, r *Record) error {
	errSize := errors.New("a record has more or fewer values than its header and its nodes call for")
	s := r.Snapshot
	if s == nil || s.Dim < 1 || s.Dim > 3 || len(s.Places) == 0 || len(s.Places)%s.Dim != 0 ||
		r.Tangent != nil && len(r.Tangent) != len(h.Free) {
		return errSize
	}
	size := len(s.Places) / s.Dim * len(h.Fields)
	if slices.ContainsFunc(groupsOf(r), func(g group) bool { return len(g.upper) != size || g.lower != nil && len(g.lower) != size }) {
		return errSize
	}
	if o := r.Orbit; o != nil && (!o.hasTimeMesh() || len(o.U) != len(o.Phases) || o.Tangent != nil && len(o.Tangent) != len(o.U)) {
		return errors.New("an orbit needs increasing phases that make whole intervals, and a vector at each")
	}
	return nil
}

// layRecord returns the first line and the body of a record.
func layRecord(h *Header, p *Point, r *Record, internal []float64) (recordHead, []block) {
	s, fields := r.Snapshot, len(h.Fields)
	lead, groups := s.Dim+oneIf(s.Dim > 1), groupsOf(r)
	head := recordHead{
		free: len(h.Free), isw: int(h.constant("ISW", 1)),
		rows: len(s.Places) / s.Dim, width: lead + fields*len(groups),
		depth: max(1, s.Depth), order: s.Order,
		parameters: len(p.Par) + len(internal), internal: len(internal),
		fields: fields, ips: int(h.constant("IPS", 1)),
	}
	head.place(h.Curve, p)
	head.lines = int(head.sum(linesOf))

	parameters := slices.Concat(p.Par, internal)
	return head, []block{
		{head.rows, head.width, func(w *cellWriter, i int) {
			if s.Dim > 1 {
				w.fraction(i, head.rows-1)
			}
			w.coordinates(s.Places[i*s.Dim:][:s.Dim])
			for _, g := range groups {
				w.floats(g.upper[i*fields:][:fields])
			}
		}},
		{1, head.free, func(w *cellWriter, _ int) {
			for _, index := range h.Free {
				w.integer(index + 1)
			}
		}},
		{1, head.free, func(w *cellWriter, _ int) {
			w.floats(r.Tangent)
			w.zeros(head.free - len(r.Tangent))
		}},
		{head.rows, head.width - 1, func(w *cellWriter, i int) {
			w.zeros(lead - 1)
			for _, g := range groups {
				if g.lower == nil {
					w.zeros(fields)
				} else {
					w.floats(g.lower[i*fields:][:fields])
				}
			}
		}},
		{1, head.parameters, func(w *cellWriter, _ int) { w.floats(parameters) }},
	}
}

// layPlaceholder returns a record of a single node, at which the solution is NaN.
func layPlaceholder(h *Header, p *Point) (recordHead, []block) {
	dim := max(1, h.Dim)
	return layRecord(h, p, &Record{Snapshot: &problem.Snapshot{
		Dim: dim, Places: make([]float64, dim), U: slices.Repeat([]float64{math.NaN()}, len(h.Fields)),
	}}, nil)
}

// writeRows writes the rows from up to to.
func (b *block) writeRows(w *cellWriter, from, to int) {
	for i := from; i < to; i++ {
		b.write(w, i)
		w.endLine()
	}
}

// chunkBytes is the text that is formatted and written at a time. It stays in
// the processor's cache.
const chunkBytes = 256 << 10

// writeRecord writes a record at an offset, and returns the offset of its end.
// The last bytes go last, so a record of full length is complete.
func (w *cellWriter) writeRecord(f io.WriterAt, offset int64, head recordHead, body []block) (int64, error) {
	w.text = head.appendTo(slices.Grow(w.text[:0], longestLine+int(min(head.sum(bytesOf), chunkBytes))))
	for _, b := range body {
		size := int64(b.rows) * bytesOf(b.width)
		if size <= chunkBytes || b.rows == 1 {
			b.writeRows(w, 0, b.rows)
			continue
		}
		if _, err := f.WriteAt(w.text, offset); err != nil {
			return 0, err
		}
		offset += int64(len(w.text))
		if err := b.writeInParallel(f, offset); err != nil {
			return 0, err
		}
		offset, w.text = offset+size, w.text[:0]
	}
	_, err := f.WriteAt(w.text, offset)
	return offset + int64(len(w.text)), err
}

// writeInParallel shares out chunks of rows. Cells have one width, so the place
// of each chunk is known beforehand.
func (b *block) writeInParallel(f io.WriterAt, offset int64) error {
	rowBytes := bytesOf(b.width)
	step := int(max(1, chunkBytes/rowBytes))
	errs := make([]error, min(runtime.GOMAXPROCS(0), 8))
	var next atomic.Int64
	var workers sync.WaitGroup
	for i := range errs {
		workers.Go(func() {
			w := &cellWriter{text: make([]byte, 0, int64(step)*rowBytes)}
			for errs[i] == nil {
				from := int(next.Add(1)-1) * step
				if from >= b.rows {
					return
				}
				w.text = w.text[:0]
				b.writeRows(w, from, min(from+step, b.rows))
				_, errs[i] = f.WriteAt(w.text, offset+int64(from)*rowBytes)
			}
		})
	}
	workers.Wait()
	return cmp.Or(errs...)
}
