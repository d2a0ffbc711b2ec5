package twin

import "math"

// A Real is a float64 that remembers how it depends on the inputs.
type Real struct {
	V    float64
	node *node // nil if it depends on none
}

// A node is one operation on a tape: a function of the node a, or a bilinear
// function of the nodes a and b. The index 0 stands for no node.
type node struct {
	tape        *tape
	index, a, b int32
	value       float64
	da, db      float64 // the first derivatives
	// For one operand, d2 and d3 are the next derivatives by db·a, where the
	// factor db keeps them from overflowing. For two, d2 is the mixed derivative.
	d2, d3 float64
}

// A tape is the operations of one call, in their order.
type tape struct {
	nodes []node
	// roots are the nodes that grow as a power of their operand's change, and
	// have no Taylor series.
	roots []root
	// decisions are the nodes whose small changes may alter the code's path.
	decisions []int32
	// fault says why the tape does not describe the call.
	fault string
}

type root struct {
	index    int32
	exponent float64
}

// Const returns a number that depends on no input.
func Const(v float64) Real { return Real{V: v} }

func (t *tape) push(v float64, a, b int32, da, db, d2, d3 float64) Real {
	i := len(t.nodes)
	if i == cap(t.nodes) {
		t.nodes = append(t.nodes, node{}) // a Real may point into the old array, which stays intact
	}
	t.nodes = t.nodes[:i+1]
	n := &t.nodes[i]
	n.tape, n.index, n.a, n.b = t, int32(i), a, b
	n.value, n.da, n.db, n.d2, n.d3 = v, da, db, d2, d3
	return Real{v, n}
}

// find returns the index of a number that was made during this call.
func (t *tape) find(x Real) int32 {
	n := x.node
	if n.tape != t || int(n.index) >= len(t.nodes) || math.Float64bits(n.value) != math.Float64bits(x.V) {
		t.fault = "it keeps a number from one call to the next"
		return 0
	}
	return n.index
}

// chain returns f(x), given its value and derivatives.
func (x Real) chain(f, d1, d2, d3 float64) Real { return x.scaled(f, 1, d1, d2, d3) }

// scaled is chain with the derivatives taken by scale·x.
func (x Real) scaled(f, scale, d1, d2, d3 float64) Real {
	if x.node == nil {
		return Real{V: f}
	}
	t := x.node.tape
	return t.push(f, t.find(x), 0, d1*scale, scale, d2, d3)
}

// bilinear returns f(x, y), given its value and derivatives.
func bilinear(x, y Real, f, dx, dy, dxy float64) Real {
	switch {
	case y.node == nil:
		if x.node == nil {
			return Real{V: f}
		}
		t := x.node.tape
		return t.push(f, t.find(x), 0, dx, 1, 0, 0)
	case x.node == nil:
		t := y.node.tape
		return t.push(f, t.find(y), 0, dy, 1, 0, 0)
	}
	t := x.node.tape
	return t.push(f, t.find(x), t.find(y), dx, dy, dxy, 0)
}

// with returns x with another value, which differs by a constant or by rounding.
func (x Real) with(v float64) Real { return x.chain(v, 1, 0, 0) }

// root returns a function of x that has the value f, and changes as a power of
// the change of x that is not a polynomial.
func (x Real) root(f, exponent float64) Real {
	y := x.chain(f, 0, 0, 0)
	if n := y.node; n != nil {
		n.tape.roots = append(n.tape.roots, root{n.index, exponent})
	}
	return y
}

// Add returns x + y.
func (x Real) Add(y Real) Real { return bilinear(x, y, x.V+y.V, 1, 1, 0) }

// Sub returns x − y.
func (x Real) Sub(y Real) Real { return bilinear(x, y, x.V-y.V, 1, -1, 0) }

// Mul returns x·y.
func (x Real) Mul(y Real) Real { return bilinear(x, y, x.V*y.V, y.V, x.V, 1) }

// Div returns x/y.
func (x Real) Div(y Real) Real {
	q, r := x.V/y.V, 1/y.V
	return bilinear(x, y.scaled(1, r, -1, 2, -6), q, r, q, r)
}

// Neg returns −x.
func (x Real) Neg() Real { return x.chain(-x.V, -1, 0, 0) }

// Decide returns x, and notes that the path of the code may turn on a small
// change of it. The derivatives of the path taken then need not be those of the
// function: a bisection has none, and nor has an iteration that ends at once.
func (x Real) Decide() Real {
	if x.node != nil {
		t := x.node.tape
		t.decisions = append(t.decisions, t.find(x))
	}
	return x
}

// Eq returns x == y. The path that a tie takes may hold at that one point only.
// Every comparison comes through here.
func (x Real) Eq(y Real) bool {
	if x.V == y.V || x.within(y) || y.within(x) {
		x.Decide()
		y.Decide()
	}
	return x.V == y.V
}

// within reports whether x is inside what may be a guard against 0/0, such as
// |x| < 1e-9. A false alarm costs only a check by differences.
func (x Real) within(guard Real) bool {
	const widest = 1e-4
	return guard.node == nil && math.Abs(x.V) < math.Abs(guard.V) && math.Abs(guard.V) < widest
}

// Lt returns x < y.
func (x Real) Lt(y Real) bool { return !x.Eq(y) && x.V < y.V }

// Le returns x <= y.
func (x Real) Le(y Real) bool { return x.Eq(y) || x.V < y.V }

// Gt returns x > y.
func (x Real) Gt(y Real) bool { return y.Lt(x) }

// Ge returns x >= y.
func (x Real) Ge(y Real) bool { return y.Le(x) }

// Plain returns the value for a use that has no derivative. If x depends on an
// input, that spoils the tape for the reason given.
func (x Real) Plain(reason string) float64 {
	if x.node != nil {
		x.node.tape.fault = reason
	}
	return x.V
}

// Compare is cmp.Compare.
func (x Real) Compare(y Real) int {
	switch {
	case x.Eq(y):
		return 0
	case x.V < y.V:
		return -1
	}
	return 1
}
