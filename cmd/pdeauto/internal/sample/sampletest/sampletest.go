// Package sampletest provides solutions that are known in closed form, for
// tests of the packages that draw and export them.
package sampletest

import (
	"math"
	"os"
	"os/exec"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
)

// A Solution is a function on the image of the unit cube, which is cut into
// N parts in each direction. It implements sample.Solution.
type Solution struct {
	Dimension, N int
	Split        bool // each square is two triangles
	Names        []string
	F            func(x [3]float64, u []float64)

	ring bool
}

// Ring returns the solution on 1 ≤ r ≤ 2 in place of the unit square.
func (s Solution) Ring() Solution {
	s.ring = true
	return s
}

// Dim returns the dimension.
func (s Solution) Dim() int { return s.Dimension }

// Fields returns the names.
func (s Solution) Fields() []string { return s.Names }

// Order returns a typical NCOL.
func (s Solution) Order() int { return 3 }

// Triangles reports whether the squares are split.
func (s Solution) Triangles() bool { return s.Split }

// Elements returns their number.
func (s Solution) Elements() int {
	n := int(math.Pow(float64(s.N), float64(s.Dimension)))
	if s.Split {
		return 2 * n
	}
	return n
}

// Bounds returns the box around the domain.
func (s Solution) Bounds() (lo, hi [3]float64) {
	if s.ring {
		return [3]float64{-2, -2}, [3]float64{2, 2}
	}
	copy(hi[:s.Dimension], []float64{1, 1, 1})
	return lo, hi
}

// At evaluates the function.
func (s Solution) At(x [3]float64, u []float64) bool {
	s.F(x, u)
	if s.ring {
		return math.Abs(math.Hypot(x[0], x[1])-1.5) <= 0.5
	}
	return min(x[0], x[1], x[2]) >= 0 && max(x[0], x[1], x[2]) <= 1
}

// Sample evaluates the function in an element.
func (s Solution) Sample(element int, ref [3]float64, u []float64) (x [3]float64) {
	if s.Split {
		if element%2 == 1 {
			ref = [3]float64{1 - ref[0], 1 - ref[1]}
		}
		element /= 2
	}
	for a := range s.Dimension {
		x[a] = (float64(element%s.N) + ref[a]) / float64(s.N)
		element /= s.N
	}
	if s.ring {
		sin, cos := math.Sincos(2 * math.Pi * x[1])
		x = [3]float64{(1 + x[0]) * cos, (1 + x[0]) * sin}
	}
	s.F(x, u)
	return x
}

// OnBoundary reports whether the middle of a face of a plane element is on the boundary.
func (s Solution) OnBoundary(element, face int) bool {
	middles := [][3]float64{{0, 0.5}, {1, 0.5}, {0.5, 0}, {0.5, 1}}
	if s.Split {
		middles = [][3]float64{{0.5, 0}, {0.5, 0.5}, {0, 0.5}}
	}
	square := s
	square.ring = false
	x := square.Sample(element, middles[face], make([]float64, len(s.Names)))
	return x[0] == 0 || x[0] == 1 || !s.ring && (x[1] == 0 || x[1] == 1)
}

// Orbit returns the vectors of a function of the phase, on 40 cubic intervals of
// unequal length. For a sine, their polynomials are right to 1e-5.
func Orbit(vector func(phase float64) []float64) *store.Orbit {
	const degree, intervals = 3, 40
	o := &store.Orbit{Degree: degree}
	for i := range degree*intervals + 1 {
		s := float64(i) / (degree * intervals)
		phase := s + 0.3*s*(1-s)
		o.Phases, o.U = append(o.Phases, phase), append(o.U, vector(phase))
	}
	return o
}

// Require skips a test unless a command succeeds, which shows that an outside
// tool is installed. If PDEAUTO_ALL_CHECKS is set, it fails the test instead.
func Require(t *testing.T, command ...string) {
	t.Helper()
	if err := exec.Command(command[0], command[1:]...).Run(); err != nil {
		if os.Getenv("PDEAUTO_ALL_CHECKS") != "" {
			t.Fatalf("%v: %v", command, err)
		}
		t.Skipf("%v: %v", command, err)
	}
}
