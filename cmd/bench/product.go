//go:build unix

package main

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
)

// rate runs a Go benchmark that reports GFLOP/s, and returns its best.
func rate(pkg, benchmark string) (float64, error) {
	r, err := execute("", nil, "go", "test", pkg, "-run=^$", "-bench="+benchmark, "-cpu=1", "-count=3")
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
	ours, err := rate("./pde/internal/dense", "Product/./^256$")
	if err != nil {
		return err
	}
	fmt.Printf("  %8.1f GFLOP/s  pdeauto: %.0f%% of OpenBLAS's rate\n", ours, 100*ours/theirs.rate)
	return nil
}
