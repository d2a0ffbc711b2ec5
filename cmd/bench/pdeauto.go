//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
)

// A point is a labelled point, as "pdeauto run --json" prints it.
type point struct {
	Type     string             `json:"type"`
	Par      map[string]float64 `json:"par"`
	Norm     float64            `json:"norm"`
	Period   float64            `json:"period"`
	Min      map[string]float64 `json:"min"`
	Measures map[string]float64 `json:"measures"`
	Error    map[string]float64 `json:"error"`
}

// A reading takes a value and its error estimate from the points of a run. The
// value is NaN if the run lacks it, and the estimate 0 if there is none.
type reading func([]point) (value, estimate float64)

// located reads a parameter at the nth point of a type, counted from 1.
func located(kind string, nth int, parameter string) reading {
	return func(points []point) (float64, float64) {
		seen := 0
		for _, p := range points {
			if p.Type == kind {
				if seen++; seen == nth {
					return p.Par[parameter], p.Error[parameter]
				}
			}
		}
		return math.NaN(), 0
	}
}

// last reads the last point.
func last(read func(point) (value, estimate float64)) reading {
	return func(points []point) (float64, float64) {
		if len(points) == 0 {
			return math.NaN(), 0
		}
		return read(points[len(points)-1])
	}
}

var (
	firstFold  = located("LP", 1, "lambda")
	lastNorm   = last(func(p point) (float64, float64) { return p.Norm, 0 })
	lastPeriod = last(func(p point) (float64, float64) { return p.Period, p.Error["period"] })
)

// A job is the arguments of "pdeauto run", with what counts as its answer.
type job struct {
	arguments string
	answer    reading
	env       []string
}

// with returns the job with more arguments.
func (j job) with(arguments string) job {
	j.arguments += " " + arguments
	return j
}

// under returns the job with an environment variable set.
func (j job) under(setting string) job {
	j.env = []string{setting}
	return j
}

// points runs a job once.
func (b *bench) points(program string, j job) (points []point, r result, err error) {
	r, err = execute(b.dir, j.env, program, append([]string{"run", "--json"}, strings.Fields(j.arguments)...)...)
	if err == nil {
		err = json.Unmarshal(r.output, &points)
	}
	return points, r, err
}

func (b *bench) time(program string, runs int, j job) (result, error) {
	return b.best(runs, func() (result, error) {
		points, r, err := b.points(program, j)
		if r.answer, _ = j.answer(points); err == nil && math.IsNaN(r.answer) {
			err = fmt.Errorf("pdeauto run %s: the answer is not among the points", j.arguments)
		}
		return r, err
	})
}

// pdeauto times a job and prints it. The other program, if there is one, is
// timed too. It may fail, since it may be too old for the job.
func (b *bench) pdeauto(runs int, j job) (result, error) {
	r, err := b.time(b.program, runs, j)
	if err != nil {
		return r, err
	}
	fmt.Printf("  %v  %s\n", r, strings.Join(append(j.env, "pdeauto run", j.arguments), " "))
	if b.other == "" {
		return r, nil
	}
	if other, err := b.time(b.other, runs, j); err != nil {
		fmt.Printf("%25s%s fails: %s\n", "", b.other, strings.ReplaceAll(strings.TrimSpace(err.Error()), "\n", "; "))
	} else {
		fmt.Printf("  %v    %s: %.2f times as long; the answers differ by %.1e\n", other, b.other, other.seconds/r.seconds, math.Abs(other.answer-r.answer))
	}
	return r, nil
}

// compile builds an equation file for each program, so that no time includes that.
func (b *bench) compile(name string) error {
	j := job{arguments: name + " IPS=4 NMX=1"}
	if b.other != "" {
		_, _, _ = b.points(b.other, j) // a failure is reported when it is timed
	}
	_, _, err := b.points(b.program, j)
	return err
}
