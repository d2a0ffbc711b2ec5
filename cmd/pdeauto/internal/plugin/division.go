package plugin

import (
	"go/ast"
	"go/token"
	"strconv"
)

// truncations returns a warning for each division of whole numbers that leaves a
// remainder. Go drops it even among reals, so that 1/2*u is silently 0.
func (s *source) truncations() []string {
	var warnings []string
	named := wholeConstants{}
	for node := range ast.Preorder(s.syntax) {
		if decl, ok := node.(*ast.GenDecl); ok && decl.Tok == token.CONST {
			named.declare(decl)
		}
	}
	for node := range ast.Preorder(s.syntax) {
		if e, ok := node.(*ast.BinaryExpr); ok && e.Op == token.QUO {
			if a, b, ok := named.operands(e); ok && b != 0 && a%b != 0 {
				warnings = append(warnings, s.errorf(e, "warning: %d/%d is %d in Go, as both are whole numbers; for the fraction write %d.0/%d",
					a, b, a/b, a, b).Error())
			}
		}
	}
	return warnings
}

// wholeConstants holds the expression of each constant without a type, whatever
// its scope, or nil for a name that is declared twice.
type wholeConstants map[string]ast.Expr

func (c wholeConstants) declare(decl *ast.GenDecl) {
	for _, spec := range decl.Specs {
		v, _ := spec.(*ast.ValueSpec)
		for i, name := range v.Names {
			_, twice := c[name.Name]
			if c[name.Name] = nil; !twice && v.Type == nil && i < len(v.Values) {
				c[name.Name] = v.Values[i]
			}
		}
	}
}

func (c wholeConstants) operands(e *ast.BinaryExpr) (a, b int64, whole bool) {
	if a, whole = c.value(e.X); whole {
		b, whole = c.value(e.Y)
	}
	return a, b, whole
}

// value evaluates sums and products of whole numbers.
func (c wholeConstants) value(expr ast.Expr) (n int64, whole bool) {
	switch e := ast.Unparen(expr).(type) {
	case *ast.BasicLit:
		n, err := strconv.ParseInt(e.Value, 0, 64)
		return n, err == nil
	case *ast.Ident:
		definition := c[e.Name]
		c[e.Name] = nil // against a cycle
		n, whole = c.value(definition)
		c[e.Name] = definition
		return n, whole
	case *ast.UnaryExpr:
		n, whole = c.value(e.X)
		return -n, whole && e.Op == token.SUB
	case *ast.BinaryExpr:
		a, b, whole := c.operands(e)
		n, known := map[token.Token]int64{token.ADD: a + b, token.SUB: a - b, token.MUL: a * b}[e.Op]
		return n, whole && known
	}
	return 0, false
}
