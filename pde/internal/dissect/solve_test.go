package dissect

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pdeauto/pdeauto/pde/internal/dense"
)

// A system is a bordered matrix on a mesh.
type system struct {
	*mesh
	matrices      [][]float64
	columns, rows [][]float64
	corner        []float64
}

// randomSystem has random entries, and the given weight added on the diagonal.
func randomSystem(rng *rand.Rand, m *mesh, diagonal float64, border int) *system {
	s := &system{
		mesh: m, columns: randomVectors(rng, border, m.n), rows: randomVectors(rng, border, m.n),
		corner: randomVector(rng, border*border),
	}
	for _, e := range m.elements {
		k := len(e.Vars)
		a := randomVector(rng, k*k)
		for i := range k {
			a[i*k+i] += diagonal
		}
		s.matrices = append(s.matrices, a)
	}
	return s
}

func (s *system) fill(_, e int, a []float64) { copy(a, s.matrices[e]) }

func factor(p *Plan, fill Fill[float64]) *Factors[float64] {
	f := NewFactors[float64](p)
	f.Factor(fill)
	return f
}

func (s *system) solver() *Solver[float64] {
	return factor(Analyze(s.n, s.elements), s.fill).Border(s.columns, s.rows, s.corner, nil)
}

func (s *system) order() int { return s.n + len(s.rows) }

// entries visits all terms of the matrix.
func (s *system) entries(visit func(i, j int, v float64)) {
	for e, element := range s.elements {
		for at, v := range s.matrices[e] {
			visit(int(element.Vars[at/len(element.Vars)]), int(element.Vars[at%len(element.Vars)]), v)
		}
	}
	for k := range s.rows {
		for i := range s.n {
			visit(i, s.n+k, s.columns[k][i])
			visit(s.n+k, i, s.rows[k][i])
		}
		for j := range s.rows {
			visit(s.n+k, s.n+j, s.corner[k*len(s.rows)+j])
		}
	}
}

func (s *system) dense() *mat.Dense {
	a := mat.NewDense(s.order(), s.order(), nil)
	s.entries(func(i, j int, v float64) { a.Set(i, j, a.At(i, j)+v) })
	return a
}

// makeSingular makes the block of the unknowns that node i's subtree eliminates
// singular: its rows sum to zero. If wholly, so do those columns in all rows,
// and the whole matrix is singular.
func (s *system) makeSingular(p *Plan, i int, wholly bool) {
	leaf := p.lowest(i)
	inside := make([]bool, s.n)
	for _, v := range p.order[p.nodes[leaf].start : p.nodes[i].start+p.nodes[i].own] {
		inside[v] = true
	}
	for e, element := range s.elements {
		for r, v := range element.Vars {
			if !wholly && !inside[v] {
				continue
			}
			row, last, sum := s.matrices[e][r*len(element.Vars):], -1, 0.0
			for c, u := range element.Vars {
				if inside[u] {
					last, sum = c, sum+row[c]
				}
			}
			if last >= 0 {
				row[last] -= sum
			}
		}
	}
}

func randomMesh(t *rapid.T, rng *rand.Rand) *mesh {
	inside, face := rapid.IntRange(0, 13).Draw(t, "inside"), rapid.IntRange(1, 5).Draw(t, "face")
	switch rapid.IntRange(0, 5).Draw(t, "kind") {
	case 0:
		return grid([3]int{1 + rng.IntN(12), 1, 1}, inside+1, face, rng.IntN(2) == 0)
	case 1:
		return grid([3]int{1 + rng.IntN(4), 1 + rng.IntN(4), 1}, inside+1, face, rng.IntN(2) == 0)
	case 2:
		return grid([3]int{2, 2, 1 + rng.IntN(3)}, inside, face, false)
	case 3:
		return graded(1+rng.IntN(5), 3, inside, face)
	case 4:
		return unstructured(rng, 1+rng.IntN(3), inside, face)
	}
	return tangled(rng, 1+rng.IntN(20))
}

func TestAgainstDenseSolve(t *testing.T) {
	var solver *Solver[float64]
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		m := randomMesh(t, rng)
		if rapid.Bool().Draw(t, "shuffled") {
			m.shuffle(rng)
		}
		plan := Analyze(m.n, m.elements)
		factors := NewFactors[float64](plan)
		for range 2 { // the second time in used storage
			border := []int{0, 0, 1, 1, 2, 3, batch + 1}[rng.IntN(7)]
			s := randomSystem(rng, m, []float64{0, 4}[rng.IntN(2)], border)
			for range rng.IntN(4) {
				s.makeSingular(plan, rng.IntN(len(plan.nodes)), border > 0 && rng.IntN(2) == 0)
			}
			factors.Factor(s.fill)
			solver = factors.Border(s.columns, s.rows, s.corner, solver)
			compareWithDense(t, rng, s, solver)
		}
	})
}

// A complex matrix is compared with its real form, which has a real border.
func TestComplexAgainstDenseSolve(t *testing.T) {
	var solver *Solver[complex128]
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		m := randomMesh(t, rng)
		if m.n > 100 {
			m = grid([3]int{2, 1, 1}, 2, 34+rng.IntN(20), false) // the root eliminates too
		}
		plan, border := Analyze(m.n, m.elements), []int{0, 0, 2, 3, batch/2 + 1}[rng.IntN(5)]
		re, im := randomSystem(rng, m, []float64{0, 4}[rng.IntN(2)], 0), randomSystem(rng, m, 0, 0)
		for range rng.IntN(3) {
			i, wholly := rng.IntN(len(plan.nodes)), border > 0 && rng.IntN(2) == 0
			re.makeSingular(plan, i, wholly)
			im.makeSingular(plan, i, wholly)
		}
		factors := NewFactors[complex128](plan)
		factors.Factor(func(_, e int, a []complex128) {
			for i := range a {
				a[i] = complex(re.matrices[e][i], im.matrices[e][i])
			}
		})
		form := randomSystem(rng, &mesh{n: 2 * m.n}, 0, border)
		for e, element := range m.elements {
			k := len(element.Vars)
			vars, a := slices.Concat(element.Vars, element.Vars), make([]float64, 4*k*k)
			for i := range k {
				vars[k+i] += int32(m.n)
				for j := range k {
					p, q := re.matrices[e][i*k+j], im.matrices[e][i*k+j]
					a[i*2*k+j], a[i*2*k+k+j], a[(k+i)*2*k+j], a[(k+i)*2*k+k+j] = p, -q, q, p
				}
			}
			form.elements, form.matrices = append(form.elements, Element{Vars: vars}), append(form.matrices, a)
		}
		solver = factors.Border(form.columns, form.rows, form.corner, solver)
		compareWithDense(t, rng, form, solver)
	})
}

func compareWithDense[T dense.Scalar](t *rapid.T, rng *rand.Rand, s *system, solver *Solver[T]) {
	var lu mat.LU
	lu.Factorize(s.dense())
	if lu.Cond() > 1e9 {
		if lu.Cond() > 1e15 && solver.Pivot() > 1e-9 {
			t.Errorf("pivot %g of a matrix with condition %g", solver.Pivot(), lu.Cond())
		}
		return
	}
	tolerance := 1e-12 * lu.Cond()
	wantLog, wantSign := lu.LogDet()
	if log, sign := solver.LogDet(); !(math.Abs(log-wantLog) <= tolerance) || float64(sign) != wantSign {
		t.Errorf("LogDet = %v, %v; want %v, %v", log, sign, wantLog, wantSign)
	}
	if pivot := solver.Pivot(); !(pivot > 1e-11) {
		t.Errorf("pivot %g of a matrix with condition %g", pivot, lu.Cond())
	}
	for i, solve := range []func(...[]float64){solver.Solve, solver.SolveTransposed} {
		x := randomVectors(rng, []int{1, 1, 2, 4, 7, batch + 1}[rng.IntN(6)], s.order())
		want := make([]mat.VecDense, len(x))
		for j := range x {
			if err := lu.SolveVecTo(&want[j], i == 1, mat.NewVecDense(s.order(), x[j])); err != nil {
				t.Fatal(err)
			}
		}
		solve(x...)
		for j := range x {
			exact := want[j].RawVector().Data
			if e := floats.Distance(x[j], exact, 2) / floats.Norm(exact, 2); !(e <= tolerance) {
				t.Errorf("transposed %v, side %d: error %g at condition %g", i == 1, j, e, lu.Cond())
			}
		}
	}
}
