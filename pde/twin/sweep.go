package twin

// Gradient writes the derivative of output o by input i to slopes[i·outputs + o].
func (r *Recorder) Gradient(slopes []float64) {
	n := len(r.outputs)
	for o := range n {
		at := o
		for _, adjoint := range r.reverse(o)[1:][:len(r.inputs)] {
			slopes[at] = adjoint
			at += n
		}
	}
}

// reverse returns the derivative of an output by each node. A node that the
// output ignores is skipped, so an overflow in it does no harm.
func (r *Recorder) reverse(output int) []float64 {
	nodes := r.tape.nodes
	adjoints := zeroed(&r.adjoints, len(nodes))
	last := r.last(output)
	adjoints[last] = 1
	for i := last; i > len(r.inputs); i-- {
		if adjoint := adjoints[i]; adjoint != 0 {
			n := &nodes[i]
			if adjoints[n.a] += adjoint * n.da; n.b != 0 {
				adjoints[n.b] += adjoint * n.db
			}
		}
	}
	adjoints[0] = 0
	return adjoints
}

// A jet holds the mixed derivatives along up to three directions. The bits of
// an index say along which; the entry 0 is unused.
type jet [8]float64

// forward finds the jet of each node.
func (r *Recorder) forward(directions [][]float64) []jet {
	nodes := r.tape.nodes
	jets := zeroed(&r.jets, len(nodes))
	for k, direction := range directions {
		for i, change := range direction[:len(r.inputs)] {
			jets[1+i][1<<k] = change
		}
	}
	size := 1 << len(directions)
	for i := 1 + len(r.inputs); i < len(nodes); i++ {
		n, z := &nodes[i], &jets[i]
		x, y := &jets[n.a], &jets[n.b]
		switch {
		case n.b != 0:
			for k := 1; k < size; k++ {
				z[k] = n.da*x[k] + n.db*y[k]
			}
			if n.d2 != 0 && size > 2 {
				z.addProduct(n.d2, x, y, size)
			}
		case *x != jet{}: // an infinite slope in what does not move does no harm
			var scaled jet
			for k := 1; k < size; k++ {
				z[k], scaled[k] = n.da*x[k], n.db*x[k]
			}
			if n.d2 != 0 && size > 2 {
				z.addProduct(n.d2/2, &scaled, &scaled, size)
			}
			if size == len(z) {
				z[7] += n.d3 * scaled[1] * scaled[2] * scaled[4]
			}
		}
	}
	return jets
}

// addProduct adds factor times the jet of the product of two changes.
func (z *jet) addProduct(factor float64, x, y *jet, size int) {
	z[3] += factor*x[1]*y[2] + factor*x[2]*y[1]
	if size < len(z) {
		return
	}
	z[5] += factor*x[1]*y[4] + factor*x[4]*y[1]
	z[6] += factor*x[2]*y[4] + factor*x[4]*y[2]
	for k := 1; k < 7; k++ {
		z[7] += factor * x[k] * y[7-k]
	}
}

// Directional writes the mixed derivative of each output along one to three
// directions.
func (r *Recorder) Directional(out []float64, directions [][]float64) {
	jets := r.forward(directions)
	for o := range out {
		out[o] = jets[r.last(o)][1<<len(directions)-1]
	}
}

// Hessian writes the gradient of Σ weights[o]·output[o], differentiated along a
// direction. It is the reverse sweep, differentiated in forward mode.
func (r *Recorder) Hessian(out, weights, direction []float64) {
	nodes := r.tape.nodes
	jets := r.forward([][]float64{direction})
	both := zeroed(&r.adjoints, 2*len(nodes))
	adjoints, changes := both[:len(nodes)], both[len(nodes):]
	for o, weight := range weights {
		adjoints[r.last(o)] += weight
	}
	for i := len(nodes) - 1; i > len(r.inputs); i-- {
		n, adjoint, change := &nodes[i], adjoints[i], changes[i]
		if adjoint == 0 && change == 0 {
			continue
		}
		adjoints[n.a] += adjoint * n.da
		if n.b == 0 {
			changes[n.a] += change*n.da + adjoint*n.d2*n.db*(n.db*jets[n.a][1])
			continue
		}
		adjoints[n.b] += adjoint * n.db
		changes[n.a] += change*n.da + adjoint*n.d2*jets[n.b][1]
		changes[n.b] += change*n.db + adjoint*n.d2*jets[n.a][1]
	}
	copy(out[:len(r.inputs)], changes[1:])
}

// Reads tells for each input whether an output was computed from it.
func (r *Recorder) Reads(output int) []bool {
	zeroed(&r.marks, len(r.tape.nodes))[r.last(output)] = true
	return r.markSources()
}

// markSources extends the marks to what their nodes were computed from, and
// returns those of the inputs.
func (r *Recorder) markSources() []bool {
	for i := len(r.marks) - 1; i > len(r.inputs); i-- {
		if n := &r.tape.nodes[i]; r.marks[i] {
			r.marks[n.a], r.marks[n.b] = true, true
		}
	}
	return r.marks[1:][:len(r.inputs)]
}
