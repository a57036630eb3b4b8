package oca

// A .oca file has one declaration a line, so after a fault the parser goes on with the next line.
// Names in specs are checked at the end, since a spec may stand before the states that it mentions.

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"unicode/utf8"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
)

// maxErrors is how many faults are reported in one run.
const maxErrors = 20

// keywords has the words that begin a declaration.
var keywords = []string{"state", "init", "fair", "spec", "ltl", "invariant"}

// Parse reads a model in the .oca format. The name of the file is used in errors,
// each of which reads "file:line:column: message", followed by the line and a caret. Errors lists them.
func Parse(file string, data []byte) (*Model, error) {
	text, err := source.Decode(file, data)
	if err != nil {
		return nil, err
	}
	text.Text = strings.ReplaceAll(text.Text, "\r", "\n") // This format lets a file mix its line ends.
	lines := min(strings.Count(text.Text, "\n")+1, 1<<16)
	p := &parser{
		Scanner:   lexer.Scanner{File: text},
		model:     &Model{File: file, Counter: "c", States: make([]State, 0, lines/2), Transitions: make([]Transition, 0, lines)},
		states:    make(map[string]int, lines/2),
		labelled:  map[labelling]bool{},
		guards:    map[string]*formula.Formula{},
		specLines: map[string]int{},
	}
	if errs := p.file(); len(errs) > 0 {
		return nil, errs
	}
	if len(p.model.Inits) == 0 {
		p.model.Inits, p.model.DefaultInit = []Init{{Value: new(big.Int)}}, true
	}
	return p.model, nil
}

type labelling struct {
	state int
	label string
}

type parser struct {
	lexer.Scanner
	model           *Model
	line, lineStart int
	// full says that a limit is passed, so that there is no point in reading on.
	full bool

	states   map[string]int
	labelled map[labelling]bool
	// guards lets transitions with the same text share one guard, which is then turned into a set once.
	guards    map[string]*formula.Formula
	specLines map[string]int
}

func (p *parser) file() source.Errors {
	var errs source.Errors
	// doubtful has the words of faulty lines, which may have been meant to declare a name.
	doubtful := map[string]bool{}
	for line := range strings.SplitSeq(p.File.Text, "\n") {
		p.line++
		known := len(p.Atoms)
		if err := p.Try(p.lineStart, p.lineStart+len(line), p.declaration); err != nil {
			p.Atoms = p.Atoms[:known]
			if errs = append(errs, err); p.full {
				return errs
			}
			if len(errs) == maxErrors {
				return append(errs, &source.Error{File: p.File.Name, Message: "too many errors; the rest was not read"})
			}
			for word := range strings.FieldsFuncSeq(line, func(r rune) bool { return strings.ContainsRune(" \t:,;->[", r) }) {
				doubtful[word] = true
			}
		}
		p.lineStart += len(line) + 1
	}
	if len(errs) == 0 && len(p.model.States) == 0 {
		return source.Errors{p.File.Errorf(0, "the model has no state; a transition is written like: idle -> busy [>0] -1")}
	}
	atoms := slices.DeleteFunc(p.Atoms, func(t lexer.Token) bool { return doubtful[t.Text] })
	errs = append(errs, p.model.checkNames(p.File, atoms)...)
	slices.SortStableFunc(errs, func(a, b *source.Error) int { return a.Line - b.Line })
	return errs
}

func (p *parser) declaration() {
	if p.Token.Kind == lexer.End {
		return
	}
	first := p.name("a transition, or one of " + strings.Join(keywords, ", "))
	switch {
	case p.Accept(lexer.Arrow):
		p.transition(first)
	case first.Is("state"):
		p.stateLine()
	case first.Is("init"):
		p.initLine()
	case first.Is("spec"):
		p.specLine("", "spec safe: AG !error", scanCTL)
	case first.Is("ltl"):
		p.specLine(LTL, "ltl answered: G (request -> F reply)", formula.ScanLTL)
	case first.Is("invariant"):
		p.specLine(Invariant, "invariant safe: !error", scanInvariant)
	case first.Is("fair"):
		often, provided := formula.ScanFairness(&p.Scanner)
		p.model.Fairness = append(p.model.Fairness, Fairness{Often: often, If: provided, Line: p.line})
	case p.Token.Kind.IsName():
		if nearest := source.Nearest(first.Text, keywords); nearest != "" {
			p.Fail(first, "%v is no keyword, and no -> follows it; did you mean %s?", first, nearest)
		}
		p.Fail(first, "%v is no keyword, and no -> follows it; the keywords are %s", first, strings.Join(keywords, ", "))
	default:
		p.endOfName()
		p.Expected(fmt.Sprintf(`"->" after the state %v`, first))
	}
}

func (p *parser) name(what string) lexer.Token {
	if !p.Token.Kind.IsName() {
		p.Expected(what)
	}
	return p.Next()
}

// endOfName explains a hyphen that was meant as part of the name before it.
func (p *parser) endOfName() {
	if rest := p.Rest(); len(rest) > 1 && rest[0] == '-' && rest[1] >= 'A' && p.File.Text[p.Token.Offset-1] > ' ' {
		p.Fail(p.Token, "a name with a hyphen goes in double quotes")
	}
}

// state returns the index of the state that t names, which is added if it is new.
func (p *parser) state(t lexer.Token) int {
	index, ok := p.states[t.Text]
	if !ok {
		index = len(p.model.States)
		p.checkRoom(t, index, limits.FileStates, "states")
		p.states[t.Text] = index
		column := 1 + utf8.RuneCountInString(p.File.Text[p.lineStart:t.Offset])
		p.model.States = append(p.model.States, State{Name: t.Text, Line: p.line, Column: column})
	}
	return index
}

func (p *parser) checkRoom(t lexer.Token, count, limit int, what string) {
	if p.full = count >= limit; p.full {
		p.Fail(t, "the model has more than the limit of %d %s", limit, what)
	}
}

func (p *parser) stateLine() {
	index := p.state(p.name("the name of a state"))
	p.endOfName()
	if !p.Accept(lexer.Colon) {
		p.Expect(lexer.End, `":" and the state's labels, or the end of the line`)
	}
	for p.Token.Kind != lexer.End {
		label := p.name("a label")
		if label.Kind == lexer.Word && isKeyword(label.Text) {
			p.Fail(label, "%s is a keyword of formulas, so it cannot be a label; rename it, or write it in quotes everywhere: %v", label.Text, label)
		}
		if key := (labelling{index, label.Text}); !p.labelled[key] {
			p.labelled[key] = true
			p.model.States[index].Labels = append(p.model.States[index].Labels, label.Text)
		}
		if p.endOfName(); p.Token.Kind != lexer.End {
			p.Expect(lexer.Comma, `"," between labels`)
		}
	}
}

func (p *parser) initLine() {
	start := Init{State: p.state(p.name("the name of a state"))}
	p.endOfName()
	switch t := p.Token; t.Kind {
	case lexer.End:
		start.Value = new(big.Int)
	case lexer.Number:
		start.Value = decimal(p.Next().Text)
	case lexer.Minus:
		p.Fail(t, "an initial value cannot be negative: the counter is never below 0")
	case lexer.OpenBracket:
		start.Guard = p.guard()
		var empty bool
		if err := budget.Catch(func() { empty = guard.Set(start.Guard).IsEmpty() }); err != nil {
			p.Fail(t, "%v", err)
		}
		if empty {
			p.Fail(t, "no counter value satisfies this guard, so the line starts nothing")
		}
	default:
		p.Expected("an initial value such as 0, or a guard such as [c >= 1]")
	}
	p.Expect(lexer.End, "the end of the line after the initial value")
	p.model.Inits = append(p.model.Inits, start)
}

// decimal converts digits by halves, since big.Int.SetString takes quadratic time.
func decimal(digits string) *big.Int {
	if len(digits) <= 2000 {
		n, _ := new(big.Int).SetString(digits, 10)
		return n
	}
	half := len(digits) / 2
	n := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(len(digits)-half)), nil)
	return n.Mul(n, decimal(digits[:half])).Add(n, decimal(digits[half:]))
}

func (p *parser) specLine(logic Logic, example string, scan func(*lexer.Scanner) *formula.Formula) {
	name := p.name("the name of the spec, as in: " + example)
	p.endOfName()
	if !p.Accept(lexer.Colon) {
		p.Fail(name, `a spec needs a name and a colon before its formula, as in: %s`, example)
	}
	if line, taken := p.specLines[name.Text]; taken {
		p.Fail(name, "two specs have the name %v; the first is on line %d", name, line)
	}
	p.specLines[name.Text] = p.line
	p.model.Specs = append(p.model.Specs, Spec{Name: name.Text, Formula: scan(&p.Scanner), Logic: logic})
}

func scanInvariant(s *lexer.Scanner) *formula.Formula {
	start := s.Token
	condition := scanCTL(s)
	if condition.Contains(formula.Op.IsTemporal) {
		s.Fail(start, "an invariant has no temporal operator: it already speaks of every configuration that can be reached")
	}
	return &formula.Formula{Op: formula.AG, Left: condition}
}

func (p *parser) transition(from lexer.Token) {
	p.checkRoom(from, len(p.model.Transitions), limits.FileTransitions, "transitions")
	t := Transition{From: p.state(from), To: p.state(p.name("the state that the transition leads to")), Line: p.line}
	p.endOfName()
	if p.Token.Kind == lexer.OpenBracket {
		t.Guard = p.guard()
	}
	update := p.Token
	switch {
	case p.Accept(lexer.Plus):
		t.Update = p.Constant()
	case p.Accept(lexer.Minus):
		t.Update = -p.Constant()
	case p.Accept(lexer.Assign):
		t.Update, t.Reset = p.Constant(), true
	case update.Kind != lexer.End:
		p.Expected("a guard such as [>0], an update such as +1, -1 or := 0, or the end of the line")
	}
	if p.Token.Kind == lexer.OpenBracket {
		p.Fail(p.Token, "the guard goes before the update")
	}
	p.Expect(lexer.End, "the end of the line after the update")
	if t.decrementsZero() {
		p.Fail(update, "this transition is never enabled: its guard needs the counter at 0, and its update would take it below 0")
	}
	p.model.Transitions = append(p.model.Transitions, t)
}

// decrementsZero reports whether t is "[=0] -1" or the like, which is surely a slip.
func (t Transition) decrementsZero() bool {
	return t.Update < 0 && t.Guard != nil && *t.Guard == formula.Formula{Op: formula.Test, Relation: formula.Equal}
}

// guard reads a guard with its brackets.
func (p *parser) guard() *formula.Formula {
	text := p.Rest()
	text = text[:strings.IndexByte(text, ']')+1]
	f, known := p.guards[text]
	if known {
		p.Skip(len(text))
		return f
	}
	p.Next()
	f = formula.Scan(&p.Scanner, true)
	p.guards[text] = f
	return f
}
