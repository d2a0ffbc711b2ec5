package hook

import (
	"math"
	"slices"
)

// untouched is a signalling NaN. Any arithmetic changes its bits, so that even
// g[0] += 0 shows.
const untouched = 0x7ff0_0000_dead_beef

// Written tells for each output whether the function assigns to it at the
// point. The length of written is the number of outputs.
func (c *Caller) Written(fn Function, written []bool) {
	c.scratch = slices.Grow(c.scratch[:0], len(written))[:len(written)]
	for i := range c.scratch {
		c.scratch[i] = math.Float64frombits(untouched)
	}
	c.invoke(fn, c.scratch)
	for i, value := range c.scratch {
		written[i] = math.Float64bits(value) != untouched
	}
}

// MarkFluxes sets has[i] if field i has a flux at the point's place: one that
// is not zero, for the point's own fields and parameters or for others. It
// leaves the other entries alone, so a caller can gather several places.
func (c *Caller) MarkFluxes(has []bool) {
	out, written := make([]float64, 3*len(has)), make([]bool, 3*len(has))
	mark := func() {
		for i, value := range out {
			has[i/3] = has[i/3] || value != 0
		}
	}
	c.Call(Flux, out)
	mark()
	c.Written(Flux, written)

	b := &c.Point
	fields, parameters := slices.Clone(b.U), slices.Clone(b.Par)
	for _, shift := range []float64{math.Ln2, -math.Ln2} {
		for i := range b.U {
			for slot := range slotCount {
				*slot.Of(&b.U[i]) = shift / math.Sqrt(float64(1+int(slot)+i*int(slotCount)))
			}
		}
		for i, value := range parameters {
			if value == 0 {
				b.Par[i] = shift / math.Sqrt(float64(1+i))
			}
		}
		c.probe(Flux, out)
		for i := range out {
			if !written[i] && math.IsNaN(out[i]) {
				out[i] = 0
			}
		}
		mark()
	}
	copy(b.U, fields)
	copy(b.Par, parameters)
}

// probe is Call at arguments that the user never asked for. There a panic, as of
// an index beyond a table, means only that the function is not defined.
func (c *Caller) probe(fn Function, out []float64) {
	defer func() {
		if recover() != nil {
			for i := range out {
				out[i] = math.NaN()
			}
		}
	}()
	c.Call(fn, out)
}
