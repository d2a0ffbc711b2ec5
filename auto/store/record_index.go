package store

import (
	"bufio"
	"errors"
	"io"
)

// An entry is a complete record in s.
type entry struct {
	recordHead
	body  span
	fixed bool // its cells have our width, so that any number can be found by seeking
}

// A recordIndex locates the records of an s. file and the meshes they refer to.
type recordIndex struct {
	entries []entry
	byLabel map[int]int
	// garbled says that what follows the entries is more than a record cut short.
	garbled bool
	meshes  *meshIndex
}

// indexRecords reads the first line of each record, and seeks over the rest.
func indexRecords(files fileSet) (*recordIndex, error) {
	meshes, err := indexMeshes(files.path(meshFile))
	if err != nil {
		return nil, err
	}
	index := &recordIndex{byLabel: make(map[int]int), meshes: meshes}
	f, size, err := openSized(files.path(recordFile))
	if f == nil {
		return index, err
	}
	defer f.Close()
	for offset := int64(0); offset < size; {
		line := lineAt(f, offset)
		head, ok := parseRecordHead(line)
		if !ok {
			index.garbled = size-offset > longestLine
			break
		}
		e, err := measureRecord(f, head, span{offset + int64(len(line)), size})
		if err != nil {
			index.garbled = !errors.Is(err, io.EOF)
			break
		}
		index.byLabel[head.label] = len(index.entries)
		index.entries = append(index.entries, e)
		offset = e.body.end
	}
	return index, nil
}

// measureRecord finds the end of a record within the rest of the file. It must
// count lines if another program has changed their width or their ends. The
// error for a record cut short is io.EOF.
func measureRecord(f io.ReaderAt, head recordHead, rest span) (entry, error) {
	e := entry{recordHead: head, body: span{rest.start, rest.start + head.sum(bytesOf)}}
	if int64(len(lineAt(f, rest.start))) == bytesOf(min(head.width, perLine)) {
		if e.body.end > rest.end {
			return e, io.EOF
		}
		if e.fixed = lineAt(f, e.body.end-1) == "\n"; e.fixed {
			return e, nil
		}
	}
	lines := bufio.NewReaderSize(rest.in(f), 1<<16)
	e.body.end = rest.start
	for range head.lines {
		line, err := lines.ReadSlice('\n')
		if err != nil {
			return e, err
		}
		e.body.end += int64(len(line))
	}
	// Each number takes at least two bytes, which bounds what a reader allocates.
	if head.sum(func(numbers int) int64 { return 2 * int64(numbers) }) > e.body.end-e.body.start {
		return e, errTooFew
	}
	return e, nil
}

// lookup returns the position among the entries of the record of a point.
func (x *recordIndex) lookup(p *Point) (int, bool) {
	i, ok := x.byLabel[p.Label]
	return i, ok && x.entries[i].branch == p.Branch && x.entries[i].point == wrapIndex(p.Index)
}

// solution returns the record of a point, or nil if its solution is not stored.
func (x *recordIndex) solution(p *Point) *entry {
	if i, ok := x.lookup(p); ok && !x.entries[i].placeholder() {
		return &x.entries[i]
	}
	return nil
}
