// Package logic says what a ts.System means in plain formulas, and writes them as SMT-LIB.
//
// The formulas have no sets and cannot fail. Where the Evaluator meets a fault, they allow no state and no step,
// and a formula of its own holds instead. To learn which fault it is, give the Evaluator the values that satisfy that formula.
package logic

import (
	"math/big"
	"slices"

	"ocasmt/internal/ts"
)

// System has the total conditions that describe a ts.System. Its Starts and Idle play no part.
//
// The initial states are those with Init and Invar. The steps from a state are those with Trans, and with Invar in the next state.
type System struct {
	// Init and Invar read the current state. Invar has Always and the types of the variables.
	Init, Invar *ts.Term
	// Trans reads the state, the inputs and the next state. It has the types of the inputs.
	Trans *ts.Term
	// InitFault holds of a current state for which IsInitial gives true and a fault, and StepFault of a step for which IsStep does.
	// They have the types of the state that is entered, and of the inputs. They are FALSE if nothing can fail.
	InitFault, StepFault *ts.Term
}

// Of returns the formulas of s.
func Of(b ts.Builder, s *ts.System) System {
	z := NewTotaliser(b)
	initial, always, step := z.relation(s.Init), z.relation(s.Always), z.relation(s.Step)
	state, inputs := b.Prime(Types(b, s.Variables)), Types(b, s.Inputs)
	return System{
		Init:      b.Unprime(initial.holds),
		Invar:     b.Unprime(b.And(state, always.holds)),
		Trans:     b.And(inputs, step.holds),
		InitFault: b.Unprime(b.And(state, initial.allows, always.allows, b.Or(initial.fails, always.fails))),
		StepFault: b.And(state, inputs, step.allows, always.allows, b.Or(step.fails, always.fails)),
	}
}

// Types returns the condition that the variables have values of their types, now.
func Types(b ts.Builder, variables []*ts.Variable) *ts.Term {
	var all []*ts.Term
	for _, v := range variables {
		all = append(all, within(b, b.Read(v, 0), b.Read(v, 0), v, true))
	}
	return b.And(all...)
}

// within returns the condition that v has all values from low to high. It takes in symbolic constants only if asked to.
func within(b ts.Builder, low, high *ts.Term, v *ts.Variable, symbols bool) *ts.Term {
	if v.Unbounded || v.Type == ts.Boolean || v.Type == ts.Word {
		return b.Truth(true)
	}
	var runs []*ts.Term
	run := func(first, last int64) {
		if symbols || first < ts.FirstSymbol {
			runs = append(runs, b.And(b.AtMost(b.ValueOf(v, big.NewInt(first)), low), b.AtMost(high, b.ValueOf(v, big.NewInt(last)))))
		}
	}
	if v.Values == nil {
		run(v.Low, v.High)
	}
	first := 0
	for i, value := range v.Values {
		if i+1 == len(v.Values) || v.Values[i+1] != value+1 {
			run(v.Values[first], value)
			first = i + 1
		}
	}
	return b.Or(runs...)
}

// meaning is that of a relation.
type meaning struct {
	// holds says that each part is TRUE, allows that each is TRUE or a fault, and fails that one is a fault.
	holds, allows, fails *ts.Term
}

func (z *Totaliser) relation(r ts.Relation) meaning {
	b := z.b
	var holds, allows, fails []*ts.Term
	part := func(truth, fault *ts.Term) {
		holds, allows, fails = append(holds, b.Not(fault), truth), append(allows, b.Or(fault, truth)), append(fails, fault)
	}
	for _, a := range r.Assignments {
		part(z.Offers(a, b.Read(a.Variable, 1)), z.Misfits(a))
	}
	for _, c := range r.Constraints {
		part(z.truth(c.Condition), z.Fails(c.Condition))
	}
	return meaning{b.And(holds...), b.And(allows...), b.Or(fails...)}
}

// remembered returns f, which is given itself for its recursive calls, and meets each term once.
func remembered(f func(t *ts.Term, self func(*ts.Term) *ts.Term) *ts.Term) func(*ts.Term) *ts.Term {
	done := map[*ts.Term]*ts.Term{}
	var self func(*ts.Term) *ts.Term
	self = func(t *ts.Term) *ts.Term {
		if done[t] == nil {
			done[t] = f(t, self)
		}
		return done[t]
	}
	return self
}

func each(terms []*ts.Term, f func(*ts.Term) *ts.Term) []*ts.Term {
	results := make([]*ts.Term, len(terms))
	for i, t := range terms {
		results[i] = f(t)
	}
	return results
}

func hasNoValue(t *ts.Term) bool {
	return t.Type == 0 || t.Op == ts.Range && (t.Args[0].Type == 0 || t.Args[1].Type == 0)
}

// Offers returns the total condition that a offers its variable the value x, provided that a is no fault.
func (z *Totaliser) Offers(a ts.Assignment, x *ts.Term) *ts.Term {
	b := z.b
	return remembered(func(t *ts.Term, offers func(*ts.Term) *ts.Term) *ts.Term {
		switch {
		case hasNoValue(t):
			return b.Truth(false)
		case !t.IsSet:
			return b.Equal(x, z.value(t))
		case t.Op == ts.Union:
			return b.Or(each(t.Args, offers)...)
		case t.Op == ts.Range:
			return b.And(b.AtMost(z.value(t.Args[0]), x), b.AtMost(x, z.value(t.Args[1])))
		}
		arms := slices.Clone(t.Args)
		for i, arm := range arms {
			if t.IsValue(i) {
				arms[i] = offers(arm)
			} else {
				arms[i] = z.truth(arm)
			}
		}
		return b.Case(arms...)
	})(a.Value)
}

// Misfits returns the total condition that a is a fault: its value is one, or is outside the type of its variable.
func (z *Totaliser) Misfits(a ts.Assignment) *ts.Term {
	b, v := z.b, a.Variable
	return remembered(func(t *ts.Term, misfits func(*ts.Term) *ts.Term) *ts.Term {
		switch {
		case hasNoValue(t):
			return b.Truth(true)
		case t.Bounded && v.Outside(big.NewInt(t.Low), big.NewInt(t.High)) == nil:
			return b.Truth(false)
		case t.Op == ts.Var && t.Variable.Values != nil && !slices.ContainsFunc(t.Variable.Values, func(n int64) bool { return !v.Has(big.NewInt(n)) }):
			return b.Truth(false)
		case t.Op == ts.Union:
			return b.Or(each(t.Args, misfits)...)
		case t.Op == ts.Case:
			return z.caseFails(t, misfits)
		case t.Op == ts.Range:
			low, high := z.value(t.Args[0]), z.value(t.Args[1])
			return b.Or(z.Fails(t.Args[0]), z.Fails(t.Args[1]), b.And(b.AtMost(low, high), b.Not(within(b, low, high, v, false))))
		}
		return b.Or(z.Fails(t), b.Not(within(b, z.value(t), z.value(t), v, t.Type&ts.Symbol != 0)))
	})(a.Value)
}
