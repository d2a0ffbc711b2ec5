package polygon

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"sort"

	"github.com/pdeauto/pdeauto/pde/internal/domain/patch"
)

const (
	// degree is that of the series fitted to a curve. One that needs more than
	// three quarters of it is split.
	degree = 32
	// maxSamples bounds the trail.
	maxSamples = 1 << 18
	// maxJoints bounds the smooth stretches of one curve.
	maxJoints = 1000
	// fine is the length, relative to the domain, below which the features of a
	// curve are not followed.
	fine = 1e-7
)

// survey lays the trail.
func (o *outline) survey() error {
	curves := 0
	for _, p := range o.pieces {
		if p.path != nil {
			curves++
		}
	}
	o.trail = []station{{0, o.pieces[0].from}}
	for i, p := range o.pieces {
		if p.path != nil {
			steps := max(16, 1024/curves)
			a := station{float64(i), p.at(0)}
			for j := 1; j <= steps; j++ {
				s := float64(j) / float64(steps)
				b := station{float64(i) + s, p.at(s)}
				if err := o.follow(a, b); err != nil {
					return fmt.Errorf("the side %q %w", p.side, err)
				}
				a = b
			}
			if last := o.trail[len(o.trail)-1]; last.u > float64(i) && patch.Norm(last.z-p.to) < 20*fine*o.box.Size() {
				o.trail = o.trail[:len(o.trail)-1]
			}
		}
		o.trail = append(o.trail, station{float64(i + 1), p.to})
	}
	return nil
}

// follow extends the trail up to b, but for b itself if that ends a piece. It
// halves the step until the curve is straight and evenly parametrized.
func (o *outline) follow(a, b station) error {
	length, size := patch.Norm(b.z-a.z), o.box.Size()
	u := (a.u + b.u) / 2
	switch {
	case len(o.trail) > maxSamples:
		return fmt.Errorf("is too rough to mesh near %s; Curve must be smooth in s", patch.Place(a.z))
	case u == a.u || u == b.u:
		if length > 1e-3*size {
			return fmt.Errorf("jumps from %s to %s; Curve must be continuous in s, so give separate curves separate names", patch.Place(a.z), patch.Place(b.z))
		}
	default:
		if mid := (station{u, o.at(u)}); patch.Norm(mid.z-(a.z+b.z)/2) > 0.01*length+fine*size {
			if err := o.follow(a, mid); err != nil {
				return err
			}
			return o.follow(mid, b)
		}
	}
	if b.u != math.Floor(b.u) && patch.Norm(b.z-o.trail[len(o.trail)-1].z) > 20*fine*size {
		o.trail = append(o.trail, b)
	}
	return nil
}

// fit returns the shape of the outline from u0 to u1 as one edge, with an estimate
// of its error; that is infinite unless the curve is a graph over its chord.
//
// The edge depends on the curve's shape alone. Its points are spaced along the
// chord like equal steps on the circle through its ends and its middle, so an arc
// of a circle is parametrized by length.
func (o *outline) fit(u0, u1 float64) (patch.Bulge, float64) {
	way := o.stretch(u0, u1)
	from, chord := way[0].z, way[len(way)-1].z-way[0].z
	length := patch.Norm(chord)
	if len(way) == 2 && length <= o.noise {
		return nil, 0
	}
	share := func(z complex128) float64 { return patch.Dot(z-from, chord) / (length * length) }
	for i, b := range way[1:] {
		if !(share(b.z) >= share(way[i].z)-10*fine*o.box.Size()/length) {
			return nil, math.Inf(1)
		}
	}
	above := func(t float64) complex128 {
		i := 1 + sort.Search(len(way)-2, func(i int) bool { return share(way[i+1].z) >= t })
		return o.meet(way[i-1], way[i], from+patch.Scale(t, chord), patch.Scale(1/length, chord)).z - from
	}
	arc := max(2*math.Atan(2*math.Abs(imag(above(0.5)/chord))), 1e-9)
	if arc > 1.2 {
		return nil, math.Inf(1)
	}
	bulge, miss := patch.Fit(func(s float64) complex128 {
		return above(0.5 + math.Sin(arc*(2*s-1))/(2*math.Sin(arc)))
	}, degree, o.noise/16)
	if miss > o.noise {
		return bulge, miss
	}
	// The trail sees narrow bumps that fall between the samples.
	for _, s := range way[1 : len(way)-1] {
		x, _ := bulge.Along(from, from+chord, 0.5+math.Asin((2*share(s.z)-1)*math.Sin(arc))/(2*arc))
		if d := patch.Norm(x - s.z); d > 20*fine*o.box.Size() {
			return bulge, d
		}
	}
	return bulge, miss
}

// smooth reports whether one series matches the outline between two places.
func (o *outline) smooth(u0, u1 float64) bool {
	_, miss := o.fit(min(u0, u1), max(u0, u1))
	return miss <= o.noise
}

// gentle returns the outline from u0 to u1 as one edge, and whether it is fit to
// be one: resolved, and nowhere at more than 26° to its chord.
func (o *outline) gentle(u0, u1 float64) (patch.Bulge, bool) {
	if o.pieceAt((u0+u1)/2).path == nil {
		return nil, true
	}
	bulge, miss := o.fit(u0, u1)
	chord := o.before(u1) - o.at(u0)
	for i := range 17 {
		if _, dx := bulge.Along(0, chord, float64(i)/16); math.Abs(cmplx.Phase(dx/chord)) > 0.45 {
			return bulge, false
		}
	}
	return bulge, miss <= 4*o.noise
}

// measureNoise sets the noise from the error of fits to very short stretches, so
// that a curve that is itself the result of an iteration can be used.
func (o *outline) measureNoise() error {
	o.noise = 32 * o.box.Ulp()
	for i, p := range o.pieces {
		if p.path == nil {
			continue
		}
		var misses [5]float64
		for j := range misses {
			u := float64(i) + (float64(j)+math.Phi-1)/6
			_, misses[j] = o.fit(u, u+1e-4)
		}
		slices.Sort(misses[:])
		if misses[2] > fine*o.box.Size() {
			return fmt.Errorf("the side %q is too rough to mesh, as at %s; Curve must be smooth in s", p.side, patch.Place(p.at(0.5)))
		}
		o.noise = max(o.noise, 8*misses[2])
	}
	return nil
}

// reach returns how far from u, towards end, the outline is smooth.
func (o *outline) reach(u, end float64) float64 {
	if o.smooth(u, end) {
		return end
	}
	return patch.Bisect(u, end, func(v float64) bool { return o.smooth(u, v) })
}

// breaks returns the places inside piece i where it has a kink, or a jump in
// curvature or in a higher derivative. It covers the piece with the longest
// stretches that one series matches; a break is a joint that none can straddle.
func (o *outline) breaks(i int) ([]float64, error) {
	end := float64(i + 1)
	joints := []float64{float64(i)}
	for crawl, step := 0, 1.0; joints[len(joints)-1] < end; {
		u := joints[len(joints)-1]
		v := o.reach(u, min(u+16*step, end))
		step = v - u
		if crawl++; patch.Norm(o.before(v)-o.at(u)) > 100*fine*o.box.Size() {
			crawl = 0
		}
		if crawl > 8 || len(joints) > maxJoints {
			return nil, fmt.Errorf("the side %q is too rough to mesh near %s; Curve must be smooth in s, but for a few corners", o.pieces[i].side, patch.Place(o.at(u)))
		}
		joints = append(joints, v)
	}
	var breaks []float64
	last := joints[0]
	for j := 1; j < len(joints)-1; j++ {
		u := joints[j]
		w := min(u-joints[j-1], joints[j+1]-u) / 4
		if o.smooth(u-w, u+w) {
			continue
		}
		// From either side, a series overruns a break by about as much.
		u = (o.reach(u-w, u+w) + o.reach(u+w, u-w)) / 2
		if z := o.at(u); o.apart(o.at(last), z, u-last) && o.apart(z, o.before(end), end-u) {
			breaks, last = append(breaks, u), u
		}
	}
	return breaks, nil
}

// apart reports whether two places, du apart along one piece, are distinct.
func (o *outline) apart(a, b complex128, du float64) bool {
	return du > 0.5 || patch.Norm(b-a) > 100*fine*o.box.Size()
}

// cutAtBreaks makes every piece smooth.
func (o *outline) cutAtBreaks() error {
	var pieces []piece
	for i, p := range o.pieces {
		if p.path == nil {
			pieces = append(pieces, p)
			continue
		}
		breaks, err := o.breaks(i)
		if err != nil {
			return err
		}
		first, s := len(pieces), 0.0
		for _, u := range append(breaks, float64(i+1)) {
			pieces = append(pieces, p.part(s, u-float64(i)))
			s = u - float64(i)
		}
		pieces[first].from, pieces[len(pieces)-1].to = p.from, p.to
	}
	o.pieces = pieces
	return o.survey()
}

// findCorners lists the joints of the pieces, except where one curve runs on
// smoothly: such a vertex says nothing of the domain, and may hide its symmetry.
func (o *outline) findCorners() {
	for i, p := range o.pieces {
		u := float64(i)
		q := o.pieceAt(u - 1)
		if p.path == nil || q.path == nil || p.side != q.side || !o.smooth((3*u+o.reach(u, u-0.5))/4, (3*u+o.reach(u, u+0.5))/4) {
			o.corners = append(o.corners, station{u, p.from})
		}
	}
}
