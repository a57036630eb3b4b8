package formula

import "ocasmt/internal/text/lexer"

// spellings has the text of each operator. That of E[a U b] and its kin is the quantifier, then the infix.
var spellings = [...]string{
	False: "false", True: "true",
	Not: "!", And: "&", Or: "|", Implies: "->", Iff: "<->",
	EX: "EX", AX: "AX", EF: "EF", AF: "AF", EG: "EG", AG: "AG",
	EU: "EU", AU: "AU", EW: "EW", AW: "AW", ER: "ER", AR: "AR",
	UA: "UA", UE: "UE", FA: "FA", FE: "FE", GA: "GA", GE: "GE",
	GFA: "GFA", GFE: "GFE", FGA: "FGA", FGE: "FGE",
	EBF: "EBF", ABF: "ABF", EBG: "EBG", ABG: "ABG", EBU: "EBU", ABU: "ABU",
	Next: "X", Finally: "F", Globally: "G", Until: "U", Release: "V", WeakUntil: "W",
	Yesterday: "Y", WeakYesterday: "Z", Once: "O", Historically: "H", Since: "S", Triggered: "T",
	BoundedFinally: "F", BoundedGlobally: "G", BoundedUntil: "U",
	BoundedOnce: "O", BoundedHistorically: "H", BoundedSince: "S",
	Min: "MIN", Max: "MAX",
}

// boundedForms has what each operator of LTL becomes when bounds follow it.
var boundedForms = map[Op]Op{
	Finally: BoundedFinally, Globally: BoundedGlobally, Until: BoundedUntil,
	Once: BoundedOnce, Historically: BoundedHistorically, Since: BoundedSince,
}

// ltlOps has the unbounded operators of LTL by their spelling, and branchingOps the temporal operators outside LTL.
var ltlOps, branchingOps = func() (ltl, branching map[string]Op) {
	ltl, branching = map[string]Op{"R": Release}, map[string]Op{}
	for i, text := range spellings {
		if op := Op(i); op.IsLTL() && !op.IsBounded() {
			ltl[text] = op
		} else if op.IsTemporal() && !op.IsLTL() {
			branching[text] = op
		}
	}
	return ltl, branching
}()

var relations = [...]string{Equal: "=", NotEqual: "!=", Less: "<", LessEqual: "<=", Greater: ">", GreaterEqual: ">="}

// The levels of precedence, loosest first.
const (
	levelImplies = iota
	levelIff
	levelOr
	levelAnd
	levelUntil // the binary operators of LTL
	levelSync  // UA and UE
	levelPrefix
)

// level returns the precedence of op. Atoms count as prefix operators.
func (op Op) level() int {
	switch op {
	case Implies:
		return levelImplies
	case Iff:
		return levelIff
	case Or:
		return levelOr
	case And:
		return levelAnd
	case UA, UE:
		return levelSync
	}
	if op.IsLTL() && op.Arity() == 2 {
		return levelUntil
	}
	return levelPrefix
}

func (op Op) groupsRight() bool { return op == Implies || op == UA || op == UE }

func (op Op) isBracketed() bool { return op.has(branching) && op.Arity() == 2 }

func (op Op) isTemporalPrefix() bool { return op.IsTemporal() && op.Arity() == 1 }

// keyword finds the constant or the operator that a word stands for wherever it is. The words c, mod, A, E, U, W, R,
// BU, and EBF with its kin have their meaning only where no name could stand.
func keyword(t lexer.Token) (Op, bool) {
	switch {
	case t.Kind != lexer.Word:
		return False, false
	case t.Is("true"):
		return True, true
	case t.Is("false"):
		return False, true
	}
	op, ok := branchingOps[t.Text]
	return op, ok && !op.isBracketed() && !op.IsBounded()
}

// ltlKeyword finds the operator that a word stands for in a formula of LTL.
func ltlKeyword(t lexer.Token) (Op, bool) {
	op, ok := ltlOps[t.Text]
	return op, ok && t.Kind == lexer.Word
}

// isPathInfix reports whether t can stand between the operands of E[…] and A[…].
func isPathInfix(t lexer.Token) bool {
	return t.Kind == lexer.Word && (t.Text == "U" || t.Text == "W" || t.Text == "R" || t.Text == "BU")
}
