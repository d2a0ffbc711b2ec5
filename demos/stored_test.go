package demos_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/pde"
)

// The files in testdata were written in format version 1, with one solution on
// each kind of mesh. They must never be written again: every release opens them.
func TestStoredSolutionsKeepOpening(t *testing.T) {
	for _, name := range []string{"pellet", "channel", "bratu3d", "disk", "bearing", "poisson"} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "version1"))); err != nil {
				t.Fatal(err)
			}
			s := demo(t, name)
			s.path = filepath.Join(dir, name)
			stored, err := store.Open(s.path)
			if err != nil {
				t.Fatal(err)
			}
			branch, point, err := stored.Find("1")
			if err != nil {
				t.Fatal(err)
			}
			checkNodes(t, stored)
			again := s.run(slices.Concat(branch.Origin.Overrides, []string{"IRS=1", "IAD=0"})...)
			near(t, "norm after a restart", again[0].Norm, point.Norm, 1e-10)
		})
	}
}

// checkNodes evaluates the first solution at its own nodes.
func checkNodes(t *testing.T, stored *store.Study) {
	t.Helper()
	record, err := stored.Record(1)
	if err != nil {
		t.Fatal(err)
	}
	snapshot := record.Snapshot
	solution, err := pde.Open(snapshot)
	if err != nil {
		t.Fatal(err)
	}
	fields, matched := make([]float64, len(snapshot.Fields)), 0
	for node := range len(snapshot.Places) / snapshot.Dim {
		var x [3]float64
		copy(x[:snapshot.Dim], snapshot.Places[node*snapshot.Dim:])
		if !solution.At(x, fields) {
			t.Fatalf("node %d, at %v, is outside the domain", node, x)
		}
		if d := fields[0] - snapshot.U[node*len(fields)]; d*d < 1e-22 {
			matched++
		}
	}
	// A node of a hanging edge may be found in the finer element, which differs.
	if nodes := len(snapshot.U) / len(fields); 10*matched < 9*nodes {
		t.Errorf("the solution has its stored value at %d of %d nodes", matched, nodes)
	}
}
