package plugin

import (
	"go/ast"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A folder may hold several problems, and files that they share. A Go file there
// is a problem of its own if it defines PDE or main, or has a constants file.
// Any other is compiled with an equation file if that uses a name from it, or if
// the two are of one package that has no other problem.

// addCompanions adds the files beside the equation file that belong to it, and
// warns of those that may have been meant to.
func (p *program) addCompanions() {
	spare, problems := p.neighbours()
	own := p.main().syntax.Name.Name
	for {
		i := slices.IndexFunc(spare, func(s *source) bool {
			same := s.syntax.Name.Name == own
			return same && (p.needs(s) || p.extendedBy(s) || !problems[own] && s.actsUnasked() && !p.clashes(s))
		})
		if i < 0 {
			i = slices.IndexFunc(spare, p.needs)
		}
		if i < 0 {
			break
		}
		p.sources = append(p.sources, spare[i])
		spare = slices.Delete(spare, i, i+1)
	}
	for _, s := range spare {
		reason := "it declares a name again that " + p.main().name + " has"
		switch other := s.syntax.Name.Name; {
		case other != own && problems[other]:
			continue
		case other != own:
			reason = "its package is " + other + ", and that of " + p.main().name + " is " + own
		case problems[own]:
			reason = "the folder has several problems of package " + own + "; give the files of each problem a package name of their own"
		}
		definitions := s.definitions()
		for _, name := range slices.Sorted(maps.Keys(definitions)) {
			p.warnings = append(p.warnings, s.errorf(definitions[name].name, "warning: this %s is not used, since %s", name, reason).Error())
		}
	}
}

// neighbours returns the Go files beside the equation file that are no problem
// of their own, and the package names of those that are.
func (p *program) neighbours() (spare []*source, problems map[string]bool) {
	folder, problems := filepath.Dir(p.main().name), map[string]bool{}
	entries, _ := os.ReadDir(folder) // a folder that cannot be listed has no neighbours
	for _, entry := range entries {
		stem, isGo := strings.CutSuffix(entry.Name(), ".go")
		path := filepath.Join(folder, entry.Name())
		if !isGo || stem == "" || strings.ContainsAny(stem[:1], "._") || strings.HasSuffix(stem, "_test") ||
			entry.Name() == filepath.Base(p.main().name) || !isRegular(path) {
			continue
		}
		s, err := readSource(p.positions, path)
		if err != nil {
			continue
		}
		defined := s.definitions()
		switch {
		case s.declared()["main"] != nil && defined["PDE"].in == nil, ast.IsGenerated(s.syntax) && len(defined) == 0 && !p.needs(s):
		case defined["PDE"].in != nil && p.declares("PDE"), defined["Flux"].in != nil && p.declares("Flux"),
			isRegular(filepath.Join(folder, "c."+stem+".toml")), isRegular(filepath.Join(folder, "c."+stem)):
			problems[s.syntax.Name.Name] = true
		case defined["PDE"].in != nil:
			// Beside a file with only Flux, it is either the other half or another problem.
			problems[s.syntax.Name.Name] = true
			if s.syntax.Name.Name == p.main().syntax.Name.Name {
				p.warnings = append(p.warnings, s.errorf(defined["PDE"].name, "warning: this PDE is not used, since a file with a PDE is a problem of its own").Error())
			}
		default:
			spare = append(spare, s)
		}
	}
	return spare, problems
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// needs reports whether a file declares a name that the program uses and lacks.
func (p *program) needs(s *source) bool {
	for _, user := range p.sources {
		for _, id := range user.syntax.Unresolved {
			if s.declared()[id.Name] != nil && !p.declares(id.Name) && types.Universe.Lookup(id.Name) == nil {
				return true
			}
		}
	}
	return false
}

// extendedBy reports whether a file has a method of one of the program's types.
func (p *program) extendedBy(s *source) bool {
	return !p.clashes(s) && slices.ContainsFunc(s.functions(), func(f *ast.FuncDecl) bool {
		if f.Recv.NumFields() == 0 {
			return false
		}
		name, _, _ := strings.Cut(strings.TrimPrefix(types.ExprString(f.Recv.List[0].Type), "*"), "[")
		return p.declares(name)
	})
}

func (p *program) clashes(s *source) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(s.declared())), p.declares)
}

// actsUnasked reports whether a file has a function that runs although no code
// of the user's calls it.
func (s *source) actsUnasked() bool {
	return len(s.definitions()) > 0 || slices.ContainsFunc(s.functions(), func(f *ast.FuncDecl) bool { return f.Name.Name == "init" })
}
