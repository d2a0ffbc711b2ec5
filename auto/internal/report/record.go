package report

import (
	"slices"
	"strconv"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/internal/family"
	"github.com/pdeauto/pdeauto/auto/store"
)

// The names of what a record holds for a restart. An entry that is 0 is left out.
const (
	freeKey         = "free" // how many of the header's free parameters did vary
	typeKey         = "type"
	multiplicityKey = "multiplicity"
	omegaKey        = "omega"
	turningKey      = "turning"
	stepKey         = "step"
	gapKey          = "gap"
	neutralKey      = "neutral"
	conditionsKey   = "conditions"
	weightKey       = "weight" // followed by the number of a field; alone, for all fields
)

// version1 lists the names of the numbers that format version 1 stores by position.
var version1 = [...]string{freeKey, typeKey, multiplicityKey, omegaKey, turningKey, stepKey, weightKey, neutralKey}

// mostModes bounds the counts that are read, against a damaged record.
const mostModes = 64

// remember adds to a record what a restart needs to know of a site.
func remember(set *constants.Set, site family.Site, r *store.Record) {
	data := map[string]float64{
		freeKey: float64(len(set.Free)), typeKey: float64(site.Special.Type), multiplicityKey: float64(site.Special.Multiplicity),
		omegaKey: site.Special.Omega, stepKey: site.Step, gapKey: site.Gap, neutralKey: float64(site.Neutral), conditionsKey: float64(set.Conditions),
	}
	if site.Special.Turning {
		data[turningKey] = 1
	}
	for f, weight := range site.Weights {
		data[weightKey+strconv.Itoa(f+1)] = weight
	}
	for key, value := range data {
		if value != 0 {
			r.Data[key] = value
		}
	}
}

// newRecord returns that of a site's solution and tangent.
func newRecord(set *constants.Set, site family.Site) *store.Record {
	n, r := len(site.At.U), &store.Record{Data: make(map[string]float64)}
	if site.Tangent == nil {
		r.Snapshot = site.Problem().Snapshot(site.At.U, nil)
		return r
	}
	r.Snapshot, r.Tangent = site.Problem().Snapshot(site.At.U, site.Tangent[:n]), make([]float64, len(set.Listed))
	for k, i := range set.Listed {
		if at := slices.Index(site.Free, i); at >= 0 {
			r.Tangent[k] = site.Tangent[n+at]
		}
	}
	return r
}

// Recall sets what a record says of a site, and returns how many of its header's
// free parameters did vary. A condition that the user has added since then takes
// the place of a phase condition.
func Recall(set *constants.Set, header *store.Header, r *store.Record, site *family.Site) (free int) {
	data := r.Data
	if len(data) == 0 {
		data = make(map[string]float64)
		for i, value := range r.Extra[:min(len(r.Extra), len(version1))] {
			data[version1[i]] = value
		}
		if data[conditionsKey] = data[freeKey] - 1; header.Curve != store.None {
			data[conditionsKey]--
		}
	}
	count := func(key string) int { return int(max(0, min(data[key], mostModes))) }
	site.Special = family.Special{Multiplicity: count(multiplicityKey), Omega: data[omegaKey], Turning: data[turningKey] != 0}
	if kind := store.Kind(count(typeKey)); kind.Valid() && kind.Bifurcation() {
		site.Special.Type = kind
	}
	site.Step, site.Gap = max(0, data[stepKey]), max(0, data[gapKey])
	site.Neutral = max(0, count(neutralKey)-max(0, set.Conditions-count(conditionsKey)))
	site.Weights = slices.Repeat([]float64{1}, len(set.Fields))
	for f, name := range set.Fields {
		for _, key := range [...]string{weightKey, weightKey + strconv.Itoa(slices.Index(header.Fields, name)+1)} {
			if data[key] > 0 {
				site.Weights[f] = data[key]
			}
		}
	}
	return max(0, int(data[freeKey]))
}
