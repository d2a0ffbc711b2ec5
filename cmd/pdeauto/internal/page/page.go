// Package page presents a study as one interactive HTML page that needs nothing
// but a browser.
//
// The page is assets/page.html with the styles, the scripts and the data set
// into it. The data is JSON (data.go); solutions in it are sampled on grids
// whose size shrinks as their number grows (picture.go), and compressed
// (blob.go). The scripts treat every name as text, never as markup.
package page

import (
	"embed"
	"encoding/json"
	"html"
	"strings"

	"github.com/pdeauto/pdeauto/auto/store"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/diagram"
	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample"
)

//go:embed assets
var assets embed.FS

// A Source knows what the branches do not say about their labels. An error
// from it is shown in the page, in place of what is missing.
type Source interface {
	Record(b *store.Branch, p *store.Point) (sample.Record, error)
	Commands(b *store.Branch, p *store.Point) []Command
}

// A Command is a shell command that starts from a label.
type Command struct {
	Purpose string `json:"purpose"`
	Text    string `json:"text"`
}

// Make returns the page for the curves of a study, and says as it goes how far it is.
func Make(name string, curves []diagram.Curve, source Source, progress func(string)) (string, error) {
	// Marshal escapes <, so no name can end the script element.
	data, err := json.Marshal(newData(name, curves, source, progress))
	if err != nil {
		return "", err
	}
	read := func(names ...string) string {
		var text strings.Builder
		for _, name := range names {
			file, _ := assets.ReadFile("assets/" + name) // embedded, so it cannot fail
			text.Write(file)
		}
		return text.String()
	}
	return strings.NewReplacer(
		"{{title}}", html.EscapeString(name),
		"/*{{style}}*/", read("page.css"),
		"{{data}}", string(data),
		"/*{{script}}*/", read("common.js", "diagram.js", "sheet.js", "surface.js", "plots.js", "solution.js", "spectrum.js", "details.js", "main.js"),
	).Replace(read("page.html")), nil
}
