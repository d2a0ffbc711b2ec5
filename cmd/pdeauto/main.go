// Pdeauto traces branches of solutions of partial differential equations and
// locates their bifurcations. Run "pdeauto --help" for its commands.
package main

import (
	"os"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/cli"
	_ "github.com/pdeauto/pdeauto/cmd/pdeauto/internal/hugeheap" // shortens start-up
)

func main() { os.Exit(cli.Main()) }
