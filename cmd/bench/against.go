//go:build unix

package main

import (
	"errors"
	"fmt"
	"math"
)

// This file has the cases that set pdeauto against another program.

func (b *bench) fold() error {
	ours, oursErr := b.pdeauto(50, smallCase)
	theirs, theirsErr := b.fenicsx(3, "bratu.py fold 3 6")
	if err := errors.Join(oursErr, theirsErr); err != nil {
		return err
	}
	return compare(ours, theirs, 2e-9, "times as fast")
}

func (b *bench) branch() error {
	ours, oursErr := b.pdeauto(3, smallCase.with("NTST=6 NCOL=4"))
	theirs, theirsErr := b.fenicsx(1, "bratu.py fold 64 4")
	if err := errors.Join(oursErr, theirsErr); err != nil {
		return err
	}
	return compare(ours, theirs, 1e-9, "times as fast")
}

func (b *bench) newton() error {
	ours, oursErr := b.pdeauto(3, newtonCase(8))
	theirs, theirsErr := b.fenicsx(1, "bratu.py newton 256 4")
	if err := errors.Join(oursErr, theirsErr); err != nil {
		return err
	}
	return compare(ours, theirs, 1e-9, fmt.Sprintf("times as fast, in %.2f of the memory", ours.bytes/theirs.bytes))
}

// cylinder locates the Hopf point to four digits, each program on the cheapest
// refinement of the demo's mesh that gives them.
func (b *bench) cylinder() error {
	if _, err := execute(b.dir, nil, b.program, "demo", "cylinder"); err != nil {
		return err
	}
	ours, oursErr := b.pdeauto(2, job{arguments: `demo cylinder IRS=0 NCOL=9 DS=10 STOP=["HB1"] estimate=false`, answer: located("HB", 1, "Re")})
	theirs, theirsErr := b.fenicsx(1, "cylinder.py cylinder.msh 3 4")
	if err := errors.Join(oursErr, theirsErr); err != nil {
		return err
	}
	return compare(ours, theirs, 5e-3, "times as fast")
}

func (b *bench) interval() error {
	const foldType, parameterColumn = "5", 4
	ours, err := b.pdeauto(50, job{arguments: "demo bratu1d", answer: firstFold})
	if err != nil {
		return err
	}
	auto, err := b.linkAUTO("bratu")
	if err != nil {
		return err
	}
	theirs, err := auto.time(50, "c.bratu")
	if err != nil {
		return err
	}
	if theirs.answer, err = auto.column(foldType, parameterColumn); err != nil {
		return err
	}
	return compare(ours, theirs, 1e-8, "times as fast")
}

// orbits follows the Brusselator's orbits to L = 2. AUTO's time leaves out its way to the Hopf point.
func (b *bench) orbits() error {
	const userType, periodColumn = "4", 11
	ours, err := b.pdeauto(3, job{arguments: "demo oscillator NTST=2 TOL=1e-3 UZR={} estimate=false", answer: lastPeriod})
	if err != nil {
		return err
	}
	auto, err := b.linkAUTO("brusselator")
	if err != nil {
		return err
	}
	if _, err := auto.time(1, "c.brusselator.steady"); err != nil {
		return err
	}
	if err := auto.keepSolutions(); err != nil {
		return err
	}
	theirs, err := auto.time(1, "c.brusselator.orbits")
	if err != nil {
		return err
	}
	if theirs.answer, err = auto.column(userType, periodColumn); err != nil {
		return err
	}
	fmt.Printf("%13sthe error of the period is %.1e, and AUTO's %.1e\n", "", math.Abs(ours.answer-brusselatorPeriod), math.Abs(theirs.answer-brusselatorPeriod))
	return compare(ours, theirs, 2e-5, "times as fast")
}
