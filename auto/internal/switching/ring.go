package switching

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/internal/bracket"
)

// ring returns the branches of a double point whose cubic terms are the same in
// all directions, if terms of higher order tell the directions apart, as on a
// hexagon. It returns nil for a true continuum, where only the mesh does so.
func (r *reduction) ring(ctx context.Context) []root {
	wide := r.amplitude
	for range 6 {
		_, bend, err := r.reduced(ctx, r.combine([]float64{0.6, 0.8}, 1.5*wide, 0))
		if err != nil || bend > 0.1 {
			break
		}
		wide *= 1.5
	}
	if own := r.anisotropy(ctx, wide); !(own > 1e-6 && r.finerAnisotropy(ctx, wide) > 0.7*own) {
		return nil
	}
	const samples = 30
	var roots []root
	at := func(angle float64) float64 { return r.twist(ctx, angle, wide) }
	from, before := 0.01, at(0.01)
	for range samples {
		to := from + math.Pi/samples
		after := at(to)
		if before*after < 0 {
			sin, cos := math.Sincos(bracket.Root(at, from, to, 1e-7))
			roots = append(roots, root{a: []float64{cos, sin}})
		}
		from, before = to, after
	}
	if roots != nil {
		r.clearance = max(r.clearance, wide/4)
	}
	return roots
}

// twist returns the sine of the angle between a and B⁻¹ times the odd part of
// the reduced equations, or NaN if those cannot be had.
func (r *reduction) twist(ctx context.Context, angle, amplitude float64) float64 {
	sin, cos := math.Sincos(angle)
	_, odd, err := r.parts(ctx, []float64{cos, sin}, amplitude, 0)
	var h mat.VecDense
	if err != nil || h.SolveVec(r.b, mat.NewVecDense(2, odd)) != nil {
		return math.NaN()
	}
	return (cos*h.AtVec(1) - sin*h.AtVec(0)) / h.Norm(2)
}

// anisotropy returns the size of the twist, whatever the basis of the kernel.
func (r *reduction) anisotropy(ctx context.Context, amplitude float64) (size float64) {
	const samples = 7
	for k := range samples {
		size = math.Hypot(size, r.twist(ctx, float64(k)*math.Pi/samples, amplitude))
	}
	return size
}

// finerAnisotropy is anisotropy on a finer mesh, or 0 if that cannot be had.
func (r *reduction) finerAnisotropy(ctx context.Context, amplitude float64) float64 {
	finer, transfer, err := r.site.Problem.Finer()
	if err != nil {
		return 0
	}
	site := r.site
	site.Tangent = r.tangent
	fine := newReduction(r.set, site.Move(finer, transfer))
	if fine.prepare(fine.site.Tangent, len(r.kernel)) != nil {
		return 0
	}
	if _, err := fine.measure(ctx); err != nil {
		return 0
	}
	return fine.anisotropy(ctx, amplitude)
}
