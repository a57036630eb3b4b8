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
}

type smvBuilder struct {
	*Generator
	strings.Builder
	variables, inputs []variable
	// integer says that the model has the integer n, and signed that it may go below 0.
	integer, signed bool
}

// SMV returns a model with a spec of each kind, and with one unbounded integer if that is asked for.
// It may have dead ends, and may lack a fair path.
func (g *Generator) SMV(integer bool) string {
	b := &smvBuilder{Generator: g, integer: integer, signed: integer && g.oneIn(6)}
	b.line("MODULE main")
	for i := range g.between(1, 4) {
		b.variables = append(b.variables, b.declare("VAR", fmt.Sprint("v", i)))
	}
	for i := range pick(g, 0, 0, 1, 2) {
		b.inputs = append(b.inputs, b.declare("IVAR", fmt.Sprint("in", i)))
	}
	if integer {
		b.counter()
	}
	for _, v := range b.variables {
		b.assign(v)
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
	b.specs()
	return b.String()
}

func (b *smvBuilder) line(format string, args ...any) { fmt.Fprintf(b, format+"\n", args...) }

func (b *smvBuilder) declare(keyword, name string) variable {
	v := variable{name: name, declaration: "boolean", values: []string{"FALSE", "TRUE"}}
	switch b.rand.IntN(3) {
	case 0:
		v.values = []string{"idle", "busy", "done", "lost"}[:b.between(2, 4)]
		v.declaration = "{" + strings.Join(v.values, ", ") + "}"
	case 1:
		v.values, v.numeric = []string{"0", "1", "2", "3", "4", "5"}[:b.between(2, 6)], true
		v.declaration = fmt.Sprint("0..", len(v.values)-1)
	}
	b.line("%s %s : %s;", keyword, name, v.declaration)
	return v
}

func (b *smvBuilder) comparison(v variable) string {
	relation := pick(b.Generator, "=", "=", "!=")
	if v.numeric {
		relation = pick(b.Generator, relation, "<=", ">=")
	}
	return fmt.Sprint(v.name, " ", relation, " ", pick(b.Generator, v.values...))
}

// condition speaks of the variables, of the integer and of the given inputs.
func (b *smvBuilder) condition(inputs []variable) string {
	switch v := pick(b.Generator, slices.Concat(b.variables, inputs)...); {
	case b.oneIn(4):
		return fmt.Sprintf("(%s %s %s)", b.condition(inputs), pick(b.Generator, "&", "|"), b.condition(inputs))
	case !b.integer || !b.oneIn(3):
		return b.comparison(v)
	case v.numeric && b.oneIn(3):
		return fmt.Sprint("n ", pick(b.Generator, "=", "<", ">"), " ", v.name)
	case b.oneIn(3):
		return pick(b.Generator, "n = 0", "n > 0")
	}
	return strings.NewReplacer("c", "n", "%", "mod").Replace(b.test().String())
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
		return pick(b.Generator, one, one, v.name, "{"+one+", "+other+"}")
	}
	b.line("ASSIGN next(%s) := case", v.name)
	for range b.between(1, 3) {
		b.line("  %s : %s;", b.condition(b.inputs), value())
	}
	b.line("  TRUE : %s; esac;", value())
}

func (b *smvBuilder) counter() {
	b.line("VAR n : integer;")
	b.line("INIT %s", pick(b.Generator, "n >= 0", "n >= 0", "n = 0", fmt.Sprint("n = ", b.constant(1))))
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
		case b.signed:
			b.line("  %s : n - %s;", when, step)
		default:
			b.line("  %s & n >= %s : n - %[2]s;", when, step)
		}
	}
	b.line("  TRUE : n; esac;")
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
