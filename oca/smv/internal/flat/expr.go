package flat

import (
	"math/big"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
)

// Op is the operator at the root of an Expr. All of SMV's operators are rewritten to these few.
type Op uint8

// The operators. And and Or take any number of operands.
const (
	Const   Op = iota // Value
	Var               // the finite variable in slot Value
	Counter           // the integer in slot Value / 2: now if Value is even, and else in the next state
	Fail              // an error, should it be evaluated: Message
	Not
	And
	Or
	Equal
	Less
	Add
	Sub
	Mul
	Div
	Mod
	Case  // conditions and values in turn, then the value if no condition holds
	Union // any of Args
	Range // any of Args[0] to Args[1]
	Huge  // Big, a number above limits.Constant. Package integers leaves none in a model.

	// vector is a word, with its bits in Args, least significant first. None is left in a Model.
	vector
)

// Type is the kinds of value that an expression may have. It is 0 for a Fail, which fits anywhere.
type Type uint8

// The kinds of value.
const (
	Boolean Type = 1 << iota
	Integer
	Symbolic
	Word
)

func (t Type) String() string {
	switch t {
	case Boolean:
		return "a Boolean"
	case Integer:
		return "a number"
	case Symbolic:
		return "a symbolic constant"
	case Word:
		return "a word"
	case Boolean | Integer:
		return "a Boolean or a number"
	}
	return "a number or symbolic constant"
}

// FirstSymbol is the value of the first symbolic constant. It is above every number. FALSE and TRUE are 0 and 1.
const FirstSymbol = 1 << 62

// Uses is what the value of an expression depends on, besides the finite variables of the current state.
type Uses uint8

// The things that an expression may use.
const (
	UsesNext Uses = 1 << iota
	UsesInput
	// UsesCounter marks an expression with an integer or a Huge in it.
	UsesCounter
	// UsesFail marks an expression whose evaluation may be an error.
	UsesFail
)

// Expr is a typed expression. Expressions share their operands, so a walk must remember where it has been.
type Expr struct {
	Op    Op
	Type  Type
	IsSet bool
	Uses  Uses
	// ID numbers the expressions of a model from 0.
	ID      int
	Value   int64
	Args    []*Expr
	Message string
	Big     *big.Int
	Pos     syntax.Pos
	// If Bounded is set, the expression is a number from Low to High and cannot fail.
	Bounded   bool
	Low, High int64

	word   wordType // if Type is Word
	height int
}

// Parts of the messages of faults, which all representations share.
const (
	TooLarge       = "the result is beyond the limit of 10^18"
	DivisionByZero = "division by zero"
	// BelowZero follows the name of the counter.
	BelowZero = " would go below 0"
	// OneCounter says what may be done with the integer.
	OneCounter = "a counter can only be compared with, stepped by or set to a finite value, or taken mod one"
	// InInitialState follows the message of a fault of the initial conditions.
	InInitialState = ", in an initial state"
)

// Apply computes a op b for an arithmetic op, as C does. The problem is not empty if there is no result.
func Apply(op Op, a, b int64) (result int64, problem string) {
	switch {
	case op == Add:
		result = a + b
	case op == Sub:
		result = a - b
	case op == Mul && a != 0 && max(b, -b) > limits.Constant/max(a, -a):
		return 0, TooLarge
	case op == Mul:
		result = a * b
	case b == 0:
		return 0, DivisionByZero
	case op == Div:
		result = a / b
	default:
		result = a % b
	}
	if max(result, -result) > limits.Constant {
		return 0, TooLarge
	}
	return result, ""
}
