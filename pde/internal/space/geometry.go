package space

import (
	"fmt"
	"math"
	"strings"

	"github.com/pdeauto/pdeauto/pde/internal/domain"
	"github.com/pdeauto/pdeauto/pde/internal/element"
	"github.com/pdeauto/pdeauto/pde/internal/parallel"
)

// A shape is an element's geometry: a box along the axes, or any other element
// of the plane, with a frame for each node.
type shape struct {
	origin, size, scale [3]float64 // scale is 1/size
	volume              float64
	frames              []Frame
}

// A Frame is an element's map at one node.
type Frame struct {
	X [3]float64
	// Weight is the node's quadrature weight: a volume at a collocation point,
	// an area at a matching point.
	Weight float64
	Normal [3]float64 // outward, at a matching point

	dim int
	// A box has ∂ξₐ/∂xₐ in scale. Any other element has gradient[a][i] = ∂ξₐ/∂xᵢ
	// and, in hessian[a], the xx, yy and xy derivatives of ξₐ.
	box      bool
	scale    [3]float64
	gradient [2][2]float64
	hessian  [2][3]float64
}

// Boxes reports whether all elements are boxes along the axes.
func (s *Space) Boxes() bool {
	for i := range s.shapes {
		if s.shapes[i].frames != nil {
			return false
		}
	}
	return true
}

func (s *Space) measure() {
	s.shapes = make([]shape, s.Elements())
	parallel.Chunks(s.Elements(), 256, func(_, first, end int) {
		for e := first; e < end; e++ {
			s.shapes[e] = s.shapeOf(e)
		}
	})
	for i := range s.shapes {
		s.Volume += s.shapes[i].volume
	}
	lo, hi := s.Mesh.Base.Bounds()
	s.Length = max(hi[0]-lo[0], hi[1]-lo[1], hi[2]-lo[2])
}

// Describe names a place for the user.
func (s *Space) Describe(x [3]float64) string {
	parts := make([]string, s.Ref.Dim)
	for a := range parts {
		parts[a] = fmt.Sprintf("%c = %.6g", 'x'+a, x[a])
	}
	return strings.Join(parts, ", ")
}

// VolumeOf returns the length, area or volume of an element.
func (s *Space) VolumeOf(e int) float64 { return s.shapes[e].volume }

// Weights writes the weight of each of an element's nodes, unless weights is nil.
func (s *Space) Weights(e int, weights []float64) {
	sh, r := &s.shapes[e], s.Ref
	for node := range weights {
		switch {
		case sh.frames != nil:
			weights[node] = sh.frames[node].Weight
		case node < r.Interior:
			weights[node] = r.Weights[node] * sh.volume
		default:
			weights[node] = r.Weights[node] * sh.volume * sh.scale[r.FaceOf(node)>>1]
		}
	}
}

// Thickness returns the least width of an element: its volume over its largest face.
func (s *Space) Thickness(e int) float64 {
	var scratch Frame
	area := 0.0
	for face := range s.Ref.Faces {
		node := s.Ref.FaceNode(face) + s.Ref.PerFace/2
		area = max(area, s.Frame(e, node, &scratch).Weight/s.Ref.Weights[node])
	}
	return s.VolumeOf(e) / area
}

func (s *Space) shapeOf(e int) shape {
	r := s.Ref
	jet := s.Mesh.Map(e, [3]float64{})
	if !r.Triangle && s.Mesh.Base.Affine(int(s.Mesh.Patch(e).Cell)) &&
		(r.Dim != 2 || jet.D[0][1] == 0 && jet.D[1][0] == 0 && jet.D[0][0] > 0) {
		sh := shape{origin: jet.X, size: [3]float64{1, 1, 1}, scale: [3]float64{1, 1, 1}}
		for a := range r.Dim {
			sh.size[a], sh.scale[a] = jet.D[a][a], 1/jet.D[a][a]
		}
		sh.volume = sh.size[0] * sh.size[1] * sh.size[2]
		return sh
	}
	sh := shape{frames: make([]Frame, len(r.Nodes))}
	for node, x := range r.Nodes {
		if sh.frames[node] = planeFrame(r, node, s.Mesh.Map(e, x)); node < r.Interior {
			sh.volume += sh.frames[node].Weight
		}
	}
	return sh
}

// The outward normals of the reference cells' faces, as long as the faces.
var (
	squareNormals   = [][2]float64{{-1, 0}, {1, 0}, {0, -1}, {0, 1}}
	triangleNormals = [][2]float64{{0, -1}, {1, 1}, {-1, 0}}
)

// invert returns the inverse and the determinant of a plane map's derivative.
func invert(jet *domain.Jet) (inverse [2][2]float64, det float64) {
	d := &jet.D
	det = d[0][0]*d[1][1] - d[0][1]*d[1][0]
	return [2][2]float64{{d[1][1] / det, -d[0][1] / det}, {-d[1][0] / det, d[0][0] / det}}, det
}

// planeFrame inverts the map: G = D⁻¹, and
// ∂²ξₐ/∂xᵢ∂xⱼ = −Σ Gₐₘ · ∂²xₘ/∂ξ_b∂ξ_c · G_bi · G_cj.
func planeFrame(r *element.Reference, node int, jet domain.Jet) Frame {
	g, det := invert(&jet)
	f := Frame{X: jet.X, Weight: r.Weights[node] * det, dim: 2, gradient: g}
	for slot, ij := range [3][2]int{{0, 0}, {1, 1}, {0, 1}} {
		for m := range 2 {
			second := 0.0
			for bc := range 4 {
				second += jet.DD[m][bc/2][bc%2] * g[bc/2][ij[0]] * g[bc%2][ij[1]]
			}
			f.hessian[0][slot] -= g[0][m] * second
			f.hessian[1][slot] -= g[1][m] * second
		}
	}
	if node >= r.Interior {
		normals := squareNormals
		if r.Triangle {
			normals = triangleNormals
		}
		n := normals[r.FaceOf(node)]
		nx, ny := n[0]*g[0][0]+n[1]*g[1][0], n[0]*g[0][1]+n[1]*g[1][1]
		length := math.Hypot(nx, ny)
		f.Normal = [3]float64{nx / length, ny / length}
		f.Weight *= length
	}
	return f
}

// Frame returns the frame at an element's node, in scratch if none is stored.
func (s *Space) Frame(e, node int, scratch *Frame) *Frame {
	sh, r := &s.shapes[e], s.Ref
	if sh.frames != nil {
		return &sh.frames[node]
	}
	f, x := scratch, &r.Nodes[node]
	f.dim, f.box = r.Dim, true
	f.X[0], f.X[1], f.X[2] = sh.origin[0]+sh.size[0]*x[0], sh.origin[1]+sh.size[1]*x[1], sh.origin[2]+sh.size[2]*x[2]
	f.scale, f.Normal, f.Weight = sh.scale, [3]float64{}, r.Weights[node]*sh.volume
	if node >= r.Interior {
		face := r.FaceOf(node)
		f.Normal[face>>1] = float64(2*(face&1) - 1)
		f.Weight *= sh.scale[face>>1]
	}
	return f
}

// Move turns the frame that [Space.Frame] gave for a collocation point of an element
// into that of another. It is quicker, since a box has the same derivatives at all.
func (s *Space) Move(e, node int, f *Frame) *Frame {
	sh := &s.shapes[e]
	if sh.frames != nil {
		return &sh.frames[node]
	}
	x := &s.Ref.Nodes[node]
	f.X[0] = sh.origin[0] + sh.size[0]*x[0]
	f.X[1] = sh.origin[1] + sh.size[1]*x[1]
	f.X[2] = sh.origin[2] + sh.size[2]*x[2]
	f.Weight = s.Ref.Weights[node] * sh.volume
	return f
}

// Transform turns derivatives by the reference coordinates, the first or the first
// and second, into those by x, y and z. It leaves the jet's value alone.
func (f *Frame) Transform(d []float64, j *element.Jet) {
	if f.box {
		f.stretch(d, j)
		return
	}
	g, h := &f.gradient, &f.hessian
	s, t := d[0], d[1]
	j[1] = g[0][0]*s + g[1][0]*t
	j[2] = g[0][1]*s + g[1][1]*t
	if len(d) == 2 {
		j[3], j[4], j[5] = 0, 0, 0
		return
	}
	ss, tt, st := d[2], d[3], d[4]
	j[3] = g[0][0]*g[0][0]*ss + g[1][0]*g[1][0]*tt + 2*g[0][0]*g[1][0]*st + h[0][0]*s + h[1][0]*t
	j[4] = g[0][1]*g[0][1]*ss + g[1][1]*g[1][1]*tt + 2*g[0][1]*g[1][1]*st + h[0][1]*s + h[1][1]*t
	j[5] = g[0][0]*g[0][1]*ss + g[1][0]*g[1][1]*tt + (g[0][0]*g[1][1]+g[0][1]*g[1][0])*st + h[0][2]*s + h[1][2]*t
}

// ToReference is the transpose of Transform: it turns the coefficients of a
// differential operator into those of the reference derivatives.
func (f *Frame) ToReference(c *element.Jet) {
	if f.box {
		f.stretch(c[1:1+f.dim*(f.dim+3)/2], c)
		return
	}
	g, h := &f.gradient, &f.hessian
	x, y, xx, yy, xy := c[1], c[2], c[3], c[4], c[5]
	for a := range 2 {
		c[1+a] = g[a][0]*x + g[a][1]*y + h[a][0]*xx + h[a][1]*yy + h[a][2]*xy
		c[3+a] = g[a][0]*g[a][0]*xx + g[a][1]*g[a][1]*yy + g[a][0]*g[a][1]*xy
	}
	c[5] = 2*(g[0][0]*g[1][0]*xx+g[0][1]*g[1][1]*yy) + (g[0][0]*g[1][1]+g[0][1]*g[1][0])*xy
}

// stretch is Transform for a box.
func (f *Frame) stretch(d []float64, j *element.Jet) {
	x, y, z := f.scale[0], f.scale[1], f.scale[2]
	switch {
	case len(d) == f.dim:
		*j = element.Jet{j[0]}
		for a, slope := range d {
			j[1+a] = slope * f.scale[a]
		}
	case f.dim == 1:
		j[1], j[2] = d[0]*x, d[1]*x*x
	case f.dim == 2:
		j[1], j[2], j[3], j[4], j[5] = d[0]*x, d[1]*y, d[2]*x*x, d[3]*y*y, d[4]*x*y
	default:
		j[1], j[2], j[3] = d[0]*x, d[1]*y, d[2]*z
		j[4], j[5], j[6] = d[3]*x*x, d[4]*y*y, d[5]*z*z
		j[7], j[8], j[9] = d[6]*x*y, d[7]*x*z, d[8]*y*z
	}
}

// Places returns the coordinates of the global nodes, as many for each as the
// domain has dimensions.
func (s *Space) Places() []float64 {
	dim := s.Ref.Dim
	places := make([]float64, s.Nodes*dim)
	s.EachNode(func(_, e, node int, frame *Frame) {
		copy(places[int(s.Global(e)[node])*dim:], frame.X[:dim])
	})
	return places
}

// EachNode visits every global node once, through the element that owns it.
// Calls with different worker indices are concurrent.
func (s *Space) EachNode(visit func(worker, e, node int, frame *Frame)) {
	parallel.Chunks(s.Elements(), s.Chunk(), func(worker, first, end int) {
		var scratch Frame
		for e := first; e < end; e++ {
			for node := range s.Size() {
				if s.Owns(e, node) {
					visit(worker, e, node, s.Frame(e, node, &scratch))
				}
			}
		}
	})
}

// Chunk returns how many elements are worth handing to a thread. Each chunk has a
// fixed cost, so they are made smaller only to cut a small mesh in two.
func (s *Space) Chunk() int {
	covering := func(points int) int { return (points + s.Ref.Interior - 1) / s.Ref.Interior }
	return max(covering(256), min(covering(1024), (s.Elements()+1)/2))
}
