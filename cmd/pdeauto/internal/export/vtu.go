package export

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"html"
	"io"
	"slices"
	"strings"
	"unicode"
)

// A Fact is a number that holds for the whole solution, such as a parameter.
type Fact struct {
	Name  string
	Value float64
}

// WriteVTU writes the fields as point data, the element of each cell as cell
// data, and the facts as field data. A fact whose name is taken gets an underscore.
func (m *Mesh) WriteVTU(w io.Writer, facts []Fact) error {
	out := bufio.NewWriter(w) // which keeps its first error until Flush
	fmt.Fprint(out, `<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid>
<FieldData>
`)
	var names []string
	for _, f := range facts {
		for slices.Contains(names, f.Name) {
			f.Name += "_"
		}
		names = append(names, f.Name)
		fmt.Fprintf(out, "<DataArray type=\"Float64\" Name=%s NumberOfTuples=\"1\" format=\"ascii\">%s</DataArray>\n", attribute(f.Name), format(f.Value))
	}
	fmt.Fprintf(out, "</FieldData>\n<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n", len(m.places), len(m.elements))
	fmt.Fprintf(out, "<PointData Scalars=%s>\n", attribute(m.names[0]))
	for f, values := range m.values {
		writeArray(out, `type="Float64" Name=`+attribute(m.names[f]), values)
	}
	fmt.Fprint(out, "</PointData>\n<CellData>\n")
	writeArray(out, `type="Int32" Name="element"`, m.elements)
	fmt.Fprint(out, "</CellData>\n<Points>\n")
	coordinates := make([]float64, 0, 3*len(m.places))
	for _, x := range m.places {
		coordinates = append(coordinates, x[:]...)
	}
	writeArray(out, `type="Float64" NumberOfComponents="3"`, coordinates)
	fmt.Fprint(out, "</Points>\n<Cells>\n")
	writeArray(out, `type="Int32" Name="connectivity"`, m.cells)
	offsets := make([]int32, len(m.elements))
	for i := range offsets {
		offsets[i] = int32((i + 1) * m.corners)
	}
	writeArray(out, `type="Int32" Name="offsets"`, offsets)
	const line, triangle, quadrilateral, hexahedron = 3, 5, 9, 12
	kind := [...]uint8{2: line, 3: triangle, 4: quadrilateral, 8: hexahedron}[m.corners]
	writeArray(out, `type="UInt8" Name="types"`, bytes.Repeat([]byte{kind}, len(m.elements)))
	fmt.Fprint(out, "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")
	return out.Flush()
}

// writeArray writes numbers in base 64, after their length in bytes.
func writeArray[T float64 | int32 | uint8](out *bufio.Writer, attributes string, values []T) {
	fmt.Fprintf(out, "<DataArray %s format=\"binary\">\n", attributes)
	encoder := base64.NewEncoder(base64.StdEncoding, out)
	_ = binary.Write(encoder, binary.LittleEndian, uint64(binary.Size(values)))
	for chunk := range slices.Chunk(values, 1<<14) {
		_ = binary.Write(encoder, binary.LittleEndian, chunk)
	}
	_ = encoder.Close()
	fmt.Fprint(out, "\n</DataArray>\n")
}

// attribute quotes a name for XML, which has no way to write a control character.
func attribute(name string) string {
	return `"` + html.EscapeString(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, name)) + `"`
}
