package demos_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/demos/internal/dispersion"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// seeds returns the range that PDEAUTO_SEEDS names, as "17" or "100-199", or else
// the first few.
func seeds(t testing.TB, few uint64) (list []uint64) {
	t.Helper()
	low, high := uint64(0), few-1
	if text := os.Getenv("PDEAUTO_SEEDS"); text != "" {
		if n, _ := fmt.Sscanf(text, "%d-%d", &low, &high); n == 0 {
			t.Fatalf("PDEAUTO_SEEDS is %q; write 17 or 100-199", text)
		} else if n == 1 {
			high = low
		}
	}
	for seed := low; seed <= high; seed++ {
		list = append(list, seed)
	}
	return list
}

func logUniform(random *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, random.Float64())
}

// drawReactions returns reactions that tend to be stable at λ = 0.
func drawReactions(random *rand.Rand, fields int, leastDiffusion float64) reactions {
	r := reactions{fields: fields}
	for i := range fields {
		r.d[i] = logUniform(random, leastDiffusion, 10*leastDiffusion)
		for j := range fields {
			r.a[i][j], r.b[i][j] = 1.5*random.NormFloat64(), 3*random.NormFloat64()
		}
		r.a[i][i] -= 2
		r.b[i][i] += 2
	}
	return r
}

// parameters returns the line of a constants file that gives these values.
func parameters(values []float64) string {
	entries := make([]string, len(values))
	for i, value := range values {
		entries[i] = fmt.Sprintf("%d = %.17g", i+1, value)
	}
	return "PAR = { " + strings.Join(entries, ", ") + " }\n"
}

// A randomSystem is a problem whose bifurcations follow from its dispersion relation.
type randomSystem struct {
	reactions reactions
	waves     []wave
	want      []onset // in the order of the run
	constants string
}

// drawSystem returns the system of a seed. It draws again only where the mesh
// cannot tell the bifurcations.
func drawSystem(seed uint64) randomSystem {
	random := rand.New(rand.NewPCG(seed, 1))
	fields := []int{1, 2, 2, 3, 3, 3}[random.IntN(6)]
	dim, depth, order, diffusion, domain := 1, 2, 6, 0.02, "x = [0, 1]"
	if random.IntN(4) == 0 {
		dim, depth, order, diffusion, domain = 2, 1, 5, 0.06, "x = [0, 1]\ny = [0, 1]"
	}
	var s randomSystem
	var unresolved float64
	s.waves, unresolved = resolvedWaves(dim, depth, order)
	for ok := false; !ok; {
		s.reactions = drawReactions(random, fields, diffusion)
		s.want, ok = s.reactions.bifurcations(s.waves, unresolved)
	}

	largest := min(1, logUniform(random, 0.1, 2))
	step, values := min(largest, logUniform(random, 0.05, 2)), []float64{0}
	if random.IntN(2) == 0 {
		step, values[0] = -step, 1
		slices.Reverse(s.want)
	}
	for i := range fields {
		values = slices.Concat(values, s.reactions.d[i:i+1], s.reactions.a[i][:fields], s.reactions.b[i][:fields])
	}
	s.constants = parameters(values) + fmt.Sprintf(
		"NDIM = %d\nNTST = %d\nNCOL = %d\nDS = %.3g\nDSMAX = %.3g\nRL0 = 0\nRL1 = 1\nNMX = 1000\nestimate = false\n[domain]\n%s\n",
		fields, depth, order, step, largest, domain)
	return s
}

// check runs the system, and returns what differs from the dispersion relation.
func (s randomSystem) check(t testing.TB) error {
	run := newStudy(t, eq.Equations{PDE: dispersion.PDE, BC: dispersion.BC}, s.constants)
	points, err := run.try()
	if err != nil {
		return err
	}
	if got := special(points); !slices.EqualFunc(got, s.want, func(p store.Point, o onset) bool {
		return p.Kind == o.kind && p.Multiplicity == o.multiplicity && math.Abs(p.Par[0]-o.lambda) <= o.tolerance &&
			math.Abs(p.Omega-o.omega) <= 1e-2*o.omega
	}) {
		var want strings.Builder
		for _, o := range s.want {
			fmt.Fprintf(&want, "%v %.6g ± %.1g ×%d; ", o.kind, o.lambda, o.tolerance, o.multiplicity)
		}
		err = fmt.Errorf("the points differ:\n got %s\nwant %s", summary(got), &want)
	}
	if end := last(points); end.Kind != store.EP || math.Abs(end.Par[0]+points[0].Par[0]-1) > 1e-9 {
		err = errors.Join(err, fmt.Errorf("the run ends with %v at %g", end.Kind, end.Par[0]))
	}
	if len(run.notes) > 0 {
		err = errors.Join(err, fmt.Errorf("notes: %q", run.notes))
	}
	return errors.Join(err, s.checkCounts(run.rows))
}

// checkCounts compares the number of unstable eigenvalues in each row that is not at a crossing.
func (s randomSystem) checkCounts(rows []store.Point) error {
	for _, p := range rows {
		if slices.ContainsFunc(s.want, func(o onset) bool { return math.Abs(p.Par[0]-o.lambda) <= o.tolerance }) {
			continue
		}
		want := 0
		for _, w := range s.waves {
			want += w.copies * s.reactions.unstable(p.Par[0], w.mu)
		}
		if p.Unstable != want || p.Uncertain != "" {
			return fmt.Errorf("%d are unstable at %g, want %d; doubt: %q", p.Unstable, p.Par[0], want, p.Uncertain)
		}
	}
	return nil
}

func TestRandomSystemsFollowTheirDispersionRelation(t *testing.T) {
	for _, seed := range seeds(t, 36) {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			t.Parallel()
			s := drawSystem(seed)
			if err := s.check(t); err != nil {
				t.Errorf("%v\nconstants for internal/dispersion:\n%s", err, s.constants)
			}
		})
	}
}

// BenchmarkRandomSystems reports how many of 2000 systems have anything wrong.
func BenchmarkRandomSystems(b *testing.B) {
	list := seeds(b, 2000)
	var wrong []uint64
	var crossings int
	for b.Loop() {
		wrong, crossings = nil, 0
		for _, seed := range list {
			s := drawSystem(seed)
			if crossings += len(s.want); s.check(b) != nil {
				wrong = append(wrong, seed)
			}
		}
	}
	b.ReportMetric(float64(len(list)), "systems")
	b.ReportMetric(float64(crossings), "crossings")
	b.ReportMetric(float64(len(wrong)), "wrong")
	if len(wrong) > 0 {
		b.Errorf("%d of %d are wrong, with the seeds %v", len(wrong), len(list), wrong)
	}
}
