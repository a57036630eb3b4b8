package main

// The cli package stops reading flags at the first file, so the arguments are put in its order beforehand.

import (
	"cmp"
	"fmt"
	"math/big"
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
		name, value, hasValue := strings.Cut(strings.TrimLeft(arg, "-"), "=")
		if len(arg) > len("-D") && strings.HasPrefix(arg, "-D") && name != "D" {
			name, value, hasValue = "D", arg[len("-D"):], true // As for a compiler, the value may follow at once.
		}
		if name == "h" || name == "help" {
			return []string{args[0], args[1], "--help"}, nil
		}
		flag, err := findFlag(command, name)
		if err != nil {
			return nil, err
		}
		if !takesValue(flag) {
			flags = append(flags, arg)
			continue
		}
		if !hasValue {
			if i++; i == len(args) {
				return nil, fmt.Errorf("%s needs a value", dashed(name))
			}
			value = args[i]
		}
		flags = append(flags, dashed(name), decimal(flag, value))
	}
	return append(flags, files...), nil
}

// decimal drops the zeros before a number, for which the flag package would read it as octal.
func decimal(flag cli.Flag, value string) string {
	switch flag.(type) {
	case *cli.IntFlag, *cli.Uint64Flag:
		if n, ok := new(big.Int).SetString(value, 10); ok {
			return n.String()
		}
	}
	return value
}

// wantsJSON reports whether the arguments, which may be bad in other ways, give a command its flag --json.
func wantsJSON(app *cli.App, args []string) bool {
	if len(args) < 2 || app.Command(args[1]) == nil {
		return false
	}
	_, err := findFlag(app.Command(args[1]), "json")
	return err == nil && slices.ContainsFunc(args[2:], func(arg string) bool {
		return strings.HasPrefix(arg, "-") && strings.TrimLeft(strings.TrimSuffix(arg, "=true"), "-") == "json"
	})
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
	if nearest := cmp.Or(synonyms[name], source.Nearest(name, names)); nearest != "" {
		return fmt.Errorf("there is no command %q; did you mean %s?", name, nearest)
	}
	return fmt.Errorf("there is no command %q; the commands are %s", name, strings.Join(names, ", "))
}

// synonyms has the commands that other words are likely to mean.
var synonyms = map[string]string{"check": "solve", "run": "solve", "mc": "solve", "prove": "solve", "convert": "export"}
