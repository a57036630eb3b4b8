// Ocasmt checks CTL, LTL and synchronization on systems with one unbounded counter. Run "ocasmt help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/load"
	"ocasmt/internal/app/output"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/child"
	"ocasmt/internal/text/source"
)

// The exit statuses, other than 0. A command returns one as cli.Exit("", status); any other error is exitBadInput.
const (
	exitFails    = 1
	exitBadInput = 2
	exitUnknown  = 3
)

// version is set by scripts/release. Other builds report what the Go tools recorded.
var version string

func commands() []*cli.Command {
	return []*cli.Command{
		solveCommand(),
		statesCommand(),
		simulateCommand(),
		certifyCommand(),
		verifyCommand(),
		emitCommand(),
		reportCommand(),
		crosscheckCommand(),
		benchCommand(),
		exportCommand(),
		nusmvCommand(),
	}
}

func main() {
	// Most runs end before a heap of this pace needs collecting. The memory budget still bounds the others.
	collectAt(300)
	budget.CountWholeHeap()
	child.ForwardSuspension()
	os.Exit(run(interruptible(), os.Args, os.Stdout, os.Stderr))
}

// collectAt has garbage collected when the heap has grown by percent, unless the user has set GOGC.
func collectAt(percent int) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
	}
}

// gracePeriod is how long a command has to finish its output after Ctrl-C.
const gracePeriod = 3 * time.Second

// interruptible returns a context that the first Ctrl-C ends. A second one ends the process, as does gracePeriod.
func interruptible() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		signal.Stop(signals)
		cancel(errors.New("interrupted"))
		time.Sleep(gracePeriod)
		_, _ = fmt.Fprintln(os.Stderr, "ocasmt: interrupted")
		os.Exit(exitUnknown)
	}()
	return ctx
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	out := &checkedWriter{Writer: stdout}
	if name, rest, ok := asNuSMV(args); ok {
		return runNuSMV(ctx, name, rest, out, stderr)
	}
	app := newApp(out, stderr)
	var unknown error
	app.CommandNotFound = func(_ *cli.Context, name string) { unknown = unknownCommand(app, name) }
	ordered, err := flagsFirst(app, args)
	if err == nil {
		err = errors.Join(app.RunContext(ctx, ordered), unknown)
	}
	if out.err != nil {
		err = out.err
	}
	if err == nil {
		return 0
	}
	if exit, ok := errors.AsType[cli.ExitCoder](err); ok && exit.Error() == "" {
		return exit.ExitCode()
	}
	printError(stderr, err)
	if _, unread := errors.AsType[*load.Unread](err); unread {
		return exitUnknown
	}
	if wantsJSON(app, args) && !out.used {
		printer := output.NewJSON(stdout, output.Options{})
		printer.Reject("", err)
		_ = printer.Close() // The status is the same if this is lost.
	}
	return exitBadInput
}

// printError names the program, unless the error names a file.
func printError(stderr io.Writer, err error) {
	if _, located := errors.AsType[*source.Error](err); located {
		_, _ = fmt.Fprintln(stderr, err)
	} else {
		_, _ = fmt.Fprintln(stderr, "ocasmt:", err)
	}
}

func newApp(stdout, stderr io.Writer) *cli.App {
	app := &cli.App{
		Name:      "ocasmt",
		HelpName:  "ocasmt",
		Usage:     "check CTL, LTL and synchronization on systems with one unbounded counter",
		UsageText: "ocasmt COMMAND [flags] MODEL",
		Description: `A model is a .oca file, an SMV file, or - for standard input.
"ocasmt COMMAND --help" shows a command's flags.

Example:
  ocasmt solve examples/replicas.oca`,
		Version:                   buildVersion(),
		Commands:                  append(commands(), completionCommand()),
		Writer:                    stdout,
		ErrWriter:                 stderr,
		DisableSliceFlagSeparator: true,
		ExitErrHandler:            func(*cli.Context, error) {},
		OnUsageError:              usageError,
		Action: func(c *cli.Context) error {
			if c.Args().Present() {
				return unknownCommand(c.App, c.Args().First())
			}
			cli.HelpPrinter(stderr, cli.AppHelpTemplate, c.App)
			return cli.Exit("", exitBadInput)
		},
	}
	for _, command := range app.Commands {
		command.OnUsageError, command.HideHelpCommand = usageError, true
		for _, flag := range command.Flags {
			if toggle, ok := flag.(*cli.BoolFlag); ok {
				toggle.DisableDefaultText = true
			}
		}
	}
	return app
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

var errOutput = errors.New("cannot write the output")

// checkedWriter remembers a failed write, so that no command can succeed with its output lost.
type checkedWriter struct {
	io.Writer
	used bool
	err  error
}

func (w *checkedWriter) Write(data []byte) (int, error) {
	w.used = true
	n, err := w.Writer.Write(data)
	if err == nil {
		return n, nil
	}
	if cause, ok := errors.AsType[*os.PathError](err); ok {
		err = cause.Err
	}
	w.err = fmt.Errorf("%w: %w", errOutput, err)
	return n, w.err
}
