package domain

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/pdeauto/pdeauto/auto/constants"
)

// regionAreas returns the area of each region of a mesh of quadrilaterals.
func regionAreas(b *Base) map[string]float64 {
	var s, w [16]float64
	quad.Legendre{}.FixedLocations(s[:], w[:], 0, 1)
	areas := map[string]float64{}
	for cell := range b.Cells() {
		for i := range s {
			for j := range s {
				d := b.Map(cell, [3]float64{s[i], s[j]}).D
				areas[b.Region(cell)] += w[i] * w[j] * (d[0][0]*d[1][1] - d[0][1]*d[1][0])
			}
		}
	}
	return areas
}

func TestRegionsAreCutAndStored(t *testing.T) {
	text := strings.Replace(house, "7 3 2 4 1", "7 3 2 0 1", 1)
	for _, element := range []string{"quad", "triangle"} {
		b := mustNew(t, constants.Domain{Mesh: writeMesh(t, text), Element: element}, nil)
		stored, err := Decode(b.Encode())
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(stored.Regions, []string{"room"}) || len(b.Warnings) > 0 {
			t.Errorf("%s: the regions are %q, the warnings %q", element, stored.Regions, b.Warnings)
		}
		for cell := range b.Cells() {
			want := ""
			if b.Map(cell, [3]float64{0.3, 0.3}).X[1] > 1 {
				want = "room"
			}
			if b.Region(cell) != want || stored.Region(cell) != want {
				t.Errorf("%s: cell %d is in %q, and in %q once stored; want %q", element, cell, b.Region(cell), stored.Region(cell), want)
			}
		}
	}
}

// A mesh stored without regions keeps its refinement in a restart.
func TestRegionsDoNotMakeAnotherMesh(t *testing.T) {
	b := mustNew(t, constants.Domain{Mesh: writeMesh(t, house)}, nil)
	internal, text := b.Encode()
	geometry, _, _ := strings.Cut(string(text), regionsHeading)
	old, err := Decode(internal, []byte(geometry))
	if err != nil || !old.Same(b) || old.Region(0) != "" || b.Region(0) != "room" {
		t.Errorf("the mesh without its regions is not the same mesh: %v", err)
	}
}

const inclusion = `
h = 0.9;
Point(1) = {-2,-2,0,h}; Point(2) = {2,-2,0,h}; Point(3) = {2,2,0,h}; Point(4) = {-2,2,0,h};
Point(5) = {0,0,0,h}; Point(6) = {1,0,0,h}; Point(7) = {0,1,0,h}; Point(8) = {-1,0,0,h}; Point(9) = {0,-1,0,h};
Line(1) = {1,2}; Line(2) = {2,3}; Line(3) = {3,4}; Line(4) = {4,1};
Circle(5) = {6,5,7}; Circle(6) = {7,5,8}; Circle(7) = {8,5,9}; Circle(8) = {9,5,6};
Curve Loop(1) = {1:4}; Curve Loop(2) = {5:8};
Plane Surface(1) = {1,2}; Plane Surface(2) = {2};
Physical Curve("wall", 1) = {1:4}; Physical Curve("rim", 2) = {5:8};
Physical Surface("matrix", 1) = {1,2}; Physical Surface("fibre", 2) = {2};
`

func TestRoundInclusion(t *testing.T) {
	for _, args := range []string{"-format msh22", "-format msh41 -bin -order 2 -save_all", "-format msh41 -part 2"} {
		path := runGmsh(t, inclusion, strings.Fields("-2 "+args)...)
		b := mustNew(t, constants.Domain{Mesh: path, Curved: []string{"rim"}}, arc(0, 2))
		areas := regionAreas(b)
		if math.Abs(areas["fibre"]-pi) > 1e-12 || math.Abs(areas["matrix"]-(16-pi)) > 1e-12 || len(b.Warnings) > 0 || len(b.Sides) != 1 {
			t.Errorf("%s: areas %v, sides %q, warnings %q", args, areas, b.Sides, b.Warnings)
		}
	}
}

func TestLostPhysicalGroups(t *testing.T) {
	path := runGmsh(t, inclusion, "-2", "-format", "msh22", "-save_all")
	warnings := strings.Join(mustNew(t, constants.Domain{Mesh: path}, nil).Warnings, "\n")
	for _, phrase := range []string{`sides ["rim" "wall"]`, `regions ["fibre" "matrix"]`, "-save_all", "a.msh"} {
		if !strings.Contains(warnings, phrase) {
			t.Errorf("the warning %q lacks %q", warnings, phrase)
		}
	}
	_, err := New(constants.Domain{Mesh: path, Curved: []string{"rim"}}, arc(0, 2))
	wantRefusal(t, err, `curved lists "rim"`, "-save_all")
}
