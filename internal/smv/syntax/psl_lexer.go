package syntax

// A PSLSPEC is split into tokens again, since PSL has symbols of its own, and some of its words end in "!" or "!_".
// Its words mean nothing elsewhere.

import "strings"

var (
	// pslSymbols lists each symbol before its prefixes. In PSL, && and || bind less tightly than & and |.
	pslSymbols = strings.Fields(`|-> |=> && || [-> [+] [* [= ^`)
	// withBang has the words that a "!" at their end makes strong.
	withBang = setOf(`X next next_a next_e next_event next_event_a next_event_e eventually until before within whilenot`)
	// withUnderscore has the words that a "_" at their end makes include the last step.
	withUnderscore = setOf(`until! before! within! whilenot!`)
)

func nextPSLToken(text string, afterDot bool) (kind tokenKind, spelling string, length int) {
	for _, symbol := range pslSymbols {
		if strings.HasPrefix(text, symbol) {
			return symbolToken, symbol, len(symbol)
		}
	}
	kind, spelling, length = nextToken(text, afterDot)
	rest := text[length:]
	if afterDot || !withBang[spelling] || !strings.HasPrefix(rest, "!") || strings.HasPrefix(rest, "!=") {
		return kind, spelling, length
	}
	length++
	if withUnderscore[text[:length]] && strings.HasPrefix(text[length:], "_") {
		length++
	}
	return symbolToken, text[:length], length
}

// pslTokens returns the tokens of the PSLSPEC that starts at the current token, and then the one that ends it.
func (p *parser) pslTokens() []token {
	start := p.peek().start
	p.skipSection()
	last := p.peek()
	tokens := scan(p.meter, p.file.Text[:last.start], start, nextPSLToken)
	tokens[len(tokens)-1] = last
	return tokens
}
