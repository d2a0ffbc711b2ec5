package extended

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// A central difference of first derivatives that are good to 1e-11 is best with
// a relative step of about longestReach. The step is shortened while it moves
// the eigenvalue by more than the fraction largestShift of its unit, as it does
// where fields vary on a scale far below 1.
const (
	longestReach  = 1e-4
	shortestReach = 1e-18
	largestShift  = 1e-3
)

// differentiate evaluates the conditions at a state, with their gradients.
//
// Each condition is −wᵀ·G′·v for vectors whose own changes do not count. Second
// derivatives are symmetric, so its whole gradient is the derivative of −G′ᵀ·w
// in the single direction v.
func (c *Curve) differentiate(at problem.State) (*evaluation, error) {
	e, err := c.evaluate(at)
	if err != nil || e.gradients != nil {
		return e, err
	}
	bends := make([][][]float64, c.parts())
	for part, v := range e.v[0] {
		if bends[part], err = c.bend(e, v, e.w[0], &c.reach[0]); err != nil {
			return nil, err
		}
	}
	gradients := times(c.parts(), e.kappa, func(a, b int) []float64 { return bends[a][b] })
	switch c.options.Kind {
	case Hopf:
		if err := c.addMass(e, gradients); err != nil {
			return nil, err
		}
		for part, w := range e.w[0] {
			// ∂g/∂κ = −wᵀ·M·v[1]
			gradients[part] = append(gradients[part], -weigh(w, c.centre.Mass(), e.v[0][1]))
		}
	case Branch:
		more, err := c.bend(e, e.y, slices.Concat(e.w...), &c.reach[1])
		if err != nil {
			return nil, err
		}
		gradients = append(gradients, more...)
		for i := range gradients {
			gradients[i] = append(gradients[i], make([]float64, c.internal())...)
		}
	}
	for _, gradient := range gradients {
		flush(gradient)
	}
	e.gradients = gradients
	return e, nil
}

// bend returns the derivative of −G′ᵀ·w in a direction, for each left vector w.
func (c *Curve) bend(e *evaluation, direction []float64, left [][]float64, reach *float64) ([][]float64, error) {
	bends := make([][]float64, len(left))
	size := c.size(e.at, direction)
	if size == 0 {
		for i := range bends {
			bends[i] = c.centre.right()
		}
		return bends, nil
	}
	if err := c.shorten(e, scaled(1/size, direction), reach); err != nil {
		return nil, err
	}
	step := *reach / size
	// Near a cusp the eigenvalue moves little even in a step that is too long. Once
	// the fields are known to be small, their own size is the better guide.
	if own := longestReach * largest(e.at.U); *reach < longestReach && own < *reach {
		step = max(own, *reach/100) / size
		if err := c.probe.Update(c.displace(e.at, -step, direction), c.free); err != nil {
			return nil, err
		}
	}
	for i, w := range left {
		bends[i] = c.probe.pull(w)
	}
	if err := c.probe.Update(c.displace(e.at, step, direction), c.free); err != nil {
		return nil, err
	}
	for i, w := range left {
		floats.Sub(bends[i], c.probe.pull(w))
		floats.Scale(0.5/step, bends[i])
	}
	return bends, nil
}

// shorten linearizes the probe one step back along a direction of size 1,
// cutting the step until the eigenvalue hardly moves.
func (c *Curve) shorten(e *evaluation, direction []float64, reach *float64) error {
	v, w := e.v[0][0], e.w[0][0]
	here := c.centre.push(v)
	limit := largestShift * e.mass * max(e.rate, c.centre.Reach().Growth)
	previous := math.Inf(1)
	for ; ; *reach /= 8 {
		err := c.probe.Update(c.displace(e.at, -*reach, direction), c.free)
		if _, outside := errors.AsType[*problem.NotFiniteError](err); outside && *reach > shortestReach {
			continue
		}
		if err != nil || limit == 0 || *reach <= shortestReach {
			return err
		}
		shift := 0.0
		for i, x := range c.probe.push(v) {
			shift += math.Abs(w[i] * (x - here[i]))
		}
		// A small shift that does not shrink with the step is rounding error.
		if shift <= limit || shift > previous/2 && shift < 10*limit {
			return nil
		}
		previous = shift
	}
}

// Amplitude returns a change of u that moves the critical eigenvalue markedly,
// or 1 if that is less. The conditions fix u no better than to the rounding
// error of this, even where u is zero.
func (c *Curve) Amplitude() float64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.reach[0] / longestReach
}

// size returns the largest relative change that a right vector makes.
func (c *Curve) size(at problem.State, direction []float64) float64 {
	n, fields := c.shape.Unknowns, c.fieldSizes(at)
	size := 0.0
	for i, d := range direction[:n] {
		size = max(size, math.Abs(d)/fields[i%len(fields)])
	}
	for k, d := range direction[n : n+len(c.free)] {
		size = max(size, math.Abs(d)/c.scale(at, k))
	}
	return size
}

// fieldSizes returns the largest value of each field, or 1 if that is more.
func (c *Curve) fieldSizes(at problem.State) []float64 {
	sizes := slices.Repeat([]float64{1}, c.shape.Fields)
	for i, u := range at.U[:c.shape.Unknowns] {
		sizes[i%len(sizes)] = max(sizes[i%len(sizes)], math.Abs(u))
	}
	return sizes
}

// displace returns the base's state at a step along a right vector.
func (c *Curve) displace(at problem.State, step float64, direction []float64) problem.State {
	n := c.shape.Unknowns
	moved := problem.State{U: slices.Clone(at.U[:n]), Par: slices.Clone(at.Par[:c.users]), T: at.T, Old: at.Old}
	if at.Old == nil && c.shape.Conditions > 0 {
		moved.Old = at.U
	}
	floats.AddScaled(moved.U, step, direction[:n])
	for k, p := range c.free {
		moved.Par[p] += step * direction[n+k]
	}
	return moved
}

// addMass adds j·wᵀ·dM·v to the gradients of the Hopf conditions. It moves all
// the nodes of a field at once, which is exact for a mass that depends on the
// parameters and on the values of the fields.
func (c *Curve) addMass(e *evaluation, gradients pair) error {
	n, fields, sizes := c.shape.Unknowns, c.shape.Fields, c.fieldSizes(e.at)
	wv := times(2, e.kappa, func(a, b int) []float64 {
		return floats.MulTo(make([]float64, n), e.w[0][a][:n], e.v[0][b][:n])
	})
	jwv := pair{scaled(-e.kappa, wv[1]), wv[0]}
	for k := range fields + len(c.free) {
		// entry returns the unknown through which the mass of row i moves.
		entry, step := func(int) int { return n + k - fields }, longestReach
		if k < fields {
			entry, step = func(i int) int { return i - i%fields + k }, c.reach[0]*sizes[k]
		} else {
			step *= c.scale(e.at, k-fields)
		}
		direction := c.centre.right()
		for i := range n {
			direction[entry(i)] = 1
		}
		above, errAbove := c.massAt(c.displace(e.at, step, direction))
		below, errBelow := c.massAt(c.displace(e.at, -step, direction))
		if err := errors.Join(errAbove, errBelow); err != nil {
			return err
		}
		for i := range n {
			for part, x := range jwv {
				gradients[part][entry(i)] += x[i] * (above[i] - below[i]) / (2 * step)
			}
		}
	}
	return nil
}

// massAt returns M at the cost of a residual: F − M·Rate, for a rate so large
// that F is lost in rounding.
func (c *Curve) massAt(at problem.State) ([]float64, error) {
	const huge = 0x1p200
	at.Rate = slices.Repeat([]float64{-huge}, c.shape.Unknowns)
	f := c.centre.left()
	err := c.base.Residual(at, f)
	floats.Scale(1/huge, f)
	return f, err
}
