package export

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram/diagramtest"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample/sampletest"
)

const awkward = `=λ, "é" <b>`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func solution(dim int, split bool) sampletest.Solution {
	return sampletest.Solution{Dimension: dim, N: 3, Split: split, Names: []string{awkward}, F: func(x [3]float64, u []float64) {
		u[0] = x[0] + 2*x[1] + 4*x[2]
	}}
}

func TestBranches(t *testing.T) {
	var file bytes.Buffer
	must(t, Branches(&file, diagram.Curves(diagramtest.Study([]string{awkward, "@q"}, "u"))))
	rows, err := csv.NewReader(&file).ReadAll()
	must(t, err)
	p := "'" + awkward
	for i, want := range map[int][]string{
		0:  {"branch", "point", "type", "label", p, "L2-NORM", "MAX u", "MIN u", "UNSTABLE", "MULTIPLICITY", "OMEGA", "ERROR " + awkward, "ARTEFACT", "'@q", "ERROR @q", "t"},
		6:  {"1", "6", "LP", "2", "2", "2", "4", "0", "0", "1", "", "2.5e-09", "0", "3", "", ""},
		7:  {"1", "7", "", "", "1.828125", "2.25", "4.5", "0", "1", "", "", "", "0", "3", "", ""},
		38: {"4", "1", "EP", "13", "1", "1", "2", "0", "", "", "", "", "0", "3", "", "0"},
	} {
		if !slices.Equal(rows[i], want) {
			t.Errorf("row %d is %q, want %q", i, rows[i], want)
		}
	}
}

func TestSolutionAsCSV(t *testing.T) {
	m, err := NewMesh(solution(2, true), nil, 2)
	must(t, err)
	var file bytes.Buffer
	must(t, m.WriteCSV(&file))
	rows, err := csv.NewReader(&file).ReadAll()
	must(t, err)
	if len(rows) != 1+7*7 || !slices.Equal(rows[0], []string{"x", "y", "'" + awkward}) {
		t.Fatalf("%d rows under %q", len(rows), rows[0])
	}
	for i, row := range rows[1:] {
		x, y := float64(i%7)/6, float64(i/7)/6
		for j, want := range []float64{x, y, x + 2*y} {
			if got, err := strconv.ParseFloat(row[j], 64); err != nil || math.Abs(got-want) > 1e-15 {
				t.Fatalf("row %d is %q", i, row)
			}
		}
	}
}

func TestColumnsAreDistinct(t *testing.T) {
	var file bytes.Buffer
	must(t, newTable(&file, []string{"x", "y", "x", "x_"}).close())
	if file.String() != "x,y,x_,x__\n" {
		t.Errorf("got %q", &file)
	}
}

// slit has a jump between its left and right elements.
type slit struct{ sampletest.Solution }

func (s slit) Sample(element int, ref [3]float64, u []float64) [3]float64 {
	x := s.Solution.Sample(element, ref, u)
	u[0] = float64(min(element%3, 1))
	return x
}

func TestSlitStaysOpen(t *testing.T) {
	m, err := NewMesh(slit{solution(2, false)}, nil, 1)
	if must(t, err); len(m.places) != 4*4+4 {
		t.Errorf("%d points", len(m.places))
	}
}

// The script reports the cells' signed volume, which is 1 only if each has its corners in VTK's order.
const readWithMeshio = `
import json, sys, meshio, numpy
m = meshio.read(sys.argv[1])
(block,), ((name, u),) = m.cells, m.point_data.items()
axes = {"line": [1], "triangle": [1, 2], "quad": [1, 3], "hexahedron": [1, 3, 4]}[block.type]
corners = m.points[block.data]
volume = numpy.linalg.det((corners[:, axes] - corners[:, :1])[:, :, :len(axes)]).sum() / (2 if block.type == "triangle" else 1)
print(json.dumps({"Cells": f"{len(block.data)} {block.type} {len(m.points)} {m.cell_data['element'][0].max()}", "Name": name,
    "Volume": volume, "Error": abs(u - m.points @ [1, 2, 4]).max(), "Fact": m.field_data[name].item()}))
`

func TestMeshioReadsVTU(t *testing.T) {
	const python = "/usr/bin/python3"
	sampletest.Require(t, python, "-c", "import meshio")
	for want, s := range map[string]sampletest.Solution{
		"6 line 7 2": solution(1, false), "36 quad 49 8": solution(2, false),
		"72 triangle 49 17": solution(2, true), "216 hexahedron 343 26": solution(3, false),
	} {
		m, err := NewMesh(s, nil, 2)
		must(t, err)
		var file bytes.Buffer
		must(t, m.WriteVTU(&file, []Fact{{awkward, 0.1}}))
		path := filepath.Join(t.TempDir(), "u.vtu")
		must(t, os.WriteFile(path, file.Bytes(), 0o666))
		output, err := exec.Command(python, "-c", readWithMeshio, path).CombinedOutput()
		var got struct {
			Cells, Name         string
			Volume, Error, Fact float64
		}
		if err != nil || json.Unmarshal(output, &got) != nil {
			t.Fatalf("%v: %s", err, output)
		}
		if got.Cells != want || got.Name != awkward || got.Fact != 0.1 || math.Abs(got.Volume-1)+got.Error > 1e-13 {
			t.Errorf("want %s, got %+v", want, got)
		}
	}
}
