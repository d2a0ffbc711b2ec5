package transform

import (
	"fmt"
	"go/ast"
	"go/types"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/pdeauto/pdeauto/pde/twin"
)

// differentiated holds the packages whose functions the runtime has as methods.
var differentiated = map[string]struct {
	variable string
	methods  reflect.Type
}{
	"math":       {"Math", reflect.TypeOf(twin.Math)},
	"math/cmplx": {"Cmplx", reflect.TypeOf(twin.Cmplx)},
}

// comparing holds the twins of the functions that compare float64s. $twin
// stands for the runtime, and $slices for that package.
var comparing = map[string]string{
	"cmp.Compare":         "$twin.Real.Compare",
	"cmp.Less":            "$twin.Real.Lt",
	"slices.BinarySearch": "func(s []$twin.Real, x $twin.Real) (int, bool) { return $slices.BinarySearchFunc(s, x, $twin.Real.Compare) }",
	"slices.Contains":     "func(s []$twin.Real, x $twin.Real) bool { return $slices.ContainsFunc(s, x.Eq) }",
	"slices.Index":        "func(s []$twin.Real, x $twin.Real) int { return $slices.IndexFunc(s, x.Eq) }",
	"slices.Max":          "func(s []$twin.Real) $twin.Real { return $slices.MaxFunc(s, $twin.Real.Compare) }",
	"slices.Min":          "func(s []$twin.Real) $twin.Real { return $slices.MinFunc(s, $twin.Real.Compare) }",
	"slices.Sort":         "func(s []$twin.Real) { $slices.SortFunc(s, $twin.Real.Compare) }",
	"sort.Float64s":       "func(s []$twin.Real) { $slices.SortFunc(s, $twin.Real.Compare) }",
	"sort.SearchFloat64s": "func(s []$twin.Real, x $twin.Real) int { i, _ := $slices.BinarySearchFunc(s, x, $twin.Real.Compare); return i }",
}

// library writes a function or a variable of the standard library.
func (g *generator) library(id *ast.Ident, object types.Object) string {
	path, name := object.Pkg().Path(), object.Pkg().Name()+"."+object.Name()
	if known, ok := differentiated[path]; ok {
		if _, ok := known.methods.MethodByName(object.Name()); ok {
			return g.runtime + "." + known.variable + "." + object.Name()
		}
	}
	function, ok := object.(*types.Func)
	if !ok {
		return g.imported(path) + "." + object.Name()
	}
	arguments := g.substituteList(g.info.Instances[id].TypeArgs)
	if text := comparing[name]; text != "" && (len(arguments) == 0 || types.Identical(arguments[len(arguments)-1], types.Typ[types.Float64])) {
		if strings.Contains(text, "$slices") {
			text = strings.ReplaceAll(text, "$slices", g.imported("slices"))
		}
		return strings.ReplaceAll(text, "$twin", g.runtime)
	}
	if len(arguments) == 0 {
		return g.adapted(id, g.imported(path)+"."+object.Name(), name, function.Signature())
	}
	for i, argument := range arguments {
		constraint := function.Signature().TypeParams().At(i).Constraint().Underlying().(*types.Interface)
		if kindOf(argument) != other && !constraint.Empty() {
			refuse(id, "%s compares numbers", name)
		}
	}
	return g.imported(path) + "." + object.Name() + g.argumentsText(arguments)
}

// adapted makes a function of the standard library take and return twins. It has
// no derivatives, so it serves only for numbers that depend on no field.
func (g *generator) adapted(at ast.Node, function, name string, s *types.Signature) string {
	all := slices.AppendSeq(slices.Collect(s.Params().Variables()), s.Results().Variables())
	numeric := false
	for _, v := range all {
		g.wantMethods(v.Type())
		_, named := types.Unalias(v.Type()).(*types.Named)
		if kindOf(v.Type()) != other {
			numeric = true
		} else if !named && g.holdsNumbers(v.Type()) {
			refuse(at, "%s has no derivatives", name)
		}
	}
	if !numeric {
		return function
	}
	var parameters, arguments, results, variables, returned []string
	for i, v := range all {
		variable, number := g.unique("x"), kindOf(v.Type()) != other
		if i < s.Params().Len() {
			parameters = append(parameters, variable+" "+g.typeText(v.Type()))
			if number {
				variable = g.plain(variable, at, "calls "+name+", which has no derivatives")
			}
			arguments = append(arguments, variable)
			continue
		}
		results, variables = append(results, g.typeText(v.Type())), append(variables, variable)
		if number {
			variable = g.lifted(variable, v.Type())
		}
		returned = append(returned, variable)
	}
	list := func(items []string) string { return strings.Join(items, ", ") }
	body := function + "(" + list(arguments) + ")"
	if len(results) > 0 {
		body = list(variables) + " := " + body + "; return " + list(returned)
	}
	return fmt.Sprintf("func(%s) (%s) { %s }", list(parameters), list(results), body)
}

var (
	// printing matches the functions whose arguments go to the terminal or into an error.
	printing = regexp.MustCompile(`^(fmt\.(Print|Fprint|Errorf)|log[./])`)
	// holding matches those that keep or move an argument, and do not look into it.
	holding = regexp.MustCompile(`^(sort\.|sync\.|container/|fmt\.Sprint)`)
)

// libraryArguments writes those arguments of a call of the standard library that
// need special care, and leaves the others empty. A function that takes any type
// would find a Real where it expects a float64.
func (g *generator) libraryArguments(e *ast.CallExpr, function *types.Func, texts []string) {
	name := function.Pkg().Path() + "." + function.Name()
	if function.FullName() == "(*sync.Once).Do" {
		texts[0] = g.once(e.Args[0])
		return
	}
	parameters := function.Signature().Params()
	for i, argument := range e.Args {
		t := parameters.At(min(i, parameters.Len()-1)).Type()
		if slice, ok := t.(*types.Slice); ok && function.Signature().Variadic() {
			t = slice.Elem()
		}
		if t, ok := types.Unalias(t).(*types.Interface); !ok || !t.Empty() || !g.holdsNumbers(g.typeOf(argument)) {
			continue
		}
		switch k := kindOf(g.typeOf(argument)); {
		case k == realKind && printing.MatchString(name):
			texts[i] = g.number(argument) + ".V"
		case k != other && strings.HasPrefix(name, "fmt."):
			texts[i] = g.plain(g.number(argument), e, "turns a varying number into text")
		case !printing.MatchString(name) && !holding.MatchString(name):
			refuse(e, "%s.%s has no derivatives", function.Pkg().Name(), function.Name())
		}
	}
}
