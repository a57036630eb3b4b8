package pass

import (
	"encoding/binary"
	"maps"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// This file cuts a system down to a cone of influence: the variables that some terms read, those that their assignments
// read, and so on. Every cone also has whatever can end a path, which is each constraint that is no mere definition.
//
// What is left out has a step whenever the cone has one, so the two systems are bisimilar, and every operator keeps its
// meaning. But that step may be a fault. So the Doubtful variables must be in some cone that is searched for errors.

// ConeOfSpecs returns s cut down to what any of its specs depends on.
func ConeOfSpecs(meter *budget.Meter, s *ts.System) *ts.System {
	in := NewInfluence(meter, s)
	cone := in.least
	for _, spec := range s.Specs {
		cone = cone.Union(in.Of(meter, spec))
	}
	return in.Cut(meter, cone, s.Specs, false)
}

// Influence knows what each variable of a system depends on.
type Influence struct {
	system *ts.System
	number map[*ts.Variable]int
	// steps and initials have the values that the steps and the initial states give each variable.
	steps, initials map[*ts.Variable][]*ts.Term
	// defines has the variable of each constraint that only gives it a value.
	defines map[*ts.Constraint]*ts.Variable
	// ties has the other constraints on the initial states.
	ties []*ts.Term
	// least is in every cone.
	least Cone
	// Initial is the least cone that Cut leaves no Stale variable beside, unless it is to name them.
	Initial Cone
	// Doubtful has the variables whose assignments may be faults.
	Doubtful []*ts.Variable
}

// Cone is a set of variables and inputs that is closed under influence.
type Cone map[*ts.Variable]bool

// Union returns the cone that has two others.
func (c Cone) Union(other Cone) Cone {
	union := maps.Clone(c)
	maps.Copy(union, other)
	return union
}

// NewInfluence analyses s.
func NewInfluence(meter *budget.Meter, s *ts.System) *Influence {
	in := &Influence{
		system: s, number: map[*ts.Variable]int{}, defines: map[*ts.Constraint]*ts.Variable{},
		steps: map[*ts.Variable][]*ts.Term{}, initials: map[*ts.Variable][]*ts.Term{},
	}
	for i, v := range slices.Concat(s.Variables, s.Inputs) {
		in.number[v] = i
	}
	b, roots := ts.NewBuilder(meter, s.Main), []*ts.Term{}
	for _, r := range []*ts.Relation{&s.Always, &s.Init, &s.Step} {
		for _, a := range r.Assignments {
			if r != &s.Init {
				in.steps[a.Variable] = append(in.steps[a.Variable], a.Value)
			}
			if r != &s.Step {
				in.initials[a.Variable] = append(in.initials[a.Variable], a.Value)
			}
			if mayBeEmpty(a.Value) {
				roots = append(roots, b.Read(a.Variable, 0))
			} else if !fits(a.Value, a.Variable) {
				in.Doubtful = append(in.Doubtful, a.Variable)
			}
		}
	}
	in.ties = in.findDefinitions(b, &s.Init, in.initials)
	roots = append(roots, in.findDefinitions(b, &s.Step, in.steps)...)
	for _, c := range s.Always.Constraints {
		roots = append(roots, c.Condition)
	}
	for _, start := range s.Starts {
		roots = append(roots, start.Terms()...)
	}
	for _, f := range s.Fairness {
		for _, atom := range f.Atoms() {
			if atom.Condition.IsPartial() {
				roots = append(roots, atom.Condition)
			}
		}
	}
	in.least = in.widened(meter, Cone{}, roots...)
	in.Initial = in.widened(meter, in.least, in.ties...)
	return in
}

// findDefinitions adds to values each constraint of r that only gives a variable a value, as an assignment would. It returns the others.
func (in *Influence) findDefinitions(b ts.Builder, r *ts.Relation, values map[*ts.Variable][]*ts.Term) (others []*ts.Term) {
	for i, c := range r.Constraints {
		v, value := b.Definition(c.Condition)
		if v != nil && values[v] == nil && fits(value, v) {
			values[v], in.defines[&r.Constraints[i]] = []*ts.Term{value}, v
		} else {
			others = append(others, c.Condition)
		}
	}
	return others
}

// closure adds to a set the variables that the roots read, and those that their values in any of the tables read in turn.
func closure(meter *budget.Meter, set Cone, roots []*ts.Term, tables ...map[*ts.Variable][]*ts.Term) Cone {
	set, roots = maps.Clone(set), slices.Clone(roots)
	walk := ts.Walker(func(t *ts.Term) bool {
		if t.Op == ts.Var && !set[t.Variable] {
			set[t.Variable] = true
			for _, values := range tables {
				roots = append(roots, values[t.Variable]...)
			}
		}
		return true
	})
	for len(roots) > 0 {
		meter.Check()
		root := roots[0]
		roots = roots[1:]
		walk(root)
	}
	return set
}

// widened returns the least cone that has a given one, and what the terms read.
func (in *Influence) widened(meter *budget.Meter, cone Cone, terms ...*ts.Term) Cone {
	return closure(meter, cone, terms, in.steps, in.initials)
}

// With returns the least cone that has some variables.
func (in *Influence) With(meter *budget.Meter, variables ...*ts.Variable) Cone {
	b, terms := ts.NewBuilder(meter, in.system.Main), make([]*ts.Term, len(variables))
	for i, v := range variables {
		terms[i] = b.Read(v, 0)
	}
	return in.widened(meter, in.least, terms...)
}

// Of returns the cone of a spec. Unless it is an invariant, that has the fairness constraints too.
func (in *Influence) Of(meter *budget.Meter, spec ts.Spec) Cone {
	read := ts.System{Specs: []ts.Spec{spec}}
	if spec.Logic != oca.Invariant {
		read.Fairness = in.system.Fairness
	}
	return in.widened(meter, in.least, read.Terms()...)
}

// Key is the same for two cones exactly if they have the same variables.
func (in *Influence) Key(cone Cone) string {
	numbers := make([]int, 0, len(cone))
	for v := range cone {
		numbers = append(numbers, in.number[v])
	}
	slices.Sort(numbers)
	var key []byte
	for _, n := range numbers {
		key = binary.AppendUvarint(key, uint64(n))
	}
	return string(key)
}

// Cut returns the system of a cone, with the given specs, and the fairness constraints that read nothing outside it.
//
// A variable outside the cone stays, as a Stale one, if it bears on which states are initial. With named, so does
// each finite one, and the initial states are then named as in the whole system.
func (in *Influence) Cut(meter *budget.Meter, cone Cone, specs []ts.Spec, named bool) *ts.System {
	whole := in.system
	s, b := *whole, ts.NewBuilder(meter, whole.Main)
	roots := slices.Clone(in.ties)
	for _, v := range whole.Variables {
		if named && !v.Unbounded {
			roots = append(roots, b.Read(v, 0))
		}
	}
	kept := closure(meter, cone, roots, in.initials)
	s.Variables = slices.DeleteFunc(slices.Clone(whole.Variables), func(v *ts.Variable) bool { return !kept[v] })
	s.Inputs = slices.DeleteFunc(slices.Clone(whole.Inputs), func(v *ts.Variable) bool { return !cone[v] })
	s.Init, s.Always, s.Step = in.part(&whole.Init, kept), in.part(&whole.Always, cone), in.part(&whole.Step, cone)
	s.Stale = map[*ts.Variable]bool{}
	for _, v := range s.Variables {
		if !cone[v] {
			s.Stale[v], s.Step.Assignments = true, append(s.Step.Assignments, unchanged(b, v))
		}
	}
	for _, a := range whole.Always.Assignments {
		if s.Stale[a.Variable] {
			s.Init.Assignments = append(s.Init.Assignments, a)
		}
	}
	s.Specs = specs
	s.Fairness = slices.DeleteFunc(slices.Clone(whole.Fairness), func(f ts.Fairness) bool {
		return slices.ContainsFunc(f.Atoms(), func(atom ts.Atom) bool {
			return slices.ContainsFunc(atom.Condition.Reads(0), func(read *ts.Term) bool { return !cone[read.Variable] })
		})
	})
	return &s
}

// part returns r without what it says only of variables outside a set.
func (in *Influence) part(r *ts.Relation, set Cone) (part ts.Relation) {
	part.Assignments = slices.DeleteFunc(slices.Clone(r.Assignments), func(a ts.Assignment) bool { return !set[a.Variable] })
	for i, c := range r.Constraints {
		if v := in.defines[&r.Constraints[i]]; v == nil || set[v] {
			part.Constraints = append(part.Constraints, c)
		}
	}
	return part
}
