package pde

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// Diagnose implements [problem.Problem].
func (s *system) Diagnose(at problem.State) string {
	j := s.newJacobian()
	free := s.constants.Free
	if err := j.Update(at, free); err != nil {
		return err.Error()
	}
	for _, check := range []func() string{j.emptyEquation, j.absentField, j.idleCondition, j.floatingField} {
		if cause := check(); cause != "" {
			return cause
		}
	}
	return "the equations do not determine the solution near this start. If a symmetry, such as a shift along a periodic direction, " +
		"moves it, add a phase condition with Integral and NINT; otherwise check that BC gives each field a condition on every side, and try another Start"
}

func isZero(v []float64) bool { return !slices.ContainsFunc(v, func(x float64) bool { return x != 0 }) }

// emptyEquation looks for an equation or a boundary condition that reads no field.
func (j *jacobian) emptyEquation() string {
	s := j.s
	r := s.space.Ref
	var scratch space.Frame
	for e := range s.space.Elements() {
		for node := range r.Nodes {
			point := s.space.Point(e, node)
			for i := 0; i < s.fields && point >= 0; i++ {
				if !isZero(j.coefficients[(point*s.fields+i)*s.fields*len(r.Slots):][:s.fields*len(r.Slots)]) {
					continue
				}
				place := s.describePlace(s.space.Frame(e, node, &scratch).X)
				if node < r.Interior {
					return fmt.Sprintf("f[%d] of PDE does not depend on the fields at %s: an equation is missing, or its coefficients vanish at this Start; PDE must set one for each of unames", i, place)
				}
				sides := s.space.Mesh.Base.Sides
				return fmt.Sprintf("a boundary condition is missing: g[%d] of BC does not depend on the values or first derivatives of the fields on the side %q, at %s; BC must set one condition for each field on each of the sides %q",
					i, sides[s.space.Side(e, r.FaceOf(node))], place, sides)
			}
		}
	}
	return ""
}

// reads reports whether any equation at the points first to end uses the given
// slots of a field.
func (j *jacobian) reads(field, first, end int, slots []int) bool {
	for point := first; point < end; point++ {
		for equation := range j.s.fields {
			for _, slot := range slots {
				if j.block(point, equation, field)[slot] != 0 {
					return true
				}
			}
		}
	}
	return false
}

func (j *jacobian) absentField() string {
	s := j.s
	all := []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}[:len(s.space.Ref.Slots)]
	for f, name := range s.constants.Fields {
		if !j.reads(f, 0, s.space.Elements()*s.space.Ref.Interior, all) {
			return fmt.Sprintf("no equation of PDE depends on the field %q; give it one, or remove it from unames", name)
		}
	}
	return ""
}

// idleCondition looks for an integral condition that fixes nothing, or a
// parameter that is freed in vain.
func (j *jacobian) idleCondition() string {
	s := j.s
	freed := j.free[max(0, len(j.free)-s.shape.Conditions):]
	for i, row := range j.rows {
		if isZero(row) {
			return fmt.Sprintf("q[%d] of Integral does not depend on the fields at this start; set all NINT of them, and start a phase condition from a solution that is not constant", i)
		}
	}
	for i, p := range freed {
		if isZero(j.columns[len(j.free)-len(freed)+i]) {
			return fmt.Sprintf("the parameter %q is free, but the equations do not depend on it at this start; list another in ICP, or change Start", s.constants.Parameters[p])
		}
	}
	return ""
}

// floatingField looks for a field that appears only through its derivatives.
func (j *jacobian) floatingField() string {
	s := j.s
	for f, name := range s.constants.Fields {
		fixed := j.reads(f, 0, s.space.Points, []int{0})
		for _, row := range j.rows {
			sum := 0.0
			for i := f; i < len(row); i += s.fields {
				sum += row[i]
			}
			fixed = fixed || sum*sum > 1e-20*floats.Dot(row, row)
		}
		if !fixed {
			return fmt.Sprintf("the field %q is determined only up to a constant, as in a pure Neumann or periodic problem: neither PDE nor BC reads its value at this start. "+
				"Add an Integral condition such as ∫%s = 0, with NINT = 1 and a further parameter in ICP that adds to f, or fix its value on a side", name, name)
		}
	}
	return ""
}

// checkOrder refuses NCOL = 1 for an equation with a mixed derivative, which
// the lowest element cannot represent.
func (j *jacobian) checkOrder() error {
	if j.s.space.Ref.Order == 1 && j.shear() > 0 {
		return problem.Inputf("NCOL = 1 does not converge for an equation with a mixed derivative such as u.XY; use NCOL = 3 or more")
	}
	return nil
}

// Advise implements [problem.Adviser].
func (s *system) Advise(at problem.State) []string {
	c, r := s.constants, s.space.Ref
	switch {
	case r.Triangle && c.Given("NCOL"):
		return []string{`NCOL has no effect with element = "triangle", whose order is fixed; refine with NTST or IAD`}
	case r.Triangle || r.Order != 2 || r.Dim == 1:
	case !s.space.Boxes():
		return []string{"NCOL = 2 is of second order at best on elements that are not rectangles; use NCOL = 3 or more"}
	default:
		if j := s.newJacobian(); j.Update(at, nil) == nil && j.shear() > 0 {
			return []string{"NCOL = 2 is of second order at best for an equation with a mixed derivative such as u.XY; use NCOL = 3 or more"}
		}
	}
	return nil
}
