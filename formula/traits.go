package formula

// trait is a property by which operators are classified.
type trait uint8

const (
	unary trait = 1 << iota
	binary
	branching
	levels
	linear
	past
	bounded
)

// traits has the properties of each operator. A leaf has none.
var traits = [256]trait{
	Alias: unary, Not: unary, And: binary, Or: binary, Implies: binary, Iff: binary, Min: binary, Max: binary,

	EX: unary | branching, AX: unary | branching, EF: unary | branching, AF: unary | branching,
	EG: unary | branching, AG: unary | branching, EU: binary | branching, AU: binary | branching,
	EW: binary | branching, AW: binary | branching, ER: binary | branching, AR: binary | branching,

	UA: binary | levels, UE: binary | levels, FA: unary | levels, FE: unary | levels, GA: unary | levels,
	GE: unary | levels, GFA: unary | levels, GFE: unary | levels, FGA: unary | levels, FGE: unary | levels,

	EBF: unary | branching | bounded, ABF: unary | branching | bounded,
	EBG: unary | branching | bounded, ABG: unary | branching | bounded,
	EBU: binary | branching | bounded, ABU: binary | branching | bounded,

	Next: unary | linear, Finally: unary | linear, Globally: unary | linear,
	Until: binary | linear, Release: binary | linear, WeakUntil: binary | linear,

	Yesterday: unary | linear | past, WeakYesterday: unary | linear | past,
	Once: unary | linear | past, Historically: unary | linear | past,
	Since: binary | linear | past, Triggered: binary | linear | past,

	BoundedFinally: unary | linear | bounded, BoundedGlobally: unary | linear | bounded,
	BoundedUntil: binary | linear | bounded, BoundedSince: binary | linear | past | bounded,
	BoundedOnce: unary | linear | past | bounded, BoundedHistorically: unary | linear | past | bounded,
}

func (op Op) has(oneOf trait) bool { return traits[op]&oneOf != 0 }

// Arity returns the number of operands of op: 0, 1 or 2.
func (op Op) Arity() int { return int(traits[op] & (unary | binary)) }

// IsTemporal reports whether op is an operator of CTL or of LTL, or a synchronization operator.
func (op Op) IsTemporal() bool { return op.has(branching | levels | linear) }

// IsSync reports whether op is a synchronization operator: one that speaks of levels, not of paths.
func (op Op) IsSync() bool { return op.has(levels) }

// IsLTL reports whether op is a temporal operator of LTL: one that speaks of the positions of one path.
func (op Op) IsLTL() bool { return op.has(linear) }

// IsPast reports whether op is a past operator of LTL.
func (op Op) IsPast() bool { return op.has(past) }

// IsBounded reports whether op uses the From and To of its formula.
func (op Op) IsBounded() bool { return op.has(bounded) }

// IsDistance reports whether op is Min or Max, whose value is a number.
func (op Op) IsDistance() bool { return op == Min || op == Max }
