package transform

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"

	"github.com/pdeauto/pdeauto/pde/twin"
)

// A nameSearch finds the constant strings that are compared with Side or Region.
type nameSearch struct {
	source *Package
	// holds has "Side" or "Region" for each variable that is given only that
	// member, and "" for one that is given anything else too.
	holds map[types.Object]string
	// tables has the literal that each variable starts as.
	tables map[types.Object]*ast.CompositeLit
	names  []twin.Name
}

// comparedNames follows the two members through variables and parameters, to
// ==, !=, switch, the keys of a map, and slices.Contains.
func (p *Package) comparedNames() []twin.Name {
	s := &nameSearch{source: p, holds: map[types.Object]string{}, tables: map[types.Object]*ast.CompositeLit{}}
	sources := map[types.Object][]ast.Expr{}
	for _, file := range p.files {
		for node := range ast.Preorder(file) {
			s.flows(node, func(to types.Object, from ast.Expr) {
				sources[to] = append(sources[to], from)
				if literal, ok := from.(*ast.CompositeLit); ok {
					s.tables[to] = literal
				}
			})
		}
	}
	for changed := true; changed; {
		changed = false
		for variable, values := range sources {
			member := s.member(values[0])
			for _, value := range values {
				if s.member(value) != member {
					member = ""
				}
			}
			if member != "" && s.holds[variable] == "" {
				s.holds[variable], changed = member, true
			}
		}
	}
	for _, file := range p.files {
		for node := range ast.Preorder(file) {
			s.comparisons(node)
		}
	}
	return s.names
}

// flows visits each value that a node gives to a variable or a parameter.
func (s *nameSearch) flows(node ast.Node, visit func(to types.Object, from ast.Expr)) {
	info := s.source.info
	switch node := node.(type) {
	case *ast.AssignStmt:
		for i, target := range node.Lhs {
			if id, ok := target.(*ast.Ident); ok && info.ObjectOf(id) != nil {
				visit(info.ObjectOf(id), node.Rhs[min(i, len(node.Rhs)-1)])
			}
		}
	case *ast.ValueSpec:
		for i, id := range node.Names[:min(len(node.Names), len(node.Values))] {
			visit(info.ObjectOf(id), node.Values[i])
		}
	case *ast.CallExpr:
		if function := staticCallee(info, node); function != nil && function.Pkg() == s.source.types {
			parameters := function.Signature().Params()
			for i := range min(parameters.Len(), len(node.Args)) {
				visit(parameters.At(i), node.Args[i])
			}
		}
	}
}

// member returns "Side" or "Region" if an expression has that value, or else "".
func (s *nameSearch) member(e ast.Expr) string {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return s.holds[s.source.info.Uses[e]]
	case *ast.SelectorExpr:
		if object := s.source.info.Uses[e.Sel]; object.Pkg() == s.source.eq && (e.Sel.Name == "Side" || e.Sel.Name == "Region") {
			return e.Sel.Name
		}
	}
	return ""
}

func (s *nameSearch) comparisons(node ast.Node) {
	switch node := node.(type) {
	case *ast.BinaryExpr:
		if node.Op == token.EQL || node.Op == token.NEQ {
			s.compare(node.X, node.Y)
			s.compare(node.Y, node.X)
		}
	case *ast.SwitchStmt:
		for _, clause := range node.Body.List {
			for _, value := range clause.(*ast.CaseClause).List {
				s.compare(node.Tag, value)
			}
		}
	case *ast.IndexExpr:
		s.lookUp(node.Index, node.X)
	case *ast.CallExpr:
		if function := staticCallee(s.source.info, node); function != nil && function.FullName() == "slices.Contains" && len(node.Args) == 2 {
			s.lookUp(node.Args[1], node.Args[0])
		}
	}
}

// lookUp compares an expression with the keys of a map or the entries of a list.
func (s *nameSearch) lookUp(e, table ast.Expr) {
	literal, _ := table.(*ast.CompositeLit)
	if id, ok := table.(*ast.Ident); ok {
		literal = s.tables[s.source.info.Uses[id]]
	}
	if literal == nil {
		return
	}
	for _, entry := range literal.Elts {
		if pair, ok := entry.(*ast.KeyValueExpr); ok {
			entry = pair.Key
		}
		s.compare(e, entry)
	}
}

func (s *nameSearch) compare(e, name ast.Expr) {
	member, value := s.member(e), s.source.info.Types[name].Value
	if member != "" && value != nil && value.Kind() == constant.String && constant.StringVal(value) != "" {
		s.names = append(s.names, twin.Name{Text: constant.StringVal(value), Region: member == "Region", Place: s.source.place(name.Pos())})
	}
}
