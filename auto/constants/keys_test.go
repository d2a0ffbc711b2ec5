package constants

import (
	"math"
	"strings"
	"testing"
)

const flow = `unames = ["u", "v", "p"]
parnames = ["Re", "T"]
measures = ["drag"]
PAR = { T = 2 }
orders = { p = 0 }
probes = { front = { field = "p", at = [0.15, 0.2] }, back = { field = 1, at = [0.25, 0.2] } }
UZR = { back = 1, error = 2, period = 3 }
extrema = ["Re", "front"]
both = true
deflate = 3
modes = 4
`

func TestOrdersProbesAndSearches(t *testing.T) {
	s := parse(t, flow)
	equal(t, s.Orders, []int{2, 2, 0})
	equal(t, s.Probes, []Probe{{"front", 2, []float64{0.15, 0.2}}, {"back", 0, []float64{0.25, 0.2}}})
	equal(t, s.Targets, []Target{{Measure, 2, "back", 1, false}, {Measure, 3, "error", 2, false}})
	equal(t, s.Extrema, []Target{{Parameter, 0, "Re", 0, false}, {Measure, 1, "front", 0, false}})
	equal(t, []int{s.Deflate, s.Modes}, []int{3, 4})
	equal(t, []bool{s.Both, s.Forced()}, []bool{true, false})

	s = parse(t, flow, "orders.v=0", "probes.front.at=[1,2]", "probes.back={field=v,at=[3,4]}", "probes.a.b={field=u,at=[5,6]}", "both=0", "follow=hb,PD")
	equal(t, s.Orders, []int{2, 0, 0})
	equal(t, s.Probes, []Probe{{"front", 2, []float64{1, 2}}, {"back", 1, []float64{3, 4}}, {"a.b", 0, []float64{5, 6}}})
	equal(t, s.FollowTypes, []string{"HB", "PD"})
	equal(t, s.Targets[2], Target{Period, 0, "period", 3, false})
	equal(t, s.Both, false)

	s = parse(t, "orders = [4]\n[probes.tip]\nat = 1\n[domain]\nx = [0, 1]")
	equal(t, s.Orders, []int{4})
	equal(t, s.Probes, []Probe{{"tip", 0, []float64{1}}})
}

func TestOrbits(t *testing.T) {
	sets := stages(t, flow+"[[run]]\n[[run]]\nIPS = 2\nIRS = 'PD1'\nISW = -1\nICP = [1, 11]\nforcing = 'T'\nSTOP = 'TR1'", "UZSTOP.period=9")
	equal(t, len(sets[0].Targets), 2)
	s := sets[1]
	equal(t, s.Task, Periodic)
	equal(t, s.Listed, []int{0})
	equal(t, s.Targets[2:], []Target{{Period, 0, "period", 3, false}, {Period, 0, "period", 9, true}})
	equal(t, s.Forcing, Forcing{Parameter: 1})
	equal(t, []bool{s.Forced(), s.Deflate == 0, new(Set).Forced()}, []bool{true, true, false})
	equal(t, parse(t, flow, "forcing=1").Forcing, Forcing{1, -1})
}

func TestTheUsersNamesWin(t *testing.T) {
	s := parse(t, "parnames = ['modes', 'Period']\nmeasures = 'both'\nPAR = { modes = 3 }\nICP = 'period'\nUZR = { period = 1, both = 2 }", "IPS=2")
	equal(t, s.Targets, []Target{{Parameter, 1, "Period", 1, false}, {Measure, 0, "both", 2, false}})
	equal(t, []int{s.Modes, s.Free[0], int(s.Values[0])}, []int{0, 1, 3})
}

func TestSmallUnitsLeaveAStepAsMuchRoom(t *testing.T) {
	s := parse(t, "DS = 1e-13\nDSMAX = 1e-12").Step
	if ratio := s.Min / s.First; math.Abs(ratio/1e-5-1) > 1e-12 {
		t.Errorf("DSMIN / DS = %g, want 1e-5", ratio)
	}
}

func TestErrorsOfOrdersProbesAndOrbits(t *testing.T) {
	for args, want := range map[string]string{
		"orders.q=0":                      `the nearest is`,
		"orders.u=5":                      "from 0 to 4",
		"orders.u=1.5":                    "from 0 to 4",
		"orders.u=4":                      "needs an interval",
		"orders=0":                        "{ u = 0 }",
		"probes.front.field=w":            "not among unames",
		"probes.front.at=[1]":             "has 1 coordinate, but",
		"probes.new.at=[1,2]":             "which field",
		"probes.new={feld=u}":             "keys field and at",
		"probes.new=[1,2]":                "a table such as",
		"probes=[a]":                      "a table such as",
		"probes.drag={field=u,at=[0,0]}":  "already the name",
		"probes.error={field=u,at=[0,0]}": "already the name",
		"extrema=lift":                    "the nearest is",
		"extrema=t IPS=-2":                "no extremum",
		"UZR.period=1":                    "only on periodic orbits",
		"follow=LP":                       `"BP" or "HB" or "PD"`,
		"forcing=-1":                      "positive period",
		"forcing=2*pi":                    "cannot be a formula",
		"forcing=omega":                   "not among parnames",
		"forcing=Re IPS=2":                "PAR.Re",
		"IPS=2 ISW=2 IRS=LP1":             "steady states only",
		"deflate=true":                    "whole number",
		"both=2.5":                        "true or 1",
		"DSMAX=-inf":                      "finite",
	} {
		if _, err := Parse("c.x.toml", []byte(flow), strings.Fields(args)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\ngot  %v\nwant %s", args, err, want)
		}
	}
}
