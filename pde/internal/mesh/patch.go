package mesh

import "github.com/pdeauto/pdeauto/pde/internal/domain"

// A Patch is the affine image of the reference cell in a base cell. A third
// coordinate, which only cubes have, scales as the first.
type Patch struct {
	Cell   int32
	origin [3]float64
	axes   [2][2]float64 // axes[a] is the image of unit vector a
}

// ToCell maps the patch's own coordinates to those of its base cell.
func (p *Patch) ToCell(x [3]float64) [3]float64 {
	return [3]float64{
		p.origin[0] + p.axes[0][0]*x[0] + p.axes[1][0]*x[1],
		p.origin[1] + p.axes[0][1]*x[0] + p.axes[1][1]*x[1],
		p.origin[2] + p.axes[0][0]*x[2],
	}
}

// FromCell is the inverse of ToCell.
func (p *Patch) FromCell(x [3]float64) [3]float64 {
	dx, dy := x[0]-p.origin[0], x[1]-p.origin[1]
	det := p.axes[0][0]*p.axes[1][1] - p.axes[0][1]*p.axes[1][0]
	return [3]float64{
		(dx*p.axes[1][1] - dy*p.axes[1][0]) / det,
		(dy*p.axes[0][0] - dx*p.axes[0][1]) / det,
		(x[2] - p.origin[2]) * p.axes[0][0] / det,
	}
}

// compose applies the chain rule to the jet of the base cell's map.
func (p *Patch) compose(cell domain.Jet, dim int) domain.Jet {
	axes := [3][3]float64{{p.axes[0][0], p.axes[0][1]}, {p.axes[1][0], p.axes[1][1]}, {2: p.axes[0][0]}}
	jet := domain.Jet{X: cell.X}
	for i := range dim {
		for a := range dim {
			for c := range dim {
				jet.D[i][a] += cell.D[i][c] * axes[a][c]
				for b := range dim {
					for d := range dim {
						jet.DD[i][a][b] += cell.DD[i][c][d] * axes[a][c] * axes[b][d]
					}
				}
			}
		}
	}
	return jet
}

// half returns the part of a cube that lies in the upper half along the axes
// whose bits are set in which, and in the lower half along the others.
func (p *Patch) half(which int32) Patch {
	size := p.axes[0][0] / 2
	part := Patch{Cell: p.Cell, origin: p.origin, axes: [2][2]float64{{size, 0}, {0, size}}}
	for a := range part.origin {
		part.origin[a] += size * float64(which>>a&1)
	}
	return part
}

var triangleVertices = [3][3]float64{{0, 0}, {1, 0}, {0, 1}}

// bisect returns the half of a triangle that keeps the start (which = 0) or the
// end (1) of an edge. The other end moves to the midpoint, so the vertices and
// edges keep their numbers.
func (p *Patch) bisect(edge int, which int32) Patch {
	var v [3][3]float64
	for i := range v {
		v[i] = p.ToCell(triangleVertices[i])
	}
	start, end := v[edge], v[(edge+1)%3]
	v[(edge+1-int(which))%3] = [3]float64{(start[0] + end[0]) / 2, (start[1] + end[1]) / 2}
	return Patch{Cell: p.Cell, origin: v[0], axes: [2][2]float64{
		{v[1][0] - v[0][0], v[1][1] - v[0][1]},
		{v[2][0] - v[0][0], v[2][1] - v[0][1]},
	}}
}
