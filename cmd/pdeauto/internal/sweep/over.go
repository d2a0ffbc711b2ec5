package sweep

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/pdeauto/pdeauto/auto/problem"
)

// maxTasks keeps a slip of the hand from filling a disk with folders.
const maxTasks = 100_000

// Combine returns a task for each combination of the values in arguments of the
// form KEY=a,b,c. The last key varies fastest. The tasks have no Inputs yet.
func Combine(arguments []string) ([]Task, error) {
	tasks := []Task{{}}
	for _, argument := range arguments {
		key, values, err := split(argument)
		if err != nil {
			return nil, problem.Inputf("--over %q: %w", argument, err)
		}
		if slices.ContainsFunc(tasks[0].Over, func(s Setting) bool { return s.Key == key }) {
			return nil, problem.Inputf("--over names %s twice; give all its values at once, as %[1]s=a,b,c", key)
		}
		if len(tasks)*len(values) > maxTasks {
			return nil, problem.Inputf("the values of --over make more than %d combinations; give fewer, or follow a special point in two parameters with ISW=2", maxTasks)
		}
		var longer []Task
		for _, t := range tasks {
			for _, value := range values {
				longer = append(longer, Task{Over: append(slices.Clone(t.Over), Setting{key, value})})
			}
		}
		tasks = longer
	}
	taken := make(map[string]bool)
	for i, t := range tasks {
		name := folderName(t.Over)
		if taken[strings.ToLower(name)] { // some file systems ignore letter case
			name += tag(t.Over)
		}
		tasks[i].Folder, taken[strings.ToLower(name)] = name, true
	}
	return tasks, nil
}

// split parts an argument at the commas outside brackets and quotes.
func split(argument string) (key string, values []string, err error) {
	key, text, ok := strings.Cut(argument, "=")
	if key = strings.TrimSpace(key); !ok || key == "" {
		return "", nil, fmt.Errorf("write KEY=a,b,c with no blanks, such as PAR.eps=0.1,0.2")
	}
	if strings.ContainsFunc(argument, unicode.IsControl) {
		return "", nil, fmt.Errorf("it holds a line end or another control character; part the values by commas, as `seq -s,` does")
	}
	var (
		depth, start int
		quote        byte
		seen         = make(map[string]bool)
	)
	text += ","
	for i := range len(text) {
		switch c := text[i]; {
		case c == quote:
			quote = 0
		case quote != 0:
		case (c == '"' || c == '\'') && (i == 0 || strings.IndexByte(" ,[({=:", text[i-1]) >= 0):
			quote = c
		case c == '[' || c == '{' || c == '(':
			depth++
		case c == ']' || c == '}' || c == ')':
			depth = max(depth-1, 0)
		case c == ',' && depth == 0:
			value := strings.TrimSpace(text[start:i])
			if value == "" {
				return "", nil, fmt.Errorf("a value is missing; write %s=a,b,c with no blanks, or put the argument in 'single quotes'", key)
			}
			if seen[value] {
				return "", nil, fmt.Errorf("the value %s comes twice; commas part the values, so write numbers with a point, as 0.5", value)
			}
			values, start, seen[value] = append(values, value), i+1, true
		}
	}
	if start != len(text) {
		return "", nil, fmt.Errorf("a bracket or a quote is left open; if the shell has split the argument, put it in 'single quotes'")
	}
	return key, values, nil
}

// folderName spells out the settings in characters that are safe in any shell
// and file system. If that loses anything, a digest keeps the name apart.
func folderName(over []Setting) string {
	const longest = 100
	var parts []string
	exact := true
	for _, s := range over {
		parts = append(parts, strings.Map(func(r rune) rune {
			if r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("._=+-", r) {
				r, exact = '_', false
			}
			return r
		}, s.String()))
	}
	name := strings.Join(parts, ",")
	if exact && len(name) <= longest && name == strings.Trim(name, ".-") {
		return name
	}
	return strings.TrimLeft(name[:min(len(name), longest)], ".-") + tag(over)
}

func tag(over []Setting) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", over))
	return fmt.Sprintf("+%x", sum[:6])
}
