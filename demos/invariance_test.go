package demos_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/demos/internal/rescaled"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// A nonlinearSystem holds the coefficients of package rescaled.
type nonlinearSystem struct {
	linear reactions
	q      [3][3]float64
	slope  float64
}

// drawNonlinear returns a system whose state 0 starts stable and has two to four
// bifurcations, a branch point among them. Half the systems have a mirror symmetry.
func drawNonlinear(random *rand.Rand) (s nonlinearSystem) {
	fields := 1 + random.IntN(3)
	waves, unresolved := resolvedWaves(1, 0, 9)
	for {
		s.linear = drawReactions(random, fields, 0.08)
		onsets, ok := s.linear.bifurcations(waves, unresolved)
		if ok && len(onsets) >= 2 && len(onsets) <= 4 && s.linear.unstable(0, 0) == 0 &&
			slices.ContainsFunc(onsets, func(o onset) bool { return o.kind == store.BP }) {
			break
		}
	}
	for i := range fields {
		for j := range fields {
			s.q[i][j] = random.NormFloat64()
		}
	}
	s.slope = float64(random.IntN(2)) * (0.5 + random.Float64())
	return s
}

// A frame is a way to write a system down, which must not change its diagram.
type frame struct {
	order                []int // of the fields
	mirror               float64
	field                [3]float64
	lambda, length, time float64
	// matched rescales the step constants with the fields and the parameter.
	matched bool
}

func (s nonlinearSystem) ownFrame() frame {
	return frame{order: []int{0, 1, 2}[:s.linear.fields], mirror: 1, field: [3]float64{1, 1, 1}, lambda: 1, length: 1, time: 1}
}

// constants returns the constants of the system in a frame.
func (s nonlinearSystem) constants(f frame) string {
	values, weights, step := []float64{0, f.lambda, f.length, f.time, f.mirror * s.slope}, []string{}, 1.0
	if f.matched {
		step = f.lambda
	}
	for k, i := range f.order {
		values = append(values, f.field[i], s.linear.d[i])
		for _, matrix := range [][3][3]float64{s.linear.a, s.linear.b, s.q} {
			for _, j := range f.order {
				values = append(values, matrix[i][j])
			}
		}
		if f.matched {
			ratio := step / f.field[i]
			weights = append(weights, fmt.Sprintf("%d = %.17g", k+1, ratio*ratio))
		}
	}
	return parameters(values) + fmt.Sprintf(`NDIM = %d
measures = ["size"]
NTST = 2
NCOL = 6
DS = %.17g
DSMAX = %.17g
THU = { %s }
RL0 = 0
RL1 = %.17g
UZR = { 1 = [%.17g] }
NMX = 400
MXBF = 100
estimate = false
[domain]
x = [0, %.17g]
`, len(f.order), 0.1*step, 0.5*step, strings.Join(weights, ", "), f.lambda, f.lambda/2, f.length)
}

// A landmark is a labelled point in the system's own units.
type landmark struct {
	kind                store.Kind
	lambda, size, omega float64
	// count is the multiplicity of a bifurcation, and elsewhere the number of unstable eigenvalues.
	count int
}

func (a landmark) same(b landmark) bool {
	return a.kind == b.kind && a.count == b.count && math.Abs(a.lambda-b.lambda) < 1e-6 &&
		math.Abs(a.size-b.size) < 1e-4 && math.Abs(a.omega-b.omega) < 1e-5
}

func (a landmark) String() string {
	return fmt.Sprintf("%v(λ %.7g, size %.5g, count %d)", a.kind, a.lambda, a.size, a.count)
}

// diagram returns the bifurcations, and the solutions at λ = 0, ½ and 1.
func (s nonlinearSystem) diagram(t *testing.T, f frame) (marks []landmark) {
	t.Helper()
	run := newStudy(t, eq.Equations{PDE: rescaled.PDE, BC: rescaled.BC, Measure: rescaled.Measure}, s.constants(f))
	points, err := run.try()
	if err != nil || len(only(points, store.MX)) > 0 {
		t.Fatalf("error %v, notes %q\nconstants for internal/rescaled:\n%s", err, run.notes, run.constants)
	}
	for _, p := range points {
		mark := landmark{p.Kind, p.Par[0] / f.lambda, p.Measures[0], p.Omega * f.time, p.Unstable}
		if p.Kind.Bifurcation() {
			mark.count = p.Multiplicity
		}
		// Where a branch starts or closes depends on the order of tracing.
		if p.Kind != store.EP || math.Abs(math.Abs(mark.lambda-0.5)-0.5) < 1e-9 {
			marks = append(marks, mark)
		}
	}
	return marks
}

// unmatched returns the landmarks of a that b lacks. Only a branch point, which
// lies on several branches, may be labelled more often in one than in the other.
func unmatched(a, b []landmark) (rest []landmark) {
	b = slices.Clone(b)
	for _, mark := range a {
		if i := slices.IndexFunc(b, mark.same); i < 0 {
			rest = append(rest, mark)
		} else if mark.kind != store.BP {
			b = slices.Delete(b, i, i+1)
		}
	}
	return rest
}

// anyUnit returns a unit from 1e-12 to 1e12, one of those two as often as not.
func anyUnit(random *rand.Rand) float64 {
	return min(max(logUniform(random, 1e-24, 1e24), 1e-12), 1e12)
}

// changesOfFrame are applied to a system's own frame, each by itself.
var changesOfFrame = []struct {
	name  string
	apply func(f *frame, random *rand.Rand)
}{
	{"mirrored and reordered", func(f *frame, _ *rand.Rand) {
		f.mirror, f.order = -1, slices.Concat(f.order[1:], f.order[:1])
	}},
	{"all units", func(f *frame, random *rand.Rand) {
		f.field = [3]float64{anyUnit(random), anyUnit(random), anyUnit(random)}
		f.lambda, f.length, f.time, f.matched = anyUnit(random), anyUnit(random), anyUnit(random), true
	}},
	// DSMAX bounds the change of a field, so one that grew larger would need more steps.
	{"small fields and the same steps", func(f *frame, random *rand.Rand) {
		for i := range f.field {
			f.field[i] = min(anyUnit(random), logUniform(random, 1e-6, 1))
		}
		f.length, f.time = anyUnit(random), anyUnit(random)
	}},
	{"a small parameter and the same steps", func(f *frame, random *rand.Rand) {
		f.lambda = min(anyUnit(random), logUniform(random, 1e-6, 1))
	}},
}

func TestADiagramIsTheSameInEveryFrame(t *testing.T) {
	// With small fields, 4 has a fold within its first step off a branch point, 42 a
	// fold that is a corner in the user's metric, and 46 two branches close together.
	chosen := []uint64{4, 42, 46}
	if os.Getenv("PDEAUTO_ALL_CHECKS") != "" || os.Getenv("PDEAUTO_SEEDS") != "" {
		chosen = seeds(t, 50)
	}
	for _, seed := range chosen {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 2))
			s := drawNonlinear(random)
			want := s.diagram(t, s.ownFrame())
			if !slices.ContainsFunc(want, func(mark landmark) bool { return math.Abs(mark.size) > 1e-3 }) {
				t.Fatalf("no branch leaves the state 0: %v", want)
			}
			for _, change := range changesOfFrame {
				f := s.ownFrame()
				change.apply(&f, random)
				t.Run(change.name, func(t *testing.T) {
					got := s.diagram(t, f)
					if lost, added := unmatched(want, got), unmatched(got, want); len(lost)+len(added) > 0 {
						t.Errorf("lost %v\nadded %v\nconstants for internal/rescaled:\n%s", lost, added, s.constants(f))
					}
				})
			}
		})
	}
}
