package plugin

import (
	"fmt"
	"go/ast"
	"maps"
	"slices"
	"strings"

	"github.com/pdeauto/pdeauto/auto/textfile"
)

// A role is one of the functions that an equation file may define.
type role struct {
	signature string
	aliases   []string // what else people call it
	// free tells that a helper may have the name, since files that were written
	// before the role existed must keep working.
	free bool
}

var roles = map[string]role{
	"PDE":              {"(p *eq.Point, f []float64)", []string{"FUNC", "RHS", "Equation"}, false},
	"BC":               {"(b *eq.Boundary, g []float64)", []string{"BCND", "Boundary", "BoundaryCondition"}, false},
	"Start":            {"(p *eq.Point, u []float64)", []string{"STPNT", "IC", "Init", "Initial", "InitialCondition", "Guess", "InitialGuess"}, false},
	"Mass":             {"(p *eq.Point, m []float64)", nil, false},
	"Integral":         {"(p *eq.Point, q []float64)", []string{"ICND", "Constraint"}, false},
	"Measure":          {"(p *eq.Point, m []float64)", []string{"PVLS"}, false},
	"Exact":            {"(p *eq.Point, u []float64)", []string{"ExactSolution"}, false},
	"Curve":            {"(side string, s float64) (x, y float64)", nil, false},
	"Flux":             {"(p *eq.Point, flux []eq.Vector)", []string{"Fluxes"}, true},
	"BoundaryMeasure":  {"(b *eq.Boundary, m []float64)", nil, true},
	"BoundaryIntegral": {"(b *eq.Boundary, q []float64)", nil, true},
}

// A definition is a function or a variable that is named for a role.
type definition struct {
	in   *source
	name *ast.Ident
}

// definitions returns those of a file.
func (s *source) definitions() map[string]definition {
	found := map[string]definition{}
	for name := range roles {
		object := s.declared()[name]
		if object == nil {
			continue
		}
		switch decl := object.Decl.(type) {
		case *ast.FuncDecl:
			found[name] = definition{s, decl.Name}
		case *ast.ValueSpec:
			if object.Kind == ast.Var {
				found[name] = definition{s, decl.Names[slices.IndexFunc(decl.Names, func(id *ast.Ident) bool { return id.Name == name })]}
			}
		}
	}
	return found
}

func (p *program) wrongSignature(name string) error {
	d := p.defined[name]
	return d.in.errorf(d.name, "%s must be declared as func %s%s", name, name, roles[name].signature)
}

// findRoles fills in defined, and looks for functions that were meant to be there.
func (p *program) findRoles() error {
	p.defined = map[string]definition{}
	for _, s := range p.sources {
		maps.Copy(p.defined, s.definitions())
	}
	for _, s := range p.sources {
		for _, f := range s.functions() {
			if err := p.checkFunction(s, f); err != nil {
				return err
			}
		}
	}
	if p.defined["PDE"].in == nil && p.defined["Flux"].in == nil {
		return fmt.Errorf("%s has no function PDE: add func PDE%s", p.main().name, roles["PDE"].signature)
	}
	return nil
}

func (p *program) checkFunction(s *source, f *ast.FuncDecl) error {
	role, isRole := roles[f.Name.Name]
	switch {
	case f.Recv != nil:
	case isRole && f.Type.TypeParams != nil && role.free:
		delete(p.defined, f.Name.Name)
	case isRole && f.Type.TypeParams != nil:
		return p.wrongSignature(f.Name.Name)
	case !isRole:
		name := p.meantAs(f)
		if name == "" {
			break
		}
		const fault = "%s would never be called: name it %s, exactly so, or remove it"
		if !roles[name].free || strings.HasSuffix(s.textOf(f.Type.Params), "eq.Vector)") {
			return s.errorf(f.Name, fault, f.Name.Name, name)
		}
		p.warnings = append(p.warnings, s.errorf(f.Name, "warning: "+fault, f.Name.Name, name).Error())
	}
	return nil
}

func (s *source) textOf(node ast.Node) string {
	return s.text[s.files.PositionFor(node.Pos(), false).Offset:s.files.PositionFor(node.End(), false).Offset]
}

// meantAs returns the undefined role that a function was probably meant to
// have, or "": it has two parameters and nearly the name, and nothing uses it.
// Left alone, a misspelt BC would silently give the answer for u = 0.
func (p *program) meantAs(f *ast.FuncDecl) string {
	if f.Type.Params.NumFields() != 2 {
		return ""
	}
	_, takesPointer := f.Type.Params.List[0].Type.(*ast.StarExpr)
	for _, name := range slices.Sorted(maps.Keys(roles)) {
		_, edits := textfile.Nearest(f.Name.Name, append([]string{name}, roles[name].aliases...))
		if edits <= 1 && p.defined[name].in == nil && takesPointer == (name != "Curve") && !p.uses(f.Name) {
			return name
		}
	}
	return ""
}

// uses reports whether a name occurs anywhere but in its declaration or after a dot.
func (p *program) uses(declared *ast.Ident) bool {
	selected := map[*ast.Ident]bool{declared: true}
	for _, s := range p.sources {
		for node := range ast.Preorder(s.syntax) {
			switch node := node.(type) {
			case *ast.SelectorExpr:
				selected[node.Sel] = true
			case *ast.Ident:
				if node.Name == declared.Name && !selected[node] {
					return true
				}
			}
		}
	}
	return false
}
