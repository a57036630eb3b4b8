package flat

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/smv/syntax"
	"ocasmt/oca"
)

// This file names the specs, of which there is one for each instance of the module that has them.

// sectionKind says what the specs of a section are. Those without a name are numbered apart for each prefix.
type sectionKind struct {
	logic  oca.Logic
	prefix string
}

var sectionKinds = map[string]sectionKind{
	"SPEC": {oca.CTL, "spec"}, "CTLSPEC": {oca.CTL, "spec"}, "INVARSPEC": {oca.Invariant, "spec"},
	"LTLSPEC": {oca.LTL, "ltl"}, "PSLSPEC": {"pslspec", "psl"}, "COMPUTE": {"compute", "compute"},
}

// specInstance is a spec in one instance of its module.
type specInstance struct {
	*syntax.Spec
	scope *entity
	name  string
}

func (f *flattener) specs(formulas []*syntax.Spec) {
	for i, spec := range formulas {
		f.log.Try(func() { f.spec(specInstance{spec, f.instances[0], "f" + strconv.Itoa(i+1)}) })
	}
	if len(formulas) > 0 {
		return
	}
	for _, s := range f.specsInOrder() {
		switch {
		case s.Body == nil:
			f.unchecked(s)
		case s.Section == "LTLSPEC":
			f.tolerantSpec(s)
		default:
			f.log.Try(func() { f.spec(s) })
		}
	}
}

// specsInOrder returns the specs in the order of the file, and the instances of each in that of their declarations.
func (f *flattener) specsInOrder() (all []specInstance) {
	for _, scope := range f.instances {
		numbers := map[string]int{}
		for _, spec := range scope.module.Specs {
			prefix := sectionKinds[spec.Section].prefix
			numbers[prefix]++
			name := prefix + strconv.Itoa(numbers[prefix])
			if spec.Name != nil {
				name = spec.Name.String()
			}
			all = append(all, specInstance{spec, scope, scope.memberName(name)})
		}
	}
	f.separateNames(all)
	slices.SortStableFunc(all, func(a, b specInstance) int { return a.Pos.Offset - b.Pos.Offset })
	return all
}

// separateNames adds "_" to a name that is taken. The specs of CTL and the invariants choose first, so that their
// names do not depend on the others, and in each of the two groups a name in the text goes before a number.
func (f *flattener) separateNames(all []specInstance) {
	turn := func(s specInstance) (n int) {
		if sectionKinds[s.Section].prefix != "spec" {
			n = 2
		}
		if s.Name == nil {
			n++
		}
		return n
	}
	taken := map[string]bool{}
	for n := range 4 {
		for i := range all {
			s := &all[i]
			if turn(*s) != n {
				continue
			}
			if n == 0 && taken[s.name] {
				f.log.Try(func() { s.Name.Start().Stopf("two specs are named %s", s.name) })
			}
			for taken[s.name] {
				f.meter.Check()
				s.name += "_"
			}
			taken[s.name] = true
		}
	}
}

// tolerantSpec adds a spec that is left unchecked if it has an error, so that the others can still be checked.
func (f *flattener) tolerantSpec(s specInstance) {
	bits := len(f.history)
	if problem := syntax.Attempt(func() { f.spec(s) }); problem != nil {
		f.history = f.history[:bits]
		failed := *s.Spec
		failed.Problem, s.Spec = problem, &failed
		f.unchecked(s)
	}
}

func (f *flattener) unchecked(s specInstance) {
	if e := s.Problem; e != nil {
		note := fmt.Sprintf("%s:%d:%d: %s is not checked: %s", e.File, e.Line, e.Column, s.name, e.Message)
		f.model.Notes = append(f.model.Notes, note)
	}
	text := &formula.Formula{Op: formula.Unchecked, Name: strings.Join(strings.Fields(s.Text), " ")}
	f.model.Specs = append(f.model.Specs, Spec{Name: s.name, Formula: text, Logic: sectionKinds[s.Section].logic})
}

func (f *flattener) spec(s specInstance) {
	scope := s.scope
	if s.Context != nil {
		if scope = f.resolve(s.Context, scope).entity; scope == nil || scope.module == nil {
			s.Context.Start().Stopf("%s is not an instance of a module", s.Context)
		}
	}
	w := &specWriter{flattener: f, scope: scope, root: s.Body, logic: sectionKinds[s.Section].logic}
	var root *formula.Formula
	switch {
	case w.logic != oca.Invariant:
		root = w.formula(s.Body, nil)
	case s.Body.HasTemporal:
		s.Body.Start().Stopf("an INVARSPEC cannot have temporal operators; use CTLSPEC")
	default:
		w.root = nil
		root = node(formula.AG, w.invariant(s.Body, nil), nil)
	}
	f.model.Specs = append(f.model.Specs, Spec{Name: s.name, Formula: root, Atoms: w.atoms, Logic: w.logic})
}
