//go:build unix

package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
)

// This file has the cases that time pdeauto alone, or against itself.

var smallCase = job{arguments: "demo bratu IPS=4 estimate=false", answer: firstFold}

// newtonCase is one Newton solve of Bratu's problem; depth 8 has a million
// collocation points.
func newtonCase(depth int) job {
	return job{arguments: fmt.Sprintf("demo bratu NTST=%d NCOL=4 IPS=4 NMX=1 PAR.lambda=6 solutions=none", depth), answer: lastNorm}
}

// pair compares two jobs that must give the same answer.
func (b *bench) pair(runs int, first, second job, what string) error {
	one, oneErr := b.pdeauto(runs, first)
	other, otherErr := b.pdeauto(runs, second)
	if err := errors.Join(oneErr, otherErr); err != nil {
		return err
	}
	return compare(one, other, 1e-10*max(1, math.Abs(one.answer)), what)
}

// known times a job whose answer is known.
func (b *bench) known(runs int, j job, value, tolerance float64) error {
	r, err := b.pdeauto(runs, j)
	if err == nil && math.Abs(r.answer-value) > tolerance {
		err = fmt.Errorf("the answer is %.12g, not %.12g", r.answer, value)
	}
	return err
}

func (b *bench) threads() error {
	return b.pair(2, newtonCase(8).under("GOMAXPROCS=2"), newtonCase(8).under("GOMAXPROCS=1"), "times as fast on two threads")
}

func (b *bench) plugin() error {
	if _, err := execute(b.dir, nil, b.program, "demo", "bratu"); err != nil {
		return err
	}
	if err := b.compile("bratu"); err != nil {
		return err
	}
	for _, c := range []struct {
		runs int
		demo job
	}{{50, smallCase}, {3, newtonCase(7)}} {
		file := c.demo
		file.arguments = strings.TrimPrefix(file.arguments, "demo ")
		if err := b.pair(c.runs, c.demo, file, "times as long from an equation file"); err != nil {
			return err
		}
	}
	return nil
}

// withStability compares a job with itself at IPS = 4.
func (b *bench) withStability(j job) error {
	return b.pair(3, j.with("IPS=4"), j, "times as long with stability")
}

// install puts a folder of problems into the scratch folder, and compiles it.
func (b *bench) install(name string) error {
	if err := os.CopyFS(b.dir, os.DirFS(filepath.Join(b.dir, "problems", name))); err != nil {
		return err
	}
	return b.compile(name)
}

func (b *bench) stability() error {
	return b.withStability(job{arguments: "demo bratu NTST=5 NCOL=4 estimate=false", answer: firstFold})
}

func (b *bench) pulse() error {
	if err := b.install("pulse"); err != nil {
		return err
	}
	// The two runs take different steps, so only their first points are the same.
	return b.withStability(job{arguments: "pulse", answer: located("EP", 1, "c")})
}

func (b *bench) poiseuille() error {
	if err := b.install("poiseuille"); err != nil {
		return err
	}
	if err := b.withStability(job{arguments: "poiseuille NMX=1", answer: lastNorm}); err != nil {
		return err
	}
	return b.known(2, job{arguments: "poiseuille", answer: located("HB", 1, "Re")}, 5772.22, 1)
}

func (b *bench) cube() error {
	return b.known(3, job{arguments: "demo bratu3d", answer: firstFold}, cubeFold, 1e-6)
}

// largeOrbits passes a fold of orbits that have 11,776 unknowns in space.
var largeOrbits = job{
	arguments: `demo ginzburg NTST=2 NCOL=4 domain.cells=[5,3] TOL=1e-3 UZR={} STOP=["HB1","LP1"]`,
	answer:    located("LP", 1, "r"),
}

func (b *bench) ginzburg() error {
	return b.known(1, largeOrbits.with("estimate=false"), ginzburgFold, 1e-6)
}

func (b *bench) estimate() error { return b.known(1, largeOrbits, ginzburgFold, 1e-6) }

func (b *bench) scaling() error {
	var previous result
	for depth := 6; depth <= 9; depth++ {
		r, err := b.pdeauto(10-depth, newtonCase(depth))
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
		if err := b.pair(2, newtonCase(7), newtonCase(7).under("PDEAUTO_KERNELS="+kernel), "times as long"); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) others() error {
	for _, arguments := range []string{
		"demo channel NTST=5 NCOL=4",
		"demo bratu3d NTST=3 NCOL=4 IPS=4 NMX=1 PAR.lambda=6 solutions=none",
		"demo lshape",
	} {
		if _, err := b.pdeauto(2, job{arguments: arguments, answer: lastNorm}); err != nil {
			return err
		}
	}
	return nil
}
