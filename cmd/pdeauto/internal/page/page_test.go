package page

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram/diagramtest"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample/sampletest"
)

const awkward = `</script><b id="bold">é & 'λ'<!--{{data}}`

// Labels of the test study that get other solutions than a square.
const ring, interval, solid, missing, orbitOnInterval = 4, 5, 6, 7, 19

// source gives the label n the fields n + x + 2y + 4z and sin(nx)·cos(2y). The
// Hopf point has a mode, and the labels of orbits go round them.
type source struct{}

func (source) Record(b *store.Branch, p *store.Point) (sample.Record, error) {
	n := p.Label
	s := sampletest.Solution{Dimension: 2, N: 4, Names: []string{awkward, "v"}}
	switch n {
	case ring:
		s = s.Ring()
	case interval, orbitOnInterval:
		s.Dimension = 1
	case solid:
		s.Dimension = 3
	case missing:
		return sample.Record{}, errors.New("no solution is stored")
	}
	// A stored vector holds the constant of the first field, and the factor of the second.
	r := sample.Record{Stored: &store.Record{Snapshot: &problem.Snapshot{U: []float64{float64(n), 1}}}, Period: p.Period}
	r.Function = func(c []float64) sample.Solution {
		s := s
		s.F = func(x [3]float64, u []float64) {
			u[0], u[1] = c[0]+x[0]+2*x[1]+4*x[2], c[1]*math.Sin(float64(n)*x[0])*math.Cos(2*x[1])
		}
		return s
	}
	if p.Kind == store.BP {
		r.Stored.Modes = []store.Mode{{Value: -0.5, Re: []float64{100, 1}}, {Value: -3 + 2i, Re: []float64{200, 1}, Im: []float64{300, 1}}}
	}
	if b.Periodic {
		r.Stored.Orbit = sampletest.Orbit(func(phase float64) []float64 {
			return []float64{math.Sin(2 * math.Pi * phase), math.Cos(2 * math.Pi * phase)}
		})
	}
	return r, nil
}

func quiet(string) {}

// writePage returns the path of a page in which every label of a steady state has
// the same eigenvalues.
func writePage(t *testing.T, curves []diagram.Curve) string {
	for _, c := range curves {
		for _, m := range c.Marks {
			m.Eigenvalues = []complex128{-0.5, -3 + 2i, -3 - 2i, -10}
		}
	}
	page, err := Make(awkward, curves, source{}, quiet)
	must(t, err)
	path := filepath.Join(t.TempDir(), "page.html")
	must(t, os.WriteFile(path, []byte(page), 0o666))
	return path
}

func (source) Commands(_ *store.Branch, p *store.Point) []Command {
	return []Command{{"Restart", fmt.Sprint("pdeauto run '<a>' IRS=", p.Label)}}
}

func TestInBrowser(t *testing.T) {
	tab := newBrowser(t)
	study := diagramtest.Study([]string{"λ", awkward}, "u")
	path := writePage(t, diagram.Curves(study))
	for name, check := range map[string]func(*browser){
		"names": checkNames, "details": checkDetails, "zoom": checkZoom, "axes": checkAxes,
		"surface": checkSurface, "kinds": checkKinds, "time": checkTime, "modes": checkModes,
	} {
		t.Run(name, func(t *testing.T) {
			tab.t = t
			tab.open(path)
			check(tab)
		})
	}
	tab.t = t
	tab.open(writePage(t, diagram.Curves([]store.Branch{study[1], diagramtest.Orbits([]string{"λ", awkward}, "u")})))
	checkOrbits(tab)
	tab.open(writePage(t, diagram.Overlay([]diagram.Layer{{Title: awkward, Branches: study[:2]}, {Title: "a=2", Branches: study[1:2]}})))
	tab.expect(fmt.Sprintf(`%s.endsWith(%q)`, textOf("legend"), awkward+"a=2"), true)
	tab.expect(textOf("labels")+`.includes('a=2, branch 2')`, true)
}

func textOf(id string) string { return fmt.Sprintf(`$(%q).textContent`, id) }

func (b *browser) expectLabel(n int) {
	b.t.Helper()
	b.expect(`$('solution').dataset.label`, n)
}

func checkNames(b *browser) {
	b.expect(`document.querySelector('h1').textContent`, awkward)
	b.expect(`document.title`, awkward+" · pdeauto")
	b.expect(`$('field').value`, awkward)
	b.expect(fmt.Sprintf(`%s.includes(%q)`, textOf("facts"), awkward), true)
	b.expect(`$('bold')`, nil)
}

func checkDetails(b *browser) {
	b.expectLabel(2) // the first fold
	b.click(`polygon[data-label="3"]`)
	b.expectLabel(10 + 1) // the cusp, which lies on top of that label
	b.click(`polygon[data-label="3"]`)
	b.expectLabel(3)
	b.click(`text[data-label="2"]`)
	b.expectLabel(2)
	b.expect(`$('heading').firstChild.data`, "LP1")
	b.expect(textOf("facts")+`.includes('error of λ≈ 2.5e−9')`, true)
	b.expect(`$('eigenvalues').innerText`, "−0.5\n−3 ± 2 i\n−10")
	b.expect(`document.querySelector('#commands code').textContent`, "pdeauto run '<a>' IRS=2")
	b.hover(b.centre(`polygon[data-label="4"]`))
	b.expect(textOf("tip"), "LP2, label 4 · branch 1\nλ = −2\nL2-NORM = 4")
	b.screenshot("details")
	// Wherever the pointer is on the map, the tip gives the field's value there.
	x, y := b.centre("#solution")
	for _, d := range [][2]float64{{-90, -70}, {40, 80}} {
		b.hover(x+d[0], y+d[1])
		b.expect(`(([x, y, u]) => Math.abs(2 + x + 2 * y - u) < 0.02)($('tip').textContent.match(/(?<=[=≈] )[\d.]+/g).map(Number))`, true)
	}
}

func checkZoom(b *browser) {
	const one, other = `polygon[data-label="2"]`, `polygon[data-label="3"]`
	x, y := b.centre(one)
	left, _ := b.centre(other)
	check := func(after string, dx, dy, factor float64) {
		b.eval(`new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))`)
		gotX, gotY := b.centre(one)
		gotLeft, _ := b.centre(other)
		if math.Hypot(gotX-x-dx, gotY-y-dy) > 1 || math.Abs((gotX-gotLeft)/(x-left)-factor) > 0.02 {
			b.t.Errorf("after %s, the fold moved by (%g, %g) and the scale by %g", after, gotX-x, gotY-y, (gotX-gotLeft)/(x-left))
		}
	}
	b.wheel(x, y, -200)
	check("the wheel", 0, 0, math.Exp(0.4))
	b.drag(x, y, 30, -20, 0)
	check("a drag", 30, -20, math.Exp(0.4))
	b.click("#reset")
	check("a reset", 0, 0, 1)
	b.drag(x-40, y-20, 80, 40, shift)
	b.expect(`document.querySelectorAll('#diagram .marker').length`, 2) // the fold, and the end of the curve of folds
	b.screenshot("zoomed")
}

func checkAxes(b *browser) {
	b.expect(`document.querySelectorAll('#diagram .unstable').length`, 2)
	b.eval(`$('y-axis').focus()`)
	b.press("ArrowDown")
	b.expect(`document.querySelectorAll('#diagram .title')[1].textContent`, "MAX u")
	b.hover(b.centre(`polygon[data-label="4"]`))
	b.expect(textOf("tip")+`.endsWith('MAX u = 8')`, true)
	b.click("#y-log")
	b.expect(`document.querySelectorAll('#diagram .unstable').length`, 1) // the trivial branch has no logarithm
}

func checkSurface(b *browser) {
	const image = `$('solution').toDataURL()`
	b.click(`polygon[data-label="4"]`)
	b.expectLabel(ring)
	b.eval(`$('field').focus()`)
	b.press("ArrowDown")
	b.expect(`solution.scene.field.name`, "v")
	b.click("#mesh")
	b.expect(`solution.scene.sheet.mesh.length > 0`, true)
	flat := b.eval(image)
	b.click("#as-surface")
	raised := b.eval(image)
	b.screenshot("surface")
	x, y := b.centre("#solution")
	b.drag(x, y, 90, 200, 0)
	b.screenshot("turned")
	if turned := b.eval(image); raised == flat || turned == raised {
		b.t.Error("the surface did not appear, or did not turn")
	}
	// From above, one sees through the hole, and not through the ring.
	opacity := `$('solution').getContext('2d').getImageData(($('solution').width - BAR_ROOM) / 2 + %d, $('solution').height / 2, 1, 1).data[3]`
	b.expect(fmt.Sprintf(opacity, 0), 0)
	b.expect(fmt.Sprintf(opacity, 95), 255)
}

func checkKinds(b *browser) {
	for n := 3; n <= interval; n++ {
		b.press("ArrowRight")
		b.expectLabel(n)
	}
	b.hover(b.centre("#solution"))
	b.expect(`(([x, u]) => Math.abs(5 + x - u) < 0.01)($('tip').textContent.match(/(?<=[=≈] )[\d.]+/g).map(Number))`, true)
	b.screenshot("interval")
	b.press("ArrowRight")
	b.expectLabel(solid)
	b.expect(textOf("slice-place"), "= 0.5")
	b.eval(`$('slice').focus()`)
	b.press("End")
	b.expect(textOf("slice-place"), "= 1")
	b.expect(`solution.scene.sheet.values[0].toFixed(3)`, "10.000")
	b.screenshot("solid")
	b.click(`tr[data-label="7"]`)
	b.expect(`$('note').innerText`, "no solution is stored")
	b.resize(500, 1500)
	b.press("ArrowLeft")
	b.expectLabel(solid)
	b.expect(`document.documentElement.scrollWidth <= innerWidth`, true)
	b.screenshot("narrow")
	b.resize(1300, 800)
}

func checkTime(b *browser) {
	const first, last = 13, 16
	b.press("End")
	b.expectLabel(last)
	b.expect(`$('x-axis').value`, "t")
	b.expect(`solution.scene.scale.range`, []int{first, last + 3})
	b.eval(`window.seen = []; new MutationObserver(() => seen.push(current.label)).observe($('heading'), { childList: true })`)
	b.press(" ")
	b.expect(`seen`, []int{first, first + 1, first + 2, last})
	b.expect(textOf("play"), "Play")
	b.expectLabel(last)
}

// Many labels make each picture smaller, and then leave out some, but no special point.
func TestSizeIsBounded(t *testing.T) {
	branch := diagramtest.Study([]string{"p", "q"}, "u")[3]
	for n := 17; n < 1500; n++ {
		p := branch.Points[2]
		p.Label, p.T = n, float64(n)
		branch.Points = append(branch.Points, p)
	}
	branch.Points[1000].Kind = store.MX
	var page strings.Builder
	d := newData("many", diagram.Curves([]store.Branch{branch}), source{}, quiet)
	must(t, json.NewEncoder(&page).Encode(d))
	pictures := 0
	for _, l := range d.Labels {
		if l.Picture != nil {
			pictures++
		} else if l.Kind != "RG" || l.Note == "" {
			t.Errorf("%s has no picture, with the note %q", l.Name, l.Note)
		}
	}
	if pictures != mostPictures || page.Len() > 8<<20 {
		t.Errorf("%d pictures in %d bytes", pictures, page.Len())
	}
}
