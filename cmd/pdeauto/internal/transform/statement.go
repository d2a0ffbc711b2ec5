package transform

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

func (g *generator) block(list []ast.Stmt) string { return "{\n" + g.statements(list) + "}" }

func (g *generator) statements(list []ast.Stmt) string {
	var b strings.Builder
	for _, s := range list {
		if text := g.statement(s); text != "" {
			b.WriteString(g.line(s) + text + "\n")
		}
	}
	return b.String()
}

// statement writes the twin of a statement, which may be nil.
func (g *generator) statement(s ast.Stmt) string {
	switch s := s.(type) {
	case nil, *ast.EmptyStmt:
		return ""
	case *ast.ExprStmt:
		return g.expression(s.X)
	case *ast.DeclStmt:
		return g.variables(s.Decl.(*ast.GenDecl))
	case *ast.AssignStmt:
		return g.assignment(s)
	case *ast.IncDecStmt:
		if t := g.typeOf(s.X); kindOf(t) != other {
			return g.update(s.X, s.Tok, g.unnamed(t, g.lifted("1", t)))
		}
		return g.expression(s.X) + s.Tok.String()
	case *ast.ReturnStmt:
		return "return " + g.expressions(s.Results)
	case *ast.DeferStmt:
		return "defer " + g.expression(s.Call)
	case *ast.BranchStmt:
		if s.Label != nil {
			return s.Tok.String() + " " + s.Label.Name
		}
		return s.Tok.String()
	case *ast.LabeledStmt:
		return s.Label.Name + ": " + g.statement(s.Stmt) + ";"
	case *ast.BlockStmt:
		return g.block(s.List)
	case *ast.IfStmt:
		text := "if " + g.header(s.Init) + g.expression(s.Cond) + " " + g.block(s.Body.List)
		if s.Else != nil {
			text += " else " + g.statement(s.Else)
		}
		return text
	case *ast.SwitchStmt:
		return g.valueSwitch(s)
	case *ast.TypeSwitchStmt:
		return "switch " + g.header(s.Init) + g.statement(s.Assign) + g.clauses(s.Body, g.expression)
	case *ast.ForStmt, *ast.RangeStmt:
		return g.loop(s)
	}
	refuse(s, "it uses goroutines or channels")
	return ""
}

func (g *generator) header(init ast.Stmt) string {
	if init == nil {
		return ""
	}
	return g.statement(init) + "; "
}

// variables writes a local declaration. Constants are folded, and types are
// declared at the top level.
func (g *generator) variables(decl *ast.GenDecl) string {
	if decl.Tok != token.VAR {
		return ""
	}
	var lines []string
	for _, spec := range decl.Specs {
		spec := spec.(*ast.ValueSpec)
		var names []string
		for _, name := range spec.Names {
			names = append(names, name.Name)
		}
		line := "var " + strings.Join(names, ", ") + " " + g.optional(spec.Type)
		if len(spec.Values) > 0 {
			line += " = " + g.expressions(spec.Values)
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

func (g *generator) assignment(s *ast.AssignStmt) string {
	if operators[s.Tok] != "" && kindOf(g.typeOf(s.Lhs[0])) != other {
		return g.update(s.Lhs[0], s.Tok, g.number(s.Rhs[0]))
	}
	for _, target := range s.Lhs {
		g.checkStore(target)
	}
	return g.expressions(s.Lhs) + " " + s.Tok.String() + " " + g.expressions(s.Rhs)
}

// update writes a compound assignment. It makes each call in the target once.
func (g *generator) update(target ast.Expr, operator token.Token, operand string) string {
	g.checkStore(target)
	t := g.typeOf(target)
	apply := func(x, y string) string {
		return x + " = " + g.as(t, g.unnamed(t, x)+"."+operators[operator]+"("+y+")")
	}
	calls := false
	for node := range ast.Preorder(target) {
		if _, ok := node.(*ast.CallExpr); ok {
			calls = true
		}
	}
	if !calls {
		return apply(g.expression(target), operand)
	}
	if entry, ok := ast.Unparen(target).(*ast.IndexExpr); ok {
		if m, ok := g.typeOf(entry.X).Underlying().(*types.Map); ok {
			return fmt.Sprintf("func(m %s, k %s, y %s) { %s }(%s, %s, %s)",
				g.typeText(m), g.typeText(m.Key()), g.base(kindOf(t)), apply("m[k]", "y"), g.expression(entry.X), g.key(entry.Index), operand)
		}
	}
	return fmt.Sprintf("func(x *%s, y %s) { %s }(&%s, %s)", g.typeText(t), g.base(kindOf(t)), apply("(*x)", "y"), g.expression(target), operand)
}

func (g *generator) valueSwitch(s *ast.SwitchStmt) string {
	value := g.expression
	if s.Tag != nil {
		switch t := g.typeOf(s.Tag); {
		case kindOf(t) == realKind:
			value = func(e ast.Expr) string { return g.number(e) + ".Decide().V" }
		case g.holdsNumbers(t):
			refuse(s, "it switches on a value of several numbers")
		}
		return "switch " + g.header(s.Init) + value(s.Tag) + g.clauses(s.Body, value)
	}
	return "switch " + g.header(s.Init) + g.clauses(s.Body, value)
}

func (g *generator) clauses(body *ast.BlockStmt, value func(ast.Expr) string) string {
	var b strings.Builder
	for _, clause := range body.List {
		clause := clause.(*ast.CaseClause)
		label := "default"
		if clause.List != nil {
			var values []string
			for _, e := range clause.List {
				values = append(values, value(e))
			}
			label = "case " + strings.Join(values, ", ")
		}
		b.WriteString(label + ":\n" + g.statements(clause.Body))
	}
	return " {\n" + b.String() + "}"
}

func (g *generator) loop(s ast.Stmt) string {
	defer func(outer scope) { g.scope = outer }(g.scope)
	g.scope.iterating = true
	if s, ok := s.(*ast.ForStmt); ok {
		return "for " + g.statement(s.Init) + "; " + g.optional(s.Cond) + "; " + g.statement(s.Post) + " " + g.block(s.Body.List)
	}
	r := s.(*ast.RangeStmt)
	if _, ok := g.typeOf(r.X).Underlying().(*types.Chan); ok {
		refuse(r, "it uses a channel")
	}
	variables := g.optional(r.Key)
	if r.Value != nil {
		variables += ", " + g.expression(r.Value)
	}
	if r.Key != nil {
		variables += " " + r.Tok.String()
	}
	return "for " + variables + " range " + g.expression(r.X) + " " + g.block(r.Body.List)
}
