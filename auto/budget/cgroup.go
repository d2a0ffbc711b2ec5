package budget

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

// groupLimit returns the memory limit that Linux's control groups set.
func groupLimit() float64 { return groupLimitIn(os.DirFS("/")) }

// groupLimitIn returns the least limit of the process's group and of all the
// groups above it. Slurm sets it on the job, several levels above the task.
func groupLimitIn(root fs.FS) float64 {
	limit := unlimited()
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // without it there is no limit
	mounts, _ := fs.ReadFile(root, "proc/self/mountinfo")
	for line := range strings.Lines(string(groups)) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(parts) < 3 {
			continue
		}
		kind, files := "cgroup2", []string{"memory.max", "memory.high"}
		if slices.Contains(strings.Split(parts[1], ","), "memory") {
			kind, files = "cgroup", []string{"memory.limit_in_bytes"}
		} else if parts[1] != "" {
			continue
		}
		for _, folder := range groupFolders(string(mounts), kind, parts[2]) {
			for _, file := range files {
				text, _ := fs.ReadFile(root, path.Join(".", folder, file))
				if bytes, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil { // "max" is no limit
					limit = min(limit, float64(bytes))
				}
			}
		}
	}
	return limit
}

// groupFolders returns the folders of a group and of those above it, in the
// mounts of one kind. A container may see only a part of the hierarchy.
func groupFolders(mounts, kind, group string) (folders []string) {
	for line := range strings.Lines(mounts) {
		before, after, _ := strings.Cut(line, " - ")
		mount, system := strings.Fields(before), strings.Fields(after)
		if len(mount) < 5 || len(system) < 3 || system[0] != kind || kind == "cgroup" && !slices.Contains(strings.Split(system[2], ","), "memory") {
			continue
		}
		unescape := strings.NewReplacer(`\040`, " ", `\134`, `\`).Replace
		top, folder := strings.TrimSuffix(unescape(mount[3]), "/"), unescape(mount[4])
		folders = append(folders, folder)
		if below, ok := strings.CutPrefix(group, top+"/"); ok && fs.ValidPath(below) {
			for name := range strings.SplitSeq(below, "/") {
				folder = path.Join(folder, name)
				folders = append(folders, folder)
			}
		}
	}
	return folders
}
