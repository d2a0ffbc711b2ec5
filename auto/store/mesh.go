package store

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// m. is a title line and then, for each mesh or note, a line with that word, its
// id and its length in bytes, its text, and a line end.
const (
	meshTitle = "pdeauto meshes, format %d\n"
	meshLine  = "%s %d %d\n"
	meshWord  = "mesh"
	noteWord  = "note"
)

// meshID names a mesh or a note by its content, so that ids need no renumbering when
// studies are merged. It is 0 for none, and small enough for a float64.
func meshID(mesh []byte) int64 {
	if len(mesh) == 0 {
		return 0
	}
	sum := sha256.Sum256(mesh)
	return int64(binary.BigEndian.Uint64(sum[:])>>12) + 1
}

// A span is the bytes of a file from start up to end.
type span struct{ start, end int64 }

func (s span) in(f io.ReaderAt) *io.SectionReader {
	return io.NewSectionReader(f, s.start, s.end-s.start)
}

// A meshIndex locates the complete meshes and notes of an m. file.
type meshIndex struct {
	spans map[int64]span
	size  int64 // up to the end of the last
	// garbled says that what follows is more than a mesh cut short.
	garbled bool
}

func indexMeshes(path string) (*meshIndex, error) {
	index := &meshIndex{spans: make(map[int64]span)}
	f, size, err := openSized(path)
	if f == nil {
		return index, err
	}
	defer f.Close()
	title := lineAt(f, 0)
	var version int
	if _, err := fmt.Sscanf(title, meshTitle, &version); err != nil {
		index.garbled = title != "" || size > longestLine
		return index, nil
	}
	if err := checkVersion(path, version); err != nil {
		return nil, err
	}
	for offset := int64(len(title)); ; offset = index.size {
		line := lineAt(f, offset)
		start := offset + int64(len(line))
		var word string
		var id, length int64
		n, _ := fmt.Sscanf(line, meshLine, &word, &id, &length)
		if known := n == 3 && (word == meshWord || word == noteWord); !known || length < 0 || length >= size-start {
			index.garbled = !known && (line != "" || size-offset > longestLine)
			return index, nil
		}
		text, lineEnd := span{start, start + length}, int64(len("\n"))
		if strings.HasSuffix(line, "\r\n") {
			text.end, lineEnd = start+withReturns(span{start, size}.in(f), length), int64(len("\r\n"))
		}
		if text.end+lineEnd > size {
			return index, nil
		}
		index.spans[id], index.size = text, text.end+lineEnd
	}
}

// withReturns returns the size to which a text of some length has grown since its
// line ends were made CRLF, as Git and editors on Windows do.
func withReturns(r io.Reader, length int64) int64 {
	text := bufio.NewReader(r)
	for i := int64(0); i < length; i++ {
		if c, _ := text.ReadByte(); c == '\r' { // the caller notices an early end
			length++
		}
	}
	return length
}

// read returns the mesh or the note with an id from the file that was indexed.
func (m *meshIndex) read(path string, id int64) ([]byte, error) {
	if at, ok := m.spans[id]; ok {
		f, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer f.Close()
		mesh := make([]byte, at.end-at.start)
		_, err = f.ReadAt(mesh, at.start)
		if meshID(mesh) != id {
			mesh = bytes.ReplaceAll(mesh, []byte("\r\n"), []byte("\n"))
		}
		if err == nil && meshID(mesh) == id {
			return mesh, nil
		}
	}
	return nil, problem.Inputf("the mesh of this solution is missing from %s, or damaged; the b., s. and m. files of a study must be copied together", path)
}

// openSized opens a file and returns its size. The file is nil if there is none.
func openSized(path string) (*os.File, int64, error) {
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, 0, nil
	} else if err != nil {
		return nil, 0, &problem.InputError{Err: err}
	}
	info, err := f.Stat()
	if err != nil {
		return nil, 0, errors.Join(err, f.Close())
	}
	return f, info.Size(), nil
}

// longestLine exceeds any line of s., and any line that m. is indexed by.
const longestLine = 512

// lineAt returns the line at an offset with its end, or "" if it has none.
func lineAt(f io.ReaderAt, offset int64) string {
	line, err := bufio.NewReaderSize(io.NewSectionReader(f, offset, longestLine), longestLine).ReadString('\n')
	if err != nil {
		return ""
	}
	return line
}
