package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this test program on the PATH as pdeauto.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"pdeauto": func() { os.Exit(Main()) }})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("PDEAUTO_CACHE", filepath.Join(env.WorkDir, ".cache"))
			env.Setenv("GOCACHE", goEnv()["GOCACHE"])
			env.Setenv("GOPROXY", "off")
			return nil
		},
		Condition: condition,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "points": countPoints, "point": checkPoint, "near": near, "files": listFiles,
		},
	})
}

var goEnv = sync.OnceValue(func() (env map[string]string) {
	out, _ := exec.Command("go", "env", "-json").Output()
	_ = json.Unmarshal(out, &env) // without Go, the condition plugin is false
	return env
})

// condition answers [auto] and [plugin], which must hold if all checks are asked for.
func condition(name string) (bool, error) {
	holds, known := map[string]bool{
		"auto":   exists("/usr/lib/auto-07p/python/auto"),
		"plugin": runtime.GOOS != "windows" && goEnv()["CGO_ENABLED"] == "1" && testing.CoverMode() == "",
	}[name]
	if !known || !holds && os.Getenv("PDEAUTO_ALL_CHECKS") != "" {
		return false, fmt.Errorf("the condition %s cannot be met", name)
	}
	return holds, nil
}

// exits is "exits STATUS PROGRAM ARGUMENT...".
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("the exit status is %d", status)
	}
}

// pointsOf returns the points of a type, or all, from the JSON on stdout.
func pointsOf(ts *testscript.TestScript, kind string) (points []map[string]any) {
	var all []map[string]any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &all))
	for _, p := range all {
		if kind == "" || p["type"] == kind {
			points = append(points, p)
		}
	}
	return points
}

// countPoints is "points COUNT [TYPE]".
func countPoints(ts *testscript.TestScript, _ bool, args []string) {
	if got := len(pointsOf(ts, strings.Join(args[1:], ""))); strconv.Itoa(got) != args[0] {
		ts.Fatalf("there are %d", got)
	}
}

// checkPoint is "point LP1 KEY[.NAME] VALUE TOLERANCE".
func checkPoint(ts *testscript.TestScript, _ bool, args []string) {
	points, n := pointsOf(ts, args[0][:2]), int(parse(ts, args[0][2:]))
	if n > len(points) {
		ts.Fatalf("there is no %s", args[0])
	}
	var value any = points[n-1]
	for key := range strings.SplitSeq(args[1], ".") {
		object, _ := value.(map[string]any)
		value = object[key]
	}
	compare(ts, fmt.Sprint(value), args[2], args[3])
}

// near is "near TOLERANCE VALUE...", for the numbers on stdout.
func near(ts *testscript.TestScript, _ bool, args []string) {
	got := strings.Fields(ts.ReadFile("stdout"))
	if len(got) != len(args)-1 {
		ts.Fatalf("there are %d numbers", len(got))
	}
	for i, want := range args[1:] {
		compare(ts, got[i], want, args[0])
	}
}

func compare(ts *testscript.TestScript, got, want, tolerance string) {
	if !(math.Abs(parse(ts, got)-parse(ts, want)) <= parse(ts, tolerance)) {
		ts.Fatalf("got %s, want %s to within %s", got, want, tolerance)
	}
}

func parse(ts *testscript.TestScript, text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	ts.Check(err)
	return x
}

// listFiles is "files NAME...": all that the folder holds, hidden files included.
func listFiles(ts *testscript.TestScript, _ bool, want []string) {
	entries, err := os.ReadDir(ts.MkAbs("."))
	ts.Check(err)
	var got []string
	for _, e := range entries {
		if e.Name() != ".tmp" && e.Name() != ".cache" {
			got = append(got, e.Name())
		}
	}
	if strings.Join(got, " ") != strings.Join(want, " ") {
		ts.Fatalf("the folder holds %s", strings.Join(got, " "))
	}
}
