//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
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

// fenicsx times a script of peers, with its arguments, on one MPI rank and on two. It returns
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
		words := strings.Fields(launcher + " peers/" + task)
		results[i], err = b.best(runs, func() (result, error) {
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
