package constants

import (
	"slices"
	"strings"
)

// readTargets reads UZR or UZSTOP. A table replaces the one below it, but a
// dotted override replaces only its own entry.
func (b *builder) readTargets(key string) {
	var targets []Target
	for rank, layer := range b.layers {
		t := layer.get(key)
		if t == nil {
			continue
		}
		if !t.patch {
			targets = nil
		}
		if t.kind == list && len(t.items) > 0 && t.items[0].scalar() {
			b.expect(key, t, "a table that names what to watch, such as { lambda = [1.0, 2.0] }")
		}
		for _, v := range b.entries(key, t) {
			if v.key == timeName && b.Task != Evolve && rank < b.rank("IPS") && !slices.Contains(b.Parameters, timeName) {
				continue // meant for the stages that integrate in time
			}
			target := b.watched(key, v)
			if !b.applies(target, key, v, rank) {
				continue
			}
			if t.patch {
				targets = slices.DeleteFunc(targets, func(old Target) bool { return old.Name == target.Name })
			}
			for _, target.Value = range b.asReals(key+"."+v.key, v) {
				targets = append(targets, target)
			}
		}
	}
	if len(targets) > maxTargets {
		b.failf(b.get(key), "%s holds more than %d values: use NPR to label many points", key, maxTargets)
		return
	}
	for _, target := range targets {
		b.addTarget(target)
	}
}

// addTarget adds a target, or merges it with its twin so that a point is labelled once.
func (b *builder) addTarget(t Target) {
	i := slices.IndexFunc(b.Targets, func(old Target) bool { return old.Name == t.Name && old.Value == t.Value })
	if i < 0 {
		b.Targets = append(b.Targets, t)
	} else if t.Stop {
		b.Targets[i].Stop = true
	}
}

const maxTargets = 10000

// watched returns the target, without its value, that an entry of UZR or UZSTOP names.
func (b *builder) watched(key string, v *value) Target {
	name, stop := v.key, key == "UZSTOP"
	if rest, negative := strings.CutPrefix(name, "-"); negative && !slices.Contains(b.columns(), name) { // AUTO's way to stop
		name, stop = rest, true
	}
	target := b.quantity(key, v, name)
	target.Stop = stop
	return target
}

// quantity returns the target, without its value, of a name found in v under key.
func (b *builder) quantity(key string, v *value, name string) Target {
	if b.namesPeriod(name) {
		return Target{Quantity: Period, Name: periodName}
	}
	names := append(b.columns(), errorName)
	if b.Task == Evolve {
		names = append(names, timeName)
	} else if name == timeName && !slices.Contains(names, name) {
		b.failf(v, "%s can watch t only in a time integration (IPS = -2)", key)
	}
	if _, numbered := parameterNumber(name); numbered && find(name, names) < 0 {
		names = b.Parameters
	}
	i := b.index(key, v, name, names, "parnames and measures")
	target := Target{Quantity: Parameter, Index: i, Name: names[i]}
	if i > len(b.columns()) {
		target.Quantity, target.Index = Time, 0
	} else if measure := i - len(b.Parameters); measure >= 0 {
		target.Quantity, target.Index = Measure, measure
	}
	return target
}

// applies reports whether this stage can watch a target from the layer of some
// rank. The period may stand in a file for the sake of its other runs, but on
// the command line of a single run it is a mistake.
func (b *builder) applies(t Target, key string, v *value, rank int) bool {
	if t.Quantity != Period || b.findsOrbits() {
		return true
	}
	if rank >= firstOverrideLayer && b.layers[stageLayer].place == "" {
		b.failf(v, "%s can watch the period only on periodic orbits (IPS = 2)", key)
	}
	return false
}

func (b *builder) readExtrema() {
	for _, v := range b.get("extrema").elements() {
		t := b.quantity("extrema", v, v.text)
		if t.Quantity == Time {
			b.failf(v, "the time has no extremum: name a parameter or a measure in extrema")
		}
		if b.applies(t, "extrema", v, b.rank("extrema")) && !slices.Contains(b.Extrema, t) {
			b.Extrema = append(b.Extrema, t)
		}
	}
}

func (b *builder) readStop() {
	for _, v := range b.get("STOP").elements() {
		label := b.asLabel("STOP", v)
		if label.Type == "" {
			b.expect("STOP", v, `a list of types with counts, such as ["LP1", "UZ2"]`)
		}
		b.StopAt = append(b.StopAt, label)
	}
}
