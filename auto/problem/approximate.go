package problem

// An Approximator is a [Differentiator] that may take differences. A caller that
// knows the scales of the fields can then take its own at less cost.
type Approximator interface {
	// Approximates reports whether the derivatives come from differences.
	Approximates() bool
}
