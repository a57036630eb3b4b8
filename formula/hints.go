package formula

// Messages for the slips that people make with operators.

import (
	"strings"

	"ocasmt/internal/text/lexer"
)

const (
	temporalInFairness = "a fairness condition has no temporal operator: `fair p` already says that p holds infinitely often"
	useLTL             = "put the formula in an `ltl` line, or give it with --ltl"
)

// inEnglish has the words that people write for operators.
var inEnglish = map[string]Op{
	"NOT": Not, "AND": And, "OR": Or, "IMPLIES": Implies, "IFF": Iff,
	"NEXT": Next, "EVENTUALLY": Finally, "FINALLY": Finally, "ALWAYS": Globally, "GLOBALLY": Globally, "UNTIL": Until,
}

// isEnglishInfix reports whether t is a word such as "and".
func isEnglishInfix(t lexer.Token) bool {
	return t.Kind == lexer.Word && inEnglish[strings.ToUpper(t.Text)].Arity() == 2
}

// explain fails with the likely cause if t is a word that was meant as an operator.
func (p *parser) explain(t lexer.Token) {
	if t.Kind != lexer.Word {
		return
	}
	hint := misspelled(t.Text, p.dialect == lexer.LTL)
	switch _, isLTL := ltlKeyword(t); {
	case isLTL && p.dialect == lexer.Fairness:
		hint = temporalInFairness
	case isLTL && p.dialect == lexer.LTL:
		hint = ""
	}
	if hint != "" {
		p.Fail(t, "%s", hint)
	}
}

// misspelled explains a word that stands where only an operator could, or returns "".
func misspelled(word string, inLTL bool) string {
	upper := strings.ToUpper(word)
	op, isOp := branchingOps[upper]
	_, isLTL := ltlOps[upper]
	switch {
	case word == "E" || word == "A":
		return word + " needs brackets, as in " + word + "[p U q], or is part of one word, as in " + word + "G p"
	case !inLTL && (upper == "G" || upper == "F" || upper == "X"):
		return word + " is an operator of LTL, and this logic is CTL: write A" + upper + " for all paths or E" + upper +
			" for some path, or " + useLTL
	case word == "U" || word == "W" || word == "R":
		return word + " needs a path quantifier and brackets: write A[p " + word + " q] or E[p " + word + " q], or " + useLTL
	case word == upper && isLTL:
		return word + " is an operator of LTL, and this logic is CTL: " + useLTL
	case word == "BU" || isOp && op.isBracketed() && op.IsBounded():
		return word + " is written E[p BU 0..20 q] or A[p BU 0..20 q]"
	case isOp && op.isBracketed():
		return word + " is written " + upper[:1] + "[p " + upper[1:] + " q]"
	case word != upper && (isOp || isLTL && (inLTL || strings.Contains("UWR", upper)) || upper == "E" || upper == "A"):
		return "operators are written in capitals: " + upper + ", not " + word
	case isOp && op.IsBounded():
		return word + " needs bounds, as in " + word + " 0..20 p"
	case inEnglish[upper] != False:
		return word + " is written " + spellings[inEnglish[upper]]
	case len(word) > 1 && len(word) < 5 && strings.Trim(word, "XFGYZOH") == "":
		spaced := strings.Join(strings.Split(word, ""), " ")
		if inLTL {
			return "operators need a space between them: " + spaced
		}
		return spaced + " is LTL, and this logic is CTL: " + useLTL
	case len(word) > 2 && branchingOps[word[:2]].isTemporalPrefix() && branchingOps[word[2:]].IsTemporal():
		return "operators need a space between them: " + word[:2] + " " + word[2:]
	}
	return ""
}
