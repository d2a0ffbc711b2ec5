package interval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
)

// Diagnose implements [problem.Problem].
func (s *System) Diagnose(at problem.State) string {
	j := s.newJacobian()
	if err := j.Update(at, s.form.constants.Free); err != nil {
		return err.Error()
	}
	for _, check := range []func() string{j.emptyEquation, j.emptyCondition, j.excessiveOrder, j.idleCondition, j.floatingField} {
		if cause := check(); cause != "" {
			return cause
		}
	}
	return "the equations do not determine the solution near this start. If a symmetry, such as a shift along a periodic interval, " +
		"moves it, add a phase condition with Integral and NINT; otherwise check that no boundary condition repeats another, and try another Start"
}

func isZero(v []float64) bool { return !slices.ContainsFunc(v, func(x float64) bool { return x != 0 }) }

func (j *jacobian) emptyEquation() string {
	on := j.s.Space
	for e, width := range on.widths {
		for point, t := range on.basis.points[:on.basis.k] {
			for f := range on.fields {
				if isZero(j.blockRow(e, on.collocationRow(0, point, f))) {
					return fmt.Sprintf("f[%d] of PDE does not depend on the fields at x = %.6g: an equation is missing, or its coefficients vanish at this Start; PDE must set one for each of unames",
						f, on.starts[e]+t*width)
				}
			}
		}
	}
	return ""
}

func (j *jacobian) emptyCondition() string {
	on := j.s.Space
	for side, rows := range j.s.conditionRows {
		for entry, row := range rows {
			if row >= 0 && isZero(j.part(row, 0)) && isZero(j.part(row, on.elements()-1)) {
				return fmt.Sprintf("g[%d] of BC does not depend on the fields on the side %q; every entry that BC sets is a condition, so leave it alone there and set another", entry, sides[side])
			}
		}
	}
	return ""
}

// reads reports whether any equation has a term with a derivative of a field.
func (j *jacobian) reads(field, order int) bool {
	for at := field*slots + order; at < len(j.terms); at += j.s.Space.fields * slots {
		if j.terms[at] != 0 {
			return true
		}
	}
	return false
}

// excessiveOrder looks for a field whose highest derivative is in no equation.
func (j *jacobian) excessiveOrder() string {
	for f, order := range j.s.Space.orders {
		name, read := j.s.form.constants.Fields[f], order
		for read >= 0 && !j.reads(f, read) {
			read--
		}
		switch {
		case read < 0:
			return fmt.Sprintf("no equation depends on the field %q at this start; give it one, or remove it from unames", name)
		case read < order:
			return fmt.Sprintf("%q has the order %d, but no equation depends on %s.%s at this start; unless its coefficient vanishes by chance, set orders = { %s = %d }, with as many boundary conditions",
				name, order, name, strings.Repeat("X", order), name, read)
		}
	}
	return ""
}

// idleCondition looks for an integral condition that fixes nothing, or a parameter
// that is freed in vain.
func (j *jacobian) idleCondition() string {
	if i := slices.IndexFunc(j.rows, isZero); i >= 0 {
		return fmt.Sprintf("q[%d] of Integral does not depend on the fields at this start; set all NINT of them, and start a phase condition from a solution that is not constant", i)
	}
	for i := max(0, len(j.free)-len(j.rows)); i < len(j.free); i++ {
		if isZero(j.columns[i]) {
			return fmt.Sprintf("the parameter %q is free, but the equations do not depend on it at this start; list another in ICP, or change Start", j.s.form.constants.Parameters[j.free[i]])
		}
	}
	return ""
}

// floatingField looks for a field to which a constant can be added.
func (j *jacobian) floatingField() string {
	on := j.s.Space
	for f, name := range j.s.form.constants.Fields {
		constant, image := make([]float64, on.unknowns), make([]float64, on.unknowns)
		for i := f; i < len(constant); i += on.fields {
			constant[i] = 1
		}
		if j.Apply(image, constant, false); isZero(image) && len(j.rows) == 0 {
			return fmt.Sprintf("the field %q is determined only up to a constant: neither PDE nor BC fixes its value at this start. "+
				"Add an Integral condition such as ∫%s = 0, with NINT = 1 and a further parameter in ICP that adds to f, or fix its value at an end", name, name)
		}
	}
	return ""
}

// Advise implements [problem.Adviser].
func (s *System) Advise(at problem.State) []string {
	warnings := hook.UnknownNames(s.form.equations, s.Space.Mesh.Base.Sides, nil)
	j := s.newJacobian()
	if j.Update(at, nil) != nil {
		return warnings
	}
	for _, warning := range []string{j.excessiveOrder(), j.wrongEnd()} {
		if warning != "" {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

// wrongEnd looks for a split of the conditions with which no evolution in time is
// well posed. It judges only equations that each have a mass and, of the highest
// derivatives, that of their own field alone. An even order then needs half its
// conditions at each end, and an odd order one more where short waves come in.
func (j *jacobian) wrongEnd() string {
	on, form := j.s.Space, j.s.form
	if form.constants.Task == constants.Steady || on.periodic || form.coupled {
		return ""
	}
	for side, given := range form.conditions {
		e, point, needed := on.endElement(side), side*(on.basis.k-1), 0
		for f, order := range on.orders {
			speed := j.termsOf(e, point, f, f)[order] * j.mass[on.collocationRow(e, point, f)]
			for other, highest := range on.orders {
				if other != f && highest > 0 && j.termsOf(e, point, f, other)[highest] != 0 || order > 0 && speed == 0 {
					return ""
				}
			}
			// u_t = u_x carries waves to the left, and u_t = u_xxx to the right.
			fromLeft := (speed < 0) == (order == 1)
			if needed += order / 2; order%2 == 1 && fromLeft == (side == 0) {
				needed++
			}
		}
		if needed != len(given) {
			return fmt.Sprintf("as an evolution in time these equations need %d boundary condition(s) on the %s, but BC sets %d there, so their stability means nothing; "+
				"for a boundary value problem set IPS = 4, and otherwise move conditions to the other end", needed, sides[side], len(given))
		}
	}
	return ""
}
