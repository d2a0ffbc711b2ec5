package space

import (
	"math"

	"github.com/pdeauto/pdeauto/pde/internal/domain"
)

// skewed reports whether a mesh of cubes needs [element.SkewCube]. The
// plain element is stable in a rhombus down to an angle of about 25° + 2.5°·order,
// and in a slender cell only if that is nearly a rectangle. The shear of the
// equations acts as the cosine of such an angle.
func skewed(base *domain.Base, order int, shear float64) bool {
	limit := math.Cos((27+2.5*float64(order))*math.Pi/180) - shear
	if base.Dim != 2 {
		return limit < 0
	}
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
