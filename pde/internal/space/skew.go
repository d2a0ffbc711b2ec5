package space

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/internal/domain"
)

// skewed reports whether a mesh of quadrilaterals needs [element.SkewSquare]. The
// plain element is stable in a rhombus down to an angle of about 25° + 2.5°·order,
// and in a slender cell only if that is nearly a rectangle.
func skewed(base *domain.Base, order int) bool {
	if base.Dim != 2 {
		return false
	}
	limit := math.Cos((27 + 2.5*float64(order)) * math.Pi / 180)
	for cell := range base.Cells() {
		for corner := range 4 {
			d := base.Map(cell, [3]float64{float64(corner % 2), float64(corner / 2)}).D
			a, b := math.Hypot(d[0][0], d[1][0]), math.Hypot(d[0][1], d[1][1])
			if math.Abs(d[0][0]*d[0][1]+d[1][0]*d[1][1]) > limit*min(a*b, 2*a*a, 2*b*b) {
				return true
			}
		}
	}
	return false
}
