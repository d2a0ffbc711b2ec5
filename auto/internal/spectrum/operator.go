package spectrum

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/realform"
	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// solveBlock is the most right-hand sides given to the solver at once.
	solveBlock = 16
	// complexRoom is the memory of a complex factorization, in real ones.
	complexRoom = 2
)

// An operator is T = (J − σM)⁻¹M, whose eigenvalues are θ = 1/(μ − σ).
//
// T·v depends only on the unknowns that have mass, so it acts on those alone.
// That drops the infinite eigenvalues of index 1, and makes those of index 2
// semisimple zeros of T. The unknowns are scaled so that the plain inner product
// is ∫m·u·v, in which diffusion is nearly symmetric, times a balancing.
//
// For a complex shift, a vector holds its real and then its imaginary parts.
type operator struct {
	shape    problem.Shape
	jacobian problem.Jacobian
	border   problem.Border
	scratch  problem.Factors
	given    problem.Factors // those of J, or nil

	index     []int     // the unknowns with mass
	balancing []float64 // for each of them
	graded    bool      // the balancing scales single unknowns
	scale     []float64 // likewise: √(weight·|mass|)·balancing
	load      []float64 // likewise: mass/scale

	shift   complex128
	factors [2]problem.Factors // for a real shift, and for a complex one
	solvers [2]problem.Solver
	rhs     [solveBlock][]float64

	solves, factorizations int // since the last bind
}

// bind makes the operator that of j. It reports whether the same unknowns have
// mass as before.
func (o *operator) bind(j problem.Jacobian, r Request) (same bool) {
	o.jacobian, o.border, o.scratch, o.given = j, r.Border, r.Scratch, r.Factors
	o.solves, o.factorizations = 0, 0
	index := make([]int, 0, len(o.index))
	for i, m := range j.Mass()[:o.shape.Unknowns] {
		if m != 0 {
			index = append(index, i)
		}
	}
	if same = slices.Equal(index, o.index); !same {
		n := len(index)
		o.graded = false
		o.index, o.balancing, o.scale, o.load = index, slices.Repeat([]float64{1}, n), make([]float64, n), make([]float64, n)
	}
	o.rescale()
	return same
}

func (o *operator) rescale() {
	mass := o.jacobian.Mass()
	for c, i := range o.index {
		w := o.shape.Weights[i]
		if w <= 0 {
			w = 1 / float64(o.shape.Unknowns)
		}
		o.scale[c] = math.Sqrt(w*math.Abs(mass[i])) * o.balancing[c]
		o.load[c] = mass[i] / o.scale[c]
	}
}

// order is the number of unknowns that T acts on.
func (o *operator) order() int { return len(o.index) }

// parts is 1 for a real shift and 2 for a complex one.
func (o *operator) parts() int {
	if imag(o.shift) != 0 {
		return 2
	}
	return 1
}

// fitsComplex reports whether there is memory for a complex factorization
// beside the caller's real one.
func (o *operator) fitsComplex() bool { return o.shape.Room > complexRoom }

// factor sets the shift.
func (o *operator) factor(shift complex128) error {
	o.shift = shift
	if shift == 0 && o.given != nil {
		o.solvers[0] = o.given.Border(o.border, o.solvers[0])
		return nil
	}
	kind := o.parts() - 1
	if o.shape.Room <= complexRoom+2 {
		o.factors[1-kind], o.solvers[1-kind] = nil, nil
	}
	reuse, border := o.factors[kind], o.border
	if kind == 1 {
		border = realform.Border(border, o.shape.Unknowns)
	} else if o.scratch != nil {
		reuse, o.given = o.scratch, nil // they may be the same
	}
	factors, err := o.jacobian.Factor(shift, reuse)
	if err != nil {
		return err
	}
	if kind == 1 || o.scratch == nil {
		o.factors[kind] = factors
	}
	o.solvers[kind] = factors.Border(border, o.solvers[kind])
	o.factorizations++
	return nil
}

// zeros returns zero right-hand sides for the solver, valid until the next call.
func (o *operator) zeros(count int) [][]float64 {
	size := o.parts() * (o.shape.Unknowns + len(o.border.Columns))
	for k := range count {
		o.rhs[k] = slices.Grow(o.rhs[k][:0], size)[:size]
		clear(o.rhs[k])
	}
	o.solves += count
	return o.rhs[:count]
}

func (o *operator) solver() problem.Solver { return o.solvers[o.parts()-1] }

// spread returns right-hand sides that hold the vectors times a factor.
func (o *operator) spread(x [][]float64, factor []float64) [][]float64 {
	rhs := o.zeros(len(x))
	for k := range x {
		for part := range o.parts() {
			from, to := x[k][part*len(o.index):], rhs[k][part*o.shape.Unknowns:]
			for c, i := range o.index {
				to[i] = factor[c] * from[c]
			}
		}
	}
	return rhs
}

// gather is the transpose of spread.
func (o *operator) gather(x, solutions [][]float64, factor []float64) {
	for k := range x {
		for part := range o.parts() {
			to, from := x[k][part*len(o.index):], solutions[k][part*o.shape.Unknowns:]
			for c, i := range o.index {
				to[c] = factor[c] * from[i]
			}
		}
	}
}

// apply replaces vectors by their images under T.
func (o *operator) apply(x ...[]float64) error {
	for block := range slices.Chunk(x, solveBlock) {
		rhs := o.spread(block, o.load)
		o.solver().Solve(rhs...)
		o.gather(block, rhs, o.scale)
	}
	return nil
}

// applyAdjoint replaces at most solveBlock vectors by their images under Tᴴ.
func (o *operator) applyAdjoint(x ...[]float64) {
	rhs := o.spread(x, o.scale)
	o.solver().SolveTransposed(rhs...)
	o.gather(x, rhs, o.load)
}

// complete returns the images of vectors in all the unknowns, followed by the
// border's parameters. For an eigenvector, this step of inverse iteration
// recovers the unknowns without mass. A complex image comes as two real vectors.
func (o *operator) complete(x [][]float64) (images [][]float64) {
	n, m, parts := o.shape.Unknowns, len(o.border.Columns), o.parts()
	for block := range slices.Chunk(x, solveBlock) {
		rhs := o.spread(block, o.load)
		o.solver().Solve(rhs...)
		for _, v := range rhs {
			for part := range parts {
				images = append(images, slices.Concat(v[part*n:][:n], v[parts*n+part*m:][:m]))
			}
		}
	}
	return images
}

// restrict returns a real vector of all the unknowns as one that T acts on. It
// takes nil for zero.
func (o *operator) restrict(full []float64) []float64 {
	v := make([]float64, len(o.index))
	if full != nil {
		for c, i := range o.index {
			v[c] = full[i] * o.scale[c]
		}
	}
	return v
}

// weights returns those of the inner product, for all the unknowns. Their sum is 1.
func (o *operator) weights() []float64 {
	w, length := make([]float64, o.shape.Unknowns), floats.Norm(o.scale, 2)
	for c, i := range o.index {
		w[i] = (o.scale[c] / length) * (o.scale[c] / length)
	}
	return w
}
