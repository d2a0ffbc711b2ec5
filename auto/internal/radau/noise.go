package radau

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

// A field that is zero by symmetry, or by cancellation, holds nothing but the
// rounding errors of other quantities, and its Newton updates never shrink
// relative to it. The fields have any units, so what it is compared with is
// measured from the equations.

const (
	// negligible is the part of a size below which a change is rounding error.
	negligible = 1e-12
	// jitter is a relative change of the state that renews all rounding errors.
	jitter = 1e-14
	// settling is the relative update below which a field's size is known. The
	// values of a diverging iteration say nothing of rounding errors.
	settling = 1e-2
)

// excuseNoise raises the floor of each field whose Newton update v is rounding
// error, and reports whether that changed any.
func (s *Stepper) excuseNoise(v []float64, goal float64) (excused bool) {
	updates := make([]float64, len(s.scales.size))
	s.largest(updates, v)
	known := make([]bool, len(updates))
	for k, update := range updates {
		known[k] = update < settling*s.scales.size[k]
	}
	if !slices.Contains(known, true) || len(known) == 1 {
		return false
	}
	peers := s.driven(known)
	for k, size := range s.driving(known) {
		if peers[k] < negligible*size {
			peers[k] = size
		}
	}
	for i, x := range v {
		x, k := math.Abs(x), s.group(i)
		if peer := peers[k]; x < negligible*peer && x > goal*s.scales.size[k] && s.scales.size[k] < peer {
			s.scales.floor[k] = max(s.scales.floor[k], min(peer, 10*x/goal))
			s.scales.size[k], excused = max(s.scales.size[k], s.scales.floor[k]), true
		}
	}
	return excused
}

// largest raises each group's entry of sizes to its largest magnitude in v.
func (s *Stepper) largest(sizes, v []float64) {
	for i, x := range v {
		sizes[s.group(i)] = max(sizes[s.group(i)], math.Abs(x))
	}
}

// driven returns for each field and bound parameter the size of the terms that
// it is made of: how far it moves in the trial step when the known fields
// jitter, over the jitter.
func (s *Stepper) driven(known []bool) []float64 {
	sizes, work := make([]float64, len(s.scales.size)), vectors(6, len(s.x))
	x, rate, residuals := work[0], work[1], work[2:]
	for trial, f := range residuals {
		s.trial.at(1, x, rate)
		for i, r := range vec.Random(f, uint64(trial)) {
			if known[s.group(i)] {
				x[i] *= 1 + jitter*r
			}
		}
		if s.problem.Residual(s.state(s.trial.end, x, rate), f) != nil {
			return sizes
		}
	}
	for _, f := range residuals[1:] {
		floats.Sub(f, residuals[0])
		s.solver.Solve(f)
		s.largest(sizes, f)
	}
	floats.Scale(1/jitter, sizes)
	return sizes
}

// driving returns for each field the least size at which it would move a known one
// by that one's size in a step, or 0 if it moves none. Pivoting passes the
// rounding errors of those fields back to it.
func (s *Stepper) driving(known []bool) []float64 {
	fields := s.shape.Fields
	least, responses := make([]float64, fields), vectors(fields, len(s.x))
	for i, mass := range s.jacobian.Mass() {
		responses[i%fields][i] = s.shift * mass
	}
	s.solver.Solve(responses...)
	for k, response := range responses {
		moves, effect := make([]float64, len(s.scales.size)), 0.0
		s.largest(moves, response)
		for f, size := range s.scales.size[:fields] {
			if f != k && known[f] {
				effect = max(effect, moves[f]/size)
			}
		}
		if effect > 0 {
			least[k] = 1 / effect
		}
	}
	return least
}
