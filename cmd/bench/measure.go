//go:build unix

package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"time"
)

// A bench is a scratch folder with the program and the peers' drivers.
type bench struct {
	dir, program string
	other        string // another pdeauto to time beside program, or ""
	mostRuns     int
	blas         *blas // once it is known
}

// A result is one run, or the fastest of several.
type result struct {
	seconds, bytes float64
	answer         float64
	output         []byte
}

func (r result) String() string { return fmt.Sprintf("%8.4f s %7.0f MB", r.seconds, r.bytes/1e6) }

// execute runs a program to its end, and measures it.
func execute(dir string, env []string, name string, args ...string) (result, error) {
	command := exec.Command(name, args...)
	var stdout, stderr bytes.Buffer
	command.Dir, command.Stdout, command.Stderr = dir, &stdout, &stderr
	for _, entry := range os.Environ() {
		if !strings.HasPrefix(entry, "OPENBLAS_") {
			command.Env = append(command.Env, entry)
		}
	}
	command.Env = append(command.Env, env...)
	began := time.Now()
	if err := command.Run(); err != nil {
		return result{}, fmt.Errorf("%s: %w\n%s", command, err, stderr.Bytes())
	}
	r := result{seconds: time.Since(began).Seconds(), output: stdout.Bytes()}
	if usage, ok := command.ProcessState.SysUsage().(*syscall.Rusage); ok {
		if r.bytes = float64(usage.Maxrss); runtime.GOOS != "darwin" {
			r.bytes *= 1024
		}
	}
	return r, nil
}

// best returns the fastest of some runs.
func (b *bench) best(runs int, run func() (result, error)) (result, error) {
	fastest := result{seconds: math.Inf(1)}
	for range min(runs, b.mostRuns) {
		r, err := run()
		if err != nil {
			return r, err
		}
		if r.seconds < fastest.seconds {
			fastest = r
		}
	}
	return fastest, nil
}

// compare checks that two runs agree, and prints how many times longer the
// second took.
func compare(first, second result, tolerance float64, what string) error {
	if !(math.Abs(first.answer-second.answer) <= tolerance) {
		return fmt.Errorf("the answers differ: %.12g and %.12g", first.answer, second.answer)
	}
	fmt.Printf("  %8.2f   %s; the answers differ by %.1e\n", second.seconds/first.seconds, what, math.Abs(first.answer-second.answer))
	return nil
}
