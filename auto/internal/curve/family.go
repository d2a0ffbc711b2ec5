package curve

import (
	"context"
	"errors"
	"fmt"
	"math/cmplx"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

const (
	// singularPivot is that of [problem.Solver.Pivot].
	singularPivot = 1e-11
	// perfect is the largest forcing β, relative to the terms of the equations,
	// that the mesh of a symmetric problem may need to keep its branch point.
	perfect = 1e-6
	// together is the distance, in the unit of eigenvalues, within which they
	// count as one multiple eigenvalue at the start. Once followed as one, they
	// may drift apart by the factor drift.
	together, drift = 1e-6, 10
)

const errNeutralSaddle = family.End("the curve of Hopf points ends at a Bogdanov-Takens point, where omega is 0; to follow it the other way, reverse DS")

var errImperfect = errors.New("the branch point does not persist: the branches come apart as the second parameter changes. " +
	"Only a branch point on a trivial branch, or one that breaks a symmetry of the equations and of the mesh, can be followed in two parameters; " +
	"change the parameter a little and follow the fold that appears instead")

// Problem implements [family.Family].
func (c *Curve) Problem() problem.Problem { return c }

// On implements [family.Family].
func (c *Curve) On(p problem.Problem) family.Family {
	other := p.(*Curve)
	if other != c {
		return other
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	same := newCurve(c.base, c.spec, c.borders)
	if c.last != nil {
		same.last = &evaluation{v: c.last.v}
	}
	return same
}

// Traits implements [family.Family].
func (c *Curve) Traits() family.Traits {
	return family.Traits{Stability: c.spec.stability, Rebases: true}
}

// Accept implements [family.Family]. It makes the point the one near which the
// system is regular, unless the curve has stopped being one of its kind.
func (c *Curve) Accept(_ context.Context, p *family.Point) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	e, err := c.differentiate(p.At)
	switch {
	case err != nil:
		return err
	case e.kappa < 0 && !c.hasNoFrequency(p.At):
		return errNeutralSaddle
	case largest(c.spec.forcing(p.At)) > perfect:
		return errImperfect
	case c.spread(e) > drift*together:
		return fmt.Errorf("the %s of multiplicity %d splits here; find the separate points in one parameter, and follow each", c.spec.kind.Meaning(), c.spec.multiplicity)
	}
	c.borders.peak = max(c.borders.peak, e.kappa)
	// Where another eigenvalue passes through the critical one, the null vectors
	// are an arbitrary mixture, and the old borders are the better ones.
	if e.pivot >= singularPivot {
		c.chooseCrossing(e)
		c.rebase(e)
	}
	return nil
}

// spread returns about how far apart the critical eigenvalues are, in their unit.
func (c *Curve) spread(e *evaluation) float64 {
	size := largest(e.g[0][1:])
	if c.spec.kind == store.HB {
		size = max(size, largest(e.g[1][1:])*cmplx.Abs(e.j()))
	}
	return size
}
