//go:build unix

package main

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
)

// rate runs a Go benchmark that reports GFLOP/s, and returns its best.
func rate(pkg, benchmark, threads string) (float64, error) {
	r, err := execute("", nil, "go", "test", pkg, "-run=^$", "-bench="+benchmark, "-cpu="+threads, "-count=3")
	if err != nil {
		return 0, err
	}
	fastest := 0.0
	for _, match := range regexp.MustCompile(`([\d.]+) GFLOP/s`).FindAllSubmatch(r.output, -1) {
		value, _ := strconv.ParseFloat(string(match[1]), 64)
		fastest = max(fastest, value)
	}
	if fastest == 0 {
		return 0, errors.New("no rate from the benchmark " + benchmark)
	}
	return fastest, nil
}

func (b *bench) product() error {
	theirs, err := b.bestBLAS()
	if err != nil {
		return err
	}
	fmt.Printf("  %8.1f GFLOP/s  OpenBLAS, n = 256, one core\n", theirs.rate)
	for _, c := range []struct {
		pkg, benchmark, what string
		cores                int
	}{
		{"./pde/internal/dense", "Product/./^256$", "pdeauto, n = 256, one core", 1},
		{"./pde", "Factor$", "one factorization of a million points, two cores", 2},
	} {
		ours, err := rate(c.pkg, c.benchmark, strconv.Itoa(c.cores))
		if err != nil {
			return err
		}
		fmt.Printf("  %8.1f GFLOP/s  %s: %.0f%% of OpenBLAS's rate\n", ours, c.what, 100*ours/theirs.rate/float64(c.cores))
	}
	return nil
}
