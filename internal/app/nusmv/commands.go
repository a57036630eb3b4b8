package nusmv

// This file lists the commands, and has those that deal with variables.

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// command is what a word stands for. Its flags are listed as flagsObeyed is. It takes other words only if free is set.
type command struct {
	flags string
	free  bool
	run   func(arguments) error
}

var errQuit = errors.New("quit")

func (s *session) commands() map[string]command {
	all := map[string]command{
		"set":                    {"", true, s.setCommand},
		"unset":                  {"", true, s.unset},
		"read_model":             {"-i:", false, s.readModel},
		"reset":                  {"", false, func(arguments) error { s.system, s.properties, s.traces = nil, nil, nil; return nil }},
		"check_property":         {"-n: -P: -p: -c -l -i -s -q", false, s.checkProperty},
		"show_property":          {"-n: -P: -c -l -i -s -q -o:", false, s.showProperties},
		"show_traces":            {"-p: -a -t -v -o:", true, s.showTraces},
		"print_reachable_states": {"-o:", false, func(arguments) error { return s.framed(s.printReachable) }},
		"check_fsm":              {"-o:", false, s.checkTotality},
		"echo":                   {"-2 -n", true, s.echo},
		"quit":                   {"-s -x", false, func(arguments) error { return errQuit }},
		"dynamic_var_ordering":   {"-d -e: -f:", false, func(arguments) error { return nil }},
	}
	// NuSMV builds a model in stages. Here each of them reads it, if that is still to be done.
	for name, flags := range map[string]string{
		"go": "-f", "go_bmc": "-f", "go_msat": "-f", "bmc_setup": "-f", "flatten_hierarchy": "-d -e", "encode_variables": "-i: -n",
		"build_model": "-f -m:", "build_flat_model": "-f", "build_boolean_model": "-f", "compute_reachable": "-k: -t:",
	} {
		all[name] = command{flags, false, func(arguments) error { return s.read() }}
	}
	checks := func(k *kind, flags, names string) {
		for name := range strings.FieldsSeq(names) {
			isBounded := strings.Contains(name, "bmc")
			all[name] = command{"-n: -P: -p: " + flags, false, func(a arguments) error { return s.checkKind(a, k, isBounded) }}
		}
	}
	checks(ctl, "-o:", "check_ctlspec check_spec")
	checks(compute, "-o:", "check_compute compute")
	checks(psl, "-o:", "check_pslspec")
	checks(ltl, "-o:", "check_ltlspec")
	checks(ltl, "-k: -l: -N -c", "check_ltlspec_bmc check_ltlspec_bmc_inc check_ltlspec_sbmc check_ltlspec_sbmc_inc msat_check_ltlspec_bmc")
	checks(ltl, "-k: -i -d -e", "check_ltlspec_ic3 check_ltlspec_klive")
	checks(invariant, "-o: -s: -e: -t: -k: -j:", "check_invar")
	checks(invariant, "-k: -a: -s", "check_invar_bmc msat_check_invar_bmc")
	checks(invariant, "-k: -K: -a: -s:", "check_invar_bmc_inc")
	checks(invariant, "-k: -i -d", "check_invar_ic3")
	return all
}

func (s *session) echo(a arguments) error {
	text := strings.Join(append(a.rest, map[bool]string{false: "\n"}[a.has("-n")]), " ")
	if a.has("-2") {
		_, _ = io.WriteString(s.Stderr, text)
	} else {
		s.printf("%s", text)
	}
	return nil
}

func (s *session) setCommand(a arguments) error {
	switch len(a.rest) {
	case 1:
		return s.set(a.rest[0], "1")
	case 2:
		return s.set(a.rest[0], a.rest[1])
	}
	return errors.New("set takes a name, and perhaps a value")
}

// unset turns a variable off. One that has a default goes back to it.
func (s *session) unset(a arguments) error {
	for _, name := range a.rest {
		s.variables[name] = cmp.Or(map[string]string{"bmc_length": defaultBound}[name], "0")
	}
	return nil
}

const defaultBound = "10"

// fixedVariables has those of NuSMV that would change what a model means or what is printed, each with the value that is supported.
var fixedVariables = map[string]string{
	"backward_compatibility": "0", "use_ansi_c_div_op": "1", "parser_is_lax": "0", "pp_list": "", "output_word_format": "10",
	"prop_print_method": "formula", "traces_regexp": "", "traces_show_defines": "1", "check_fsm": "0", "autoexec": "",
	"nusmv_stdout": "", "nusmv_stderr": "", "nusmv_stdin": "",
}

// set gives a variable a value. As in NuSMV, any name may have one. Most only tune NuSMV, and are not read.
func (s *session) set(name, value string) error {
	only, isFixed := fixedVariables[name]
	if isFixed && value != only || name == "default_trace_plugin" && plugins[value] == nil {
		return fmt.Errorf("the value %q of %s is not supported", value, name)
	}
	if _, err := strconv.ParseUint(value, 10, 31); err != nil && name == "bmc_length" {
		return fmt.Errorf("the bound %q is not supported", value)
	}
	s.variables[name] = value
	return nil
}

// isSet returns the value of a variable that is on or off.
func (s *session) isSet(name string, otherwise bool) bool {
	value, ok := s.variables[name]
	return ok && value != "0" && value != "false" || !ok && otherwise
}

func (s *session) readModel(a arguments) error {
	if s.system != nil {
		return errors.New("a model has been read already; reset drops it")
	}
	s.variables["input_file"] = cmp.Or(a.values["-i"], s.variables["input_file"])
	return s.read()
}

func (s *session) checkKind(a arguments, k *kind, isBounded bool) error {
	var bound string
	if isBounded {
		bound = cmp.Or(a.values["-k"], s.variables["bmc_length"])
		if _, err := strconv.ParseUint(bound, 10, 31); err != nil {
			return fmt.Errorf("the bound %q is not supported", bound)
		}
	}
	chosen, err := s.choose(a, func(other *kind) bool { return other == k })
	if err != nil {
		return err
	}
	return s.check(chosen, bound)
}

func (s *session) checkProperty(a arguments) error {
	chosen, err := s.choose(a, a.kinds())
	if err != nil {
		return err
	}
	return s.check(chosen, "")
}

// kinds returns a test for those that the flags of check_property and show_property name, or for all if they name none.
func (a arguments) kinds() func(*kind) bool {
	isNamed := func(k *kind) bool { return a.has(k.flag) }
	if !slices.ContainsFunc(kinds, isNamed) {
		return func(*kind) bool { return true }
	}
	return isNamed
}
