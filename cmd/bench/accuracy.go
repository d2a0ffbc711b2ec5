//go:build unix

package main

import (
	"fmt"
	"math"
)

// Known values that a timed case also checks.
const (
	brusselatorPeriod = 3.4243237308
	cubeFold          = 9.9001385
	ginzburgFold      = 1.049217875
)

func lastMeasure(name string) reading {
	return last(func(p point) (float64, float64) { return p.Measures[name], 0 })
}

// atReynolds reads the first point at which Re has a value.
func atReynolds(value float64, read func(point) float64) reading {
	return func(points []point) (float64, float64) {
		for _, p := range points {
			if math.Abs(p.Par["Re"]-value) <= 1e-9*math.Abs(value) {
				return read(p), 0
			}
		}
		return math.NaN(), 0
	}
}

func leastPsi(p point) float64 { return p.Min["psi"] }

// knownValues are the rows of the accuracy tables in docs/performance.md.
var knownValues = []struct {
	demo, quantity string
	read           reading
	known          float64
}{
	{"bratu", "fold", firstFold, 6.808124422584},
	{"bratu1d", "fold", firstFold, 3.513830719125},
	{"bratu3d", "fold", firstFold, cubeFold},
	{"disk", "fold", firstFold, 2},
	{"eigen", "fourth branch point", located("BP", 4, "lambda"), 10 * math.Pi * math.Pi},
	{"lshape", "first branch point", located("BP", 1, "lambda"), 9.6397238440},
	{"hopf", "first Hopf point", located("HB", 1, "lambda"), 5 + 0.06*math.Pi*math.Pi},
	{"gelfand", "cusp", located("CP", 1, "lambda"), 10.2392751},
	{"layers", "fold", firstFold, 10.640258105},
	{"elastic", "first branch point", located("BP", 1, "omega2"), 52.0778599},
	{"benard", "onset", located("BP", 1, "Ra"), 1707.762},
	{"beam", "first branch point", located("BP", 1, "lambda"), 500.5639017},
	{"falkner", "fold", located("LP", 1, "beta"), -0.198837735},
	{"cylinder", "Hopf point", located("HB", 1, "Re"), 48.974},
	{"cylinder", "drag", atReynolds(20, func(p point) float64 { return p.Measures["drag"] }), 5.57953523},
	{"oscillator", "period at L = 2", lastPeriod, brusselatorPeriod},
	{"oscillator", "first torus bifurcation", located("TR", 1, "L"), 1.784495164},
	{"ginzburg", "fold of orbits", located("LP", 1, "r"), ginzburgFold},
	{"rossler", "second doubling", located("PD", 2, "c"), 4.8294790},
	{"relaxation", "period at eps = 0.001", lastPeriod, 1.7401281263},
	{"forced", "doubling", located("PD", 1, "gamma"), 0.5},
	{"pellet", "integral at phi = 150", lastMeasure("effectiveness"), 0.0054433105},
	{"minimal", "solution at a = 1", lastMeasure("error"), 0},
	{"heat", "solution at t = 2", lastMeasure("error"), 0},
	{"cavity", "least psi at Re = 100", atReynolds(100, leastPsi), -0.08369166},
	{"cavity", "least psi at Re = 1000", atReynolds(1000, leastPsi), -0.0871985},
	{"cavity PAR.plain=1", "least psi at Re = 100", atReynolds(100, leastPsi), -0.103521},
	{"cavity PAR.plain=1", "least psi at Re = 1000", atReynolds(1000, leastPsi), -0.1189366},
}

// accuracy prints the error of each known value beside pdeauto's estimate of it.
func (b *bench) accuracy() error {
	var points []point
	var r result
	for i, row := range knownValues {
		if i == 0 || row.demo != knownValues[i-1].demo {
			var err error
			if points, r, err = b.points(b.program, job{arguments: "demo " + row.demo}); err != nil {
				return err
			}
		}
		value, estimate := row.read(points)
		if math.IsNaN(value) {
			return fmt.Errorf("%s has no %s", row.demo, row.quantity)
		}
		fmt.Printf("  %v  %s, %s: %.12g, error %.1e", r, row.demo, row.quantity, value, math.Abs(value-row.known))
		if estimate != 0 {
			fmt.Printf(", estimate %.1e", estimate)
		}
		fmt.Println()
	}
	return nil
}
