package pde_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/pdeauto/pdeauto/auto"
	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/pde"
	"github.com/pdeauto/pdeauto/pde/eq"
)

// A study without the command, a plugin or any file: the fold of Bratu's
// problem on the unit square.
func Example() {
	model := pde.New(eq.Equations{
		PDE: func(p *eq.Point, f []float64) {
			u, lambda := p.U[0], p.Par[0]
			f[0] = u.Lap() + lambda*math.Exp(u.Val)
		},
	})
	stages, err := constants.Parse("bratu", []byte(`
		unames   = ["u"]
		parnames = ["lambda"]
		NCOL     = 6
		STOP     = ["LP1"]
	`))
	if err != nil {
		log.Fatal(err)
	}
	points, err := auto.Run(context.Background(), model, stages[0], auto.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range points {
		if p.Kind == store.LP {
			fmt.Printf("fold at lambda = %.8f ± %.0e\n", p.Par[0], p.Error[0])
		}
	}
	// Output: fold at lambda = 6.80812442 ± 9e-10
}
