package ts

import (
	"hash/maphash"
	"math/big"
	"math/bits"
	"slices"
	"sync/atomic"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
)

// This file makes the leaves and the logical operators, and shares equal terms.

// Builder makes terms. It folds constants, and works out each term's type and uses. Its callers check the operands' types.
//
// Equal terms from one builder are one object, unless they can fail in different places of the text. Terms from other
// builders may be operands. A builder is not safe for concurrent use, so each pass and each method has its own.
type Builder struct {
	*table
	pos Pos
}

type table struct {
	meter   *budget.Meter
	terms   map[uint64]*Term
	subsets map[[2]*Term]*Term
	// prime and unprime are made when they are first needed.
	prime, unprime func(*Term) *Term
}

// NewBuilder returns a builder whose terms stand at pos.
func NewBuilder(meter *budget.Meter, pos Pos) Builder {
	return Builder{&table{meter: meter, terms: map[uint64]*Term{}, subsets: map[[2]*Term]*Term{}}, pos}
}

// At returns the same builder, for terms that stand at pos.
func (b Builder) At(pos Pos) Builder { return Builder{b.table, pos} }

var (
	seed   = maphash.MakeSeed()
	lastID atomic.Uint64
)

// shape is what tells a term from others, its operands and Big aside.
type shape struct {
	op       Op
	kinds    Type
	signed   bool
	width    int
	value    int64
	variable *Variable
	fault    *Fault
	pos      Pos
}

func (t *Term) shape() shape {
	s := shape{t.Op, t.Type, t.Word.Signed, t.Word.Width, t.Value + int64(t.Time), t.Variable, t.Fault, Pos{}}
	if (t.Op == Div || t.Op == Mod) && t.Args[1].Op != Const {
		s.pos = t.Pos
	}
	return s
}

func (t *Term) hash() uint64 {
	const odd = 0x9e3779b97f4a7c15
	h := maphash.Comparable(seed, t.shape())
	for _, arg := range t.Args {
		h = (bits.RotateLeft64(h, 23) ^ arg.id) * odd
	}
	if t.Big != nil {
		h ^= maphash.Bytes(seed, t.Big.Bytes()) + uint64(t.Big.Sign())
	}
	return h
}

// add returns the term that is like t, which it completes from its operands.
func (b Builder) add(t Term) *Term {
	b.meter.Check()
	t.Pos = b.pos
	key := t.hash()
	if old := b.terms[key]; old != nil && old.shape() == t.shape() && slices.Equal(old.Args, t.Args) && (t.Big == nil || t.Big.Cmp(old.Big) == 0) {
		return old
	}
	for _, arg := range t.Args {
		t.Uses, t.height = t.Uses|arg.Uses, max(t.height, arg.height+1)
	}
	if t.height > limits.Expansion {
		b.pos.Stopf("with its definitions written out, this is nested more deeply than the limit of %d", limits.Expansion)
	}
	if len(b.terms) >= limits.Expressions {
		b.pos.Fatalf("with its modules, arrays and integers written out, the model has more operators than the limit of %d", limits.Expressions)
	}
	if t.Type == Word {
		t.Uses |= UsesWord
	}
	made := new(Term)
	*made = t
	made.Args, made.Bounded, made.id = slices.Clone(t.Args), t.Bounded && !t.IsPartial(), lastID.Add(1)
	b.terms[key] = made
	return made
}

// Truth returns TRUE or FALSE.
func (b Builder) Truth(holds bool) *Term {
	if holds {
		return b.add(Term{Op: Const, Type: Boolean, Value: 1})
	}
	return b.add(Term{Op: Const, Type: Boolean})
}

// Number returns a constant that is within limits.Constant of 0.
func (b Builder) Number(n int64) *Term {
	return b.add(Term{Op: Const, Type: Number, Value: n, Bounded: true, Low: n, High: n})
}

// BigNumber returns a constant of any size.
func (b Builder) BigNumber(n *big.Int) *Term {
	if n.CmpAbs(largest) <= 0 {
		return b.Number(n.Int64())
	}
	return b.add(Term{Op: Huge, Type: Number, Uses: UsesInteger, Big: n})
}

// Symbol returns the symbolic constant with a code.
func (b Builder) Symbol(code int64) *Term { return b.add(Term{Op: Const, Type: Symbol, Value: code}) }

// ValueOf returns the constant for a value of v.
func (b Builder) ValueOf(v *Variable, value *big.Int) *Term {
	switch {
	case v.Type == Boolean:
		return b.Truth(value.Sign() != 0)
	case v.Type == Word:
		return b.WordConstant(v.Word, value)
	case v.Type&Symbol != 0 && value.Int64() >= FirstSymbol:
		return b.Symbol(value.Int64())
	}
	return b.BigNumber(value)
}

// Fail returns an error of the model.
func (b Builder) Fail(message string) *Term { return b.Raise(&Fault{Pos: b.pos, Message: message}) }

// Raise returns the term whose evaluation is the given fault.
func (b Builder) Raise(fault *Fault) *Term {
	return b.add(Term{Op: Fail, Uses: UsesFail, Fault: fault})
}

// Read returns the value of v: now if time is 0, and in the next state if it is 1.
func (b Builder) Read(v *Variable, time int) *Term {
	t := Term{Op: Var, Type: v.Type, Word: v.Word, Variable: v, Time: time, Uses: UsesNext * Uses(time)}
	if v.IsInput {
		t.Uses = UsesInput
	}
	if v.Unbounded {
		t.Uses |= UsesInteger
	} else if v.Type == Number {
		t.Bounded, t.Low, t.High = true, v.Low, v.High
	}
	return b.add(t)
}

// Not returns the negation of a condition.
func (b Builder) Not(t *Term) *Term {
	switch t.Op {
	case Const:
		return b.Truth(t.Value == 0)
	case Not:
		return t.Args[0]
	}
	return b.add(Term{Op: Not, Type: Boolean, Args: []*Term{t}})
}

// And returns the conjunction of conditions.
func (b Builder) And(operands ...*Term) *Term { return b.junction(And, operands) }

// Or returns the disjunction of conditions.
func (b Builder) Or(operands ...*Term) *Term { return b.junction(Or, operands) }

// Implies returns x -> y.
func (b Builder) Implies(x, y *Term) *Term { return b.Or(b.Not(x), y) }

func (b Builder) junction(op Op, operands []*Term) *Term {
	kept := make([]*Term, 0, len(operands))
	for _, t := range operands {
		if t.Op != Const {
			kept = append(kept, t)
		} else if t.Is(op == Or) {
			return t
		}
	}
	switch len(kept) {
	case 0:
		return b.Truth(op == And)
	case 1:
		return kept[0]
	}
	return b.add(Term{Op: op, Type: Boolean, Args: kept})
}

// Case returns the choice between conditions and values in turn, and then a default.
func (b Builder) Case(arms ...*Term) *Term {
	t := Term{Op: Case}
	last := arms[len(arms)-1]
	for i := 0; i+1 < len(arms); i += 2 {
		if arms[i].Op != Const {
			t.Args = append(t.Args, arms[i], arms[i+1])
		} else if arms[i].Is(true) {
			last = arms[i+1]
			break
		}
	}
	if len(t.Args) == 0 {
		return last
	}
	t.Args = append(t.Args, last)
	t.Bounded, t.Low, t.High = true, last.Low, last.High
	for i, arm := range t.Args {
		if t.IsValue(i) {
			t.include(arm)
		}
	}
	return b.add(t)
}

// Widened returns a term with the value of t, and a type that has more kinds of value.
func (b Builder) Widened(t *Term, to Type) *Term {
	return b.add(Term{Op: Case, Type: to, IsSet: t.IsSet, Args: []*Term{t}})
}

// include widens what is known of t to take in one more of its possible values.
func (t *Term) include(value *Term) {
	if value.Type == Word {
		t.Word = value.Word
	}
	t.Type, t.IsSet = t.Type|value.Type, t.IsSet || value.IsSet
	t.Bounded, t.Low, t.High = t.Bounded && value.Bounded, min(t.Low, value.Low), max(t.High, value.High)
}
