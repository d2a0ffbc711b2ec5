package interval

import "github.com/pdeauto/pdeauto/pde/internal/hook"

// A site is one call of a user's function: at a point of the basis in an element.
type site struct {
	fn       hook.Function
	e, point int
}

// A target is a row of the residual that an output is added to, with a weight.
type target struct {
	row    int
	weight float64
}

// eachInside visits the sites of the residual within the elements, but for those of
// Mass, which are the same as those of PDE.
func (s *System) eachInside(visit func(site)) {
	k, given := s.Space.basis.k, &s.form.equations
	for e := range s.Space.elements() {
		for q := 0; q <= k && given.Flux != nil; q++ {
			visit(site{hook.Flux, e, k + q})
		}
		for point := range k {
			visit(site{hook.PDE, e, point})
			if s.shape.Conditions > 0 && given.Integral != nil {
				visit(site{hook.Integral, e, point})
			}
		}
	}
}

// eachEnd visits the sites of the residual on the boundary.
func (s *System) eachEnd(visit func(site)) {
	for side := 0; side < 2 && !s.Space.periodic; side++ {
		visit(s.endSite(hook.BC, side))
		if s.shape.Conditions > 0 && s.form.equations.BoundaryIntegral != nil {
			visit(s.endSite(hook.BoundaryIntegral, side))
		}
	}
}

func (s *System) endSite(fn hook.Function, side int) site {
	return site{fn, s.Space.endElement(side), s.Space.basis.end(side)}
}

// side returns 0 for a site at the left end, and 1 at the right.
func (s *System) side(at site) int { return at.point - s.Space.basis.end(0) }

// opposite returns the site at the other end, whose fields are b.Far.
func (s *System) opposite(at site) site { return s.endSite(at.fn, 1-s.side(at)) }

// eachEndFlux visits the sites of the flux in the element of an end, each with its
// weight in the outward flux there.
func (s *System) eachEndFlux(end site, visit func(at site, weight float64)) {
	b := s.Space.basis
	for q := 0; q <= b.k && s.form.equations.Flux != nil; q++ {
		visit(site{hook.Flux, end.e, b.k + q}, -b.weak[b.k+s.side(end)][q])
	}
}

// targets appends those of one output at a site. The mass is a factor of −du/dt.
//
// The flux enters in weak form: its divergence at a collocation point is
// −∫ flux·v′ over the point's weight. Its value at an end of the element is the same
// integral for the end's cardinal polynomial, and is matched in place of the highest
// continuous derivative.
func (s *System) targets(list []target, at site, output int) []target {
	on, b := s.Space, s.Space.basis
	switch at.fn {
	case hook.PDE, hook.Mass:
		return append(list, target{on.collocationRow(at.e, at.point, output), 1})
	case hook.Integral:
		return append(list, target{on.unknowns + output, b.weights[at.point] * on.widths[at.e]})
	case hook.BoundaryIntegral:
		return append(list, target{on.unknowns + output, 1})
	case hook.BC:
		if row := s.conditionRows[s.side(at)][output]; row >= 0 {
			list = append(list, target{row, 1})
		}
		return list
	}
	f, q := output/3, at.point-b.k
	if output%3 != 0 || !s.form.weak[f] {
		return list
	}
	for point, weight := range b.weights {
		list = append(list, target{on.collocationRow(at.e, point, f), b.weak[point][q] / (weight * on.widths[at.e])})
	}
	for side := range 2 {
		if on.joined(at.e + side) {
			list = append(list, target{on.matchingRow(at.e+side, f, on.orders[f]-1), b.weak[b.k+side][q]})
		}
	}
	return list
}

// A jump is one side of the continuity of a derivative: the row gets sign times the
// derivative of the field at an end of element e.
type jump struct {
	row, e, field, order int
	at                   *jet
	sign                 float64
}

// eachJump visits the terms of the matching rows, but for those of a flux.
func (s *System) eachJump(visit func(jump)) {
	on := s.Space
	for e := range on.elements() {
		for side := range 2 {
			if !on.joined(e + side) {
				continue
			}
			for f, matched := range on.orders {
				if s.form.weak[f] {
					matched--
				}
				for order := range matched {
					visit(jump{on.matchingRow(e+side, f, order), e, f, order, &on.basis.jets[on.basis.end(side)], float64(1 - 2*side)})
				}
			}
		}
	}
}

// eachSpare visits the unknowns that determine no polynomial. The equation of each
// says that it equals its polynomial.
func (s *Space) eachSpare(visit func(unknown int)) {
	for f, order := range s.orders {
		for _, node := range s.basis.extra[order:] {
			for e := range s.elements() {
				visit(e*s.size + node*s.fields + f)
			}
		}
		visit(s.unknowns - s.fields + f)
	}
}
