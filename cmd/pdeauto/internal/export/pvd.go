package export

import (
	"bufio"
	"fmt"
	"io"
)

// A Frame is one file of a series.
type Frame struct {
	File string // relative to that of the series
	Time float64
}

// WritePVD writes the list of a series, as ParaView's collection.
func WritePVD(w io.Writer, frames []Frame) error {
	out := bufio.NewWriter(w) // which keeps its first error until Flush
	fmt.Fprint(out, `<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="Collection" version="0.1" byte_order="LittleEndian">
<Collection>
`)
	for _, f := range frames {
		fmt.Fprintf(out, "<DataSet timestep=\"%s\" part=\"0\" file=%s/>\n", format(f.Time), attribute(f.File))
	}
	fmt.Fprint(out, "</Collection>\n</VTKFile>\n")
	return out.Flush()
}
