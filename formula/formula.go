// Package formula holds the syntax of CTL, the synchronization operators and LTL: their trees, their parser and their printer.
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

	// The bounded operators of CTL speak of the steps From to To.
	EBF
	ABF
	EBG
	ABG
	EBU
	ABU

	// The future operators of LTL.
	Next
	Finally
	Globally
	Until
	Release
	WeakUntil

	// The past operators of LTL: Y, Z, O, H, S and T.
	Yesterday
	WeakYesterday
	Once
	Historically
	Since
	Triggered

	// The bounded operators of LTL speak of the positions From to To steps away.
	BoundedFinally
	BoundedGlobally
	BoundedUntil
	BoundedOnce
	BoundedHistorically
	BoundedSince

	// Unchecked is a spec that is not checked. Name has its text.
	Unchecked

	// Min and Max are the least and the greatest number of steps from Left to Right. They stand only at the root of a COMPUTE.
	Min
	Max
)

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

	// From and To are the bounds of a bounded operator, with 0 ≤ From ≤ To.
	From, To int64
}

// Contains reports whether f has an operator of the given kind, as in f.Contains(Op.IsLTL). It does not look into an Alias.
func (f *Formula) Contains(kind func(Op) bool) bool {
	seen := map[*Formula]bool{nil: true}
	var visit func(*Formula) bool
	visit = func(f *Formula) bool {
		if seen[f] {
			return false
		}
		seen[f] = true
		return kind(f.Op) || f.Op != Alias && (visit(f.Left) || visit(f.Right))
	}
	return visit(f)
}
