package arc

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// A Node is a point of the curve. It does not change once it has been settled.
type Node struct {
	X, T []float64 // T is the unit tangent
	// Sign and LogDet give the determinant of G′ bordered by T, which changes
	// sign at a simple branch point and not at a fold. The sign 0 is unknown.
	Sign   int
	LogDet float64
	// Forces are the β that hold the neutral modes.
	Forces []float64
	// Lag is the relative size of the update that was made after the linearization.
	Lag float64
}

// Reversed returns the node as seen from the other direction.
func (n Node) Reversed() Node {
	n.T, n.Sign = floats.ScaleTo(make([]float64, len(n.T)), -1, n.T), -n.Sign
	return n
}

// Settle factors at a corrected point, and returns it with its determinant and
// with its tangent, on the side of the hyperplane to which forward points. The
// new factors make one more update, and serve the next correction.
func (c *Corrector) Settle(ctx context.Context, x, forward []float64, plan Plan) (Node, error) {
	m, node := c.Matrix, Node{X: x}
	for again := true; ; again = false {
		if err := c.Factor(x, forward); err != nil {
			return node, err
		}
		d, null := c.stored(0), c.System.Unit(len(x)-1)
		if err := c.System.Residual(x, d); err != nil {
			return node, err
		}
		c.Updates++
		floats.Scale(-1, d)
		if _, iterates := m.solver.(problem.Inexact); iterates {
			node.Forces = m.solve(looseSolve, d)
			m.Solve(null)
		} else {
			node.Forces = m.solve(tightSolve, d, null)
		}
		m.null = null
		c.confine(d, plan)
		size := c.gauge.size(d, x)
		if size <= 5*c.goal(plan)+c.rounding() || !again && size < c.stagnation() {
			if err := c.move(x, d); err != nil {
				return node, err
			}
			node.Lag = size
			break
		}
		if !again {
			return node, ErrDiverged
		}
		// Old factors underrate the error in a direction that has become soft.
		before, work := slices.Clone(x), m.Factorizations
		if err := c.correct(ctx, x, plan, true); err != nil {
			return node, err
		}
		if m.Factorizations == work && c.gauge.size(floats.SubTo(before, x, before), x) <= loosest {
			break
		}
	}
	node.T = slices.Clone(m.null)
	if norm := c.Metric.Normalize(node.T); !(norm > 0) || math.IsInf(norm, 0) {
		return node, ErrDiverged
	}
	c.determine(&node)
	return node, nil
}

// move makes a last update, and sees to it that the equations exist there.
func (c *Corrector) move(x, d []float64) error {
	if vec.IsZero(d) {
		return nil
	}
	floats.Add(x, d)
	return c.Verify(x)
}

// Verify returns the error of the equations at x, such as a NaN.
func (c *Corrector) Verify(x []float64) error { return c.System.Residual(x, c.trial) }

// Determine factors at a node whose tangent is known, and sets its determinant.
func (c *Corrector) Determine(node *Node, row []float64) error {
	if err := c.Factor(node.X, row); err != nil {
		return err
	}
	c.determine(node)
	return nil
}

// determine divides out the length of the last row along the tangent, to which
// the determinant is proportional.
func (c *Corrector) determine(node *Node) {
	log, sign := c.Matrix.solver.LogDet()
	node.Sign, node.LogDet = sign, log-math.Log(floats.Dot(c.Matrix.row, node.T))
}

// Contraction returns the part of the way from a guess to the settled point x
// that an update with the factors at x fails to cover. It is near 1 if the guess
// was closer to another solution, to which old factors would not converge.
func (c *Corrector) Contraction(guess, x []float64, plan Plan) (float64, error) {
	d, way := c.stored(0), floats.SubTo(c.trial, x, guess)
	if c.gauge.size(way, guess) < stagnant || !c.significant(way, x) {
		return 0, nil
	}
	if err := c.update(d, guess, plan); err != nil {
		return 0, err
	}
	return c.Metric.Distance(d, way) / c.Metric.Norm(way), nil
}

// Point describes a node to its family. It linearizes there unless it has just done so.
func (c *Corrector) Point(node Node) (*family.Point, error) {
	if c.linearized != &node.X[0] {
		if err := c.Linearize(node.X); err != nil {
			return nil, err
		}
	}
	m := c.Matrix
	p := &family.Point{
		At: c.System.State(node.X), Free: c.System.Free, Tangent: node.T,
		Jacobian: m.jacobian, Border: m.Constraints(), Scales: c.Scales(node.X), Sign: node.Sign, LogDet: node.LogDet,
	}
	if m.current {
		p.Factors = m.factors
	}
	if c.System.Shape.Room == 1 && c.steady {
		p.Factors, p.Scratch = nil, m.factors
		m.Discard()
	}
	return p, nil
}

// Site describes a node. It shares the node's vectors.
func (c *Corrector) Site(f family.Family, node Node) family.Site {
	at := c.System.State(node.X)
	at.Old = nil
	return family.Site{Family: f, At: at, Free: c.System.Free, Tangent: node.T, Weights: c.Metric.Factors(), Neutral: c.Matrix.Neutral.Count(), Held: c.Matrix.Neutral.Vectors()}
}

// Place returns the node of a site, with its tangent if it has one.
func (c *Corrector) Place(site family.Site) Node {
	node := Node{X: c.System.Pack(site.At), T: slices.Clone(site.Tangent)}
	if node.T != nil {
		c.Metric.Normalize(node.T)
	}
	return node
}

// Beside returns the solution at a distance along the tangent of a node, which
// need not be a solution itself, with all the digits that it can have.
func (c *Corrector) Beside(ctx context.Context, node Node, distance float64) (Node, error) {
	x := floats.AddScaledTo(c.System.Vector(), node.X, distance, node.T)
	plan := Plan{Row: c.Metric.Dual(node.T), Sharp: true, Damped: true}
	if err := c.Correct(ctx, x, plan); err != nil {
		return Node{}, err
	}
	return c.Settle(ctx, x, plan.Row, plan)
}
