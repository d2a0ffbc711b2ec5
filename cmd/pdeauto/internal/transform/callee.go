package transform

import (
	"go/ast"
	"go/types"
)

// calleeOf returns the function, method, builtin or variable that a call names, or
// nil for a conversion or a computed function. The package typeutil has the like,
// but importing it builds a table of the standard library at every start.
func calleeOf(info *types.Info, call *ast.CallExpr) types.Object {
	named := ast.Unparen(call.Fun)
	switch instance := named.(type) {
	case *ast.IndexExpr:
		if info.Types[instance.Index].IsType() {
			named = ast.Unparen(instance.X)
		}
	case *ast.IndexListExpr:
		named = ast.Unparen(instance.X)
	}
	if selector, ok := named.(*ast.SelectorExpr); ok {
		named = selector.Sel
	}
	name, _ := named.(*ast.Ident)
	switch object := info.Uses[name].(type) {
	case *types.TypeName:
		return nil
	case *types.Func:
		return object.Origin()
	default:
		return object
	}
}

// staticCallee returns the function or the concrete method that a call names, or nil.
func staticCallee(info *types.Info, call *ast.CallExpr) *types.Func {
	function, ok := calleeOf(info, call).(*types.Func)
	if !ok {
		return nil
	}
	if receiver := function.Signature().Recv(); receiver != nil && types.IsInterface(receiver.Type()) {
		return nil
	}
	return function
}
