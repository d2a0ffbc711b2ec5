//go:build unix

package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/sys/cpu"
)

const python = "/usr/bin/python3" // the one that sees Debian's packages

// A blas is a choice of OpenBLAS kernel, with its rate on one core.
type blas struct {
	env  []string
	rate float64
}

// bestBLAS tries the kernels that suit the processor, since OpenBLAS may not
// recognize one that is newer than itself.
func (b *bench) bestBLAS() (*blas, error) {
	if b.blas != nil {
		return b.blas, nil
	}
	choices := [][]string{nil}
	if cpu.X86.HasAVX2 {
		choices = append(choices, []string{"OPENBLAS_CORETYPE=HASWELL"}, []string{"OPENBLAS_CORETYPE=ZEN"})
	}
	if cpu.X86.HasAVX512VL {
		choices = append(choices, []string{"OPENBLAS_CORETYPE=SKYLAKEX"})
	}
	fastest := &blas{}
	for _, env := range choices {
		env = append(env, "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1")
		r, err := execute(b.dir, env, python, "peers/product.py")
		if err != nil {
			return nil, err
		}
		rate, err := strconv.ParseFloat(string(bytes.TrimSpace(r.output)), 64)
		if err != nil {
			return nil, err
		}
		if rate > fastest.rate {
			fastest = &blas{env, rate}
		}
	}
	b.blas = fastest
	return fastest, nil
}

// fenicsx times a task of peers/bratu.py on one MPI rank and on two. It returns
// the faster, with the memory of the single rank.
func (b *bench) fenicsx(runs int, task string) (result, error) {
	kernel, err := b.bestBLAS()
	if err != nil {
		return result{}, err
	}
	env := append([]string{"OMPI_MCA_btl=self,vader", "OMPI_MCA_oob_tcp_if_include=lo"}, kernel.env...)
	if os.Geteuid() == 0 {
		env = append(env, "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
	}
	var results [2]result
	for i, launcher := range []string{python, "mpirun -n 2 " + python} {
		words := strings.Fields(launcher + " peers/bratu.py " + task)
		results[i], err = best(runs, func() (result, error) {
			r, err := execute(b.dir, env, words[0], words[1:]...)
			if err == nil {
				_, err = fmt.Sscan(string(r.output), &r.answer, &r.seconds)
			}
			return r, err
		})
		if err != nil {
			return result{}, err
		}
		fmt.Printf("  %v  FEniCSx %s on %d rank(s)\n", results[i], task, i+1)
	}
	results[0].seconds = min(results[0].seconds, results[1].seconds)
	return results[0], nil
}

// auto07p compiles peers/bratu.f90 against AUTO-07p, and times the program.
func (b *bench) auto07p(runs int) (result, error) {
	objects, _ := filepath.Glob("/usr/lib/auto-07p/lib/*.o")
	dir := filepath.Join(b.dir, "peers")
	if _, err := execute(dir, nil, "gfortran", append([]string{"-O2", "-fopenmp", "-o", "bratu", "bratu.f90"}, objects...)...); err != nil {
		return result{}, err
	}
	if err := os.Rename(filepath.Join(dir, "c.bratu"), filepath.Join(dir, "fort.2")); err != nil {
		return result{}, err
	}
	r, err := best(runs, func() (result, error) { return execute(dir, []string{"OMP_NUM_THREADS=1"}, "./bratu") })
	if err != nil {
		return r, err
	}
	fmt.Printf("  %v  AUTO-07p\n", r)
	rows, err := os.ReadFile(filepath.Join(dir, "fort.7"))
	if err != nil {
		return r, err
	}
	for row := range strings.Lines(string(rows)) {
		if cells := strings.Fields(row); len(cells) > 4 && cells[0] == "1" && cells[2] == "5" {
			r.answer, err = strconv.ParseFloat(cells[4], 64)
			return r, err
		}
	}
	return r, errors.New("AUTO-07p found no fold")
}
