package certificate

// This file reads a witness. It accepts one definition of each expected function, over a small grammar
// of linear terms, and nothing else. A body may call only the functions before it, so each is total,
// and no definition can make an obligation vacuous. The solver gets the terms as they were
// understood here, never the file's own text.

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/base/limits"
)

const (
	// mostTerms limits a body once its calls are written out, and mostDigits a numeral.
	mostTerms  = 10_000_000
	mostDigits = 1000
	// Logic is the first command of a certificate.
	Logic = "(set-logic ALL)\n"
)

// Witness is a well-formed witness for a problem.
type Witness struct {
	// Claims has, for each state, the guard for the values at which the spec is claimed to hold.
	Claims []*formula.Formula

	problem     *Problem
	definitions strings.Builder
}

// term is a token that is applied to args, if there are any.
type term struct {
	head string
	args []term
	sort string
	// size and depth count the bodies of the functions that are called.
	size, depth int
}

func (t term) write(text *strings.Builder) {
	if t.args == nil {
		text.WriteString(t.head)
		return
	}
	text.WriteString("(" + t.head)
	for _, arg := range t.args {
		text.WriteByte(' ')
		arg.write(text)
	}
	text.WriteByte(')')
}

// slot is a function that the witness must define.
type slot struct {
	Function
	state int
	body  *term
}

// reader keeps the first fault, after which the text is at its end.
type reader struct {
	text  string
	at    int
	slots map[string]*slot
	err   error
}

// Read reads the witness of a certificate: the commands outside the scope that has the file's own obligations.
// Its error wraps ErrRejected.
func (p *Problem) Read(text string) (*Witness, error) {
	r := &reader{text: text, slots: map[string]*slot{}}
	var expected []string
	expect := func(part *formula.Formula, roles ...*Role) {
		for _, role := range roles {
			for s := range p.names {
				name := p.Symbol(Function{role, part}, s)
				r.slots[name], expected = &slot{Function: Function{role, part}, state: s}, append(expected, name)
			}
		}
	}
	for _, part := range p.Parts {
		expect(part, roles[part.Op]...)
	}
	expect(nil, Claim, Live)

	if len(text) > limits.FileSize {
		r.fail("the file has more than %d bytes", limits.FileSize)
	}
	w := &Witness{Claims: make([]*formula.Formula, len(p.names)), problem: p}
	for r.expect(Logic); r.peek() != ""; {
		r.expect("(")
		switch command := r.next(); command {
		case "define-fun":
			r.definition(w)
		case "push":
			r.skipScope()
		default:
			r.fail("a witness may only have define-fun, not %.40q", command)
		}
	}
	for _, name := range expected {
		if r.slots[name].body == nil {
			r.fail("%s is not defined", name)
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	return w, nil
}

func (r *reader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("%w: line %d: %s", ErrRejected, 1+strings.Count(r.text[:r.at], "\n"), fmt.Sprintf(format, args...))
	}
	r.at = len(r.text)
}

// next returns the next token, or "" at the end.
func (r *reader) next() string {
	for r.at < len(r.text) {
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
		if got := r.next(); got != want.next() {
			r.fail("expected %s, not %.40q", strings.TrimSpace(text), got)
		}
	}
}

// skipScope passes over the rest of (push 1), and all up to its (pop 1).
func (r *reader) skipScope() {
	for open := 1; open > 0 && r.err == nil; {
		switch r.next() {
		case "push":
			open++
		case "pop":
			open--
		case "":
			r.fail("the file ends within its obligations")
		}
	}
	r.expect("1)")
}

func (r *reader) definition(w *Witness) {
	name := r.next()
	f := r.slots[name]
	if f == nil || f.body != nil {
		r.fail("%.200q is defined twice, or is no function of this model and spec", name)
		return
	}
	r.expect(f.signature() + " " + f.sort)
	body := r.term(f.params, 0)
	if body.sort != f.sort {
		r.fail("the body of %s must be of sort %s", name, f.sort)
	}
	if r.expect(")"); f.Role == Claim && r.err == nil {
		w.Claims[f.state] = r.guard(body)
	}
	var text strings.Builder
	body.write(&text)
	w.definitions.WriteString(w.problem.Define(f.Function, f.state, text.String()))
	f.body = &term{size: body.size, depth: body.depth}
}

var numeral = regexp.MustCompile(`^(0|[1-9][0-9]*)$`)

func (r *reader) term(params []string, nesting int) term {
	t := term{head: r.next(), sort: integer, size: 1}
	switch {
	case t.head == "true" || t.head == "false":
		t.sort = boolean
	case slices.Contains(params, t.head) || len(t.head) <= mostDigits && numeral.MatchString(t.head):
	case t.head != "(":
		r.fail("expected a term, not %.40q", t.head)
	case nesting >= limits.FormulaDepth:
		t.depth = nesting + 1
	default:
		for t.head = r.next(); r.err == nil && r.peek() != ")" && t.size <= mostTerms; {
			arg := r.term(params, nesting+1)
			t.args, t.size, t.depth = append(t.args, arg), t.size+arg.size, max(t.depth, arg.depth+1)
		}
		if f := r.slots[t.head]; f != nil && f.body != nil {
			t.size, t.depth = t.size+f.body.size, t.depth+f.body.depth
		}
		if t.sort = r.sortOf(t); t.sort == "" {
			r.fail("%.200q is not a linear operator or an earlier function, or does not take these arguments", t.head)
		}
		r.next()
	}
	if t.size > mostTerms || t.depth > limits.FormulaDepth {
		r.fail("a definition has more than %d terms, or is nested more than %d deep", mostTerms, limits.FormulaDepth)
	}
	return t
}

// sortOf returns the sort of an application, or "" if it is not allowed.
func (r *reader) sortOf(t term) string {
	n := len(t.args)
	all := func(sort string) bool {
		return !slices.ContainsFunc(t.args, func(arg term) bool { return arg.sort != sort })
	}
	constant := func(t term) bool {
		return numeral.MatchString(t.head) || t.head == "-" && len(t.args) == 1 && numeral.MatchString(t.args[0].head)
	}
	sort, ok := integer, false
	switch t.head {
	case "not":
		sort, ok = boolean, n == 1 && all(boolean)
	case "and", "or":
		sort, ok = boolean, n >= 2 && all(boolean)
	case "=", "distinct", "<", "<=", ">", ">=":
		sort, ok = boolean, n == 2 && all(integer)
	case "ite":
		if ok = n == 3 && t.args[0].sort == boolean && t.args[1].sort == t.args[2].sort; ok {
			sort = t.args[1].sort
		}
	case "+", "-":
		ok = (n >= 2 || n == 1 && t.head == "-") && all(integer)
	case "*":
		ok = n == 2 && all(integer) && constant(t.args[0])
	case "div", "mod":
		ok = n == 2 && all(integer) && numeral.MatchString(t.args[1].head) && t.args[1].head != "0"
	default:
		if f := r.slots[t.head]; f != nil && f.body != nil {
			sort, ok = f.sort, n == len(f.params) && all(integer)
		}
	}
	if !ok {
		return ""
	}
	return sort
}

// guard returns the body of a claim, which may use only what a guard can say.
func (r *reader) guard(t term) *formula.Formula {
	switch t.head {
	case "true":
		return top
	case "false":
		return not(top)
	case "not":
		return not(r.guard(t.args[0]))
	case "and", "or":
		if len(t.args) == 1 {
			return r.guard(t.args[0])
		}
		op, half := map[string]formula.Op{"and": formula.And, "or": formula.Or}[t.head], len(t.args)/2
		return &formula.Formula{Op: op, Left: r.guard(term{head: t.head, args: t.args[:half]}), Right: r.guard(term{head: t.head, args: t.args[half:]})}
	}
	number := func(t term, most int64) int64 {
		n, err := strconv.ParseInt(t.head, 10, 64)
		if err != nil || n > most {
			r.fail("a claim needs a number up to %d in the place of %.40q", most, t.head)
		}
		return n
	}
	for relation, symbol := range relations {
		if symbol == t.head {
			test, tested := &formula.Formula{Op: formula.Test, Relation: relation, Value: number(t.args[1], limits.Threshold)}, t.args[0]
			if tested.head == "mod" {
				test.Modulus, tested = number(tested.args[1], limits.Period), tested.args[0]
			}
			if tested.head == "v" {
				return test
			}
		}
	}
	r.fail("a claim may only compare v, or its remainder, with a number")
	return top
}
