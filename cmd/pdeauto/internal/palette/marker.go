package palette

import (
	"math"

	"github.com/pdeauto/pdeauto/auto/store"
)

// A Marker is the symbol of a kind of point.
type Marker struct {
	Meaning string       `json:"meaning"`
	Outline [][2]float64 `json:"outline"` // a polygon around the origin, in points, y upwards
	Fill    Colour       `json:"fill"`
	// Rank orders the kinds: 0 for routine output, 1 for a user's point, and 2
	// for what the computation found. Higher ones are drawn on top and named first.
	Rank int `json:"rank"`
}

// MarkerOf returns the symbol of a kind of labelled point.
func MarkerOf(kind store.Kind) Marker {
	symbol := kind.Symbol()
	shape := shapes[symbol.Shape]
	m := Marker{Meaning: kind.Meaning(), Fill: Colour(symbol.Fill)}
	m.Outline = star(shape.corners, symbol.Radius, shape.inner*symbol.Radius, shape.turn*math.Pi/180)
	if kind.Bifurcation() || kind == store.MX {
		m.Rank = 2
	} else if kind == store.UZ {
		m.Rank = 1
	}
	return m
}

// shapes holds the polygon for each [store.Symbol.Shape]: every other corner is at
// the fraction inner of the radius, and the first is turned by so many degrees.
var shapes = map[string]struct {
	corners     int
	inner, turn float64
}{
	"circle": {24, 1, 0}, "square": {4, 1, 45}, "diamond": {4, 1, 0}, "pentagon": {5, 1, 90}, "hexagon": {6, 1, 0},
	"up": {3, 1, 90}, "down": {3, 1, -90}, "left": {3, 1, 180}, "right": {3, 1, 0}, "star": {10, 0.45, 90}, "cross": {8, 0.3, 45},
}

// star returns a polygon whose corners are at two radii in turn.
func star(corners int, outer, inner, angle float64) [][2]float64 {
	outline := make([][2]float64, corners)
	for i := range outline {
		r := [2]float64{outer, inner}[i%2]
		sin, cos := math.Sincos(angle + 2*math.Pi*float64(i)/float64(corners))
		outline[i] = [2]float64{math.Round(100*r*cos) / 100, math.Round(100*r*sin) / 100}
	}
	return outline
}
