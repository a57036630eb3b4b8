// Package nusmv answers in NuSMV's manner, for the programs that drive it. It is a front over package check.
//
// This file reads the flags, shell.go the lines of a script, and verdicts.go checks the specs and prints the verdicts.
// Standard output has only lines that NuSMV would print, after a banner. Notes and reasons go to standard error.
package nusmv

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"ocasmt/internal/ts"
)

// Program is what a run is given, besides its arguments.
type Program struct {
	// Name is the one in the prompt.
	Name, Version  string
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Timeout limits the time for each spec of a model with an integer, and FiniteTimeout that of any other. Zero means no limit.
	Timeout, FiniteTimeout time.Duration
	Memory                 int64
}

// The exit statuses, other than 0. The first two are NuSMV's.
const (
	exitError   = 1
	exitUsage   = 2
	exitUnknown = 3
)

// The flags. One that ends in a colon takes a value. Those that tune only change how NuSMV works, and not what it answers.
const (
	flagsObeyed = "-h -help --help -quiet -int -source: -load: -dcx -n: -is -ils -ips -ii -ic -r -ctt -lp -bmc -bmc_length: -a:"
	flagsTuning = "-dynamic -coi -df -f -flt -AG -mono -noaffinity -s -iwl95preorder -iwls95preorder -disable_daggifier " +
		"-disable_sexp2bdd_caching -disable_syntactic_checks -keep_single_value_vars -boolean_conversion_uses_predicate_normalization " +
		"-v: -i: -t: -m: -cp: -thresh: -iwls95: -bdd_soh: -ojeba: -sat_solver: -rin: -sin:"
)

const banner = "*** This is NuSMV-compatible mode of ocasmt %s\n*** It is not NuSMV, and shares no code with it.\n\n"

// session is the state of a run.
type session struct {
	Program
	ctx context.Context
	// variables has what set has given.
	variables map[string]string
	// showAccepting says that a spec of CTL is followed by the states in which it holds.
	showAccepting bool

	// text and system are those of the model, once it has been read.
	text       []byte
	system     *ts.System
	properties []*property
	traces     []trace

	// told has the notes that have been printed.
	told            map[string]bool
	failed, unknown bool
}

// Run does what NuSMV would with these arguments, and returns the exit status. That of a false spec is 0.
func (p Program) Run(ctx context.Context, args []string) int {
	s := &session{Program: p, ctx: ctx, variables: map[string]string{}, told: map[string]bool{}}
	flags, err := parse(args, flagsObeyed+" "+flagsTuning)
	if err == nil {
		err = s.configure(flags)
	}
	if err != nil {
		s.report(fmt.Errorf("%w; -h lists the flags", err))
		return exitUsage
	}
	help := flags.has("-h") || flags.has("-help") || flags.has("--help")
	if help || !flags.has("-quiet") {
		s.printf(banner, p.Version)
	}
	switch script := cmp.Or(flags.values["-source"], flags.values["-load"]); {
	case help:
		s.usage()
	case script != "" || flags.has("-int"):
		s.interact(script)
	default:
		s.report(s.batch(flags))
	}
	switch {
	case s.failed:
		return exitError
	case s.unknown:
		return exitUnknown
	}
	return 0
}

func (s *session) configure(flags arguments) error {
	if len(flags.rest) > 1 {
		return fmt.Errorf("there must be one model, but there are %q", flags.rest)
	}
	if s.showAccepting = flags.has("-a"); s.showAccepting && flags.values["-a"] != "print" {
		return errors.New("-a with a file is not supported")
	}
	if flags.has("-dcx") {
		s.variables["counter_examples"] = "0"
	}
	s.variables["input_file"] = strings.Join(flags.rest, "")
	return s.set("bmc_length", cmp.Or(flags.values["-bmc_length"], defaultBound))
}

func (s *session) usage() {
	list := strings.NewReplacer(":", " VALUE", " ", ", ")
	s.printf("Usage: %s [flags] MODEL\n\nThese flags are obeyed as NuSMV does, and -a print gives the accepting states:\n  %s\n\n", s.Name, list.Replace(flagsObeyed))
	s.printf("These are accepted, and change nothing:\n  %s\n\n", list.Replace(flagsTuning))
	s.printf("The commands of -source and -int:\n  %s\n", strings.Join(slices.Sorted(maps.Keys(s.commands())), ", "))
	s.printf("\nExample:\n  ocasmt nusmv -dcx examples/queue.smv\n")
}

// batch checks the model, as a run without commands does.
func (s *session) batch(flags arguments) error {
	if err := s.read(); err != nil {
		return err
	}
	if flags.has("-lp") {
		return s.showProperties(arguments{})
	}
	if flags.has("-ctt") {
		s.report(s.checkTotality(arguments{}))
	}
	chosen, err := s.choose(flags, func(k *kind) bool { return !flags.has(k.skip) && (!flags.has("-bmc") || k != ctl && k != compute) })
	if err != nil {
		return err
	}
	var bound string
	if flags.has("-bmc") {
		bound = s.variables["bmc_length"]
	}
	if err := s.check(chosen, bound); err != nil || !flags.has("-r") {
		return err
	}
	return s.printReachable()
}

// arguments has the flags of a command with their values, and then its other words.
type arguments struct {
	values map[string]string
	rest   []string
}

func (a arguments) has(flag string) bool {
	_, ok := a.values[flag]
	return ok
}

// parse reads words by a list of flags in the form of flagsObeyed.
func parse(words []string, known string) (arguments, error) {
	a, flags := arguments{values: map[string]string{}}, strings.Fields(known)
	for i := 0; i < len(words); i++ {
		switch word := words[i]; {
		case !strings.HasPrefix(word, "-"):
			a.rest = append(a.rest, word)
		case slices.Contains(flags, word+":") && i+1 < len(words):
			i++
			a.values[word] = words[i]
		case slices.Contains(flags, word+":"):
			return a, fmt.Errorf("the flag %s needs a value", word)
		case slices.Contains(flags, word) && !strings.HasSuffix(word, ":"):
			a.values[word] = ""
		default:
			return a, fmt.Errorf("the flag %s is not supported", word)
		}
	}
	return a, nil
}

// printf leaves a failed write to the owner of Stdout.
func (s *session) printf(format string, args ...any) { _, _ = fmt.Fprintf(s.Stdout, format, args...) }

func (s *session) warn(text string) { _, _ = fmt.Fprintln(s.Stderr, text) }

// note prints each text once.
func (s *session) note(texts ...string) {
	for _, text := range texts {
		if !s.told[text] {
			s.told[text] = true
			s.warn("note: " + text)
		}
	}
}

var place = regexp.MustCompile(`(?m)^((?:\w:)?[^:\n]+):(\d+):\d+: `)

// report prints an error, if there is one, with its places in the form that NuSMV gives them.
func (s *session) report(err error) {
	if err != nil {
		s.failed = true
		s.warn(place.ReplaceAllString(err.Error(), "file $1: line $2: "))
	}
}
