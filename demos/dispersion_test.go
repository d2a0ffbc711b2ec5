package demos_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pdeauto/pdeauto/auto/store"
)

// This file finds the bifurcations of u = 0 in u_t = DΔu + (A + λB)u − u³ for
// 0 < λ < 1 from the dispersion relation, with no use of pdeauto. A mode with
// Δφ = −μφ grows at the eigenvalues of A + λB − μD.

// A polynomial holds its coefficients, the constant first.
type polynomial []float64

func (p polynomial) at(x float64) (value float64) {
	for _, c := range slices.Backward(p) {
		value = value*x + c
	}
	return value
}

// plus returns p + factor·q·r.
func (p polynomial) plus(factor float64, q, r polynomial) polynomial {
	sum := make(polynomial, max(len(p), len(q)+len(r)-1))
	copy(sum, p)
	for i, a := range q {
		for j, b := range r {
			sum[i+j] += factor * a * b
		}
	}
	return sum
}

// roots returns the changes of sign in (0, 1), by bisection between the extrema.
func (p polynomial) roots() (roots []float64) {
	if len(p) < 2 {
		return nil
	}
	slope := make(polynomial, len(p)-1)
	for i := range slope {
		slope[i] = float64(i+1) * p[i+1]
	}
	ends := slices.Concat([]float64{0}, slope.roots(), []float64{1})
	for i := range ends[1:] {
		low, high := ends[i], ends[i+1]
		if p.at(low)*p.at(high) >= 0 {
			continue
		}
		for range 60 {
			if middle := (low + high) / 2; p.at(low)*p.at(middle) > 0 {
				low = middle
			} else {
				high = middle
			}
		}
		roots = append(roots, low)
	}
	return roots
}

// A reactions holds D, A and B for up to three fields.
type reactions struct {
	fields int
	d      [3]float64
	a, b   [3][3]float64
}

// entry returns an entry of A + λB − μD as a polynomial in λ.
func (r reactions) entry(i, j int, mu float64) polynomial {
	if i == j {
		return polynomial{r.a[i][j] - mu*r.d[i], r.b[i][j]}
	}
	return polynomial{r.a[i][j], r.b[i][j]}
}

// minor returns the determinant of some rows and columns of A + λB − μD.
func (r reactions) minor(rows, columns []int, mu float64) (sum polynomial) {
	if len(rows) == 0 {
		return polynomial{1}
	}
	for k, j := range columns {
		rest := r.minor(rows[1:], slices.Concat(columns[:k], columns[k+1:]), mu)
		sum = sum.plus(float64(1-k%2*2), r.entry(rows[0], j, mu), rest)
	}
	return sum
}

// An onset is a value of λ at which eigenvalues cross the imaginary axis.
type onset struct {
	kind          store.Kind
	lambda, omega float64
	multiplicity  int
	// tolerance bounds how far the discretization moves lambda.
	tolerance float64
}

func byLambda(a, b onset) int { return cmp.Compare(a.lambda, b.lambda) }

// onsets returns the crossings of one mode, by the criterion of Routh and Hurwitz.
func (r reactions) onsets(mu float64) (found []onset) {
	var e [4]polynomial // e[k] is the sum of the principal minors of order k
	for _, set := range [][]int{{0}, {1}, {2}, {0, 1}, {0, 2}, {1, 2}, {0, 1, 2}} {
		if slices.Max(set) < r.fields {
			e[len(set)] = e[len(set)].plus(1, r.minor(set, set, mu), polynomial{1})
		}
	}
	for _, lambda := range e[r.fields].roots() {
		found = append(found, onset{kind: store.BP, lambda: lambda})
	}
	// Two eigenvalues sum to zero where e₁e₂ = e₃, and their product is then e₂.
	for _, lambda := range e[3].plus(-1, e[1], e[2]).roots() {
		if square := e[2].at(lambda); square > 0 && (r.fields == 3 || e[1].at(lambda-1e-9)*e[1].at(lambda+1e-9) < 0) {
			found = append(found, onset{kind: store.HB, lambda: lambda, omega: math.Sqrt(square)})
		}
	}
	slices.SortFunc(found, byLambda)
	return found
}

// unstable counts the growing eigenvalues of one mode, by a dense solve.
func (r reactions) unstable(lambda, mu float64) (count int) {
	m := mat.NewDense(r.fields, r.fields, nil)
	m.Apply(func(i, j int, _ float64) float64 { return r.entry(i, j, mu).at(lambda) }, m)
	var eigen mat.Eigen
	eigen.Factorize(m, mat.EigenNone)
	for _, value := range eigen.Values(nil) {
		if real(value) > 0 {
			count++
		}
	}
	return count
}

// decayFrom returns a μ beyond which every mode decays, by Gershgorin's theorem.
func (r reactions) decayFrom() (mu float64) {
	for i := range r.fields {
		sum := 0.0
		for j := range r.fields {
			sum += max(math.Abs(r.a[i][j]), math.Abs(r.a[i][j]+r.b[i][j]))
		}
		mu = max(mu, sum/r.d[i])
	}
	return mu
}

// A wave is an eigenvalue μ of −Δ, with a bound on its error on the mesh.
type wave struct {
	mu, spread float64
	copies     int
}

// resolvedWaves returns the waves of the unit interval or square whose relative
// error on the mesh is below 1e-4, and the least μ of the others. The bound is
// the phase error of the diagonal Padé approximant, which is that of Gauss collocation.
func resolvedWaves(dim, depth, order int) (waves []wave, unresolved float64) {
	k := float64(order)
	constant := 2 * math.Pow(math.Gamma(k+1), 2) / math.Gamma(2*k+1) / math.Gamma(2*k+2)
	for i := 0; ; i++ {
		relative := constant * math.Pow(math.Ldexp(float64(i)*math.Pi, -depth), 2*k)
		if relative > 1e-4 {
			return waves, piSquared * float64(i*i)
		}
		for j := range 1 + i*(dim-1) {
			w := wave{mu: piSquared * float64(i*i+j*j), copies: 1}
			if dim == 2 && j < i {
				w.copies = 2
			}
			w.spread = relative * w.mu
			waves = append(waves, w)
		}
	}
}

// bifurcations returns all crossings. It is not ok if the mesh cannot tell them:
// an unresolved mode grows, or the error of a wave makes or removes a crossing,
// or changes the order of two.
func (r reactions) bifurcations(waves []wave, unresolved float64) (all []onset, ok bool) {
	for mu := 0.95 * unresolved; mu < r.decayFrom(); mu *= 1.02 {
		if len(r.onsets(mu)) > 0 || r.unstable(0, mu) > 0 {
			return nil, false
		}
	}
	for _, w := range waves {
		exact, below, above := r.onsets(w.mu), r.onsets(w.mu-w.spread), r.onsets(w.mu+w.spread)
		if len(below) != len(exact) || len(above) != len(exact) {
			return nil, false
		}
		for i, o := range exact {
			o.multiplicity = w.copies
			o.tolerance = 1e-7 + max(math.Abs(below[i].lambda-o.lambda), math.Abs(above[i].lambda-o.lambda))
			all = append(all, o)
		}
	}
	slices.SortFunc(all, byLambda)
	for i := 1; i < len(all); i++ {
		if all[i].lambda-all[i-1].lambda < all[i].tolerance+all[i-1].tolerance {
			return nil, false
		}
	}
	return all, true
}

// The system of TestAModeThatIsBrieflyUnstable has crossings known from elsewhere.
func TestTheDispersionRelation(t *testing.T) {
	r := reactions{
		fields: 3,
		d:      [3]float64{0.092, 0.124, 0.199},
		a:      [3][3]float64{{-2.286, 0.245, 1.224}, {-3.165, -1.824, 1.341}, {0.294, 0.753, -3.257}},
		b:      [3][3]float64{{2.372, -3.922, 0.475}, {3.403, 4.698, 1.279}, {2.202, -1.516, -1.204}},
	}
	got, _ := r.bifurcations(resolvedWaves(1, 2, 6))
	want := []float64{0.21555997, 0.43233034, 0.66056523, 0.74733969, 0.77384902}
	if !slices.EqualFunc(got, want, func(o onset, lambda float64) bool {
		return math.Abs(o.lambda-lambda) < 1e-8 && (o.kind == store.HB) == (lambda > 0.77)
	}) {
		t.Errorf("got %v, want %v", got, want)
	}
}
