package main

// The cli package stops reading flags at the first file, so the arguments are put in its order beforehand.

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/text/source"
)

// flagsFirst moves a command's flags before its other arguments, and rejects flags that it does not have.
func flagsFirst(app *cli.App, args []string) ([]string, error) {
	if len(args) < 2 || app.Command(args[1]) == nil {
		return args, nil
	}
	command := app.Command(args[1])
	flags, files := slices.Clone(args[:2]), []string{"--"}
	for i := 2; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			files = append(files, args[i+1:]...)
			break
		}
		if arg == "-" || !strings.HasPrefix(arg, "-") {
			files = append(files, arg)
			continue
		}
		name, _, hasValue := strings.Cut(strings.TrimLeft(arg, "-"), "=")
		if name == "h" || name == "help" {
			return []string{args[0], args[1], "--help"}, nil
		}
		flag, err := findFlag(command, name)
		if err != nil {
			return nil, err
		}
		flags = append(flags, arg)
		if takesValue(flag) && !hasValue {
			if i++; i == len(args) {
				return nil, fmt.Errorf("%s needs a value", dashed(name))
			}
			flags = append(flags, args[i])
		}
	}
	return append(flags, files...), nil
}

func takesValue(flag cli.Flag) bool {
	documented, ok := flag.(cli.DocGenerationFlag)
	return ok && documented.TakesValue()
}

func findFlag(command *cli.Command, name string) (cli.Flag, error) {
	var names []string
	for _, flag := range command.Flags {
		if slices.Contains(flag.Names(), name) {
			return flag, nil
		}
		names = append(names, flag.Names()...)
	}
	return nil, fmt.Errorf("%s has no flag %s%s", command.Name, dashed(name), source.Suggest(name, append(names, "help"), dashed))
}

func dashed(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}

func usageError(c *cli.Context, err error, _ bool) error {
	return fmt.Errorf("%w; see \"%s --help\"", err, c.Command.HelpName)
}

func unknownCommand(app *cli.App, name string) error {
	if info, err := os.Stat(name); err == nil && !info.IsDir() && strings.Contains(name, ".") {
		return fmt.Errorf("a command goes before the file, as in: ocasmt solve %s", name)
	}
	var names []string
	for _, command := range app.VisibleCommands() {
		names = append(names, command.Name)
	}
	return fmt.Errorf("there is no command %q%s", name, source.Suggest(name, names, strings.Clone))
}
