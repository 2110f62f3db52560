// Phylomesh builds haplotype networks, trees and reticulograms from aligned
// sequences, and analyses their molecular variance.
//
// Run "phylomesh help" for its commands. It holds no science of its own, so its
// source also shows how the library's packages fit together.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"
)

const (
	exitBadData     = 1
	exitBadUsage    = 2
	exitInterrupted = 130
)

func main() {
	ignoreClosedPipes()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second Ctrl-C then ends the process at once.
	context.AfterFunc(ctx, stop)
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// An app holds the streams, and the flags that all commands share.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	meter          *meter

	outputs []string
	json    bool
	quiet   bool
	threads int
	seed    uint64

	// started is set once the command line has been parsed.
	started bool
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{stdin: stdin, stdout: stdout, stderr: stderr, meter: newMeter(stderr)}
	root := a.rootCommand()
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	a.meter.clear()
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "phylomesh: interrupted; no file was written")
		return exitInterrupted
	case !a.started || errors.As(err, new(usageError)):
		fmt.Fprintf(stderr, "phylomesh: %v\nSee '%s --help'.\n", err, command.CommandPath())
		return exitBadUsage
	}
	fmt.Fprintf(stderr, "phylomesh: %v\n", err)
	return exitBadData
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "phylomesh",
		Short:         "Haplotype networks, trees, reticulograms and AMOVA from aligned sequences",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(*cobra.Command, []string) error {
			a.started = true
			if a.threads < 0 {
				return usage("--threads must not be negative")
			}
			if a.quiet {
				a.meter.disable()
			}
			return nil
		},
	}
	root.CompletionOptions.HiddenDefaultCmd = true
	flags := root.PersistentFlags()
	flags.StringArrayVarP(&a.outputs, "output", "o", nil, "write a `FILE`, in the format of its extension; may be repeated")
	flags.BoolVar(&a.json, "json", false, "print the full result as JSON in place of the summary")
	flags.BoolVarP(&a.quiet, "quiet", "q", false, "print no notes or progress")
	flags.IntVar(&a.threads, "threads", 0, "use at most `N` cores (default all); results do not depend on it")
	flags.Uint64Var(&a.seed, "seed", 0, "seed `N` for methods that draw random numbers")
	root.AddCommand(a.networkCommand(), a.distanceCommand(), a.treeCommand(), a.reticulateCommand(), a.amovaCommand(), a.statsCommand(), a.mvpCommand(), a.convertCommand(), a.drawCommand())
	return root
}

// version gives the module's version, and whatever else the build has recorded.
func version() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return "unknown"
	}
	settings := map[string]string{}
	for _, s := range info.Settings {
		settings[s.Key] = s.Value
	}
	text := cmp.Or(info.Main.Version, "(devel)")
	if revision := settings["vcs.revision"]; revision != "" {
		text += fmt.Sprintf(", commit %.12s", revision)
	}
	return fmt.Sprintf("%s, %s %s/%s", text, info.GoVersion, settings["GOOS"], settings["GOARCH"])
}
