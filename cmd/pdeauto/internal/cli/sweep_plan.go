package cli

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash"
	"path/filepath"
	"slices"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/plugin"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sweep"
)

// compiledEquations is the name of the library among the inputs of a batch.
const compiledEquations = "equations.so"

// A sweepPlan is the inputs of the tasks of a sweep, as they were when it began.
type sweepPlan struct {
	study     *job
	constants constantsFile
	equations string // a digest
	orders    []sweep.Order
	meshes    map[string]string // digests, by path
	starts    startDigests
}

// planSweep checks the constants of every task, and gives each its Inputs. A
// label or a mesh that is missing fails only the tasks that need it.
func planSweep(study *job, s *sweep.Sweep) (*sweepPlan, error) {
	p := &sweepPlan{study: study, meshes: make(map[string]string), starts: make(startDigests)}
	var err error
	if p.constants, err = study.constantsFile(); err != nil {
		return nil, badInput(err)
	}
	if p.equations, err = study.equationsDigest(); err != nil {
		return nil, badInput(err)
	}
	var noStart error
	startable := false
	for i, t := range s.Tasks {
		sets, err := constants.Parse(p.constants.name, p.constants.text, slices.Concat(study.Overrides, t.Overrides())...)
		if err != nil {
			return nil, badInput(err)
		}
		if !startable {
			err := study.checkStart(sets)
			startable, noStart = err == nil, cmp.Or(noStart, err)
		}
		p.orders = append(p.orders, p.order(t, s.Name, sets))
		s.Tasks[i] = p.orders[i].Task
	}
	if !startable {
		return nil, noStart
	}
	return p, nil
}

func (j *job) equationsDigest() (string, error) {
	if !j.Demo {
		return plugin.Digest(j.Problem + ".go")
	}
	demo, err := findDemo(j.Problem)
	return fmt.Sprintf("%x", sha256.Sum256(demo.Source)), err
}

// order digests what a task's results depend on. It takes the constants as they
// are understood, so a new comment changes nothing.
func (p *sweepPlan) order(t sweep.Task, name string, sets []*constants.Set) sweep.Order {
	o := sweep.Order{Task: t, Meshes: make(map[string]string), Start: p.starts.of(sets, p.study.sources())}
	h := sha256.New()
	fmt.Fprintf(h, "%q %q %q\n", name, p.equations, o.Start)
	for _, set := range sets {
		plain := *set
		if text, builtIn := p.study.builtInMesh(set); builtIn {
			h.Write(text)
		} else if path := set.Domain.Mesh; path != "" {
			if _, read := p.meshes[path]; !read {
				p.meshes[path] = sweep.FileDigest(path)
			}
			if plain.Domain.Mesh = p.meshes[path]; p.meshes[path] != "" {
				o.Meshes[path] = filepath.Join(p.meshes[path], filepath.Base(path))
			}
		}
		plain.Domain.Disk = nil // its address would be printed
		fmt.Fprintf(h, "%#v %#v\n", plain, set.Domain.Disk)
	}
	o.Inputs = digestOf(h)
	return o
}

func digestOf(h hash.Hash) string { return fmt.Sprintf("%x", h.Sum(nil)[:16]) }

// prepare gives a batch some of the tasks, with copies of their inputs.
func (p *sweepPlan) prepare(ctx context.Context, b *sweep.Batch, tasks []int, r *report) error {
	b.Origin, b.From = p.study.Origin, p.study.from
	b.ConstantsName, b.Constants = p.constants.name, p.constants.text
	for _, i := range tasks {
		b.Orders = append(b.Orders, p.orders[i])
		for path, name := range p.orders[i].Meshes {
			if err := b.Copy(path, name, 0o666); err != nil {
				return err
			}
		}
	}
	if p.study.Demo {
		return nil
	}
	return plugin.Compile(ctx, p.study.Problem+".go", b.Input(compiledEquations), r.remark, r.warn)
}

// startDigests holds the digests of stored solutions, by label.
type startDigests map[constants.Label]string

// of returns a digest of the solutions that some stages take from earlier
// results. Adding branches to those results leaves it as it is.
func (d startDigests) of(sets []*constants.Set, sources []string) (digest string) {
	for _, set := range sets {
		if set.From.IsZero() {
			break // the later stages restart from this one
		}
		if _, known := d[set.From]; !known {
			d[set.From] = solutionDigest(set.From, sources)
		}
		digest += d[set.From]
	}
	return digest
}

// solutionDigest returns "" if the solution cannot be read.
func solutionDigest(label constants.Label, sources []string) string {
	name, err := findStart(label, sources)
	if err != nil {
		return ""
	}
	study, err := store.Open(name)
	if err != nil {
		return ""
	}
	_, p, err := study.Find(label.String())
	if err != nil {
		return ""
	}
	record, err := study.Record(p.Label)
	if err != nil {
		return ""
	}
	h := sha256.New()
	fmt.Fprintln(h, p.Kind, p.Par, p.T, p.Period, record.Tangent)
	h.Write(record.Snapshot.Mesh)
	_ = binary.Write(h, binary.LittleEndian, record.Snapshot.U) // a hash takes all that it is given
	return digestOf(h)
}
