package factor

import (
	"slices"
	"sync"

	"github.com/pdeauto/pdeauto/pde/internal/dissect"
	"github.com/pdeauto/pdeauto/pde/internal/space"
)

// A Pattern is the sparsity of the matrices on a space. It is safe for
// concurrent use.
type Pattern struct {
	space  *space.Space
	fields int
	plans  [2]func() *dissect.Plan
}

// NewPattern returns the pattern of so many fields on a space.
func NewPattern(on *space.Space, fields int) *Pattern {
	p := &Pattern{space: on, fields: fields}
	for i := range p.plans {
		p.plans[i] = sync.OnceValue(func() *dissect.Plan { return Analyze(on, fields, 1+i) })
	}
	return p
}

// Plan returns the plan of a matrix of one part, if it is real, or of two.
func (p *Pattern) Plan(parts int) *dissect.Plan { return p.plans[parts-1]() }

// Bytes returns the memory of one factorization with the given shift.
func (p *Pattern) Bytes(shift complex128) float64 { return float64(p.Plan(partsOf(shift)).Bytes()) }

func partsOf(shift complex128) int {
	if imag(shift) != 0 {
		return 2
	}
	return 1
}

// Analyze plans the factorization of a space's matrices. A complex matrix has
// two parts, which count as further fields.
func Analyze(s *space.Space, fields, parts int) *dissect.Plan {
	elements := make([]dissect.Element, s.Elements())
	var store []int32
	var list space.Unknowns
	for e := range elements {
		s.ListUnknowns(e, fields, &list)
		if store == nil {
			store = make([]int32, 0, s.Elements()*s.Size()*fields*parts)
		}
		first := len(store)
		for part := range parts {
			for _, u := range list.Global {
				store = append(store, int32(part*s.Nodes*fields)+u)
			}
		}
		elements[e] = dissect.Element{Vars: slices.Clip(store[first:]), Center: s.Centre(e)}
	}
	return dissect.Analyze(s.Nodes*fields*parts, elements)
}
