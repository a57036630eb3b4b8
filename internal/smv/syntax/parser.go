package syntax

import (
	"strconv"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/text/source"
)

// parser is a recursive descent over tokens. It stops at an error, and Log.Try resumes at the next declaration.
type parser struct {
	meter    *budget.Meter
	file     *source.File
	tokens   []token
	at       int
	depth    int
	log      Log
	declared map[string]bool
	// inSpec makes the temporal operators keywords.
	inSpec bool
	// inLTL does so for those of LTL too. Where inPath is set, U, W and R belong to an A or E before them.
	inLTL, inPath bool
}

// setOf returns the names in a list, which has spaces between them.
func setOf(list string) map[string]bool {
	set := map[string]bool{}
	for name := range strings.FieldsSeq(list) {
		set[name] = true
	}
	return set
}

var (
	sections = setOf(`MODULE VAR IVAR FROZENVAR DEFINE MDEFINE CONSTANTS ASSIGN INIT INVAR TRANS
		SPEC CTLSPEC INVARSPEC LTLSPEC PSLSPEC COMPUTE FAIRNESS JUSTICE COMPASSION ISA FUN`)
	// foreignSections are those of nuXmv.
	foreignSections = setOf(`PRED PREDICATES MIRROR URGENT PARSYNTH`)
	// reserved leaves out those keywords of NuSMV, such as count and T, that can be told from a name by their place.
	reserved = setOf(`TRUE FALSE case esac next init mod union in xor xnor boolean array of process NAME IN EX AX EF AF EG AG`)
)

// IsKeyword reports whether a word cannot be declared as a name.
func IsKeyword(word string) bool { return reserved[word] || sections[word] || word == "self" }

// Parse reads a model. It stops the computation with source.Errors if the text is not one.
func Parse(meter *budget.Meter, file *source.File) *File {
	file.FollowLineMarkers()
	p := &parser{meter: meter, file: file, tokens: scan(meter, file.Text, 0, nextToken), declared: map[string]bool{}}
	f := &File{Notes: p.hiddenLines(), declared: p.declared}
	if !p.is("MODULE") {
		p.log.Try(func() { p.expected("MODULE") })
		p.log.Check()
	}
	for p.peek().kind != endToken {
		if p.is("MODULE") {
			f.Modules = append(f.Modules, &Module{})
		}
		p.log.Try(func() { p.section(f.Modules[len(f.Modules)-1]) })
		p.skipSection()
	}
	// Specs come last, since a name in one is an operator only if the model does not declare it.
	p.inSpec = true
	for _, m := range f.Modules {
		for _, spec := range m.Specs {
			p.at, p.depth, p.inPath = spec.first, 0, false
			switch spec.Section {
			case "SPEC", "CTLSPEC", "INVARSPEC":
				p.log.Try(func() { p.specBody(spec) })
			case "COMPUTE":
				p.log.Try(func() { p.compute(spec) })
			case "PSLSPEC":
				p.log.Try(func() { p.pslSpec(spec) })
			case "LTLSPEC":
				spec.Problem = Attempt(func() { p.specBody(spec) })
			}
		}
	}
	p.log.Check()
	return f
}

// ParseSpec reads a formula about the model f, as it would be read in the given section.
// It stops the computation with a *source.Error if the text is not one.
func (f *File) ParseSpec(meter *budget.Meter, file *source.File, section string) *Spec {
	p := &parser{meter: meter, file: file, tokens: scan(meter, file.Text, 0, nextToken), declared: f.declared, inSpec: true}
	spec := &Spec{Section: section, Pos: p.pos()}
	p.specBody(spec)
	if p.peek().kind != endToken {
		p.expected("the end of the formula")
	}
	return spec
}

func (p *parser) peek() token { return p.ahead(0) }

func (p *parser) ahead(n int) token { return p.tokens[min(p.at+n, len(p.tokens)-1)] }

func (p *parser) pos() Pos { return Pos{p.file, p.peek().start} }

func (p *parser) is(text string) bool { return p.peek().text == text }

func (p *parser) take() token {
	p.meter.Check()
	t := p.peek()
	p.at = min(p.at+1, len(p.tokens)-1)
	return t
}

func (p *parser) accept(text string) bool {
	found := p.is(text)
	if found {
		p.take()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.expected(strconv.Quote(text))
	}
}

// expected stops at the current token, with the likeliest cause.
func (p *parser) expected(what string) {
	t := p.peek()
	switch {
	case t.kind == badToken:
		p.pos().Stopf("%s", t.text)
	case t.kind == endToken:
		p.pos().Stopf("expected %s, but the text ends", what)
	case p.inSpec && !p.inLTL && linearInfix[t.text].IsLTL():
		p.pos().Stopf("%s is an operator of LTL, %s; in CTL, an until needs a path quantifier and brackets, as in A[a U b]", t.text, useLTL)
	case foreignSections[t.text]:
		p.pos().Stopf(foreignSection, t.text)
	case p.inSpec && p.declared[t.text] && isOperatorName(t.text):
		p.pos().Stopf("%s is not an operator here, since the model declares that name", t.text)
	case p.inSpec && p.at > 0 && p.declared[p.ahead(-1).text] && isOperatorName(p.ahead(-1).text) && t.kind == nameToken:
		p.at--
		p.expected(what)
	case isMiscased(t):
		p.pos().Stopf("expected %s, found %q; keywords of SMV are in capitals: %s", what, t.text, strings.ToUpper(t.text))
	case connectives[strings.ToLower(t.text)] != "" && !p.declared[t.text]:
		p.pos().Stopf("%s is not an operator of SMV: write %s", t.text, connectives[strings.ToLower(t.text)])
	case t.kind == nameToken && p.at > 0:
		p.blamePrevious()
	}
	p.pos().Stopf("expected %s, found %q", what, t.text)
}

const foreignSection = "%s is a section of nuXmv, and is not supported"

// connectives has the operators that other languages write with letters.
var connectives = map[string]string{"and": "&", "or": "|", "implies": "->", "iff": "<->", "u": "U", "ua": "UA", "ue": "UE"}

func isMiscased(t token) bool {
	return t.kind == nameToken && !sections[t.text] && sections[strings.ToUpper(t.text)] && t.text != "init"
}

// blamePrevious stops at the token before an unexpected name, if that is the likelier mistake.
func (p *parser) blamePrevious() {
	t := p.ahead(-1)
	pos := Pos{p.file, t.start}
	switch half := len(t.text) / 2; {
	case isMiscased(t):
		pos.Stopf("keywords of SMV are in capitals: write %s", strings.ToUpper(t.text))
	case foreignSections[t.text]:
		pos.Stopf(foreignSection, t.text)
	case p.declared[t.text]:
	case strings.EqualFold(t.text, "not"):
		pos.Stopf("%s is not an operator of SMV: write !", t.text)
	case t.text == "0" && t.end == p.peek().start:
		pos.Stopf("a word constant is written like 0ud8_5, 0ub4_0101 or 0uh8_ff")
	case linearPrefix[t.text].IsLTL() && !p.inSpec:
		pos.Stopf(onlyInSpec, t.text)
	case isOperatorName(t.text[:half]) && isOperatorName(t.text[half:]):
		pos.Stopf("operators need a space between them: write %s %s", t.text[:half], t.text[half:])
	}
}

func (p *parser) atSection() bool { return p.peek().endsSection() }

func (t token) endsSection() bool {
	return t.kind == endToken || t.kind == nameToken && t.text[0] <= 'Z' && sections[t.text]
}

func (p *parser) skipSection() {
	for p.depth = 0; !p.atSection(); {
		p.take()
	}
}

// nested calls parse one level deeper.
func nested[T any](p *parser, parse func() T) T {
	p.meter.Check()
	if p.depth++; p.depth > limits.Nesting {
		p.pos().Stopf("this is nested more deeply than the limit of %d", limits.Nesting)
	}
	defer func() { p.depth-- }()
	return parse()
}

// finish completes an expression that runs from the token first to the current one.
func (p *parser) finish(first int, e *Expr) *Expr {
	e.tokens, e.HasTemporal = p.tokens[first:p.at], e.Kind == Temporal
	for _, arg := range e.Args {
		e.height, e.HasTemporal = max(e.height, arg.height+1), e.HasTemporal || arg.HasTemporal
	}
	if e.height > limits.Nesting {
		e.Pos.Stopf("this is nested more deeply than the limit of %d", limits.Nesting)
	}
	return e
}

// list reads items between commas, and then the closing symbol.
func (p *parser) list(item func() *Expr, closing string) []*Expr {
	items := []*Expr{item()}
	for p.accept(",") {
		items = append(items, item())
	}
	p.expect(closing)
	return items
}

// arguments reads a list in parentheses, which may be empty or absent.
func (p *parser) arguments(item func() *Expr) []*Expr {
	if !p.accept("(") || p.accept(")") {
		return nil
	}
	return p.list(item, ")")
}

func (p *parser) name() *Expr {
	t := p.peek()
	if reserved[t.text] {
		p.pos().Stopf("expected a name, but %s is a keyword", t.text)
	}
	if t.kind != nameToken || p.atSection() {
		p.expected("a name")
	}
	pos := p.pos()
	p.take()
	return p.finish(p.at-1, &Expr{Kind: Name, Text: t.text, Pos: pos})
}
