package interval

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
)

// sides names the ends.
var sides = [2]string{"left", "right"}

// A Form is the equations with what is found of them once, for all meshes of a run.
type Form struct {
	equations eq.Equations
	constants *constants.Set
	weak      []bool // by field: does it have a flux?
	entries   int    // the length of g
	// conditions lists, for each end, the entries of g that BC sets there.
	conditions [2][]int
	coupled    bool // BC reads b.Far
}

// spareEntries is the room in g beyond the conditions that are needed, so that too
// many get a message about their number.
const spareEntries = 8

// FindForm returns the form of a problem that needs this package, and otherwise
// nil. That is one on an interval with a field of order 1, 3 or 4, or with a
// function that reads b.Far, or with more conditions at one end than at the other.
func FindForm(equations eq.Equations, c *constants.Set, on *mesh.Mesh) (*Form, error) {
	if on.Base.Dim != 1 {
		return nil, nil
	}
	form := &Form{equations: equations, constants: c, weak: make([]bool, len(c.Fields))}
	needed := slices.ContainsFunc(c.Orders, func(order int) bool { return order != 0 && order != 2 })
	if periodic := on.Base.Link(0, 0).Cell >= 0; !periodic {
		p := newProber(form, on)
		if !needed && !p.unusual() {
			return nil, nil
		}
		if err := p.findConditions(); err != nil {
			return nil, err
		}
	} else if !needed {
		return nil, nil
	}
	if equations.Flux != nil {
		if err := form.markFluxes(on); err != nil {
			return nil, err
		}
	}
	return form, nil
}

// needed returns the number of boundary conditions: the sum of the orders.
func (form *Form) needed() (sum int) {
	for _, order := range form.constants.Orders {
		sum += order
	}
	return sum
}

func (form *Form) markFluxes(on *mesh.Mesh) (err error) {
	caller := hook.NewCaller(form.equations, len(form.weak), len(form.constants.Parameters))
	defer form.recoverInto(&err, caller)
	copy(caller.Point.Par, form.constants.Values)
	points, _ := gauss(form.constants.Order + 1)
	for e := 0; e < on.Elements() && slices.Contains(form.weak, false); e++ {
		for _, t := range points {
			caller.Point.X = on.Map(e, [3]float64{t}).X[0]
			caller.MarkFluxes(form.weak)
		}
	}
	for f, weak := range form.weak {
		if weak && form.constants.Orders[f] == 0 {
			return problem.Inputf("Flux sets flux[%d], but %q has the order 0, and so no flux; leave flux[%d] alone and write its equation as f[%d] of PDE, or raise its order",
				f, form.constants.Fields[f], f, f)
		}
	}
	return nil
}

// A prober calls the functions of the boundary at values that are in no way special.
type prober struct {
	form   *Form
	caller *hook.Caller
	ends   [2]float64
	far    []eq.Field
}

func newProber(form *Form, on *mesh.Mesh) *prober {
	c := form.constants
	lo, hi := on.Base.Bounds()
	p := &prober{form, hook.NewCaller(form.equations, len(c.Fields), len(c.Parameters)), [2]float64{lo[0], hi[0]}, make([]eq.Field, len(c.Fields))}
	b, count := &p.caller.Point, 0.0
	arbitrary := func() float64 {
		count++
		return 1 / math.Sqrt(count+math.Pi)
	}
	copy(b.Par, c.Values)
	for _, fields := range [][]eq.Field{b.U, b.Old, p.far} {
		for f := range fields {
			for _, slot := range slotNames {
				*slot.Of(&fields[f]) = arbitrary()
			}
			b.Flux[f] = arbitrary()
		}
	}
	return p
}

// try returns the outputs that a function sets at each end, given so many and the
// fields at the far end, or else its panic. If more are set than there should be
// conditions, those that are merely set to 0 are left out.
func (p *prober) try(fn hook.Function, outputs int, far []eq.Field) (set [2][]int, err error) {
	defer p.form.recoverInto(&err, p.caller)
	b, written := &p.caller.Point, make([]bool, outputs)
	var values [2][]float64
	for side, x := range p.ends {
		b.X, b.Side, b.Nx, b.Far = x, sides[side], float64(2*side-1), far
		values[side] = make([]float64, outputs)
		p.caller.Call(fn, values[side])
		p.caller.Written(fn, written)
		for i := range written {
			if written[i] {
				set[side] = append(set[side], i)
			}
		}
	}
	if len(set[0])+len(set[1]) > p.form.needed() {
		for side := range set {
			set[side] = slices.DeleteFunc(set[side], func(i int) bool { return values[side][i] == 0 })
		}
	}
	return set, nil
}

// readsFar reports whether a function fails without b.Far alone.
func (p *prober) readsFar(fn hook.Function, outputs int) bool {
	_, without := p.try(fn, outputs, nil)
	_, with := p.try(fn, outputs, p.far)
	return outputs > 0 && without != nil && with == nil
}

// conditions returns the entries that BC sets, and the length of g. That is the
// longest that BC accepts, since it may loop over g and the fields together.
func (p *prober) conditions() (set [2][]int, entries int, err error) {
	c, needed := p.form.constants, p.form.needed()
	if p.form.equations.BC == nil {
		for f, order := range c.Orders {
			if order > 0 {
				set[0], set[1] = append(set[0], f), append(set[1], f)
			}
		}
		return set, len(c.Fields), nil
	}
	enough := max(needed, len(c.Fields))
	for i, entries := range []int{enough + spareEntries, enough, len(c.Fields)} {
		set, failure := p.try(hook.BC, entries, p.far)
		if failure == nil {
			return set, entries, nil
		}
		if i == 0 {
			err = failure
		}
	}
	return set, 0, err
}

// unusual reports whether fields of the orders 0 and 2 have boundary conditions or
// integrands that only an interval allows.
func (p *prober) unusual() bool {
	c := p.form.constants
	if p.readsFar(hook.BoundaryMeasure, len(c.Measures)) || p.readsFar(hook.BoundaryIntegral, c.Conditions) {
		return true
	}
	if _, err := p.try(hook.BC, len(c.Fields), nil); err == nil && !c.Given("orders") {
		return false
	}
	set, entries, err := p.conditions()
	left, right := len(set[0]), len(set[1])
	return err == nil && (p.readsFar(hook.BC, entries) || left != right && left+right == p.form.needed())
}

func (p *prober) findConditions() (err error) {
	form := p.form
	if form.conditions, form.entries, err = p.conditions(); err != nil {
		return err
	}
	form.coupled = p.readsFar(hook.BC, form.entries)
	left, right, needed := len(form.conditions[0]), len(form.conditions[1]), form.needed()
	if left+right == needed {
		return nil
	}
	var orders []string
	for f, name := range form.constants.Fields {
		orders = append(orders, fmt.Sprintf("%s = %d", name, form.constants.Orders[f]))
	}
	need := fmt.Sprintf("the orders { %s } need %d in all", strings.Join(orders, ", "), needed)
	if form.equations.BC == nil {
		return problem.Inputf("without a function BC each field is 0 at both ends, which makes %d conditions, but %s; write func BC(b *eq.Boundary, g []float64), and set %d entries of g in all on the sides \"left\" and \"right\"",
			left+right, need, needed)
	}
	cure := "set further entries of g at either end, or correct orders"
	if left+right > needed {
		cure = "BC is called at both ends, so test b.Side and leave the other entries of g alone, or correct orders. " +
			"A condition that determines a parameter belongs in BoundaryIntegral, with NINT"
	}
	if form.coupled && left+right > needed {
		cure = "BC is called at both ends, so test b.Side and set a condition that reads b.Far at one end only"
	}
	return problem.Inputf("BC sets %d boundary conditions, %d on the left and %d on the right, but %s; %s", left+right, left, right, need, cure)
}
