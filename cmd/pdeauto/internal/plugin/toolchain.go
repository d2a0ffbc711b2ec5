package plugin

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"time"
)

// A host is how the running program was built. A plugin must be built alike,
// or its standard library differs and it cannot be loaded.
type host struct {
	release, goos, goarch string
	flags                 []string // of go build
	env                   []string // NAME=value
}

func thisHost() host {
	h := host{release: release(runtime.Version()), goos: runtime.GOOS, goarch: runtime.GOARCH}
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return h
	}
	for _, s := range info.Settings {
		switch {
		case slices.Contains([]string{"-trimpath", "-race", "-msan", "-asan", "-tags", "-gcflags", "-asmflags"}, s.Key):
			h.flags = append(h.flags, s.Key+"="+s.Value)
		case strings.HasPrefix(s.Key, "GO"), strings.HasPrefix(s.Key, "CGO_"):
			h.env = append(h.env, s.Key+"="+s.Value)
		}
	}
	return h
}

// release strips the experiments from a version of Go.
func release(version string) string {
	version, _, _ = strings.Cut(version, "X:")
	return strings.TrimRight(version, " -")
}

func (h host) checkSupport() error {
	const otherwise = "; the built-in demos and the Go library work as they are"
	if !slices.Contains([]string{"linux", "darwin", "freebsd"}, h.goos) {
		return fmt.Errorf("equation files are loaded as Go plugins, which %s does not have: use Linux (WSL will do) or macOS%s", h.goos, otherwise)
	}
	if slices.Contains(h.env, "CGO_ENABLED=0") {
		return errors.New("this pdeauto was built without cgo, so it cannot load equation files: install a C compiler such as gcc, " +
			"then run `CGO_ENABLED=1 go install ./cmd/pdeauto` in the checkout" + otherwise)
	}
	return nil
}

// A toolchain is a go command, with the environment in which it builds plugins
// for a host.
type toolchain struct {
	host
	path        string
	environment []string
}

func (t *toolchain) command(ctx context.Context, folder string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, t.path, args...)
	cmd.Dir, cmd.Env = folder, t.environment
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = time.Second
	return cmd
}

// settings are the few of the user's Go settings that a build keeps.
type settings struct {
	Version  string `json:"GOVERSION"`
	Cache    string `json:"GOCACHE"`
	ModCache string `json:"GOMODCACHE"`
	CC       string `json:"CC"`
}

// findToolchain looks for the host's release of Go: on the PATH, where the host
// was built, and among the toolchains that the go command has downloaded.
// Nothing that it starts uses the network. Scratch files go to work.
func findToolchain(ctx context.Context, h host, work string) (*toolchain, error) {
	needs := fmt.Sprintf("an equation file needs Go (%s) and a C compiler such as gcc on the PATH, though the built-in demos do not", h.release)
	candidates := []string{"go", h.release}
	if root := runtime.GOROOT(); root != "" { //nolint:staticcheck // the Go that built this program is just what is wanted
		candidates = append(candidates, filepath.Join(root, "bin", "go"))
	}
	var failure error
	for i := 0; i < len(candidates); i++ {
		path, err := exec.LookPath(candidates[i])
		if err != nil {
			continue
		}
		t := &toolchain{host: h, path: path, environment: neutralEnvironment(work)}
		s, err := t.settings(ctx, work)
		if err == nil && release(s.Version) == h.release {
			if !hasProgram(s.CC) {
				return nil, fmt.Errorf("the C compiler %q is missing: %s", s.CC, needs)
			}
			t.configure(s, work)
			return t, nil
		}
		if err == nil {
			err = fmt.Errorf("pdeauto was built with %s, but %s is %s, and they must be the same: install %[1]s from go.dev/dl and put it on the PATH, "+
				"or build pdeauto again by `go install ./cmd/pdeauto` in its checkout", h.release, path, s.Version)
		}
		if failure == nil {
			failure = err
			downloaded := fmt.Sprintf("toolchain@v0.0.1-%s.%s-%s", h.release, h.goos, h.goarch)
			candidates = append(candidates, filepath.Join(cmp.Or(s.ModCache, work), "golang.org", downloaded, "bin", "go"))
		}
	}
	return nil, cmp.Or(failure, fmt.Errorf("the go command is missing: %s", needs))
}

// neutralEnvironment returns the process's environment, less the settings that
// would change a build or make it use the network.
func neutralEnvironment(work string) []string {
	env := slices.DeleteFunc(os.Environ(), func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		kept := slices.Contains([]string{"GOCACHE", "GOENV", "GOMAXPROCS", "GOMODCACHE", "GOPATH"}, name)
		return !kept && (strings.HasPrefix(name, "GO") || strings.HasPrefix(name, "CGO_")) || name == "PWD"
	})
	return append(env, "GOFLAGS=-mod=mod", "GO111MODULE=on", "GOWORK=off", "GOPROXY=off", "GOTOOLCHAIN=local", "GOTMPDIR="+work, "TMPDIR="+work, "CGO_ENABLED=1")
}

func (t *toolchain) settings(ctx context.Context, work string) (settings, error) {
	var s settings
	var complaint strings.Builder
	cmd := t.command(ctx, work, "env", "-json", "GOVERSION", "GOCACHE", "GOMODCACHE", "CC")
	cmd.Stderr = &complaint
	output, err := cmd.Output()
	if err == nil {
		err = json.Unmarshal(output, &s)
	}
	if err != nil {
		return s, fmt.Errorf("`%s env` fails (%w), so mend that Go or put %s on the PATH: %s", t.path, err, t.release, strings.TrimSpace(complaint.String()))
	}
	return s, nil
}

// configure completes the environment for a build.
func (t *toolchain) configure(s settings, work string) {
	caches := []string{s.Cache, filepath.Join(cacheFolder(), "go-build")}
	cache := filepath.Join(work, "go-build")
	if i := slices.IndexFunc(caches, writable); i >= 0 {
		cache = caches[i]
	}
	t.environment = slices.Concat(t.environment, t.env,
		[]string{"GOENV=off", "CC=" + s.CC, "GOCACHE=" + cache, "GOPATH=" + filepath.Join(work, "path"), "GOMODCACHE="})
}

// hasProgram reports whether a command line starts with a program that exists.
func hasProgram(command string) bool {
	program, _, _ := strings.Cut(command, " ")
	if strings.HasPrefix(command, `"`) || strings.HasPrefix(command, "'") {
		program, _, _ = strings.Cut(command[1:], command[:1])
	}
	_, err := exec.LookPath(program)
	return err == nil
}

// writable reports whether files can be made in a folder, which it creates.
func writable(folder string) bool {
	if !filepath.IsAbs(folder) || os.MkdirAll(folder, 0o700) != nil {
		return false
	}
	probe, err := os.MkdirTemp(folder, "probe")
	return err == nil && os.Remove(probe) == nil
}
