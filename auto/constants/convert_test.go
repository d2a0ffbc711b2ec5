package constants

import (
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
	s := convert(t, oldStyle, "changed NTST from 4 to 2", "RL1 to TEND")
	equal(t, []int{len(s.Fields), s.Order, s.MaxPoints}, []int{2, 3, 100})
	equal(t, s.EndTime, 0.15)
	equal(t, s.Targets, []Target{{Time, 0, "t", 0.1, false}})
}

func TestConvertRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"NTST = 3":                "TOML already",
		bratu:                     "TOML already",
		"NDIM=1,\nDS=0,5, NMX=3":  "c.x:2: a decimal comma",
		"parnames={1: ‘a’}":       "c.x:1: curly quotes",
		"NDIM=1\nUZR={1: [1.0}\n": "c.x:2: a value is missing",
		oldStyle[:150]:            "must be a number",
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
