package problem

// A Measured is a [Problem] that knows the size of its domain, which turns the
// mean that [Shape.Weights] give into an integral. Any other has the size 1.
type Measured interface {
	// Volume returns the length, area or volume of the domain.
	Volume() float64
}
