package formula

import (
	"strings"

	"ocasmt/internal/text/lexer"
)

// spellings has the text of each operator. That of E[a U b] and its kin is the quantifier, then the infix.
var spellings = [...]string{
	False: "false", True: "true",
	Not: "!", And: "&", Or: "|", Implies: "->", Iff: "<->",
	EX: "EX", AX: "AX", EF: "EF", AF: "AF", EG: "EG", AG: "AG",
	EU: "EU", AU: "AU", EW: "EW", AW: "AW", ER: "ER", AR: "AR",
	UA: "UA", UE: "UE", FA: "FA", FE: "FE", GA: "GA", GE: "GE",
	GFA: "GFA", GFE: "GFE", FGA: "FGA", FGE: "FGE",
}

var relations = [...]string{Equal: "=", NotEqual: "!=", Less: "<", LessEqual: "<=", Greater: ">", GreaterEqual: ">="}

// The levels of precedence, loosest first.
const (
	levelImplies = iota
	levelIff
	levelOr
	levelAnd
	levelUntil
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
		return levelUntil
	}
	return levelPrefix
}

func (op Op) groupsRight() bool { return op == Implies || op == UA || op == UE }

func (op Op) isBracketed() bool { return op >= EU && op <= AR }

func (op Op) isTemporalPrefix() bool {
	return op.IsTemporal() && !op.isBracketed() && op.level() == levelPrefix
}

// temporalOp finds the temporal operator with the given spelling.
func temporalOp(word string) (Op, bool) {
	for op := EX; op <= FGE; op++ {
		if spellings[op] == word {
			return op, true
		}
	}
	return False, false
}

// keyword finds the constant or the operator that a word stands for wherever it is.
// The words c, mod, A, E, U, W and R have their meaning only where no name could stand.
func keyword(t lexer.Token) (Op, bool) {
	switch {
	case t.Kind != lexer.Word:
		return False, false
	case t.Is("true"):
		return True, true
	case t.Is("false"):
		return False, true
	}
	op, ok := temporalOp(t.Text)
	return op, ok && !op.isBracketed()
}

func isPathInfix(word string) bool { return word == "U" || word == "W" || word == "R" }

// misplaced explains a word that stands where only an operator could, or returns "".
func misplaced(word string) string {
	upper := strings.ToUpper(word)
	op, isOp := temporalOp(upper)
	switch {
	case word == "E" || word == "A":
		return word + " needs brackets, as in " + word + "[p U q], or is part of one word, as in " + word + "G p"
	case upper == "G" || upper == "F" || upper == "X":
		return word + " is an operator of LTL, and this logic is CTL: write A" + upper + " for all paths or E" + upper + " for some path"
	case isPathInfix(word):
		return word + " needs a path quantifier and brackets: write A[p " + word + " q] or E[p " + word + " q]"
	case isOp && op.isBracketed():
		return word + " is written " + upper[:1] + "[p " + upper[1:] + " q]"
	case word != upper && (isOp || isPathInfix(upper) || upper == "E" || upper == "A"):
		return "operators are written in capitals: " + upper + ", not " + word
	case upper == "NOT":
		return word + " is written !"
	case upper == "AND":
		return word + " is written &"
	case upper == "OR":
		return word + " is written |"
	case len(word) > 2:
		if first, ok := temporalOp(word[:2]); ok && first.isTemporalPrefix() {
			if _, ok := temporalOp(word[2:]); ok {
				return "operators need a space between them: " + word[:2] + " " + word[2:]
			}
		}
	}
	return ""
}
