package sweep

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/pdeauto/pdeauto/auto/store"
)

const (
	batchPrefix  = ".batch-"
	batchFile    = "batch.json"
	inputsFolder = "inputs"
)

// A Batch is the tasks that one command started. It has its own copy of their
// inputs, so the user's files may change while the tasks wait.
type Batch struct {
	Folder string `json:"-"` // absolute

	Dir    string       // the folder in which the command was given
	Sweep  string       // the folder of the sweep, from Dir
	Name   string       // see [Sweep]
	Origin store.Origin // without the settings of a task
	From   string       // the study that a restart reads, if one was named
	// ConstantsName and Constants are the name and the text of the constants file.
	ConstantsName string
	Constants     []byte
	Orders        []Order

	Jobs   int     // the most tasks at a time; 0 is as many as fit
	Slurm  bool    // the tasks are jobs of Slurm, and not processes of this machine
	Arrays []Array // that Slurm has accepted
}

// An Order is a task with the inputs that are its own.
type Order struct {
	Task
	// Meshes maps the path of a mesh file to the name of its copy among the inputs.
	Meshes map[string]string
	// Start is a digest of the stored solutions from which the task restarts.
	Start string
}

// An Array is a job array of Slurm. Its index 0 is the order with the index First.
type Array struct {
	ID, Cluster  string
	First, Count int
}

// NewBatch makes the folder of a batch, with room for its inputs.
func (s *Sweep) NewBatch() (*Batch, error) {
	dir, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	folder, err := filepath.Abs(filepath.Join(s.Folder, batchPrefix+strings.ToLower(rand.Text()[:10])))
	if err != nil {
		return nil, err
	}
	b := &Batch{Folder: folder, Dir: dir, Sweep: s.Folder, Name: s.Name}
	return b, os.MkdirAll(b.Input(""), 0o777)
}

// OpenBatch reads the batch in a folder.
func OpenBatch(folder string) (*Batch, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	b := &Batch{Folder: folder}
	return b, readJSON(b.Path(batchFile), b)
}

// Batches returns the batches that may have tasks yet to end, and removes what
// is left of the others. The caller holds the sweep's lock.
func (s *Sweep) Batches() (live []*Batch) {
	entries, _ := os.ReadDir(s.Folder) // a folder that cannot be read has none
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), batchPrefix) {
			continue
		}
		folder := filepath.Join(s.Folder, e.Name())
		if b, err := OpenBatch(folder); err == nil && exists(b.Input("")) {
			live = append(live, b)
		} else {
			_ = os.RemoveAll(folder) // the next sweep tries again
		}
	}
	return live
}

// ID tells the batch from the others of its sweep.
func (b *Batch) ID() string { return strings.TrimPrefix(filepath.Base(b.Folder), batchPrefix) }

// Path returns the path of a file in the batch's folder.
func (b *Batch) Path(file string) string { return filepath.Join(b.Folder, file) }

// Input returns the path of one of the batch's inputs.
func (b *Batch) Input(name string) string { return filepath.Join(b.Folder, inputsFolder, name) }

// Save writes the batch.
func (b *Batch) Save() error { return writeJSON(b.Path(batchFile), b) }

// Copy makes a file one of the inputs, unless that name is taken.
func (b *Batch) Copy(path, name string, mode os.FileMode) error {
	target := b.Input(name)
	if exists(target) {
		return nil
	}
	from, err := os.Open(path)
	if err != nil {
		return err
	}
	defer from.Close()
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return err
	}
	to, err := os.OpenFile(target, os.O_WRONLY|os.O_CREATE, mode)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, to.Close())
}

// Close removes the inputs of a batch whose tasks have all ended, and unless
// its logs are wanted, the rest too.
func (b *Batch) Close(keepLogs bool) {
	folder := b.Folder
	if keepLogs {
		folder = b.Input("")
	}
	_ = os.RemoveAll(folder) // the next sweep tries again
}

// FileDigest returns a digest of a regular file, or "" if there is none to read.
func FileDigest(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer f.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, f); err != nil {
		return ""
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:16])
}
