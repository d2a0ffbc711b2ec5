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
	const up = math.Pi / 2
	switch kind {
	case store.LP:
		return Marker{"fold", star(24, 2.6, 2.6, 0), 0x1a1a1a, 2}
	case store.BP:
		return Marker{"branch point", star(4, 3.2, 3.2, up/2), 0xffffff, 2}
	case store.HB:
		return Marker{"Hopf point", star(4, 3.6, 3.6, 0), 0xd62728, 2}
	case store.CP:
		return Marker{"cusp", star(3, 3.9, 3.9, up), 0xffc20a, 2}
	case store.BT:
		return Marker{"Bogdanov–Takens", star(3, 3.9, 3.9, -up), 0x40b0a6, 2}
	case store.ZH:
		return Marker{"zero-Hopf", star(10, 4.4, 2, up), 0xc77ddb, 2}
	case store.MX:
		return Marker{"failure", star(8, 4.4, 1.3, up/2), 0xd62728, 2}
	case store.UZ:
		return Marker{"user point", star(24, 2.1, 2.1, 0), 0xffffff, 1}
	case store.EP:
		return Marker{"end point", star(4, 2, 2, up/2), 0x999999, 0}
	}
	return Marker{"regular point", star(24, 1.4, 1.4, 0), 0x999999, 0}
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
