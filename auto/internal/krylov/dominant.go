package krylov

import (
	"context"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

// A Selection says which eigenvalues [Dominant] should find.
type Selection struct {
	// All eigenvalues larger than Radius are wanted, if that is positive, and at
	// least the Count largest.
	Radius float64
	Count  int
	// Tolerance returns the residual allowed for an eigenvalue. If it is nil, all
	// go to rounding error.
	Tolerance func(value complex128) float64
	// Start holds vectors near the wanted subspace, such as an earlier Basis.
	Start [][]float64
	// Probe is the number of Arnoldi steps from a random vector that must show
	// nothing new. The default of 8 suits an operator whose eigenvalues fall fast.
	Probe int
	// MaxProducts limits the work; the default is 1000.
	MaxProducts int
}

// An Eigenpair is an eigenvalue with its right eigenvector, which has norm 1.
type Eigenpair struct {
	Value complex128
	// Error bounds the error of Value to first order, for an exact operator.
	Error float64
	// Im is nil if the value is real.
	Re, Im []float64
}

// A Subspace is an invariant subspace of a real operator A.
type Subspace struct {
	// Pairs are sorted by falling size. A repeated eigenvalue is repeated, and
	// one with a positive imaginary part is followed by its conjugate.
	Pairs []Eigenpair
	// Basis is an orthonormal basis Q, and Matrix is Qᵀ·A·Q, or nil if Q is empty.
	Basis    [][]float64
	Matrix   *mat.Dense
	Products int
}

// dominantCapacity is the dimension at which [Dominant] restarts.
const dominantCapacity = 40

// Dominant returns the largest eigenvalues of a real operator on n unknowns.
//
// One Arnoldi run sees a repeated eigenvalue once. So when the wanted pairs have
// converged it starts another from a random vector, until one adds nothing. With
// [ErrNotConverged] it returns its best approximations.
func Dominant(ctx context.Context, operator Operator, n int, s Selection) (Subspace, error) {
	if s.Probe == 0 {
		s.Probe = 8
	}
	if s.MaxProducts == 0 {
		s.MaxProducts = 1000
	}
	var a Arnoldi
	a.Reset(operator, n, false)
	if err := a.Start(ctx, s.Start...); err != nil {
		return Subspace{}, err
	}
	random := make([]float64, n)
	var before []Eigenpair
	for run := uint64(0); ; run++ {
		p, err := a.Converge(ctx, s.goal, dominantCapacity, s.MaxProducts-a.products)
		if err != nil {
			return Subspace{}, err
		}
		wanted, pending := s.goal(p)
		pairs := a.eigenpairs(p, wanted)
		a.Restart(p, wanted)
		if len(pending) == 0 && run > 0 && !gained(before, pairs) {
			return a.subspace(pairs), nil
		}
		if a.products >= s.MaxProducts {
			return a.subspace(pairs), ErrNotConverged
		}
		before = pairs
		next := []Direction{a.Add(vec.Random(random, run))}
		for range s.Probe {
			if next, err = a.Expand(ctx, next...); err != nil {
				return Subspace{}, err
			}
		}
	}
}

// Start adds vectors to the search space, as one block.
func (a *Arnoldi) Start(ctx context.Context, vectors ...[]float64) error {
	for _, v := range vectors {
		a.Add(v)
	}
	all := make([]Direction, a.basis.size()-len(a.columns))
	for j := range all {
		all[j] = make(Direction, j+1)
		all[j][j] = 1
	}
	_, err := a.Expand(ctx, all...)
	return err
}

func (s Selection) goal(p *Projection) (wanted, pending []*Pair) {
	for _, pair := range p.Pairs {
		if Width(wanted) >= s.Count && (s.Radius == 0 || cmplx.Abs(pair.Value) <= s.Radius) {
			break
		}
		wanted = append(wanted, pair)
		if pair.Residual > p.Rounding && (s.Tolerance == nil || pair.Residual > s.Tolerance(pair.Value)) {
			pending = append(pending, pair)
		}
	}
	return wanted, pending
}

// gained reports whether a list has more eigenvalues, or larger ones, than before.
func gained(before, now []Eigenpair) bool {
	for i, e := range now {
		if i >= len(before) || cmplx.Abs(e.Value) > cmplx.Abs(before[i].Value)+e.Error+before[i].Error {
			return true
		}
	}
	return false
}

// eigenpairs lists Ritz pairs with their conjugates. Errors turn a double real
// eigenvalue into a complex pair as often as not, so a pair that is real within
// its error becomes two real ones.
func (a *Arnoldi) eigenpairs(p *Projection, pairs []*Pair) (list []Eigenpair) {
	for _, pair := range pairs {
		e := Eigenpair{Value: pair.Value, Error: pair.Condition * (pair.Residual + p.Rounding)}
		e.Re, e.Im = a.Vector(p.Coordinates(pair))
		other := e
		switch {
		case pair.Width == 1:
			list = append(list, e)
			continue
		case imag(e.Value) <= e.Error:
			e.Value, e.Error = complex(real(e.Value), 0), e.Error+imag(e.Value)
			floats.Scale(1/floats.Norm(e.Re, 2), e.Re)
			floats.Scale(1/vec.Project(nil, e.Im, [][]float64{e.Re}, nil), e.Im)
			e.Im, other = nil, Eigenpair{Value: e.Value, Error: e.Error, Re: e.Im}
		default:
			other.Value, other.Im = cmplx.Conj(e.Value), floats.ScaleTo(make([]float64, len(e.Im)), -1, e.Im)
		}
		list = append(list, e, other)
	}
	return list
}

func (a *Arnoldi) subspace(pairs []Eigenpair) Subspace {
	m := a.Dimension()
	s := Subspace{Pairs: pairs, Basis: a.basis.vectors[:m:m], Products: a.products}
	if m > 0 {
		s.Matrix = mat.NewDense(m, m, nil)
	}
	for j, column := range a.columns {
		for i, x := range column[:m] {
			s.Matrix.Set(i, j, real(x))
		}
	}
	return s
}
