package dissect

import (
	"math"
	"math/rand/v2"
)

// A mesh is elements with numbered unknowns.
type mesh struct {
	n        int
	elements []Element
}

// share adds k unknowns that lie in the given elements.
func (m *mesh) share(k int, elements ...int) {
	for range k {
		for _, e := range elements {
			m.elements[e].Vars = append(m.elements[e].Vars, int32(m.n))
		}
		m.n++
	}
}

// grid returns a box of cells, with unknowns inside each and on each inner face.
func grid(cells [3]int, inside, face int, periodic bool) *mesh {
	m := &mesh{elements: make([]Element, cells[0]*cells[1]*cells[2])}
	for e := range m.elements {
		m.share(inside, e)
	}
	stride := 1
	for axis, count := range cells {
		for e := range m.elements {
			i := e / stride % count
			m.elements[e].Center[axis] = float64(i)
			if i+1 < count {
				m.share(face, e, e+stride)
			} else if periodic && i > 0 {
				m.share(face, e, e-i*stride)
			}
		}
		stride *= count
	}
	return m
}

// graded returns rings of cells, each half the size of the one around it.
func graded(rings, around, inside, face int) *mesh {
	m := &mesh{elements: make([]Element, rings*around)}
	for e := range m.elements {
		ring, i := e/around, e%around
		radius := math.Exp(-2 * math.Pi * float64(ring) / float64(around))
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(around))
		m.elements[e].Center = [3]float64{radius * cos, radius * sin}
		m.share(inside, e)
		m.share(face, e, ring*around+(i+1)%around)
		if ring > 0 {
			m.share(face, e, e-around)
		}
	}
	return m
}

// unstructured returns the triangles of a shaken, turned grid with random diagonals.
func unstructured(rng *rand.Rand, side, inside, face int) *mesh {
	m := &mesh{elements: make([]Element, 2*side*side)}
	sin, cos := math.Sincos(0.4)
	right, top := make([]int, side*side), make([]int, side*side)
	for c := range side * side {
		lower, upper, flip := 2*c, 2*c+1, rng.IntN(2)
		for e := lower; e <= upper; e++ {
			x := float64(c%side) + (float64(e%2^flip)+rng.Float64())/2
			y := float64(c/side) + (float64(e%2)+rng.Float64())/2
			m.elements[e].Center = [3]float64{cos*x - sin*y, sin*x + cos*y}
			m.share(inside, e)
		}
		m.share(face, lower, upper)
		right[c], top[c] = upper-flip, upper
		if c%side > 0 {
			m.share(face, lower+flip, right[c-1])
		}
		if c >= side {
			m.share(face, lower, top[c-side])
		}
	}
	return m
}

// tangled returns scattered elements, with unknowns in any one to four of them.
func tangled(rng *rand.Rand, count int) *mesh {
	m := &mesh{elements: make([]Element, count)}
	for e := range m.elements {
		m.elements[e].Center = [3]float64{float64(rng.IntN(4)), rng.Float64(), rng.Float64()}
	}
	for range 3 * count {
		m.share(1+rng.IntN(3), rng.Perm(count)[:min(count, 1+rng.IntN(4))]...)
	}
	return m
}

// shuffle renumbers the unknowns, and reorders them within each element.
func (m *mesh) shuffle(rng *rand.Rand) {
	number := rng.Perm(m.n)
	for _, e := range m.elements {
		for i, v := range e.Vars {
			e.Vars[i] = int32(number[v])
		}
		rng.Shuffle(len(e.Vars), func(i, j int) { e.Vars[i], e.Vars[j] = e.Vars[j], e.Vars[i] })
	}
}

func randomVector(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = 2*rng.Float64() - 1
	}
	return x
}

func randomVectors(rng *rand.Rand, count, n int) [][]float64 {
	x := make([][]float64, count)
	for i := range x {
		x[i] = randomVector(rng, n)
	}
	return x
}
