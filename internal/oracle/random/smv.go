package random

// Models in SMV, as text. Each declaration, arm of a case and spec has a line of its own, so that a model can be shrunk by lines.
// No assignment leaves its variable's range, so every model can be read once its dead ends stutter or are pruned.

import (
	"fmt"
	"slices"
	"strings"

	"ocasmt/formula"
)

// variable is a finite variable or an input.
type variable struct {
	name, declaration string
	values            []string
	// numeric says that the values are 0, 1, ….
	numeric bool
	// word says that it is a word, whose values are all the patterns of its bits.
	word bool
}

type smvBuilder struct {
	*Generator
	strings.Builder
	variables, inputs []variable
	// integer is the integer that conditions may read: n, the difference of n and m, or "" if there is none.
	integer string
	// terms, if there are several counters, has the numbers over them that a condition may read in place of integer.
	terms []string
	// defines has the names of conditions on the state.
	defines []string
}

// SMV returns SMVWith one counter, if that is asked for, or none.
func (g *Generator) SMV(integer bool) string {
	if integer {
		return g.SMVWith(1)
	}
	return g.SMVWith(0)
}

// SMVWith returns a model with a spec of each kind, and so many counters. One is an integer, or two that come down to one.
// It may have dead ends, and may lack a fair path.
func (g *Generator) SMVWith(counters int) string {
	b := &smvBuilder{Generator: g}
	b.line("MODULE main")
	for i := range g.between(1, 4) {
		b.variables = append(b.variables, b.declare("VAR", fmt.Sprint("v", i)))
	}
	for i := range pick(g, 0, 0, 1, 2) {
		b.inputs = append(b.inputs, b.declare("IVAR", fmt.Sprint("in", i)))
	}
	if counters == 1 {
		b.counter()
	} else if counters > 1 {
		b.counters(counters)
	}
	if g.oneIn(4) {
		b.derived()
	}
	if g.oneIn(3) {
		b.line("DEFINE d := %s;", b.condition(nil))
		b.defines = append(b.defines, "d")
	}
	for _, v := range b.variables {
		b.assign(v)
	}
	processes := g.oneIn(6)
	if processes {
		b.processes()
	}
	if g.oneIn(3) {
		b.line("TRANS %s -> next(%s)", b.condition(b.inputs), b.comparison(pick(g, b.variables...)))
	}
	if g.oneIn(8) {
		b.line("INVAR %s | %s", b.condition(nil), b.condition(nil))
	}
	for range pick(g, 0, 0, 0, 1, 1, 2) {
		if g.oneIn(3) {
			b.line("COMPASSION (%s, %s)", b.condition(nil), b.condition(nil))
		} else {
			b.line("%s %s", pick(g, "FAIRNESS", "JUSTICE"), b.condition(pick(g, nil, nil, b.inputs)))
		}
	}
	if b.specs(); processes {
		b.line("MODULE setter(flag, value)\nASSIGN next(flag) := value;")
		b.line("%s", pick(g, "FAIRNESS running", ""))
	}
	return b.String()
}

func (b *smvBuilder) line(format string, args ...any) { fmt.Fprintf(&b.Builder, format+"\n", args...) }

func (b *smvBuilder) declare(keyword, name string) variable {
	v := variable{name: name, declaration: "boolean", values: []string{"FALSE", "TRUE"}}
	switch b.rand.IntN(7) {
	case 0, 1:
		v.values = []string{"idle", "busy", "done", "lost"}[:b.between(2, 4)]
		v.declaration = "{" + strings.Join(v.values, ", ") + "}"
	case 2, 3:
		v.values, v.numeric = []string{"0", "1", "2", "3", "4", "5"}[:b.between(2, 6)], true
		v.declaration = fmt.Sprint("0..", len(v.values)-1)
	case 4:
		sign, width := pick(b.Generator, "unsigned", "signed"), b.between(2, 3)
		v.declaration, v.values, v.word = fmt.Sprintf("%s word[%d]", sign, width), nil, true
		for bits := range 1 << width {
			v.values = append(v.values, fmt.Sprintf("0%sb%d_%0*b", sign[:1], width, width, bits))
		}
	}
	b.line("%s %s : %s;", keyword, name, v.declaration)
	return v
}

// processes adds two that share a flag.
func (b *smvBuilder) processes() {
	b.line("VAR flag : boolean;")
	b.variables = append(b.variables, variable{name: "flag", values: []string{"FALSE", "TRUE"}})
	for i := range 2 {
		b.line("VAR p%d : process setter(flag, %s);", i, b.condition(nil))
	}
}

func (b *smvBuilder) assign(v variable) {
	if b.oneIn(2) {
		b.line("ASSIGN init(%s) := %s;", v.name, pick(b.Generator, v.values...))
	}
	if b.oneIn(8) {
		return
	}
	value := func() string {
		one, other := pick(b.Generator, v.values...), pick(b.Generator, v.values...)
		if v.numeric && b.oneIn(2) {
			return fmt.Sprintf("(%s + 1) mod %d", v.name, len(v.values))
		}
		if v.word && b.oneIn(2) {
			return b.wordTerm(v)
		}
		return pick(b.Generator, one, one, v.name, "{"+one+", "+other+"}")
	}
	b.line("ASSIGN next(%s) := case", v.name)
	for range b.between(1, 3) {
		b.line("  %s : %s;", b.condition(b.inputs), value())
	}
	b.line("  TRUE : %s; esac;", value())
}

// counter declares the integer. In some models it may go below 0, and in some it is the difference of two that only grow.
func (b *smvBuilder) counter() {
	signed, pair := b.oneIn(5), b.oneIn(8)
	b.integer = "n"
	b.line("VAR n : integer;")
	if pair {
		b.integer = "(n - m)"
		b.line("VAR m : integer;")
		b.line("INIT n = %d & m = 0", b.constant(0))
		b.line("ASSIGN next(n) := %s ? n + %d : n;", b.condition(b.inputs), b.between(1, 3))
		b.line("ASSIGN next(m) := %s & %s ? m + 1 : m;", b.condition(b.inputs), pick(b.Generator, "m < n", "m < n", "TRUE"))
		return
	}
	starts := []string{"n >= 0", "n >= 0", "n = 0", fmt.Sprint("n = ", b.constant(1))}
	if signed {
		starts = append(starts, fmt.Sprint("n = -", b.constant(1)), fmt.Sprint("n >= -", b.constant(1)), "n < 0")
	}
	b.line("INIT %s", pick(b.Generator, starts...))
	b.line("ASSIGN next(n) := case")
	for range b.between(2, 4) {
		step, when := pick(b.Generator, "1", "1", "2", "3"), b.condition(b.inputs)
		if v := pick(b.Generator, slices.Concat(b.variables, b.inputs)...); v.numeric && b.oneIn(3) {
			step = v.name
		}
		switch kind := b.rand.IntN(8); {
		case kind == 0:
			b.line("  %s : %d;", when, b.constant(0))
		case kind <= 2:
			b.line("  %s : %s;", when, pick(b.Generator, "n + "+step, "{n, n + "+step+"}"))
		case signed:
			b.line("  %s : n - %s;", when, step)
		default:
			b.line("  %s & n >= %s : n - %[2]s;", when, step)
		}
	}
	b.line("  TRUE : n; esac;")
}

// counters declares several integers, which move by constants, by each other or by an input of any size.
func (b *smvBuilder) counters(count int) {
	names := []string{"n", "m", "k"}[:count]
	b.integer, b.terms = "n", append([]string{"(n - m)", "(n + m)"}, names...)
	amounts := append([]string{"1", "1", "1", "2"}, pick(b.Generator, names...))
	if b.oneIn(3) {
		b.line("IVAR amount : integer;")
		amounts = append(amounts, "amount", "max(amount, 0)")
	}
	for _, name := range names {
		b.line("VAR %s : integer;", name)
		b.line("INIT %s %s %d", name, pick(b.Generator, "=", "=", "=", ">="), b.between(0, 2))
		b.line("ASSIGN next(%s) := case", name)
		for range b.between(1, 2) {
			b.line("  %s : %s;", b.condition(b.inputs), pick(b.Generator, name+" + ", name+" + ", name+" - ", "")+pick(b.Generator, amounts...))
		}
		b.line("  TRUE : %s; esac;", name)
	}
}

// derived adds a variable that follows from the rest of the state, or one that never changes.
func (b *smvBuilder) derived() {
	if b.oneIn(2) {
		b.line("FROZENVAR fixed : boolean;")
		b.line("INIT fixed | %s", b.condition(nil))
		b.defines = append(b.defines, "fixed")
		return
	}
	b.line("VAR shadow : boolean;")
	b.line("ASSIGN shadow := %s;", b.condition(nil))
	b.defines = append(b.defines, "shadow")
}

func (b *smvBuilder) specs() {
	b.atoms = func() *formula.Formula {
		return &formula.Formula{Op: formula.Alias, Name: "(" + b.condition(nil) + ")", Left: name("p")}
	}
	defer func() { b.atoms = nil }()
	branching := slices.Concat(Boolean, CTL, Bounded)
	b.line("SPEC %v", b.Formula(2, branching...))
	b.line("SPEC %v", b.bound(apply(pick(b.Generator, pick(b.Generator, CTL, Bounded)...), b.atom(), b.Formula(1, branching...))))
	b.line("SPEC %v", apply(pick(b.Generator, hardSync...), b.Formula(1, formula.Or, formula.Not), b.Formula(b.rand.IntN(2))))
	b.line("SPEC %v", b.Formula(2))
	b.line("LTLSPEC %v", b.LTL())
	b.line("INVARSPEC %s | %s", b.condition(nil), pick(b.Generator, b.condition(b.inputs), "next("+b.condition(nil)+")"))
}
