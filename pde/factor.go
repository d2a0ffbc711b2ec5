package pde

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/dense"
	"github.com/pdeauto/pdeauto/pde/internal/dissect"
	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// analyze plans the factorization of a space's matrices. A complex matrix has
// two parts, which count as further fields.
func analyze(s *space.Space, fields, parts int) *dissect.Plan {
	elements := make([]dissect.Element, s.Elements())
	var store []int32
	for e := range elements {
		nodes, _ := distinctNodes(s, e)
		if fields*parts > 1 {
			if store == nil {
				store = make([]int32, 0, s.Elements()*s.Size()*fields*parts)
			}
			first := len(store)
			for f := range fields * parts {
				for _, node := range nodes {
					store = append(store, int32((f/fields*s.Nodes+int(node))*fields+f%fields))
				}
			}
			nodes = store[first:len(store):len(store)]
		}
		elements[e] = dissect.Element{Vars: nodes, Center: s.Centre(e)}
	}
	return dissect.Analyze(s.Nodes*fields*parts, elements)
}

// distinctNodes returns an element's global nodes, each once. If some repeat,
// as in an element that is its own periodic neighbour, it also returns the
// place of each local node among them.
func distinctNodes(s *space.Space, e int) (nodes []int32, place []int) {
	global := s.Global(e)
	if !s.Repeats(e) {
		return global, nil
	}
	for _, node := range global {
		i := slices.Index(nodes, node)
		if i < 0 {
			i, nodes = len(nodes), append(nodes, node)
		}
		place = append(place, i)
	}
	return nodes, place
}

// factors is R·(J − shift·M)·C factored. The diagonal matrices R and C hold
// powers of two that equilibrate the rows and balance the fields, so that the
// solver's pivot thresholds mean the same at every scale.
type factors struct {
	s        *system
	parts    int // 1 for a real shift, 2 for a complex one
	factored *dissect.Factors
	rows     []float64 // R
	columns  []float64 // C; empty if it is the identity
	scratch  []fillScratch
}

type fillScratch struct {
	matrix, columns []float64
	jet             element.Jet
	_               [64]byte
}

// Factor implements [problem.Jacobian].
func (j *jacobian) Factor(shift complex128, reuse problem.Factors) (problem.Factors, error) {
	s := j.s
	plan, parts := s.realPlan, 1
	if imag(shift) != 0 {
		plan, parts = s.complexPlan(), 2
	}
	f, ok := reuse.(*factors)
	if !ok || f.s != s || f.parts != parts {
		if _, err := room(s.space, s.fields, float64(plan.Bytes())); err != nil {
			return nil, err
		}
		f = &factors{s: s, parts: parts, rows: make([]float64, s.shape.Unknowns), scratch: make([]fillScratch, dissect.Workers())}
	}
	f.columns = append(f.columns[:0], j.columnScales()...)
	for node, scale := range s.fluxScales() {
		for u := node * s.fields; u < (node+1)*s.fields; u++ {
			f.rows[u] = scale / f.column(u)
		}
	}
	f.factored = plan.Factor(func(worker, e int, a []float64) { f.fill(j, shift, e, a, &f.scratch[worker]) }, f.factored)
	return f, nil
}

func (f *factors) column(unknown int) float64 {
	if len(f.columns) == 0 {
		return 1
	}
	return f.columns[unknown]
}

// fill writes an element's matrix as the plan wants it.
func (f *factors) fill(j *jacobian, shift complex128, e int, a []float64, scratch *fillScratch) {
	s := f.s
	n := s.space.Size()
	order := n * s.fields
	nodes, place := distinctNodes(s.space, e)
	local := a
	if f.parts > 1 || place != nil {
		scratch.matrix = append(scratch.matrix[:0], make([]float64, order*order)...)
		local = scratch.matrix
	}
	j.matrix(e, real(shift), local, &scratch.jet)
	f.equilibrate(j, imag(shift), e, local, scratch)
	if f.parts == 1 && place == nil {
		return
	}

	index := func(i int) int {
		if place == nil {
			return i
		}
		return i/n*len(nodes) + place[i%n]
	}
	half := len(nodes) * s.fields
	width := f.parts * half
	for part := range f.parts {
		for i := range order {
			row := a[(part*half+index(i))*width:][:width]
			if place == nil {
				copy(row[part*half:], local[i*order:][:order])
			} else {
				for k, value := range local[i*order:][:order] {
					row[part*half+index(k)] += value
				}
			}
			if field, node := i/n, i%n; f.parts > 1 && node < s.space.Ref.Interior {
				u := s.unknown(e, node, field)
				row[(1-part)*half+index(i)] = float64(1-2*part) * imag(shift) * j.mass[u] * f.rows[u] * f.column(u)
			}
		}
	}
}

// equilibrate scales an element's matrix, and records the scales of the rows
// that are the element's alone.
func (f *factors) equilibrate(j *jacobian, frequency float64, e int, a []float64, scratch *fillScratch) {
	s := f.s
	n := s.space.Size()
	order := n * s.fields
	scratch.columns = scratch.columns[:0]
	if len(f.columns) > 0 {
		for i := range order {
			scratch.columns = append(scratch.columns, f.columns[s.unknown(e, i%n, i/n)])
		}
	}
	for field := range s.fields {
		for node := range n {
			row, u := a[(field*n+node)*order:][:order], s.unknown(e, node, field)
			floats.Mul(row[:len(scratch.columns)], scratch.columns)
			if s.space.Point(e, node) >= 0 {
				f.rows[u] = reciprocal(max(dense.Selected().Largest(row), math.Abs(frequency*j.mass[u]*f.column(u))))
			}
			floats.Scale(f.rows[u], row)
		}
	}
}

// reciprocal returns the power of two that brings x into [1, 2), or 1 if there
// is none.
func reciprocal(x float64) float64 {
	exponent := math.Float64bits(x) >> 52 & 0x7ff
	if exponent == 0 || exponent >= 2046 {
		return 1
	}
	return math.Float64frombits((2046 - exponent) << 52)
}

// findFluxScales returns, for each matching point, the scale of its row, which
// is shared between elements and depends on the geometry alone.
func (s *system) findFluxScales() []float64 {
	r := s.space.Ref
	scales := make([]float64, s.space.Nodes)
	own := make([][3]float64, len(r.Nodes)) // a node's weight in its first derivatives
	for node := range own {
		for a := range r.Dim {
			stencil := r.Stencils[node][1+a]
			if i := slices.Index(stencil.Nodes, int32(node)); i >= 0 {
				own[node][a] = stencil.Weights[i]
			}
		}
	}
	for e := range s.space.Elements() {
		for node := r.Interior; node < len(r.Nodes); node++ {
			c0, c1, c2 := s.space.Flux(e, node)
			scales[s.space.Global(e)[node]] += math.Abs(c0*own[node][0] + c1*own[node][1] + c2*own[node][2])
		}
	}
	for node, sum := range scales {
		scales[node] = reciprocal(sum)
	}
	return scales
}
