// Package gmsh reads plane meshes in Gmsh's formats MSH 2.2 and 4.1, as text or
// in binary. It parses the sections (gmsh.go, sections.go, scanner.go), builds
// and checks a mesh from the elements (build.go), and names its parts (names.go).
package gmsh

import (
	"bytes"
	"encoding/binary"
	"errors"
	"regexp"
	"strings"

	"github.com/pdeauto/pdeauto/auto/textfile"
)

// An element is a line, a triangle or a quadrilateral.
type element struct {
	tag     int
	corners int   // 2, 3 or 4
	nodes   []int // tags: the corners, then any middles of edges
	groups  []int // its physical groups
}

// A file is the contents of a mesh file.
type file struct {
	scanner
	modern bool // version 4.1
	nodes  map[int][3]float64
	lines  []element
	cells  []element
	names  map[entity]string // of the physical groups
	groups map[entity][]int  // the physical groups of each curve and surface
}

// An entity identifies a part of the geometry, or a physical group. Each dimension
// has tags of its own.
type entity struct{ dim, tag int }

// binaryHeader matches the start of a binary file.
var binaryHeader = regexp.MustCompile(`\$MeshFormat\s+\S+[ \t]+1[ \t]`)

// parse reads the sections of a file.
func parse(data []byte) (*file, error) {
	if !binaryHeader.Match(data[:min(len(data), 4096)]) {
		var err error
		if data, err = textfile.Decode(data); err != nil {
			return nil, errors.New("it is not a Gmsh mesh: it is binary, and does not start with $MeshFormat")
		}
	}
	f := &file{scanner: scanner{data: data}, nodes: map[int][3]float64{}, names: map[entity]string{}, groups: map[entity][]int{}}
	start := bytes.Index(data, []byte("$MeshFormat"))
	if start < 0 {
		return nil, errors.New("it has no $MeshFormat, so it is truncated or not a Gmsh mesh of version 2.2 or 4.1; make one from a geometry with `gmsh -2 NAME.geo`")
	}
	f.pos = start
	complete := false
	for word := f.word(); word != ""; word = f.word() {
		name, ok := strings.CutPrefix(word, "$")
		if !ok {
			f.rest() // Gmsh, too, passes over remarks between sections
			continue
		}
		f.section = name
		f.rest()
		f.readSection()
		complete = complete || name == "Elements"
		f.end()
	}
	if !complete {
		f.fail("the file ends without $Elements: it is truncated, or was saved before meshing")
	}
	return f, f.err
}

func (f *file) readSection() {
	switch name := f.section; {
	case name == "MeshFormat":
		f.readFormat()
	case name == "PhysicalNames":
		f.readNames()
	case name == "Entities" && f.modern:
		f.readEntities(false)
	case name == "PartitionedEntities" && f.modern:
		f.readPartitions()
	case name == "Nodes" && f.modern:
		f.readNodes41()
	case name == "Nodes":
		f.readNodes22()
	case name == "ParametricNodes":
		f.fail("parametric nodes are read in version 4.1 only; save the mesh with -format msh41")
	case name == "Elements" && f.modern:
		f.readElements41()
	case name == "Elements":
		f.readElements22()
	default:
		f.skip()
	}
}

func (f *file) readFormat() {
	version, isBinary, size := f.float(), f.decimal(), f.decimal()
	f.modern = version == 4.1
	if !f.modern && !(version >= 2 && version <= 2.2) {
		f.fail("the version is %g, but only 2.2 and 4.1 are read; save the mesh with -format msh41", version)
	}
	if isBinary == 0 {
		return
	}
	if size != 8 && (size != 4 || !f.modern) {
		f.fail("the data size is %d, not 8", size)
	}
	f.rest()
	f.wide = f.modern && size == 8
	switch string(f.raw(4)) {
	case "\x01\x00\x00\x00":
		f.order = binary.LittleEndian
	case "\x00\x00\x00\x01":
		f.order = binary.BigEndian
	default:
		f.fail("the binary data are damaged, as by a text editor; write the file again with Gmsh")
	}
}

func (f *file) readNames() {
	for range f.times(f.decimal()) {
		dim, tag := f.decimal(), f.decimal()
		start := f.pos
		quoted, err := textfile.Decode(f.rest())
		if n := len(quoted); err != nil || n < 2 || quoted[0] != '"' || quoted[n-1] != '"' {
			if f.pos < len(f.data) {
				f.pos = start
			}
			f.unexpected(string(quoted), "a name in straight double quotes")
		} else if n > 2 {
			f.names[entity{dim, tag}] = string(quoted[1 : n-1])
		}
	}
}
