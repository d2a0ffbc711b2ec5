// Package demos holds the built-in problems. Each folder is an equation file
// and its constants, as a user would write them; they are both linked in and
// embedded as text.
package demos

import (
	"bytes"
	"embed"

	"github.com/pdeauto/pdeauto/demos/allencahn"
	"github.com/pdeauto/pdeauto/demos/bearing"
	"github.com/pdeauto/pdeauto/demos/bratu"
	"github.com/pdeauto/pdeauto/demos/bratu1d"
	"github.com/pdeauto/pdeauto/demos/bratu3d"
	"github.com/pdeauto/pdeauto/demos/brusselator"
	"github.com/pdeauto/pdeauto/demos/cavity"
	"github.com/pdeauto/pdeauto/demos/channel"
	"github.com/pdeauto/pdeauto/demos/cubic"
	"github.com/pdeauto/pdeauto/demos/disk"
	"github.com/pdeauto/pdeauto/demos/eigen"
	"github.com/pdeauto/pdeauto/demos/gelfand"
	"github.com/pdeauto/pdeauto/demos/heat"
	"github.com/pdeauto/pdeauto/demos/hopf"
	"github.com/pdeauto/pdeauto/demos/ignition"
	"github.com/pdeauto/pdeauto/demos/lshape"
	"github.com/pdeauto/pdeauto/demos/minimal"
	"github.com/pdeauto/pdeauto/demos/neumann"
	"github.com/pdeauto/pdeauto/demos/pellet"
	"github.com/pdeauto/pdeauto/demos/poisson"
	"github.com/pdeauto/pdeauto/demos/rod"
	"github.com/pdeauto/pdeauto/demos/sine"
	"github.com/pdeauto/pdeauto/pde/eq"
)

//go:embed */*.go */*.toml
var files embed.FS

var linked = []struct {
	name      string
	equations eq.Equations
}{
	{"poisson", eq.Equations{PDE: poisson.PDE, Exact: poisson.Exact}},
	{"bratu", eq.Equations{PDE: bratu.PDE}},
	{"eigen", eq.Equations{PDE: eigen.PDE}},
	{"sine", eq.Equations{PDE: sine.PDE}},
	{"cubic", eq.Equations{PDE: cubic.PDE}},
	{"brusselator", eq.Equations{PDE: brusselator.PDE, BC: brusselator.BC, Start: brusselator.Start}},
	{"rod", eq.Equations{PDE: rod.PDE, Exact: rod.Exact}},
	{"pellet", eq.Equations{PDE: pellet.PDE, BC: pellet.BC, Start: pellet.Start, Measure: pellet.Measure}},
	{"bratu1d", eq.Equations{PDE: bratu1d.PDE}},
	{"bratu3d", eq.Equations{PDE: bratu3d.PDE}},
	{"minimal", eq.Equations{PDE: minimal.PDE, BC: minimal.BC, Exact: minimal.Exact}},
	{"channel", eq.Equations{PDE: channel.PDE, Mass: channel.Mass, BC: channel.BC, Measure: channel.Measure}},
	{"cavity", eq.Equations{PDE: cavity.PDE, Mass: cavity.Mass, BC: cavity.BC}},
	{"heat", eq.Equations{PDE: heat.PDE, BC: heat.BC, Start: heat.Start, Exact: heat.Exact}},
	{"ignition", eq.Equations{PDE: ignition.PDE}},
	{"neumann", eq.Equations{PDE: neumann.PDE, BC: neumann.BC}},
	{"hopf", eq.Equations{PDE: hopf.PDE, BC: hopf.BC, Start: hopf.Start}},
	{"gelfand", eq.Equations{PDE: gelfand.PDE}},
	{"allencahn", eq.Equations{PDE: allencahn.PDE}},
	{"disk", eq.Equations{PDE: disk.PDE}},
	{"lshape", eq.Equations{PDE: lshape.PDE}},
	{"bearing", eq.Equations{PDE: bearing.PDE, BC: bearing.BC, Start: bearing.Start, Measure: bearing.Measure, Curve: bearing.Curve}},
}

// A Demo is one built-in problem.
type Demo struct {
	Name      string
	Summary   string // the first line of its constants
	Equations eq.Equations
	// Source and Constants are the text of NAME.go and c.NAME.toml.
	Source, Constants []byte
}

// Names lists the demos, the simplest first.
func Names() []string {
	names := make([]string, len(linked))
	for i, demo := range linked {
		names[i] = demo.name
	}
	return names
}

// Find returns the demo of that name, if there is one.
func Find(name string) (Demo, bool) {
	for _, demo := range linked {
		if demo.name != name {
			continue
		}
		source, sourceErr := files.ReadFile(name + "/" + name + ".go")
		constants, constantsErr := files.ReadFile(name + "/c." + name + ".toml")
		summary, _, _ := bytes.Cut(bytes.TrimPrefix(constants, []byte("# ")), []byte("\n"))
		return Demo{name, string(bytes.TrimSpace(summary)), demo.equations, source, constants}, sourceErr == nil && constantsErr == nil
	}
	return Demo{}, false
}
