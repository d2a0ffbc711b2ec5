package transform

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// A kind says what stands for a type in the twin.
type kind int

const (
	other kind = iota
	realKind
	complexKind
)

func kindOf(t types.Type) kind {
	if basic, ok := t.Underlying().(*types.Basic); ok {
		switch basic.Kind() {
		case types.Float64, types.UntypedFloat:
			return realKind
		case types.Complex128, types.UntypedComplex:
			return complexKind
		}
	}
	return other
}

// base returns the name of the runtime's type of a kind.
func (g *generator) base(k kind) string {
	return g.runtime + [...]string{realKind: ".Real", complexKind: ".Complex"}[k]
}

func (g *generator) ours(p *types.Package) bool { return p == g.source.types || p == g.source.eq }

// substitute replaces the type parameters of the present instance.
func (g *generator) substitute(t types.Type) types.Type {
	if len(g.scope.arguments) == 0 {
		return types.Unalias(t)
	}
	switch t := types.Unalias(t).(type) {
	case *types.TypeParam:
		if argument, ok := g.scope.arguments[t]; ok {
			return argument
		}
	case *types.Pointer:
		return types.NewPointer(g.substitute(t.Elem()))
	case *types.Slice:
		return types.NewSlice(g.substitute(t.Elem()))
	case *types.Array:
		return types.NewArray(g.substitute(t.Elem()), t.Len())
	case *types.Map:
		return types.NewMap(g.substitute(t.Key()), g.substitute(t.Elem()))
	case *types.Struct:
		var fields []*types.Var
		for f := range t.Fields() {
			fields = append(fields, types.NewField(f.Pos(), f.Pkg(), f.Name(), g.substitute(f.Type()), f.Embedded()))
		}
		return types.NewStruct(fields, nil)
	case *types.Signature:
		return types.NewSignatureType(nil, nil, nil, g.substituteTuple(t.Params()), g.substituteTuple(t.Results()), t.Variadic())
	case *types.Named:
		if t.TypeArgs().Len() > 0 {
			instance, _ := types.Instantiate(nil, t.Origin(), g.substituteList(t.TypeArgs()), false) // only validation can fail
			return instance
		}
	}
	return types.Unalias(t)
}

func (g *generator) substituteTuple(tuple *types.Tuple) *types.Tuple {
	var variables []*types.Var
	for v := range tuple.Variables() {
		variables = append(variables, types.NewParam(v.Pos(), v.Pkg(), v.Name(), g.substitute(v.Type())))
	}
	return types.NewTuple(variables...)
}

func (g *generator) substituteList(list *types.TypeList) []types.Type {
	var substituted []types.Type
	for t := range list.Types() {
		substituted = append(substituted, g.substitute(t))
	}
	return substituted
}

// typeText writes the twin of a type.
func (g *generator) typeText(t types.Type) string {
	switch t := g.substitute(t).(type) {
	case *types.Basic:
		if k := kindOf(t); k != other {
			return g.base(k)
		}
		if t.Kind() == types.UnsafePointer {
			return g.imported("unsafe") + ".Pointer"
		}
		return types.Default(t).String()
	case *types.Pointer:
		return "*" + g.typeText(t.Elem())
	case *types.Slice:
		return "[]" + g.typeText(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), g.typeText(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", g.typeText(t.Key()), g.typeText(t.Elem()))
	case *types.Chan:
		return "chan " + g.typeText(t.Elem())
	case *types.Signature:
		return "func" + g.signature(t)
	case *types.Struct:
		var fields []string
		for f := range t.Fields() {
			if f.Embedded() {
				fields = append(fields, g.typeText(f.Type()))
			} else {
				fields = append(fields, f.Name()+" "+g.typeText(f.Type()))
			}
		}
		return "struct{" + strings.Join(fields, "; ") + "}"
	case *types.Interface:
		var methods []string
		for m := range t.Methods() {
			g.wanted[m.Name()] = true
			methods = append(methods, m.Name()+g.signature(m.Signature()))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	case *types.Named:
		return g.namedText(t)
	}
	panic("the type " + t.String())
}

func (g *generator) namedText(t *types.Named) string {
	object := t.Obj()
	switch object.Pkg() {
	case nil:
		return object.Name()
	case g.source.eq:
		return g.runtime + "." + strings.TrimPrefix(object.Name(), RenamedPrefix)
	case g.source.types:
		return g.declareType(t)
	}
	g.wantMethods(t)
	return g.imported(object.Pkg().Path()) + "." + object.Name() + g.argumentsText(slices.Collect(t.TypeArgs().Types()))
}

// RenamedPrefix is put before a name in a copy of package eq to keep it from
// clashing with one of the user's.
const RenamedPrefix = "Renamedǃ"

func (g *generator) argumentsText(arguments []types.Type) string {
	if len(arguments) == 0 {
		return ""
	}
	texts := make([]string, len(arguments))
	for i, argument := range arguments {
		texts[i] = g.typeText(argument)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// wantMethods notes that the methods of an interface may be called.
func (g *generator) wantMethods(t types.Type) {
	if t, ok := t.Underlying().(*types.Interface); ok {
		for m := range t.Methods() {
			g.wanted[m.Name()] = true
		}
	}
}

// signature writes parameters and results, with their names.
func (g *generator) signature(s *types.Signature) string {
	list := func(tuple *types.Tuple, variadic bool) string {
		items := make([]string, tuple.Len())
		for i := range items {
			text := g.typeText(tuple.At(i).Type())
			if variadic && i == len(items)-1 {
				text = "..." + strings.TrimPrefix(text, "[]")
			}
			items[i] = tuple.At(i).Name() + " " + text
		}
		return "(" + strings.Join(items, ", ") + ")"
	}
	if s.Results().Len() == 0 {
		return list(s.Params(), s.Variadic())
	}
	return list(s.Params(), s.Variadic()) + " " + list(s.Results(), false)
}

// fieldName returns the name of a field in the twin, which for an embedded one
// is that of its type.
func (g *generator) fieldName(f *types.Var) string {
	if !f.Embedded() {
		return f.Name()
	}
	name, _, _ := strings.Cut(strings.TrimPrefix(g.typeText(f.Type()), "*"), "[")
	return name[strings.LastIndex(name, ".")+1:]
}

// contains reports whether a type, or that of any part of its values, passes a
// test. Of the standard library's structs it sees the exported fields.
func (g *generator) contains(t types.Type, test func(types.Type) bool) bool {
	seen := map[string]bool{}
	var visit func(t types.Type) bool
	visit = func(t types.Type) bool {
		t = g.substitute(t)
		if test(t) {
			return true
		}
		if named, ok := t.(*types.Named); ok {
			key := fmt.Sprint(named.Obj().Pos(), named)
			if seen[key] {
				return false
			}
			seen[key] = true
		}
		switch t := t.Underlying().(type) {
		case *types.Map:
			return visit(t.Key()) || visit(t.Elem())
		case interface{ Elem() types.Type }:
			return visit(t.Elem())
		case *types.Struct:
			for f := range t.Fields() {
				if (f.Exported() || g.ours(f.Pkg())) && visit(f.Type()) {
					return true
				}
			}
		}
		return false
	}
	return visit(t)
}

// holdsNumbers reports whether the twins of a type's values hold a Real.
func (g *generator) holdsNumbers(t types.Type) bool {
	return g.contains(t, func(t types.Type) bool { return kindOf(t) != other })
}

// holdsCode reports whether a type's values may hold the user's functions or
// methods, so that no copy of the data makes their twins.
func (g *generator) holdsCode(t types.Type) bool {
	return g.contains(t, func(t types.Type) bool {
		switch underlying := t.Underlying().(type) {
		case *types.Signature:
			return true
		case *types.Interface:
			named, ok := t.(*types.Named)
			return underlying.Empty() || !ok || g.ours(named.Obj().Pkg())
		}
		return false
	})
}
