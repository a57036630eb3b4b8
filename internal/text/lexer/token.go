package lexer

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Kind is the class of a token. All the spellings of a symbol have one kind.
type Kind uint8

// The kinds. Those from Equal to GreaterEqual are in the order of formula.Relation.
const (
	End    Kind = iota // of the line, or of a formula that stands alone
	Word               // letters, digits and _
	Number             // a word of the digits 0 to 9 alone
	Quoted             // any text in double quotes

	Equal
	NotEqual
	Less
	LessEqual
	Greater
	GreaterEqual

	Not
	And
	Or
	Arrow
	DoubleArrow
	Percent
	Plus
	Minus
	Assign
	Colon
	Comma
	Dots
	OpenParen
	CloseParen
	OpenBracket
	CloseBracket
)

// IsName reports whether a token of this kind can name a state, a label or a spec.
func (k Kind) IsName() bool { return k == Word || k == Number || k == Quoted }

// IsRelation reports whether k is a comparison.
func (k Kind) IsRelation() bool { return k >= Equal && k <= GreaterEqual }

// Token is a word or a symbol.
type Token struct {
	Kind Kind
	// Text is the token as it was written, but for the quotes of a Quoted.
	Text   string
	Offset int
}

// Is reports whether t is the given word, in any letter case.
func (t Token) Is(word string) bool {
	return t.Kind == Word && len(t.Text) == len(word) && strings.EqualFold(t.Text, word)
}

// String names the token in a message.
func (t Token) String() string {
	const longest = 60
	switch {
	case t.Kind == End:
		return "the end of the line"
	case len(t.Text) > longest:
		return Quote(strings.ToValidUTF8(t.Text[:longest], "") + "…")
	}
	return Quote(t.Text)
}

// symbols lists the spellings, each before those that it begins with.
var symbols = [...]struct {
	text string
	kind Kind
}{
	{"->", Arrow}, {"[", OpenBracket}, {"]", CloseBracket}, {"+", Plus}, {"-", Minus},
	{":=", Assign}, {":", Colon}, {",", Comma}, {"..", Dots}, {"(", OpenParen}, {")", CloseParen},
	{"<->", DoubleArrow}, {"<=>", DoubleArrow}, {"=>", Arrow},
	{"==", Equal}, {"=", Equal}, {"!=", NotEqual}, {"<=", LessEqual}, {">=", GreaterEqual},
	{"<−>", DoubleArrow}, {"<–>", DoubleArrow}, {"<", Less}, {">", Greater},
	{"!", Not}, {"&&", And}, {"&", And}, {"||", Or}, {"|", Or}, {"%", Percent},
	{"¬", Not}, {"∧", And}, {"∨", Or}, {"≠", NotEqual}, {"≔", Assign}, {"…", Dots},
	{"≤", LessEqual}, {"⩽", LessEqual}, {"≥", GreaterEqual}, {"⩾", GreaterEqual},
	{"→", Arrow}, {"⟶", Arrow}, {"⇒", Arrow}, {"⟹", Arrow}, {"−>", Arrow}, {"–>", Arrow},
	{"↔", DoubleArrow}, {"⟷", DoubleArrow}, {"⇔", DoubleArrow}, {"⟺", DoubleArrow},
	{"−", Minus}, {"–", Minus}, {"‐", Minus}, {"‑", Minus},
}

// wordLength returns how many bytes at the start of text are letters, digits and _.
func wordLength(text string) int {
	for i, r := range text {
		switch {
		case 'a' <= r && r <= 'z', '0' <= r && r <= '9', 'A' <= r && r <= 'Z', r == '_':
		case r >= utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r)):
		case i > 0 && r >= utf8.RuneSelf && (unicode.IsMark(r) || unicode.Is(unicode.Join_Control, r)):
		default:
			return i
		}
	}
	return len(text)
}

// Quote puts text in double quotes, and doubles those in it.
func Quote(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }

// Name spells a name outside a formula: as it is if it is one word, and in quotes otherwise.
func Name(name string) string {
	if name != "" && wordLength(name) == len(name) {
		return name
	}
	return Quote(name)
}
