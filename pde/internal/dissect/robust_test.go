package dissect

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// residual solves the system and its transpose, and returns the greatest
// residual of a row, relative to the row's terms.
func (s *system) residual(rng *rand.Rand, solver *Solver[float64]) float64 {
	worst := 0.0
	for transposed, solve := range []func(...[]float64){solver.Solve, solver.SolveTransposed} {
		r := randomVector(rng, s.order())
		x, size := slices.Clone(r), make([]float64, len(r))
		solve(x)
		s.entries(func(i, j int, v float64) {
			if transposed == 1 {
				i, j = j, i
			}
			r[i] -= v * x[j]
			size[i] += math.Abs(v * x[j])
		})
		for i := range r {
			worst = max(worst, math.Abs(r[i])/size[i])
		}
	}
	return worst
}

// delayed returns how often a pivot was delayed by one level.
func (f *Factors[T]) delayed() int {
	count := 0
	for i := range f.plan.root() {
		count += f.fronts[i].Delayed()
	}
	return count
}

// helmholtz returns −Δu − λu in differences on side × side points, with u = 0
// around them, as a sum over the links between points.
func helmholtz(side int, lambda float64) *system {
	s := &system{mesh: &mesh{n: side * side}}
	add := func(x, y float64, a []float64, vars ...int32) {
		s.elements = append(s.elements, Element{vars, [3]float64{x, y}})
		s.matrices = append(s.matrices, a)
	}
	for v := range int32(s.n) {
		x, y := int(v)%side, int(v)/side
		add(float64(x), float64(y), []float64{1 - lambda/4}, v)
		if x > 0 {
			add(float64(x)-0.5, float64(y), []float64{0, -0.25, -0.25, 0}, v, v-1)
		}
		if y > 0 {
			add(float64(x), float64(y)-0.5, []float64{0, -0.25, -0.25, 0}, v, v-int32(side))
		}
	}
	return s
}

func eigenvalue(side, i, j int) float64 {
	h := math.Pi / float64(side+1)
	return 4 - 2*math.Cos(float64(i)*h) - 2*math.Cos(float64(j)*h)
}

// At the eigenvalue of mode (2, 2) each quarter of the square is singular too;
// mode (1, 2) is double, and belongs to each half.
func TestAtEigenvalues(t *testing.T) {
	const side = 15
	rng := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct{ i, j, multiplicity int }{{1, 1, 1}, {1, 2, 2}, {2, 2, 1}} {
		s := helmholtz(side, eigenvalue(side, c.i, c.j))
		factors := factor(Analyze(s.n, s.elements), s.fill)
		for m := range c.multiplicity + 1 {
			s.columns, s.rows, s.corner = randomVectors(rng, m, s.n), randomVectors(rng, m, s.n), make([]float64, m*m)
			solver := factors.Border(s.columns, s.rows, s.corner, nil)
			if singular := solver.Pivot() < 1e-11; singular != (m < c.multiplicity) {
				t.Errorf("%+v, border %d: pivot %g", c, m, solver.Pivot())
			}
			if r := s.residual(rng, solver); m == c.multiplicity && !(r < 1e-11) {
				t.Errorf("%+v: residual %g", c, r)
			}
		}
	}
}

func TestDeterminantIsProductOfEigenvalues(t *testing.T) {
	const side = 15
	for lambda := 0.01; lambda < 8; lambda += 0.37 {
		wantLog, wantSign := 0.0, 1
		for at := range side * side {
			mu := (eigenvalue(side, 1+at%side, 1+at/side) - lambda) / 4
			wantLog += math.Log(math.Abs(mu))
			if mu < 0 {
				wantSign = -wantSign
			}
		}
		if log, sign := helmholtz(side, lambda).solver().LogDet(); !(math.Abs(log-wantLog) < 1e-9) || sign != wantSign {
			t.Errorf("λ = %v: LogDet = %v, %v; want %v, %v", lambda, log, sign, wantLog, wantSign)
		}
	}
}

func TestOnlyPoorPivotsAreDelayed(t *testing.T) {
	s := randomSystem(rand.New(rand.NewPCG(2, 2)), grid([3]int{2, 1, 1}, 30, 3, false), 30, 0)
	const k, column = 33, 1
	for i := range 30 {
		s.matrices[0][i*k+column] = 0
	}
	if got := factor(Analyze(s.n, s.elements), s.fill).delayed(); got != 1 {
		t.Errorf("%d pivots delayed, want 1", got)
	}
}

func TestScaleOfBorderDoesNotMatter(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 50 {
		m := 1 + rng.IntN(3)
		s := randomSystem(rng, grid([3]int{3, 3, 1}, 4, 2, false), 4, m)
		plan := Analyze(s.n, s.elements)
		s.makeSingular(plan, plan.root(), true)
		want := s.solver().Pivot()
		for i := range m {
			column, row := math.Ldexp(1, rng.IntN(120)-60), math.Ldexp(1, rng.IntN(120)-60)
			floats.Scale(column, s.columns[i])
			floats.Scale(row, s.rows[i])
			for j := range m {
				s.corner[j*m+i] *= column
				s.corner[i*m+j] *= row
			}
		}
		if got := s.solver().Pivot(); got != want || got < 1e-6 {
			t.Errorf("pivot %g, and %g before scaling", got, want)
		}
	}
}

// On a trivial branch, a border's column or row is zero but for rounding.
func TestVanishingBorder(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, column := range []float64{0, 1e-310, 1e-200, 1e-100, 1e-17, 1} {
		for _, row := range []float64{0, 1e-310, 1e-200, 1e-100, 1e-17, 1} {
			for m := 1; m <= 2; m++ {
				s := randomSystem(rng, grid([3]int{3, 3, 1}, 4, 2, false), 4, m)
				floats.Scale(column, s.columns[0])
				floats.Scale(row, s.rows[m-1])
				solver := s.solver()
				if r := s.residual(rng, solver); !(r < 1e-11) || solver.Pivot() < 1e-4 {
					t.Errorf("column %g, row %g, border %d: residual %g, pivot %g", column, row, m, r, solver.Pivot())
				}
			}
		}
	}
}

func TestBrokenMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	m := grid([3]int{16, 16, 1}, 8, 2, false)
	for name, entry := range map[string]func(i, j int, v float64) float64{
		"zero":         func(_, _ int, _ float64) float64 { return 0 },
		"zero columns": func(_, j int, v float64) float64 { return v * float64(j%2) },
		"zero rows":    func(i, _ int, v float64) float64 { return v * float64(i%2) },
		"rank one":     func(_, _ int, _ float64) float64 { return 1 },
		"NaN":          func(_, _ int, _ float64) float64 { return math.NaN() },
		"some NaN":     func(_, _ int, v float64) float64 { return math.Sqrt(v + 0.99) },
		"infinite":     func(_, _ int, v float64) float64 { return math.Inf(1) * v },
	} {
		s := randomSystem(rng, m, 4, 1)
		for e, a := range s.matrices {
			for at, v := range a {
				a[at] = entry(at/len(m.elements[e].Vars), at%len(m.elements[e].Vars), v)
			}
		}
		solver := s.solver()
		if solver.Pivot() > 1e-11 {
			t.Errorf("%s: pivot %g", name, solver.Pivot())
		}
		if solver.last.S > m.n/10 {
			t.Errorf("%s: %d of %d unknowns reach the root", name, solver.last.S, m.n)
		}
		x := randomVectors(rng, 2, s.order())
		solver.Solve(x[0])
		solver.SolveTransposed(x[1])
		if sum := floats.Sum(x[0]) + floats.Sum(x[1]); !math.IsNaN(solver.Pivot()) && math.IsNaN(sum-sum) {
			t.Errorf("%s: the solution is not finite", name)
		}
	}
}

func TestUnknownsOutsideElements(t *testing.T) {
	nothing := func(int, int, []float64) {}
	solver := factor(Analyze(1, nil), nothing).Border([][]float64{{2}}, [][]float64{{4}}, []float64{0}, nil)
	x := []float64{1, 1}
	if solver.Solve(x); !slices.Equal(x, []float64{0.25, 0.5}) {
		t.Errorf("x = %v", x)
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, m := range []*mesh{grid([3]int{48, 48, 1}, 2, 2, false), grid([3]int{3, 3, 1}, 30, 70, true)} {
		s := randomSystem(rand.New(rand.NewPCG(6, 6)), m, 0, 2)
		plan := Analyze(s.n, s.elements)
		s.makeSingular(plan, int(plan.nodes[plan.root()].first), false)
		if plan.height == s.n {
			t.Error("the solves are too small to be shared")
		}
		var want []float64
		for threads := 1; threads <= 4; threads++ {
			runtime.GOMAXPROCS(threads)
			inUse := make([]atomic.Bool, Workers())
			factors := factor(Analyze(s.n, s.elements), func(worker, e int, a []float64) {
				if inUse[worker].Swap(true) {
					t.Error("two calls share a worker index")
				}
				s.fill(worker, e, a)
				inUse[worker].Store(false)
			})
			got := s.fingerprint(factors)
			if threads == 1 {
				want = got
				if r := s.residual(rand.New(rand.NewPCG(7, 7)), s.solver()); !(r < 1e-8) || factors.delayed() == 0 {
					t.Errorf("residual %g with %d delays", r, factors.delayed())
				}
			}
			if !slices.Equal(got, want) {
				t.Errorf("%d threads give other results than one", threads)
			}
		}
	}
}

// fingerprint returns the results of three solvers that share the factors at once.
func (s *system) fingerprint(factors *Factors[float64]) []float64 {
	var group sync.WaitGroup
	results := make([][]float64, 3)
	for i := range results {
		group.Go(func() {
			solver := factors.Border(s.columns[:i], s.rows[:i], s.corner[:i*i], nil)
			x := randomVectors(rand.New(rand.NewPCG(8, 8)), 1+3*i, s.n+i)
			solver.Solve(x...)
			solver.SolveTransposed(x...)
			log, sign := solver.LogDet()
			results[i] = append(slices.Concat(x...), log, float64(sign), solver.Pivot())
		})
	}
	group.Wait()
	return slices.Concat(results...)
}

func TestReuseAllocatesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	s := randomSystem(rng, grid([3]int{6, 6, 1}, 16, 4, false), 0, 1)
	plan, fill, x := Analyze(s.n, s.elements), Fill[float64](s.fill), randomVectors(rng, 3, s.order())
	factors := NewFactors[float64](plan)
	var solver *Solver[float64]
	if count := testing.AllocsPerRun(5, func() {
		factors.Factor(fill)
		solver = factors.Border(s.columns, s.rows, s.corner, solver)
		solver.Solve(x...)
		solver.SolveTransposed(x[0])
	}); count > 0 {
		t.Errorf("%v allocations", count)
	}
}

func TestWorkGrowsAsOnARegularGrid(t *testing.T) {
	for name, family := range families() {
		small, large := work(family(64)), work(family(128))
		// Work like n² would double. The graded mesh is periodic, so its cuts are twice as long.
		if large > 1.15*small || large > 5000 {
			t.Errorf("%s: flops/n^1.5 grows from %.0f to %.0f", name, small, large)
		}
	}
	// Hundreds of levels of refinement towards a point are a long thin tube.
	if short, long := graded(60, 10, 16, 4), graded(600, 10, 16, 4); work(long) > work(short)/2 {
		t.Errorf("flops/n^1.5 on a deeply graded mesh: %.0f, and %.0f on a tenth of it", work(long), work(short))
	}
}
