package constants

import (
	"slices"
	"strings"
	"testing"
)

const newStyle = `# two fields
parnames={1: 'lambda', 3: "it's"}
unames = {1:'u'}
NDIM=   2, IPS =   4, IRS =   0, ILP =   1
ICP =  [1, 'lambda2'] ! the second is not declared
NTST=  20, NCOL=   4, IAD =   3, ISP =   1, ISW = 1, IPLT= 3, NBC= 2, NINT= 0
NMX=  50, NPR=  50, MXBF=  10, IID =   2, ITMX= 8, ITNW= 5, NWTN= 3, JAC= 0
EPSL= 1e-07, EPSU = 1.D-7, EPSS =.0001
DS  =  1.D-2, DSMIN= 1e-3, DSMAX=   1., IADS=   1
NPAR = 3, THL =  {11: 0.0, 3: 2}, THU =  {}
UZR={1: [1.0, 3.0], -1: 4.}, SP=['LP2', 'BP0']
PAR = [(3, 0.5)]
`

const oldStyle = `2 -2 0 1              NDIM,IPS,IRS,ILP
1 14                  NICP,(ICP(I),I=1,NICP)
4 3 0 1 1 0 0 0       NTST,NCOL,IAD,ISP,ISW,IPLT,NBC,NINT
100 0. 0.15 0. 100.   NMX,RL0,RL1,A0,A1
100 0 2 8 5 3 0       NPR,MXBF,IID,ITMX,ITNW,NWTN,JAC
1e-6 1e-6 1e-4        EPSL,EPSU,EPSS
0.01 0.005 0.05 1     DS,DSMIN,DSMAX,IADS
1                     NTHL,(/,I,THL(I)),I=1,NTHL)
11 0.
0                     NTHU
1                     NUZR
14 0.1
`

func convert(t *testing.T, text string, wantNotes ...string) *Set {
	t.Helper()
	converted, notes, err := Convert("c.x", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range wantNotes {
		if all := strings.Join(notes, "\n"); !strings.Contains(all, want) {
			t.Errorf("the notes lack %q:\n%s", want, all)
		}
	}
	return parse(t, string(converted))
}

func TestConvert(t *testing.T) {
	s := convert(t, newStyle, "changed NTST from 20 to 5", "dropped JAC", "dropped NBC", "dropped a part of THL", "lambda2", "moved LP2")
	equal(t, s.Fields, []string{"u", "u2"})
	equal(t, s.Parameters, []string{"lambda", "PAR(2)", "it's"})
	equal(t, s.Values, []float64{0, 0, 0.5})
	equal(t, s.ParameterWeights, []float64{1, 1, 2})
	equal(t, s.Step, Step{0.01, 0.001, 1, false})
	equal(t, s.Newton, Newton{1e-7, 1e-7, 1e-4, 5, 3, 8})
	equal(t, s.StopAt, []Label{{Type: "LP", Nth: 2}})
	equal(t, s.Targets, []Target{{Parameter, 0, "lambda", 1, false}, {Parameter, 0, "lambda", 3, false}, {Parameter, 0, "lambda", 4, true}})
}

func TestConvertWhatIsAlsoTOML(t *testing.T) {
	equal(t, convert(t, "NTST=16\nNCOL=3\n", "from 16 to 4").Depth, 4)
}

func TestConvertRowsOfNumbers(t *testing.T) {
	s := convert(t, oldStyle, "changed NTST from 4 to 2", "RL1 to TEND", "dropped NMX")
	equal(t, []int{len(s.Fields), s.Order, s.MaxPoints}, []int{2, 3, 1_000_000})
	equal(t, s.EndTime, 0.15)
	equal(t, s.Targets, []Target{{Time, 0, "t", 0.1, false}})
}

func TestConvertKeepsTheEndOfAnIntegration(t *testing.T) {
	const head = "NDIM=1, IPS=-2, ICP=[14], DS=0.1, DSMIN=0.05, DSMAX=0.5, "
	for text, end := range map[string]float64{
		"UZSTOP={14: 10.0}": 10, "NMX=50, UZR={-14: 7}": 7, "RL1=1e300, UZSTOP={14: 10.0}": 10, "RL1=3": 3, "NMX=50": 25, "UZR={14: [2, 4]}": 4,
		"parnames={1: 't', 14: 'time'}, UZSTOP={'time': 6}": 6,
	} {
		s := convert(t, head+text, "TEND")
		equal(t, []float64{s.EndTime, float64(len(s.Parameters))}, []float64{end, 1})
		if s.Step.Min > 1e-10 || slices.ContainsFunc(s.Targets, func(t Target) bool { return t.Quantity != Time }) {
			t.Errorf("%s gives %+v", text, s)
		}
	}
}

func TestConvertKeepsEveryParameterInItsPlace(t *testing.T) {
	equal(t, convert(t, "NDIM=1, NPAR=3, ICP=[1]").Parameters, []string{"PAR(1)", "PAR(2)", "PAR(3)"})
	for text, want := range map[string][]string{
		"unames={1: 'b'}, parnames={1: 'a', 2: 'b'}, ICP=['b'], THU={'b': 2}": {"b_", "a", "b"},
		"parnames={1: 'u', 2: 'error'}, ICP=['error']":                        {"u_", "u", "error_"},
		"unames={1: 'x', 2: 'y'}, parnames={1: 'a', 2: 'a'}, ICP=[2]":         {"x", "a", "a_"},
		"parnames={1: '2', 2: ''}, ICP=[2]":                                   {"u", "_2", "PAR(2)"},
	} {
		s := convert(t, "NDIM=1, PAR={2: 5}, "+text)
		equal(t, slices.Concat(s.Fields, s.Parameters), want)
		equal(t, s.Free, []int{1})
		equal(t, s.Values, []float64{0, 5})
	}
}

func TestConvertedValuesOverrideThoseOfARestart(t *testing.T) {
	s := convert(t, "NDIM=1, IRS=3, PAR={2: 5}")
	equal(t, []bool{s.ExplicitValue(0), s.ExplicitValue(1)}, []bool{false, true})
}

func TestConvertDetectsWhatSPAsksFor(t *testing.T) {
	for text, want := range map[string][]bool{
		"ILP=0, ISP=0, SP=['LP1']": {true, false}, "ILP=0, ISP=0, SP=['HB', 'BP0']": {false, true},
		"SP=['LP0', 'BP0']": {false, true}, "SP=['BP0', 'HB0']": {true, false}, "IPS=2, ISP=0, SP=['PD2']": {true, true},
	} {
		s := convert(t, "NDIM=1, "+text)
		equal(t, []bool{s.DetectFolds, s.DetectBifurcations}, want)
	}
}

func TestConvertBoundsOnlyTheNorm(t *testing.T) {
	equal(t, convert(t, "NDIM=1, IPLT=1, A0=1, A1=2", "dropped A0", "dropped A1").NormWindow, parse(t, "").NormWindow)
	equal(t, convert(t, "NDIM=1, IPLT=0, A0=1, A1=2").NormWindow, Window{1, 2})
}

func TestConvertOrbits(t *testing.T) {
	s := convert(t, "NDIM=2, IPS=2, IRS='HB1', MXBF=5, parnames={1: 'a', 2: 'period', 11: 'T'}, ICP=['a', 'T'], THL={11: 0}, UZR={-11: 50, 2: 1}")
	equal(t, s.Task, Periodic)
	equal(t, s.Parameters, []string{"a", "period_"})
	equal(t, []int{len(s.Listed), s.MaxSwitches}, []int{1, 0})
	equal(t, s.Targets, []Target{{Parameter, 1, "period_", 1, false}, {Period, 0, "period", 50, true}})
}

func TestConvertRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"NTST = 3":                    "TOML already",
		bratu:                         "TOML already",
		"NDIM=1,\nDS=0,5, NMX=3":      "c.x:2: a decimal comma",
		"parnames={1: ‘a’}":           "c.x:1: curly quotes",
		"NDIM=1\nUZR={1: [1.0}\n":     "c.x:2: a value is missing",
		"# nothing":                   "no constants",
		"NDIM=1, IPS=9":               "homoclinic",
		"NDIM=1, IPS=3":               "IPS = 3 cannot be converted",
		"NDIM=1, IPS=2, ICP=[1,2]":    "fixed period",
		"NDIM=1, IPS=2, ICP=[11,1]":   "principal parameter",
		"NDIM=1, IPS=2, IRS=4, ISW=2": "not followed in two parameters",
		"NDIM=1, IRS=4, ISW=3":        "ISW must be",
		"NDIM=1, IRS=-2":              "not a label",
		"NDIM=1, IRS=2, TY='HB'":      "remove TY",
		"NDIM=1, ICP=['a', 2]":        "refers to \"a\"",
		"NDIM=1, ICP=[1], NINT=1":     "too short",
		"NDIM=1, UZSTOP={'a': 1}":     "refers to \"a\"",
		"NDIM=1, SP=['R11']":          "remove it",
		oldStyle[:150]:                "must be a number",
	} {
		if _, _, err := Convert("c.x", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q:\ngot  %v\nwant %s", text, err, want)
		}
	}
}

func FuzzConvert(f *testing.F) {
	f.Add([]byte(newStyle))
	f.Add([]byte(oldStyle))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, _, err := Convert("c.x", data); err == nil {
			checkInvariants(t, stages(t, string(text)))
		}
	})
}
