package extended

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/spectrum"
	"github.com/pdeauto/pdeauto/auto/problem"
)

const (
	// together is the distance, in the unit of eigenvalues, within which they
	// count as one multiple eigenvalue.
	together = 1e-6
	// nudge is the relative distance from a multiple point at which its
	// eigenvalues have either parted or will stay together.
	nudge = 4e-3
)

var errNeutralSaddle = errors.New("the curve of Hopf points ends at a Bogdanov-Takens point, where omega is 0; to follow it the other way, reverse DS")

var errImperfect = errors.New("the branch point does not persist: the branches come apart as the second parameter changes. " +
	"Only a branch point on a trivial branch, or one that breaks a symmetry of the equations and of the mesh, can be followed in two parameters; " +
	"change the parameter a little and follow the fold that appears instead")

// persists checks that a converged point is a special point of the curve's kind
// and multiplicity.
func (c *Curve) persists(e *evaluation) error {
	switch {
	case c.options.Kind == Hopf && e.at.Par[c.users] < -1e-7*e.rate*e.rate:
		return errNeutralSaddle
	case c.options.Kind == Branch && c.gap(e, e.at.Par[c.users:]) > 1e-6:
		return errImperfect
	case c.spread(e) > 10*together:
		return fmt.Errorf("the %v of multiplicity %d splits here; find the separate points in one parameter, and follow each", c.options.Kind, len(c.b))
	}
	return nil
}

// startsToPersist checks that β does not grow along the tangent.
func (c *Curve) startsToPersist(at problem.State, tangent []float64) error {
	if c.options.Kind != Branch {
		return nil
	}
	e, err := c.differentiate(at)
	if err != nil {
		return err
	}
	if c.gap(e, tangent[c.shape.Unknowns+len(c.free):]) > 1e-4 {
		return &problem.InputError{Err: errImperfect}
	}
	return nil
}

// gap returns the square of the relative distance by which a forcing β parts
// two branches. They solve r(z, d) = β, in the amplitude z of the null vector,
// and near the branch point r is a quadratic form.
func (c *Curve) gap(e *evaluation, beta []float64) float64 {
	v, length := e.v[0][0], len(e.y)
	zz, zd := floats.Dot(e.gradients[0][:length], v), floats.Dot(e.gradients[0][:length], e.y)
	dd := floats.Dot(e.gradients[1][:length], e.y)
	amplitude := c.reach[0] / longestReach / c.size(e.at, v)
	if largest(beta) < 1e-11*amplitude*e.rate*e.mass {
		return 0
	}
	return largest(beta) / (amplitude * math.Sqrt(math.Abs(zd*zd-zz*dd)))
}

// spread returns about how far apart the critical eigenvalues are, in their unit.
func (c *Curve) spread(e *evaluation) float64 {
	if len(c.b) == 1 || e.mass == 0 {
		return 0
	}
	size := largest(e.g[0][1:])
	if c.options.Kind == Hopf {
		size = max(size, largest(e.g[1][1:])*cmplx.Abs(e.j()))
	}
	return size / (e.rate * e.mass)
}

// separate looks a little way along the curve through a multiple point. It
// returns the origin itself if the eigenvalues stay together there, and
// otherwise the curve of each group of them.
func (o Origin) separate() ([]Origin, error) {
	c, near := o.Curve, clone(o.At)
	c.move(near, nudge, o.Tangent)
	if _, err := c.converge(near); err != nil {
		return nil, err
	}
	e, err := c.evaluate(near)
	if err != nil || c.spread(e) <= together {
		return []Origin{o}, err
	}
	modes, err := spectrum.New(c.shape).Nearest(context.Background(), c.centre.Jacobian, e.j(),
		spectrum.Request{Border: spectrum.Conditions(c.centre.Jacobian, c.shape, plane), AtLeast: len(c.b)})
	if err != nil {
		return nil, err
	}
	modes = modes[:min(len(modes), len(c.b))]
	var origins []Origin
	for len(modes) > 0 {
		value, before := modes[0].Value, len(modes)
		modes = slices.DeleteFunc(modes, func(m spectrum.Mode) bool { return cmplx.Abs(m.Value-value) <= together*e.rate/2 })
		options := c.options
		options.Omega, options.Multiplicity, options.Tangent = imag(value), before-len(modes), nil
		origin, err := begin(c.base, c.strip(near), options, real(value))
		if err != nil {
			return nil, err
		}
		origins = append(origins, origin)
	}
	if len(origins) > 1 {
		origins[0].Note = fmt.Sprintf("the %v of multiplicity %d splits into %d curves; each starts a little way from it", c.options.Kind, len(c.b), len(origins))
	}
	return origins, nil
}
