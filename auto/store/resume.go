package store

import (
	"bytes"
	"io"
	"strings"
)

// resume returns an output to the ends of a study, less the remnants of an
// interrupted write. If there is more to lose than such a write can leave, the
// study is copied instead, so that the ~ files keep it all.
func resume(s *Study) (*output, error) {
	index, err := indexRecords(s.files)
	if err != nil {
		return nil, err
	}
	o := &output{path: s.files.path, meshes: make(map[int64]bool)}
	used := 0
	for b, p := range s.Labelled() {
		if i, ok := index.lookup(p); ok {
			used, o.skipped = max(used, i+1), nil
		} else {
			o.skip(&b.Header, p)
		}
	}
	if index.garbled || index.meshes.garbled || len(index.entries) > used+1 {
		return rewrite(s.files, []*Study{s}, draftOf(s, index))
	}
	var sizes [partCount]int64
	sizes[branchFile], sizes[meshFile] = s.size, index.meshes.size
	if used > 0 {
		sizes[recordFile] = index.entries[used-1].body.end
	}
	if sizes[logFile], err = completeLog(s.files.path(logFile)); err != nil {
		return nil, err
	}
	for id := range index.meshes.spans {
		o.meshes[id] = true
	}
	return o, o.truncate(sizes)
}

// completeLog returns the size of d. up to the end of its last complete block.
func completeLog(path string) (int64, error) {
	f, end, err := openSized(path)
	if f == nil {
		return 0, err
	}
	defer f.Close()
	const step = 1 << 12
	window := make([]byte, step+len(logSeparator)+len("\r"))
	for end > 0 {
		end = max(0, end-step)
		n, err := f.ReadAt(window, end)
		if err != nil && err != io.EOF {
			return 0, err
		}
		complete := 0
		for _, separator := range []string{logSeparator, strings.Replace(logSeparator, "\n", "\r\n", 1)} {
			if i := bytes.LastIndex(window[:n], []byte(separator)); i >= 0 {
				complete = max(complete, i+len(separator))
			}
		}
		if complete > 0 {
			return end + int64(complete), nil
		}
	}
	return 0, nil
}
