package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/pdeauto/pdeauto/auto/constants"
	"github.com/pdeauto/pdeauto/demos"
)

// builtInMesh returns the mesh file of a stage if it is one that the demo brings
// along. A file of that name here wins only if the user's own constants name it.
func (j *job) builtInMesh(set *constants.Set) (text []byte, ok bool) {
	demo, found := demos.Find(j.Problem)
	path := set.Domain.Mesh
	if !j.Demo || !found || exists(path) && (j.Constants != "" || set.Explicit("domain")) {
		return nil, false
	}
	if j.Constants != "" { // the path is from the folder of that file
		path, _ = filepath.Rel(filepath.Dir(j.Constants), path)
	}
	text, ok = demo.Files[filepath.ToSlash(path)]
	return text, ok
}

// unpackMeshes writes the built-in meshes of the stages to temporary files, and
// points the stages there. The caller removes them, also after an error.
func (j *job) unpackMeshes(sets []*constants.Set) (remove func(), err error) {
	folder := ""
	remove = func() { _ = os.RemoveAll(folder) } // the system clears what is left
	for _, set := range sets {
		text, ok := j.builtInMesh(set)
		if !ok {
			continue
		}
		if folder == "" {
			folder, err = os.MkdirTemp("", "pdeauto-")
		}
		if err == nil {
			set.Domain.Mesh = filepath.Join(folder, filepath.Base(set.Domain.Mesh))
			err = os.WriteFile(set.Domain.Mesh, text, 0o600)
		}
		if err != nil {
			return remove, fmt.Errorf("cannot unpack the demo's mesh: %w; set TMPDIR to a folder that you can write to", err)
		}
	}
	return remove, nil
}
