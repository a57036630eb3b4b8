package certificate

// This file reads a witness. It accepts one definition of each expected function, over a small grammar
// of linear terms, and nothing else. A body may call only the functions before it, so each is total,
// and no definition can make an obligation vacuous. The solver gets the terms as they were
// understood here, never the file's own text.

import (
	"fmt"
	"slices"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
)

const (
	// mostTerms limits a body together with those that it calls, and mostDigits a numeral.
	mostTerms  = 5_000_000
	mostDigits = 1000
	// Logic is the first command of a certificate.
	Logic = "(set-logic ALL)\n"
)

// ErrTooLarge is wrapped, beside ErrRejected, by the error of a file that passes a limit.
var ErrTooLarge = fmt.Errorf("a file may have %d MiB, and a definition %d terms nested %d deep", limits.FileSize>>20, mostTerms, limits.FormulaDepth)

// Witness is a well-formed witness for a problem.
type Witness struct {
	// Claims has, for each state, the term for the values at which the spec is claimed to hold.
	Claims []Term

	problem     *Problem
	definitions string
}

// Term is a token that is applied to Args, if there are any.
type Term struct {
	Head string
	Args []Term

	sort string
	// size and depth count the bodies of the functions that are called.
	size, depth int
}

func (t Term) write(text *strings.Builder) {
	if t.Args == nil {
		text.WriteString(t.Head)
		return
	}
	text.WriteString("(" + t.Head)
	for _, arg := range t.Args {
		text.WriteByte(' ')
		arg.write(text)
	}
	text.WriteByte(')')
}

// slot is a function that the witness must define. Until it does, the size is 0.
type slot struct {
	Function
	state, size, depth int
}

type reader struct {
	meter *budget.Meter
	text  string
	at    int
	slots map[string]*slot
}

// Read reads the witness of a certificate: the commands outside the scope that has the file's own obligations.
// It stops with ErrRejected if that is malformed.
func (p *Problem) Read(text string) *Witness {
	r := &reader{meter: p.meter, text: text, slots: map[string]*slot{}}
	r.require(len(text) <= limits.FileSize, "%w", ErrTooLarge)
	var expected []string
	expect := func(functions ...Function) {
		for _, f := range functions {
			for s := range p.names {
				p.meter.Check()
				name := p.Symbol(f, s)
				r.slots[name], expected = &slot{Function: f, state: s}, append(expected, name)
			}
		}
	}
	for _, part := range p.Parts {
		expect(p.functions(part)...)
	}
	expect(Function{Role: Claim}, Function{Role: Live})

	claims, definitions := make([]Term, len(p.names)), strings.Builder{}
	for r.expect(Logic); r.nextDefinition(); {
		f, body := r.definition()
		if f.Role == Claim {
			claims[f.state] = body
		}
		var text strings.Builder
		body.write(&text)
		definitions.WriteString(p.Define(f.Function, f.state, text.String()))
	}
	for _, name := range expected {
		r.require(r.slots[name].size > 0, "%.200s is not defined", name)
	}
	return &Witness{claims, p, definitions.String()}
}

func (r *reader) require(condition bool, format string, args ...any) {
	if !condition {
		budget.Stop(fmt.Errorf("%w: line %d: %w", ErrRejected, 1+strings.Count(r.text[:r.at], "\n"), fmt.Errorf(format, args...)))
	}
}

// next returns the next token, or "" at the end.
func (r *reader) next() string {
	for r.meter.Check(); r.at < len(r.text); {
		rest, length := r.text[r.at:], 1
		switch rest[0] {
		case '(', ')', ' ', '\t', '\r', '\n':
		case ';':
			length = strings.IndexAny(rest, "\r\n")
		case '|':
			length = strings.IndexByte(rest[1:], '|') + 2
		default:
			length = strings.IndexAny(rest, "()|; \t\r\n")
		}
		if length < 0 {
			length = len(rest)
		}
		if r.at += length; strings.IndexByte("; \t\r\n", rest[0]) < 0 {
			return rest[:length]
		}
	}
	return ""
}

func (r *reader) peek() string {
	ahead := *r
	return ahead.next()
}

// expect reads the tokens of text.
func (r *reader) expect(text string) {
	for want := (reader{text: text}); want.peek() != ""; {
		got := r.next()
		r.require(got == want.next(), "expected %s, not %.40q", strings.TrimSpace(text), got)
	}
}

// nextDefinition reads up to the name of the next function that is defined, and reports whether there is one.
func (r *reader) nextDefinition() bool {
	for r.peek() != "" {
		r.expect("(")
		command := r.next()
		if command == "define-fun" {
			return true
		}
		r.require(command == "push", "a witness may only have define-fun, not %.40q", command)
		r.skipScope()
	}
	return false
}

// skipScope passes over the rest of (push 1), and all up to its (pop 1).
func (r *reader) skipScope() {
	for open := 1; open > 0; {
		switch r.next() {
		case "push":
			open++
		case "pop":
			open--
		case "":
			r.require(false, "the file ends within its obligations")
		}
	}
	r.expect("1)")
}

func (r *reader) definition() (*slot, Term) {
	name := r.next()
	f := r.slots[name]
	r.require(f != nil, "%.200q is no function of this model and spec", name)
	r.require(f.size == 0, "%.200s is defined twice", name)
	r.expect(f.signature() + " " + f.sort)
	body := r.term(f.params, 0)
	r.require(body.sort == f.sort, "the body of %.200s must be of sort %s", name, f.sort)
	r.expect(")")
	f.size, f.depth = body.size, body.depth
	return f, body
}

func (r *reader) term(params []string, nesting int) Term {
	t := Term{Head: r.next(), sort: integer, size: 1}
	switch {
	case t.Head == "true" || t.Head == "false":
		t.sort = boolean
	case t.Head != "(":
		r.require(slices.Contains(params, t.Head) || isNumeral(t.Head), "expected a term, not %.40q", t.Head)
	default:
		t.Head = r.next()
		var called slot
		if f := r.slots[t.Head]; f != nil {
			called = *f
		}
		for t.size += called.size; r.peek() != ")"; {
			r.require(nesting < limits.FormulaDepth, "%w", ErrTooLarge)
			arg := r.term(params, nesting+1)
			t.Args, t.size, t.depth = append(t.Args, arg), t.size+arg.size, max(t.depth, called.depth+arg.depth+1)
			r.require(t.size <= mostTerms && t.depth <= limits.FormulaDepth, "%w", ErrTooLarge)
		}
		t.sort = t.sortOfApplication(called)
		r.require(t.sort != "", "%.200q is not a linear operator or an earlier function, or does not take these arguments", t.Head)
		r.next()
	}
	return t
}

func isNumeral(token string) bool {
	return token == "0" || token >= "1" && len(token) <= mostDigits && strings.Trim(token, "0123456789") == ""
}

// sortOfApplication returns "" if t is not allowed. It is given the function that t calls, if there is one.
func (t Term) sortOfApplication(called slot) string {
	n := len(t.Args)
	all := func(sort string) bool {
		return !slices.ContainsFunc(t.Args, func(arg Term) bool { return arg.sort != sort })
	}
	constant := func(t Term) bool {
		return isNumeral(t.Head) || t.Head == "-" && len(t.Args) == 1 && isNumeral(t.Args[0].Head)
	}
	sort, ok := integer, false
	switch t.Head {
	case "not":
		sort, ok = boolean, n == 1 && all(boolean)
	case "and", "or":
		sort, ok = boolean, n >= 2 && all(boolean)
	case "=", "distinct", "<", "<=", ">", ">=":
		sort, ok = boolean, n == 2 && all(integer)
	case "ite":
		if ok = n == 3 && t.Args[0].sort == boolean && t.Args[1].sort == t.Args[2].sort; ok {
			sort = t.Args[1].sort
		}
	case "+", "-":
		ok = (n >= 2 || n == 1 && t.Head == "-") && all(integer)
	case "*":
		ok = n == 2 && all(integer) && constant(t.Args[0])
	case "div", "mod":
		ok = n == 2 && all(integer) && isNumeral(t.Args[1].Head) && t.Args[1].Head != "0"
	default:
		if called.size > 0 {
			sort, ok = called.sort, n == len(called.params) && all(integer)
		}
	}
	if !ok {
		return ""
	}
	return sort
}
