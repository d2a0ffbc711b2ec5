package switching

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdeauto/pdeauto/auto/internal/bracket"
)

const (
	// bent is the relative correction to Φa up to which the amplitude is raised.
	bent = 0.1
	// anisotropic is the least twist that is no rounding error, and persists the part
	// of it that must be left on a finer mesh.
	anisotropic, persists = 1e-6, 0.7
	// angles is the number of directions in a half turn at which the twist is sampled.
	angles = 30
)

// reduced returns the reduced equations at x + y, and the size of the correction to y
// that satisfies all the others, relative to y. It returns nil if there is none.
func (r *reduction) reduced(ctx context.Context, y []float64) (g []float64, bend float64) {
	c, n := r.c, len(r.x)
	size := c.Metric.Norm(y)
	x, w, d := c.System.Vector(), c.System.Vector(), make([]float64, n+len(r.kernel))
	for previous := size; ctx.Err() == nil; {
		floats.Add(floats.AddTo(x, y, w), r.x)
		if clear(d); c.System.Residual(x, d[:n]) != nil {
			break
		}
		r.solve(d)
		floats.Sub(w, d[:n])
		change := c.Metric.Norm(d[:n])
		slow := !(change < previous/2)
		if change < located*located*size || slow && change < located*size {
			return d[n:], c.Metric.Norm(w) / size
		}
		if previous = change; slow {
			break
		}
	}
	return nil, 0
}

// rootsFurtherOut returns the branches of a double point whose cubic terms are the
// same in all directions, if terms of higher order tell the directions apart, as on a
// hexagon. It returns nil for a true continuum, where only the mesh does so.
func (r *reduction) rootsFurtherOut(ctx context.Context) []root {
	if r.site.Neutral > 0 {
		return r.mostSymmetric()
	}
	wide := r.amplitude
	for range 6 {
		if g, bend := r.reduced(ctx, r.combine([]float64{0.6, 0.8}, 1.5*wide)); g == nil || bend > bent {
			break
		}
		wide *= 1.5
	}
	if own := r.anisotropy(ctx, wide); !(own > anisotropic && r.finerAnisotropy(ctx, wide) > persists*own) {
		return nil
	}
	var roots []root
	at := func(angle float64) float64 { return r.twist(ctx, angle, wide) }
	from := 0.01 // off the axes, where symmetry puts roots
	before := at(from)
	for range angles {
		to := from + math.Pi/angles
		after := at(to)
		if before*after < 0 {
			sin, cos := math.Sincos(bracket.Root(at, from, to, anisotropic/10))
			roots = append(roots, root{a: []float64{cos, sin}})
		}
		from, before = to, after
	}
	if roots != nil {
		r.clearance = max(r.clearance, wide/4)
	}
	return roots
}

// twist returns the sine of the angle between a and the odd part of the reduced
// equations, or NaN if those cannot be had.
func (r *reduction) twist(ctx context.Context, angle, amplitude float64) float64 {
	sin, cos := math.Sincos(angle)
	plus, _ := r.reduced(ctx, r.combine([]float64{cos, sin}, amplitude))
	minus, _ := r.reduced(ctx, r.combine([]float64{cos, sin}, -amplitude))
	if plus == nil || minus == nil {
		return math.NaN()
	}
	floats.Sub(plus, minus)
	return (cos*plus[1] - sin*plus[0]) / floats.Norm(plus, 2)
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
	finer, transfer, err := r.site.Problem().Finer()
	if err != nil {
		return 0
	}
	site := r.site
	site.Tangent = r.tangent
	fine := newReduction(r.set, site.Move(finer, transfer))
	if fine.findKernel(fine.tangent, len(r.kernel)) != nil || len(fine.kernel) != len(r.kernel) || fine.reduce() {
		return 0
	}
	return fine.anisotropy(ctx, amplitude)
}

const (
	// periodSamples is the number of directions at which a modulation is sampled.
	periodSamples = 360
	// modulation is the relative variation of the largest value with the direction that
	// is not the mesh's.
	modulation = 1e-3
)

// mostSymmetric returns the two kinds of branch along which a pattern with many
// periods is modulated, or nil if all directions are alike. Only terms of very high order
// tie the modulation to the pattern, and they tie it where the solution keeps a
// reflection. Any number that the symmetries leave alone is extreme in those directions,
// and so is the largest departure from the mean.
func (r *reduction) mostSymmetric() []root {
	s := r.c.System
	field := floats.MaxIdx(r.c.Metric.FieldNorms(r.kernel[0]))
	mean := 0.0
	for i := field; i < s.N; i += s.Shape.Fields {
		mean += s.Shape.Weights[i] * r.x[i]
	}
	peak := func(angle, amplitude float64) float64 {
		sin, cos := math.Sincos(angle)
		y := r.combine([]float64{cos, sin}, amplitude)
		o, err := s.Problem.Observe(s.State(floats.AddTo(y, y, r.x)), true)
		if err != nil {
			return math.NaN()
		}
		return max(o.Max[field]-mean, mean-o.Min[field])
	}
	values, width := make([]float64, periodSamples), math.Pi/periodSamples
	for k := range values {
		values[k] = peak(float64(k)*width, r.amplitude)
	}
	if !(floats.Max(values)-floats.Min(values) > modulation*(floats.Max(values)-peak(0, 0))) {
		return nil
	}
	var roots []root
	for _, k := range [...]int{floats.MaxIdx(values), floats.MinIdx(values)} {
		// The function is even about the direction, though it may have a kink there.
		odd := func(angle float64) float64 {
			return peak(angle+2*width, r.amplitude) - peak(angle-2*width, r.amplitude)
		}
		angle := float64(k) * width
		if odd(angle-width)*odd(angle+width) < 0 {
			angle = bracket.Root(odd, angle-width, angle+width, anisotropic)
		}
		sin, cos := math.Sincos(angle)
		roots = append(roots, root{a: []float64{cos, sin}, level: [][]float64{{-sin, cos}}})
	}
	return roots
}
