package transform

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"strconv"
	"strings"
)

// operators holds the method of a Real that stands for each operator.
var operators = map[token.Token]string{
	token.ADD: "Add", token.SUB: "Sub", token.MUL: "Mul", token.QUO: "Div",
	token.ADD_ASSIGN: "Add", token.SUB_ASSIGN: "Sub", token.MUL_ASSIGN: "Mul", token.QUO_ASSIGN: "Div",
	token.INC: "Add", token.DEC: "Sub",
	token.EQL: "Eq", token.NEQ: "Eq", token.LSS: "Lt", token.LEQ: "Le", token.GTR: "Gt", token.GEQ: "Ge",
}

func (g *generator) typeOf(e ast.Expr) types.Type { return g.substitute(g.info.TypeOf(e)) }

// expression writes the twin of an expression, or of a type.
func (g *generator) expression(e ast.Expr) string {
	if typed := g.info.Types[e]; typed.IsType() {
		return g.typeText(typed.Type)
	} else if typed.Value != nil && !g.namesVariable(e) {
		return g.constant(typed.Value, g.typeOf(e))
	}
	switch e := e.(type) {
	case *ast.Ident:
		return g.identifier(e)
	case *ast.ParenExpr:
		return "(" + g.expression(e.X) + ")"
	case *ast.StarExpr:
		return "(*" + g.expression(e.X) + ")"
	case *ast.UnaryExpr:
		return g.unary(e)
	case *ast.BinaryExpr:
		return g.binary(e)
	case *ast.SelectorExpr:
		return g.selector(e)
	case *ast.IndexExpr:
		if g.info.Types[e.Index].IsType() {
			return g.expression(e.X) // an instance of a function
		}
		return g.expression(e.X) + "[" + g.key(e.Index) + "]"
	case *ast.IndexListExpr:
		return g.expression(e.X)
	case *ast.SliceExpr:
		bounds := g.optional(e.Low) + ":" + g.optional(e.High)
		if e.Slice3 {
			bounds += ":" + g.optional(e.Max)
		}
		return g.expression(e.X) + "[" + bounds + "]"
	case *ast.TypeAssertExpr:
		if e.Type == nil {
			return g.expression(e.X) + ".(type)"
		}
		return g.expression(e.X) + ".(" + g.expression(e.Type) + ")"
	case *ast.CallExpr:
		return g.call(e)
	case *ast.CompositeLit:
		return g.composite(e)
	case *ast.FuncLit:
		return "func" + g.body(g.info.TypeOf(e).(*types.Signature), e.Body)
	}
	panic(fmt.Sprintf("the expression %T", e))
}

func (g *generator) optional(e ast.Expr) string {
	if e == nil {
		return ""
	}
	return g.expression(e)
}

func (g *generator) expressions(list []ast.Expr) string {
	texts := make([]string, len(list))
	for i, e := range list {
		texts[i] = g.expression(e)
	}
	return strings.Join(texts, ", ")
}

// namesVariable reports whether a constant mentions a variable, as len of an
// array does. Folding it might leave the variable unused.
func (g *generator) namesVariable(e ast.Expr) bool {
	for node := range ast.Preorder(e) {
		id, _ := node.(*ast.Ident)
		if v, ok := g.info.Uses[id].(*types.Var); ok && v.Parent() != g.source.types.Scope() {
			return true
		}
	}
	return false
}

func (g *generator) constant(value constant.Value, t types.Type) string {
	number := func(v constant.Value) string {
		f, _ := constant.Float64Val(v)
		return strconv.FormatFloat(f, 'g', -1, 64)
	}
	basic, _ := t.Underlying().(*types.Basic)
	var text string
	switch info := basic.Info(); {
	case info&types.IsComplex != 0:
		text = fmt.Sprintf("%s + %si", number(constant.Real(value)), number(constant.Imag(value)))
	case info&types.IsFloat != 0:
		text = number(constant.Real(value))
	case info&types.IsInteger != 0:
		text = constant.ToInt(value).ExactString()
	default:
		text = value.ExactString()
	}
	switch kind := basic.Kind(); {
	case kindOf(t) != other:
		return g.lifted(text, t)
	case t == basic && (kind == types.Int || kind == types.String || kind == types.Bool || basic.Info()&types.IsUntyped != 0):
		return text
	}
	return g.typeText(t) + "(" + text + ")"
}

// lifted makes the twin of the type t from a plain number.
func (g *generator) lifted(number string, t types.Type) string {
	if kindOf(t) == complexKind {
		return g.as(t, g.runtime+".ConstComplex("+number+")")
	}
	return g.as(t, g.runtime+".Const("+number+")")
}

// as converts a Real or a Complex to the twin of a type of its kind.
func (g *generator) as(t types.Type, number string) string {
	if _, named := t.(*types.Named); named {
		return g.typeText(t) + "(" + number + ")"
	}
	return number
}

// number writes an expression as a Real or a Complex, whatever its type's name.
func (g *generator) number(e ast.Expr) string {
	return g.unnamed(g.typeOf(e), g.expression(ast.Unparen(e)))
}

func (g *generator) unnamed(t types.Type, text string) string {
	if _, named := t.(*types.Named); named {
		return g.base(kindOf(t)) + "(" + text + ")"
	}
	return text
}

// plain writes a number for a use that has no derivative.
func (g *generator) plain(number string, at ast.Node, use string) string {
	return fmt.Sprintf("%s.Plain(%q)", number, g.source.place(at.Pos())+" "+use)
}

// key writes an index, or the key of a map.
func (g *generator) key(e ast.Expr) string {
	if t := g.typeOf(e); kindOf(t) != other {
		return g.lifted(g.plain(g.number(e), e, "uses a varying number as a key"), t)
	}
	return g.expression(e)
}

func (g *generator) identifier(id *ast.Ident) string {
	switch object := g.info.Uses[id]; {
	case object == nil || object.Pkg() == nil || object.Parent() != object.Pkg().Scope():
		return id.Name
	case object.Pkg() == g.source.types:
		return g.global(object, g.substituteList(g.info.Instances[id].TypeArgs))
	default:
		return g.library(id, object)
	}
}

func (g *generator) selector(e *ast.SelectorExpr) string {
	selection := g.info.Selections[e]
	if selection == nil {
		return g.identifier(e.Sel)
	}
	x := g.expression(e.X)
	if field, ok := selection.Obj().(*types.Var); ok {
		return x + "." + g.fieldName(field)
	}
	if selection.Kind() == types.MethodExpr {
		x = "(" + x + ")"
	}
	g.wanted[e.Sel.Name] = true
	if method := selection.Obj().(*types.Func); method.Pkg() != nil && !g.ours(method.Pkg()) {
		g.checkSynchronization(e, method)
		if method == method.Origin() {
			return g.adapted(e, x+"."+e.Sel.Name, method.Name(), g.typeOf(e).(*types.Signature))
		}
	}
	return x + "." + e.Sel.Name
}

func (g *generator) unary(e *ast.UnaryExpr) string {
	switch t := g.typeOf(e.X); {
	case e.Op == token.ARROW:
		refuse(e, "it uses a channel")
	case e.Op == token.SUB && kindOf(t) != other:
		return g.as(t, g.number(e.X)+".Neg()")
	case e.Op == token.ADD:
		return g.expression(e.X)
	}
	return e.Op.String() + " " + g.expression(e.X)
}

func (g *generator) binary(e *ast.BinaryExpr) string {
	t := g.typeOf(e.X)
	if e.Op == token.SHL || e.Op == token.SHR || kindOf(t) == other || kindOf(g.typeOf(e.Y)) == other {
		switch t.Underlying().(type) {
		case *types.Struct, *types.Array:
			if g.holdsNumbers(t) {
				return g.equality(e, t)
			}
		}
		return g.expression(e.X) + " " + e.Op.String() + " " + g.expression(e.Y)
	}
	x, y, method := g.number(e.X), g.number(e.Y), operators[e.Op]
	if e.Op.Precedence() > token.EQL.Precedence() {
		return g.as(t, x+"."+method+"("+y+")")
	}
	if g.scope.iterating && kindOf(t) == realKind {
		x, y = x+".Decide()", y+".Decide()"
	}
	if e.Op == token.NEQ {
		x = "!" + x
	}
	return x + "." + method + "(" + y + ")"
}

// equality compares two structs or arrays part by part.
func (g *generator) equality(e *ast.BinaryExpr, t types.Type) string {
	var equal func(t types.Type, path string) string
	equal = func(t types.Type, path string) string {
		if t = g.substitute(t); kindOf(t) != other {
			return g.unnamed(t, "a"+path) + ".Eq(" + g.unnamed(t, "b"+path) + ")"
		}
		parts := []string{"true"}
		switch t := t.Underlying().(type) {
		case *types.Struct:
			for f := range t.Fields() {
				parts = append(parts, equal(f.Type(), path+"."+g.fieldName(f)))
			}
		case *types.Array:
			i := g.unique("i")
			return fmt.Sprintf("func() bool { for %s := range a%s { if !(%s) { return false } }; return true }()", i, path, equal(t.Elem(), path+"["+i+"]"))
		default:
			return "a" + path + " == b" + path
		}
		return strings.Join(parts, " && ")
	}
	text := fmt.Sprintf("func(a, b %s) bool { return %s }(%s, %s)", g.typeText(t), equal(t, ""), g.expression(e.X), g.expression(e.Y))
	if e.Op == token.NEQ {
		return "!" + text
	}
	return text
}

func (g *generator) composite(e *ast.CompositeLit) string {
	items := make([]string, len(e.Elts))
	for i, element := range e.Elts {
		pair, ok := element.(*ast.KeyValueExpr)
		if !ok {
			items[i] = g.expression(element)
			continue
		}
		id, _ := pair.Key.(*ast.Ident)
		if field, ok := g.info.Uses[id].(*types.Var); ok && field.IsField() {
			items[i] = g.fieldName(field) + ": " + g.expression(pair.Value)
		} else {
			items[i] = g.key(pair.Key) + ": " + g.expression(pair.Value)
		}
	}
	text := "{" + strings.Join(items, ", ") + "}"
	if e.Type != nil {
		text = g.typeText(g.info.TypeOf(e)) + text
	}
	return text
}
