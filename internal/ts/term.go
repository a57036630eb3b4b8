package ts

import (
	"fmt"
	"math/big"
)

// Op is the operator at the root of a Term. All of SMV's operators are written with these few.
type Op uint8

// The operators.
const (
	Const Op = iota // Value or, for a word, Big
	Huge            // Big, a number above limits.Constant
	Var             // Variable, in the current state or, if Time is 1, in the next
	Fail            // Fault, should it be evaluated

	Not
	And // of any number of operands
	Or  // of any number of operands
	Equal
	Less

	// These take two numbers or two words. Div rounds towards 0, Mod has the sign of its left side, and words wrap around.
	Add
	Sub
	Mul
	Div
	Mod

	Case  // conditions and values in turn, then the value if no condition holds
	Union // any of Args
	Range // any of Args[0] to Args[1]

	BitNot
	BitAnd
	BitOr
	BitXor
	Concat     // the bits of Args[0] above those of Args[1]
	Slice      // the bits of Args[0], which goes on with copies of its sign, from bit Value up
	ShiftLeft  // Args[0] by the unsigned word Args[1]
	ShiftRight // the same; a signed word keeps its sign
	ToNumber   // the number that a word stands for
)

// Type is the kinds of value that a term may have. It is 0 for a Fail, which fits anywhere. Only Number and Symbol mix.
type Type uint8

// The kinds of value.
const (
	Boolean Type = 1 << iota
	Number
	Symbol
	Word
)

// FirstSymbol is the code of the first symbolic constant. It is above every finite number, and a Builder
// never compares a code with an unbounded one. So any value is one big.Int: FALSE and TRUE are 0 and 1,
// and a word is the number that it stands for.
const FirstSymbol = 1 << 62

func (t Type) String() string {
	switch t {
	case Boolean:
		return "a Boolean"
	case Number:
		return "a number"
	case Symbol:
		return "a symbolic constant"
	case Word:
		return "a word"
	case Boolean | Number:
		return "a Boolean or a number"
	}
	return "a number or symbolic constant"
}

// WordType is the width of a word and how its bits are read. It is zero for what is not a word.
type WordType struct {
	Width  int
	Signed bool
}

func (w WordType) String() string {
	if w.Signed {
		return fmt.Sprintf("signed word[%d]", w.Width)
	}
	return fmt.Sprintf("unsigned word[%d]", w.Width)
}

// Wrap returns the word of type w that has the lowest bits of n, in two's complement.
func (w WordType) Wrap(n *big.Int) *big.Int {
	modulus := new(big.Int).Lsh(big.NewInt(1), uint(w.Width))
	wrapped := new(big.Int).Mod(n, modulus)
	if w.Signed && wrapped.Bit(w.Width-1) == 1 {
		wrapped.Sub(wrapped, modulus)
	}
	return wrapped
}

// Uses is what a term has in it, besides finite variables of the current state.
type Uses uint8

// The things that a term may use.
const (
	UsesNext Uses = 1 << iota
	UsesInput
	// UsesInteger marks a term with an unbounded variable or a Huge in it.
	UsesInteger
	// UsesFail marks a term whose evaluation may be a fault.
	UsesFail
	UsesWord
)

// Term is a typed expression, which a Builder makes. Terms share their operands, so a walk must remember where it has been.
type Term struct {
	Op    Op
	Type  Type
	Uses  Uses
	IsSet bool
	// If Bounded is set, the term is a number from Low to High, and cannot fail.
	Bounded   bool
	Low, High int64
	Word      WordType

	Args     []*Term
	Value    int64
	Big      *big.Int
	Variable *Variable
	Time     int
	Fault    *Fault
	// Pos is where it first stands in the text.
	Pos Pos

	id     uint64
	height int
}

// IsValue reports whether operand i of a Case is a value, not a condition.
func (t *Term) IsValue(i int) bool { return i%2 == 1 || i == len(t.Args)-1 }

// IsPartial reports whether t may have no value.
func (t *Term) IsPartial() bool { return t.Uses&UsesFail != 0 }

// IsOnSteps reports whether t has a value only during a step.
func (t *Term) IsOnSteps() bool { return t.Uses&(UsesNext|UsesInput) != 0 }

// IsInteger reports whether t is an unbounded variable.
func (t *Term) IsInteger() bool { return t.Op == Var && t.Variable.Unbounded }

// Is reports whether t is the Boolean constant with the given truth.
func (t *Term) Is(truth bool) bool {
	return t.Op == Const && t.Type == Boolean && (t.Value == 1) == truth
}

// Constant returns the value of a Const or a Huge, and nil for any other term.
func (t *Term) Constant() *big.Int {
	if t.Op == Const && t.Big == nil {
		return big.NewInt(t.Value)
	}
	return t.Big
}
