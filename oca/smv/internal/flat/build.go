package flat

import (
	"math/big"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
)

// builder makes expressions. It folds constants, and works out each node's type and uses.
// The operands' types are checked by its callers.
type builder struct {
	meter  *budget.Meter
	model  *Model
	primed map[*Expr]*Expr
	within map[[2]*Expr]*Expr
	// reads has each Var, since its slot moves when variables are added.
	reads []*Expr
	// truths has FALSE and TRUE, for the bits of words.
	truths [2]*Expr
}

func (b *builder) add(e *Expr) *Expr {
	b.meter.Check()
	for _, arg := range e.Args {
		e.Uses, e.height = e.Uses|arg.Uses, max(e.height, arg.height+1)
	}
	if e.height > limits.Expansion {
		e.Pos.Stopf("with its definitions written out, this is nested more deeply than the limit of %d", limits.Expansion)
	}
	if b.model.Expressions == limits.Expressions {
		e.Pos.Fatalf("with its modules, arrays and integers written out, the model has more operators than the limit of %d", limits.Expressions)
	}
	e.Bounded = e.Bounded && e.Uses&UsesFail == 0
	if e.Op == Var {
		b.reads = append(b.reads, e)
	}
	e.ID = b.model.Expressions
	b.model.Expressions++
	return e
}

func (b *builder) constant(pos syntax.Pos, t Type, value int64) *Expr {
	return b.add(&Expr{Op: Const, Type: t, Value: value, Pos: pos, Bounded: t == Integer, Low: value, High: value})
}

func (b *builder) huge(pos syntax.Pos, value *big.Int) *Expr {
	b.model.HasHuge = true
	return b.add(&Expr{Op: Huge, Type: Integer, Uses: UsesCounter, Big: value, Pos: pos})
}

func (b *builder) truth(pos syntax.Pos, holds bool) *Expr {
	if holds {
		return b.constant(pos, Boolean, 1)
	}
	return b.constant(pos, Boolean, 0)
}

func (b *builder) fail(pos syntax.Pos, message string) *Expr {
	return b.add(&Expr{Op: Fail, Uses: UsesFail, Message: message, Pos: pos})
}

// read returns the value of v, now if time is 0 and in the next state if it is 1.
func (b *builder) read(pos syntax.Pos, v *Variable, time int) *Expr {
	if v.Type == Word {
		return b.bitwise(pos, v.wordType(), func(i int) *Expr { return b.read(pos, v.Bits[i], time) })
	}
	e := &Expr{Op: Var, Type: v.Type, Pos: pos, Uses: UsesNext * Uses(time)}
	if v.isInteger {
		e.Op, e.Value, e.Uses = Counter, int64(2*v.Slot+time), e.Uses|UsesCounter
		return b.add(e)
	}
	if v.isInput {
		e.Uses = UsesInput
	}
	e.Value, e.Bounded, e.Low, e.High = int64(v.Slot+time*len(b.model.Variables)), v.Type == Integer, v.Low, v.High
	return b.add(e)
}

func (b *builder) not(pos syntax.Pos, e *Expr) *Expr {
	switch e.Op {
	case Const:
		return b.truth(pos, e.Value == 0)
	case Not:
		return e.Args[0]
	}
	return b.add(&Expr{Op: Not, Type: Boolean, Args: []*Expr{e}, Pos: pos})
}

// junction joins operands with And or Or.
func (b *builder) junction(pos syntax.Pos, op Op, operands ...*Expr) *Expr {
	var kept []*Expr
	for _, e := range operands {
		if e.Op != Const {
			kept = append(kept, e)
		} else if (e.Value == 1) == (op == Or) {
			return b.truth(pos, op == Or)
		}
	}
	switch len(kept) {
	case 0:
		return b.truth(pos, op == And)
	case 1:
		return kept[0]
	}
	return b.add(&Expr{Op: op, Type: Boolean, Args: kept, Pos: pos})
}

// compare makes an Equal or a Less.
func (b *builder) compare(pos syntax.Pos, op Op, x, y *Expr) *Expr {
	if (x.Type|y.Type)&Word != 0 {
		return b.compareWords(pos, op, x, y)
	}
	if x.Op == Const && y.Op == Const {
		return b.truth(pos, op == Equal && x.Value == y.Value || op == Less && x.Value < y.Value)
	}
	return b.add(&Expr{Op: op, Type: Boolean, Args: []*Expr{x, y}, Pos: pos})
}

func (b *builder) atMost(pos syntax.Pos, x, y *Expr) *Expr {
	return b.not(pos, b.compare(pos, Less, y, x))
}

func (b *builder) arithmetic(pos syntax.Pos, op Op, x, y *Expr) *Expr {
	if x.Op == Const && y.Op == Const {
		result, problem := Apply(op, x.Value, y.Value)
		if problem != "" {
			return b.fail(pos, problem)
		}
		return b.constant(pos, Integer, result)
	}
	if op == Mul && (x.Op == Const || x.isBit() && y.Uses&UsesCounter != 0) {
		x, y = y, x
	}
	if op == Mul && x.Uses&UsesCounter != 0 && y.isBit() {
		// A factor of 0 or 1, as in toint(keep) * n, only chooses.
		zero := b.constant(pos, Integer, 0)
		return b.choose(pos, b.compare(pos, Equal, y, zero), zero, x)
	}
	e := &Expr{Op: op, Type: Integer, Args: []*Expr{x, y}, Pos: pos}
	switch {
	case op == Add:
		e.Low, e.High = x.Low+y.Low, x.High+y.High
	case op == Sub:
		e.Low, e.High = x.Low-y.High, x.High-y.Low
	case op != Mod && y.Op == Const && y.Value == 1:
		return x
	case op != Mod && y.Op == Const && y.Value == -1:
		return b.arithmetic(pos, Sub, b.constant(pos, Integer, 0), x)
	default:
		e.Uses = UsesFail
		return b.add(e)
	}
	if e.Bounded = x.Bounded && y.Bounded && max(e.High, -e.Low) <= limits.Constant; !e.Bounded {
		e.Uses, e.Low, e.High = UsesFail, 0, 0
	}
	return b.add(e)
}

func (e *Expr) isBit() bool { return e.Bounded && e.Low == 0 && e.High <= 1 }

// choose makes a Case of conditions and values in turn, and then a default.
func (b *builder) choose(pos syntax.Pos, arms ...*Expr) *Expr {
	e := &Expr{Op: Case, Pos: pos}
	last := arms[len(arms)-1]
	for i := 0; i+1 < len(arms); i += 2 {
		if arms[i].Op != Const {
			e.Args = append(e.Args, arms[i], arms[i+1])
		} else if arms[i].Value == 1 {
			last = arms[i+1]
			break
		}
	}
	if len(e.Args) == 0 {
		return last
	}
	e.Args = append(e.Args, last)
	e.Bounded, e.Low, e.High = true, last.Low, last.High
	for i, arm := range e.Args {
		if e.IsValue(i) {
			e.merge(arm)
		}
	}
	if e.Type == Word && !e.IsSet {
		return b.chooseBits(e)
	}
	return b.add(e)
}

// IsValue reports whether operand i of a Case is a value, not a condition.
func (e *Expr) IsValue(i int) bool { return i%2 == 1 || i == len(e.Args)-1 }

// merge widens what is known of e to take in one more of its possible values.
func (e *Expr) merge(value *Expr) {
	if e.Type != 0 && value.Type != 0 && e.word != value.word {
		e.Pos.Stopf("the types do not match: one value here is %s and another is %s", e.typeName(), value.typeName())
	}
	if value.Type == Word {
		e.word = value.word
	}
	e.Type, e.IsSet = e.Type|value.Type, e.IsSet || value.IsSet
	e.Bounded, e.Low, e.High = e.Bounded && value.Bounded, min(e.Low, value.Low), max(e.High, value.High)
}

// set makes a Union or a Range.
func (b *builder) set(pos syntax.Pos, op Op, operands ...*Expr) *Expr {
	e := &Expr{Op: op, IsSet: true, Args: operands, Pos: pos}
	for _, operand := range operands {
		e.merge(operand)
	}
	return b.add(e)
}
