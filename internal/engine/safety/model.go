package safety

// This file makes the copy of a system that the methods work on. A variable that only names a term is replaced by that term,
// and one that only tells cases apart, such as a program counter, by a Boolean for each value, which solvers learn far better from.

import (
	"math/big"
	"slices"

	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

// model is a reduced system. Its states correspond one to one with those of the given system.
type model struct {
	variables, inputs []*ts.Variable
	frames            *logic.Unrolling
	// invar holds of every state. It is a part of init, and of trans in the next state.
	init, invar, trans *ts.Term
	// typed says that the inputs and the next state stand for values of the given variables' types.
	typed *ts.Term
	// replaced has a term of the model for each variable that is gone.
	replaced map[*ts.Variable]*ts.Term
	// definitions has, for a variable that only named a term, that term. choices has, for one that was split, each Boolean and its value in turn.
	definitions map[*ts.Variable]*ts.Term
	choices     map[*ts.Variable][]*ts.Term
	// flags has those Booleans. Each has a Meaning.
	flags map[*ts.Variable]bool
}

// mostCases is the most values that a number may have, if it is to become Booleans.
const mostCases = 64

func reduce(b ts.Builder, s *ts.System, f logic.System) *model {
	m := &model{
		replaced: map[*ts.Variable]*ts.Term{}, definitions: map[*ts.Variable]*ts.Term{},
		choices: map[*ts.Variable][]*ts.Term{}, flags: map[*ts.Variable]bool{},
	}
	z := logic.NewTotaliser(b)
	definitions := slices.DeleteFunc(s.Sorted(s.Always.Assignments, nil), func(a ts.Assignment) bool {
		return !onlyNames(a) || !z.Misfits(a).Is(false)
	})
	for _, a := range definitions {
		m.definitions[a.Variable] = b.Unprime(a.Value)
	}
	counts := counting(f.Init, f.Invar, f.Trans)
	encode := func(variables []*ts.Variable) (kept []*ts.Variable, valid *ts.Term) {
		var rules []*ts.Term
		for _, v := range variables {
			switch {
			case m.definitions[v] != nil:
			case v.Type&ts.Symbol != 0 || v.Type == ts.Number && !v.Unbounded && !counts[v] && v.Count(v.Low, v.High) <= mostCases:
				flags, rule := m.split(b, v)
				kept, rules = append(kept, flags...), append(rules, rule)
			default:
				kept = append(kept, v)
			}
		}
		return kept, b.And(rules...)
	}
	var validState, validInputs *ts.Term
	m.variables, validState = encode(s.Variables)
	m.inputs, validInputs = encode(s.Inputs)
	translate := m.translator(b)
	for _, a := range definitions {
		m.replaced[a.Variable] = translate(m.definitions[a.Variable])
	}
	m.invar = b.And(validState, translate(f.Invar))
	m.typed = b.And(validInputs, logic.Types(b, m.inputs), b.Prime(b.And(validState, logic.Types(b, m.variables))))
	m.init, m.trans = b.And(translate(f.Init), m.invar), b.And(validInputs, translate(f.Trans), b.Prime(m.invar))
	m.frames = logic.NewUnrolling(m.variables, m.inputs)
	return m
}

// onlyNames reports whether a defines its variable by a term that may take its place.
// A number that is chosen among cases stays, so that lemmas and accelerated loops can speak of it.
func onlyNames(a ts.Assignment) bool {
	v, t := a.Variable, a.Value
	if t.IsSet || t.IsPartial() || v.Unbounded != (v.Type == ts.Number && t.Uses&ts.UsesInteger != 0) {
		return false
	}
	return v.Type != ts.Number || linearOf(t).isPlain()
}

// counting returns the variables that take part in arithmetic, or are compared with an integer.
func counting(terms ...*ts.Term) map[*ts.Variable]bool {
	found := map[*ts.Variable]bool{}
	mark := ts.Walker(func(t *ts.Term) bool {
		if t.Op == ts.Var {
			found[t.Variable] = true
		}
		return t.Type != ts.Boolean
	})
	walk := ts.Walker(func(t *ts.Term) bool {
		if isComparison(t) && slices.ContainsFunc(t.Args, computes) {
			mark(t.Args[0])
			mark(t.Args[1])
		}
		return true
	})
	for _, t := range terms {
		walk(t)
	}
	return found
}

// computes reports whether t does more than choose among constants and finite variables.
func computes(t *ts.Term) (found bool) {
	ts.Walker(func(part *ts.Term) bool {
		found = found || part.Type != ts.Boolean && (part.IsInteger() || part.Op != ts.Const && part.Op != ts.Var && part.Op != ts.Case)
		return !found && part.Type != ts.Boolean
	})(t)
	return found
}

// isComparison reports whether t compares two numbers or symbolic constants.
func isComparison(t *ts.Term) bool {
	return (t.Op == ts.Equal || t.Op == ts.Less) && t.Args[0].Type&(ts.Number|ts.Symbol) != 0
}

// split replaces v by a Boolean for each of its values. It returns them, and the rule that exactly one is TRUE.
func (m *model) split(b ts.Builder, v *ts.Variable) (flags []*ts.Variable, rule *ts.Term) {
	values := v.Values
	for n := v.Low; v.Values == nil && n <= v.High; n++ {
		values = append(values, n)
	}
	var arms, rules []*ts.Term
	earlier := b.Truth(false)
	for _, n := range values {
		value := b.ValueOf(v, big.NewInt(n))
		flag := &ts.Variable{Name: v.Name, Type: ts.Boolean, High: 1, IsInput: v.IsInput, Meaning: b.Equal(b.Read(v, 0), value)}
		is := b.Read(flag, 0)
		flags, arms, rules = append(flags, flag), append(arms, is, value), append(rules, b.Not(b.And(earlier, is)))
		earlier = b.Or(earlier, is)
		m.flags[flag] = true
	}
	m.replaced[v] = b.Case(append(arms, arms[len(arms)-1])...)
	m.choices[v] = arms
	return flags, b.And(append(rules, earlier)...)
}

// original returns a term of the model as one of the given system.
func (m *model) original(b ts.Builder, t *ts.Term) *ts.Term {
	return b.Rewriter(func(part *ts.Term) *ts.Term {
		if part.Op == ts.Var && m.flags[part.Variable] {
			return part.Variable.Meaning
		}
		return nil
	})(t)
}

// lift returns the values of variables of the given system, from those of the model.
func (m *model) lift(variables []*ts.Variable, values ts.Valuation) ts.Valuation {
	lifted, e := ts.Valuation{}, ts.Evaluator{State: values, Inputs: values}
	for _, v := range variables {
		if lifted[v] = values[v]; m.replaced[v] != nil {
			lifted[v], _ = e.Value(m.replaced[v])
		}
	}
	return lifted
}
