package curve

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/arc"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

const (
	// steep is the least relative change of a parameter along a unit of the curve
	// at which holding it determines a point well.
	steep = 0.02
	// aligned is the least cosine between the tangents of one curve on two meshes.
	aligned = 0.9995
	// constant is the relative change along a unit of the curve below which a
	// parameter does not change.
	constant = 1e-6
)

// An Origin is a special point, or a guess at one, from which a curve starts.
type Origin struct {
	Problem problem.Problem
	At      problem.State
	// Kind is LP, HB or BP.
	Kind store.Kind
	// Multiplicity is the number of critical eigenvectors; 0 means 1.
	Multiplicity int
	// Omega is the frequency of a Hopf point; 0 starts at a Bogdanov-Takens point.
	Omega float64
	// Plane holds the indices of the two parameters in which the curve lies,
	// and Bound those that the problem's own conditions free.
	Plane [plane]int
	Bound []int
	// Held is the parameter of the plane, 0 or 1, that keeps its value, unless the
	// curve runs along the other.
	Held int
	// Weights are those of the [family.Site] at which the point was found.
	Weights []float64

	// Tangent, which may be nil, is that of the curve on which the point was
	// found: du, then the change of the plane and of the bound parameters.
	Tangent []float64
	// Special is the type of the point on that curve, or None. Two curves may
	// cross at a special point, and the tangent then tells them apart.
	Special store.Kind
}

// Starts returns the start of the curve through a point, or of several curves if
// a multiple point splits, with a note for the user that may be empty. The
// tangent goes on as the origin's does, or else raises the first parameter of
// the plane that changes.
func Starts(ctx context.Context, set *constants.Set, o Origin) (starts []family.Start, note string, err error) {
	if o.Multiplicity < 1 || o.Kind == store.LP {
		o.Multiplicity = 1
	}
	start, err := begin(ctx, set, o, 0)
	switch {
	case err != nil:
		return nil, "", err
	case o.Multiplicity > 1 && o.Special == store.None:
		return separate(ctx, set, o, start)
	}
	return []family.Start{start}, "", nil
}

// begin returns the start of the curve of the eigenvalues near offset + iω.
func begin(ctx context.Context, set *constants.Set, o Origin, offset float64) (family.Start, error) {
	c, guess, err := o.curve(set)
	if err == nil {
		err = c.seed(guess.At, offset)
	}
	if err != nil {
		return family.Start{}, err
	}
	seeded := c.borders
	site, err := c.converge(ctx, set, guess.Clone(), o.Held)
	crossed := o.Special != store.None && o.Tangent != nil
	switch {
	case err != nil && !arc.Recoverable(err):
		return family.Start{}, err
	case crossed && (err != nil || math.Abs(c.cosine(site.Tangent, o.Tangent)) < aligned):
		// Newton's method is singular here, so the point stays as it was stored.
		c.borders, c.last, site = seeded, nil, guess
		if site.Tangent, err = c.complete(site.At, o.Tangent); err != nil {
			return family.Start{}, err
		}
	case err != nil:
		return family.Start{}, fmt.Errorf("no curve of %ss could be started from this point: %s (%w)", o.Kind.Meaning(), c.Diagnose(site.At), err)
	}
	start := family.Start{Site: site, Exact: true}
	start.Site.Special = family.Special{Type: o.Special, Multiplicity: o.Multiplicity}
	start.OneSided = c.orient(site, o)
	return start, c.persists(site)
}

// curve returns the origin's curve, as yet without borders, and its state there.
func (o Origin) curve(set *constants.Set) (*Curve, family.Site, error) {
	s := spec{
		kind: o.Kind, multiplicity: o.Multiplicity, free: slices.Concat(o.Plane[:], o.Bound), users: len(o.At.Par),
		stability: set.Task == constants.SteadyWithStability, detects: set.DetectBifurcations, modes: set.Modes,
	}
	shape := o.Problem.Shape()
	l := linear{o.Problem.NewJacobian(), shape.Unknowns, shape.Conditions}
	if err := l.jacobian.Update(o.At, s.free); err != nil {
		return nil, family.Site{}, err
	}
	s.units = measure(set, o, l)
	c := newCurve(o.Problem, s, borders{peak: o.Omega * o.Omega})
	site := family.Site{Family: c, At: clone(o.At), Free: s.allFree(), Weights: o.Weights}
	site.At.Par = append(site.At.Par, slices.Repeat([]float64{1}, s.internal())...)
	if o.Kind == store.HB {
		site.At.Par[s.users] = o.Omega * o.Omega / (s.units.rate * s.units.rate)
	}
	return c, site, nil
}

// converge moves a site onto the curve, and gives it its tangent.
func (c *Curve) converge(ctx context.Context, set *constants.Set, site family.Site, held int) (family.Site, error) {
	n, sizes := c.shape.Unknowns, c.spec.units.parameters
	e, err := c.differentiate(site.At)
	if err != nil {
		return site, err
	}
	c.chooseCrossing(e)

	// No tangent is orthogonal to a random row but by accident. At a cusp only u
	// moves, along the null vector.
	row := append(c.widen(c.rows()[0]), make([]float64, c.spec.internal())...)
	floats.Div(vec.Random(row[n:n+plane], 1), sizes[:plane])
	if site.Tangent, err = c.tangent(site, row); err != nil {
		return site, err
	}
	row = c.dual(site.Tangent)
	fixed := make([]float64, len(row))
	switch {
	case c.spec.kind == store.HB && c.borders.peak == 0:
		fixed[len(fixed)-1] = 1
	case math.Abs(site.Tangent[n+held]) > steep*sizes[held]:
		fixed[n+held] = 1 / sizes[held]
	default:
		fixed = row
	}
	if site.At, err = c.correct(ctx, set, site, fixed); err != nil {
		return site, err
	}
	if e, err = c.differentiate(site.At); err != nil {
		return site, err
	}
	c.chooseCrossing(e)
	c.rebase(e)
	site.Tangent, err = c.tangent(site, row)
	return site, err
}

// complete returns a stored tangent with the change of the internal parameters.
func (c *Curve) complete(at problem.State, stored []float64) ([]float64, error) {
	tangent := append(scaled(1/vec.Norm(c.metric.tangent, stored), stored), make([]float64, c.spec.internal())...)
	if c.spec.kind != store.HB {
		return tangent, nil
	}
	e, err := c.differentiate(at)
	if err != nil {
		return nil, err
	}
	// Both conditions stay zero along the tangent.
	k, product, square := len(stored), 0.0, 0.0
	for _, gradient := range e.gradients {
		product, square = product+gradient[k]*floats.Dot(gradient, tangent), square+gradient[k]*gradient[k]
	}
	tangent[k] = -product / square
	return tangent, nil
}

// dual returns the row of the inner product with a tangent.
func (c *Curve) dual(tangent []float64) []float64 {
	row, base := make([]float64, len(tangent)), len(c.metric.tangent)
	floats.MulTo(row[:base], c.metric.tangent, tangent[:base])
	return row
}

func (c *Curve) cosine(a, b []float64) float64 {
	weights := c.metric.tangent
	return vec.Dot(weights, a, b) / (vec.Norm(weights, a) * vec.Norm(weights, b))
}

// orient gives a site's tangent its sign. It reports whether the curve lies on
// that side alone, as Hopf points do of a Bogdanov-Takens point.
func (c *Curve) orient(site family.Site, o Origin) (oneSided bool) {
	n, t := c.shape.Unknowns, site.Tangent
	lead := t[n]
	switch oneSided = o.Kind == store.HB && o.Omega == 0 && math.Abs(t[len(t)-1]) > steep*steep; {
	case oneSided:
		lead = t[len(t)-1]
	case o.Tangent != nil:
		lead = c.cosine(t, o.Tangent)
	case math.Abs(lead) < constant*max(math.Abs(site.At.Par[o.Plane[0]]), leastParameter*c.spec.units.steps[0]):
		lead = t[n+1]
	}
	floats.Scale(math.Copysign(1, lead), t)
	return oneSided
}

// persists checks that a branch point needs no forcing, here or a little way
// along the tangent.
func (c *Curve) persists(site family.Site) error {
	for k, beta := range c.spec.forcing(site.At) {
		if math.Abs(beta)+nudge*math.Abs(site.Tangent[len(c.metric.tangent)+k]) > perfect {
			return &problem.InputError{Err: errImperfect}
		}
	}
	return nil
}

// tangent returns the tangent of the norm 1 at a site, on the side of a row.
func (c *Curve) tangent(site family.Site, row []float64) ([]float64, error) {
	j, n := c.NewJacobian(), c.shape.Unknowns
	if err := j.Update(site.At, site.Free); err != nil {
		return nil, err
	}
	var border problem.Border
	for k := range site.Free {
		border.Columns = append(border.Columns, j.Column(k))
	}
	for i := range len(site.Free) - 1 {
		border.Rows = append(border.Rows, j.Row(i))
		for _, column := range border.Columns {
			border.Corner = append(border.Corner, column[n+i])
		}
	}
	border.Rows, border.Corner = append(border.Rows, row), append(border.Corner, row[n:]...)
	factors, err := j.Factor(0, nil)
	if err != nil {
		return nil, err
	}
	tangent := make([]float64, len(row))
	tangent[len(row)-1] = 1
	factors.Border(border, nil).Solve(tangent)
	vec.Normalize(c.metric.tangent, tangent)
	return tangent, nil
}
