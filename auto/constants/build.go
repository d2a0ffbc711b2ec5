package constants

import (
	"slices"
	"strings"
)

const (
	maxOrder = 16
	maxNames = 1000 // of fields, of parameters and of measures
)

// A builder fills in a Set from layers of tables.
type builder struct {
	reader
	*Set
}

// build returns the Set of one stage, whose file is in folder.
func build(folder string, layers []*value) (*Set, error) {
	b := &builder{reader{layers: layers}, &Set{}}
	for i, layer := range layers {
		for _, v := range layer.items {
			b.given = append(b.given, strings.ToLower(v.key))
			if i > topLayer {
				b.explicit = append(b.explicit, strings.ToLower(v.key))
			}
		}
	}
	slices.Sort(b.given) // the order of the keys makes no difference to a Set
	slices.Sort(b.explicit)
	b.readTask()
	b.readNames()
	if b.err != nil {
		return nil, b.err
	}
	b.readFree()
	b.readValues()
	b.readDetection()
	b.readMesh()
	b.readStep()
	b.readNewton()
	b.readLimits()
	b.readDomain(folder)
	b.readOrders()
	b.readProbes()
	b.checkClashes()
	b.readForcing()
	b.readTargets("UZR")
	b.readTargets("UZSTOP")
	b.readExtrema()
	b.readStop()
	b.Verbosity = b.integer("IID", 2, 0, 5)
	b.KeepSolutions = b.choice("solutions", b.get("solutions"), "all none") == "all"
	if b.err != nil {
		return nil, b.err
	}
	return b.Set, nil
}

// The values of IPS and ISW, indexed by Task and by Mode.
func taskCodes() []int { return []int{1, 4, -2, 2} }
func modeCodes() []int { return []int{1, -1, 2} }

// code reads a key that is one of codes, and returns its index.
func (b *builder) code(key string, codes []int, wanted string) int {
	v := b.get(key)
	if v == nil {
		return 0
	}
	n, _ := v.integer()
	if !slices.Contains(codes, n) {
		b.expect(key, v, wanted)
	}
	return max(slices.Index(codes, n), 0)
}

func (b *builder) readTask() {
	b.Task = Task(b.code("IPS", taskCodes(), "1 (steady states with stability), 4 (without), 2 (periodic orbits) or -2 (time integration)"))
	b.Mode = Mode(b.code("ISW", modeCodes(), "1 (go on), -1 (switch branch) or 2 (follow a point in two parameters)"))
	if v := b.get("IRS"); v != nil {
		b.From = b.asLabel("IRS", v)
	}
	switch {
	case b.Mode == Continue:
	case b.Task == Evolve:
		b.failf(b.latest("ISW", "IPS"), "a time integration (IPS = -2) needs ISW = 1")
	case b.Task == Periodic && b.Mode == Follow:
		b.failf(b.latest("ISW", "IPS"), "ISW = 2 follows special points of steady states only: set IPS = 1 for those, or ISW = 1 for periodic orbits")
	case b.From.IsZero():
		b.failf(b.get("ISW"), "ISW = %s starts from a special point: name it with IRS, such as IRS=BP1 or IRS=LP1", b.get("ISW"))
	}
}

func (b *builder) asLabel(name string, v *value) Label {
	if n, ok := v.integer(); ok && n >= 0 {
		return Label{Number: n}
	}
	if !v.scalar() {
		b.expect(name, v, `a label such as 7 or "LP1"`)
	}
	label, err := parseLabel(v.text)
	if err != nil {
		b.failf(v, "%s: %v", name, err)
	}
	return label
}

// readFree reads ICP and NINT.
func (b *builder) readFree() {
	b.Conditions = b.integer("NINT", 0, 0, maxNames)
	for _, v := range b.get("ICP").elements() {
		if b.Task == Evolve && v.text == timeName || b.Task == Periodic && b.namesPeriod(v.text) {
			continue // always printed, and never the user's to free
		}
		i := b.index("ICP", v, v.text, b.Parameters, "parnames")
		if slices.Contains(b.Listed, i) {
			b.failf(v, "ICP names %q twice", b.Parameters[i])
		}
		b.Listed = append(b.Listed, i)
	}
	needed, reasons := b.Conditions, []string{}
	if b.Task != Evolve {
		needed++
		reasons = append(reasons, "the principal one")
		if len(b.Listed) == 0 {
			b.Listed = []int{0}
		}
	}
	if b.Mode == Follow {
		needed++
		reasons = append(reasons, "a second for ISW = 2")
	}
	if b.Conditions > 0 {
		reasons = append(reasons, "one for each of the NINT = "+b.get("NINT").String()+" integral conditions")
	}
	switch {
	case len(b.Listed) < needed:
		b.failf(b.latest("NINT", "ISW", "ICP"), "ICP is too short: it names %d of the %d free parameters needed (%s); add to ICP, and to parnames if need be",
			len(b.Listed), needed, strings.Join(reasons, ", and "))
	case b.Task == Evolve && len(b.Listed) > needed:
		b.Free = slices.Clone(b.Listed[1 : 1+needed]) // the principal parameter of the steady problem stays fixed
	default:
		b.Free = slices.Clone(b.Listed[:needed])
	}
}

// readValues reads PAR, THL and THU.
func (b *builder) readValues() {
	b.Values, b.explicitValues = b.byName("PAR", 0, b.Parameters, "parnames")
	weights := func(key string, names []string, source string) []float64 {
		w, _ := b.byName(key, 1, names, source)
		if slices.Min(w) < 0 {
			b.failf(b.get(key), "the weights in %s cannot be negative", key)
		}
		return w
	}
	b.ParameterWeights = weights("THL", b.Parameters, "parnames")
	b.FieldWeights = weights("THU", b.Fields, "unames")
	weighs := func(i int) bool { return b.ParameterWeights[i] > 0 }
	if b.err == nil && b.Task != Evolve && slices.Max(b.FieldWeights) == 0 && !slices.ContainsFunc(b.Free, weighs) {
		b.failf(b.latest("THL", "THU"), "THL and THU give every unknown the weight 0, so a step has no length: make one positive")
	}
}

// byName reads a table with a number for some of the names, in which each layer
// changes only the entries that it has. It also returns the indices of those
// set above the top level.
func (b *builder) byName(key string, otherwise float64, names []string, source string) (xs []float64, explicit []int) {
	xs = slices.Repeat([]float64{otherwise}, len(names))
	for rank, layer := range b.layers {
		var seen []int
		for _, v := range b.entries(key, layer.get(key)) {
			i := b.index(key, v, v.key, names, source)
			if slices.Contains(seen, i) {
				b.failf(v, "%s gives %q twice", key, names[i])
			}
			seen = append(seen, i)
			xs[i] = b.asReal(key+"."+v.key, v)
		}
		if rank > topLayer {
			explicit = append(explicit, seen...)
		}
	}
	slices.Sort(explicit)
	return xs, explicit
}

func (b *builder) readMesh() {
	b.Depth = b.integer("NTST", 2, 0, unlimited)
	b.Order = b.integer("NCOL", 4, 1, maxOrder)
	b.AdaptEvery = b.integer("IAD", 0, 0, unlimited)
	b.Tolerance = b.positive("TOL", 1e-6)
	b.MaxElements = b.integer("MAXEL", 20000, 1, unlimited)
}
