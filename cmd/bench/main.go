//go:build unix

// Command bench times pdeauto beside FEniCSx, AUTO-07p and OpenBLAS, checks that
// the answers agree, and prints the ratios. Run it from the top of the tree, as
// "make bench" does. The peers are Debian's packages python3-dolfinx,
// libopenblas0, auto-07p and gfortran.
//
// A time of pdeauto or AUTO is that of the whole process; one of FEniCSx is
// that of its solve alone. Each is the best of several runs.
package main

import (
	"embed"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
)

//go:embed peers
var peers embed.FS

var cases = []struct {
	name string
	run  func(*bench) error
}{
	{"product", (*bench).product},
	{"fold", (*bench).fold},
	{"newton", (*bench).newton},
	{"interval", (*bench).interval},
	{"threads", (*bench).threads},
	{"plugin", (*bench).plugin},
	{"stability", (*bench).stability},
	{"scaling", (*bench).scaling},
	{"kernels", (*bench).kernels},
	{"others", (*bench).others},
}

func main() {
	log.SetFlags(0)
	only := flag.String("only", "", "run the cases whose names match this regular expression")
	flag.Parse()
	pattern, err := regexp.Compile(*only)
	if err == nil {
		err = run(pattern)
	}
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func run(pattern *regexp.Regexp) error {
	dir, err := os.MkdirTemp("", "pdeauto-bench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := os.CopyFS(dir, peers); err != nil {
		return err
	}
	b := &bench{dir: dir, program: filepath.Join(dir, "pdeauto")}
	if _, err := execute("", nil, "go", "build", "-o", b.program, "./cmd/pdeauto"); err != nil {
		return err
	}
	failed := 0
	for _, c := range cases {
		if pattern.MatchString(c.name) {
			fmt.Println(c.name)
			if err := c.run(b); err != nil {
				fmt.Println("  FAILED:", err)
				failed++
			}
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d case(s) failed; the peers need: apt-get install python3-dolfinx libopenblas0 auto-07p gfortran", failed)
	}
	return nil
}
