package plugin

import (
	_ "embed"
	"regexp"
	"strings"
)

var (
	//go:embed starter/equations.go
	starterEquations string
	//go:embed starter/constants.toml
	starterConstants string
)

// Starter returns the commented files NAME.go and c.NAME.toml of a problem
// that runs as it is.
func Starter(name string) (equations, constants []byte) {
	name = oneLine(name)
	word := name
	if strings.HasPrefix(word, "-") {
		word = "./" + word
	}
	if !regexp.MustCompile(`^[\pL\pN_./-]+$`).MatchString(word) {
		word = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	fill := strings.NewReplacer("c.NAME.", "c."+name+".", "NAME.go", name+".go", "NAME", word)
	return []byte(fill.Replace(starterEquations)), []byte(fill.Replace(starterConstants))
}
