package transform

import (
	"fmt"
	"go/ast"
	"go/types"
	"strings"
)

func (g *generator) call(e *ast.CallExpr) string {
	if g.info.Types[e.Fun].IsType() {
		return g.conversion(e, g.typeOf(e.Fun), e.Args[0])
	}
	arguments := make([]string, len(e.Args))
	var function string
	switch callee := calleeOf(g.info, e).(type) {
	case *types.Builtin:
		if text, special := g.builtin(e, callee); special {
			return text
		}
		function = callee.Name()
	case *types.Func:
		if callee.Pkg() != nil && !g.ours(callee.Pkg()) {
			g.libraryArguments(e, callee, arguments)
		}
	}
	if function == "" {
		function = g.expression(e.Fun)
	}
	for i, argument := range e.Args {
		if arguments[i] == "" {
			arguments[i] = g.expression(argument)
		}
	}
	if e.Ellipsis.IsValid() {
		arguments[len(arguments)-1] += "..."
	}
	return function + "(" + strings.Join(arguments, ", ") + ")"
}

func (g *generator) conversion(e *ast.CallExpr, to types.Type, argument ast.Expr) string {
	from := g.typeOf(argument)
	basic, _ := to.Underlying().(*types.Basic)
	switch value := g.info.Types[argument].Value; {
	case value != nil && basic != nil && basic.Info()&types.IsNumeric != 0 && !g.namesVariable(argument):
		return g.constant(value, to) // in generic code
	case kindOf(to) == kindOf(from) || basic == nil:
		return "(" + g.typeText(to) + ")(" + g.expression(argument) + ")"
	case kindOf(to) != other:
		return g.lifted(basic.Name()+"("+g.expression(argument)+")", to)
	case basic.Info()&types.IsInteger != 0:
		return g.typeText(to) + "(" + g.number(argument) + ".V)"
	}
	return g.typeText(to) + "(" + g.plain(g.number(argument), e, "converts to "+basic.Name()) + ")"
}

// builtin writes a call of a built-in function, if that computes with numbers.
func (g *generator) builtin(e *ast.CallExpr, function *types.Builtin) (text string, special bool) {
	switch name := function.Name(); {
	case function.Pkg() != nil:
		refuse(e, "it uses package unsafe")
	case name == "print" || name == "println":
		return "func(...any) {}(" + g.expressions(e.Args) + ")", true // the original has printed
	case name == "real" && kindOf(g.typeOf(e)) == realKind:
		return g.number(e.Args[0]) + ".Re", true
	case name == "imag" && kindOf(g.typeOf(e)) == realKind:
		return g.number(e.Args[0]) + ".Im", true
	case name == "complex" && kindOf(g.typeOf(e)) == complexKind:
		if len(e.Args) == 1 {
			return g.runtime + ".MakeComplex(" + g.expression(e.Args[0]) + ")", true
		}
		return fmt.Sprintf("%s.MakeComplex(%s, %s)", g.runtime, g.number(e.Args[0]), g.number(e.Args[1])), true
	case (name == "min" || name == "max") && kindOf(g.typeOf(e)) == realKind:
		text = g.number(e.Args[0])
		for _, argument := range e.Args[1:] {
			text = fmt.Sprintf("%s.Math.M%s(%s, %s)", g.runtime, name[1:], text, g.number(argument))
		}
		return g.as(g.typeOf(e), text), true
	}
	return "", false
}
