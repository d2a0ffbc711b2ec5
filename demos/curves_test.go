package demos_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// The first two eigenvalues of −Δ on the unit square; the second is double.
const firstMode, secondMode = 2 * math.Pi * math.Pi, 5 * math.Pi * math.Pi

// codimensionTwo returns the names of the special points of curves, in order.
func codimensionTwo(points []store.Point) string {
	var names []string
	for _, p := range points {
		if p.Kind.Codimension() == 2 {
			names = append(names, p.Kind.String())
		}
	}
	return strings.Join(names, " ")
}

// follow runs a curve from a label, and checks that it has the given special points.
func (s *study) follow(want string, overrides ...string) []store.Point {
	s.t.Helper()
	points := s.run(append([]string{"ISW=2", "estimate=false"}, overrides...)...)
	if got := codimensionTwo(points); got != want || len(s.rows) < 4 {
		s.t.Fatalf("%v: %d points with %q among them, want %q", overrides, len(s.rows), got, want)
	}
	return points
}

func TestGelfandCusp(t *testing.T) {
	s := demo(t, "gelfand")
	points := s.run()
	folds, cusp := only(points, store.LP), first(t, points, store.CP)
	if len(folds) != 2 || codimensionTwo(points) != "CP" {
		t.Fatalf("%d folds, and then %q", len(folds), codimensionTwo(points))
	}
	near(t, "the first fold", folds[0].Par[0], 9.136382967, 1e-8)
	near(t, "the second fold", folds[1].Par[0], 7.1018989, 1e-7)
	near(t, "λ at the cusp", cusp.Par[0], 10.2392751, 1e-7)
	near(t, "ε at the cusp", cusp.Par[1], 0.24177386, 1e-8)

	// The curve from one fold leads to the other, whatever the steps.
	for _, steps := range []string{"DSMAX=0.5", "DSMAX=5"} {
		points = s.follow("CP", "IRS=LP1", "ICP=[lambda,eps]", "NCOL=6", "UZSTOP.lambda=[7.1018989]", steps)
		near(t, "ε at the second fold", last(points).Par[1], 0.2, 1e-5)
	}
	s.follow("", "IRS=CP1", "ICP=[lambda,eps]", "NMX=5")

	// Beyond the cusp the branch has no fold.
	if folds := only(s.run("IRS=CP1", "PAR.eps=0.245", "NMX=8"), store.LP); len(folds) > 0 {
		t.Errorf("folds beyond the cusp: %v", folds)
	}
}

func TestCuspOfSmallAndLargeFields(t *testing.T) {
	cusp := func(scale float64) store.Point {
		s := newStudy(t, eq.Equations{PDE: func(p *eq.Point, f []float64) {
			u := p.U[0].Val / scale
			f[0] = p.U[0].XX + p.Par[0]*scale*math.Exp(u/(1+p.Par[1]*u))
		}}, fmt.Sprintf("unames = ['u']\nparnames = ['lambda', 'eps']\nPAR.eps = 0.2\nTHU.u = %g\ndomain.x = [0, 1]", 1/scale/scale))
		s.run("STOP=[LP1]")
		return last(s.follow("CP", "IRS=LP1", "ICP=[lambda,eps]", "STOP=[CP1]"))
	}
	want := cusp(1)
	for _, scale := range []float64{1e-6, 1e-2, 1e5} {
		got := cusp(scale)
		near(t, "λ", got.Par[0], want.Par[0], 1e-9)
		near(t, "the norm", got.Norm/scale, want.Norm, 1e-5)
	}
}

func TestFoldCurveOnAnAdaptedDisk(t *testing.T) {
	// Bratu's problem with the diffusivity d folds at λ = 2d.
	s := newStudy(t, eq.Equations{PDE: func(p *eq.Point, f []float64) {
		f[0] = p.Par[1]*p.U[0].Lap() + p.Par[0]*math.Exp(p.U[0].Val)
	}}, `parnames = ["lambda", "d"]
		PAR = { d = 1 }
		NTST = 0
		NCOL = 6
		IAD = 1
		TOL = 1e-7
		DS = 0.2
		domain.disk = { radius = 1 }`)
	s.run("STOP=[LP1]")
	s.follow("", "IRS=LP1", "ICP=[lambda,d]", "RL1=4")
	for _, p := range s.rows {
		near(t, "λ", p.Par[0], 2*p.Par[1], 1e-8)
	}
}

func TestHopfCurves(t *testing.T) {
	s := demo(t, "hopf")
	s.run("NTST=1", "NCOL=8", "estimate=false")
	for label, k := range map[string]float64{"HB1": firstMode, "HB2": secondMode} {
		s.follow("", "IRS="+label, "ICP=[lambda,a]", "NTST=1", "NCOL=8", "RL1=9", "DSMAX=0.8", "IPS=4")
		for _, p := range s.rows {
			lambda, a, du, dv := p.Par[0], p.Par[1], 0.02*k, 0.01*k
			near(t, label+": λ", lambda, 1+a*a+du+dv, 1e-9)
			near(t, label+": ω²", p.Omega*p.Omega, (1+du)*(a*a+dv)-lambda*dv, 1e-8)
		}
	}
}

func TestHopfCurveEndsAtBogdanovTakens(t *testing.T) {
	s := demo(t, "hopf")
	s.run("NTST=1", "NCOL=8", "STOP=[HB1]", "estimate=false")
	end := last(s.follow("GH BT", "IRS=HB1", "ICP=[lambda,a]", "NTST=1", "NCOL=8", "DS=-0.1", "DSMAX=1"))
	du, dv := 0.02*firstMode, 0.01*firstMode
	squared := dv * dv / (1 + du - dv)
	if end.Kind != store.BT {
		t.Errorf("the curve ends with %v", end.Kind)
	}
	near(t, "a", end.Par[1], math.Sqrt(squared), 1e-9)
	near(t, "λ", end.Par[0], 1+squared+du+dv, 1e-9)
}

func TestCrowdedZeroHopfPoints(t *testing.T) {
	// As v diffuses faster, three Turing modes of an interval cross in quick
	// succession, and then the first mode's frequency falls to 0.
	s := demo(t, "hopf")
	line := []string{"domain={x=[0,1]}", "NTST=3", "RL1=12"}
	s.run(append(line, "STOP=[HB1]")...)
	line = append(line, "ICP=[lambda,dv]")
	points := only(s.follow("GH ZH ZH ZH GH BT", append(line, "IRS=HB1", "DSMAX=1")...), store.ZH, store.BT)
	for i, mode := range []float64{3, 2, 4, 1} {
		k, p := mode*mode*math.Pi*math.Pi, points[i]
		near(t, "λ at the crossing", p.Par[0], (1+0.02*k)*(1+4/(p.Par[3]*k)), 1e-8)
	}

	// The Hopf curve of the Turing branch also passes through the first of them.
	s.follow("ZH ZH GH BT", append(line, "IRS=ZH1")...)
}

func TestFoldCurveMeetsTrivialBranch(t *testing.T) {
	// The fold is on the side of the trivial branch that the sign of a chooses.
	s := newStudy(t, eq.Equations{PDE: func(p *eq.Point, f []float64) {
		u := p.U[0].Val
		f[0] = p.U[0].XX + p.Par[0]*u + p.Par[1]*u*u - u*u*u
	}}, "parnames = ['lambda', 'a']\nPAR = { a = 4 }\nNCOL = 6\nRL1 = 12\ndomain.x = [0, 1]")
	fold := first(t, s.run("MXBF=1"), store.LP)
	cusp := first(t, s.follow("CP", "IRS=LP1", "ICP=[lambda,a]", "UZSTOP.a=[-1]", "estimate=true"), store.CP)
	near(t, "λ", cusp.Par[0], math.Pi*math.Pi, 1e-9)
	near(t, "a", cusp.Par[1], 0, 1e-7)
	if cusp.Artefact {
		t.Error("the cusp is called an artefact")
	}
	end := last(s.follow("", "IRS=CP1", "ICP=[lambda,a]", "UZSTOP.a=[-4]"))
	near(t, "λ at the mirror image of the first fold", end.Par[0], fold.Par[0], 1e-9)
}

func TestBranchPointCurves(t *testing.T) {
	s := demo(t, "brusselator")
	s.run("MXBF=0", "NTST=1", "NCOL=8", "RL1=60", "estimate=false")
	for label, k := range map[string]float64{"BP1": firstMode, "BP2": secondMode} {
		s.follow("", "IRS="+label, "ICP=[lambda,a]", "MXBF=0", "NTST=1", "NCOL=8", "RL1=70", "DSMAX=8")
		for _, p := range s.rows {
			near(t, label+": λ", p.Par[0], (1+k)*(1+p.Par[1]*p.Par[1]/(2*k)), 1e-8)
		}
	}
}

func TestSymmetryBreakingCurve(t *testing.T) {
	// The uniform state u = λeᵘ has a double branch point where c·(u − 1) = π².
	s := newStudy(t, eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			f[0] = p.U[0].Lap() - p.Par[1]*(p.U[0].Val-p.Par[0]*math.Exp(p.U[0].Val))
		},
		BC: func(b *eq.Boundary, g []float64) { g[0] = b.Normal(0) },
	}, `parnames = ["lambda", "c"]
		PAR = { c = 10 }
		NTST = 1
		NCOL = 8`)
	s.run("STOP=[BP1]")
	s.follow("", "IRS=BP1", "ICP=[c,lambda]", "RL1=20", "DSMAX=2")
	for _, p := range s.rows {
		u := 1 + math.Pi*math.Pi/p.Par[1]
		near(t, "λ", p.Par[0], u*math.Exp(-u), 1e-10)
	}
}

func TestDoubleBranchPointSplits(t *testing.T) {
	s := newStudy(t, eq.Equations{PDE: func(p *eq.Point, f []float64) {
		u := p.U[0]
		f[0] = u.XX + p.Par[1]*u.YY + p.Par[0]*math.Sin(u.Val)
	}}, `parnames = ["lambda", "d"]
		PAR = { d = 1 }
		NTST = 1
		NCOL = 8
		DSMAX = 10`)
	s.run("STOP=[BP2]", "DS=5")
	s.follow("", "IRS=BP2", "ICP=[d,lambda]", "RL1=1.5", "DS=1")
	ends := map[int]float64{}
	for _, p := range s.rows {
		ends[p.Branch] = p.Par[0] / (math.Pi * math.Pi)
	}
	sum, product := 0.0, 1.0
	for _, end := range ends {
		sum, product = sum+end, product*end
	}
	near(t, "the sum of the ends", sum, 7+5.5, 1e-8)
	near(t, "their product", product, 7*5.5, 1e-7)
}

func TestImperfectBranchPoint(t *testing.T) {
	s := newStudy(t, eq.Equations{PDE: func(p *eq.Point, f []float64) {
		f[0] = p.U[0].Lap() + p.Par[0]*math.Sin(p.U[0].Val) + p.Par[1]
	}}, `parnames = ["lambda", "load"]
		DS = 2
		DSMAX = 5`)
	s.run("STOP=[BP1]")
	if _, err := s.try("IRS=BP1", "ISW=2", "ICP=[lambda,load]"); err == nil || !strings.Contains(err.Error(), "does not persist") {
		t.Errorf("the error is %v", err)
	}
}

// onLine returns a study of three fields with fast diffusion and no flux on an
// interval, whose uniform states are those of the reaction alone.
func onLine(t *testing.T, start [3]float64, constants string, reaction func(x, y, z float64, p, f []float64)) *study {
	return newStudy(t, eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			reaction(p.U[0].Val, p.U[1].Val, p.U[2].Val, p.Par, f)
			for i := range f {
				f[i] += p.U[i].XX
			}
		},
		BC:    func(b *eq.Boundary, g []float64) { g[0], g[1], g[2] = b.Normal(0), b.Normal(1), b.Normal(2) },
		Start: func(_ *eq.Point, u []float64) { copy(u, start[:]) },
	}, "unames = ['x', 'y', 'z']\nparnames = ['p', 'q']\ndomain.x = [0, 1]\nDSMAX = 0.2\n"+constants)
}

func TestBogdanovTakensFromBothCurves(t *testing.T) {
	s := onLine(t, [3]float64{-0.6, 0, 0}, "PAR = { p = -1, q = -1 }", func(x, y, z float64, p, f []float64) {
		f[0], f[1], f[2] = y, p[0]+p[1]*x+x*x-x*y, -z
	})
	s.run("STOP=[LP1]")
	for _, label := range []string{"IRS=LP1", "IRS=HB1"} {
		bt := first(t, s.follow("BT", label, "ICP=[q,p]", "RL1=1"), store.BT)
		near(t, label+": p", bt.Par[0], 0, 1e-9)
		near(t, label+": q", bt.Par[1], 0, 1e-9)
	}
}

func TestZeroHopfFromBothCurves(t *testing.T) {
	s := onLine(t, [3]float64{1, 0, 0}, "PAR = { p = 1, q = -0.5 }", func(x, y, z float64, p, f []float64) {
		f[0], f[1], f[2] = x*x-p[0]+y*y+z*z, (p[1]+x)*y-3*z, 3*y+(p[1]+x)*z
	})
	s.run("STOP=[LP1]", "DS=-0.1")
	for _, label := range []string{"IRS=LP1", "IRS=HB1"} {
		zh := first(t, s.follow("ZH", label, "ICP=[q,p]", "RL1=1"), store.ZH)
		near(t, label+": p", zh.Par[0], 0, 1e-9)
		near(t, label+": q", zh.Par[1], 0, 1e-9)
		near(t, label+": ω", zh.Omega, 3, 1e-9)
	}
}

func TestFoldCurveWithIntegralCondition(t *testing.T) {
	// With m = ∫u, the equation u″ + λ + m² + q·m = 0 says 12m = λ + m² + q·m.
	s := newStudy(t, eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			lambda, q, m := p.Par[0], p.Par[1], p.Par[2]
			f[0] = p.U[0].XX + lambda + m*m + q*m
		},
		Integral: func(p *eq.Point, q []float64) { q[0] = p.U[0].Val - p.Par[2] },
	}, `parnames = ["lambda", "q", "m"]
		NINT = 1
		DS = 1
		DSMAX = 5
		domain.x = [0, 1]`)
	s.run("ICP=[lambda,m]", "STOP=[LP1]")
	for _, free := range []string{"ICP=[lambda,q,m]", "ICP=[lambda,m,q]"} {
		s.follow("", "IRS=LP1", free, "RL1=60", "estimate=false")
		for _, p := range s.rows {
			near(t, "λ", p.Par[0], (12-p.Par[1])*(12-p.Par[1])/4, 1e-9)
		}
	}
}
