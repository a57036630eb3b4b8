package certificate

// This file writes conditions and steps as terms of SMT-LIB.

import (
	"slices"
	"strconv"
	"strings"

	"ocasmt/formula"
)

// The sorts.
const (
	boolean = "Bool"
	integer = "Int"
)

// Apply returns the term that applies a function to its arguments.
func Apply(function string, args ...string) string {
	return "(" + function + " " + strings.Join(args, " ") + ")"
}

// And returns the conjunction of terms, with the constants folded.
func And(terms ...string) string { return join("and", "true", "false", terms) }

// Or returns the disjunction of terms, with the constants folded.
func Or(terms ...string) string { return join("or", "false", "true", terms) }

func join(connective, neutral, decisive string, terms []string) string {
	terms = slices.DeleteFunc(slices.Clone(terms), func(term string) bool { return term == neutral })
	switch {
	case slices.Contains(terms, decisive):
		return decisive
	case len(terms) == 0:
		return neutral
	case len(terms) == 1:
		return terms[0]
	}
	return Apply(connective, terms...)
}

// Not returns the negation of a term.
func Not(term string) string {
	if term == "true" || term == "false" {
		return strconv.FormatBool(term == "false")
	}
	return Apply("not", term)
}

// Implies returns the term that says that a implies b.
func Implies(a, b string) string { return Or(Not(a), b) }

// Number returns the term for n.
func Number(n int64) string {
	digits, negative := strings.CutPrefix(strconv.FormatInt(n, 10), "-")
	if negative {
		return Apply("-", digits)
	}
	return digits
}

var relations = map[formula.Relation]string{
	formula.Equal: "=", formula.NotEqual: "distinct",
	formula.Less: "<", formula.LessEqual: "<=", formula.Greater: ">", formula.GreaterEqual: ">=",
}

// config is a state, with a term for the counter.
type config struct {
	state   int
	counter string
}

// Guard returns the term that says that v satisfies f, a Boolean combination of counter tests or nil.
func (p *Problem) Guard(f *formula.Formula) string { return p.holds(f, config{counter: "v"}) }

// at applies a function of the witness in c.
func (p *Problem) at(f Function, c config, more ...string) string {
	return Apply(p.Symbol(f, c.state), append([]string{c.counter}, more...)...)
}

// holds says that c satisfies f, a guard or a formula in the core operators. For a part, it takes the witness's word.
func (p *Problem) holds(f *formula.Formula, c config) string {
	if p.meter.Check(); f == nil {
		return "true"
	}
	switch f.Op {
	case formula.True, formula.False:
		return strconv.FormatBool(f.Op == formula.True)
	case formula.Name:
		state := p.model.States[c.state]
		return strconv.FormatBool(state.Name == f.Name || slices.Contains(state.Labels, f.Name))
	case formula.Test:
		tested := c.counter
		if f.Modulus != 0 {
			tested = Apply("mod", tested, Number(f.Modulus))
		}
		return Apply(relations[f.Relation], tested, Number(f.Value))
	case formula.Alias:
		return p.holds(f.Left, c)
	case formula.Not:
		return Not(p.holds(f.Left, c))
	case formula.And:
		return And(p.operands(nil, f.Op, f, c)...)
	case formula.Or:
		return Or(p.operands(nil, f.Op, f, c)...)
	case formula.Implies:
		return Implies(p.holds(f.Left, c), p.holds(f.Right, c))
	case formula.Iff:
		return Apply("=", p.holds(f.Left, c), p.holds(f.Right, c))
	}
	return p.at(Function{Role: Set, Part: f}, c)
}

// operands appends the terms that f joins with op, so that a long chain makes one flat term.
func (p *Problem) operands(terms []string, op formula.Op, f *formula.Formula, c config) []string {
	if f.Op != op {
		return append(terms, p.holds(f, c))
	}
	return p.operands(p.operands(terms, op, f.Left, c), op, f.Right, c)
}

// step leads from a state with the counter v to another configuration, where it is enabled.
type step struct {
	enabled string
	to      config
}

// steps returns those out of the state s. The last is the one that a dead end takes to itself.
func (p *Problem) steps(s int) []step {
	var steps []step
	var enabled []string
	for _, t := range p.out[s] {
		after, natural := "v", "true"
		if t.Reset {
			after = Number(t.Update)
		} else if t.Update != 0 {
			after = Apply("+", "v", Number(t.Update))
		}
		if t.Update < 0 {
			natural = Apply(">=", after, "0")
		}
		enabled = append(enabled, And(p.Guard(t.Guard), natural))
		steps = append(steps, step{enabled[len(steps)], config{t.To, after}})
	}
	return append(steps, step{Not(Or(enabled...)), config{s, "v"}})
}

// some says that an enabled step leads to where the condition holds.
func some(steps []step, condition func(config) string) string {
	var cases []string
	for _, st := range steps {
		cases = append(cases, And(st.enabled, condition(st.to)))
	}
	return Or(cases...)
}

// every says that each enabled step does.
func every(steps []step, condition func(config) string) string {
	var cases []string
	for _, st := range steps {
		cases = append(cases, Implies(st.enabled, condition(st.to)))
	}
	return And(cases...)
}
