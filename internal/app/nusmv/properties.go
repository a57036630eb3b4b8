package nusmv

// This file reads the model, and keeps its specs under the numbers that NuSMV gives them.

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"

	"ocasmt/internal/app/load"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/check"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/ts"
	"ocasmt/oca"
	"ocasmt/solver"
)

// kind is what NuSMV says of the specs of some sections.
type kind struct {
	sections []string
	// name is for a list of specs, noun for a verdict, and title for a trace.
	name, noun, title string
	// flag chooses the kind in a command, and skip leaves it out of a run without commands.
	flag, skip string
	// logic is that of a formula in a command, if it may have one.
	logic oca.Logic
}

var (
	ctl       = &kind{[]string{"SPEC", "CTLSPEC"}, "CTL", "specification", "CTL", "-c", "-is", oca.CTL}
	compute   = &kind{[]string{"COMPUTE"}, "Quantitative", "the result of", "", "-q", "-ic", ""}
	ltl       = &kind{[]string{"LTLSPEC"}, "LTL", "specification", "LTL", "-l", "-ils", oca.LTL}
	psl       = &kind{[]string{"PSLSPEC"}, "PSL", "specification", "PSL", "-s", "-ips", ""}
	invariant = &kind{[]string{"INVARSPEC"}, "Invar", "invariant", "AG alpha", "-i", "-ii", oca.Invariant}
	// kinds has them in the order in which they are numbered and checked.
	kinds = []*kind{ctl, compute, ltl, psl, invariant}
)

// property is a spec, with what is known of it.
type property struct {
	ts.Spec
	kind *kind
	// system has the spec's variables. A formula in a command has one of its own.
	system *ts.System
	// answer is "true", "false" or a value, once there is one. trace is the number of its counterexample, or 0.
	answer string
	trace  int
}

// text returns the spec as NuSMV prints it. That of main ends in a space.
func (p *property) text() string {
	text := p.Source.AsNuSMV()
	if p.Instance != "" {
		return text + " IN " + p.Instance
	}
	if p.kind == compute {
		return text
	}
	return text + " "
}

// read reads the model, unless that has been done.
func (s *session) read() error {
	if s.system != nil {
		return nil
	}
	if s.variables["input_file"] == "" {
		return errors.New("no model is given: name a file")
	}
	file, err := os.Open(s.variables["input_file"])
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	if s.text, err = io.ReadAll(io.LimitReader(file, limits.FileSize+1)); err != nil {
		return err
	}
	s.system, err = s.add()
	return err
}

// add elaborates the model, and adds to the properties the given formulas or else its own specs.
func (s *session) add(formulas ...elaborate.Formula) (*ts.System, error) {
	opts := load.Options{Formulas: formulas, Check: check.Options{Options: solver.Options{Memory: s.Memory}}}
	m, err := load.SMV(s.ctx, s.variables["input_file"], s.text, opts)
	if err != nil {
		return nil, err
	}
	s.note(m.System.Notes...)
	specs := slices.SortedStableFunc(slices.Values(m.System.Specs), func(a, b ts.Spec) int { return a.Turn - b.Turn })
	for _, k := range kinds {
		for _, spec := range specs {
			if slices.Contains(k.sections, spec.Source.Section) {
				s.properties = append(s.properties, &property{Spec: spec, kind: k, system: m.System})
			}
		}
	}
	return m.System, nil
}

// choose returns the property that -n, -P or -p gives, or else all of the wanted kinds.
func (s *session) choose(a arguments, wanted func(*kind) bool) ([]*property, error) {
	if err := s.read(); err != nil {
		return nil, err
	}
	var index int
	switch {
	case a.has("-p"):
		possible := slices.DeleteFunc(slices.Clone(kinds), func(k *kind) bool { return !wanted(k) })
		if len(possible) != 1 || possible[0].logic == "" {
			return nil, errors.New("-p is supported for one of CTL, LTL and invariants")
		}
		index = len(s.properties)
		if _, err := s.add(elaborate.Formula{Text: a.values["-p"], Logic: possible[0].logic}); err != nil {
			return nil, err
		}
	case a.has("-P"):
		index = slices.IndexFunc(s.properties, func(p *property) bool { return p.Source.Name != nil && p.Name == a.values["-P"] })
	case a.has("-n"):
		var err error
		if index, err = strconv.Atoi(a.values["-n"]); err != nil {
			index = -1
		}
	default:
		return slices.DeleteFunc(slices.Clone(s.properties), func(p *property) bool { return !wanted(p.kind) }), nil
	}
	if index < 0 || index >= len(s.properties) || !wanted(s.properties[index].kind) {
		return nil, fmt.Errorf("there is no property %s of the kind that is asked for", cmp.Or(a.values["-P"], a.values["-n"]))
	}
	return s.properties[index : index+1], nil
}

func (s *session) showProperties(a arguments) error {
	chosen, err := s.choose(a, a.kinds())
	if err != nil {
		return err
	}
	s.printf("**** PROPERTY LIST [ Type, Status, Counter-example Number, Name ] ****\n")
	s.printf("--------------------------  PROPERTY LIST  -------------------------\n")
	for _, p := range chosen {
		status := cmp.Or(map[string]string{"": "Unchecked", "true": "True", "false": "False"}[p.answer], p.answer)
		trace, name := "N/A", "N/A"
		if p.trace > 0 {
			trace = strconv.Itoa(p.trace)
		}
		if p.Source.Name != nil {
			name = p.Name
		}
		s.printf("%03d :%s\n  [%-15s%-15s%-7s%s]\n", slices.Index(s.properties, p), p.text(), p.kind.name, status, trace, name)
	}
	return nil
}
