// Package stored writes a mesh into a snapshot and reads it back, and matches the
// stored fields with those of a restart.
package stored

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/pde/internal/capacity"
	"github.com/pdeauto/pdeauto/pde/internal/domain"
	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
)

// A snapshot's mesh text is that of the base mesh and then, if the mesh is
// adapted, this line and the lines of [mesh.Mesh.Trees].
const treesHeading = "refinement\n"

// ErrSize says that a snapshot has too many or too few values.
var ErrSize = errors.New("its values do not fit its mesh")

// Damaged returns the error for a snapshot that cannot be decoded.
func Damaged(cause error) error {
	return problem.Inputf("the stored solution is damaged: %w; use another label, or compute it again", cause)
}

// EncodeMesh returns the Internal and Mesh of a snapshot.
func EncodeMesh(m *mesh.Mesh) (internal []float64, text []byte) {
	internal, text = m.Base.Encode()
	if m.Adapted() {
		text = slices.Concat(text, []byte(treesHeading))
		for line := range slices.Chunk(m.Trees(), 100) {
			text = append(append(text, line...), '\n')
		}
	}
	return internal, text
}

// DecodeMesh rebuilds the mesh of a snapshot, whose Mesh is that of [EncodeMesh].
func DecodeMesh(s *problem.Snapshot) (*mesh.Mesh, error) {
	text, trees, adapted := bytes.Cut(s.Mesh, []byte(treesHeading))
	base, err := domain.Decode(s.Internal, text)
	if err != nil {
		return nil, err
	}
	// Every element has nodes of its own, which bounds the work on a bad record.
	perElement := math.Pow(float64(s.Order), float64(base.Dim))
	if base.Triangles {
		perElement = 1
	}
	if s.Order < 1 || s.Order > element.MaxOrder || s.Depth < 0 || s.Depth > mesh.MaxDepth ||
		math.Ldexp(float64(base.Cells()), base.Dim*s.Depth)*perElement > float64(len(s.U)) {
		return nil, ErrSize
	}
	var m *mesh.Mesh
	if !adapted {
		m = mesh.Uniform(base, s.Depth)
	} else if m, err = mesh.FromTrees(base, s.Depth, bytes.Join(bytes.Fields(trees), nil)); err != nil {
		return nil, err
	}
	if float64(m.Elements())*perElement > float64(len(s.U)) {
		return nil, ErrSize
	}
	return m, nil
}

// A snapshot with a field of an order other than 2 starts its mesh text with a
// line of this word and the order of each field.
const ordersHeading = "orders "

// WithOrders returns a mesh text that also holds the orders of the fields.
func WithOrders(text []byte, orders []int) []byte {
	if !slices.ContainsFunc(orders, func(order int) bool { return order != 2 }) {
		return text
	}
	return fmt.Appendf(nil, "%s%s\n%s", ordersHeading, strings.Trim(fmt.Sprint(orders), "[]"), text)
}

// CutOrders returns the orders of a snapshot's fields, and the snapshot without them.
func CutOrders(s *problem.Snapshot) (orders []int, rest *problem.Snapshot, err error) {
	text, found := bytes.CutPrefix(s.Mesh, []byte(ordersHeading))
	if !found {
		return slices.Repeat([]int{2}, len(s.Fields)), s, nil
	}
	without := *s
	text, without.Mesh, _ = bytes.Cut(text, []byte("\n"))
	for _, word := range bytes.Fields(text) {
		if len(word) != 1 || word[0] < '0' || word[0] > '4' {
			return nil, nil, fmt.Errorf("%q is not the order of a field", word)
		}
		orders = append(orders, int(word[0]-'0'))
	}
	if len(orders) != len(s.Fields) {
		return nil, nil, errors.New("it has not one order for each field")
	}
	return orders, &without, nil
}

// ResumedMesh returns the mesh of a restart from the mesh old, which it may change.
// An adapted mesh is kept; NTST then counts only if the command line or the stage
// gives it, as the least depth.
func ResumedMesh(c *constants.Set, base *domain.Base, old *mesh.Mesh) (*mesh.Mesh, error) {
	if difference := base.Differ(old.Base); difference != "" {
		return nil, problem.Inputf("the stored solution is on another domain: %s; restore [domain], or start afresh with IRS=0", difference)
	}
	kept := false
	if base.Same(old.Base) {
		old.Base, kept = base, old.Adapted() // the same cells, with the regions of today's mesh file
	}
	if kept && !c.Explicit("NTST") {
		return old, nil
	}
	if err := capacity.CheckDepth(c, base); err != nil {
		return nil, err
	}
	if kept {
		return old.Deepen(c.Depth), nil
	}
	return mesh.Uniform(base, c.Depth), nil
}

// MatchFields returns the place of each wanted field among the stored ones.
// Fields may be reordered or dropped, but a new one has no values to start from.
func MatchFields(wanted, stored []string) ([]int, error) {
	order := make([]int, len(wanted))
	for i, name := range wanted {
		if order[i] = slices.Index(stored, name); order[i] < 0 {
			return nil, problem.Inputf("the stored solution has no field %q: its fields are %q, and unames is now %q; restore unames, or start afresh with IRS=0", name, stored, wanted)
		}
	}
	return order, nil
}

// PickFields returns the fields that [MatchFields] chose from a vector of so many.
func PickFields(v []float64, order []int, fields int) []float64 {
	picked := make([]float64, 0, len(v)/fields*len(order))
	for values := range slices.Chunk(v, fields) {
		for _, f := range order {
			picked = append(picked, values[f])
		}
	}
	return picked
}
