// Package cli is the command line of pdeauto.
//
// This file holds the root command and the exit statuses. The commands are in
//
//	run.go       run, with stages.go, signals.go and demofiles.go
//	sweep.go     sweep, with its inputs in sweep_plan.go, its tasks in
//	             sweep_worker.go and its output in sweep_report.go
//	sources.go   demo and new; convert.go has convert
//	results.go   list; eval.go has eval
//	pictures.go  what plot.go, view.go and export.go share; restart.go makes
//	             the commands that the page shows, subject.go chooses a mode or a
//	             phase, and studies.go reads a study or a sweep
//	manage.go    relabel, delete, keep, join, append and clean
//
// Points are shown by table.go, json.go and progress.go, which report.go puts
// together. Shells call complete.go, and collector.go sets the pace of the
// garbage collector.
package cli

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/pdeauto/pdeauto/auto/problem"
)

const release = "0.1.0"

// commit is set by the Makefile. Go records one by itself only in a plain clone.
var commit string

// The exit statuses other than 0.
const (
	statusFailed      = 1
	statusBadInput    = 2
	statusInterrupted = 130
)

// Main runs the command that the arguments of the process give, and returns the
// exit status.
func Main() int {
	tuneCollector()
	root := rootCommand()
	started := false // an error before that is cobra's, about the arguments
	for _, cmd := range root.Commands() {
		if run := cmd.RunE; run != nil {
			cmd.RunE = func(cmd *cobra.Command, args []string) error {
				started = true
				return run(cmd, args)
			}
		}
	}
	cmd, err := root.ExecuteC()
	if err == nil {
		return 0
	}
	if !started {
		root.PrintErrf("pdeauto: %v\nUsage: %s\nSee '%s --help'.\n", err, synopsis(cmd), cmd.CommandPath())
		return statusBadInput
	}
	root.PrintErrf("pdeauto: %v\n", err)
	return status(err)
}

func status(err error) int {
	if errors.Is(err, context.Canceled) {
		return statusInterrupted
	}
	if _, ok := errors.AsType[*problem.InputError](err); ok {
		return statusBadInput
	}
	return statusFailed
}

// badInput marks an error as the user's. It leaves nil as it is.
func badInput(err error) error {
	if err == nil {
		return nil
	}
	return &problem.InputError{Err: err}
}

func synopsis(cmd *cobra.Command) string {
	if !cmd.HasParent() {
		return "pdeauto COMMAND ..."
	}
	return cmd.UseLine()
}

// Root returns the command pdeauto with all the others below it, for its manual.
func Root() *cobra.Command { return rootCommand() }

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "pdeauto",
		Short: "Continuation and bifurcation analysis of partial differential equations",
		Long: `pdeauto traces branches of solutions of partial differential equations, and
locates their folds, branch points and Hopf points.

Exit status: 0 done, 1 a computation failed, 2 bad input, 130 interrupted.`,
		Example: `  pdeauto run demo bratu                 trace a built-in problem through its fold
  pdeauto run demo bratu IRS=LP1 NCOL=8  go on from the fold, at a higher order
  pdeauto plot bratu -o bratu.png        draw the diagram
  pdeauto new mine && pdeauto run mine   start on equations of your own`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("pdeauto {{.Version}}\n")
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Computing", []*cobra.Command{runCommand(), sweepCommand(), demoCommand(), newCommand(), convertCommand()}},
		{"Reading results", append([]*cobra.Command{listCommand(), evalCommand()}, pictureCommands()...)},
		{"Managing results", manageCommands()},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title + ":"})
		for _, cmd := range group.commands {
			cmd.GroupID = group.title
			root.AddCommand(cmd)
		}
	}
	root.AddCommand(workerCommand())
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		// Unless it can run, cobra answers an unknown shell with help and status 0.
		completion.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	}
	return root
}

// version returns the release, with the commit and the toolchain where known.
// Equation files must be compiled by that toolchain.
func version() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return release
	}
	id, modified := commit, ""
	for _, s := range info.Settings {
		switch {
		case commit != "":
		case s.Key == "vcs.revision":
			id = fmt.Sprintf("%.7s", s.Value)
		case s.Key == "vcs.modified" && s.Value == "true":
			modified = "-dirty"
		}
	}
	if id == "" {
		return fmt.Sprintf("%s (%s)", release, info.GoVersion)
	}
	return fmt.Sprintf("%s (commit %s%s, %s)", release, id, modified, info.GoVersion)
}

// takes checks the count of arguments: those named, and then up to more others.
func takes(more int, names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) < len(names) {
			return fmt.Errorf("%s is missing", names[len(args)])
		}
		if extra := args[len(names):]; len(extra) > more {
			return fmt.Errorf("%q is one argument too many", extra[more])
		}
		return nil
	}
}

// tell prints a line of a command's result.
func tell(cmd *cobra.Command, format string, args ...any) error {
	_, err := fmt.Fprintf(cmd.OutOrStdout(), format+"\n", args...)
	return err
}
