package orbit

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// A mesh divides the period into intervals, each with the points of a scheme.
// The collocation points are numbered through from 0; the last is at the phase 1,
// and is also the start of the first interval.
type mesh struct {
	scheme *scheme
	// breaks rise from 0 to 1.
	breaks []float64
}

func uniformMesh(m *scheme, intervals int) mesh {
	breaks := floats.Span(make([]float64, intervals+1), 0, 1)
	breaks[intervals] = 1
	return mesh{m, breaks}
}

func (g mesh) intervals() int       { return len(g.breaks) - 1 }
func (g mesh) points() int          { return g.intervals() * g.scheme.s }
func (g mesh) length(k int) float64 { return g.breaks[k+1] - g.breaks[k] }

// phase returns that of a collocation point.
func (g mesh) phase(point int) float64 {
	k := point / g.scheme.s
	return g.breaks[k+1] - (1-g.scheme.nodes[point%g.scheme.s+1])*g.length(k)
}

// weight returns that of a collocation point in a mean over the period.
func (g mesh) weight(point int) float64 {
	return g.length(point/g.scheme.s) * g.scheme.weights[point%g.scheme.s]
}

// doubled returns the mesh of two periods.
func (g mesh) doubled() mesh {
	breaks := slices.Concat(g.breaks, g.breaks[1:])
	for i := range breaks {
		if i > g.intervals() {
			breaks[i]++
		}
		breaks[i] /= 2
	}
	return mesh{g.scheme, breaks}
}

// equidistribute returns a mesh each of whose intervals holds an equal part of
// the shares, one of which is spread over each interval of g.
func (g mesh) equidistribute(shares []float64, intervals int) mesh {
	sums := floats.CumSum(make([]float64, len(shares)), shares)
	breaks := make([]float64, intervals+1)
	for i := 1; i < intervals; i++ {
		target := sums[len(sums)-1] * float64(i) / float64(intervals)
		k := sort.SearchFloat64s(sums, target)
		breaks[i] = g.breaks[k+1] - g.length(k)*(sums[k]-target)/shares[k]
	}
	breaks[intervals] = 1
	return mesh{g.scheme, breaks}
}

// spread returns what the intervals of another mesh get of the shares of g's.
func (g mesh) spread(shares []float64, other mesh) []float64 {
	spread := make([]float64, other.intervals())
	for k, i := 0, 0; k < len(shares) && i < len(spread); {
		overlap := min(g.breaks[k+1], other.breaks[i+1]) - max(g.breaks[k], other.breaks[i])
		if spread[i] += shares[k] * overlap / g.length(k); g.breaks[k+1] < other.breaks[i+1] {
			k++
		} else {
			i++
		}
	}
	return spread
}

// A curve is a continuous function of the phase that is a polynomial in each
// interval. Its vectors are those at the phase 0 and then at the other nodes.
type curve struct {
	degree int
	phases []float64
	values [][]float64
}

// curve returns the periodic function that has a vector of the given stride for
// each collocation point. It shares u.
func (g mesh) curve(u []float64, stride int) curve {
	points := g.points()
	c := curve{degree: g.scheme.s, phases: make([]float64, points+1), values: make([][]float64, points+1)}
	for point := range points {
		c.phases[point+1], c.values[point+1] = g.phase(point), u[point*stride:][:stride:stride]
	}
	c.values[0] = c.values[points]
	return c
}

// at writes the value at a phase, which is taken modulo 1.
func (c curve) at(dst []float64, phase float64) {
	if phase < 0 || phase > 1 {
		phase -= math.Floor(phase)
	}
	k := max(0, min(sort.SearchFloat64s(c.phases, phase), len(c.phases)-1)-1) / c.degree
	weights, _ := lagrange(c.phases[k*c.degree:][:c.degree+1], phase)
	values := c.values[k*c.degree:][:c.degree+1]
	differences(dst, weights, values)
	floats.Add(dst, values[0][:len(dst)])
}

// differences writes Σ cⱼ(vⱼ − v₀), which keeps the digits of a small change of
// a large field.
func differences(dst, c []float64, v [][]float64) {
	clear(dst)
	first := v[0][:len(dst)]
	for j, weight := range c[1:] {
		for i, x := range v[j+1][:len(dst)] {
			dst[i] += weight * (x - first[i])
		}
	}
}

// sample returns the vectors of a function at the collocation points.
func (g mesh) sample(stride int, at func(dst []float64, phase float64)) []float64 {
	u := make([]float64, g.points()*stride)
	for point := range g.points() {
		at(u[point*stride:][:stride:stride], g.phase(point))
	}
	return u
}

// slope writes the derivative by the phase, at a collocation point, of a curve
// on the mesh.
func (g mesh) slope(dst []float64, c curve, point int) {
	s := g.scheme.s
	k := point / s
	differences(dst, g.scheme.slopes[point%s], c.values[k*s:][:s+1])
	floats.Scale(1/g.length(k), dst)
}

// mean returns the mean over the period of the first n entries of a curve on the mesh.
func (g mesh) mean(c curve, n int) []float64 {
	weights := make([]float64, len(c.values))
	for point := range g.points() {
		weights[point+1] = g.weight(point)
	}
	mean := make([]float64, n)
	differences(mean, weights, c.values)
	floats.Add(mean, c.values[0][:n])
	return mean
}
