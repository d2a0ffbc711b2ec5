package cli

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/page"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample/sampletest"
)

// The command that the page gives for a label, run by a shell, adds a branch
// of the same kind that starts there.
func TestRestartCommands(t *testing.T) {
	sampletest.Require(t, "sh", "-c", "true")
	const stages = `unames = ["u"]
parnames = ["lambda", "it's ε"]
PAR = { "it's ε" = 0.1 }
NTST = 1
NCOL = 3
RL1 = 5
[[run]]
[[run]]
IRS = "EP2"
ICP = ["it's ε"]
RL1 = 0.2
NCOL = 4
`
	for name, c := range map[string]struct{ run, study, label string }{
		"overrides": {`demo bratu NTST=1 NCOL=3 PAR.lambda=2 'STOP=["LP1"]'`, "bratu", "LP1"},
		"saved":     {`demo bratu1d --save "a b's \$x"`, "a b's $x", "LP1"},
		"curve":     {`demo gelfand NTST=1 NCOL=3 estimate=false`, "gelfand", "CP1"},
		"stage":     {`demo gelfand -c 'my stages.toml'`, "gelfand", "EP3"},
		"time":      {`demo heat NTST=0 NCOL=3 TOL=1e-3`, "heat", "EP2"},
		"limit":     {`demo bratu1d RL1=2`, "bratu1d", "EP2"},
		"backwards": {`demo bratu1d PAR.lambda=3 DS=-0.1 NMX=3 RL0=1`, "bratu1d", "EP2"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			if err := os.WriteFile("my stages.toml", []byte(stages), 0o666); err != nil {
				t.Fatal(err)
			}
			inShell(t, "pdeauto run "+c.run)
			study, b, p := findLabel(t, c.study, c.label)
			command := commandsAt(study, b, p)[0].Text
			var added []struct{ Label int }
			if err := json.Unmarshal(inShell(t, command+" --json"), &added); err != nil {
				t.Fatal(err)
			}
			_, next, _ := findLabel(t, c.study, strconv.Itoa(added[len(added)-1].Label))
			start := next.Points[0]
			if next.From != p.Label || next.Time != b.Time || next.Curve != b.Curve || !slices.Equal(next.Free, b.Free) || len(next.Points) < 2 ||
				math.Abs(start.Norm-p.Norm)+math.Abs(start.Par[0]-p.Par[0]) > 1e-7 {
				t.Errorf("%s gave %+v with %d points from %+v, for %+v", command, next.Header, len(next.Points), start, p)
			}
			if name == "backwards" && next.Points[1].Par[0] > p.Par[0] {
				t.Errorf("%s turned back", command)
			}
		})
	}
}

func TestPythonExample(t *testing.T) {
	const python = "/usr/bin/python3"
	sampletest.Require(t, python, "-c", "import numpy")
	text, err := os.ReadFile("../../../../docs/python.md")
	check(t, err)
	_, script, _ := strings.Cut(string(text), "```python")
	script, _, _ = strings.Cut(script, "```")
	cmd := exec.Command(python, "-c", script)
	cmd.Dir = t.TempDir()
	if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), "largest error") {
		t.Errorf("%v\n%s", err, out)
	}
}

func commandsAt(study *store.Study, b *store.Branch, p *store.Point) []page.Command {
	return newPageSource(&results{studies: map[*store.Branch]*store.Study{b: study}}).Commands(b, p)
}

func inShell(t *testing.T, line string) []byte {
	var complaints strings.Builder
	cmd := exec.Command("sh", "-c", line)
	cmd.Stderr = &complaints
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", line, err, &complaints)
	}
	return output
}

func findLabel(t *testing.T, name, label string) (*store.Study, *store.Branch, *store.Point) {
	study, err := store.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	b, p, err := study.Find(label)
	if err != nil {
		t.Fatal(err)
	}
	return study, b, p
}

func FuzzPlotFlags(f *testing.F) {
	for _, seed := range []string{"6x4", "8.5cm", "x300px", "3inx2cm", "0,1", ",-2e3", "1:nan", ""} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if w, h, err := parseSize(text, 100); err == nil && !(w >= 0 && h >= 0 && max(w, h) <= 7200) {
			t.Errorf("the size is %v by %v", w, h)
		}
		if l, err := parseLimits("xlim", text); err == nil && l.Lo != nil && l.Hi != nil && !(*l.Lo < *l.Hi) {
			t.Errorf("the limits are %v and %v", *l.Lo, *l.Hi)
		}
	})
}
