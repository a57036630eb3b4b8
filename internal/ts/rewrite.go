package ts

import (
	"slices"

	"ocasmt/formula"
)

// This file walks and rewrites terms and systems.

// Apply returns op of args, for an op that takes its type from them.
func (b Builder) Apply(op Op, args ...*Term) *Term {
	switch op {
	case Not:
		return b.Not(args[0])
	case And, Or:
		return b.junction(op, args)
	case Equal:
		return b.Equal(args[0], args[1])
	case Less:
		return b.Less(args[0], args[1])
	case Add, Sub, Mul, Div, Mod:
		return b.Arithmetic(op, args[0], args[1])
	case Case:
		return b.Case(args...)
	case Union, Range:
		return b.set(op, args)
	case Concat:
		return b.Concat(args[0], args[1])
	case ToNumber:
		return b.ToNumber(args[0])
	}
	return b.Bitwise(op, args...)
}

// Rebuild returns t with f applied to its operands.
func (b Builder) Rebuild(t *Term, f func(*Term) *Term) *Term {
	args := b.tests(t.Args, f)
	switch {
	case slices.Equal(args, t.Args):
		return t
	case t.Op == Slice:
		return b.At(t.Pos).Slice(args[0], int(t.Value), t.Word)
	}
	return b.At(t.Pos).Apply(t.Op, args...)
}

// Rewriter returns a function that rewrites terms from the root down, each once.
// Where replace returns nil, the term is rebuilt from its rewritten operands.
func (b Builder) Rewriter(replace func(*Term) *Term) func(*Term) *Term {
	done := map[*Term]*Term{}
	var rewrite func(*Term) *Term
	rewrite = func(t *Term) *Term {
		result := done[t]
		if result == nil {
			if result = replace(t); result == nil {
				result = b.Rebuild(t, rewrite)
			}
			done[t] = result
		}
		return result
	}
	return rewrite
}

// Prime returns t, which is not on steps, as it is in the next state.
func (b Builder) Prime(t *Term) *Term {
	if b.prime == nil {
		b.prime = b.mover(1)
	}
	return b.prime(t)
}

// Unprime returns t, which reads only the next state, as it is in the current one.
func (b Builder) Unprime(t *Term) *Term {
	if b.unprime == nil {
		b.unprime = b.mover(0)
	}
	return b.unprime(t)
}

func (b Builder) mover(time int) func(*Term) *Term {
	return b.Rewriter(func(t *Term) *Term {
		if t.Op != Var {
			return nil
		}
		return b.At(t.Pos).Read(t.Variable, time)
	})
}

// Walker returns a function that visits the parts of terms from the root down, each once. It goes no deeper where visit reports false.
func Walker(visit func(*Term) bool) func(*Term) {
	seen := map[*Term]bool{}
	var walk func(*Term)
	walk = func(t *Term) {
		if seen[t] {
			return
		}
		if seen[t] = true; visit(t) {
			for _, arg := range t.Args {
				walk(arg)
			}
		}
	}
	return walk
}

// Reads returns the parts of t with the operator Var: those that have one of the given uses or, if that is 0, all.
// It may list one variable twice.
func (t *Term) Reads(uses Uses) (found []*Term) {
	Walker(func(part *Term) bool {
		wanted := uses == 0 || part.Uses&uses != 0
		if wanted && part.Op == Var {
			found = append(found, part)
		}
		return wanted
	})(t)
	return found
}

// Conjuncts returns the operands of t, and theirs, as far as they are conjunctions.
func (t *Term) Conjuncts() (found []*Term) {
	Walker(func(part *Term) bool {
		if part.Op != And {
			found = append(found, part)
		}
		return part.Op == And
	})(t)
	return found
}

// Definition returns v and value if a condition says that next(v) = value, and value does not read the next state.
// Otherwise v is nil.
func (b Builder) Definition(condition *Term) (v *Variable, value *Term) {
	var x, y *Term
	switch condition.Op {
	case Equal:
		x, y = condition.Args[0], condition.Args[1]
	case Not:
		x, y = condition.Args[0], b.Truth(false)
	default:
		x, y = condition, b.Truth(true)
	}
	if y.Uses&UsesNext != 0 {
		x, y = y, x
	}
	if x.Op != Var || x.Time != 1 || y.Uses&UsesNext != 0 {
		return nil, nil
	}
	return x.Variable, y
}

// Require adds to r the conjuncts of a condition that is written at pos.
func (r *Relation) Require(condition *Term, pos Pos) {
	for _, c := range condition.Conjuncts() {
		r.Constraints = append(r.Constraints, Constraint{Condition: c, Pos: pos})
	}
}

// Map returns a copy of s in which f has been applied to each assigned value, constraint and atom.
// The copy shares no slice that a pass may change, or append to.
func (s *System) Map(f func(*Term) *Term) *System {
	own := *s
	own.Variables, own.Inputs, own.Notes = slices.Clone(s.Variables), slices.Clone(s.Inputs), slices.Clone(s.Notes)
	own.Assumed = slices.Clone(s.Assumed)
	own.Starts, own.Specs, own.Fairness = slices.Clone(s.Starts), slices.Clone(s.Specs), slices.Clone(s.Fairness)
	for _, r := range own.Relations() {
		r.Assignments, r.Constraints = slices.Clone(r.Assignments), slices.Clone(r.Constraints)
		for i, a := range r.Assignments {
			r.Assignments[i].Value = f(a.Value)
		}
		for i, c := range r.Constraints {
			r.Constraints[i].Condition = f(c.Condition)
			if a := c.Assigned; a != nil && a.Value != nil {
				r.Constraints[i].Assigned = &Assignment{a.Variable, f(a.Value), a.Pos}
			}
		}
	}
	for i, spec := range own.Specs {
		own.Specs[i].Atoms = slices.Clone(spec.Atoms)
		for j, atom := range spec.Atoms {
			own.Specs[i].Atoms[j].Condition = f(atom.Condition)
		}
		own.Specs[i].Parts = slices.Clone(spec.Parts)
		for j, part := range spec.Parts {
			own.Specs[i].Parts[j].Condition = f(part.Condition)
		}
	}
	for i, c := range own.Fairness {
		own.Fairness[i].Often.Condition = f(c.Often.Condition)
		if c.If != nil {
			own.Fairness[i].If = &Atom{c.If.Alias, f(c.If.Condition)}
		}
	}
	return &own
}

// Clone returns a copy of s that a pass may change.
func (s *System) Clone() *System { return s.Map(func(t *Term) *Term { return t }) }

// Substituted returns a copy of f in which each Alias that has no Left is replaced by what leaf makes of it.
func Substituted(f *formula.Formula, leaf func(alias *formula.Formula) *formula.Formula) *formula.Formula {
	switch {
	case f == nil:
		return nil
	case f.Op == formula.Alias && f.Left == nil:
		return leaf(f)
	}
	own := *f
	own.Left, own.Right = Substituted(f.Left, leaf), Substituted(f.Right, leaf)
	return &own
}
