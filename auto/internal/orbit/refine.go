package orbit

import "github.com/pdeauto/pdeauto/auto/problem"

// Finer implements [problem.Problem]. It adds a collocation point to each
// interval, which raises the order in time by 2, and refines the space.
func (s *system) Finer() (problem.Problem, problem.Transfer, error) {
	return s.refined(s.base.Finer())
}

// Halved implements [problem.Refiner]. It is Finer with the elements halved, if
// the base problem allows that.
func (s *system) Halved() (problem.Problem, problem.Transfer, error) {
	if r, ok := s.base.(problem.Refiner); ok {
		return s.refined(r.Halved())
	}
	return s.Finer()
}

func (s *system) refined(base problem.Problem, space problem.Transfer, err error) (problem.Problem, problem.Transfer, error) {
	if err != nil {
		return nil, nil, err
	}
	g := mesh{newScheme(stages + 1), s.mesh.breaks}
	if s.mesh.scheme.s > stages {
		g = g.halved(0)
	}
	next, err := newSystem(s.setup, base, g)
	if err != nil {
		return nil, nil, err
	}
	transfer := s.transferTo(next, space)
	next.inherit(s.reference, transfer)
	return next, transfer, nil
}

// transferTo returns the interpolation onto another system, and gives that the
// seeds. space carries the base unknowns, and is nil if they are the same.
func (s *system) transferTo(next *system, space problem.Transfer) problem.Transfer {
	n := s.space.Unknowns
	if next.seeds = s.seeds; space != nil {
		next.seeds = nil
		for _, seed := range s.seeds {
			next.seeds = append(next.seeds, space(seed))
		}
	}
	return func(u []float64) []float64 {
		from, block := s.curve(u), make([]float64, s.stride)
		return next.mesh.sample(next.stride, func(dst []float64, phase float64) {
			from.at(block, phase)
			if space == nil {
				copy(dst, block[:n])
			} else {
				copy(dst, space(block[:n]))
			}
			copy(dst[next.space.Unknowns:], block[n:])
		})
	}
}
