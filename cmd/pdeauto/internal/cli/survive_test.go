//go:build unix

package cli

import (
	"bufio"
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// endless is a run that labels every point, and is stopped long before its end.
var endless = []string{"run", "demo", "bratu1d", "NPR=1", "NMX=1000000", "DS=1e-5", "DSMAX=1e-5", "IPS=4"}

// A folder is where a test runs commands.
type folder struct {
	*testing.T
	dir string
}

func newFolder(t *testing.T) folder {
	t.Parallel()
	return folder{t, t.TempDir()}
}

func (f folder) command(program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(f.Context(), program, args...)
	cmd.Dir, cmd.Stderr = f.dir, new(bytes.Buffer)
	return cmd
}

// run returns the output of a command that must succeed.
func (f folder) run(program string, args ...string) string {
	f.Helper()
	cmd := f.command(program, args...)
	out, err := cmd.Output()
	if err != nil {
		f.Fatalf("%s %s: %v\n%s", program, args, err, cmd.Stderr)
	}
	return string(out)
}

// start returns a running pdeauto and its output.
func (f folder) start(args ...string) (*exec.Cmd, *bufio.Scanner) {
	f.Helper()
	cmd := f.command("pdeauto", args...)
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		f.Fatal(err)
	}
	return cmd, bufio.NewScanner(out)
}

// rows returns the lines of a table that hold points, with single blanks.
func rows(table string) (all []string) {
	for line := range strings.Lines(table) {
		if words := strings.Fields(line); len(words) > 4 && words[0] != "BR" {
			all = append(all, strings.Join(words, " "))
		}
	}
	return all
}

func rest(lines *bufio.Scanner) (text string) {
	for lines.Scan() {
		text += lines.Text() + "\n"
	}
	return text
}

// survived checks that the rows are listed, and that the last one restarts.
func (f folder) survived(printed []string) {
	f.Helper()
	listed := rows(f.run("pdeauto", "list", "bratu1d"))
	for _, row := range printed {
		if !slices.Contains(listed, row) {
			f.Fatalf("this point is lost: %s", row)
		}
	}
	label := strings.Fields(printed[len(printed)-1])[3]
	f.run("pdeauto", "run", "demo", "bratu1d", "NMX=2", "IRS="+label)
	if hidden, _ := filepath.Glob(filepath.Join(f.dir, ".*")); hidden != nil {
		f.Errorf("left behind: %v", hidden)
	}
}

func TestKilledRestartsLoseNothing(t *testing.T) {
	f := newFolder(t)
	printed := rows(f.run("pdeauto", "run", "demo", "bratu1d"))
	for i := range 15 {
		cmd, lines := f.start(append(slices.Clone(endless), "IRS=1")...)
		if i > 3 { // the earlier ones die while starting
			lines.Scan()
		}
		time.Sleep(time.Duration(i*i) * 70 * time.Microsecond)
		_ = cmd.Process.Kill()
		printed = append(printed, rows(rest(lines))...)
		_ = cmd.Wait()
		f.survived(printed)
	}
}

func TestKilledReplacementsLoseNothing(t *testing.T) {
	f := newFolder(t)
	for i := range 15 {
		start := time.Now()
		old := rows(f.run("pdeauto", "run", "demo", "bratu1d", "NMX=2", "PAR.lambda=1"))
		took := time.Since(start)
		cmd, lines := f.start(endless...)
		time.Sleep(took * time.Duration(i) / 10)
		_ = cmd.Process.Kill()
		printed := rows(rest(lines))
		_ = cmd.Wait()
		if !slices.Equal(rows(f.run("pdeauto", "list", "bratu1d")), old) && !slices.Equal(rows(f.run("pdeauto", "list", "bratu1d~")), old) {
			t.Fatal("the earlier run is lost")
		}
		if printed != nil {
			f.survived(printed)
		}
	}
}

func TestInterruptEndsTheBranchAtALabel(t *testing.T) {
	f := newFolder(t)
	cmd, lines := f.start(append(slices.Clone(endless), "NPR=0")...)
	lines.Scan()

	second := f.command("pdeauto", "run", "demo", "bratu1d")
	if _ = second.Run(); second.ProcessState.ExitCode() != statusBadInput || !strings.Contains(second.Stderr.(*bytes.Buffer).String(), "in use") {
		t.Errorf("a second run on the name: %v, %s", second.ProcessState, second.Stderr)
	}
	f.run("pdeauto", "list", "bratu1d")

	_ = cmd.Process.Signal(os.Interrupt)
	printed := rows(rest(lines))
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != statusInterrupted || len(printed) != 2 || !strings.Contains(printed[1], " EP 2 ") {
		t.Fatalf("%v after %q, %s", cmd.ProcessState, printed, cmd.Stderr)
	}
	f.survived(printed)
}

func TestTerminationEndsTheBranchAndTheJSON(t *testing.T) {
	f := newFolder(t)
	cmd, lines := f.start(append(slices.Clone(endless), "NPR=0", "--json")...)
	for start := time.Now(); !exists(filepath.Join(f.dir, "b.bratu1d")) && time.Since(start) < time.Minute; {
		time.Sleep(time.Millisecond)
	}
	_ = cmd.Process.Signal(syscall.SIGTERM)
	var points []struct{ Type string }
	err := json.Unmarshal([]byte(rest(lines)), &points)
	if _ = cmd.Wait(); err != nil || len(points) == 0 || points[len(points)-1].Type != "EP" {
		t.Errorf("%v, %v", points, err)
	}
}

// A limit on the size of files fails writes as a full disk does.
func TestFullDiskLosesNothing(t *testing.T) {
	f := newFolder(t)
	for _, blocks := range []int{0, 1, 7, 20, 33, 64, 150} {
		for _, start := range []string{"IRS=0", "IRS=1"} {
			old := rows(f.run("pdeauto", "run", "demo", "bratu1d", "NMX=2"))
			script := "ulimit -f " + strconv.Itoa(blocks) + "; exec pdeauto " + strings.Join(endless, " ") + " " + start
			cmd := f.command("sh", "-c", script)
			out, _ := cmd.Output()
			if cmd.ProcessState.ExitCode() != statusFailed || !strings.Contains(cmd.Stderr.(*bytes.Buffer).String(), "cannot write") {
				t.Fatalf("%s: %v, %s", script, cmd.ProcessState, cmd.Stderr)
			}
			printed := rows(string(out))
			if start == "IRS=1" || printed == nil {
				printed = append(old, printed...)
			}
			f.survived(printed)
		}
	}
}

func TestClosedPipeLosesNothing(t *testing.T) {
	f := newFolder(t)
	f.run("sh", "-c", "pdeauto run demo bratu1d NPR=1 NMX=50 | true")
	if n := len(rows(f.run("pdeauto", "list", "bratu1d"))); n < 50 {
		t.Errorf("the run ended after %d points", n)
	}
}

// It copies the module and compiles it twice, so only the full checks run it.
func TestInstalledCommandNeedsNoCheckout(t *testing.T) {
	if os.Getenv("PDEAUTO_ALL_CHECKS") == "" {
		t.Skip("set PDEAUTO_ALL_CHECKS to install the command twice")
	}
	f := newFolder(t)
	module := filepath.Dir(goEnv()["GOMOD"])
	f.run("sh", "-ec", `
		mkdir checkout
		(cd "$0" && cp -R auto cmd demos pde go.mod go.sum "$OLDPWD/checkout")
		GOBIN="$PWD/plain" go -C checkout install ./cmd/pdeauto
		GOBIN="$PWD/trimmed" go -C checkout install -trimpath ./cmd/pdeauto
		rm -rf checkout
		export GOPROXY=off GOMODCACHE="$PWD/no modules" PDEAUTO_CACHE="$PWD/cache"
		for bin in plain trimmed; do
			mkdir "with $bin"
			(cd "with $bin" && ../$bin/pdeauto new x && ../$bin/pdeauto run x && test -s s.x)
		done`, module)
}
