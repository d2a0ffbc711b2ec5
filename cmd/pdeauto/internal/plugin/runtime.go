package plugin

import (
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"strings"

	"github.com/pdeauto/pdeauto/pde/twin"
)

// runtimeSources returns the files of package twin that generated code calls.
func runtimeSources() (sources []string) {
	files, _ := twin.Runtime.ReadDir(".") // embedded files can always be read
	for _, file := range files {
		text, _ := twin.Runtime.ReadFile(file.Name())
		sources = append(sources, string(text))
	}
	return sources
}

// runtimeFor returns package twin as one file, with only the functions that some
// generated code can reach. All of them would take longer to compile than the rest.
func runtimeFor(generated string) string {
	var kept strings.Builder
	var functions, texts []string
	for _, source := range runtimeSources() {
		positions := token.NewFileSet()
		file, _ := parser.ParseFile(positions, "", source, parser.SkipObjectResolution) // it is compiled into this program
		for _, decl := range file.Decls {
			text := source[positions.Position(decl.Pos()).Offset:positions.Position(decl.End()).Offset] + "\n"
			if f, ok := decl.(*ast.FuncDecl); ok {
				functions, texts = append(functions, f.Name.Name), append(texts, text)
			} else if !strings.HasPrefix(text, "import") {
				kept.WriteString(text)
			}
		}
	}
	// The complex functions have the names of the real ones, so a word of
	// their own tells whether any is needed.
	isComplex := regexp.MustCompile(`\b(Complex|ConstComplex|MakeComplex|Cmplx|cmplxFunctions)\b`)
	word, used, wantsComplex := regexp.MustCompile(`\w+`), map[string]bool{}, isComplex.MatchString(generated)
	for pending := generated; pending != ""; {
		for _, name := range word.FindAllString(pending, -1) {
			used[name] = true
		}
		pending = ""
		for i, name := range functions {
			if used[name] && (wantsComplex || !isComplex.MatchString(texts[i])) {
				pending, texts[i] = pending+texts[i], ""
			}
		}
		kept.WriteString(pending)
	}
	imports := ""
	for name, path := range map[string]string{"math.": "math", "cmplx.": "math/cmplx"} {
		if strings.Contains(kept.String(), name) {
			imports += "import \"" + path + "\"\n"
		}
	}
	return "package twin\n" + imports + kept.String()
}
