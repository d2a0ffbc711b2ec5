package sweep

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestCombinations(t *testing.T) {
	tasks, err := Combine([]string{"PAR.eps=0.1, -1e-3", `domain.cells=[8,2],[16, 4]`, `UZR={a=[1,2],"b,c"=3}`})
	if err != nil {
		t.Fatal(err)
	}
	var titles []string
	for _, task := range tasks {
		titles = append(titles, strings.TrimSuffix(task.Title(), ` UZR={a=[1,2],"b,c"=3}`))
	}
	want := []string{"PAR.eps=0.1 domain.cells=[8,2]", "PAR.eps=0.1 domain.cells=[16, 4]", "PAR.eps=-1e-3 domain.cells=[8,2]", "PAR.eps=-1e-3 domain.cells=[16, 4]"}
	if !slices.Equal(titles, want) {
		t.Errorf("got %q", titles)
	}
	tasks, _ = Combine([]string{"PAR.eps=0.1", `domain.mesh=it's.msh,'a,b.msh'`, "NTST=3"})
	if len(tasks) != 2 || !strings.HasPrefix(tasks[0].Folder, "PAR.eps=0.1,domain.mesh=it_s.msh,NTST=3+") {
		t.Errorf("got %+v", tasks)
	}
}

func TestRefusals(t *testing.T) {
	many := "=0,1,2,3,4,5,6,7,8,9"
	for arguments, want := range map[string]string{
		"NTST": "KEY=a,b,c", "=1": "KEY=a,b,c", "NTST=": "missing", "NTST=1,": "missing", "a=0,1,0,2": "with a point",
		"a=[1,2": "left open", "a=1\n2": "line end", "a=1 a=2": "twice",
		strings.Join([]string{"a", "b", "c", "d", "e", "f"}, many+" ") + many: "more than 100000",
	} {
		if _, err := Combine(strings.Split(arguments, " ")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", arguments, err, want)
		}
	}
}

// Whatever the values, each task gets a plain folder of its own within the sweep's.
func FuzzCombine(f *testing.F) {
	f.Add("domain.mesh=../a/b.msh,../a_b.msh,A.msh,a.msh", "-x=$(y),.")
	f.Add(".=.,λ", "a="+strings.Repeat("b", 300)+",[1,(2)],'3'")
	f.Fuzz(func(t *testing.T, a, b string) {
		tasks, _ := Combine([]string{a, b})
		seen := make(map[string]bool)
		for _, task := range tasks {
			name := strings.ToLower(task.Folder)
			if seen[name] || len(name) > 255 || !filepath.IsLocal(name) || strings.ContainsAny(name, `/\$ '"*`) || strings.ContainsAny(name[:1], ".-") {
				t.Errorf("%q gets the folder %q", task.Title(), task.Folder)
			}
			seen[name] = true
		}
	})
}
