package diagnose

import (
	"fmt"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/assembly"
	"github.com/pdeauto/pdeauto/pde/internal/coefficient"
	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
)

// Advise returns warnings for the user, given a solution.
func Advise(s *assembly.System, at problem.State) (warnings []string) {
	base := s.Space.Mesh.Base
	warnings = slices.Concat(base.Warnings, hook.UnknownNames(s.Equations, base.Sides, base.Regions))
	j, err := linearize(s, at, nil)
	if err != nil {
		return warnings
	}
	for _, check := range []func() string{j.lowOrder, j.mixedCoupling, j.unseenLayer, j.firstOrder, j.splitDiffusion, j.massivePressure, j.netInflow} {
		if warning := check(); warning != "" {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

func (j *linearization) lowOrder() string {
	switch r := j.s.Space.Ref; {
	case r.Triangle && j.s.Constants.Given("NCOL"):
		return `NCOL has no effect with element = "triangle", whose order is fixed; refine with NTST or IAD`
	case r.Triangle || r.Order != 2 || r.Dim == 1:
	case !j.s.Space.Boxes():
		return "NCOL = 2 is of second order at best on elements that are not rectangles; use NCOL = 3 or more"
	case j.jacobian.Collocated().Shear() > 0:
		return "NCOL = 2 is of second order at best for an equation with a mixed derivative such as u.XY; use NCOL = 3 or more"
	}
	return ""
}

// safeCoupling is the strength of [linearization.mixedCoupling] below which no
// false eigenvalue is known. In plane elasticity they begin between 0.75 and 0.9,
// at a Lamé ratio of 2 to 3, with free sides and NCOL = 6 to 10.
const safeCoupling = 0.7

// mixedCoupling looks for collocated fields that drive each other through mixed
// derivatives. The strength of a term b·v_xy beside a·u_xx + c·u_yy is |b|/2√(ac),
// and that of a pair of fields the geometric mean of its two terms.
func (j *linearization) mixedCoupling() string {
	s, t, r := j.s, j.jacobian.Collocated(), j.s.Space.Ref
	if s.Constants.Task == constants.Steady || s.Fields == 1 {
		return "" // steady solutions are right
	}
	strength := func(point, equation, field, slot int) float64 {
		product := 1.0
		for a := range r.Dim {
			if r.Slots[slot][a] > 0 {
				product *= math.Abs(t.Block(point, equation, equation)[1+r.Dim+a])
			}
		}
		if product == 0 {
			return 0
		}
		return math.Abs(t.Block(point, equation, field)[slot]) / (2 * math.Sqrt(product))
	}
	for point := range s.Space.Elements() * r.Interior {
		for u := range s.Fields {
			sum := 0.0
			for i := range s.Fields * (len(r.Slots) - 1 - 2*r.Dim) {
				v, slot := i%s.Fields, 1+2*r.Dim+i/s.Fields
				if v == u || t.Block(point, u, v)[slot] == 0 {
					continue
				}
				if sum += math.Sqrt(strength(point, u, v, slot) * strength(point, v, u, slot)); sum > safeCoupling {
					return fmt.Sprintf("%q and %q are strongly coupled through mixed derivatives, as in elasticity. Collocation can give such a system false unstable eigenvalues; write its second derivatives as the divergence of a Flux",
						s.Constants.Fields[u], s.Constants.Fields[v])
				}
			}
		}
	}
	return ""
}

// firstOrder looks for a field that takes boundary conditions as if it were of
// order 2 along an axis, and is of order 1.
func (j *linearization) firstOrder() string {
	s := j.s
	if _, _, found := j.undiffused(j.table); !found {
		return ""
	}
	// A diffusivity may vanish at this state alone.
	generic, err := s.Generic(j.at, 1)
	if err != nil {
		return ""
	}
	field, axis, found := j.undiffused(generic.Table())
	if !found {
		return ""
	}
	name := s.Constants.Fields[field]
	cure := "Add a small diffusion. For a pressure, use Flux and orders = { " + name + " = 0 }"
	if s.Space.Ref.Dim == 1 {
		cure = "Set orders = { " + name + " = 1 }, likewise for any other such field, and keep only the true conditions in BC"
	}
	return fmt.Sprintf("the equations read %s.%c but no second derivative of %[1]q along that axis, so BC gives it one condition too many, and solutions may be false. %[3]s", name, 'X'+axis, cure)
}

// undiffused finds a field whose first derivative along an axis is read, but no
// second. It passes over a field that its own equation gives point by point, in
// terms of fields that do diffuse, and over a periodic axis, which has no conditions.
func (j *linearization) undiffused(t *coefficient.Table) (field, axis int, found bool) {
	r, read := t.Space.Ref, t.Largest()
	readsOrder := func(equation, f, axis, order int) bool {
		for slot, orders := range r.Slots {
			if orders[axis] > 0 && orders[0]+orders[1]+orders[2] == order && read[equation][f][slot] > 0 {
				return true
			}
		}
		return false
	}
	for axis := range r.Dim {
		if slices.Contains(j.s.Constants.Domain.Periodic, "xyz"[axis:axis+1]) {
			continue
		}
		var suspects []int
		for f := range t.Fields {
			first, second := false, t.Space.Broken(f)
			for equation := range t.Fields {
				first, second = first || readsOrder(equation, f, axis, 1), second || readsOrder(equation, f, axis, 2)
			}
			if first && !second {
				suspects = append(suspects, f)
			}
		}
		for _, f := range suspects {
			transported := slices.ContainsFunc(suspects, func(other int) bool { return readsOrder(f, other, axis, 1) })
			if transported || read[f][f][0] == 0 && !t.HasMass(f) || read[f][f][0] == 0 && readsDerivatives(read[f]) {
				return f, axis, true
			}
		}
	}
	return 0, 0, false
}

func readsDerivatives(equation []element.Jet) bool {
	return slices.ContainsFunc(equation, func(c element.Jet) bool { return !isZero(c[1:]) })
}

// splitDiffusion looks for a field with a flux whose diffusion is in PDE alone.
func (j *linearization) splitDiffusion() string {
	s, dim := j.s, j.s.Space.Ref.Dim
	if !slices.Contains(s.Form.Weak, true) {
		return ""
	}
	all, collocated := j.table.Largest(), j.jacobian.Collocated().Largest()
	for f, weak := range s.Form.Weak {
		if own := collocated[f][f][1+dim:]; weak && !isZero(own) && slices.Equal(own, all[f][f][1+dim:]) {
			return fmt.Sprintf("f[%d] of PDE reads second derivatives of %q, but flux[%[1]d] does not read its gradient. Between elements only the flux is matched, so move the diffusion into Flux", f, s.Constants.Fields[f])
		}
	}
	return ""
}

// massivePressure looks for a constraint that has the mass 1 only because Mass is absent.
func (j *linearization) massivePressure() string {
	s := j.s
	if s.Equations.Mass != nil || s.Constants.Task == constants.Steady || !slices.Contains(s.Constants.Orders, 0) {
		return ""
	}
	means := j.table.MeanSymbols()
	for f, name := range s.Constants.Fields {
		if j.table.Schur(means, f) > 0 && means[f][f][0] == 0 {
			return fmt.Sprintf("%q acts as a pressure, but there is no function Mass, so its equation is ∂%[1]s/∂t = f[%d] and not a constraint. Write Mass, with m[%[2]d] = 0 and 1 for the other fields", name, f)
		}
	}
	return ""
}

// mostImbalance is the part of the velocity, over the size of the domain, that a
// mean divergence may be. The quadrature of a smooth inflow leaves far less.
const mostImbalance = 1e-3

// netInflow looks for boundary conditions that no flow in a closed container can meet.
func (j *linearization) netInflow() string {
	s := j.s
	if s.Form.Gauges == nil {
		return ""
	}
	imbalances, err := s.Imbalance(j.at)
	if err != nil {
		return ""
	}
	means := j.table.MeanSymbols()
	lowest, highest := s.Bounds(j.at.U)
	for i, g := range s.Form.Gauges {
		// A fluid at rest has rounding errors of the size that the pressure sets.
		terms := g.Slope * (highest[g.Field] - lowest[g.Field]) * mostImbalance
		for f, symbol := range means[g.Field] {
			terms += symbol.At(1/s.Space.Length) * max(highest[f], -lowest[f])
		}
		if math.Abs(imbalances[i]) > mostImbalance*terms {
			return fmt.Sprintf("f[%d] of PDE has the mean %.3g, not 0, so this is no solution: the container is closed, since nothing fixes the constant of %q, but BC lets more flow in than out, or less. Balance the flows, or open a side with conditions on b.Flux",
				g.Field, imbalances[i], s.Constants.Fields[g.Field])
		}
	}
	return ""
}
