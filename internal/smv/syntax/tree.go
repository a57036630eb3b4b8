// Package syntax reads the text of an SMV model into a tree. It follows NuSMV's grammar, and knows nothing of types.
package syntax

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/text/source"
)

// Pos is a place in the model, or in a formula that was given apart from it.
type Pos struct {
	File   *source.File
	Offset int
}

// Errorf returns an error located at p.
func (p Pos) Errorf(format string, args ...any) *source.Error {
	return p.File.Errorf(p.Offset, format, args...)
}

// Stopf abandons the work in hand with an error located at p.
func (p Pos) Stopf(format string, args ...any) { budget.Stop(p.Errorf(format, args...)) }

// Fatalf is like Stopf, but for an error after which no others are looked for.
func (p Pos) Fatalf(format string, args ...any) {
	budget.Stop(source.Errors{p.Errorf(format, args...)})
}

func (p Pos) String() string {
	line, column := p.File.Position(p.Offset)
	return fmt.Sprintf("%s:%d:%d", p.File.NameAt(p.Offset), line, column)
}

// maxErrors is how many errors one run reports.
const maxErrors = 20

// Log gathers located errors, so that one run can report several.
type Log struct{ errors source.Errors }

// Attempt calls f and returns the located error that it stops with, if any. It does not catch other errors.
func Attempt(f func()) *source.Error {
	err := budget.Catch(f)
	if err == nil {
		return nil
	}
	var located *source.Error
	if errors.As(err, new(source.Errors)) || !errors.As(err, &located) {
		budget.Stop(err)
	}
	return located
}

// Try calls f and keeps the located error that it stops with, if any.
func (l *Log) Try(f func()) {
	located := Attempt(f)
	if located == nil {
		return
	}
	if !slices.ContainsFunc(l.errors, func(e *source.Error) bool { return *e == *located }) {
		l.errors = append(l.errors, located)
	}
	if len(l.errors) >= maxErrors {
		l.Check()
	}
}

// Check stops the computation if any error was kept.
func (l *Log) Check() {
	if len(l.errors) > 0 {
		turn := map[string]int{}
		for i, e := range slices.Backward(l.errors) {
			turn[e.File] = i
		}
		slices.SortStableFunc(l.errors, func(a, b *source.Error) int { return cmp.Or(turn[a.File]-turn[b.File], a.Line-b.Line) })
		budget.Stop(l.errors)
	}
}

// Kind says what an Expr is.
type Kind uint8

// The kinds of expression.
const (
	Number   Kind = iota // Value
	Boolean              // Value, 0 or 1
	Word                 // a word constant: Word
	Name                 // Text
	Dot                  // Args[0].Text
	Index                // Args[0][Args[1]]
	Bits                 // Args[0][Args[1]:Args[2]]
	Call                 // Text(Args…), which includes next
	Operator             // Text between or before Args; & and | have any number
	Case                 // conditions and values in turn; a ? b : c leaves out the last condition
	Set                  // {Args…}
	Array                // [Args…]
	ArrayOf              // Type, as the first argument of CONSTARRAY
	Temporal             // Op of Args, within Steps if that is not nil

	// pslOperator is Text, an operator that only PSL has, of Args and Steps. It does not outlast Parse.
	pslOperator
)

// Expr is an expression or a formula.
type Expr struct {
	Kind  Kind
	Text  string
	Value int64
	// Big is set in place of Value for a Number above limits.Constant.
	Big   *big.Int
	Word  *WordConstant
	Op    formula.Op
	Steps *Steps
	Type  *Type
	Args  []*Expr
	// Pos is where its errors point: at the operator, if it has one.
	Pos Pos
	// HasTemporal says that a temporal operator occurs in it.
	HasTemporal bool

	// tokens is nil in what was derived from a PSLSPEC, where size counts the nodes below, as if none were shared.
	tokens       []token
	height, size int
	// grouped says that it stands in parentheses.
	grouped bool
}

// WordConstant is a constant such as 0ud8_5.
type WordConstant struct {
	Signed bool
	Width  int
	// Bits is its bits, read as a number that is not negative.
	Bits *big.Int
}

// Steps is the bounds of a temporal operator.
type Steps struct{ From, To *Expr }

// IsReference reports whether e names a declared thing.
func (e *Expr) IsReference() bool { return e.Kind == Name || e.Kind == Dot || e.Kind == Index }

// Start is the position of the first character of e.
func (e *Expr) Start() Pos {
	switch {
	case e.tokens != nil:
		return Pos{e.Pos.File, e.tokens[0].start}
	case e.IsReference() || e.infix() != "":
		return e.Args[0].Start()
	}
	return e.Pos
}

// File is a whole model.
type File struct {
	Modules []*Module
	// Notes are what the user should know about the text. Each opens with its place.
	Notes []string
	// declared has every name that the model declares, in any module.
	declared map[string]bool
}

// Module is a module's declarations, with its sections of each kind joined.
type Module struct {
	Name        *Expr
	Parameters  []*Expr
	Variables   []Variable
	Defines     []Definition
	Constants   []*Expr
	Assignments []Definition
	Constraints []Constraint
	Specs       []*Spec
	Fairness    []Fairness
	Includes    []Include
}

// Include is "ISA Name". It stands after so many of its module's Variables and Specs.
type Include struct {
	Name             *Expr
	Variables, Specs int
}

// Fairness is "FAIRNESS Often", "JUSTICE Often" or "COMPASSION (If, Often)".
type Fairness struct{ If, Often *Expr }

// Variable is a declaration in the Section VAR, IVAR or FROZENVAR.
type Variable struct {
	Section string
	Name    *Expr
	Type    *Type
}

// TypeKind says what a Type is.
type TypeKind uint8

// The kinds of type.
const (
	BooleanType TypeKind = iota
	IntegerType
	RangeType     // Args[0]..Args[1]
	EnumType      // {Args…}
	ArrayType     // array Args[0]..Args[1] of Element
	ModuleType    // Module(Args…)
	WordType      // word[Args[0]]
	WordArrayType // array word[Args[0]] of Element
)

// Type is the type in a declaration.
type Type struct {
	Kind                TypeKind
	Pos                 Pos
	Args                []*Expr
	Element             *Type
	Module              string
	IsSigned, IsProcess bool
}

// Definition is "Target := Value". In an assignment, Time is "init", "next" or "".
type Definition struct {
	Time          string
	Target, Value *Expr
}

// Constraint is the Section INIT, INVAR or TRANS.
type Constraint struct {
	Section string
	Body    *Expr
}

// Spec is a specification of any Section. A COMPUTE has a Distance in place of a Body.
// The Body of a PSLSPEC is the formula of LTL or CTL that means the same, and may share nodes.
type Spec struct {
	Section string
	Pos     Pos
	// Name and Context, which follows IN, may be nil.
	Name, Body, Context *Expr
	// Text is the body as it was written, on one line.
	Text string
	// Problem says why an LTLSPEC or a PSLSPEC has no Body.
	Problem *source.Error
	// CheckedAs is "LTLSPEC" or "CTLSPEC" for a PSLSPEC that has a Body, and otherwise "".
	CheckedAs string
	Distance  *Distance

	first int // the token at which Body starts
}

// Distance is "MIN [From, To]" or "MAX [From, To]". From and To are formulas of CTL.
type Distance struct {
	IsMax    bool
	From, To *Expr
}
