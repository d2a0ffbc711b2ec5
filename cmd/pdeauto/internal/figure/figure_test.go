package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram/diagramtest"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/palette"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample/sampletest"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func encoded(t *testing.T, f *Figure, extension string) []byte {
	var b bytes.Buffer
	must(t, f.Write(&b, extension, 100))
	return b.Bytes()
}

func filter(t *testing.T, input []byte, command ...string) []byte {
	sampletest.Require(t, command[0], "-v")
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin = bytes.NewReader(input)
	output, err := cmd.Output()
	must(t, err)
	return output
}

// texts returns the text of a figure, as an XML parser finds it in the SVG.
func texts(t *testing.T, f *Figure) (found []string) {
	decoder := xml.NewDecoder(bytes.NewReader(encoded(t, f, ".svg")))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return found
		}
		must(t, err)
		if text, ok := token.(xml.CharData); ok {
			found = append(found, string(text))
		}
	}
}

func TestNamesStayText(t *testing.T) {
	names := []string{`=λ (é) <b> & "ω"\`, "∫ϕ²"}
	panels, err := diagram.Panels(diagram.Curves(diagramtest.Study(names, "u")), "", "", false)
	must(t, err)
	f, err := Diagram(panels, DiagramOptions{Options: Options{Title: "</svg>\x07中"}})
	must(t, err)
	want := []string{names[0], names[1], "</svg>[U+0007][U+4E2D]", "LP1", "LP2", "HB1", "BP1", "UZ1", "CP1", "unstable"}
	svg := texts(t, f)
	for _, text := range want {
		if !slices.Contains(svg, text) {
			t.Errorf("the SVG lacks %q", text)
		}
	}
	pdf := string(filter(t, encoded(t, f, ".pdf"), "pdftotext", "-", "-"))
	for _, text := range want {
		if !strings.Contains(pdf, text) {
			t.Errorf("the PDF lacks %q", text)
		}
	}
}

func TestOnlyUnstablePartsAreDashed(t *testing.T) {
	curves := diagram.Curves(diagramtest.Study([]string{"p", "q"}, "u"))
	for i, want := range []int{1, 1, 0, 0} {
		panels, err := diagram.Panels(curves[i:i+1], "", "", false)
		must(t, err)
		f, err := Diagram(panels, DiagramOptions{NoLegend: true})
		must(t, err)
		if got := bytes.Count(encoded(t, f, ".svg"), []byte("stroke-dasharray")); got != want {
			t.Errorf("%s has %d dashed parts", curves[i].Title(), got)
		}
	}
	parts := stretches(&curves[0], curves[0].Columns[0].Values, curves[0].Columns[1].Values)
	if line := parts[1].line; line[0] != (sample.Point{X: 2, Y: 2}) || line[len(line)-1] != (sample.Point{X: -2, Y: 4}) {
		t.Errorf("the unstable part runs from %v to %v, and not from fold to fold", line[0], line[len(line)-1])
	}
}

// Every pixel of a ring has the colour of the field there, which a seam would
// not, and every pixel of its hole is white.
func TestPixelsOfContours(t *testing.T) {
	field := func(x, y float64) float64 { return 3 + x + math.Sin(2*y)/2 }
	s := sampletest.Solution{Dimension: 2, N: 9, Split: true, Names: []string{"u"}, F: func(x [3]float64, u []float64) { u[0] = field(x[0], x[1]) }}
	f, err := Solution(s.Ring(), SolutionOptions{Bands: 30, Range: Limits{new(0.), new(6.)}})
	must(t, err)
	for name, file := range map[string]func(*testing.T) []byte{
		"png": func(t *testing.T) []byte { return encoded(t, f, ".png") },
		"pdf": func(t *testing.T) []byte { return filter(t, encoded(t, f, ".pdf"), "pdftoppm", "-r", "100", "-png") },
	} {
		t.Run(name, func(t *testing.T) {
			picture, err := png.Decode(bytes.NewReader(file(t)))
			must(t, err)
			ring := firstColoured(picture)
			if math.Abs(float64(ring.Dx()-ring.Dy())) > 2 || ring.Dx() < 250 {
				t.Fatalf("the ring takes up %v", ring)
			}
			for k := range ring.Dx() * ring.Dy() {
				i, j := k%ring.Dx(), k/ring.Dx()
				x, y := 4*(float64(i)+0.5)/float64(ring.Dx())-2, 2-4*(float64(j)+0.5)/float64(ring.Dy())
				want, offset := paper, math.Abs(math.Hypot(x, y)-1.5)-0.5
				if offset < 0 {
					want = palette.Sequential().At(field(x, y) / 6)
				}
				if got := picture.At(ring.Min.X+i, ring.Min.Y+j); math.Abs(offset) > 0.05 && difference(got, want) > 14 {
					t.Fatalf("at (%.2f, %.2f) the colour is %v, want %06x", x, y, got, want)
				}
			}
		})
	}
}

// difference returns the largest difference of two colours in any channel, out of 255.
func difference(a, b color.Color) float64 {
	ar, ag, ab, _ := a.RGBA()
	br, bg, bb, _ := b.RGBA()
	return max(math.Abs(float64(ar)-float64(br)), math.Abs(float64(ag)-float64(bg)), math.Abs(float64(ab)-float64(bb))) / 257
}

// firstColoured returns the box around the leftmost thing that is not grey.
func firstColoured(picture image.Image) (box image.Rectangle) {
	for x := range picture.Bounds().Dx() {
		before := box
		for y := range picture.Bounds().Dy() {
			if c := picture.At(x, y); difference(c, color.GrayModel.Convert(c)) > 10 {
				box = box.Union(image.Rect(x, y, x+1, y+1))
			}
		}
		if box == before && !box.Empty() {
			break
		}
	}
	return box
}

func TestKindsOfSolution(t *testing.T) {
	for dim, want := range map[int][]string{1: {"x", "u", "4.0"}, 2: {"y", "u / 10", "−9", "c = 4"}, 3: {"z", "x = 0.25", "z = 0.5", "c = 4"}} {
		s := sampletest.Solution{Dimension: dim, N: 2, Names: []string{"u", "c"}, F: func(x [3]float64, u []float64) {
			u[0], u[1] = math.Sin(2*math.Pi*x[0]), 4+1e-15*x[0]
			if dim == 2 {
				u[0] *= 3e-9
			}
		}}
		f, err := Solution(s, SolutionOptions{Bands: 24, Mesh: true})
		must(t, err)
		found := texts(t, f)
		for _, text := range want {
			if !slices.Contains(found, text) {
				t.Errorf("in %d dimensions, %q is not among %q", dim, text, found)
			}
		}
	}
}
