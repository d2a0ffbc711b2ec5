package spectrum

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/realform"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// solveBlock is the most right-hand sides given to the solver at once.
const solveBlock = 8

var errNotFinite = errors.New("eigenvalues: the shifted Jacobian is singular at every shift, or not finite")

// An operator is T = (J − σM)⁻¹M, whose eigenvalues are θ = 1/(μ − σ).
//
// T·v depends only on the unknowns that have mass, so it acts on those alone.
// That drops the infinite eigenvalues of index 1, and makes those of index 2
// semisimple zeros of T. The unknowns are scaled so that the plain inner product
// is ∫m·u·v, in which diffusion is nearly symmetric.
type operator struct {
	shape    problem.Shape
	jacobian problem.Jacobian
	border   problem.Border
	scratch  problem.Factors

	index   []int     // the unknowns with mass
	scale   []float64 // of each of them
	balance []float64 // the part of scale that is common to a field
	local   []float64 // the part that is not, beyond the mass; nil until needed

	shift   complex128
	factors [2]problem.Factors // for a real shift, and for a complex one
	solvers [2]problem.Solver
	rhs     [solveBlock][]float64

	solves, factorizations int
}

// bind makes the operator that of j. It reports whether the same unknowns have
// mass as before.
func (o *operator) bind(j problem.Jacobian, r Request) (same bool) {
	o.jacobian, o.border, o.scratch = j, r.Border, r.Scratch
	o.solves, o.factorizations = 0, 0
	old, count := len(o.index), 0
	same = true
	for i, m := range j.Mass()[:o.shape.Unknowns] {
		if m != 0 {
			same = same && count < old && o.index[:old][count] == i
			o.index = append(o.index[:count], i)
			count++
		}
	}
	o.index = o.index[:count]
	if o.balance == nil {
		o.balance = slices.Repeat([]float64{1}, max(o.shape.Fields, 1))
	}
	if same = same && count == old; !same {
		o.local = nil
	}
	o.rescale()
	return same
}

func (o *operator) rescale() {
	mass := o.jacobian.Mass()
	o.scale = o.scale[:0]
	for _, i := range o.index {
		w := o.shape.Weights[i]
		if w <= 0 {
			w = 1 / float64(o.shape.Unknowns)
		}
		o.scale = append(o.scale, math.Sqrt(w*math.Abs(mass[i]))*o.balance[i%len(o.balance)])
	}
	if o.local != nil {
		floats.Mul(o.scale, o.local)
	}
}

// parts is 1 for a real shift and 2 for a complex one.
func (o *operator) parts() int {
	if imag(o.shift) != 0 {
		return 2
	}
	return 1
}

// fitsComplex reports whether there is memory for a complex factorization
// beside the caller's real one.
func (o *operator) fitsComplex() bool { return o.shape.Room >= 5 }

// factor sets the shift.
func (o *operator) factor(shift complex128) error {
	o.shift = shift
	kind := o.parts() - 1
	if o.shape.Room < 7 {
		o.factors[1-kind], o.solvers[1-kind] = nil, nil
	}
	reuse, border := o.factors[kind], o.border
	if kind == 1 {
		border = realform.Border(border, o.shape.Unknowns)
	} else if o.scratch != nil {
		reuse = o.scratch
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

// solve returns (J − σM)⁻¹M·x, in all the unknowns, for at most solveBlock real
// vectors, or half as many complex ones as real and imaginary parts in turn.
// The result is valid until the next call.
func (o *operator) solve(x [][]float64) [][]float64 {
	n, parts, mass := o.shape.Unknowns, o.parts(), o.jacobian.Mass()
	size := parts * (n + len(o.border.Columns))
	rhs := o.rhs[:len(x)/parts]
	for k := range rhs {
		rhs[k] = slices.Grow(rhs[k][:0], size)[:size]
		clear(rhs[k])
	}
	for k, from := range x {
		to := rhs[k/parts][k%parts*n:]
		for c, i := range o.index {
			to[i] = mass[i] * from[c] / o.scale[c]
		}
	}
	o.solvers[parts-1].Solve(rhs...)
	o.solves += len(rhs)
	return rhs
}

// apply replaces vectors, laid out as for solve, by their images under T.
func (o *operator) apply(ctx context.Context, x [][]float64) error {
	n, parts := o.shape.Unknowns, o.parts()
	for block := range slices.Chunk(x, solveBlock) {
		if err := ctx.Err(); err != nil {
			return err
		}
		solutions := o.solve(block)
		for k, to := range block {
			from := solutions[k/parts][k%parts*n:]
			for c, i := range o.index {
				to[c] = from[i] * o.scale[c]
			}
			if square := floats.Dot(to, to); math.IsNaN(square) || math.IsInf(square, 0) {
				return errNotFinite
			}
		}
	}
	return nil
}

// complete recovers the unknowns without mass, and the border's parameters, of
// the eigenvector re + i·im, by one step of inverse iteration. im may be nil.
func (o *operator) complete(re, im []float64) (fullRe, fullIm []float64) {
	n, m := o.shape.Unknowns, len(o.border.Columns)
	if im == nil {
		fullRe = slices.Clone(o.solve([][]float64{re})[0])
		vec.Normalize(o.shape.Weights, fullRe)
		return fullRe, nil
	}
	if x := o.solve([][]float64{re, im}); o.parts() == 1 {
		fullRe, fullIm = slices.Clone(x[0]), slices.Clone(x[1])
	} else {
		fullRe = slices.Concat(x[0][:n], x[0][2*n:2*n+m])
		fullIm = slices.Concat(x[0][n:2*n], x[0][2*n+m:])
	}
	norm := math.Hypot(vec.Norm(o.shape.Weights, fullRe), vec.Norm(o.shape.Weights, fullIm))
	floats.Scale(1/norm, fullRe)
	floats.Scale(1/norm, fullIm)
	return fullRe, fullIm
}
