package interval

import (
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/linear"
)

// newPattern has an element for each block of K, and one for the node at the right end.
func (s *System) newPattern() *linear.Pattern {
	on := s.Space
	elements := make([]linear.Element, on.elements()+1)
	for e := range elements {
		element := &elements[e]
		element.Center[0] = float64(e)
		for i := range s.blockRows() {
			if e < on.elements() || i < on.fields {
				element.Vars = append(element.Vars, int32(s.globalRow(e, i)))
			}
		}
	}
	return linear.NewPattern(on.unknowns, elements)
}

// factors is K − shift·M·T factored. Its rows match one derivative each, as in a
// system of first order, so its condition grows only as the number of elements.
type factors struct {
	space    *Space
	parts    int // 1 for a real shift, 2 for a complex one
	factored problem.Factors
}

// Factor implements [problem.Jacobian].
func (j *jacobian) Factor(shift complex128, reuse problem.Factors) (problem.Factors, error) {
	s := j.s
	f, ok := reuse.(*factors)
	if !ok || !s.pattern.Reuses(shift, f.factored) {
		release, err := s.size.Reserve(float64(s.pattern.Bytes(shift)))
		if err != nil {
			return nil, err
		}
		defer release()
		f = &factors{space: s.Space, parts: 1}
		if imag(shift) != 0 {
			f.parts = 2
		}
	}
	j.findUnits(shift)
	f.factored = s.pattern.Factor(linear.Matrix{Fill: j.fill, FillMass: j.fillMass, Columns: j.units.columns, Rows: j.units.rows}, shift, f.factored)
	return f, nil
}

func (j *jacobian) fill(_, e int, a []float64) {
	on, n := j.s.Space, j.s.blockRows()
	if e == on.elements() {
		for f := range on.fields {
			a[f*(on.fields+1)] = 1
		}
		return
	}
	for i := range n {
		copy(a[i*n:], j.blockRow(e, i))
	}
}

func (j *jacobian) fillMass(_, e int, a []float64) {
	on, n := j.s.Space, j.s.blockRows()
	for point := 0; point < on.basis.k && e < on.elements(); point++ {
		for f := range on.fields {
			on.addDerivative(a[on.collocationRow(0, point, f)*n:], e, f, &on.basis.jets[point], 0, j.mass[on.collocationRow(e, point, f)])
		}
	}
}

// A solver solves for the coefficients, and turns them into values.
type solver struct {
	f        *factors
	bordered problem.Solver
	rows     [][]float64 // of the border, by the coefficients
}

// Border implements [problem.Factors].
func (f *factors) Border(b problem.Border, reuse problem.Solver) problem.Solver {
	s, ok := reuse.(*solver)
	if !ok {
		s = &solver{}
	}
	s.f = f
	for i, row := range b.Rows {
		if i == len(s.rows) {
			s.rows = append(s.rows, nil)
		}
		s.rows[i] = append(s.rows[i][:0], row[:f.parts*f.space.unknowns]...)
	}
	b.Rows = s.rows[:len(b.Rows)]
	f.eachPart(b.Rows, f.space.toValuesTransposed)
	s.bordered = f.factored.Border(b, s.bordered)
	return s
}

// eachPart transforms the real and any imaginary part of each vector.
func (f *factors) eachPart(vectors [][]float64, transform func([]float64)) {
	for _, v := range vectors {
		for part := range f.parts {
			transform(v[part*f.space.unknowns:])
		}
	}
}

func (s *solver) Solve(x ...[]float64) {
	s.bordered.Solve(x...)
	s.f.eachPart(x, s.f.space.toValues)
}

func (s *solver) SolveTransposed(x ...[]float64) {
	s.f.eachPart(x, s.f.space.toValuesTransposed)
	s.bordered.SolveTransposed(x...)
}

func (s *solver) LogDet() (log float64, sign int) {
	log, sign = s.bordered.LogDet()
	on := s.f.space
	blocks := s.f.parts * on.elements()
	for _, order := range on.orders {
		p := &on.basis.orders[order]
		if log -= float64(blocks) * p.logDet; p.sign < 0 && blocks%2 == 1 {
			sign = -sign
		}
	}
	return log, sign
}

func (s *solver) Pivot() float64 { return s.bordered.Pivot() }
