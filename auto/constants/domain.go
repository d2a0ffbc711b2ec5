package constants

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Domain is the [domain] table. Exactly one of X, Disk, Polygon and Mesh is
// set; without the table, X and Y are those of the unit square.
type Domain struct {
	// X, Y and Z are strictly increasing break points. Y is set only with X,
	// and Z only with Y.
	X, Y, Z []float64
	// Cells is empty, or holds a count for each direction of a box: every
	// interval between two break points is cut into so many equal cells.
	Cells    []int
	Periodic []string // among "x", "y" and "z", in that order

	Disk *Disk

	Polygon [][2]float64
	Sides   []string // empty, or one name for each edge of Polygon; names may repeat
	Curved  []string // the sides, of Polygon or Mesh, that follow the function Curve

	Mesh string // the path of a Gmsh file, resolved against the constants file's folder

	Element string // "quad" or "triangle"
}

// A Disk is a circular domain.
type Disk struct {
	Radius float64
	Center [2]float64
}

const maxCells = 1 << 28

// shapeKeys returns the keys of the kind of domain that key selects, or "" if
// it selects none.
func shapeKeys(key string) string {
	switch strings.ToLower(key) {
	case "x", "y", "z":
		return "x y z cells periodic element"
	case "disk":
		return "disk element"
	case "polygon":
		return "polygon sides curved element"
	case "mesh":
		return "mesh curved element"
	}
	return ""
}

// domainLayers returns the domain tables that count, the unit square first. A
// table with x, disk, polygon or mesh starts afresh. Any other, and a dotted
// override, changes only what it names or contradicts.
func (b *builder) domainLayers(folder string) []*value {
	side := func(key string) *value {
		return &value{kind: list, key: key, items: []*value{{text: "0"}, {text: "1"}}}
	}
	layers := []*value{{kind: table, items: []*value{side("x"), side("y")}}}
	for rank, layer := range b.layers {
		t := layer.get("domain")
		if t == nil {
			continue
		}
		if t.kind != table {
			b.expect("domain", t, "a table, such as { x = [0, 1], y = [0, 2] }")
		} else if b.err == nil {
			b.err = checkKeys(t, domainKeys, nil)
		}
		for _, v := range t.items {
			if !t.patch && spelling("x disk polygon mesh", v.key) != "" {
				layers = nil
			} else if keys := shapeKeys(v.key); keys != "" {
				layers = keepKeys(layers, keys)
			}
		}
		if mesh := t.get("mesh"); mesh != nil {
			b.Domain.Mesh = resolve(folder, b.asName("domain.mesh", mesh), rank >= firstOverrideLayer)
		}
		layers = append(layers, t)
	}
	return layers
}

// keepKeys returns copies of tables with only the given keys.
func keepKeys(tables []*value, keys string) []*value {
	kept := make([]*value, len(tables))
	for i, t := range tables {
		kept[i] = &value{kind: table, items: slices.DeleteFunc(slices.Clone(t.items), func(v *value) bool { return spelling(keys, v.key) == "" })}
	}
	return kept
}

// resolve returns the path of a mesh. One that was typed on the command line
// is looked for from the current folder first.
func resolve(folder, path string, typed bool) string {
	if typed {
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, strings.ReplaceAll(path, `\`, "/"))
}

func (b *builder) readDomain(folder string) {
	layers := b.domainLayers(folder)
	r := &reader{layers: layers, err: b.err}
	d := &b.Domain
	shape := r.shape()
	d.Element = r.choice("domain.element", r.get("element"), "quad triangle")
	d.Curved = r.asNames("domain.curved", r.get("curved"))
	if shape != "mesh" {
		d.Mesh = ""
	}
	switch shape {
	case "mesh":
	case "disk":
		d.Disk = r.disk()
	case "polygon":
		r.polygon(d)
	default:
		r.box(d)
	}
	b.err = r.err
}

// shape returns the key that selects the kind of domain, and makes sure that
// all the other keys suit that kind.
func (r *reader) shape() string {
	shape := "x"
	for key := range strings.FieldsSeq("x disk polygon mesh") {
		if r.get(key) != nil {
			shape = key
		}
	}
	for key := range strings.FieldsSeq(domainKeys) {
		if v := r.get(key); v != nil && spelling(shapeKeys(shape), key) == "" && (v.kind != list || len(v.items) > 0) {
			r.failf(v, "domain.%s does not go with domain.%s, which takes only the keys %s", key, shape, strings.ReplaceAll(shapeKeys(shape), " ", ", "))
		}
	}
	return shape
}

func (r *reader) box(d *Domain) {
	axes := []string{"x", "y", "z"}
	breaks := make([][]float64, len(axes))
	dim := 1
	for i, axis := range axes {
		if breaks[i] = r.breakPoints(axis); breaks[i] != nil {
			dim = i + 1
		}
	}
	for i := range dim {
		if breaks[i] == nil {
			breaks[i] = []float64{0, 1}
		}
	}
	d.X, d.Y, d.Z = breaks[0], breaks[1], breaks[2]
	d.Cells = r.cells(breaks[:dim])
	for _, v := range r.get("periodic").elements() {
		d.Periodic = append(d.Periodic, r.choice("each of domain.periodic", v, strings.Join(axes[:dim], " ")))
	}
	slices.Sort(d.Periodic)
	d.Periodic = slices.Compact(d.Periodic)
	if d.Element == "triangle" && dim != 2 {
		r.failf(r.get("element"), "triangles need a plane domain, and this one has %d dimensions: remove domain.element", dim)
	}
}

// breakPoints reads x, y or z. An empty y or z removes that direction.
func (r *reader) breakPoints(axis string) []float64 {
	v := r.get(axis)
	xs := r.asReals("domain."+axis, v)
	if len(xs) == 1 || len(xs) == 0 && v != nil && axis == "x" {
		r.expect("domain."+axis, v, "two or more break points, such as [0, 1]")
	}
	for i := 1; i < len(xs); i++ {
		if xs[i] <= xs[i-1] {
			r.failf(v, "the break points of domain.%s must increase, but %g follows %g", axis, xs[i], xs[i-1])
		}
	}
	return xs
}

// cells reads a count for each direction; a single one serves for all.
func (r *reader) cells(breaks [][]float64) []int {
	v := r.get("cells")
	items := v.elements()
	if len(items) == 0 {
		return nil
	}
	if len(items) != 1 && len(items) != len(breaks) {
		r.failf(v, "domain.cells has %d counts, but the domain has %d dimensions: give one for each of its x, y and z", len(items), len(breaks))
	}
	cells, total := make([]int, len(breaks)), 1.0
	for i := range cells {
		cells[i] = r.asInteger("each of domain.cells", items[i%len(items)], 1, maxCells)
		total *= float64(cells[i]) * float64(len(breaks[i])-1)
	}
	if total > maxCells {
		r.failf(v, "domain.cells asks for %.3g base cells, far more than fit in memory: use fewer", total)
	}
	return cells
}

// disk reads a table with radius and center, or a radius alone.
func (r *reader) disk() *Disk {
	d := &Disk{Radius: 1}
	for _, layer := range r.layers {
		t := layer.get("disk")
		if t == nil {
			continue
		}
		radius := t
		if t.kind == table {
			if r.err == nil {
				r.err = checkKeys(t, diskKeys, nil)
			}
			radius = t.get("radius")
		}
		if radius != nil {
			if d.Radius = r.asReal("the disk's radius", radius); d.Radius <= 0 {
				r.expect("the disk's radius", radius, "positive")
			}
		}
		if center := t.get("center"); center != nil {
			d.Center = r.asPoint("the disk's center", center)
		}
	}
	return d
}

func (r *reader) asPoint(name string, v *value) [2]float64 {
	if v.kind != list || len(v.items) != 2 {
		r.expect(name, v, "a pair [x, y] of numbers with decimal points")
		return [2]float64{}
	}
	return [2]float64(r.asReals(name, v))
}

func (r *reader) polygon(d *Domain) {
	v := r.get("polygon")
	for _, vertex := range v.elements() {
		d.Polygon = append(d.Polygon, r.asPoint("each vertex of domain.polygon", vertex))
	}
	d.Sides = r.asNames("domain.sides", r.get("sides"))
	if n := len(d.Polygon); n > 2 && d.Polygon[0] == d.Polygon[n-1] && len(d.Sides) != n {
		d.Polygon = d.Polygon[:n-1] // closed by repeating the first vertex
	}
	n := len(d.Polygon)
	if n == 0 || n < 3 && len(d.Curved) == 0 {
		r.expect("domain.polygon", v, "three or more vertices, such as [[0, 0], [1, 0], [0, 1]]")
	}
	if len(d.Sides) == 1 {
		d.Sides = slices.Repeat(d.Sides, n)
	}
	if len(d.Sides) != 0 && len(d.Sides) != n {
		r.failf(r.latest("sides", "polygon"), "domain.sides has %d names, but the polygon has %d edges: name each edge in order, from the first vertex on", len(d.Sides), n)
	}
	for _, name := range d.Curved {
		if !slices.Contains(d.Sides, name) {
			r.failf(r.get("curved"), "domain.curved names %q, which is not among domain.sides %q", name, d.Sides)
		}
	}
}
