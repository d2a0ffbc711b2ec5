// Package diagramtest provides branches that are known in closed form, for
// tests of the packages that draw and export them.
package diagramtest

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/store"
)

// Study returns four branches of problems with the given parameters, which must
// be two, and one field:
//
//  1. the S-shaped curve p = s³ − 3s, with norm s + 3, stable but between its folds at s = ∓1;
//  2. the line norm = 0, stable up to a Hopf point at p = 1, with a branch point at p = 3;
//  3. the folds (p, q) = (−2s³, 3s²) through their cusp;
//  4. the decay norm = exp(−t).
func Study(parameters []string, field string) []store.Branch {
	label := 0
	trace := func(h store.Header, from, step float64, points int, kinds map[int]store.Kind, at func(s float64) store.Point) store.Branch {
		h.Dim, h.Fields, h.Parameters = 2, []string{field}, parameters
		b := store.Branch{Header: h}
		kinds[0], kinds[points-1] = store.EP, store.EP
		for i := range points {
			p := at(from + step*float64(i))
			p.Branch, p.Index, p.Kind, p.Max, p.Min = h.Number, i+1, kinds[i], []float64{2 * p.Norm}, []float64{0}
			if p.Kind != store.None {
				label++
				p.Label = label
			}
			if p.Kind == store.LP {
				p.Multiplicity, p.Error = 1, []float64{2.5e-9}
			}
			b.Points = append(b.Points, p)
		}
		return b
	}
	count := func(unstable bool, n int) int {
		if unstable {
			return n
		}
		return 0
	}
	return []store.Branch{
		trace(store.Header{Number: 1, Free: []int{0}}, -2.25, 0.25, 19, map[int]store.Kind{5: store.LP, 9: store.UZ, 13: store.LP}, func(s float64) store.Point {
			return store.Point{Par: []float64{s*s*s - 3*s, 3}, Norm: s + 3, Unstable: count(math.Abs(s) < 1, 1)}
		}),
		trace(store.Header{Number: 2, Free: []int{0}}, -4, 1, 9, map[int]store.Kind{5: store.HB, 7: store.BP}, func(s float64) store.Point {
			return store.Point{Par: []float64{s, 3}, Unstable: count(s > 1, 2)}
		}),
		trace(store.Header{Number: 3, Free: []int{0, 1}, Curve: store.LP}, -1, 0.25, 9, map[int]store.Kind{4: store.CP}, func(s float64) store.Point {
			return store.Point{Par: []float64{-2 * s * s * s, 3 * s * s}, Norm: s + 3, Unstable: store.Unknown}
		}),
		trace(store.Header{Number: 4, Time: true}, 0, 0.5, 7, map[int]store.Kind{2: store.RG, 4: store.RG}, func(t float64) store.Point {
			return store.Point{Par: []float64{1, 3}, T: t, Norm: math.Exp(-t), Unstable: store.Unknown}
		}),
	}
}

// Orbits returns a fifth branch for [Study], which leaves its Hopf point: the orbits
// with p = 1 + s², norm s and period 6 + s. They are stable up to a torus
// bifurcation at s = 1, and double their period at s = 1.75.
func Orbits(parameters []string, field string) store.Branch {
	b := store.Branch{Header: store.Header{
		Number: 5, From: 7, Periodic: true, Dim: 2, Fields: []string{field}, Parameters: parameters, Free: []int{0},
	}}
	label := 16
	for i, kind := range [...]store.Kind{0: store.EP, 4: store.TR, 7: store.PD, 8: store.EP} {
		s := float64(i) / 4
		p := store.Point{
			Branch: b.Number, Index: i + 1, Kind: kind, Par: []float64{1 + s*s, 3}, Norm: s, Period: 6 + s,
			Max: []float64{2 * s}, Min: []float64{-2 * s},
		}
		if s > 1 {
			p.Unstable = 2
		}
		if kind != store.None {
			label++
			p.Label, p.Multipliers = label, []complex128{complex(0.6*s, 0.8*s), complex(0.6*s, -0.8*s), complex(-0.5*s, 0)}
		}
		if kind == store.TR {
			p.Multiplicity, p.Angle, p.Error, p.PeriodError = 1, math.Acos(0.6), []float64{2e-7}, 3e-8
		}
		b.Points = append(b.Points, p)
	}
	b.Points[6].Uncertain = "a crowded spectrum"
	return b
}
