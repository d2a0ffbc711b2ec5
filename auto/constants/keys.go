package constants

import (
	"slices"
	"strings"

	"github.com/pdeauto/pdeauto/auto/textfile"
)

// The known keys, in the order in which [Convert] writes them.
const (
	topKeys = "unames parnames orders measures probes NDIM PAR ICP IPS IRS ISW ILP ISP MXBF follow both deflate NINT " +
		"NTST NCOL IAD TOL MAXEL " +
		"DS DSMIN DSMAX IADS NMX NPR RL0 RL1 A0 A1 UZR UZSTOP extrema STOP EPSL EPSU EPSS ITNW NWTN ITMX THL THU IID " +
		"TEND THETA forcing estimate modes solutions domain run"
	domainKeys = "x y z cells periodic disk polygon sides curved mesh element"
	diskKeys   = "radius center"
)

// Keys returns the keys that an override may set, those of the domain as "domain.x".
func Keys() []string {
	keys := strings.Fields(strings.TrimSuffix(topKeys, " domain run"))
	for key := range strings.FieldsSeq(domainKeys) {
		keys = append(keys, "domain."+key)
	}
	return keys
}

// spelling returns the one of the blank-separated keys that equals key in any
// letter case, or "".
func spelling(keys, key string) string {
	for known := range strings.FieldsSeq(keys) {
		if strings.EqualFold(known, key) {
			return known
		}
	}
	return ""
}

// unusedBecause says why a key of AUTO has no use here, or returns "" for
// any other key.
func unusedBecause(key string) string {
	switch strings.ToUpper(key) {
	case "JAC":
		return "derivatives are found automatically"
	case "NBC":
		return "BC gives as many conditions as there are fields"
	case "NPAR":
		return "parnames gives the number of parameters"
	case "IPLT":
		return "the norm is always the L2-NORM, and measures adds other columns"
	case "SP":
		return "use STOP, ILP and ISP"
	case "U", "DAT":
		return "the function Start gives the first solution"
	case "E", "S", "SV":
		return "the command line names the files"
	case "TY":
		return "the type of the starting point is that of its label"
	case "IBR", "LAB":
		return "branches and labels are numbered automatically"
	case "IIS":
		return "the tangent is always stored"
	case "NUNSTAB", "NSTAB", "IEQUIB", "ITWIST", "ISTART", "IREV", "IFIXED", "IPSI":
		return "homoclinic orbits are not computed"
	}
	return ""
}

// checkKeys makes sure that a table holds only the given keys, each once. The
// parameters' names serve for advice.
func checkKeys(t *value, keys string, parameters []*value) error {
	for _, v := range t.items {
		if spelling(keys, v.key) == "" {
			return unknownKey(v, keys, parameters)
		}
		if first := t.get(v.key); first != v {
			return v.faultf("%s is given twice, here and as %s at %s: remove one", v.key, first.key, first.place)
		}
	}
	return nil
}

func unknownKey(v *value, keys string, parameters []*value) error {
	isParameter := slices.ContainsFunc(parameters, func(p *value) bool { return strings.EqualFold(p.text, v.key) })
	switch {
	case isParameter:
		return v.faultf("unknown key %q: the value of that parameter is set by PAR.%s=%s", v.key, quoteKey(v.key), v.brief())
	case keys == topKeys && unusedBecause(v.key) != "":
		return v.faultf("AUTO's key %s has no use here (%s): remove it", v.key, unusedBecause(v.key))
	case keys == topKeys && spelling(domainKeys, v.key) != "":
		return v.faultf("unknown key %q: it belongs in the [domain] table, as domain.%s", v.key, strings.ToLower(v.key))
	case keys == probeKeys:
		return v.faultf("unknown key %q in a probe, which has the keys field and at", v.key)
	case keys != topKeys && spelling(topKeys, v.key) != "":
		return v.faultf("unknown key %q in the domain: move it above the line [domain], since a table takes every key that follows it", v.key)
	}
	nearest, _ := textfile.Nearest(v.key, strings.Fields(keys))
	return v.faultf("unknown key %q; the nearest known key is %s", v.key, nearest)
}
