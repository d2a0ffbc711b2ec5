//go:build unix

// Command bench times pdeauto beside FEniCSx, AUTO-07p and OpenBLAS, checks that
// the answers agree, and prints the ratios. Run it from the top of the tree, as
// "make bench" does. The peers are Debian's packages python3-dolfinx,
// python3-slepc4py, libopenblas0, auto-07p and gfortran.
//
// A time of pdeauto or AUTO is that of the whole process; one of FEniCSx is
// that of its solve alone. Short runs are repeated, and the best counts.
package main

import (
	"embed"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
)

//go:embed peers problems
var files embed.FS

var cases = []struct {
	name string
	run  func(*bench) error
}{
	{"branch", (*bench).branch},
	{"fold", (*bench).fold},
	{"interval", (*bench).interval},
	{"orbits", (*bench).orbits},
	{"cylinder", (*bench).cylinder},
	{"stability", (*bench).stability},
	{"pulse", (*bench).pulse},
	{"poiseuille", (*bench).poiseuille},
	{"cube", (*bench).cube},
	{"ginzburg", (*bench).ginzburg},
	{"newton", (*bench).newton},
	{"scaling", (*bench).scaling},
	{"threads", (*bench).threads},
	{"product", (*bench).product},
	{"kernels", (*bench).kernels},
	{"plugin", (*bench).plugin},
	{"others", (*bench).others},
	{"estimate", (*bench).estimate},
	{"accuracy", (*bench).accuracy},
}

func main() {
	log.SetFlags(0)
	var b bench
	only := flag.String("only", "", "run the cases whose names match this regular expression")
	flag.StringVar(&b.other, "against", "", "time this other pdeauto `program` too, such as a release")
	flag.IntVar(&b.mostRuns, "runs", 50, "repeat a run at most so many times")
	flag.Parse()
	if err := b.run(*only); err != nil {
		log.Fatal("bench: ", err)
	}
}

// choose returns the indices of the cases whose names match a regular expression.
func choose(only string) (chosen []int, err error) {
	pattern, err := regexp.Compile(only)
	if err != nil {
		return nil, err
	}
	var names []string
	for i, c := range cases {
		if names = append(names, c.name); pattern.MatchString(c.name) {
			chosen = append(chosen, i)
		}
	}
	if chosen == nil {
		return nil, fmt.Errorf("no case matches %q; the cases are %v", only, names)
	}
	return chosen, nil
}

// prepare fills the scratch folder.
func (b *bench) prepare() (err error) {
	if b.mostRuns < 1 {
		return errors.New("-runs must be at least 1")
	}
	if b.other != "" {
		if b.other, err = exec.LookPath(b.other); err != nil {
			return err
		}
		if b.other, err = filepath.Abs(b.other); err != nil {
			return err
		}
	}
	if err := os.CopyFS(b.dir, files); err != nil {
		return err
	}
	b.program = filepath.Join(b.dir, "pdeauto")
	_, err = execute("", nil, "go", "build", "-o", b.program, "./cmd/pdeauto")
	return err
}

func (b *bench) run(only string) error {
	chosen, err := choose(only)
	if err != nil {
		return err
	}
	if b.dir, err = os.MkdirTemp("", "pdeauto-bench"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.dir) }()
	if err := b.prepare(); err != nil {
		return err
	}
	failed := 0
	for _, i := range chosen {
		fmt.Println(cases[i].name)
		if err := cases[i].run(b); err != nil {
			fmt.Println("  FAILED:", err)
			failed++
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d case(s) failed; the peers need: apt-get install python3-dolfinx python3-slepc4py libopenblas0 auto-07p gfortran", failed)
	}
	return nil
}
