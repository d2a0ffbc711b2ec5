package linear

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// A ring of two elements has unknowns that repeat and that are left out, and rows
// and columns in units from 1e-12 to 1e12. Its solutions are those of the plain
// matrix, in these units.
func TestAgainstDenseSolve(t *testing.T) {
	const n = 6
	elements := []Element{{Vars: []int32{0, 1, -1, 2, 3, 1}}, {Vars: []int32{3, 4, 5, 0}, Center: [3]float64{1}}}
	rng, pattern := rand.New(rand.NewPCG(1, 2)), NewPattern(n, elements)
	var factors problem.Factors
	for _, shift := range []complex128{0, 2, 1 + 3i, 5i} {
		m := Matrix{Mass: make([]float64, n)}
		plain, blocks := mat.NewDense(2*n, 2*n, nil), make([][]float64, len(elements))
		for u := range n {
			m.Rows, m.Columns = append(m.Rows, math.Pow(1e12, 2*rng.Float64()-1)), append(m.Columns, math.Pow(1e12, 2*rng.Float64()-1))
			if u%3 != 0 {
				m.Mass[u] = 1 / (m.Rows[u] * m.Columns[u])
				plain.Set(u, u, -real(shift))
				plain.Set(n+u, n+u, -real(shift))
				plain.Set(u, n+u, imag(shift))
				plain.Set(n+u, u, -imag(shift))
			}
		}
		for e, element := range elements {
			for at := range len(element.Vars) * len(element.Vars) {
				i, j, value := int(element.Vars[at/len(element.Vars)]), int(element.Vars[at%len(element.Vars)]), rng.NormFloat64()
				if i >= 0 && j >= 0 {
					plain.Set(i, j, plain.At(i, j)+value)
					plain.Set(n+i, n+j, plain.At(i, j))
					value /= m.Rows[i] * m.Columns[j]
				}
				blocks[e] = append(blocks[e], value)
			}
		}
		m.Fill = func(_, e int, a []float64) { copy(a, blocks[e]) }
		factors = pattern.Factor(m, shift, factors)

		order := n
		if imag(shift) != 0 {
			order = 2 * n
		}
		x, want := make([]float64, order), mat.NewVecDense(order, nil)
		for i := range x {
			want.SetVec(i, float64(i+1))
			x[i] = float64(i+1) / m.Rows[i%n]
		}
		if err := want.SolveVec(plain.Slice(0, order, 0, order), want); err != nil {
			t.Fatal(err)
		}
		factors.Border(problem.Border{}, nil).Solve(x)
		for i := range x {
			x[i] /= m.Columns[i%n]
		}
		if !floats.EqualApprox(x, want.RawVector().Data, 1e-11) {
			t.Errorf("shift %v: %v, want %v", shift, x, want.RawVector().Data)
		}
	}
}

func TestMatchAgainstAllPermutations(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		sizes := make([][]float64, 1+rng.IntN(5))
		for i := range sizes {
			for range sizes {
				sizes[i] = append(sizes[i], float64(rng.IntN(2))*math.Exp(20*rng.NormFloat64()))
			}
		}
		product := func(columns []int) float64 {
			p := 1.0
			for row, column := range columns {
				if p *= sizes[row][column]; row == column {
					p *= math.Exp(loyalty)
				}
			}
			return p
		}
		best, columns := 0.0, make([]int, len(sizes))
		for _, other := range combin.Permutations(len(sizes), len(sizes)) {
			best = max(best, product(other))
		}
		if complete := Match(sizes, columns); complete != (best > 0) || product(columns) < 0.999*best {
			t.Fatalf("%v: the columns %v give %g, but the best is %g", sizes, columns, product(columns), best)
		}
	}
}
