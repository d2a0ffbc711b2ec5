// Package auto traces branches of solutions of a [problem.Model]: it finds their
// folds, branch points and Hopf points, switches branches, follows special
// points in two parameters and periodic orbits in one, and integrates in time. [Run] does one stage of a
// study.
//
// This package decides what to trace, and writes it:
//
//	origin.go   the family and the starts that IPS, ISW and the label ask for
//	restart.go  a stored point, on the problem of the new constants
//	guess.go    a large start, solved on a coarser mesh first
//	curves.go   starts of curves in two parameters
//	orbits.go   starts of periodic orbits
//	deflate.go  starts that deflation finds
//	diagram.go  the queue of branches, some of which ahead.go traces in advance
//	writing.go  a branch on its way out, unless atlas.go knows it already
//	output.go   the files
package auto

import (
	"cmp"
	"context"
	"errors"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/problem"
	"github.com/pdeauto/pdeauto/auto/store"
)

// Options says where the results of [Run] go. The zero value writes no files.
// The functions are never called concurrently, and may keep their arguments.
type Options struct {
	// Save names the study to write, and may include a folder. If it is empty,
	// no files are written.
	Save string
	// From names the study that a restart reads. If it is empty, that is Save.
	From string
	// Append makes a run from the function Start add to the study, as a restart
	// does, instead of replacing it.
	Append bool
	// Origin is copied into the header of each branch.
	Origin store.Origin
	// OnPoint is called with every point, labelled or not, once it is on disk.
	OnPoint func(h *store.Header, p store.Point)
	// OnNote is called with each warning or remark.
	OnNote func(text string)
	// OnProgress is called with a few words when work begins that may take long
	// and gives no points meanwhile, such as an error estimate.
	OnProgress func(text string)
}

// Run computes one stage of a study and returns its labelled points, also when
// it fails. A fault in the input is a [problem.InputError]. If ctx ends, the
// branch ends with a labelled point and the error matches ctx.Err().
func Run(ctx context.Context, model problem.Model, set *constants.Set, options Options) ([]store.Point, error) {
	options.From = cmp.Or(options.From, options.Save)
	out := &output{set: set, options: options}
	study, err := out.open()
	if err != nil {
		return nil, err
	}
	d := &diagram{set: set, out: out, atlas: newAtlas(set)}
	if err = d.begin(ctx, model, study); err == nil {
		err = d.trace(ctx)
	}
	return out.labelled, errors.Join(err, out.close())
}
