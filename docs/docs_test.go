// Package docs_test runs the manual.
//
// Each page runs in an empty folder, and the README in a copy of the tree. A
// block marked "sh" is a script that must succeed. A block marked with
// "file=NAME" is saved under that name first.
package docs_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

var (
	fenced = regexp.MustCompile("(?ms)^```(\\w+)(?: file=(\\S+))?\n(.*?)^```$")
	link   = regexp.MustCompile(`\]\(([^)#:]+)(?:#[^)]*)?\)`)
	// These commands run this test, or take many minutes.
	notRun = regexp.MustCompile(`(?m)^(go test|make (test|bench)|\.ci/run|go run \./cmd/bench).*$`)
)

func pages(t *testing.T) []string {
	t.Helper()
	found, err := filepath.Glob("*.md")
	if err != nil || len(found) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	return append(found, filepath.Join("..", "README.md"))
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestEveryCommandRuns(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("no bash")
	}
	bin := t.TempDir()
	if out, err := exec.Command("go", "build", "-o", bin, "../cmd/pdeauto").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	env := append(os.Environ(), "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"), "GOBIN="+t.TempDir())
	for _, page := range pages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			if filepath.Base(page) == "README.md" {
				copyTree(t, dir)
			}
			for _, block := range fenced.FindAllStringSubmatch(read(t, page), -1) {
				runBlock(t, dir, env, block[1], block[2], block[3])
			}
		})
	}
}

func runBlock(t *testing.T, dir string, env []string, language, file, text string) {
	t.Helper()
	if file != "" {
		if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if language != "sh" {
		return
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	script := exec.CommandContext(ctx, "bash", "-e", "-o", "pipefail", "-c", notRun.ReplaceAllString(text, ""))
	script.Dir, script.Env = dir, env
	if out, err := script.CombinedOutput(); err != nil {
		t.Fatalf("%s\n%v\n%s", text, err, out)
	}
}

func copyTree(t *testing.T, dir string) {
	t.Helper()
	for _, folder := range []string{"auto", "cmd", "demos", "pde"} {
		if err := os.CopyFS(filepath.Join(dir, folder), os.DirFS(filepath.Join("..", folder))); err != nil {
			t.Fatal(err)
		}
	}
	for _, file := range []string{"go.mod", "go.sum"} {
		runBlock(t, dir, nil, "", file, read(t, filepath.Join("..", file)))
	}
}

func TestLinksLeadSomewhereAndTheREADMEListsEveryPage(t *testing.T) {
	var listed []string
	for _, page := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(fenced.ReplaceAllString(read(t, page), ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), match[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
			if filepath.Base(page) == "README.md" {
				listed = append(listed, strings.TrimPrefix(match[1], "docs/"))
			}
		}
	}
	for _, page := range pages(t) {
		if filepath.Base(page) != "README.md" && !slices.Contains(listed, page) {
			t.Errorf("the README does not link to %s", page)
		}
	}
}
