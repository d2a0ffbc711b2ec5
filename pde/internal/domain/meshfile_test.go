package domain

import (
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/pde/internal/domain/gmsh"
)

// house is a square with a roof whose right slope is a parabola. It has sparse
// tags, an element in two groups, one that runs clockwise, an inner line, a group
// without a name, and an edge in no group.
const house = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
4
1 1 "all walls"
1 2 "entrée"
1 3 "ceiling"
2 4 "room"
$EndPhysicalNames
$Nodes
9
10 0 0 0
20 1 0 0
30 1 1 0
40 0 1 0
9000000000 0.5 2 0
61 0.5 1 0
62 0.85 1.5 0
63 0.25 1.5 0
70 5 5 5
$EndNodes
$Elements
9
1 15 2 0 1 10
2 1 2 1 1 20 30
3 1 2 1 1 40 10
4 1 2 2 1 10 40
5 1 2 3 1 30 40
6 1 2 4 1 10 20
7 3 2 4 1 40 30 20 10
8 9 2 4 1 40 30 9000000000 61 62 63
9 9 2 5 1 40 30 9000000000 61 62 63
$EndElements
`

// frame is a square with a square hole.
const frame = `$MeshFormat
4.1 0 8
$EndMeshFormat
$Entities
0 1 1 0
7 -0.5 -0.5 0 0.5 0.5 0 1 3 0
1 -1 -1 0 1 1 0 0 0
$EndEntities
$Nodes
1 8 1 8
2 1 0 8
1 2 3 4 5 6 7 8
-1 -1 0
1 -1 0
1 1 0
-1 1 0
-0.5 -0.5 0
0.5 -0.5 0
0.5 0.5 0
-0.5 0.5 0
$EndNodes
$Elements
2 8 1 8
1 7 1 4
1 5 6
2 6 7
3 7 8
4 8 5
2 1 3 4
5 1 2 6 5
6 2 3 7 6
7 3 4 8 7
8 4 1 5 8
$EndElements
`

func writeMesh(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.msh")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSmallMeshFiles(t *testing.T) {
	for _, element := range []string{"quad", "triangle"} {
		figure{
			domain: constants.Domain{Mesh: writeMesh(t, house), Element: element}, area: 1.5 + 0.2/3, cells: 7,
			lengths: map[string]float64{"all walls": 1, "entrée": 1, "4": 1},
		}.check(t)
		figure{
			domain: constants.Domain{Mesh: writeMesh(t, frame), Element: element}, area: 3, cells: 4,
			lengths: map[string]float64{"3": 4, "boundary": 8}, symmetries: dihedral(4),
		}.check(t)
	}
}

func TestMeshFilesAsEditorsSaveThem(t *testing.T) {
	clean := mustNew(t, constants.Domain{Mesh: writeMesh(t, house)}, nil)
	if want := []string{"4", "all walls", "boundary", "entrée"}; !slices.Equal(clean.Sides, want) {
		t.Errorf("the sides are %q, want %q", clean.Sides, want)
	}
	wide, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune("\uFEFF"+house)))
	for name, text := range map[string]string{
		"byte-order mark": "\uFEFF" + house,
		"UTF-16":          string(wide),
		"CRLF":            strings.ReplaceAll(house, "\n", "\r\n"),
		"code page":       strings.ReplaceAll(house, "é", "\xe9"),
		"blanks":          strings.ReplaceAll(house, "\n", " \t\n\n  "),
		"no last newline": strings.TrimSpace(house),
		"comments":        "$Comments\ncaf\xe9\n$EndComments\n" + house + "$NodeData\n1\n$EndNodeData\n",
	} {
		if !mustNew(t, constants.Domain{Mesh: writeMesh(t, text)}, nil).Same(clean) {
			t.Errorf("%s: the mesh differs", name)
		}
	}
}

// doubledNode gives the last element of frame its own copy of node 1.
var doubledNode = []string{"1 8 1 8\n2 1 0 8\n1 ", "1 9 1 9\n2 1 0 9\n9 1 ", "-1 -1 0\n1", "-1 -1 0\n-1 -1 0\n1", "8 4 1", "8 4 9"}

func TestFaultyMeshFiles(t *testing.T) {
	for _, c := range []struct {
		name, text     string
		edits, phrases []string
	}{
		{"geometry", "Point(1) = {0, 0, 0};\n", nil, []string{"not a Gmsh mesh", "gmsh -2"}},
		{"version", house, []string{"2.2 0", "4 0"}, []string{"line 2", "version is 4"}},
		{"decimal comma", house, []string{"0.85", "0,85"}, []string{"line 19", `"0,85"`}},
		{"curly quotes", house, []string{`"room"`, "“room”"}, []string{"line 9", "straight double quotes"}},
		{"NaN", house, []string{"0.85", "nan"}, []string{"line 19", "node 62"}},
		{"low count", house, []string{"$Nodes\n9", "$Nodes\n8"}, []string{"line 21", "$EndNodes"}},
		{"huge count", house, []string{"$Nodes\n9", "$Nodes\n999999999999999"}, []string{"line 22", "$EndNodes"}},
		{"long line", house, []string{"20 10\n", "20 10 61\n"}, []string{"line 31", "too many"}},
		{"missing node", house, []string{"20 10\n", "20 11\n"}, []string{"element 7", "node 11"}},
		{"tetrahedron", house, []string{"7 3 2", "7 4 2"}, []string{"line 31", "3D"}},
		{"third order", house, []string{"8 9 2", "8 21 2"}, []string{"line 32", "order 1 or 2"}},
		{"not plane", house, []string{"0.5 2 0", "0.5 2 0.1"}, []string{"3D", "node 9000000000"}},
		{"lines only", frame, []string{"2 8 1 8", "1 4 1 4", "2 1 3 4\n5 1 2 6 5\n6 2 3 7 6\n7 3 4 8 7\n8 4 1 5 8\n", ""}, []string{"Physical Surface"}},
		{"bow tie", house, []string{"40 30 20 10", "40 30 10 20"}, []string{"element 7", "(0.5, 0.5)", "inverted"}},
		{"flat", house, []string{"10 0 0 0", "10 -1 1 0", "20 1 0 0", "20 2 1 0"}, []string{"element 7", "flat"}},
		{"edge through the cell", house, []string{"0.85 1.5", "0.1 1.5"}, []string{"element 8", "inverted"}},
		{"folded", house, []string{"10 0 0 0", "10 0 3 0", "20 1 0 0", "20 1 3 0"}, []string{"element 7 or 8", "inverted", "(0, 1)"}},
		{"three at an edge", house, []string{"9 9 2 5 1 40 30 9000000000 61 62 63", "9 2 2 5 1 40 30 62"}, []string{"element 8 or 9", "overlap"}},
		{"two orders", house, []string{"61 0.5 1 0", "61 0.5 1.1 0"}, []string{"not conforming", "elements 7 and 8"}},
		{"hanging node", house, []string{"9 2 4 1 40 30 9000000000 61 62 63", "2 2 4 1 40 61 9000000000", "9 2 5 1 40 30 9000000000 61 62 63", "2 2 4 1 61 30 9000000000"}, []string{"not conforming", "(1, 1) to (0, 1)"}},
		{"doubled node", frame, doubledNode, []string{"not conforming", "(-1, -1)"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := New(constants.Domain{Mesh: writeMesh(t, strings.NewReplacer(c.edits...).Replace(c.text))}, nil)
			wantRefusal(t, err, append(c.phrases, "a.msh")...)
			t.Log(err)
		})
	}
	_, err := New(constants.Domain{Mesh: filepath.Join(t.TempDir(), "none.msh")}, nil)
	wantRefusal(t, err, "none.msh does not exist")
	_, err = New(constants.Domain{Mesh: writeMesh(t, frame), Curved: []string{"rim"}}, arc(0, 2))
	wantRefusal(t, err, `"rim"`, `["3" "boundary"]`)
}

func TestNamedSlit(t *testing.T) {
	edits := append([]string{"1 7 1 4\n", "1 7 1 6\n11 1 5\n12 9 5\n"}, doubledNode...)
	figure{
		domain: constants.Domain{Mesh: writeMesh(t, strings.NewReplacer(edits...).Replace(frame))}, area: 3, cells: 4,
		lengths: map[string]float64{"3": 4 + math.Sqrt2},
	}.check(t)
}

// verifyTruncations checks that a file cut anywhere is called truncated.
func verifyTruncations(t *testing.T, data []byte, step int) {
	t.Helper()
	for n := 0; n < bytes.Index(data, []byte("$EndElements"))+len("$EndElements"); n += step {
		if _, _, err := gmsh.Read(data[:n]); err == nil || !strings.Contains(err.Error(), "truncated") {
			t.Fatalf("cut after %d bytes: %v", n, err)
		}
	}
}

func TestTruncatedMeshFiles(t *testing.T) {
	verifyTruncations(t, []byte(house), 1)
	verifyTruncations(t, []byte(frame), 1)
}

// plate is a rectangle of two surfaces that face opposite ways, with a round hole.
const plate = `
h = 0.7;
Point(1) = {-2,-2,0,h}; Point(2) = {2,-2,0,h}; Point(3) = {2,2,0,h}; Point(4) = {-2,2,0,h};
Point(5) = {0,0,0,h}; Point(6) = {1,0,0,h}; Point(7) = {0,1,0,h}; Point(8) = {-1,0,0,h}; Point(9) = {0,-1,0,h};
Point(10) = {3,-2,0,h}; Point(11) = {3,2,0,h};
Line(1) = {1,2}; Line(2) = {2,3}; Line(3) = {3,4}; Line(4) = {4,1};
Circle(5) = {6,5,7}; Circle(6) = {7,5,8}; Circle(7) = {8,5,9}; Circle(8) = {9,5,6};
Line(9) = {3,11}; Line(10) = {11,10}; Line(11) = {10,2};
Curve Loop(1) = {1:4}; Curve Loop(2) = {5:8}; Curve Loop(3) = {2,9,10,11};
Plane Surface(1) = {1,2}; Plane Surface(2) = {3};
Physical Curve("hole") = {5:8}; Physical Curve("in let") = {-4}; Physical Curve("seam") = {2};
Physical Curve(77) = {10}; Physical Curve("both") = {4, 5:8};
Physical Surface("all") = {1,2}; Physical Surface("end") = {2};
`

// runGmsh returns the mesh that Gmsh itself writes.
func runGmsh(t *testing.T, geometry string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath("gmsh"); err != nil {
		if os.Getenv("PDEAUTO_ALL_CHECKS") != "" {
			t.Fatal(err)
		}
		t.Skip("gmsh is not installed")
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "a.geo"), []byte(geometry), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "gmsh", append(args, "a.geo", "-o", "a.msh")...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return filepath.Join(dir, "a.msh")
}

func TestFilesFromGmsh(t *testing.T) {
	const quads, eight = "Mesh.RecombineAll = 1;\n", "Mesh.SecondOrderIncomplete = 1;\n"
	for _, c := range []struct {
		args, options string
		accuracy      float64
	}{
		{"-format msh22", "", 1e-2},
		{"-format msh22 -bin -order 2", quads, 1e-4},
		{"-format msh22 -order 2", "Recombine Surface{2};\n" + eight, 1e-4},
		{"-format msh41", quads, 1e-2},
		{"-format msh41 -bin -order 2 -save_parametric", "", 1e-4},
		{"-format msh41 -order 2 -save_all", quads + eight, 1e-4},
		{"-format msh41 -bin -part 3", "", 1e-2},
	} {
		t.Run(c.args, func(t *testing.T) {
			path := runGmsh(t, plate+c.options, strings.Fields("-2 "+c.args)...)
			f := figure{
				domain: constants.Domain{Mesh: path}, area: 20 - pi, accuracy: c.accuracy, cells: 500,
				lengths: map[string]float64{"in let": 4, "77": 4, "boundary": 10},
			}
			f.check(t)
			f.domain.Element = "triangle"
			f.check(t)

			f.domain, f.curve = constants.Domain{Mesh: path, Curved: []string{"hole"}}, arc(0.1, 2.1)
			f.accuracy, f.lengths["hole"] = 0, 2*pi
			f.check(t)

			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			verifyTruncations(t, data, 97)
		})
	}
}

func TestSolidFromGmsh(t *testing.T) {
	const cube = "SetFactory(\"OpenCASCADE\");\nBox(1) = {0,0,0,1,1,1};\nMesh.MeshSizeMin = 1;\n"
	for _, args := range [][]string{{"-3", "-bin"}, {"-2"}} {
		_, err := New(constants.Domain{Mesh: runGmsh(t, cube, args...)}, nil)
		wantRefusal(t, err, "3D")
	}
}

func FuzzMeshFile(f *testing.F) {
	f.Add([]byte(house))
	f.Add([]byte(frame))
	f.Add(bigEndianTriangle())
	f.Fuzz(func(t *testing.T, data []byte) {
		b, err := New(constants.Domain{Mesh: writeMesh(t, string(data))}, nil)
		if err != nil {
			wantRefusal(t, err)
			return
		}
		exercise(b)
		if _, err := Decode(b.Encode()); err != nil {
			t.Error(err)
		}
	})
}

func bigEndianTriangle() []byte {
	type node struct {
		Tag int32
		X   [3]float64
	}
	data := []byte("$MeshFormat\n2.2 1 8\n\x00\x00\x00\x01\n$EndMeshFormat\n$Nodes\n3\n")
	data, _ = binary.Append(data, binary.BigEndian, []node{{1, [3]float64{}}, {2, [3]float64{1}}, {3, [3]float64{0, 1}}})
	data, _ = binary.Append(append(data, "\n$EndNodes\n$Elements\n1\n"...), binary.BigEndian, []int32{2, 1, 0, 1, 1, 2, 3})
	return append(data, "\n$EndElements\n"...)
}

func TestBigEndianMeshFile(t *testing.T) {
	figure{domain: constants.Domain{Mesh: writeMesh(t, string(bigEndianTriangle()))}, area: 0.5, cells: 3}.check(t)
}
