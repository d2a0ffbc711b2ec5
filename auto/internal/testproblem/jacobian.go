package testproblem

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// jacobian implements [problem.Jacobian] with a dense matrix.
type jacobian struct {
	s       *System
	dense   *mat.Dense // ∂F/∂u above ∂Q/∂u
	columns [][]float64
	mass    []float64
}

func (j *jacobian) Update(at problem.State, free []int) (err error) {
	s := j.s
	at = withOld(at)
	at.U, at.Par, at.Rate = slices.Clone(at.U), slices.Clone(at.Par), nil
	j.mass = s.mass(at)
	j.columns = make([][]float64, len(free))
	for i, p := range free {
		if j.columns[i], err = s.differentiate(at, &at.Par[p]); err != nil {
			return err
		}
	}
	j.dense = mat.NewDense(s.N+s.Conditions, s.N, nil)
	if s.Derivative != nil {
		s.Derivative(at, j.dense.RawMatrix().Data)
		return nil
	}
	for i := range s.N {
		column, err := s.differentiate(at, &at.U[i])
		if err != nil {
			return err
		}
		j.dense.SetCol(i, column)
	}
	return nil
}

// differentiate returns the derivative of F and Q with respect to x, which
// points into the state, by central differences of sixth order.
func (s *System) differentiate(at problem.State, x *float64) ([]float64, error) {
	n := s.N + s.Conditions
	d, above, below := make([]float64, n), make([]float64, n), make([]float64, n)
	centre := *x
	defer func() { *x = centre }()
	h := math.Ldexp(1, math.Ilogb(1+math.Abs(centre))/2-8)
	for k, weight := range [...]float64{45, -9, 1} {
		*x = centre + float64(k+1)*h
		if err := s.evaluate(at, above); err != nil {
			return nil, err
		}
		*x = centre - float64(k+1)*h
		if err := s.evaluate(at, below); err != nil {
			return nil, err
		}
		floats.Sub(above, below)
		floats.AddScaled(d, weight, above)
	}
	for i := range d {
		d[i] /= 60 * h
	}
	return d, nil
}

func (j *jacobian) Column(i int) []float64 { return j.columns[i] }
func (j *jacobian) Row(i int) []float64    { return j.dense.RawRowView(j.s.N + i) }
func (j *jacobian) Mass() []float64        { return j.mass }

func (j *jacobian) Apply(dst, v []float64, transposed bool) {
	n := j.s.N
	a := j.dense.Slice(0, n, 0, n)
	if transposed {
		a = a.T()
	}
	mat.NewVecDense(n, dst[:n]).MulVec(a, mat.NewVecDense(n, v[:n]))
}

// Reach bounds the field of values of M⁻¹J, without its algebraic rows and
// columns, by Gershgorin's discs of its symmetric and skew parts.
func (j *jacobian) Reach() problem.Reach {
	if j.s.Reach != nil {
		return *j.s.Reach
	}
	reach := problem.Reach{Growth: -math.MaxFloat64, Diffusion: 1}
	for r, mr := range j.mass {
		if mr == 0 {
			continue
		}
		growth, frequency := j.dense.At(r, r)/mr, 0.0
		for c, mc := range j.mass {
			if c != r && mc != 0 {
				a, b := j.dense.At(r, c)/mr, j.dense.At(c, r)/mc
				growth += math.Abs(a+b) / 2
				frequency += math.Abs(a-b) / 2
			}
		}
		reach.Growth, reach.Frequency = max(reach.Growth, growth), max(reach.Frequency, frequency)
	}
	return reach
}

func (j *jacobian) Factor(shift complex128, _ problem.Factors) (problem.Factors, error) {
	n, blocks := j.s.N, 1
	if imag(shift) != 0 {
		blocks = 2
	}
	a := mat.NewDense(blocks*n, blocks*n, nil)
	for b := range blocks {
		for r, m := range j.mass {
			row := a.RawRowView(b*n + r)
			copy(row[b*n:], j.dense.RawRowView(r))
			row[b*n+r] -= real(shift) * m
			if blocks == 2 {
				row[(1-b)*n+r] = float64(1-2*b) * imag(shift) * m
			}
		}
	}
	return factors{a}, nil
}

// factors leaves all the work to Border.
type factors struct{ a *mat.Dense }

func (f factors) Border(b problem.Border, _ problem.Solver) problem.Solver {
	n, m := f.a.RawMatrix().Rows, len(b.Columns)
	a := mat.NewDense(n+m, n+m, nil)
	a.Copy(f.a)
	for k := range m {
		for i := range n {
			a.Set(i, n+k, b.Columns[k][i])
		}
		row := a.RawRowView(n + k)
		copy(row[:n], b.Rows[k])
		copy(row[n:], b.Corner[k*m:])
	}
	scale := max(floats.Norm(a.RawMatrix().Data, math.Inf(1)), 1)
	s := &solver{lu: a.RawMatrix(), swaps: make([]int, n+m), pivot: 1}
	lapack64.Getrf(s.lu, s.swaps)
	for i := range n + m {
		s.pivot = min(s.pivot, math.Abs(a.At(i, i))/scale)
		if a.At(i, i) == 0 {
			a.Set(i, i, scale*0x1p-52)
		}
	}
	return s
}

// solver is an LU factorization in which no pivot is exactly zero.
type solver struct {
	lu    blas64.General
	swaps []int
	pivot float64
}

func (s *solver) Solve(x ...[]float64)           { s.solve(blas.NoTrans, x) }
func (s *solver) SolveTransposed(x ...[]float64) { s.solve(blas.Trans, x) }
func (s *solver) Pivot() float64                 { return s.pivot }

func (s *solver) solve(transpose blas.Transpose, x [][]float64) {
	n := s.lu.Rows
	lower := blas64.Triangular{Uplo: blas.Lower, Diag: blas.Unit, N: n, Stride: n, Data: s.lu.Data}
	upper := blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: n, Stride: n, Data: s.lu.Data}
	for _, b := range x {
		v := blas64.Vector{N: n, Inc: 1, Data: b[:n]}
		if transpose == blas.NoTrans {
			for i, k := range s.swaps {
				b[i], b[k] = b[k], b[i]
			}
			blas64.Trsv(transpose, lower, v)
			blas64.Trsv(transpose, upper, v)
			continue
		}
		blas64.Trsv(transpose, upper, v)
		blas64.Trsv(transpose, lower, v)
		for i, k := range slices.Backward(s.swaps) {
			b[i], b[k] = b[k], b[i]
		}
	}
}

func (s *solver) LogDet() (log float64, sign int) {
	sign = 1
	for i, k := range s.swaps {
		d := s.lu.Data[i*s.lu.Stride+i]
		log += math.Log(math.Abs(d))
		if (d < 0) != (k != i) {
			sign = -sign
		}
	}
	return log, sign
}
