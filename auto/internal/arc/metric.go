package arc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

// A Metric is the inner product of arclength: the mean over the domain of the
// products of the fields, weighted by THU, plus the products of the free
// parameters, weighted by THL. A factor for each field may raise its weight, so
// that a field that is tiny in the user's units still shapes the curve.
type Metric struct {
	quadrature []float64
	user       []float64 // THU
	factors    []float64 // nil if all are 1
	// weights has an entry for each unknown and each free parameter.
	weights []float64
}

// NewMetric returns the metric of a system. Internal parameters have no weight.
func NewMetric(s *System, set *constants.Set, factors []float64) *Metric {
	m := &Metric{quadrature: s.Shape.Weights, user: make([]float64, s.Shape.Fields), weights: s.Vector()}
	for f := range m.user {
		m.user[f] = set.FieldWeights[f%len(set.FieldWeights)]
	}
	for k, i := range s.Free {
		if i < len(set.ParameterWeights) {
			m.weights[s.N+k] = set.ParameterWeights[i]
		}
	}
	m.SetFactors(factors)
	return m
}

// Factors returns the factor of each field, or nil if all are 1.
func (m *Metric) Factors() []float64 { return m.factors }

// SetFactors multiplies the length of each field by a factor. It keeps the slice.
func (m *Metric) SetFactors(factors []float64) {
	if m.factors = factors; len(factors) != len(m.user) || !slices.ContainsFunc(factors, func(f float64) bool { return f != 1 }) {
		m.factors = nil
	}
	for i, w := range m.quadrature {
		f := i % len(m.user)
		if m.weights[i] = w * m.user[f]; m.factors != nil {
			m.weights[i] *= m.factors[f] * m.factors[f]
		}
	}
}

// Weights returns the weight of each entry of a vector.
func (m *Metric) Weights() []float64 { return m.weights }

// Dot is the inner product.
func (m *Metric) Dot(a, b []float64) float64 { return vec.Dot(m.weights, a, b) }

// Norm is the norm of [Metric.Dot].
func (m *Metric) Norm(a []float64) float64 { return vec.Norm(m.weights, a) }

// Distance returns the norm of a − b.
func (m *Metric) Distance(a, b []float64) float64 {
	sum := 0.0
	for i, w := range m.weights {
		d := a[i] - b[i]
		sum += w * d * d
	}
	return math.Sqrt(sum)
}

// Normalize scales a to norm 1, unless its norm is 0, and returns the old norm.
func (m *Metric) Normalize(a []float64) float64 { return vec.Normalize(m.weights, a) }

// Angle returns the angle between two unit vectors.
func (m *Metric) Angle(a, b []float64) float64 { return 2 * math.Asin(min(1, m.Distance(a, b)/2)) }

// Dual returns the row for which row·x = Dot(t, x).
func (m *Metric) Dual(t []float64) []float64 {
	return floats.MulTo(make([]float64, len(t)), m.weights, t)
}

// Parts returns the norms of the fields of a and of its parameters.
func (m *Metric) Parts(a []float64) (fields, parameters float64) {
	n := len(m.quadrature)
	return vec.Norm(m.weights[:n], a), vec.Norm(m.weights[n:], a[n:])
}

// FieldNorms returns the norm of each field of a in the user's metric, which has
// no factors.
func (m *Metric) FieldNorms(a []float64) []float64 {
	norms := make([]float64, len(m.user))
	for f := range norms {
		sum := 0.0
		for i := f; i < len(m.quadrature); i += len(norms) {
			sum += m.quadrature[i] * a[i] * a[i]
		}
		norms[f] = math.Sqrt(m.user[f] * sum)
	}
	return norms
}

// UserFieldNorm returns the norm of all fields of a together, in the user's metric.
func (m *Metric) UserFieldNorm(a []float64) float64 { return floats.Norm(m.FieldNorms(a), 2) }

// UserNorm returns the norm of a in the user's metric, in which DS is measured.
func (m *Metric) UserNorm(a []float64) float64 {
	if m.factors == nil {
		return m.Norm(a)
	}
	_, parameters := m.Parts(a)
	return math.Hypot(m.UserFieldNorm(a), parameters)
}

// UserSize returns the norm in the user's metric of fields that have these values everywhere.
func (m *Metric) UserSize(values []float64) (norm float64) {
	for f, v := range values {
		norm = math.Hypot(norm, math.Sqrt(m.user[f])*v)
	}
	return norm
}

// FieldSize returns the norm of the fields of x, as far as a direction changes them.
func (m *Metric) FieldSize(x, direction []float64) (size float64) {
	change := m.FieldNorms(direction)
	for f, norm := range m.FieldNorms(x) {
		if m.factors != nil {
			norm, change[f] = norm*m.factors[f], change[f]*m.factors[f]
		}
		size = math.Hypot(size, norm*change[f])
	}
	return size
}
