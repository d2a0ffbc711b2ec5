package plugin

import (
	"go/token"
	"strings"
	"testing"
)

func TestDroppedRemaindersAreNoticed(t *testing.T) {
	for expression, want := range map[string]string{
		"1/2*x":             ":6:18: warning: 1/2 is 0 in Go",
		"math.Pow(x, -5/3)": "write -5.0/3",
		"x * (2/(n+1))":     "2/4 is 0",
		"x*1/2":             "",
		"1.0/2 + 1/2.":      "",
		"4/2 + 1/0":         "",
		"1/r + 1/typed":     "",
		"1/loop":            "",
	} {
		src, err := readSource(token.NewFileSet(), save(t, emptyPDE+"var _ = float64( "+expression+")\nconst n, r, loop = 3, 3.0, loop+1\nconst typed float64 = 3\n"))
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(src.truncations(), "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", expression, got, want)
		}
	}
}
