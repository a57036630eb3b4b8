package main

// NuSMV's flags do not follow the rules of the other commands, so they go to package nusmv as they are.

import (
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/nusmv"
	"ocasmt/internal/base/limits"
)

// nusmvCommand only lists the command. It is run before the flags are read.
func nusmvCommand() *cli.Command {
	return &cli.Command{
		Name:      "nusmv",
		Usage:     "take NuSMV's flags and commands, and answer as it does",
		ArgsUsage: "[NuSMV's flags] MODEL",
		Description: `The program does the same under the name NuSMV or nuXmv. "ocasmt nusmv -h" lists the flags and commands.

Example:
  ocasmt nusmv -dcx examples/queue.smv`,
	}
}

// asNuSMV reports whether the arguments ask for NuSMV's manner, and returns the name for its prompt and its own arguments.
func asNuSMV(args []string) (name string, rest []string, ok bool) {
	for _, name := range []string{"NuSMV", "nuXmv"} {
		if strings.HasPrefix(strings.ToLower(filepath.Base(args[0])), strings.ToLower(name)) {
			return name, args[1:], true
		}
	}
	if len(args) > 1 && args[1] == "nusmv" {
		return "NuSMV", args[2:], true
	}
	return "", nil, false
}

// runNuSMV takes its limits from the environment, since a program that drives NuSMV has no flags for them.
func runNuSMV(ctx context.Context, name string, args []string, stdout *checkedWriter, stderr io.Writer) int {
	given := os.Getenv("OCASMT_TIMEOUT")
	timeout, timeoutErr := parseTimeout(cmp.Or(given, "60s"))
	memory, memoryErr := parseMemory(os.Getenv("OCASMT_MEMORY"))
	if err := cmp.Or(timeoutErr, memoryErr); err != nil {
		_, _ = io.WriteString(stderr, strings.NewReplacer("--timeout", "OCASMT_TIMEOUT", "--memory", "OCASMT_MEMORY").Replace(err.Error())+"\n")
		return exitBadInput
	}
	program := nusmv.Program{
		Name: name, Version: buildVersion(), Stdin: os.Stdin, Stdout: stdout, Stderr: stderr,
		Timeout: timeout, Memory: min(memory, limits.Heap()),
	}
	if given != "" {
		program.FiniteTimeout = timeout
	}
	debug.SetMemoryLimit(program.Memory)
	status := program.Run(ctx, args)
	if stdout.err != nil {
		printError(stderr, stdout.err)
		return exitBadInput
	}
	return status
}
