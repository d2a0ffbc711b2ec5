package diagnose

import (
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/assembly"
)

// Advise returns warnings for the user, given a solution.
func Advise(s *assembly.System, at problem.State) []string {
	c, r := s.Constants, s.Space.Ref
	switch {
	case r.Triangle && c.Given("NCOL"):
		return []string{`NCOL has no effect with element = "triangle", whose order is fixed; refine with NTST or IAD`}
	case r.Triangle || r.Order != 2 || r.Dim == 1:
	case !s.Space.Boxes():
		return []string{"NCOL = 2 is of second order at best on elements that are not rectangles; use NCOL = 3 or more"}
	default:
		if j := s.NewJacobian(); j.Update(at, nil, nil) == nil && j.Collocated().Shear() > 0 {
			return []string{"NCOL = 2 is of second order at best for an equation with a mixed derivative such as u.XY; use NCOL = 3 or more"}
		}
	}
	return nil
}
