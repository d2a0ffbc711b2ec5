package arc

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// suspectPivot is the pivot below which the gap is measured.
	suspectPivot = 1e-6
	suspectGap   = 1e-3
	// singularGap is the gap below which solves would amplify rounding errors
	// too much. The factors of J − σM, with σ = cure in the same unit, then take
	// the place of those of J: they leave the null direction alone.
	singularGap = 1e-7
	cure        = 1e-6
	// Rounding is the size, in [System.Unit], of an eigenvalue or a gap that
	// cannot be told from zero.
	Rounding = 1e-9
)

// linear is the factored matrix [G′; row]. Without a row it is pinned: it has
// no column for the principal parameter either.
type linear struct {
	jacobian problem.Jacobian
	factors  problem.Factors
	solver   problem.Solver
	border   problem.Border
	ready    bool
	pinned   bool
	// null spans the kernel of G′, with row·null = 1.
	null []float64
	// orbit spans the directions in which the symmetries move the solution.
	orbit [][]float64
	// drift is the largest size of their eigenvalues.
	drift float64
	// The rest describes the matrix before any cure.
	logDet, pivot, gap float64
	sign               int
	singular           bool // known only if pinned
}

// A Node is a point of the curve with its linearization.
type Node struct {
	X, T []float64 // T is the unit tangent
	// Sign and LogDet give the determinant of G′ bordered by T, which changes
	// sign at a simple branch point and not at a fold.
	Sign   int
	LogDet float64
	// Gap is the smallest eigenvalue of that matrix in [System.Unit], roughly,
	// or 1 if it is far from singular.
	Gap float64
	// Imbalance is the relative force that holds the phase under a symmetry.
	Imbalance float64
}

// Singular reports whether the node is at or next to a branch point.
func (n *Node) Singular() bool { return n.Gap < singularGap }

// Jacobian returns the latest linearization, with a column for each of Free.
func (s *System) Jacobian() problem.Jacobian { return s.jacobian }

// Unit returns the natural size of eigenvalues at the latest linearization: the
// rate of diffusion or, as far as rounding errors allow, that of a much slower
// reaction, which alone moves a uniform mode.
func (s *System) Unit() float64 {
	reach := s.jacobian.Reach()
	least := reach.Diffusion * max(1e-2, float64(s.Shape.Unknowns)/1e4)
	unit := min(reach.Diffusion, max(least, 10*math.Abs(reach.Growth), 10*reach.Frequency))
	if unit = max(unit, 1e-3*math.Abs(reach.Growth)); unit > 0 && unit < 1e100 {
		return unit
	}
	return 1
}

// Softness returns a gap as a fraction of the slower of diffusion and reaction.
// Where diffusion is fast and nothing flows out, a uniform mode has a small gap
// however firmly the reaction fixes it.
func (s *System) Softness(gap float64) float64 {
	reach := s.jacobian.Reach()
	if rate := max(math.Abs(reach.Growth), reach.Frequency); rate > 0 {
		return gap * max(1, s.Unit()/rate)
	}
	return gap
}

// Forget makes the next correction start with new factors.
func (s *System) Forget() { s.ready = false }

// Suspect makes the next linearization measure its gap.
func (s *System) Suspect() { s.gap = min(s.gap, 10*suspectGap) }

// Lend gives up the factors, for use as scratch.
func (s *System) Lend() problem.Factors {
	s.ready = false
	return s.factors
}

// Differentiate updates the Jacobian and leaves the factors as they are.
func (s *System) Differentiate(x []float64) error { return s.differentiate(x, s.Free) }

func (s *System) differentiate(x []float64, free []int) error {
	if s.jacobian == nil {
		s.jacobian = s.Problem.NewJacobian()
	}
	return s.jacobian.Update(s.State(x), free)
}

// Bordered returns the Jacobian at x, bordered by the columns of the free
// parameters and by the rows of the conditions and then row. If row is nil, the
// principal parameter has no column. The result is valid until the system is
// next used.
func (s *System) Bordered(x, row []float64) (problem.Solver, error) {
	s.ready, s.pinned = false, row == nil
	free := s.Free
	if s.pinned {
		free = free[1:]
	}
	if err := s.differentiate(x, free); err != nil {
		return nil, err
	}
	n, b := s.Shape.Unknowns, &s.border
	b.Columns, b.Rows, b.Corner = b.Columns[:0], b.Rows[:0], b.Corner[:0]
	for k := range free {
		b.Columns = append(b.Columns, s.jacobian.Column(k))
	}
	for i := range s.Shape.Conditions {
		b.Rows = append(b.Rows, s.jacobian.Row(i))
		for _, column := range b.Columns {
			b.Corner = append(b.Corner, column[n+i])
		}
	}
	if row != nil {
		b.Rows, b.Corner = append(b.Rows, row), append(b.Corner, row[n:]...)
	}
	if err := s.factor(0); err != nil {
		return nil, err
	}
	s.logDet, s.sign = s.solver.LogDet()
	s.pivot = s.solver.Pivot()
	return s.solver, nil
}

// Widen returns the matrix of [System.Bordered] with further columns and rows.
func (s *System) Widen(columns, rows [][]float64) problem.Solver {
	return s.complete(s.widen(s.border, columns, rows), nil)
}

func (s *System) factor(shift float64) (err error) {
	s.Work.Factorizations++
	if s.factors, err = s.jacobian.Factor(complex(shift, 0), s.factors); err != nil {
		return err
	}
	if s.Symmetries > 0 {
		s.followOrbit()
	}
	if _, ok := s.solver.(phased); ok {
		s.solver = nil
	}
	s.solver = s.complete(s.border, s.solver)
	return nil
}

// linearize prepares Newton updates from x. Where the matrix is singular, the
// kernel of G′ is the one nearest to the last that was found.
func (s *System) linearize(x, row []float64) error {
	if _, err := s.Bordered(x, row); err != nil {
		return err
	}
	s.singular = s.pinned && s.deficient()
	// A small eigenvalue need not show in any one pivot, so once it is known, or
	// before anything is, the gap is measured regardless.
	if s.pivot < suspectPivot || s.gap < 100*suspectGap && !s.pinned {
		s.gap = s.measureGap()
	} else {
		s.gap = 1
	}
	if s.gap < singularGap {
		if err := s.factor(cure * s.Unit()); err != nil {
			return err
		}
	}
	s.ready = true
	if !s.pinned {
		s.findNull()
	}
	return nil
}

// measureGap estimates the smallest eigenvalue by inverse iteration. The growth
// in the first step says nothing, since it may be a ratio of the fields' units.
func (s *System) measureGap() float64 {
	z, mass, n := vec.Random(s.scratch(), 1), s.jacobian.Mass(), s.Shape.Unknowns
	for range 2 {
		vec.Normalize(s.Shape.Weights, z)
		floats.Mul(z[:n], mass[:n])
		clear(z[n:])
		s.solve(z)
	}
	return min(1, 1/(vec.Norm(s.Shape.Weights, z)*s.Unit()))
}

// findNull solves for the kernel. With cured factors it takes steps of
// iterative refinement, which end in the kernel of the true matrix.
func (s *System) findNull() {
	if s.null == nil {
		s.null = s.Vector()
	}
	last := len(s.null) - 1
	if s.gap >= singularGap {
		clear(s.null)
		s.null[last] = 1
		s.solver.Solve(s.null)
		return
	}
	r := s.scratch()
	for range 4 {
		s.apply(r, s.null)
		r[last]--
		s.solver.Solve(r)
		floats.Sub(s.null, r)
	}
}

// apply writes the product of the bordered matrix and v.
func (s *System) apply(dst, v []float64) {
	n, b := s.Shape.Unknowns, s.border
	m := len(b.Columns)
	s.jacobian.Apply(dst[:n], v[:n], false)
	for k := range m {
		floats.AddScaled(dst[:n], v[n+k], b.Columns[k][:n])
		dst[n+k] = floats.Dot(b.Rows[k][:n], v[:n]) + floats.Dot(b.Corner[k*m:][:m], v[n:][:m])
	}
}

// deficient reports whether the bordered matrix is singular but for rounding: a
// solve then fails to undo a product. Unlike the size of a pivot, that does not
// depend on the mesh.
func (s *System) deficient() bool {
	if s.pivot >= suspectPivot {
		return false
	}
	order := s.Shape.Unknowns + len(s.border.Columns)
	v, image := vec.Random(make([]float64, order), 4), make([]float64, order)
	s.apply(image, v)
	s.solver.Solve(image)
	return !(floats.Distance(image, v, math.Inf(1)) < 1e-4)
}

// solve solves with the current factors, whether pinned or not.
func (s *System) solve(b []float64) {
	if !s.pinned {
		s.solver.Solve(b)
		return
	}
	n := s.Shape.Unknowns
	s.solver.Solve(b[:len(b)-1])
	copy(b[n+1:], b[n:])
	b[n] = 0
}

// update writes the Newton update at x, for the current factors, that keeps
// row·x. The factors may have another row, since the two updates differ by a
// multiple of the kernel.
func (s *System) update(d, x, row []float64) error {
	s.Work.Iterations++
	if err := s.Residual(x, d); err != nil {
		return err
	}
	floats.Scale(-1, d)
	s.solve(d)
	if !s.pinned {
		floats.AddScaled(d, -floats.Dot(row, d)/floats.Dot(row, s.null), s.null)
	}
	return nil
}

// Determine sets the determinant of a node whose tangent is known.
func (s *System) Determine(node *Node, row []float64) error {
	if _, err := s.Bordered(node.X, row); err != nil {
		return err
	}
	s.describe(node, row)
	return nil
}

func (s *System) describe(node *Node, row []float64) {
	node.Sign, node.LogDet = s.sign, s.logDet-math.Log(floats.Dot(row, node.T))
}

func (s *System) scratch() []float64 {
	if s.trial == nil {
		s.trial = s.Vector()
	}
	return s.trial
}
