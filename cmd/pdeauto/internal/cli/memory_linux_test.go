package cli

import (
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
)

// The fold must survive an error estimate on a mesh that does not fit beside the run's own.
func TestAFoldIsKeptWhenItsEstimateDoesNotFit(t *testing.T) {
	f := newFolder(t)
	out := f.run("sh", "-c", "GOMEMLIMIT=70MiB GOMAXPROCS=1 pdeauto run demo bratu NTST=4 NCOL=7 STOP=LP1 IPS=4 2>&1")
	if !strings.Contains(out, " 6.80812442") || !strings.Contains(out, "memory") {
		t.Error(out)
	}
}

func TestALimitOnTheAddressSpaceCrashesNothing(t *testing.T) {
	if os.Getenv("PDEAUTO_ALL_CHECKS") == "" {
		t.Skip("set PDEAUTO_ALL_CHECKS to run large meshes under ulimit")
	}
	if info, _ := debug.ReadBuildInfo(); slices.ContainsFunc(info.Settings, func(s debug.BuildSetting) bool { return s.Key == "-race" }) {
		t.Skip("the race detector needs terabytes of address space")
	}
	f := newFolder(t)
	for _, limit := range []string{"1900000", "1650000"} {
		out := f.run("sh", "-c", "ulimit -v "+limit+"; GOMAXPROCS=1 pdeauto run demo bratu NTST=5 NCOL=7 STOP=LP1 IPS=4")
		if !strings.Contains(out, " 6.80812442") {
			t.Error(out)
		}
	}
}
