package assembly

import (
	"cmp"
	"math"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/eq"
	"github.com/pdeauto/pdeauto/pde/internal/coefficient"
	"github.com/pdeauto/pdeauto/pde/internal/domain"
	"github.com/pdeauto/pdeauto/pde/internal/hook"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A Form is what the discretization needs to know of the equations beforehand. It
// is found once for a run, and holds on all its meshes.
type Form struct {
	// Weak tells for each field whether it has a flux.
	Weak []bool
	// Shear is the strength of the mixed derivatives in PDE, which decides the
	// element's stencils: see [coefficient.Table.Shear].
	Shear float64
	// Pressures are the broken fields that a flux reads, and Gauges those of them
	// whose constant is free: see [System.FindPressures].
	Pressures []space.Pressure
	Gauges    []Gauge
}

// Bytes returns the memory of the derivatives of the fluxes in one Jacobian.
func (f Form) Bytes(on *space.Space) (bytes float64) {
	dim := float64(on.Ref.Dim)
	for _, weak := range f.Weak {
		if weak {
			bytes += 8 * float64(on.Elements()*len(f.Weak)) * dim * (1 + dim) * math.Pow(float64(on.Ref.Order+1), dim)
		}
	}
	return bytes
}

// mostProbedCells bounds the base meshes on which every collocation point is
// probed, since that would take as long as a step of the run.
const mostProbedCells = 1 << 14

// FindForm probes the equations on a base mesh. It leaves out the pressures.
func FindForm(equations eq.Equations, c *constants.Set, base *domain.Base) (Form, error) {
	form := Form{Weak: make([]bool, len(c.Fields))}
	probesShear := equations.PDE != nil && base.Dim > 1 && !base.Triangles && base.Cells() <= mostProbedCells
	if equations.Flux == nil && !probesShear {
		return form, nil
	}
	order := 3
	if base.Cells() > mostProbedCells {
		order = 1
	}
	s := &System{Equations: equations, Constants: c, Space: space.New(mesh.Uniform(base, 0), order, 0).WithOrders(c.Orders), Form: form, Fields: len(c.Fields)}
	s.Unknowns = s.Space.Nodes * s.Fields
	if equations.Flux != nil {
		if err := s.markFluxes(form.Weak); err != nil {
			return form, err
		}
	}
	for f, weak := range form.Weak {
		switch {
		case weak && base.Triangles:
			return form, problem.Inputf(`Flux needs quadrilaterals; remove element = "triangle" from [domain], and triangles are cut into them`)
		case weak && s.Space.Broken(f):
			return form, problem.Inputf("Flux sets flux[%d], but %q has the order 0, and so no flux; leave flux[%d] alone, and write its equation, such as u.X + v.Y, as f[%d] of PDE", f, c.Fields[f], f, f)
		}
	}
	if probesShear {
		form.Shear = s.probeShear()
	}
	return form, nil
}

func (s *System) markFluxes(has []bool) (err error) {
	w := newWorker(s)
	defer w.recoverInto(&err)
	w.begin(problem.State{Par: s.Constants.Values})
	clear(w.point.U)
	clear(w.point.Old)
	for e := range s.Space.Elements() {
		w.moveTo(e)
		for node := range s.Space.Ref.Interior {
			w.place(node)
			w.caller.MarkFluxes(has)
		}
		if !slices.Contains(has, false) {
			break
		}
	}
	return nil
}

// probeShear looks at the function Start, at the first values of the parameters
// and at the bounds of the principal one. Where the equations fail it finds
// nothing, and leaves the report to the run.
func (s *System) probeShear() (shear float64) {
	c := s.Constants
	at := problem.State{U: make([]float64, s.Unknowns), Par: slices.Clone(c.Values)}
	table := coefficient.NewTable(s.Space, s.Fields, nil)
	work := s.workspaces.take(s)
	probe := func() {
		if s.Start(at) != nil {
			return
		}
		err := work.sweep(at, func(w *worker) {
			w.enter()
			for node := range s.Space.Ref.Interior {
				w.visit(node)
				w.gradient(hook.PDE, nil).store(table, s.Space.Point(w.e, node), nil)
			}
		})
		if err == nil {
			shear = max(shear, table.Shear())
		}
	}
	probe()
	for _, bound := range []float64{c.ParameterWindow.Min, c.ParameterWindow.Max} {
		if len(c.Free) > 0 && !math.IsInf(bound, 0) {
			at.Par[c.Free[0]] = bound
			probe()
		}
	}
	return shear
}

// Generic returns the Jacobian at a state near the given one, at which no
// coefficient vanishes by chance: the fields are disturbed, and the free
// parameters are not zero. A field that is zero counts as of the size unit. If the
// equations fail there, the Jacobian is that at the state itself.
func (s *System) Generic(at problem.State, unit float64) (*Jacobian, error) {
	const disturbance = 1.0 / 64
	near := problem.State{U: slices.Clone(at.U[:s.Unknowns]), Par: slices.Clone(at.Par), T: at.T}
	lowest, highest := s.Bounds(at.U)
	places, dim := s.Space.Places(), s.Space.Ref.Dim
	for i := range near.U {
		f, phase := i%s.Fields, 0.0
		for a, x := range places[i/s.Fields*dim:][:dim] {
			phase += x / s.Space.Length * math.Sqrt(float64(2+a+3*f))
		}
		near.U[i] += disturbance * cmp.Or(max(highest[f], -lowest[f]), unit) * (2 + math.Sin(phase))
	}
	for _, p := range s.Constants.Free {
		near.Par[p] = cmp.Or(near.Par[p], disturbance*math.Copysign(1, s.Constants.Step.First))
	}
	j := s.NewJacobian()
	if j.Update(near, nil, nil) == nil {
		return j, nil
	}
	return j, j.Update(at, nil, nil)
}
