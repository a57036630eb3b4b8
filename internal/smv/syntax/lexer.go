package syntax

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"ocasmt/internal/base/budget"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	nameToken
	numberToken
	wordToken
	symbolToken
	// A bad token's text is its error. It counts only once it is parsed, so an LTLSPEC may hold anything.
	badToken
)

type token struct {
	kind       tokenKind
	text       string
	start, end int
}

// symbols lists each symbol before its prefixes.
var symbols = strings.Fields(`<-> := :: .. -> <= >= != << >> ( ) [ ] { } + - * / = < > . | & ! ? , : ;`)

// spellings are other ways to write a symbol, as in C or in print.
var spellings = [][2]string{
	{"==", "="}, {"&&", "&"}, {"||", "|"}, {"%", "mod"}, {"−>", "->"}, {"−", "-"}, {"–", "-"}, {"→", "->"}, {"⇒", "->"},
	{"↔", "<->"}, {"⇔", "<->"}, {"¬", "!"}, {"∧", "&"}, {"∨", "|"}, {"≤", "<="}, {"≥", ">="}, {"≠", "!="}, {"∈", "in"},
	{"∪", "union"}, {"×", "*"}, {"≔", ":="},
}

// NoTime is the error for a model with real-valued clocks.
const NoTime = "this is a timed model of nuXmv, and those are not supported: time here is a count of steps"

const commentAdvice = "a comment starts with two hyphens, --"

// mistakes are symbols of other languages, or what a word processor makes of SMV's, each with its error.
var mistakes = [][2]string{
	{"//", commentAdvice}, {"/*", commentAdvice}, {"—", commentAdvice}, {"––", commentAdvice}, {"−−", commentAdvice},
	{"=>", "write -> for an implication, or >= for a comparison"}, {"<=>", "write <-> for an equivalence"},
	{"<>", "write != for a comparison, or F in LTL"}, {"~", "write ! for a negation"}, {"^", "write xor"},
	{"[]", "write G in LTL"}, {"□", "write G"}, {"◇", "write F"}, {"◊", "write F"}, {"○", "write X"}, {"◯", "write X"},
	{"…", "write .. between the ends of a range"},
}

var (
	wordConstant = regexp.MustCompile(`^0([us]?)([bBoOdDhH])([0-9]*)_([0-9a-fA-F][0-9a-fA-F_]*)$`)
	realConstant = regexp.MustCompile(`^[0-9]+(\.[0-9]+|[eE][+-]?[0-9]+)`)
)

// A tokenizer returns the token at the start of a text.
type tokenizer func(text string, afterDot bool) (kind tokenKind, spelling string, length int)

// scan splits a text, from the offset at, into tokens. The last is an endToken.
func scan(meter *budget.Meter, text string, at int, next tokenizer) []token {
	const bytesPerToken = 4
	tokens := make([]token, 0, min((len(text)-at)/bytesPerToken, 1<<20))
	for {
		meter.Check()
		at = skipBlanks(text, at)
		if at == len(text) {
			if len(tokens) > 0 {
				at = tokens[len(tokens)-1].end
			}
			return append(tokens, token{kind: endToken, start: at, end: at})
		}
		kind, spelling, length := next(text[at:], at > 0 && text[at-1] == '.')
		tokens = append(tokens, token{kind, spelling, at, at + length})
		at += length
	}
}

func nextToken(text string, afterDot bool) (kind tokenKind, spelling string, length int) {
	first, size := utf8.DecodeRuneInString(text)
	switch {
	case first == '_' || unicode.IsLetter(first):
		length = nameLength(text)
		return nameToken, text[:length], length
	case first >= '0' && first <= '9':
		return numeral(text, afterDot)
	case first == '"':
		if length = strings.IndexAny(text[1:], "\"\n") + 2; length < 2 || text[length-1] != '"' {
			return badToken, "this quotation mark is not closed", 1
		}
		return nameToken, text[:length], length
	case first == '#':
		return badToken, "preprocessor lines are not supported: run cpp first; a comment starts with --", 1
	case strings.HasPrefix(text, "@TIME_DOMAIN"):
		return badToken, NoTime, len("@TIME_DOMAIN")
	case strings.HasPrefix(text, "/--"):
		return badToken, "this comment is not closed with --/", len(text)
	}
	if strings.ContainsRune("()[]{},;!+*?", first) && !strings.HasPrefix(text, "!=") && !strings.HasPrefix(text, "[]") {
		return symbolToken, text[:1], 1
	}
	for _, pair := range mistakes {
		if strings.HasPrefix(text, pair[0]) {
			return badToken, "unexpected " + pair[0] + ": " + pair[1], len(pair[0])
		}
	}
	for _, pair := range spellings {
		if strings.HasPrefix(text, pair[0]) {
			return symbolToken, pair[1], len(pair[0])
		}
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(text, symbol) {
			return symbolToken, symbol, len(symbol)
		}
	}
	return badToken, "unexpected character " + strconv.QuoteRune(first), size
}

// nameLength measures a name. As in NuSMV it may contain "-", but here "a->b" is an implication.
func nameLength(text string) int {
	for i, r := range text {
		if r >= 'a' && r <= 'z' || r == '_' {
			continue
		}
		if !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) && !strings.ContainsRune("_$#-", r) ||
			strings.HasPrefix(text[i:], "->") {
			return i
		}
	}
	return len(text)
}

func numeral(text string, afterDot bool) (kind tokenKind, spelling string, length int) {
	length = len(text) - len(strings.TrimLeft(text, "0123456789"))
	if length == len(text) || !strings.ContainsRune(".eEusbBoOdDhH", rune(text[length])) {
		return numberToken, text[:length], length
	}
	if word := text[:len(text)-len(strings.TrimLeft(text, "0123456789abcdefABCDEF_usoOhH"))]; wordConstant.MatchString(word) {
		return wordToken, word, len(word)
	}
	if fraction := realConstant.FindString(text); fraction != "" && !afterDot {
		return badToken, "real numbers are not supported", len(fraction)
	}
	return numberToken, text[:length], length
}
