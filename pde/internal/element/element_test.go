package element

import (
	"fmt"
	"math"
	"testing"
)

func references() map[string]*Reference {
	all := map[string]*Reference{"triangle": Triangle()}
	for dim, orders := range map[int][]int{1: {1, 2, 12}, 2: {1, 2, 5, 12}, 3: {1, 3}} {
		for _, k := range orders {
			all[fmt.Sprintf("%dD order %d", dim, k)] = Cube(dim, k)
		}
	}
	return all
}

// exponents lists the monomials that span an element's space.
func exponents(r *Reference) (list [][3]int) {
	k := r.Order
	for n := range int(math.Pow(float64(k+2), float64(r.Dim))) {
		e := [3]int{n % (k + 2), n / (k + 2) % (k + 2), n / (k + 2) / (k + 2)}
		high := 0
		for _, power := range e {
			if power >= k {
				high++
			}
		}
		if r.Triangle && e[0]+e[1] <= 4 || !r.Triangle && high <= 1 {
			list = append(list, e)
		}
	}
	return list
}

func monomial(x [3]float64, e, derivative [3]int) float64 {
	value := 1.0
	for a := range x {
		for i := range derivative[a] {
			value *= float64(e[a] - i)
		}
		value *= math.Pow(x[a], float64(max(0, e[a]-derivative[a])))
	}
	return value
}

func sample(r *Reference, f func(x [3]float64) float64) []float64 {
	values := make([]float64, len(r.Nodes))
	for i, x := range r.Nodes {
		values[i] = f(x)
	}
	return values
}

func TestPolynomialsOfTheSpaceAreExact(t *testing.T) {
	for name, r := range references() {
		if got := len(exponents(r)); got != len(r.Nodes) {
			t.Fatalf("%s: %d nodes for %d monomials", name, len(r.Nodes), got)
		}
		scratch := make([]float64, len(r.Nodes)*len(r.Slots))
		for _, e := range exponents(r) {
			values := sample(r, func(x [3]float64) float64 { return monomial(x, e, [3]int{}) })
			check := func(x [3]float64, jet Jet, slots int) {
				for slot, derivative := range r.Slots[:slots] {
					if want := monomial(x, e, derivative); math.Abs(jet[slot]-want) > 1e-10 {
						t.Fatalf("%s: derivative %v of monomial %v at %v is %g, want %g", name, derivative, e, x, jet[slot], want)
					}
				}
			}
			list := make([]float64, r.Derivatives())
			r.Differentiate(values, list, scratch)
			for node, x := range r.Nodes {
				var jet Jet
				jet[0] = values[node]
				copy(jet[1:], r.DerivativesOf(node, list))
				check(x, jet, len(r.Stencils[node]))
			}
			x := [3]float64{0.31, 0.17, 0.83}
			check(x, r.JetAt(x, values, scratch), len(r.Slots))
		}
	}
}

func TestPureDerivativesUseOneLine(t *testing.T) {
	r := Cube(3, 4)
	for node := range r.Interior {
		for slot := 1; slot <= 6; slot++ {
			if got := len(r.Stencils[node][slot].Nodes); got > 6 {
				t.Fatalf("node %d, slot %d uses %d nodes", node, slot, got)
			}
		}
	}
}

func TestTriangleQuadratureIsOfDegreeFour(t *testing.T) {
	r := Triangle()
	for _, e := range exponents(r) {
		sum := 0.0
		for node, x := range r.Nodes[:r.Interior] {
			sum += r.Weights[node] * monomial(x, e, [3]int{})
		}
		i, j := float64(e[0]), float64(e[1])
		if want := math.Gamma(i+1) * math.Gamma(j+1) / math.Gamma(i+j+3); math.Abs(sum-want) > 1e-15 {
			t.Errorf("monomial %v: %g, want %g", e, sum, want)
		}
	}
}

func TestClimbFindsMaximaInsideAndOnTheBoundary(t *testing.T) {
	for _, r := range []*Reference{Cube(2, 3), Cube(3, 3), Triangle()} {
		for _, c := range []struct{ x, y, want float64 }{{0.3, 0.21, 0}, {0.3, -0.2, -0.03}, {-0.1, -0.2, -0.07}} {
			values := sample(r, func(x [3]float64) float64 {
				dx, dy, dz := x[0]-c.x, x[1]-c.y, float64(r.Dim-2)*(x[2]-0.6)
				return -dx*dx - dx*dy - dy*dy - dz*dz
			})
			if got := r.Climb(0, values, make([]float64, 10*len(values))); math.Abs(got-c.want) > 1e-13 {
				t.Errorf("dimension %d, triangle %v, centre (%g, %g): maximum %g, want %g", r.Dim, r.Triangle, c.x, c.y, got, c.want)
			}
		}
	}
}

func TestTailEstimatesTheInterpolationError(t *testing.T) {
	f := func(x [3]float64) float64 { return math.Exp(x[0]) * math.Cos(x[1]-0.5) }
	for _, r := range []*Reference{Cube(1, 4), Cube(2, 3), Cube(2, 6), Triangle()} {
		values, basis := sample(r, f), make([]float64, len(r.Nodes))
		var tail Tail
		r.AddTail(&tail, values)
		worst := 0.0
		for i := range 100 {
			x := [3]float64{float64(i%10) / 20, float64((r.Dim-1)*(i/10)) / 20}
			worst = max(worst, math.Abs(r.JetAt(x, values, basis)[0]-f(x)))
		}
		if ratio := tail.Error() / worst; ratio < 0.3 || ratio > 20 {
			t.Errorf("dimension %d, order %d: estimate %g for the error %g", r.Dim, r.Order, tail.Error(), worst)
		}
	}
}
