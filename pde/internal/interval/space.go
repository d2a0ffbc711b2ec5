package interval

import (
	"slices"
	"sort"

	"github.com/pdeauto/pdeauto/pde/internal/dense"
	"github.com/pdeauto/pdeauto/pde/internal/mesh"
)

// A Space is the piecewise polynomials of some fields on a mesh. A vector holds
// the fields at each node of each element, and then at the right end. It is safe
// for concurrent use.
type Space struct {
	Mesh *mesh.Mesh

	basis    *basis
	orders   []int // by field
	fields   int
	size     int // the unknowns of an element
	unknowns int
	periodic bool
	// starts holds the left end of each element, and then the right end of the last.
	starts, widths []float64
	powers         [][slots]float64 // of the reciprocal of each width
	length         float64
	offsets        [][]int // by field and degree: the place of a coefficient in its element
}

func newSpace(m *mesh.Mesh, k int, orders []int) *Space {
	s := &Space{Mesh: m, basis: newBasis(k, slices.Max(orders)), orders: orders, fields: len(orders)}
	s.size = len(s.basis.nodes) * s.fields
	s.unknowns, s.periodic = m.Elements()*s.size+s.fields, m.Base.Link(0, 0).Cell >= 0
	for e := range m.Elements() {
		left := m.Map(e, [3]float64{})
		s.starts, s.widths = append(s.starts, left.X[0]), append(s.widths, left.D[0][0])
		r := 1 / s.widths[e]
		s.powers = append(s.powers, [slots]float64{1, r, r * r, r * r * r, r * r * r * r})
	}
	lo, hi := m.Base.Bounds()
	s.starts, s.length = append(s.starts, hi[0]), hi[0]-lo[0]
	s.offsets = make([][]int, s.fields)
	for f, order := range orders {
		for _, node := range s.basis.orders[order].nodes {
			s.offsets[f] = append(s.offsets[f], node*s.fields+f)
		}
	}
	return s
}

func (s *Space) elements() int { return len(s.widths) }

// Degree returns the highest degree of any field.
func (s *Space) Degree() int { return s.basis.k + slices.Max(s.orders) - 1 }

// collocationRow returns the unknown, and the equation, of a field at a
// collocation point.
func (s *Space) collocationRow(e, point, field int) int {
	return e*s.size + s.basis.collocation[point]*s.fields + field
}

// matchingRow returns the equation that joins a derivative of a field at the left
// end of element e to the element before. Those of the first element, unless the
// interval is periodic, are the boundary conditions.
func (s *Space) matchingRow(e, field, derivative int) int {
	return e%s.elements()*s.size + s.offsets[field][derivative]
}

// joined reports whether there is an element before e, which may be one past the last.
func (s *Space) joined(e int) bool { return s.periodic || e%s.elements() != 0 }

// endElement returns the element at the left end, 0, or at the right, 1.
func (s *Space) endElement(side int) int { return side * (s.elements() - 1) }

// eachNode visits the nodes in order.
func (s *Space) eachNode(visit func(e int, t, x float64)) {
	for e, width := range s.widths {
		for _, t := range s.basis.nodes {
			visit(e, t, s.starts[e]+t*width)
		}
	}
	visit(s.elements()-1, 1, s.starts[s.elements()])
}

func (s *Space) places() (places []float64) {
	s.eachNode(func(_ int, _, x float64) { places = append(places, x) })
	return places
}

// locate returns the element that holds x, or is nearest, and the coordinate there.
// A mesh point belongs to the element on its right.
func (s *Space) locate(x float64) (e int, t float64) {
	e = sort.Search(s.elements()-1, func(e int) bool { return s.starts[e+1] > x })
	return e, (x - s.starts[e]) / s.widths[e]
}

// derivative returns that of a field in element e at a point, from coefficients.
func (s *Space) derivative(a []float64, e, field int, at *jet, order int) (sum float64) {
	a, offsets, table := a[e*s.size:], s.offsets[field], at[order]
	for n := len(offsets) - 1; n >= order; n-- {
		sum += table[n] * a[offsets[n]]
	}
	return sum * s.powers[e][order]
}

// addDerivative adds the gradient of derivative, times a weight, to the part of a
// row that belongs to element e.
func (s *Space) addDerivative(row []float64, e, field int, at *jet, order int, weight float64) {
	weight *= s.powers[e][order]
	offsets, table := s.offsets[field], at[order]
	for n := order; n < len(offsets); n++ {
		row[offsets[n]] += weight * table[n]
	}
}

// The matrix T takes coefficients to values. The next four methods multiply a
// vector, in place, by T, by its inverse, and by their transposes.

func (s *Space) toValues(a []float64) {
	s.addEnd(a, 1)
	s.transform(a, plain)
}

func (s *Space) toCoefficients(u []float64) {
	s.transform(u, inverted)
	s.addEnd(u, -1)
}

func (s *Space) toValuesTransposed(v []float64) {
	s.transform(v, transposed)
	s.spreadEnd(v, 1)
}

func (s *Space) toCoefficientsTransposed(v []float64) {
	s.spreadEnd(v, -1)
	s.transform(v, invertedTransposed)
}

// coefficients returns those of u, in the storage of dst if it has room.
func (s *Space) coefficients(dst, u []float64) []float64 {
	dst = append(dst[:0], u[:s.unknowns]...)
	s.toCoefficients(dst)
	return dst
}

// addEnd adds a multiple of the polynomials' values at the right end to that node.
func (s *Space) addEnd(a []float64, sign float64) {
	for f := range s.fields {
		a[s.unknowns-s.fields+f] += sign * s.derivative(a, s.elements()-1, f, &s.basis.jets[s.basis.end(1)], 0)
	}
}

// spreadEnd is the transpose of addEnd.
func (s *Space) spreadEnd(v []float64, sign float64) {
	last := s.elements() - 1
	for f := range s.fields {
		s.addDerivative(v[last*s.size:], last, f, &s.basis.jets[s.basis.end(1)], 0, sign*v[s.unknowns-s.fields+f])
	}
}

// transform multiplies each field in each element by its block of T.
func (s *Space) transform(v []float64, how transformation) {
	// These hold the field in one element after another, as the rows of a matrix.
	var given, result [256]float64
	n := len(s.basis.nodes)
	for f, order := range s.orders {
		for first := 0; first < s.elements(); first += len(given) / n {
			count, part := min(len(given)/n, s.elements()-first), v[first*s.size+f:]
			for i := range count * n {
				given[i], result[i] = -part[i*s.fields], 0
			}
			for row := 0; row < count*n && how == inverted; row += n {
				// A constant is kept apart, so that its derivatives are exactly 0.
				constant := -given[row]
				result[row+s.basis.orders[order].nodes[0]] = constant
				for i := range n {
					given[row+i] += constant
				}
			}
			dense.Selected().Product(count, n, n, given[:], n, s.basis.orders[order].blocks[how], n, result[:], n)
			for i, value := range result[:count*n] {
				part[i*s.fields] = value
			}
		}
	}
}
