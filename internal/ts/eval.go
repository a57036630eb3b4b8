package ts

import (
	"cmp"
	"fmt"
	"math/big"

	"ocasmt/internal/base/limits"
)

// This file is the definition of the language. It is meant to be plainly right, not fast.
//
// A term has a value or is a fault. The logic is Kleene's, as in NuSMV: FALSE & x is FALSE even if x is a fault,
// and a case looks only at the arm that it takes. Arithmetic on unbounded integers is exact.

// Valuation gives variables their values.
type Valuation map[*Variable]*big.Int

// Evaluator evaluates terms during one step. It needs only the valuations that they read, which must not change.
type Evaluator struct {
	State, Inputs, Next Valuation

	known map[*Term]result
}

type result struct {
	value *big.Int
	fault *Fault
}

var largest = big.NewInt(limits.Constant)

func truth(holds bool) *big.Int {
	if holds {
		return big.NewInt(1)
	}
	return new(big.Int)
}

// Value returns the value of t, which is no set, or else its fault.
func (e *Evaluator) Value(t *Term) (*big.Int, *Fault) {
	r, ok := e.known[t]
	if !ok {
		if e.known == nil {
			e.known = map[*Term]result{}
		}
		r.value, r.fault = e.evaluate(t)
		e.known[t] = r
	}
	return r.value, r.fault
}

// Values returns the valuation that has the variable of a term with the operator Var.
func (e *Evaluator) Values(read *Term) Valuation {
	if read.Variable.IsInput {
		return e.Inputs
	}
	return []Valuation{e.State, e.Next}[read.Time]
}

// Holds reports whether a condition is TRUE. A fault is not.
func (e *Evaluator) Holds(t *Term) bool {
	value, fault := e.Value(t)
	return fault == nil && value.Sign() != 0
}

func (e *Evaluator) evaluate(t *Term) (*big.Int, *Fault) {
	switch t.Op {
	case Const, Huge:
		return t.Constant(), nil
	case Var:
		return e.Values(t)[t.Variable], nil
	case Fail:
		return nil, t.Fault
	case Case:
		arm, fault := e.arm(t)
		if fault != nil {
			return nil, fault
		}
		return e.Value(arm)
	}
	var firstFault *Fault
	values, deciding := make([]*big.Int, len(t.Args)), t.Deciding()
	for i, arg := range t.Args {
		value, fault := e.Value(arg)
		if fault == nil && deciding != nil && value.Cmp(deciding) == 0 {
			return deciding, nil
		}
		values[i], firstFault = value, cmp.Or(firstFault, fault)
	}
	if firstFault != nil {
		return nil, firstFault
	}
	value, problem := apply(t, values)
	if problem != "" {
		return nil, &Fault{Pos: t.Pos, Message: problem}
	}
	return value, nil
}

// Deciding returns the value that t has as soon as one operand has it, whatever the others are, or nil if there is none.
func (t *Term) Deciding() *big.Int {
	switch t.Op {
	case And, BitAnd:
		return truth(false)
	case Or:
		return truth(true)
	case BitOr:
		return t.Word.Wrap(big.NewInt(-1))
	}
	return nil
}

// arm returns the value that a Case takes, or else the fault of a condition on the way there.
func (e *Evaluator) arm(t *Term) (*Term, *Fault) {
	for i := 0; i+1 < len(t.Args); i += 2 {
		if value, fault := e.Value(t.Args[i]); fault != nil || value.Sign() != 0 {
			return t.Args[i+1], fault
		}
	}
	return t.Args[len(t.Args)-1], nil
}

// Of returns the value of t, given those of its operands, of which none decides it. It is nil if t is then a fault.
func (t *Term) Of(values ...*big.Int) *big.Int {
	value, _ := apply(t, values)
	return value
}

// apply returns the value of t, given those of its operands, of which none decides it. The problem is not empty if it has none.
func apply(t *Term, values []*big.Int) (z *big.Int, problem string) {
	x, y, z := values[0], values[len(values)-1], new(big.Int)
	if (t.Op == Div || t.Op == Mod) && y.Sign() == 0 {
		return nil, DivisionByZero
	}
	switch t.Op {
	case Not:
		z = truth(x.Sign() == 0)
	case And, Or, ToNumber:
		z = x
	case Equal:
		z = truth(x.Cmp(y) == 0)
	case Less:
		z = truth(x.Cmp(y) < 0)
	case Add:
		z.Add(x, y)
	case Sub:
		z.Sub(x, y)
	case Mul:
		z.Mul(x, y)
	case Div:
		z.Quo(x, y)
	case Mod:
		z.Rem(x, y)
	case BitNot:
		z.Not(x)
	case BitAnd:
		z.And(x, y)
	case BitOr:
		z.Or(x, y)
	case BitXor:
		z.Xor(x, y)
	case Concat:
		low := WordType{Width: t.Args[1].Word.Width}
		z.Or(z.Lsh(x, uint(low.Width)), low.Wrap(y))
	case Slice:
		z.Rsh(x, uint(t.Value))
	case ShiftLeft:
		z.Lsh(x, uint(y.Int64()))
	case ShiftRight:
		z.Rsh(x, uint(y.Int64()))
	}
	if t.Type == Word {
		return t.Word.Wrap(z), ""
	}
	if z.CmpAbs(largest) > 0 && (t.Uses&UsesInteger == 0 || t.Op == ToNumber) {
		return nil, TooLarge
	}
	return z, ""
}

// Interval has the values from Low to High.
type Interval struct{ Low, High *big.Int }

// Offers returns the values that a offers its variable. It is a fault if one is a fault, or is outside the variable's type.
func (e *Evaluator) Offers(s *System, a Assignment) (offers []Interval, fault *Fault) {
	seen := map[*Term]bool{}
	var collect func(t *Term) *Fault
	collect = func(t *Term) (fault *Fault) {
		if seen[t] {
			return nil
		}
		seen[t] = true
		ends := []*Term{t, t}
		switch t.Op {
		case Union:
			for _, member := range t.Args {
				fault = cmp.Or(fault, collect(member))
			}
			return fault
		case Case:
			arm, fault := e.arm(t)
			if fault != nil {
				return fault
			}
			return collect(arm)
		case Range:
			ends = t.Args
		}
		low, lowFault := e.Value(ends[0])
		high, highFault := e.Value(ends[1])
		if fault = cmp.Or(lowFault, highFault); fault != nil || low.Cmp(high) > 0 {
			return fault
		}
		offers = append(offers, Interval{low, high})
		stray := a.Variable.Outside(low, high)
		if !a.Variable.Unbounded && t.Type == Number && low.Cmp(largest) > 0 {
			stray = low // It is not a symbolic constant, even if it equals the code of one.
		}
		if stray != nil {
			return s.Misfit(a, t.Type, stray)
		}
		return nil
	}
	fault = collect(a.Value)
	return offers, fault
}

// Misfit returns the fault of an assignment that offers a value of type t, which its variable does not have.
func (s *System) Misfit(a Assignment, t Type, value *big.Int) *Fault {
	v := a.Variable
	return &Fault{Pos: a.Pos, Message: fmt.Sprintf("%s would become %s, which is outside %s", v.Name, s.Spell(t, WordType{}, value), v.Bounds())}
}

// Allows reports whether the relations of s allow the evaluator's step, in which each variable has a value of its type.
//
// A part that is a fault allows anything. So a fault comes with true only if the other parts allow the step,
// and then it is an error of the model. Without a fault, true says that it is a step.
func (e *Evaluator) Allows(s *System, relations ...Relation) (ok bool, fault *Fault) {
	for _, r := range relations {
		for _, a := range r.Assignments {
			offers, problem := e.Offers(s, a)
			value, offered := e.Next[a.Variable], false
			for _, offer := range offers {
				offered = offered || offer.Low.Cmp(value) <= 0 && value.Cmp(offer.High) <= 0
			}
			if !offered && problem == nil {
				return false, nil
			}
			fault = cmp.Or(fault, problem)
		}
		for _, c := range r.Constraints {
			value, problem := e.Value(c.Condition)
			if problem == nil && value.Sign() == 0 {
				return false, nil
			}
			fault = cmp.Or(fault, problem)
		}
	}
	return true, fault
}

// IsInitial reports whether state is an initial state of s, as Allows does.
func (s *System) IsInitial(state Valuation) (ok bool, fault *Fault) {
	return (&Evaluator{Next: state}).Allows(s, s.Init, s.Always)
}

// IsStep reports whether s steps from state to next under the given inputs, as Allows does.
func (s *System) IsStep(state, inputs, next Valuation) (ok bool, fault *Fault) {
	return (&Evaluator{State: state, Inputs: inputs, Next: next}).Allows(s, s.Step, s.Always)
}
