package extended

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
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
	// Tangent, which may be nil, is that of the curve on which the point was
	// found: du, then the change of the plane and of the bound parameters. It
	// tells the curve from another that crosses it there.
	Tangent []float64
	// Stability asks for eigenvalues, without which no ZH point is found.
	Stability bool

	// literal takes tiny parameters for what they are, and not for zeros.
	literal bool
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
	if err != nil && slices.ContainsFunc(at.Par, roundingError) {
		o.literal = true
		origin, err = begin(p, at, o, 0)
	}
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
	c := newCurve(p, len(at.Par), o, frame{reach: [2]float64{longestReach, longestReach}})
	at = clone(at)
	at.Par = append(at.Par, make([]float64, c.internal())...)
	if o.Kind == Hopf {
		c.omega, at.Par[c.users] = math.Abs(o.Omega), o.Omega*o.Omega
	}
	for _, k := range c.free {
		floor := math.Abs(at.Par[k]) / 10
		if floor < 1e-12 || !o.literal && roundingError(at.Par[k]) {
			floor = 1
		}
		c.floor = append(c.floor, floor)
	}
	// Any direction but that of the curve will do to begin with.
	c.across = [plane]float64{math.Cos(0.4) * c.scale(at, 0), math.Sin(0.4) * c.scale(at, 1)}
	if _, err := c.seed(at, offset, nil); err != nil {
		return Origin{}, err
	}
	stored := clone(at)
	tangent, err := c.converge(at)
	if o.Kind != Branch && o.Tangent != nil && (err != nil || c.strays(at, tangent)) {
		return c.resume(stored)
	}
	if err != nil {
		return Origin{}, err
	}
	return Origin{Curve: c, At: at, Tangent: tangent}, c.startsToPersist(at, tangent)
}

// roundingError reports whether a parameter looks like a computed zero, which
// says nothing of its scale.
func roundingError(value float64) bool { return math.Abs(value) < 1e-8 && digits(value) > 12 }

// digits returns the length of the shortest text of a number.
func digits(value float64) int { return len(strconv.FormatFloat(math.Abs(value), 'e', -1, 64)) }

// strays reports whether a tangent leaves the line of the stored one. The
// parameters are measured both by their sizes and as they are, since one that
// is zero but for rounding has no size.
func (c *Curve) strays(at problem.State, tangent []float64) bool {
	old := c.options.Tangent
	tangent = tangent[:len(old)]
	weights, _ := c.metrics()
	plain := vec.Dot(weights, old, tangent) / (vec.Norm(weights, old) * vec.Norm(weights, tangent))
	row := c.tangentRow(at, old)
	relative := floats.Dot(row, tangent) / math.Sqrt(floats.Dot(row, old)*floats.Dot(c.tangentRow(at, tangent), tangent))
	return min(math.Abs(plain), math.Abs(relative)) < 0.9995
}

// resume starts a curve from a stored point and tangent as they are. It is
// for a point where two curves cross, and Newton's method is singular.
func (c *Curve) resume(at problem.State) (Origin, error) {
	if _, err := c.seed(at, 0, nil); err != nil {
		return Origin{}, err
	}
	e, err := c.differentiate(at)
	if err != nil {
		return Origin{}, err
	}
	tangent := slices.Clone(c.options.Tangent)
	if c.options.Kind == Hopf {
		// Both conditions stay zero along the tangent, which gives its change of κ.
		k, product, square := len(tangent), 0.0, 0.0
		for part, gradient := range e.gradients {
			weight := gradient[k] * math.Pow(e.rate, float64(2*part))
			product, square = product+weight*floats.Dot(gradient[:k], tangent), square+weight*gradient[k]
		}
		tangent = append(tangent, -product/square)
	}
	return Origin{Curve: c, At: at, Tangent: c.orient(e, scaled(1/c.size(at, tangent), tangent))}, nil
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

// pin slides a correction along the tangent. The parameter that the user set,
// which has the fewer digits, keeps its value unless the curve runs nearly along
// the other. A start at a Bogdanov-Takens point keeps κ = 0 instead.
func (c *Curve) pin(e *evaluation, correction, tangent []float64) {
	held := 1
	if digits(e.at.Par[c.free[0]]) < digits(e.at.Par[c.free[1]]) {
		held = 0
	}
	k, want := c.shape.Unknowns+held, 0.0
	if c.atEnd(e) {
		k, want = len(tangent)-1, e.at.Par[c.users]
	} else if math.Abs(tangent[k]) < 0.02*c.scale(e.at, held) {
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
