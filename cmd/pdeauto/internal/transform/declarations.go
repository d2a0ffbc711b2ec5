package transform

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"
	"unicode"
)

// An instance is a declared object, with its type arguments if it is generic.
type instance struct {
	object    types.Object
	arguments string
}

// A method is one of a type that has a twin.
type method struct {
	receiver *types.Named
	function *types.Func
}

// declare returns the name of an instance's twin. The first time, it queues the
// writing of its declaration in a scope.
func (g *generator) declare(key instance, in scope, write func(name string) string) string {
	if g.twins[key] == "" {
		letters := []rune(key.object.Name())
		letters[0] = unicode.ToUpper(letters[0])
		g.twins[key] = g.unique("twin" + string(letters))
		g.queue = append(g.queue, func() string {
			g.scope = in
			return write(g.twins[key])
		})
	}
	return g.twins[key]
}

// global returns the twin of a function or variable of the package.
func (g *generator) global(object types.Object, arguments []types.Type) string {
	if function, ok := object.(*types.Func); ok {
		in := scope{arguments: bind(function.Signature().TypeParams(), arguments)}
		return g.declare(instance{object, g.argumentsText(arguments)}, in, func(name string) string { return g.function(name, function) })
	}
	return g.declare(instance{object: object}, scope{}, func(name string) string {
		if v := object.(*types.Var); g.holdsCode(v.Type()) {
			g.rerun[v] = true
		} else {
			g.copied = append(g.copied, v)
		}
		return fmt.Sprintf("var %s %s\n", name, g.typeText(object.Type()))
	})
}

func bind(parameters *types.TypeParamList, arguments []types.Type) map[*types.TypeParam]types.Type {
	bound := map[*types.TypeParam]types.Type{}
	for i, argument := range arguments {
		bound[parameters.At(i)] = argument
	}
	return bound
}

// declareType returns the twin of a type of the package. That of a local type
// is declared at the top level too, where instances of generic code can see it.
func (g *generator) declareType(t *types.Named) string {
	key, in := instance{t.Obj(), g.argumentsText(slices.Collect(t.TypeArgs().Types()))}, scope{}
	if f := g.scope.function; f != nil && f.Pos() < t.Obj().Pos() && t.Obj().Pos() < f.End() {
		in = g.scope
		var texts []string
		for parameter, argument := range in.arguments {
			texts = append(texts, parameter.String()+g.typeText(argument))
		}
		key.arguments += strings.Join(slices.Sorted(slices.Values(texts)), ",")
	}
	return g.declare(key, in, func(name string) string {
		for function := range t.Origin().Methods() {
			g.methods = append(g.methods, method{t, function})
		}
		return fmt.Sprintf("type %s %s\n", name, g.typeText(t.Underlying()))
	})
}

// function writes a function or a method under a heading: its receiver and name.
func (g *generator) function(heading string, function *types.Func) string {
	decl := g.source.functions[function]
	if decl.Body == nil {
		refuse(decl, "%s has no body", function.Name())
	}
	g.scope.function = decl
	g.scope.iterating = g.repeats(function, decl)
	return g.line(decl) + "func " + heading + g.body(function.Signature(), decl.Body) + "\n"
}

// body writes a function from its parameters on.
func (g *generator) body(s *types.Signature, body *ast.BlockStmt) string {
	defer func(outer scope) { g.scope = outer }(g.scope)
	for v := range s.Params().Variables() {
		g.scope.active = g.scope.active || g.holdsNumbers(v.Type())
	}
	if receiver := s.Recv(); receiver != nil && g.holdsNumbers(receiver.Type()) {
		g.scope.active = true
	}
	return g.signature(s) + " " + g.block(body.List)
}

// repeats reports whether a function may take part in an iteration without
// having a loop: by recursion, by goto, or as the test of its caller's loop.
func (g *generator) repeats(function *types.Func, decl *ast.FuncDecl) bool {
	for node := range ast.Preorder(decl.Body) {
		switch node := node.(type) {
		case *ast.LabeledStmt:
			return true
		case *ast.Ident:
			if used, ok := g.info.Uses[node].(*types.Func); ok && used.Origin() == function {
				return true
			}
		}
	}
	results := function.Signature().Results()
	return results.Len() > 0 && types.Identical(results.At(results.Len()-1).Type(), types.Typ[types.Bool])
}

// drain writes every declaration that is reached, and the statements that set
// up the variables that hold code.
func (g *generator) drain() (declarations, setup string) {
	var b strings.Builder
	for {
		for len(g.queue) > 0 {
			write := g.queue[0]
			g.queue = g.queue[1:]
			b.WriteString("\n" + write())
		}
		g.scope = scope{}
		g.queueMethods()
		if setup = g.setup(); len(g.queue) == 0 && !slices.ContainsFunc(g.methods, g.isWanted) {
			return b.String(), setup
		}
	}
}

func (g *generator) isWanted(m method) bool { return g.wanted[m.function.Name()] }

func (g *generator) queueMethods() {
	for _, m := range g.methods {
		if !g.isWanted(m) {
			continue
		}
		s := m.function.Signature()
		receiver := g.typeText(m.receiver)
		if _, ok := types.Unalias(s.Recv().Type()).(*types.Pointer); ok {
			receiver = "*" + receiver
		}
		g.queue = append(g.queue, func() string {
			g.scope = scope{arguments: bind(s.RecvTypeParams(), slices.Collect(m.receiver.TypeArgs().Types()))}
			return g.function(fmt.Sprintf("(%s %s) %s", s.Recv().Name(), receiver, m.function.Name()), m.function)
		})
	}
	g.methods = slices.DeleteFunc(g.methods, g.isWanted)
}

// setup writes the initializers of the variables that hold code, and then calls
// of the functions init that reach them.
func (g *generator) setup() string {
	var b strings.Builder
	for _, initializer := range g.info.InitOrder {
		targets, needed := make([]string, len(initializer.Lhs)), false
		for i, v := range initializer.Lhs {
			if targets[i] = "_"; g.rerun[v] {
				targets[i], needed = g.global(v, nil), true
			}
		}
		if needed {
			fmt.Fprintf(&b, "%s%s = %s\n", g.line(initializer.Rhs), strings.Join(targets, ", "), g.expression(initializer.Rhs))
		}
	}
	for _, file := range g.source.files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Name.Name == "init" && decl.Recv == nil && g.reachesRerun(decl, map[*ast.FuncDecl]bool{}) {
				b.WriteString(g.global(g.info.Defs[decl.Name], nil) + "()\n")
			}
		}
	}
	return b.String()
}

func (g *generator) reachesRerun(decl *ast.FuncDecl, seen map[*ast.FuncDecl]bool) bool {
	if decl == nil || seen[decl] {
		return false
	}
	seen[decl] = true
	for node := range ast.Preorder(decl) {
		id, _ := node.(*ast.Ident)
		switch used := g.info.Uses[id].(type) {
		case *types.Var:
			if g.rerun[used] {
				return true
			}
		case *types.Func:
			if g.reachesRerun(g.source.functions[used.Origin()], seen) {
				return true
			}
		}
	}
	return false
}
