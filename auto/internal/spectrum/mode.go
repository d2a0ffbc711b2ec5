package spectrum

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/krylov"
	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

const (
	// coefficientError is the relative error of an entry of J, after its assembly
	// and the factorization.
	coefficientError = 4 * krylov.Epsilon
	// roundingMatters is the error, relative to the distance from the shift, above
	// which the rounding of J adds nothing on any mesh.
	roundingMatters = 1e-5
)

// An eigenpair is a mode with its vectors, and with how it was found. If it is
// complex it stands for its conjugate too.
type eigenpair struct {
	mode Mode
	at   shift
	near bool // as [estimate.near]
	// provisional says that it may be unstable, and that no Arnoldi run has shown
	// that its copies and neighbours are all found. It counts only in a doubt.
	provisional bool
}

// distant reports whether a pair could cross the axis unseen by the first shift. A
// stable real one is behind the near ones.
func (e eigenpair) distant() bool { return !e.near && (e.mode.width() == 2 || !e.mode.stable()) }

// width is the number of eigenvalues that a mode stands for.
func (m Mode) width() int {
	if imag(m.Value) != 0 {
		return 2
	}
	return 1
}

func (m Mode) stable() bool   { return real(m.Value) < -m.Error }
func (m Mode) unstable() bool { return real(m.Value) > m.Error }

// export returns a copy for the caller, followed by its conjugate if asked.
func (m Mode) export(vectors, conjugate bool) []Mode {
	if !vectors {
		m.Re, m.Im = nil, nil
	}
	first := Mode{m.Value, m.Error, slices.Clone(m.Re), slices.Clone(m.Im)}
	if !conjugate || m.width() == 1 {
		return []Mode{first}
	}
	second := Mode{cmplx.Conj(m.Value), m.Error, slices.Clone(m.Re), slices.Clone(m.Im)}
	floats.Scale(-1, second.Im)
	return []Mode{first, second}
}

// finish completes the wanted Ritz pairs.
func (s *slice) finish(p *krylov.Projection, x *exclusion) outcome {
	wanted := s.state.wanted()
	modes := s.modes(p, wanted)
	if slices.ContainsFunc(wanted, func(e estimate) bool { return e.error < roundingMatters*e.distance }) {
		for k, noise := range s.op.roundingErrors(modes) {
			modes[k].Error += wanted[k].condition * noise
		}
	}
	out := outcome{exclusion: x}
	for k, e := range wanted {
		list := &out.found
		if !s.converged(e) {
			list = &out.guards
		}
		for _, m := range s.op.realIfPossible(modes[k]) {
			m.normalize(s.op.shape.Weights)
			*list = append(*list, eigenpair{mode: m, at: s.at, near: e.near})
		}
	}
	return out
}

// modes returns the wanted Ritz pairs with their vectors in all the unknowns. The
// solve that this takes also gives each residual anew, with the errors of the
// solver in it.
func (s *slice) modes(p *krylov.Projection, wanted []estimate) []Mode {
	vectors := make([]Mode, len(wanted))
	var parts [][]float64
	for k, e := range wanted {
		re, im := s.space.Vector(p.Coordinates(e.pair))
		switch {
		case s.op.parts() == 2:
			parts = append(parts, slices.Concat(re, im))
		case e.pair.Width == 2:
			floats.Scale(-1, im) // the value is that of the conjugate
			parts = append(parts, re, im)
		default:
			parts, im = append(parts, re), make([]float64, len(re))
		}
		vectors[k] = Mode{Re: re, Im: im}
	}
	parts = s.op.complete(parts)
	modes := make([]Mode, len(wanted))
	for k, e := range wanted {
		m := Mode{Value: e.value}
		if m.Re, parts = parts[0], parts[1:]; s.op.parts() == 2 || e.pair.Width == 2 {
			m.Im, parts = parts[0], parts[1:]
		}
		theta, x, re, im := 1/(e.value-s.at.value), vectors[k], s.op.restrict(m.Re), s.op.restrict(m.Im)
		var squares float64
		for i := range re {
			r := complex(re[i], im[i]) - theta*complex(x.Re[i], x.Im[i])
			squares += real(r)*real(r) + imag(r)*imag(r)
		}
		residual := errorSafety*max(math.Sqrt(squares)-e.pair.Slack, 0) + s.solveError*s.space.Norm()
		m.Error = max(e.error, e.condition*residual*e.distance*e.distance)
		modes[k] = m
	}
	return modes
}

func (m Mode) normalize(weights []float64) {
	length := vec.Norm(weights, m.Re)
	if m.Im != nil {
		length = math.Hypot(length, vec.Norm(weights, m.Im))
	}
	floats.Scale(1/length, m.Re)
	floats.Scale(1/length, m.Im)
}

// realIfPossible returns two real modes for a conjugate pair that is real within
// its error. Errors turn a double real eigenvalue into such a pair as often as
// not.
func (o *operator) realIfPossible(m Mode) []Mode {
	if o.parts() == 2 || m.Im == nil || imag(m.Value) > m.Error {
		return []Mode{m}
	}
	w := o.weights()
	first, second := m.Re, m.Im
	if vec.Norm(w, second) > vec.Norm(w, first) {
		first, second = second, first
	}
	vec.Normalize(w, first)
	vec.Project(w, second, [][]float64{first}, nil)
	value, bound := complex(real(m.Value), 0), m.Error+imag(m.Value)
	return []Mode{{Value: value, Error: bound, Re: first}, {Value: value, Error: bound, Re: second}}
}

// roundingErrors returns how far the rounding of J can move each eigenvalue, if
// it is well conditioned: ε·|x|ᵀ|J||x| over xᵀMx. No residual shows this error.
//
// One product of J with random signs on the envelope of all the modes stands in
// for |J||x|. The errors in the rows without mass reach the others through a solve.
func (o *operator) roundingErrors(modes []Mode) []float64 {
	n, mass := o.shape.Unknowns, o.jacobian.Mass()
	envelope, sizes := make([]float64, n), make([][]float64, len(modes))
	for k, m := range modes {
		size := make([]float64, n)
		for i := range size {
			if size[i] = math.Abs(m.Re[i]); m.Im != nil {
				size[i] += math.Abs(m.Im[i])
			}
		}
		sizes[k] = o.restrict(size)
		inverse := 1 / floats.Norm(sizes[k], 2)
		floats.Scale(inverse, sizes[k])
		for i, x := range size {
			envelope[i] = max(envelope[i], x*inverse)
		}
	}
	direct := vec.Random(make([]float64, n), 0)
	for i, sign := range direct {
		envelope[i] = math.Copysign(envelope[i], sign)
	}
	o.jacobian.Apply(direct, envelope, false)
	indirect := o.zeros(1)[0]
	for i, x := range direct {
		if mass[i] == 0 {
			indirect[i] = math.Abs(x)
		}
	}
	o.solver().Solve(indirect)

	errors := make([]float64, len(modes))
	for k, m := range modes {
		distance := cmplx.Abs(m.Value - o.shift)
		for c, i := range o.index {
			response := math.Abs(indirect[i])
			if o.parts() == 2 {
				response += math.Abs(indirect[n+i])
			}
			errors[k] += coefficientError * sizes[k][c] * o.scale[c] * (math.Abs(direct[i]/mass[i]) + distance*response)
		}
	}
	return errors
}
