package elaborate

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/ts"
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
	"LTLSPEC": {oca.LTL, "ltl"}, "PSLSPEC": {"pslspec", "psl"}, "COMPUTE": {oca.Compute, "compute"},
}

// specInstance is a spec in one instance of its module.
type specInstance struct {
	*syntax.Spec
	scope *entity
	name  string
}

func (f *elaborator) specs(formulas []*syntax.Spec) {
	for i, spec := range formulas {
		f.log.Try(func() { f.spec(specInstance{spec, f.instances[0], "f" + strconv.Itoa(i+1)}) })
	}
	if len(formulas) > 0 {
		return
	}
	f.noteUnusedSpecs()
	for _, s := range f.specsInOrder() {
		switch {
		case s.Body == nil && s.Distance == nil:
			f.unchecked(s)
		case sectionKinds[s.Section].prefix != "spec":
			f.tolerantSpec(s)
		default:
			f.log.Try(func() { f.spec(s) })
		}
	}
}

// specsInOrder returns the specs in the order of the file, and the instances of each in that of their declarations.
func (f *elaborator) specsInOrder() (all []specInstance) {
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
func (f *elaborator) separateNames(all []specInstance) {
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
func (f *elaborator) tolerantSpec(s specInstance) {
	if problem := syntax.Attempt(func() { f.spec(s) }); problem != nil {
		failed := *s.Spec
		failed.Problem, s.Spec = problem, &failed
		f.unchecked(s)
	}
}

func (f *elaborator) unchecked(s specInstance) {
	spec := s.heading(sectionKinds[s.Section].logic)
	spec.Formula = &formula.Formula{Op: formula.Unchecked, Name: strings.Join(strings.Fields(s.Text), " ")}
	if e := s.Problem; e != nil {
		f.notef("%s:%d:%d: %s is not checked: %s", e.File, e.Line, e.Column, s.name, e.Message)
		spec.Problem = e.Message
	}
	f.system.Specs = append(f.system.Specs, spec)
}

// heading returns the spec without its formula.
func (s specInstance) heading(logic oca.Logic) ts.Spec {
	return ts.Spec{Name: s.name, Logic: logic, Pos: s.Pos, Source: s.Spec, Instance: s.scope.name, Turn: s.scope.turn}
}

func (f *elaborator) spec(s specInstance) {
	scope := s.scope
	if s.Context != nil {
		if scope = f.resolve(s.Context, scope).entity; scope == nil || scope.module == nil {
			s.Context.Start().Stopf("%s is not an instance of a module", s.Context)
		}
	}
	w := &specWriter{elaborator: f, scope: scope, root: s.Body, logic: sectionKinds[cmp.Or(s.CheckedAs, s.Section)].logic}
	spec := s.heading(w.logic)
	spec.Instance = scope.name
	spec.Reads = f.reading(func() {
		switch {
		case w.logic == oca.Compute:
			spec.Formula = w.distance(s.Distance)
		case w.logic != oca.Invariant:
			spec.Formula = w.formula(s.Body, nil)
		case s.Body.HasTemporal:
			s.Body.Start().Stopf("an INVARSPEC cannot have temporal operators; use CTLSPEC")
		default:
			w.root = nil
			spec.Formula = node(formula.AG, w.invariant(s.Body, nil), nil)
		}
	})
	if spec.Atoms = w.atoms; w.logic != oca.Compute && s.Section != "PSLSPEC" {
		spec.Split = w.split(s.Body) // The parts of a PSLSPEC are not those that were written.
	}
	f.system.Specs = append(f.system.Specs, spec)
}

// noteUnusedSpecs tells of the specs that are not checked because their module has no instance.
func (f *elaborator) noteUnusedSpecs() {
	used := map[*syntax.Spec]bool{}
	for _, scope := range f.instances {
		for _, spec := range scope.module.Specs {
			used[spec] = true
		}
	}
	for _, m := range f.tree.Modules {
		if len(m.Specs) > 0 && !used[m.Specs[0]] {
			f.notef("%v: the module %s has no instance, so its %s not checked", m.Specs[0].Pos, m.Name.Text,
				map[bool]string{true: "spec is", false: "specs are"}[len(m.Specs) == 1])
		}
	}
}
