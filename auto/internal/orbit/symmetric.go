package orbit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/internal/vec"
)

// Symmetry makes a bifurcation multiple, and its branches then leave along the
// most symmetric critical modes. By the principle of symmetric criticality, those
// are critical points of every invariant function on the unit sphere of the modes.
// So they are found without knowing the symmetry, from the moments ∫ρᵖ of the
// density ρ = Σ|field|².

// A combination is a critical mode along which a branch leaves.
type combination struct {
	// parts are the mode or, if it is complex, its real and imaginary part.
	parts [][]float64
	// neutral is the dimension of the continuum of like modes, beside a shift in time.
	neutral int
}

// A modeSpace is the real span of some modes, with orthonormal coordinates.
type modeSpace struct {
	// basis holds the parts of each mode, one after the other.
	basis   [][]float64
	parts   int
	weights []float64 // of the nodes
	// densities holds for each node the quadratic form that gives ρ there.
	densities [][]float64
	// quartic is ∫ρ² as a quadratic form in the products of two coordinates.
	quartic *mat.Dense
}

func newModeSpace(weights []float64, fields int, modes [][][]float64) *modeSpace {
	n, sp := len(weights), &modeSpace{parts: len(modes[0])}
	for _, parts := range modes {
		sp.basis = append(sp.basis, slices.Concat(parts...))
	}
	sp.basis = vec.Orthonormalize(slices.Repeat(weights, sp.parts), sp.basis, independent)
	d := len(sp.basis)
	sp.quartic = mat.NewDense(d*d, d*d, nil)
	for first := 0; first < n && d > sp.parts; first += fields {
		weight := floats.Max(weights[first : first+fields])
		if weight == 0 {
			continue
		}
		form := make([]float64, d*d)
		for i := range form {
			for at := first; at < sp.parts*n; at += n {
				form[i] += floats.Dot(sp.basis[i/d][at:at+fields], sp.basis[i%d][at:at+fields])
			}
		}
		sp.weights, sp.densities = append(sp.weights, weight), append(sp.densities, form)
		v := mat.NewVecDense(d*d, form)
		sp.quartic.RankOne(sp.quartic, weight, v, v)
	}
	return sp
}

func outer(z []float64) []float64 {
	products := make([]float64, 0, len(z)*len(z))
	for _, a := range z {
		for _, b := range z {
			products = append(products, a*b)
		}
	}
	return products
}

// highMoment is the power that tells apart the directions of a triangle, a
// pentagon or a hexagon, which ∫ρ² does not.
const highMoment = 6

// moment returns the root of ∫ρᵖ.
func (sp *modeSpace) moment(z []float64, power float64) (sum float64) {
	products := outer(z)
	for node, form := range sp.densities {
		sum += sp.weights[node] * math.Pow(floats.Dot(form, products), power)
	}
	return math.Pow(sum, 1/power)
}

// derivatives returns ∫ρ² and, on the unit sphere and relative to that value, a
// quarter of its gradient and of its Hessian.
func (sp *modeSpace) derivatives(z []float64) (value float64, gradient *mat.VecDense, hessian *mat.SymDense) {
	d, products := len(z), outer(z)
	whole := mat.NewDense(d, d, nil)
	for a := range d {
		for b := range d {
			sum := floats.Dot(sp.quartic.RawRowView(a*d+b), products)
			for c, zc := range z {
				sum += 2 * zc * floats.Dot(sp.quartic.RawRowView(a*d + c)[b*d:][:d], z)
			}
			whole.Set(a, b, sum)
		}
	}
	x, gradient := mat.NewVecDense(d, z), mat.NewVecDense(d, nil)
	gradient.MulVec(whole, x)
	value = mat.Dot(gradient, x) / 3
	gradient.ScaleVec(1/(3*value), gradient)
	gradient.SubVec(gradient, x)
	hessian = mat.NewSymDense(d, nil)
	for a := range d {
		for b := a; b < d; b++ {
			// The radial direction gets the eigenvalue 2, and no part of the gradient.
			hessian.SetSym(a, b, whole.At(a, b)/value-3*(gradient.AtVec(a)*z[b]+z[a]*gradient.AtVec(b)))
		}
		hessian.SetSym(a, a, hessian.At(a, a)-1)
	}
	return value, gradient, hessian
}

// isotropic and circular are the relative variations of ∫ρ² and of the root of
// the high moment that are put down to the mesh.
const isotropic, circular = 2e-3, 4e-4

// critical moves z to a critical point of ∫ρ² by Newton's method, and returns the
// directions in which that is flat.
func (sp *modeSpace) critical(z []float64) (flat [][]float64, ok bool) {
	for range 40 {
		floats.Scale(1/floats.Norm(z, 2), z)
		_, gradient, hessian := sp.derivatives(z)
		var eigen mat.EigenSym
		if !eigen.Factorize(hessian, true) {
			return nil, false
		}
		var directions mat.Dense
		eigen.VectorsTo(&directions)
		step := make([]float64, len(z))
		flat = nil
		for k, curvature := range eigen.Values(nil) {
			if direction := mat.Col(nil, k, &directions); math.Abs(curvature) < isotropic {
				flat = append(flat, direction)
			} else {
				floats.AddScaled(step, -floats.Dot(direction, gradient.RawVector().Data)/curvature, direction)
			}
		}
		length := floats.Norm(step, 2)
		if length < 1e-10 {
			return flat, mat.Norm(gradient, 2) < isotropic
		}
		floats.AddScaled(z, min(1, 0.3/length), step)
	}
	return nil, false
}

// A direction is a critical point with the moments that tell it from others.
type direction struct {
	z         []float64
	neutral   int
	low, high float64
}

func (sp *modeSpace) direction(z []float64, neutral int) direction {
	return direction{z, neutral, sp.moment(z, 2), sp.moment(z, highMoment)}
}

// resolve returns the extremes of the high moment on the circle from z through a
// flat direction. If it is constant there too, z stands for a continuum.
func (sp *modeSpace) resolve(z []float64, flat [][]float64) []direction {
	neutral := max(0, len(flat)-(sp.parts-1))
	whole := []direction{sp.direction(z, neutral)}
	if neutral != 1 {
		return whole
	}
	euclidean := slices.Repeat([]float64{1}, len(z))
	across := vec.Orthonormalize(euclidean, append(sp.timeShift(z), flat...), 0.5)[sp.parts-1]
	turned := func(phase float64) []float64 {
		sin, cos := math.Sincos(math.Pi * phase)
		return floats.AddScaledTo(make([]float64, len(z)), floats.ScaleTo(make([]float64, len(z)), cos, z), sin, across)
	}
	const samples = 60
	values := make([]float64, samples)
	for k := range values {
		values[k] = sp.moment(turned(float64(k)/samples), highMoment)
	}
	if floats.Max(values)-floats.Min(values) < circular*floats.Max(values) {
		return whole
	}
	var extremes []direction
	for _, k := range [...]int{floats.MaxIdx(values), floats.MinIdx(values)} {
		before, after := values[(k+samples-1)%samples], values[(k+1)%samples]
		shift := (before - after) / (2 * (before + after - 2*values[k]))
		extremes = append(extremes, sp.direction(turned((float64(k)+shift)/samples), 0))
	}
	return extremes
}

// timeShift returns the coordinates of i times a complex mode, and none for a real one.
func (sp *modeSpace) timeShift(z []float64) [][]float64 {
	if sp.parts == 1 {
		return nil
	}
	shifted := make([]float64, len(z))
	for k := 0; k+1 < len(z); k += 2 {
		shifted[k], shifted[k+1] = -z[k+1], z[k]
	}
	return [][]float64{shifted}
}

// startsPerDimension is the number of random starts of Newton's method.
const startsPerDimension = 25

// symmetricCombinations returns one of each distinct kind of symmetric mode in
// the real span of some modes. Complex modes come as pairs q, iq.
func symmetricCombinations(weights []float64, fields int, modes [][][]float64) []combination {
	sp := newModeSpace(weights, fields, modes)
	d := len(sp.basis)
	var found []direction
	var levels []float64
	for seed := range startsPerDimension * d {
		if d <= sp.parts {
			break
		}
		z := vec.Random(make([]float64, d), uint64(seed))
		flat, ok := sp.critical(z)
		if !ok {
			continue
		}
		level, _, _ := sp.derivatives(z)
		if !slices.ContainsFunc(levels, func(other float64) bool { return math.Abs(level-other) < isotropic*level }) {
			levels, found = append(levels, level), append(found, sp.resolve(z, flat)...)
		}
	}
	if found == nil {
		found = []direction{{z: append([]float64{1}, make([]float64, d-1)...)}}
	}
	slices.SortStableFunc(found, func(a, b direction) int { return cmp.Or(cmp.Compare(b.low, a.low), cmp.Compare(b.high, a.high)) })
	var combinations []combination
	for _, dir := range found {
		mode := make([]float64, len(sp.basis[0]))
		for k, weight := range dir.z {
			floats.AddScaled(mode, weight, sp.basis[k])
		}
		combinations = append(combinations, combination{slices.Collect(slices.Chunk(mode, len(weights))), dir.neutral})
	}
	return combinations
}
