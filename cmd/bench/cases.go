//go:build unix

package main

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
)

const smallCase = "demo bratu IPS=4 estimate=false"

// newtonCase is one Newton solve of Bratu's problem; depth 8 has a million
// collocation points.
func newtonCase(depth int) string {
	return fmt.Sprintf("demo bratu NTST=%d NCOL=4 IPS=4 NMX=1 PAR.lambda=6 solutions=none", depth)
}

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

func (b *bench) fold() error {
	ours, oursErr := b.pdeauto(50, smallCase)
	theirs, theirsErr := b.fenicsx(5, "fold 3 6")
	if err := errors.Join(oursErr, theirsErr); err != nil {
		return err
	}
	return compare(ours, theirs, 2e-9, "times faster")
}

func (b *bench) newton() error {
	ours, oursErr := b.pdeauto(3, newtonCase(8))
	theirs, theirsErr := b.fenicsx(1, "newton 256 4")
	if err := errors.Join(oursErr, theirsErr); err != nil {
		return err
	}
	return compare(ours, theirs, 1e-9, fmt.Sprintf("times faster, in %.2f of the memory", ours.bytes/theirs.bytes))
}

func (b *bench) interval() error {
	ours, oursErr := b.pdeauto(50, "demo bratu1d")
	theirs, theirsErr := b.auto07p(50)
	if err := errors.Join(oursErr, theirsErr); err != nil {
		return err
	}
	return compare(ours, theirs, 1e-8, "times faster")
}

// A variant is a run of pdeauto: its arguments, and maybe one setting.
type variant struct {
	arguments string
	env       []string
}

// against compares two variants that must give the same answer.
func (b *bench) against(runs int, first, second variant, what string) error {
	one, oneErr := b.pdeauto(runs, first.arguments, first.env...)
	other, otherErr := b.pdeauto(runs, second.arguments, second.env...)
	if err := errors.Join(oneErr, otherErr); err != nil {
		return err
	}
	return compare(one, other, 1e-10, what)
}

func (b *bench) threads() error {
	return b.against(3, variant{newtonCase(8), []string{"GOMAXPROCS=2"}}, variant{newtonCase(8), []string{"GOMAXPROCS=1"}}, "times faster on two threads")
}

func (b *bench) plugin() error {
	if _, err := execute(b.dir, nil, b.program, "demo", "bratu"); err != nil {
		return err
	}
	for _, c := range []struct {
		runs      int
		arguments string
	}{{50, smallCase}, {5, newtonCase(8)}} {
		if err := b.against(c.runs, variant{arguments: c.arguments}, variant{arguments: c.arguments[len("demo "):]}, "times as long through the plugin"); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) stability() error {
	const mesh = "demo bratu NTST=5 NCOL=4 estimate=false"
	return b.against(3, variant{arguments: mesh + " IPS=4"}, variant{arguments: mesh}, "times as long with stability")
}

func (b *bench) scaling() error {
	var previous result
	for depth := 6; depth <= 9; depth++ {
		r, err := b.pdeauto(3, newtonCase(depth))
		if err != nil {
			return err
		}
		if depth > 6 {
			if err := compare(previous, r, 1e-9, fmt.Sprintf("times as long, in %.2f times the memory", r.bytes/previous.bytes)); err != nil {
				return err
			}
		}
		previous = r
	}
	return nil
}

func (b *bench) kernels() error {
	for _, kernel := range []string{"avx2", "portable"} {
		if err := b.against(2, variant{arguments: newtonCase(7)}, variant{newtonCase(7), []string{"PDEAUTO_KERNELS=" + kernel}}, "times as long"); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) others() error {
	for _, arguments := range []string{
		"demo channel NTST=5 NCOL=4",
		"demo bratu3d NTST=3 NCOL=4 IPS=4 NMX=1 PAR.lambda=6 solutions=none",
		newtonCase(8) + " solutions=all",
		"demo lshape",
	} {
		if _, err := b.pdeauto(2, arguments); err != nil {
			return err
		}
	}
	return nil
}
