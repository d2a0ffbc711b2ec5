package constants

import (
	"slices"
	"strings"
)

const maxSwitches = 1_000_000

// readDetection reads the keys that say which points and branches to look for.
// Those that have no meaning for the task stay off, so that they can stand at
// the top of a file whose stages differ.
func (b *builder) readDetection() {
	b.DetectFolds = b.on("ILP")
	b.DetectBifurcations = b.on("ISP")
	b.Estimate = b.on("estimate")
	n := b.integer("MXBF", 0, -maxSwitches, maxSwitches)
	b.MaxSwitches, b.OneWay = max(n, -n), n < 0
	b.Both = b.Given("both") && b.on("both") && b.Task != Evolve
	b.Modes = b.integer("modes", 0, 0, maxNames)
	if n := b.integer("deflate", 0, 0, maxNames); b.Task != Evolve && b.Task != Periodic && b.Mode != Follow {
		b.Deflate = n
	}
	if !b.Given("follow") {
		b.FollowTypes = []string{"BP"}
	}
	for _, v := range b.get("follow").elements() {
		if kind := b.choice("each of follow", v, "BP HB PD"); !slices.Contains(b.FollowTypes, kind) {
			b.FollowTypes = append(b.FollowTypes, kind)
		}
	}
}

// findsOrbits reports whether the stage may compute periodic orbits.
func (b *builder) findsOrbits() bool {
	return b.Task == Periodic || b.Task != Evolve && slices.Contains(b.FollowTypes, "HB")
}

// readForcing reads the period of the forcing: a number, or a parameter's name.
func (b *builder) readForcing() {
	b.Forcing.Parameter = -1
	v := b.get("forcing")
	if v == nil {
		return
	}
	_, isNumber := v.number()
	switch i := find(v.text, b.Parameters); {
	case !v.scalar():
		b.expect("forcing", v, "a period, or the name of the parameter that holds it")
	case i >= 0:
		b.Forcing.Parameter = i
	case isNumber:
		if b.Forcing.Period = b.asReal("forcing", v); b.Forcing.Period < 0 {
			b.expect("forcing", v, "a positive period, or 0 for none")
		}
	case strings.ContainsAny(v.text, "*/^") || strings.EqualFold(v.text, "pi"):
		b.failf(v, "forcing cannot be a formula: write the period as a number, or make it a parameter and give its name")
	default:
		b.Forcing.Parameter = b.index("forcing", v, v.text, b.Parameters, "parnames")
	}
	if i := b.Forcing.Parameter; i >= 0 && b.Task == Periodic && b.From.IsZero() && b.Values[i] <= 0 {
		name := quoteKey(b.Parameters[i])
		b.failf(b.latest("forcing", "PAR"), "the period of the forcing, %s, is %g: give it a positive value with PAR.%s", name, b.Values[i], name)
	}
}
