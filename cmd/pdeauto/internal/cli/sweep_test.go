//go:build unix

package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
)

// An outcome is a task as sweep --json prints it.
type outcome struct {
	Status, Study, Message string
	Points                 []struct {
		Type  string
		Label int
		Par   map[string]float64
	}
}

// A sweeper runs sweeps in a folder, on one of the queues.
type sweeper struct {
	folder
	env, flags []string
}

// A sweepProcess is a running pdeauto sweep --json.
type sweepProcess struct {
	*exec.Cmd
	out, log bytes.Buffer
}

func (s sweeper) start(args ...string) *sweepProcess {
	s.Helper()
	p := &sweepProcess{Cmd: s.command("pdeauto", slices.Concat([]string{"sweep", "--json"}, s.flags, args)...)}
	p.Env, p.Stdout, p.Stderr = append(p.Environ(), s.env...), &p.out, &p.log
	if err := p.Start(); err != nil {
		s.Fatal(err)
	}
	return p
}

// finish waits for a sweep, and checks its exit status and that of each task.
func (s sweeper) finish(p *sweepProcess, status int, tasks string) (all []outcome) {
	s.Helper()
	_ = p.Wait() // the status is checked below
	err := json.Unmarshal(p.out.Bytes(), &all)
	var got []string
	for _, o := range all {
		got = append(got, o.Status)
	}
	if err != nil || p.ProcessState.ExitCode() != status || strings.Join(got, " ") != tasks {
		s.Fatalf("want status %d and %s; got %v and %v (%v)\n%s", status, tasks, p.ProcessState, got, err, &p.log)
	}
	return all
}

// until waits for a condition that other processes bring about.
func until(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Since(start) > 3*time.Minute {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// states returns those of the tasks of bratu1d.
func (s sweeper) states() (states []sweep.State) {
	if all, err := sweep.Open(filepath.Join(s.dir, "bratu1d.sweep")); err == nil {
		for _, t := range all.Tasks {
			states = append(states, all.State(t))
		}
	}
	return states
}

// slowSweep has a short task, one that never ends by itself, and one that waits behind it.
func slowSweep(more ...string) []string {
	return append([]string{"demo", "bratu1d", "--over", "NMX=3,0,4", "--jobs", "1", "DS=1e-7", "DSMAX=1e-7", "IPS=4", "IID=0", "NTST=6"}, more...)
}

// untilSlowTaskRuns returns the batch of the second task.
func (s sweeper) untilSlowTaskRuns() (batch string) {
	s.Helper()
	s.Cleanup(func() { _ = os.RemoveAll(filepath.Join(s.dir, "bratu1d.sweep")) }) // which stops local tasks
	until(s.T, "the slow task has points", func() bool {
		states := s.states()
		return len(states) == 3 && states[1].Status == sweep.Running && states[1].Points > 0
	})
	return s.states()[1].Batch
}

// loseTerminalJoinAndInterrupt is what must hold on either queue.
func (s sweeper) loseTerminalJoinAndInterrupt() {
	first := s.start(slowSweep()...)
	batch := s.untilSlowTaskRuns()
	_ = first.Process.Signal(syscall.SIGKILL) // as abrupt as a terminal can be lost
	_ = first.Wait()

	manifest := filepath.Join(s.dir, "bratu1d.sweep", "sweep.json")
	if err := os.Remove(manifest); err != nil {
		s.Fatal(err)
	}
	second := s.start(slowSweep()...)
	until(s.T, "the second command has joined", func() bool { return exists(manifest) })
	if state := s.states()[1]; state.Status != sweep.Running || state.Batch != batch {
		s.Errorf("the task did not go on: %+v", state)
	}
	_ = second.Process.Signal(syscall.SIGINT)
	all := s.finish(second, statusInterrupted, "done failed failed")
	if log := second.log.String(); !strings.Contains(log, "Under way: 2. To run: 0.") {
		s.Errorf("it did not join:\n%s", log)
	}
	if len(all[2].Points) > 0 {
		s.Error("the waiting task was started")
	}
	s.restartsFromItsEnd(all[1])
}

func (s sweeper) restartsFromItsEnd(o outcome) {
	s.Helper()
	if len(o.Points) < 2 {
		s.Fatalf("the points are lost: %+v", o)
	}
	s.run("pdeauto", "run", "demo", "bratu1d", "--from", o.Study, fmt.Sprint("IRS=", o.Points[len(o.Points)-1].Label), "NMX=2")
}

// changeWhileRunning gives tasks that are under way other inputs.
func (s sweeper) changeWhileRunning() {
	first := s.start(slowSweep()...)
	s.untilSlowTaskRuns()
	_ = first.Process.Signal(syscall.SIGHUP)
	_ = first.Wait()
	all := s.finish(s.start(slowSweep("RL1=1e-6")...), 0, "done done done")
	if points := all[1].Points; len(points) != 2 || points[1].Par["lambda"] < 0.99e-6 || points[1].Par["lambda"] > 1.01e-6 {
		s.Errorf("the slow task has the points %+v", points)
	}
}

func TestSweepOutlivesItsTerminal(t *testing.T) {
	sweeper{folder: newFolder(t)}.loseTerminalJoinAndInterrupt()
}

func TestSweepReplacesOutdatedTasks(t *testing.T) {
	sweeper{folder: newFolder(t)}.changeWhileRunning()
}

func TestSweepWithoutSlurm(t *testing.T) {
	s := sweeper{folder: newFolder(t), env: []string{"PATH="}}
	p := s.start("demo", "bratu1d", "--over", "NTST=1", "--slurm")
	if err := p.Wait(); err == nil || !strings.Contains(p.log.String(), "leave --slurm out") || exists(filepath.Join(s.dir, "bratu1d.sweep")) {
		t.Errorf("%v\n%s", err, &p.log)
	}
}
