package transform

import (
	"go/ast"
	"go/types"
	"strings"
)

// A Real belongs to one call in one goroutine. So code that could hand one to
// another call has no twin. A table that is filled once, from no field or
// parameter, does no harm.

// checkSynchronization refuses the methods that guard state.
func (g *generator) checkSynchronization(at ast.Node, method *types.Func) {
	name := method.Origin().FullName()
	guards := method.Pkg().Path() == "sync" && !strings.HasPrefix(name, "(*sync.Once)") && !strings.HasPrefix(name, "(*sync.Pool)")
	if guards || strings.HasPrefix(name, "(*sync/atomic.Value)") || strings.HasPrefix(name, "(*sync/atomic.Pointer") {
		refuse(at, "it shares state between calls, through package %s", method.Pkg().Name())
	}
}

// checkStore refuses to store a number that may depend on the fields in a
// variable of the package.
func (g *generator) checkStore(target ast.Expr) {
	if t := g.info.TypeOf(target); t == nil || !g.scope.active || !g.holdsNumbers(t) {
		return
	}
	for part := target; ; {
		switch e := ast.Unparen(part).(type) {
		case *ast.SelectorExpr:
			part = e.X
		case *ast.IndexExpr:
			part = e.X
		case *ast.StarExpr:
			part = e.X
		case *ast.Ident:
			if v, ok := g.info.Uses[e].(*types.Var); ok && v.Parent() == g.source.types.Scope() {
				refuse(target, "it assigns to the package's variable %s, which the threads share; make that a local variable", e.Name)
			}
			return
		default:
			return
		}
	}
}

// once writes the argument of sync.Once.Do.
func (g *generator) once(function ast.Expr) string {
	defer func(outer scope) { g.scope = outer }(g.scope)
	for node := range ast.Preorder(function) {
		id, _ := node.(*ast.Ident)
		v, ok := g.info.Uses[id].(*types.Var)
		if !ok || v.IsField() || v.Parent() == v.Pkg().Scope() || function.Pos() <= v.Pos() && v.Pos() < function.End() {
			continue
		}
		if g.scope.active && v.Kind() != types.RecvVar && g.holdsNumbers(v.Type()) {
			refuse(id, "it keeps the value of %s from its first call", id.Name)
		}
	}
	g.scope.active = false
	return g.expression(function)
}
