package constants

import (
	"slices"
	"strconv"
)

const (
	defaultOrder = 2
	highestOrder = 4
	probeKeys    = "field at"
	probeExample = `a table such as { front = { field = "u", at = [0.5, 0.5] } }`
)

// dimension returns the number of coordinates of the domain, or 0 in a restart,
// whose domain may be the stored one.
func (b *builder) dimension() int {
	switch d := b.Domain; {
	case !b.From.IsZero():
		return 0
	case d.Z != nil:
		return 3
	case d.X != nil && d.Y == nil:
		return 1
	}
	return 2
}

// readOrders reads the order in space of each field. As in PAR, a layer changes
// only the entries that it has.
func (b *builder) readOrders() {
	for _, layer := range b.layers {
		if v := layer.get("orders"); v != nil && v.scalar() {
			b.expect("orders", v, "a table such as { "+quoteKey(b.Fields[0])+" = "+v.brief()+" }")
		}
	}
	orders, _ := b.byName("orders", defaultOrder, b.Fields, "unames")
	for i, x := range orders {
		order, name := int(x), "orders."+quoteKey(b.Fields[i])
		switch {
		case float64(order) != x || order < 0 || order > highestOrder:
			b.failf(b.get("orders"), "%s must be a whole number from 0 to %d, not %g: write an equation of a higher order as several fields", name, highestOrder, x)
		case order != 0 && order != defaultOrder && b.dimension() > 1:
			b.failf(b.latest("orders", "domain"), "%s = %d needs an interval, and this domain has %d dimensions: give [domain] only x, or write the equation with fields of the orders 0 and 2",
				name, order, b.dimension())
		}
		b.Orders = append(b.Orders, order)
	}
}

// probeTables returns the layers of each probe, in the order written. A table
// replaces the one below it, and a dotted override changes only what it names.
func (b *builder) probeTables() (probes [][]*value) {
	for _, layer := range b.layers {
		t := layer.get("probes")
		if t == nil {
			continue
		}
		if !t.patch {
			probes = nil
		}
		if t.kind != table && len(t.elements()) > 0 || len(t.items) > maxNames {
			b.expect("probes", t, probeExample)
			return nil
		}
		for _, v := range t.items {
			i := slices.IndexFunc(probes, func(old []*value) bool { return t.patch && old[0].key == v.key })
			switch {
			case v.kind != table:
				b.expect("probes."+quoteKey(v.key), v, `a table such as { field = "u", at = [0.5, 0.5] }`)
			case i < 0:
				probes = append(probes, []*value{v})
			case v.patch:
				probes[i] = append(probes[i], v)
			default:
				probes[i] = []*value{v}
			}
		}
	}
	return probes
}

func (b *builder) readProbes() {
	for _, layers := range b.probeTables() {
		for _, t := range layers {
			if b.err == nil {
				b.err = checkKeys(t, probeKeys, nil)
			}
		}
		t, r := layers[len(layers)-1], reader{layers: layers}
		key := "probes." + quoteKey(t.key)
		p := Probe{Name: b.asName("probes", &value{kind: quoted, text: t.key, place: t.place})}
		if field := r.get("field"); field != nil {
			p.Field = b.index(key+".field", field, field.text, b.Fields, "unames")
		} else if len(b.Fields) > 1 {
			b.failf(t, "%s does not say which field it reads: add field = %s, or another of unames", key, quote(b.Fields[0]))
		}
		p.At = b.asReals(key+".at", r.get("at"))
		if n, dim := len(p.At), b.dimension(); n == 0 || n > 3 || dim > 0 && n != dim {
			example := []string{"[x, y]", "[x]", "[x, y]", "[x, y, z]"}[dim]
			b.failf(t, "%s has %s, but needs one for each direction of the domain: write at = %s", key, coordinates(n), example)
		}
		b.Probes = append(b.Probes, p)
	}
}

func coordinates(n int) string {
	if n == 1 {
		return "1 coordinate"
	}
	return strconv.Itoa(n) + " coordinates"
}
