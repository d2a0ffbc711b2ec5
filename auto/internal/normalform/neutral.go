package normalform

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
	"github.com/pdeauto/pdeauto/auto/problem"
)

// hold puts a pattern with neutral modes z into a frame that moves with it, at a
// speed β for each: du/dt becomes du/dt − βz, and ⟨z, δu⟩ = 0. Along a periodic
// direction z is ∂u/∂x, and changes with u. Other modes are taken from held, and
// stay as they are, which is exact if the bifurcation does not set them moving.
func (s *System) hold(neutral int, held [][]float64) error {
	if neutral == 0 {
		return nil
	}
	weights := s.shape.Weights
	var translations, basis [][]float64
	if translator, ok := s.problem.(problem.Translator); ok {
		translations = translator.Translations(s.at.U)
	}
	largest := 0.0
	for _, z := range translations {
		largest = max(largest, vec.Norm(weights, z))
	}
	for k, z := range slices.Concat(translations, held) {
		size := 1.0 // that of a held mode
		if k < len(translations) {
			size = largest
		}
		rest := slices.Clone(z[:s.shape.Unknowns])
		vec.Orthogonalize(weights, rest, basis)
		if len(basis) == neutral || vec.Normalize(weights, rest) <= asymmetry*size {
			continue
		}
		if k < len(translations) {
			s.directions = append(s.directions, k)
		}
		z = z[:len(rest)]
		basis, s.slides = append(basis, rest), append(s.slides, z)
		s.border = widen(s.border, len(z), floats.MulTo(make([]float64, len(z)), s.mass, z), floats.MulTo(make([]float64, len(z)), weights, z))
	}
	if len(s.slides) < neutral {
		return errors.New("a neutral mode is not known")
	}
	return nil
}

// addDrift adds −β·∂u/∂x to a rate, for the speeds β of a and the u of b.
func (s *System) addDrift(rate vector, a, b motion) {
	translator := s.problem.(problem.Translator)
	re, im := parts(b.x[:len(rate)])
	res, ims := translator.Translations(re), translator.Translations(im)
	for k, direction := range s.directions {
		for i := range rate {
			rate[i] -= s.speed(a, k) * complex(res[direction][i], ims[direction][i])
		}
	}
}
