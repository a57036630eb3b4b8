package main

// The completion scripts are made from the commands' own lists of flags, so they cannot fall behind.

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"
)

// flagValues lists the words that may follow a flag.
var flagValues = [][2]string{
	{"engine", "auto direct smt"}, {"solver", "z3 cvc5"}, {"deadlock", "error prune stutter"}, {"states", "auto listed symbolic"},
}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "write a script that lets a shell complete commands and flags",
		ArgsUsage: "bash|zsh|fish",
		Description: `Examples:
  source <(ocasmt completion bash)
  source <(ocasmt completion zsh)
  ocasmt completion fish | source`,
		Action: completion,
	}
}

func completion(c *cli.Context) error {
	var script string
	switch strings.Join(c.Args().Slice(), " ") {
	case "bash":
		script = bashCompletion(c.App)
	case "zsh":
		script = "(( $+functions[compdef] )) || { autoload -U compinit && compinit; }\n" +
			"autoload -U +X bashcompinit && bashcompinit\n" + bashCompletion(c.App)
	case "fish":
		script = fishCompletion(c.App)
	default:
		return errors.New("completion takes the name of a shell: bash, zsh or fish")
	}
	_, err := io.WriteString(c.App.Writer, script)
	return err
}

func bashCompletion(app *cli.App) string {
	var names, flags, values strings.Builder
	for _, command := range app.VisibleCommands() {
		fmt.Fprintf(&names, "%s ", command.Name)
		fmt.Fprintf(&flags, "      %s) offered=\"", command.Name)
		for _, flag := range command.VisibleFlags() {
			if name := flag.Names()[0]; name != "help" {
				fmt.Fprintf(&flags, "%s ", dashed(name))
			}
		}
		flags.WriteString("--help\" ;;\n")
	}
	for _, flag := range flagValues {
		fmt.Fprintf(&values, "      *' --%s') offered=\"%s\" ;;\n", flag[0], flag[1])
	}
	return fmt.Sprintf(`_ocasmt() {
  local word="${COMP_WORDS[COMP_CWORD]}" offered=""
  if [ "$COMP_CWORD" -eq 1 ]; then
    offered="%s--help --version"
  elif [[ "$word" == -* ]]; then
    case "${COMP_WORDS[1]}" in
%s    esac
  else
    case "${COMP_WORDS[1]} ${COMP_WORDS[COMP_CWORD-1]}" in
%s      'export --format') offered="oca dot smv vmt" ;;
      'completion completion') offered="bash zsh fish" ;;
    esac
  fi
  COMPREPLY=($(compgen -W "$offered" -- "$word"))
}
complete -o default -F _ocasmt ocasmt
`, &names, &flags, &values)
}

func fishCompletion(app *cli.App) string {
	var script strings.Builder
	quote := strings.NewReplacer(`\`, `\\`, `'`, `\'`, "`", "")
	for _, command := range app.VisibleCommands() {
		fmt.Fprintf(&script, "complete -c ocasmt -n __fish_use_subcommand -f -a %s -d '%s'\n", command.Name, quote.Replace(command.Usage))
		for _, flag := range command.VisibleFlags() {
			name, kind := flag.Names()[0], "-l"
			if len(name) == 1 {
				kind = "-s"
			}
			fmt.Fprintf(&script, "complete -c ocasmt -n '__fish_seen_subcommand_from %s' %s %s", command.Name, kind, name)
			if takesValue(flag) {
				script.WriteString(" -r")
			}
			for _, values := range flagValues {
				if values[0] == name {
					fmt.Fprintf(&script, " -f -a '%s'", values[1])
				}
			}
			if documented, ok := flag.(cli.DocGenerationFlag); ok {
				fmt.Fprintf(&script, " -d '%s'", quote.Replace(documented.GetUsage()))
			}
			script.WriteString("\n")
		}
	}
	return script.String()
}
