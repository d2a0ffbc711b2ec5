package cli

import (
	"crypto/rand"
	"fmt"
	"math"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// slurmConfig is a cluster of one node, at 127.0.0.1, that shares
// no file with an installed one. Its arrays are small, so that sweeps exceed them.
const slurmConfig = `ClusterName=test
SlurmctldHost=HOST(127.0.0.1)
SlurmctldPort=PORT1
SlurmdPort=PORT2
SlurmUser=USER
SlurmdUser=USER
AuthType=auth/munge
AuthInfo=socket=DIR/munge.socket
StateSaveLocation=DIR/state
SlurmdSpoolDir=DIR/spool
SlurmctldPidFile=DIR/slurmctld.pid
SlurmdPidFile=DIR/slurmd.pid
PlugStackConfig=DIR/none.conf
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=4
NodeName=node NodeHostname=HOST NodeAddr=127.0.0.1 CPUs=4
PartitionName=main Nodes=node Default=YES State=UP
`

// startSlurm runs a cluster until the test ends, and returns its SLURM_CONF.
func startSlurm(t *testing.T) (env []string) {
	t.Helper()
	programs := make(map[string]string)
	for _, name := range []string{"munged", "slurmctld", "slurmd", "sbatch"} {
		path, err := exec.LookPath(name)
		if err != nil {
			path, err = exec.LookPath("/usr/sbin/" + name)
		}
		if programs[name] = path; err != nil && os.Getenv("PDEAUTO_ALL_CHECKS") != "" {
			t.Fatalf("%s is not installed", name)
		} else if err != nil {
			t.Skipf("%s is not installed", name)
		}
	}
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	dir := t.TempDir()
	host, err := os.Hostname()
	must(err)
	me, err := user.Current()
	must(err)
	addresses, _ := net.LookupHost(host) // a name without any is not the loopback
	host, _, _ = strings.Cut(host, ".")
	config := strings.NewReplacer("HOST", host, "USER", me.Username, "DIR", dir, "PORT1", freePort(t), "PORT2", freePort(t)).Replace(slurmConfig)
	// Slurm can listen only on the address of the machine's name, or else on all.
	// In either case it answers nobody who lacks the key made here.
	if slices.Equal(addresses, []string{"127.0.0.1"}) {
		config += "CommunicationParameters=NoCtldInAddrAny,NoInAddrAny\n"
	}
	must(os.WriteFile(dir+"/slurm.conf", []byte(config), 0o600))
	must(os.WriteFile(dir+"/munge.key", []byte(rand.Text()+rand.Text()), 0o600))
	must(os.Mkdir(dir+"/state", 0o700))
	must(os.Mkdir(dir+"/spool", 0o755))
	env = []string{"SLURM_CONF=" + dir + "/slurm.conf"}
	daemon := func(name string, args ...string) {
		log, err := os.Create(filepath.Join(dir, name+".log"))
		must(err)
		cmd := exec.Command(programs[name], args...)
		cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), env...), log, log
		cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} // should the test itself be killed
		must(cmd.Start())
		t.Cleanup(func() {
			_ = cmd.Process.Signal(syscall.SIGTERM) // it may have ended already
			defer time.AfterFunc(10*time.Second, func() { _ = cmd.Process.Kill() }).Stop()
			_, _ = cmd.Wait(), log.Close()
			if text, _ := os.ReadFile(log.Name()); t.Failed() {
				t.Logf("%s:\n%s", name, text)
			}
		})
	}
	daemon("munged", "--foreground", "--force", "--key-file="+dir+"/munge.key", "--socket="+dir+"/munge.socket", "--pid-file="+dir+"/munge.pid", "--seed-file="+dir+"/munge.seed")
	until(t, "munged listens", func() bool { return exists(dir + "/munge.socket") })
	daemon("slurmctld", "-D")
	daemon("slurmd", "-D", "-N", "node")
	until(t, "the node is idle", func() bool { return slurmSays(env, "sinfo", "--noheader", "--format=%t") == "idle" })
	t.Cleanup(func() {
		slurmSays(env, "scancel", "--partition=main")
		until(t, "no job is left", func() bool { return slurmSays(env, "squeue", "--noheader") == "" })
	})
	return env
}

func slurmSays(env []string, command string, args ...string) string {
	cmd := exec.Command(command, args...)
	cmd.Env = append(os.Environ(), env...)
	out, _ := cmd.Output() // the caller knows what it must say
	return strings.TrimSpace(string(out))
}

func freePort(t *testing.T) string {
	t.Helper()
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	return fmt.Sprint(l.Addr().(*net.TCPAddr).Port)
}

func TestSlurm(t *testing.T) {
	t.Parallel()
	env := startSlurm(t)
	on := func(t *testing.T, flags ...string) sweeper {
		return sweeper{newFolder(t), append([]string{"SQUEUE_PARTITION=other"}, env...), append([]string{"--slurm"}, flags...)}
	}
	t.Run("more tasks than an array holds, under names that a shell would run", func(t *testing.T) {
		s := on(t, "--sbatch", "-p main", "--sbatch=--comment=a b")
		s.dir = filepath.Join(s.dir, "100%j \\ $(touch ran) 'x\n`touch ran`")
		if err := os.Mkdir(s.dir, 0o777); err != nil {
			t.Fatal(err)
		}
		args := []string{"demo", "bratu1d", "--over", "NTST=3,4,30", "--over", "NCOL=6,7", "STOP=LP1", "--save", "a;touch ran #%A"}
		p := s.start(args...)
		for _, o := range s.finish(p, statusFailed, "done done done done failed failed")[:4] {
			if fold := o.Points[len(o.Points)-1]; fold.Type != "LP" || math.Abs(fold.Par["lambda"]-3.513830719125161) > 1e-9 {
				t.Errorf("%s ends at %+v", o.Study, fold)
			}
		}
		if ran, _ := exec.Command("find", filepath.Dir(s.dir), "-name", "ran").Output(); len(ran) > 0 || !strings.Contains(p.log.String(), "NTST is a depth") {
			t.Errorf("%s\n%s", ran, &p.log)
		}
	})
	t.Run("an option that Slurm refuses", func(t *testing.T) {
		p := on(t, "--sbatch=--partition=none").start("demo", "bratu1d", "--over", "NTST=1")
		if _ = p.Wait(); p.ProcessState.ExitCode() != statusBadInput || !strings.Contains(p.log.String(), "invalid partition") {
			t.Errorf("%v\n%s", p.ProcessState, &p.log)
		}
	})
	t.Run("joining and cancelling", func(t *testing.T) {
		on(t, "--sbatch=--job-name=joined").loseTerminalJoinAndInterrupt()
		if jobs := slurmSays(env, "squeue", "--noheader", "--name=joined"); jobs != "" {
			t.Errorf("these jobs are left:\n%s", jobs)
		}
	})
	if os.Getenv("PDEAUTO_ALL_CHECKS") == "" {
		return
	}
	t.Run("changed inputs", func(t *testing.T) { on(t).changeWhileRunning() })
	t.Run("the time limit", func(t *testing.T) {
		s := on(t, "--sbatch=--time=1")
		p := s.start(slowSweep()...)
		slow := s.finish(p, statusFailed, "done failed done")[1]
		if s.restartsFromItsEnd(slow); !strings.Contains(slow.Message, "time limit") {
			t.Error(slow.Message)
		}
	})
	t.Run("nodes without Go", func(t *testing.T) {
		s := on(t, "--sbatch=--export=PATH=/none,HOME=/none")
		s.env = append(s.env, "PDEAUTO_CACHE="+t.TempDir())
		s.run("pdeauto", "demo", "bratu1d")
		s.finish(s.start("bratu1d", "--over", "NTST=1,2", "NMX=3"), 0, "done done")
	})
}
