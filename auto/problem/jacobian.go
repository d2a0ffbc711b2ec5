package problem

// A Jacobian is J = ∂F/∂u at one state, with the derivatives that border it.
// Its storage is reused from one Update to the next, so the slices it returns
// are valid until then. It is not safe for concurrent use.
type Jacobian interface {
	// Update linearizes at the state, with respect to u and to the parameters
	// whose indices are in free. It ignores at.Rate.
	Update(at State, free []int) error
	// Column returns ∂F/∂p and then ∂Q/∂p, for the parameter free[i].
	Column(i int) []float64
	// Row returns ∂Q/∂u for condition i.
	Row(i int) []float64
	// Mass returns the diagonal of M, which is zero in algebraic rows.
	Mass() []float64
	// Apply writes J·v, or Jᵀ·v, into dst.
	Apply(dst, v []float64, transposed bool)
	// Reach says where unstable eigenvalues may lie.
	Reach() Reach
	// Factor factors J − shift·M, in the storage of reuse if that is not nil.
	// The result stays valid after the next Update. A singular matrix is no
	// error: see [Solver.Pivot].
	//
	// If imag(shift) is not zero, the factors are those of the equivalent real
	// matrix of twice the order. Its vectors hold all real parts and then all
	// imaginary parts, and its transpose is the complex adjoint.
	Factor(shift complex128, reuse Factors) (Factors, error)
}

// Reach estimates, from the coefficients of the equations, the part of the
// right half plane that can hold eigenvalues μ of J·v = μ·M·v. It is a guide
// for a search, not a proof: it may be generous, and boundary conditions or
// algebraic equations that feed energy in can exceed it.
type Reach struct {
	Growth    float64 // of real parts; may be negative
	Frequency float64 // of imaginary parts; 0 if the spectrum is real
	Diffusion float64 // the decay rate of the slowest diffusive mode: the spectrum's natural unit
}

// Factors is a matrix A, factored but for a last small block that is pivoted
// together with a border. A singular A with a regular border is thus solved
// stably.
type Factors interface {
	// Border completes the factorization of [A B; C D], in the storage of
	// reuse if that is not nil. It copies what it needs of b, and costs about
	// one solve for each column. Several solvers may share one Factors; they
	// are valid until it is reused.
	Border(b Border, reuse Solver) Solver
}

// A Border is m further columns and rows; m may be 0.
type Border struct {
	Columns [][]float64 // B; entries past the order of A are ignored
	Rows    [][]float64 // C; likewise
	Corner  []float64   // D, m × m by rows
}

// A Solver is a factored, bordered matrix.
type Solver interface {
	// Solve replaces each right-hand side, of length order + m, by its
	// solution. Several at once cost less than one at a time.
	Solve(x ...[]float64)
	// SolveTransposed is Solve for the transposed matrix.
	SolveTransposed(x ...[]float64)
	// LogDet returns the logarithm of the determinant's size, and its sign.
	// On one mesh, the determinant is a smooth function of the state.
	LogDet() (log float64, sign int)
	// Pivot returns the smallest pivot of the last block, relative to the
	// scale of the matrix. It is near the rounding error, below about 1e-11,
	// if the matrix is singular; Solve then returns large, finite vectors.
	Pivot() float64
}
