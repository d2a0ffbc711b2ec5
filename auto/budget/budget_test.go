package budget

import (
	"errors"
	"math"
	"runtime"
	"testing"
	"testing/fstest"

	"github.com/pdeauto/pdeauto/auto/problem"
)

func TestLimitsOfNestedGroups(t *testing.T) {
	const (
		v2 = "30 24 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
		v1 = "33 32 0:30 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n36 32 0:33 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"
	)
	for name, c := range map[string]struct {
		groups, mounts string
		files          map[string]string
		want           float64
	}{
		"Slurm, version 2": {"0::/system.slice/slurmstepd.scope/job_7/step_batch/user/task_0\n", v2, map[string]string{
			"system.slice/memory.max":                                               "9000\n",
			"system.slice/slurmstepd.scope/job_7/memory.max":                        "2000\n",
			"system.slice/slurmstepd.scope/job_8/memory.max":                        "1000\n",
			"system.slice/slurmstepd.scope/job_7/step_batch/user/task_0/memory.max": "max\n",
		}, 2000},
		"systemd's MemoryHigh": {"0::/user.slice/a:b.scope\n", v2, map[string]string{"user.slice/a:b.scope/memory.high": "3000\n"}, 3000},
		"Slurm, version 1": {"4:memory:/slurm/uid_1/job_7/step_batch\n1:cpu:/other\n0::/\n", v1, map[string]string{
			"memory/memory.limit_in_bytes":                   "9223372036854771712\n",
			"memory/other/memory.limit_in_bytes":             "1000\n",
			"memory/slurm/uid_1/job_7/memory.limit_in_bytes": "4000\n",
		}, 4000},
		"a container that sees its own part": {
			"4:memory:/docker/abc/inner\n", "36 32 0:33 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n",
			map[string]string{"memory/memory.limit_in_bytes": "6000\n", "memory/inner/memory.limit_in_bytes": "5000\n"}, 5000,
		},
		"a container with a namespace": {"0::/\n", v2, map[string]string{"memory.max": "7000\n"}, 7000},
		"no groups":                    {"", "", nil, math.Inf(1)},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.groups)}, "proc/self/mountinfo": {Data: []byte(c.mounts)}}
		for path, text := range c.files {
			root["sys/fs/cgroup/"+path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := groupLimitIn(root); got != c.want {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}

func FuzzGroups(f *testing.F) {
	f.Add("0::/a/../b\n4:memory:/\n", "30 24 0:26 / /c rw - cgroup2 cgroup2 rw\n")
	f.Fuzz(func(t *testing.T, groups, mounts string) {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(groups)}, "proc/self/mountinfo": {Data: []byte(mounts)}, "c/memory.max": {Data: []byte("5")}}
		if got := groupLimitIn(root); got != 5 && got != unlimited() {
			t.Errorf("the limit is %g", got)
		}
	})
}

func TestOneAccountForAllThatIsAlive(t *testing.T) {
	const block = 60e6
	defer func(machine func() float64) { limit = machine }(limit)
	limit = func() float64 { return 2 * block }
	cramped := 0
	OnCramped(func() { cramped++ })
	defer onCramped.Store(nil)
	refused := func(when string) {
		t.Helper()
		_, err := Reserve(block, "a second block")
		if _, input := errors.AsType[*problem.InputError](err); !input || !errors.Is(err, ErrShort) {
			t.Fatalf("%s: %v", when, err)
		}
	}
	release, err := Reserve(block, "a block")
	if err != nil {
		t.Fatal(err)
	}
	refused("while the first is reserved")
	data := make([]byte, int(block))
	release()
	refused("while the first is alive")
	runtime.KeepAlive(data)
	if left := Left(block); left < block || cramped != 2 {
		t.Errorf("once the first is garbage %g bytes are left, after %d refusals", left, cramped)
	}
}
