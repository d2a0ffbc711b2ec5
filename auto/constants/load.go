package constants

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Find returns the path of the constants file of the study name, which may
// include a folder: c.NAME.toml, or else c.NAME. If there is neither, the error
// matches [fs.ErrNotExist].
func Find(name string) (string, error) {
	folder, base := filepath.Split(name)
	plain := folder + "c." + base
	for _, path := range []string{plain + ".toml", plain} {
		if _, err := os.Stat(path); err == nil {
			return path, nil
		}
	}
	return "", fmt.Errorf("the constants %s.toml (or %s): %w", plain, plain, fs.ErrNotExist)
}

// Load reads a constants file and returns its stages, as [Parse] does.
func Load(path string, overrides ...string) ([]*Set, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the constants: %w", err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if err != nil {
		return nil, fmt.Errorf("cannot read the constants: %w", err)
	}
	return Parse(path, data, overrides...)
}

// Parse returns the stages of a constants file: one for each [[run]] table, or
// a single one if there is none or IRS is overridden. The name is used in
// messages, and its folder to resolve the path of a mesh. Each override is
// KEY=value, and wins over every stage.
func Parse(name string, data []byte, overrides ...string) ([]*Set, error) {
	top, err := parseFile(name, data)
	if err != nil {
		return nil, err
	}
	stages, err := takeStages(top)
	if err != nil {
		return nil, err
	}
	arguments := make([]*value, len(overrides))
	for i, arg := range overrides {
		if arguments[i], err = parseOverride(arg); err != nil {
			return nil, err
		}
	}
	for _, layer := range slices.Concat([]*value{top}, stages, arguments) {
		if err := checkKeys(layer, topKeys, top.get("parnames").elements()); err != nil {
			return nil, err
		}
		if run := layer.get("run"); run != nil {
			return nil, run.faultf("stages are [[run]] tables, all spelt alike, at the top level of the file")
		}
	}
	if len(stages) == 0 || slices.ContainsFunc(arguments, func(v *value) bool { return v.get("IRS") != nil }) {
		stages = []*value{{kind: table}}
	}
	sets := make([]*Set, len(stages))
	for i, stage := range stages {
		sets[i], err = build(filepath.Dir(name), slices.Concat([]*value{top, stage}, arguments))
		if err != nil && len(stages) > 1 {
			return nil, fmt.Errorf("%w (in stage %d)", err, i+1)
		} else if err != nil {
			return nil, err
		}
	}
	return sets, nil
}

// parseFile returns the top-level table of a constants file.
func parseFile(name string, data []byte) (*value, error) {
	src, err := newSource(name, data)
	if err != nil {
		return nil, err
	}
	top, err := parseTOML(src)
	if line := src.firstAUTOLine(top); line > 0 {
		return nil, src.errorf(line, "this is AUTO's own syntax: run `pdeauto convert` on the file to turn it into TOML")
	}
	if err != nil {
		return nil, err
	}
	return top, src.checkCommas()
}

// takeStages removes the [[run]] tables from the top level, and returns them.
func takeStages(top *value) ([]*value, error) {
	stages := top.remove(top.get("run")).elements()
	for _, stage := range stages {
		if stage.kind != table {
			return nil, stage.faultf("run is not a key with a value: start each stage with the line [[run]]")
		}
	}
	return stages, nil
}
