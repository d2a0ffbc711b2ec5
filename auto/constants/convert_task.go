package constants

import (
	"math"
	"slices"
	"strings"
)

// autoTime is the number of the parameter in which AUTO keeps the time.
const autoTime = 14

// convertTask translates IPS and what depends on it. It refuses what pdeauto
// does not compute.
func (c *converter) convertTask() error {
	if v := c.top.get("TY"); v != nil && v.text != "" {
		return v.faultf("TY = %s cannot be converted, since a restart takes the type of its label: remove TY, and give IRS a label of that type", v.brief())
	}
	ips, given := c.integer("IPS")
	if !given {
		return nil
	}
	switch ips {
	case 1, 2, 4, -2:
	case 0:
		c.change("IPS", 4, "steady states without stability")
	case 11, 17:
		c.change("IPS", 1, "steady states with stability")
	case 14:
		c.change("IPS", -2, `time integration; add periodic = ["x"] to the domain`)
	case 16:
		c.change("IPS", -2, "time integration")
	default:
		what := map[int]string{
			-1: " (fixed points of a map)", 5: " (optimization)", 7: " (Floquet multipliers of a boundary value problem)",
			9: " (homoclinic orbits)", 12: " (travelling waves)", 15: " (optimization of orbits)",
		}[ips]
		return c.top.get("IPS").faultf("IPS = %d%s cannot be converted: pdeauto computes steady states (IPS = 1 or 4), periodic orbits (2) and time integrations (-2)", ips, what)
	}
	if n, _ := c.integer("MXBF"); n != 0 && !slices.Contains([]int{0, 1, 11}, ips) {
		c.change("MXBF", 0, "AUTO passes over it in a problem of this kind, whereas here it would follow branch points")
	}
	switch ips, _ = c.integer("IPS"); ips {
	case 2:
		return c.convertOrbits()
	case -2:
		c.convertTime()
	}
	return nil
}

func (c *converter) convertOrbits() error {
	listed := c.mentions("ICP")
	at := slices.IndexFunc(listed, func(m mention) bool { return m.number() == autoPeriod })
	conditions, _ := c.integer("NINT")
	switch isw, _ := c.integer("ISW"); {
	case isw >= 2:
		return c.top.get("ISW").faultf("ISW = %d with IPS = 2 cannot be converted: special points of periodic orbits are not followed in two parameters; a sweep locates them for several values", isw)
	case at == 0:
		return c.top.get("ICP").faultf("ICP cannot be converted, since the period (parameter 11) is its principal parameter: give the period a parameter of its own, and name that in ICP and in forcing")
	case len(listed) > 1+conditions && (at < 0 || at > 1+conditions):
		return c.top.get("ICP").faultf("ICP = %s cannot be converted, since it asks for orbits of a fixed period: put 11 after the principal parameter to free the period", c.top.get("ICP").brief())
	}
	c.release(autoPeriod, periodName, "the period")
	if at > 0 {
		c.notef("dropped parameter %d from ICP: the period is always free, and always printed", autoPeriod)
	}
	if start := c.top.get("IRS"); start == nil || start.text == "0" {
		c.notef("the first orbit comes from integrating Start in time: if the equations read the time, add forcing = PERIOD")
	}
	return nil
}

// convertTime gives an integration the end that it has in AUTO, where RL0 and
// RL1 bound the time and nothing else does but stops and the count of steps.
func (c *converter) convertTime() {
	c.release(autoTime, timeName, "the time")
	c.drop("RL0", "it bounds the time from below")
	c.drop("DSMIN", "here the steps follow the error TOL, and may need to be shorter")
	if c.top.get("TEND") != nil {
		return
	}
	end, why := c.endTime()
	c.top.remove(c.top.get("RL1"))
	if end == 0 {
		c.notef("nothing in the file ends the integration, so it ends at t = 1: set TEND")
		return
	}
	c.put("TEND", &value{text: formatReal(end), place: c.top.place})
	c.notef("%s", why)
	if reach := c.reach(); reach == 0 || reach >= end {
		c.drop("NMX", "the steps are not AUTO's, and a count of them could end the run before TEND")
	} else {
		c.notef("kept NMX, which ends AUTO's run before TEND; the steps here are others, so set TEND in its place")
	}
}

// limit returns the value of a key, or 0 if it is absent or stands for no limit.
func (c *converter) limit(key string) float64 {
	if v := c.top.get(key); v != nil {
		if x, _ := v.number(); math.Abs(x) < largestStep {
			return x
		}
	}
	return 0
}

// reach returns the latest time that AUTO's steps could reach, or 0 if unknown.
func (c *converter) reach() float64 { return c.limit("NMX") * c.limit("DSMAX") }

// endTime returns the time by which AUTO's run would have ended, or 0.
func (c *converter) endTime() (end float64, why string) {
	if end = c.limit("RL1"); end > 0 {
		return end, "changed RL1 to TEND: the time at which the integration ends"
	}
	labelled := 0.0
	for _, m := range c.mentions("UZR UZSTOP") {
		if strings.TrimPrefix(*m.word, m.sign) == timeName {
			for _, t := range new(reader).asReals(m.key, m.holder) {
				if labelled = max(labelled, t); m.key == "UZSTOP" || m.sign != "" {
					end = max(end, t)
				}
			}
		}
	}
	if end > 0 {
		return end, "set TEND to the time at which UZSTOP ends the integration"
	}
	if end = c.reach(); end > labelled {
		return end, "set TEND to the time that NMX of the longest steps would reach"
	}
	return labelled, "set TEND to the last time in UZR"
}

// convertSpecialPoints translates SP. A type in it is detected whatever ILP and
// ISP say, unless its count is 0, and a higher count is a rule to stop.
func (c *converter) convertSpecialPoints() error {
	stop := &value{kind: list, items: c.top.get("STOP").elements(), place: c.top.place}
	detected := make(map[string]bool)
	for _, v := range c.top.get("SP").elements() {
		word := strings.ToUpper(strings.TrimSpace(v.text))
		if len(word) == 3 && word[2] == '0' {
			detected[word[:2]] = false
			continue
		}
		label, err := parseLabel(word)
		if err != nil || label.Type == "" {
			return v.faultf("%s in SP cannot be converted, since the types here are %s: remove it", v.brief(), labelTypes)
		}
		if detected[label.Type] = true; word != label.Type {
			stop.items = append(stop.items, v)
			c.put("STOP", stop)
			c.notef("moved %s from SP to STOP", label)
		}
	}
	c.top.remove(c.top.get("SP"))
	c.detect("ILP", 1, detected, "LP")
	if ips, _ := c.integer("IPS"); ips == 2 {
		c.detect("ISP", 2, detected, "BP", "PD", "TR")
	} else {
		c.detect("ISP", 2, detected, "BP", "HB")
	}
	return nil
}

// detect sets a key that detects several types, from what SP says of each.
func (c *converter) detect(key string, on int, detected map[string]bool, types ...string) {
	var wanted, unwanted []string
	for _, kind := range types {
		if yes, said := detected[kind]; yes {
			wanted = append(wanted, kind)
		} else if said {
			unwanted = append(unwanted, kind)
		}
	}
	n, given := c.integer(key)
	switch off := given && n == 0; {
	case off && len(wanted) > 0:
		c.change(key, on, "SP asks for "+strings.Join(wanted, " and "))
	case off:
		return
	case len(unwanted) == len(types):
		c.put(key, &value{text: "0"})
		c.notef("set %s to 0: SP turns off %s", key, strings.Join(unwanted, " and "))
		return
	}
	for _, kind := range unwanted {
		c.notef("dropped %s0 from SP: %s turns all of %s on or off", kind, key, strings.Join(types, ", "))
	}
}

// convertBounds drops A0 and A1 if IPLT makes them bound something other than
// the norm. With one field, IPLT = 3 is the norm too.
func (c *converter) convertBounds() {
	which, _ := c.integer("IPLT")
	if fields, given := c.integer("NDIM"); which == 0 || which == 3 && given && fields == 1 {
		return
	}
	for _, key := range []string{"A0", "A1"} {
		c.drop(key, "with IPLT = "+c.top.get("IPLT").brief()+" it bounds another quantity than the norm; to stop there, give UZSTOP that value of a measure or a probe")
	}
}
