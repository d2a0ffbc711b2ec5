//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// An autoProgram is a Fortran file of peers, linked with AUTO-07p, in a folder of its own.
type autoProgram struct {
	bench *bench
	dir   string
}

func (b *bench) linkAUTO(name string) (autoProgram, error) {
	a := autoProgram{b, filepath.Join(b.dir, "auto-"+name)}
	if err := os.Mkdir(a.dir, 0o700); err != nil {
		return a, err
	}
	objects, _ := filepath.Glob("/usr/lib/auto-07p/lib/*.o")
	_, err := execute(a.dir, nil, "gfortran", append([]string{"-O2", "-fopenmp", "-o", "auto", "../peers/" + name + ".f90"}, objects...)...)
	return a, err
}

// time runs the program with a constants file of peers, on one thread.
func (a autoProgram) time(runs int, constants string) (result, error) {
	if err := os.Rename(filepath.Join(a.bench.dir, "peers", constants), filepath.Join(a.dir, "fort.2")); err != nil {
		return result{}, err
	}
	r, err := a.bench.best(runs, func() (result, error) { return execute(a.dir, []string{"OMP_NUM_THREADS=1"}, "./auto") })
	if err == nil {
		fmt.Printf("  %v  AUTO-07p with %s\n", r, constants)
	}
	return r, err
}

// keepSolutions makes the solutions of the last run the starts of the next.
func (a autoProgram) keepSolutions() error {
	return os.Rename(filepath.Join(a.dir, "fort.8"), filepath.Join(a.dir, "fort.3"))
}

// column reads the last run's table at its last point of a type, given by the last
// digit of AUTO's number for it. Columns count from 0, which is the branch.
func (a autoProgram) column(kind string, column int) (float64, error) {
	table, err := os.ReadFile(filepath.Join(a.dir, "fort.7"))
	if err != nil {
		return 0, err
	}
	for _, row := range slices.Backward(strings.Split(string(table), "\n")) {
		if cells := strings.Fields(row); len(cells) > column && cells[0] != "0" && strings.HasSuffix(cells[2], kind) {
			return strconv.ParseFloat(cells[column], 64)
		}
	}
	return 0, fmt.Errorf("AUTO-07p found no point of type %s", kind)
}
