// Package diagnose explains a singular Jacobian (diagnose.go, conserved.go), and
// warns of equations that their discretization does not suit (advise.go, layer.go).
package diagnose

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/assembly"
	"github.com/pdeauto/pdeauto/pde/internal/coefficient"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A linearization is a system with its Jacobian at one state.
type linearization struct {
	s        *assembly.System
	at       problem.State
	jacobian *assembly.Jacobian
	table    *coefficient.Table
}

func linearize(s *assembly.System, at problem.State, free []int) (*linearization, error) {
	j := s.NewJacobian()
	if err := j.Update(at, nil, free); err != nil {
		return nil, err
	}
	return &linearization{s, at, j, j.Table()}, nil
}

// A Factor factors a Jacobian.
type Factor func() (problem.Factors, error)

// Singular names the likely cause, and its cure, for a Jacobian that is singular
// at and around the state. It has been updated there, with the free parameters.
func Singular(s *assembly.System, at problem.State, jacobian *assembly.Jacobian, factor Factor) string {
	j := &linearization{s, at, jacobian, jacobian.Table()}
	conserved := func() string { return j.conservedTotal(factor) }
	for _, check := range []func() string{
		j.emptyEquation, j.absentField, j.idleCondition, j.splitDiffusion, j.massivePressure, j.floatingField, j.fluxWithoutGradient, j.firstOrder, conserved,
	} {
		if cause := check(); cause != "" {
			return cause
		}
	}
	return "the equations do not determine the solution near this start. If a symmetry, such as a shift along a periodic direction, " +
		"moves it, add a phase condition with Integral and NINT; otherwise check that BC gives each field a condition on every side, and try another Start"
}

func isZero(v []float64) bool { return !slices.ContainsFunc(v, func(x float64) bool { return x != 0 }) }

// emptyEquation looks for an equation or a boundary condition that reads no field.
func (j *linearization) emptyEquation() string {
	s := j.s
	r := s.Space.Ref
	var scratch space.Frame
	for e := range s.Space.Elements() {
		for node := range r.Nodes {
			point := s.Space.Point(e, node)
			for i := 0; i < s.Fields && point >= 0; i++ {
				if node >= r.Interior && s.Space.Broken(i) || !isZero(j.table.Values[(point*s.Fields+i)*s.Fields*len(r.Slots):][:s.Fields*len(r.Slots)]) {
					continue
				}
				place := s.Space.Describe(s.Space.Frame(e, node, &scratch).X)
				switch {
				case s.Form.Weak[i] && (node < r.Interior || j.noDiffusion(e, i)):
					return j.noGradient(i, place)
				case node < r.Interior:
					return fmt.Sprintf("f[%d] of PDE does not depend on the fields at %s: an equation is missing, or its coefficients vanish at this Start; PDE must set one for each of unames", i, place)
				}
				sides := s.Space.Mesh.Base.Sides
				return fmt.Sprintf("a boundary condition is missing: g[%d] of BC does not depend on the values or first derivatives of the fields on the side %q, at %s; BC must set one condition for each field on each of the sides %q. b.Flux is 0 for a field without a Flux",
					s.Condition(e, node, i), sides[s.Space.Side(e, r.FaceOf(node))], place, sides)
			}
		}
	}
	return ""
}

// noDiffusion reports whether an equation has no second derivative in an element.
func (j *linearization) noDiffusion(e, equation int) bool {
	for i := range j.s.Space.Ref.Interior * j.s.Fields {
		if j.table.Symbol(j.s.Space.Point(e, i/j.s.Fields), equation, i%j.s.Fields)[2] != 0 {
			return false
		}
	}
	return true
}

// fluxWithoutGradient looks for an element in which a flux cannot join the neighbours.
func (j *linearization) fluxWithoutGradient() string {
	for f, weak := range j.s.Form.Weak {
		for e := 0; e < j.s.Space.Elements() && weak; e++ {
			if j.noDiffusion(e, f) {
				return j.noGradient(f, j.s.Space.Describe(j.s.Space.Centre(e)))
			}
		}
	}
	return ""
}

func (j *linearization) noGradient(field int, place string) string {
	return fmt.Sprintf("flux[%d] of Flux does not depend on any gradient at %s. If its coefficient vanishes at this Start, as that of |∇u|∇u does at u = 0, give another Start. "+
		"Otherwise add a small diffusion, or give a field that has no flux the order 0: orders = { %s = 0 }", field, place, j.s.Constants.Fields[field])
}

// reads reports whether any equation at the points first to end uses the given
// slots of a field.
func (j *linearization) reads(field, first, end int, slots []int) bool {
	for point := first; point < end; point++ {
		for equation := range j.s.Fields {
			for _, slot := range slots {
				if j.table.Block(point, equation, field)[slot] != 0 {
					return true
				}
			}
		}
	}
	return false
}

func (j *linearization) absentField() string {
	s := j.s
	all := []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}[:len(s.Space.Ref.Slots)]
	for f, name := range s.Constants.Fields {
		if !j.reads(f, 0, s.Space.Elements()*s.Space.Ref.Interior, all) {
			return fmt.Sprintf("no equation of PDE depends on the field %q; give it one, or remove it from unames", name)
		}
	}
	return ""
}

// idleCondition looks for an integral condition that fixes nothing, or a
// parameter that is freed in vain.
func (j *linearization) idleCondition() string {
	s := j.s
	freed := s.Constants.Free[max(0, len(s.Constants.Free)-s.Constants.Conditions):]
	for i := range s.Constants.Conditions {
		if isZero(j.jacobian.Row(i)) {
			return fmt.Sprintf("q[%d] of Integral does not depend on the fields at this start; set all NINT of them, and start a phase condition from a solution that is not constant", i)
		}
	}
	for i, p := range freed {
		if isZero(j.jacobian.Column(len(s.Constants.Free) - len(freed) + i)) {
			return fmt.Sprintf("the parameter %q is free, but the equations do not depend on it at this start; list another in ICP, or change Start", s.Constants.Parameters[p])
		}
	}
	return ""
}

// floatingField looks for a field that appears only through its derivatives.
func (j *linearization) floatingField() string {
	s := j.s
	for f, name := range s.Constants.Fields {
		fixed := j.reads(f, 0, s.Space.Points, []int{0})
		for i := range s.Constants.Conditions {
			row, sum := j.jacobian.Row(i), 0.0
			for i := f; i < len(row); i += s.Fields {
				sum += row[i]
			}
			fixed = fixed || sum*sum > 1e-20*floats.Dot(row, row)
		}
		if !fixed && !s.Space.Broken(f) {
			return fmt.Sprintf("the field %q is determined only up to a constant, as in a pure Neumann or periodic problem: neither PDE nor BC reads its value at this start. "+
				"Add an Integral condition such as ∫%s = 0, with NINT = 1 and a further parameter in ICP that adds to f, or fix its value on a side", name, name)
		}
		if j.table.HasMass(f) && j.jacobian.Floats(f) {
			return fmt.Sprintf("the field %q is determined only up to a constant. If it is the pressure in a closed container, set m[%d] = 0 in Mass, and it gets the mean 0", name, f)
		}
	}
	return ""
}
