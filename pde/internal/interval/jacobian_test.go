package interval_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// everything has a field of each order, and uses every function nonlinearly.
var everything = eq.Equations{
	PDE: func(p *eq.Point, f []float64) {
		q, r, s, t, u, a, b := p.U[0], p.U[1], p.U[2], p.U[3], p.U[4], p.Par[0], p.Par[1]
		f[0] = q.Val*(3+q.Val*q.Val) - a*s.X*r.Val
		f[1] = -r.X + b*q.Val*u.Val
		f[2] = math.Sin(a*s.Val) + t.X*t.X/9
		f[3] = t.XXX*(2+math.Sin(r.Val)) + b*u.XX*s.Val
		f[4] = -u.XXXX + p.X*t.XX*a*a
	},
	Flux: func(p *eq.Point, flux []eq.Vector) {
		flux[2].X = (1+p.Par[1]*p.U[2].Val*p.U[2].Val)*p.U[2].X + p.U[0].Val*p.U[1].Val
	},
	Mass: func(p *eq.Point, m []float64) {
		m[1], m[2], m[3], m[4] = 1, math.Exp(p.Par[0]*p.U[2].Val), 2+p.U[4].X*p.U[1].Val, 1
	},
	BC: func(b *eq.Boundary, g []float64) {
		if b.Side == "left" {
			g[0], g[2], g[3] = b.U[1].Val+b.Far[2].Val*b.Far[2].X, b.Flux[2]*math.Exp(b.Flux[2]*b.Par[1]/4)+b.U[2].Val, b.U[3].Val
			g[4], g[7] = b.U[4].Val, b.U[4].X*b.Par[0]
			return
		}
		g[0], g[1], g[2] = b.U[2].Val+b.Flux[2]*b.U[1].Val/9, b.U[3].X, b.U[3].XX-b.Far[3].XX*b.Par[0]/3
		g[3], g[4] = b.U[4].XX, b.U[4].XXX-math.Pow(b.U[4].Val, 5)
	},
	Integral:         func(p *eq.Point, q []float64) { q[0] = p.U[3].Val*p.Old[3].X*p.U[0].Val + p.Par[1]*p.Par[0] },
	BoundaryIntegral: func(b *eq.Boundary, q []float64) { q[0] = b.Nx * b.Flux[2] * b.Far[4].Val },
	Start: func(p *eq.Point, u []float64) {
		for f := range u {
			u[f] = 0.3 + 0.4*math.Sin(p.X*float64(f+1)/2)
		}
	},
}

// eachMesh runs a test of everything, at a state with Old and Rate.
func eachMesh(t *testing.T, test func(s *sample, rng *rand.Rand)) {
	for _, mesh := range [][]string{{"NTST=0", "NCOL=3"}, {"NTST=0", "NCOL=2", "domain.x=[0,0.7,1.5,2]"}, {"NTST=1", "NCOL=2", "domain.x=[0,2]", "domain.periodic=['x']"}} {
		s := start(t, everything, append(mesh, "unames=['q','r','s','t','u']", "orders={q=0,r=1,t=3,u=4}", "parnames=['a','b']", "PAR.b=0.7", "NINT=1", "ICP=['a','b']")...)
		rng := rand.New(rand.NewPCG(1, 2))
		s.at.Old, s.at.Rate = slices.Clone(s.at.U), random(rng, len(s.at.U))
		test(s, rng)
	}
}

// direction returns a random change that leaves the derivatives moderate.
func (s *sample) direction(rng *rand.Rand) problem.Direction {
	d, phases := problem.Direction{Par: random(rng, 2), Rate: random(rng, len(s.at.U))}, random(rng, 5)
	for _, x := range s.Snapshot(nil, nil).Places {
		for _, phase := range phases {
			d.U = append(d.U, math.Sin(x+phase)+1e-4*rng.NormFloat64())
		}
	}
	return d
}

// difference differentiates a function of the state in a direction, to fourth order.
func (s *sample) difference(d problem.Direction, f func(problem.State) []float64) []float64 {
	const h = 1e-3
	var sum []float64
	for i, step := range []float64{h, -h, 2 * h, -2 * h} {
		at := s.at
		move := func(x, change []float64) []float64 { return floats.AddScaledTo(slices.Clone(x), x, step, change) }
		at.U, at.Par, at.Rate = move(at.U, d.U), move(at.Par, d.Par), move(at.Rate, d.Rate)
		values := f(at)
		if i == 0 {
			sum = make([]float64, len(values))
		}
		floats.AddScaled(sum, []float64{8, -8, -1, 1}[i]/(12*h), values)
	}
	return sum
}

func (s *sample) derivative(at problem.State, directions ...problem.Direction) []float64 {
	dst := make([]float64, len(at.U)+1)
	must(s.t, s.Problem.(problem.Differentiator).Derivative(at, dst, directions...))
	return dst
}

func TestDerivativesAgainstDifferences(t *testing.T) {
	eachMesh(t, func(s *sample, rng *rand.Rand) {
		a, b, c := s.direction(rng), s.direction(rng), s.direction(rng)
		first := s.derivative(s.at, a)
		agree(t, "the first derivative", first, s.difference(a, s.residual), 1e-7)
		agree(t, "the second", s.derivative(s.at, a, b), s.difference(b, func(at problem.State) []float64 { return s.derivative(at, a) }), 1e-5)
		agree(t, "the third", s.derivative(s.at, a, b, c), s.difference(c, func(at problem.State) []float64 { return s.derivative(at, a, b) }), 1e-3)

		n := len(s.at.U)
		weights, gradient := random(rng, n+1), make([]float64, n+2)
		must(t, s.Problem.(problem.Differentiator).HessianProduct(s.at, weights, a, []int{1, 0}, gradient))
		b.Rate = nil
		got := floats.Dot(gradient, append(slices.Clone(b.U), b.Par[1], b.Par[0]))
		agree(t, "the Hessian product", []float64{got}, []float64{floats.Dot(weights, s.derivative(s.at, a, b))}, 1e-5)

		j, product := s.NewJacobian(), make([]float64, n+1)
		must(t, j.(problem.RateJacobian).UpdateAtRate(s.at, []int{1, 0}))
		j.Apply(product, a.U, false)
		product[n] = floats.Dot(j.Row(0), a.U)
		floats.AddScaled(product, a.Par[1], j.Column(0))
		floats.AddScaled(product, a.Par[0], j.Column(1))
		for i, mass := range j.Mass() {
			product[i] -= mass * a.Rate[i]
			if mass != 0 && s.Shape().Weights[i] == 0 {
				t.Errorf("unknown %d has a mass and no weight", i)
			}
		}
		agree(t, "the Jacobian", product, first, 1e-9)
	})
}

// dense returns J − shift·M in real form, with room for a border.
func dense(j problem.Jacobian, shift complex128, border int) *mat.Dense {
	n, parts := len(j.Mass()), 1
	if imag(shift) != 0 {
		parts = 2
	}
	a, unit, column := mat.NewDense(parts*n+border, parts*n+border, nil), make([]float64, n), make([]float64, n)
	for c, mass := range j.Mass() {
		unit[c] = 1
		j.Apply(column, unit, false)
		unit[c] = 0
		column[c] -= real(shift) * mass
		for part := range parts {
			for i, value := range column {
				a.Set(part*n+i, part*n+c, value)
			}
			if parts == 2 {
				a.Set(part*n+c, (1-part)*n+c, float64(1-2*part)*imag(shift)*mass)
			}
		}
	}
	return a
}

func TestFactorsAgainstDenseSolve(t *testing.T) {
	eachMesh(t, func(s *sample, rng *rand.Rand) {
		j := s.NewJacobian()
		must(t, j.Update(s.at, nil))
		v, got := random(rng, len(s.at.U)), make([]float64, len(s.at.U))
		var want mat.VecDense
		want.MulVec(dense(j, 0, 0).T(), mat.NewVecDense(len(v), v))
		j.Apply(got, v, true)
		agree(t, "the transposed product", got, want.RawVector().Data, 1e-12)

		var factors problem.Factors
		var solver problem.Solver
		for _, shift := range []complex128{0.5, 300, 2 + 7i, 1e4i} {
			a := dense(j, shift, 1)
			order, _ := a.Dims()
			border := problem.Border{Columns: [][]float64{random(rng, order)}, Rows: [][]float64{random(rng, order)}}
			a.SetCol(order-1, border.Columns[0])
			a.SetRow(order-1, border.Rows[0])
			border.Corner = border.Rows[0][order-1:]
			var err error
			factors, err = j.Factor(shift, factors)
			must(t, err)
			solver = factors.Border(border, solver)
			log, sign := solver.LogDet()
			if wantLog, wantSign := mat.LogDet(a); !(math.Abs(log-wantLog) < 1e-7) || float64(sign) != wantSign {
				t.Errorf("shift %v: the determinant is %v, %v; want %v, %v", shift, log, sign, wantLog, wantSign)
			}
			for i, solve := range []func(...[]float64){solver.Solve, solver.SolveTransposed} {
				x := random(rng, order)
				var want mat.VecDense
				must(t, want.SolveVec([]mat.Matrix{a, a.T()}[i], mat.NewVecDense(order, x)))
				solve(x)
				agree(t, "a solution", x, want.RawVector().Data, 1e-7)
			}
		}
	})
}
