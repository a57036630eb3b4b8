// Package formula holds the syntax of CTL+Sync: its trees, their parser and their printer.
package formula

// Op is the operator at the root of a formula.
type Op uint8

// The operators. A unary one keeps its operand in Left.
const (
	False Op = iota
	True
	Name  // a label or a state
	Test  // a comparison of the counter, or of its remainder, with a constant
	Alias // Left, which has no temporal operator, printed as the text in Name

	Not
	And
	Or
	Implies
	Iff

	EX
	AX
	EF
	AF
	EG
	AG
	EU
	AU
	EW
	AW
	ER
	AR

	UA
	UE
	FA
	FE
	GA
	GE
	GFA
	GFE
	FGA
	FGE
)

// IsSync reports whether op is a synchronization operator: one that speaks of levels, not of paths.
func (op Op) IsSync() bool { return op >= UA && op <= FGE }

// IsTemporal reports whether op is a CTL or a synchronization operator.
func (op Op) IsTemporal() bool { return op >= EX && op <= FGE }

// Relation is the comparison in a counter test.
type Relation uint8

// The comparisons.
const (
	Equal Relation = iota
	NotEqual
	Less
	LessEqual
	Greater
	GreaterEqual
)

// Formula is a node of a syntax tree. Trees may share nodes, so treat one as immutable once built.
type Formula struct {
	Op          Op
	Left, Right *Formula

	// Name is the name of a Name, or the text of an Alias.
	Name string

	// A Test reads "c Relation Value" when Modulus is 0, and "c % Modulus Relation Value" otherwise.
	Modulus  int64
	Relation Relation
	Value    int64
}
