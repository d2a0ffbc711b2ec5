package plugin

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/transform"
)

const (
	cacheVariable = "PDEAUTO_CACHE"
	maxEntries    = 64
	// cacheFormat changes with the way that plugins are built.
	cacheFormat = 2
)

// cacheFolder returns the absolute path of the cache, or "" if the user has none.
func cacheFolder() string {
	if folder := os.Getenv(cacheVariable); folder != "" {
		folder, _ = filepath.Abs(folder)
		return folder
	}
	folder, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(folder, "pdeauto")
}

// An entry is the place in the cache of one compiled file. The library there
// is named KEY-CHECKSUM.so, since loading a damaged one can kill the process.
// It appears by a rename, so builds that run at once need no lock.
type entry struct {
	folder string // "" if there is no cache
	key    string
}

func newEntry(h host, p *program) entry {
	hash := sha256.New()
	fmt.Fprintf(hash, "%d %q %q %q %q %q %q", cacheFormat, h, eqSource, runtimeSources(), transform.Version(), p.main().fullName, p.digest())
	e := entry{key: fmt.Sprintf("%x", hash.Sum(nil)[:16])}
	if folder := cacheFolder(); folder != "" {
		e.folder = filepath.Join(folder, "equations")
	}
	return e
}

// name returns the path that a library with the contents of file must have.
func (e entry) name(file string) (string, error) {
	sum, err := checksum(file)
	return filepath.Join(e.folder, e.key+"-"+sum+".so"), err
}

func checksum(file string) (string, error) {
	f, err := os.Open(file)
	if err != nil {
		return "", err
	}
	defer f.Close()
	sum := crc32.NewIEEE()
	size, err := io.Copy(sum, f)
	return fmt.Sprintf("%x%08x", size, sum.Sum32()), err
}

// find returns the path of an intact library, or "".
func (e entry) find() string {
	files, _ := os.ReadDir(e.folder) // an unreadable cache is an empty one
	for _, file := range files {
		if !strings.HasPrefix(file.Name(), e.key+"-") {
			continue
		}
		path := filepath.Join(e.folder, file.Name())
		if name, err := e.name(path); err == nil && name == path {
			_ = os.Chtimes(path, time.Time{}, time.Now()) // marks it as in use, if the cache is writable
			return path
		}
		os.Remove(path)
	}
	return ""
}

// store copies a library into the cache.
func (e entry) store(library string) error {
	if e.folder == "" {
		return errors.New("there is no home folder")
	}
	name, err := e.name(library)
	if err != nil {
		return err
	}
	data, err := os.ReadFile(library)
	if err != nil {
		return err
	}
	partial := filepath.Join(e.folder, "partial-"+filepath.Base(name))
	defer os.Remove(partial)
	if err := writeFile(partial, data); err != nil {
		return err
	}
	e.trim()
	return os.Rename(partial, name)
}

// trim removes all but the libraries that were used last.
func (e entry) trim() {
	files, _ := os.ReadDir(e.folder)
	var libraries []os.FileInfo
	for _, file := range files {
		if info, err := file.Info(); err == nil && strings.HasSuffix(file.Name(), ".so") {
			libraries = append(libraries, info)
		}
	}
	slices.SortFunc(libraries, func(a, b os.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, old := range libraries[min(len(libraries), maxEntries):] {
		os.Remove(filepath.Join(e.folder, old.Name()))
	}
}
