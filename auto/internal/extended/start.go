package extended

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// Options describe the special point at which a curve starts.
type Options struct {
	Kind Kind
	// Plane holds the indices of the two parameters in which the curve lies,
	// and Bound those that the problem's own conditions free.
	Plane [2]int
	Bound []int
	// Omega is the frequency of a Hopf point; 0 starts at a Bogdanov-Takens point.
	Omega float64
	// Multiplicity is the number of critical eigenvectors; 0 means 1.
	Multiplicity int
	// Stability asks for eigenvalues, without which no ZH point is found.
	Stability bool
}

// An Origin is a converged and accepted point of a curve.
type Origin struct {
	Curve *Curve
	// At.Par ends with the curve's internal parameters.
	At problem.State
	// Tangent holds du and then the change of each of [Curve.Free]. It is not
	// normalized, and the first parameter of the plane that changes increases.
	Tangent []float64
	// Note is for the user, or empty.
	Note string
}

// Start returns the curve through an approximate special point of p, or
// several curves if a multiple point splits. It changes nothing in at.
func Start(p problem.Problem, at problem.State, o Options) ([]Origin, error) {
	if o.Multiplicity < 1 || o.Kind == Fold {
		o.Multiplicity = 1
	}
	origin, err := begin(p, at, o, 0)
	if err != nil {
		return nil, err
	}
	origins := []Origin{origin}
	if o.Multiplicity > 1 {
		if origins, err = origin.separate(); err != nil {
			return nil, err
		}
	}
	for _, origin := range origins {
		if err := origin.Curve.Accept(origin.At); err != nil {
			return nil, err
		}
	}
	return origins, nil
}

// begin converges onto the curve of the eigenvalues near offset + iω.
func begin(p problem.Problem, at problem.State, o Options, offset float64) (Origin, error) {
	c := newCurve(p, len(at.Par), o, frame{
		reach:  [2]float64{longestReach, longestReach},
		census: census{sign: 1, unstable: -1},
	})
	at = clone(at)
	at.Par = append(at.Par, make([]float64, c.internal())...)
	if o.Kind == Hopf {
		c.omega, at.Par[c.users] = math.Abs(o.Omega), o.Omega*o.Omega
	}
	for _, k := range c.free {
		floor := math.Abs(at.Par[k]) / 10
		if floor < 1e-12 {
			floor = 1
		}
		c.floor = append(c.floor, floor)
	}
	// Any direction but that of the curve will do to begin with.
	c.across = [plane]float64{math.Cos(0.4) * c.scale(at, 0), math.Sin(0.4) * c.scale(at, 1)}
	if _, err := c.seed(at, offset, nil); err != nil {
		return Origin{}, err
	}
	tangent, err := c.converge(at)
	if err != nil {
		return Origin{}, err
	}
	return Origin{Curve: c, At: at, Tangent: tangent}, c.startsToPersist(at, tangent)
}

// converge moves a state onto the curve by Newton's method, with the borders
// following it, and returns the tangent there.
func (c *Curve) converge(at problem.State) ([]float64, error) {
	if at.Old == nil && c.shape.Conditions > 0 {
		at.Old = slices.Clone(at.U)
	}
	n := c.shape.Unknowns
	f := make([]float64, n+c.Shape().Conditions)
	row := c.crossing(at)
	previous := math.Inf(1)
	for range 30 {
		if err := c.Residual(at, f); err != nil {
			return nil, err
		}
		e, err := c.differentiate(at)
		if err != nil {
			return nil, err
		}
		tangent, correction, err := c.newton(e, row, f)
		if err != nil {
			return nil, err
		}
		floats.Scale(1/c.size(at, tangent), tangent)
		row = c.tangentRow(at, tangent)
		c.pin(e, correction, tangent)
		size := c.size(at, correction)
		if c.options.Kind == Hopf {
			size = max(size, math.Abs(correction[len(correction)-1])/(e.rate*e.rate))
		}
		if !(size < 10) {
			break
		}
		c.move(at, -1, correction)
		c.turn(e, tangent)
		c.refresh(e)
		// The first tangent has only a guess at d.
		if size < 1e-10 && previous < 1e-5 || size < 1e-7 && size > previous/2 {
			return c.orient(e, tangent), nil
		}
		previous = size
	}
	return nil, fmt.Errorf("no curve of %vs could be started from this point: %s", c.options.Kind, c.Diagnose(at))
}

// pin slides a correction along the tangent. The label was found with the
// second parameter held, so that keeps its value unless the curve runs nearly
// along the first. A start at a Bogdanov-Takens point keeps κ = 0 instead.
func (c *Curve) pin(e *evaluation, correction, tangent []float64) {
	k, want := c.shape.Unknowns+1, 0.0
	if c.atEnd(e) {
		k, want = len(tangent)-1, e.at.Par[c.users]
	} else if math.Abs(tangent[k]) < 0.02*c.scale(e.at, 1) {
		row := c.tangentRow(e.at, tangent)
		floats.AddScaled(correction, -floats.Dot(row, correction)/floats.Dot(row, tangent), tangent)
		return
	}
	floats.AddScaled(correction, (want-correction[k])/tangent[k], tangent)
	correction[k] = want
}

// atEnd reports whether a point of a Hopf curve is its Bogdanov-Takens point.
func (c *Curve) atEnd(e *evaluation) bool {
	return c.options.Kind == Hopf && math.Abs(e.at.Par[c.users]) < 1e-9*e.rate*e.rate
}

// move adds a multiple of a vector over u and [Curve.Free] to a state.
func (c *Curve) move(at problem.State, step float64, x []float64) {
	n := c.shape.Unknowns
	floats.AddScaled(at.U[:n], step, x[:n])
	for k, p := range c.Free() {
		at.Par[p] += step * x[n+k]
	}
}

// crossing returns a row that no tangent is orthogonal to but by accident. At a
// cusp only u moves, along the null vector.
func (c *Curve) crossing(at problem.State) []float64 {
	n := c.shape.Unknowns
	row := slices.Concat(scaled(1/largest(c.fieldSizes(at)), c.c[0]), make([]float64, c.internal()))
	row[n], row[n+1] = -math.Sin(0.4)/c.scale(at, 0), math.Cos(0.4)/c.scale(at, 1)
	return row
}

// tangentRow returns the row of the inner product with a tangent, in which
// each field and parameter is measured by its size.
func (c *Curve) tangentRow(at problem.State, tangent []float64) []float64 {
	n, sizes := c.shape.Unknowns, c.fieldSizes(at)
	row := make([]float64, len(tangent))
	for i, weight := range c.shape.Weights {
		size := sizes[i%len(sizes)]
		row[i] = weight * tangent[i] / (size * size)
	}
	for k := range c.free {
		row[n+k] = tangent[n+k] / (c.scale(at, k) * c.scale(at, k))
	}
	return row
}

// orient points a tangent of size 1 away from a Bogdanov-Takens point that ends
// the curve, and otherwise up the first parameter that changes.
func (c *Curve) orient(e *evaluation, tangent []float64) []float64 {
	n := c.shape.Unknowns
	lead := tangent[n]
	if math.Abs(lead) < 1e-6*c.scale(e.at, 0) {
		lead = tangent[n+1]
	}
	if c.atEnd(e) {
		lead = tangent[len(tangent)-1]
	}
	return scaled(math.Copysign(1, lead), tangent)
}
