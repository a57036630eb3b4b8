package certify

// This file walks the parts of a spec, and writes the definitions of the witness.

import (
	"fmt"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	smt "ocasmt/internal/oracle/certificate"
	"ocasmt/oca"
)

type finder struct {
	meter   *budget.Meter
	model   *oca.Model
	problem *smt.Problem
	// In sys each dead end steps to itself, and in steps it does so unless it is pruned.
	sys, steps system.System
	// isProduct says that sys is the product with the tableau of the part at hand, and goal is that of the functions being defined.
	isProduct bool
	goal      int
	// atoms has the region of each alias that has been needed.
	atoms map[*formula.Formula]system.Region
	// regions has the answer of each part that is done, and part is the one at hand.
	regions map[*formula.Formula]system.Region
	part    *formula.Formula
	// members has the result of member, by the key of the set.
	members map[string]string
	text    *strings.Builder
}

// findWitness returns the definitions that prove the problem's answer.
func findWitness(meter *budget.Meter, m *oca.Model, problem *smt.Problem, prune bool) string {
	sys, dead := system.Compile(meter, m)
	f := &finder{
		meter: meter, model: m, problem: problem, sys: sys.Merged(), text: new(strings.Builder),
		atoms: map[*formula.Formula]system.Region{}, regions: map[*formula.Formula]system.Region{}, members: map[string]string{},
	}
	if f.steps = f.sys; prune {
		f.steps = f.sys.Restrict(dead.Complement())
	}
	for i, part := range problem.Parts {
		f.part = part
		if nodes := problem.Tableaux[part]; nodes != nil {
			f.text.WriteString("\n" + comment(fmt.Sprintf("Part %d: a fair path stays in %s and satisfies %s", i+1, f.abridge(part.Left), f.abridge(part.Right))))
			f.regions[part] = f.fairPaths(nodes)
		} else {
			f.text.WriteString("\n" + comment(fmt.Sprintf("Part %d: %s", i+1, f.abridge(part))))
			f.regions[part] = f.prove(part.Op, f.region(part.Left), f.region(part.Right))
		}
		f.defineRegion(smt.Set, f.regions[part])
	}
	f.part = nil
	f.text.WriteString("\n" + comment("The values at which the spec holds: "+f.abridge(problem.Root).String()))
	f.defineRegion(smt.Claim, f.region(problem.Root))
	f.text.WriteString("\n" + comment("The values from which no dead end can be reached."))
	f.defineRegion(smt.Live, fixpoint.EF(meter, f.sys, dead).Complement())
	return f.text.String()
}

// prove returns the set of the part at hand, and defines its other functions.
func (f *finder) prove(op formula.Op, a, b system.Region) system.Region {
	switch op {
	case formula.EX:
		return f.sys.Pre(f.meter, a)
	case formula.EU:
		return f.rank(fixpoint.EU(f.meter, f.sys, a, b), b, false)
	case formula.AU:
		return f.rank(fixpoint.AU(f.meter, f.sys, a, b), b, true)
	case formula.UA:
		return f.levels(a, b, false)
	case formula.GFA:
		return f.levels(system.Uniform(len(f.sys), sets.All()), a, true)
	default:
		return f.untilExists(a, b)
	}
}

// region returns the configurations that satisfy g, whose parts are done.
func (f *finder) region(g *formula.Formula) system.Region {
	if f.meter.Check(); g == nil {
		return nil
	}
	switch g.Op {
	case formula.True, formula.False, formula.Test:
		return system.Uniform(len(f.sys), guard.Set(g))
	case formula.Name:
		named := make(system.Region, len(f.sys))
		for s, state := range f.model.States {
			named[s] = sets.If(state.Name == g.Name || slices.Contains(state.Labels, g.Name))
		}
		return named
	case formula.Alias:
		if f.atoms[g] == nil {
			f.atoms[g] = f.region(g.Left)
		}
		return f.atoms[g]
	case formula.Not:
		return f.region(g.Left).Complement()
	case formula.And, formula.Or, formula.Implies, formula.Iff:
		return f.region(g.Left).Combine(f.region(g.Right), func(a, b sets.Set) sets.Set { return guard.Connect(g.Op, a, b) })
	}
	return f.regions[g]
}

// abridge returns g with the name of each part that is done in its place.
func (f *finder) abridge(g *formula.Formula) *formula.Formula {
	if g == nil || g.Op == formula.Alias {
		return g
	}
	if f.regions[g] != nil {
		return &formula.Formula{Op: formula.Name, Name: fmt.Sprint("part", 1+slices.Index(f.problem.Parts, g))}
	}
	short := *g
	short.Left, short.Right = f.abridge(g.Left), f.abridge(g.Right)
	return &short
}

// define writes the function with the role, of the part at hand, for each state.
func (f *finder) define(role *smt.Role, body func(s int) string) {
	for s := range f.sys {
		f.meter.Check()
		function, n := smt.Function{Role: role, Part: f.part}, len(f.model.States)
		if f.isProduct {
			function.Node, function.Goal = s/n+1, f.goal
		}
		f.text.WriteString(f.problem.Define(function, s%n, body(s)))
	}
}

func (f *finder) defineRegion(role *smt.Role, region system.Region) {
	f.define(role, func(s int) string { return f.member(region[s]) })
}

// member returns the term that says that v is one of the values.
func (f *finder) member(values sets.Set) string {
	key := values.Key()
	if f.members[key] == "" {
		f.members[key] = f.problem.Guard(guard.FormulaWithin(f.meter, values))
	}
	return f.members[key]
}

// piece is a term that a function has on some counter values.
type piece struct {
	values sets.Set
	term   string
}

// piecewise returns the function that has the term of the first piece with v. Off the pieces it may be anything.
func (f *finder) piecewise(pieces []piece) string {
	if len(pieces) == 0 {
		return "0"
	}
	otherwise := pieces[len(pieces)-1].term
	for len(pieces) > 0 && pieces[len(pieces)-1].term == otherwise {
		pieces = pieces[:len(pieces)-1]
	}
	var text strings.Builder
	for _, p := range pieces {
		text.WriteString("(ite " + f.member(p.values) + " " + p.term + " ")
	}
	return text.String() + otherwise + strings.Repeat(")", len(pieces))
}

// product is a multiple of a term, where the term "" stands for 1.
type product struct {
	factor int64
	term   string
}

// sum returns the term that adds the products.
func sum(products ...product) string {
	var terms []string
	for _, p := range products {
		switch {
		case p.factor == 0:
		case p.term == "":
			terms = append(terms, smt.Number(p.factor))
		case p.factor == 1:
			terms = append(terms, p.term)
		default:
			terms = append(terms, smt.Apply("*", smt.Number(p.factor), p.term))
		}
	}
	switch len(terms) {
	case 0:
		return "0"
	case 1:
		return terms[0]
	}
	return smt.Apply("+", terms...)
}

// shifted returns the term x + n.
func shifted(x string, n int64) string { return sum(product{1, x}, product{n, ""}) }

// congruent returns the term that says that x has the remainder r by the modulus.
func congruent(x string, r, modulus int64) string {
	if modulus == 1 {
		return "true"
	}
	return smt.Apply("=", smt.Apply("mod", x, smt.Number(modulus)), smt.Number(r))
}
