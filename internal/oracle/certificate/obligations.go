package certificate

// This file says what a witness must satisfy. An obligation is about one state, and must hold for all
// natural numbers v and k and all integers j, t and w. If those of a part hold, and the sets of its
// operands a and b are right, then its own set is right; the comment on each method says why.

import (
	"errors"
	"fmt"
	"iter"
	"math/big"
	"strconv"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
)

// Answer is what is to be reported about a spec. The obligations prove it, so it need not be trusted either.
type Answer struct {
	// Sets has a guard for each state, for the counter values at which the spec holds.
	Sets []*formula.Formula
	// Counter is nil if the spec holds. Otherwise it fails in the initial configuration with this Counter and State.
	Counter *big.Int
	State   int
}

// Proof returns the proof of an answer by w.
func (w *Witness) Proof(answer Answer) Proof {
	var declarations string
	for _, variable := range []string{"v", "j", "k", "t", "w"} {
		declarations += declare(variable, integer)
	}
	return Proof{nil, w.problem.meter, w.definitions, declarations + "(assert (and (>= v 0) (>= k 0)))\n", w.problem.obligations(answer)}
}

// obligations yields all that must hold for the answer to be right.
func (p *Problem) obligations(answer Answer) iter.Seq[obligation] {
	if len(answer.Sets) != len(p.names) || answer.Counter != nil && (answer.Counter.Sign() < 0 || answer.State < 0 || answer.State >= len(p.names)) {
		budget.Stop(errors.New("the answer does not fit the model"))
	}
	return func(yield func(obligation) bool) {
		initial := make([][]string, len(p.names))
		for _, init := range p.model.Inits {
			values := p.Guard(init.Guard)
			if init.Value != nil {
				values = Apply("=", "v", init.Value.String())
			}
			initial[init.State] = append(initial[init.State], values)
		}
		for i := range len(p.Parts) + 1 {
			for s, name := range p.names {
				o, subject := obliger{Problem: p, here: config{s, "v"}, steps: p.steps(s)}, "the spec"
				var list []obligation
				if i < len(p.Parts) {
					o.part, subject = p.Parts[i], fmt.Sprint("part ", i+1)
					list = o.ofPart()
				} else {
					list = append(o.noDeadEnd(Or(initial[s]...)), o.ofAnswer(answer, Or(initial[s]...))...)
				}
				for _, one := range list {
					if one.term != "true" && !yield(obligation{subject + " in " + name + ": " + one.meaning, one.term}) {
						return
					}
				}
			}
		}
	}
}

// obliger writes the obligations of one part in one state.
type obliger struct {
	*Problem
	part  *formula.Formula
	here  config
	steps []step
}

// call applies the part's function with the role.
func (o obliger) call(role *Role, c config, more ...string) string {
	return o.at(Function{Role: role, Part: o.part}, c, more...)
}

func (o obliger) in(c config) string { return o.call(Set, c) }

func (o obliger) ofPart() []obligation {
	if o.part.Op == formula.EG {
		return o.fairPaths()
	}
	a, b := o.holds(o.part.Left, o.here), o.holds(o.part.Right, o.here)
	switch o.part.Op {
	case formula.EX:
		next := some(o.steps, func(c config) string { return o.holds(o.part.Left, c) })
		return []obligation{{"the set has exactly the values with a step to the operand", Apply("=", o.in(o.here), next)}}
	case formula.EU:
		return o.until(some, "some", a, b)
	case formula.AU:
		return o.until(every, "every", a, b)
	case formula.UA:
		return o.someRow(a, b)
	case formula.GFA:
		return o.endlessRows(a)
	default:
		return o.untilExists(a, b)
	}
}

// until proves E[a U b] or A[a U b], the least set that is closed under the rule.
// A closed set contains it; and by induction on stage and rank, it contains the set.
func (o obliger) until(quantify func([]step, func(config) string) string, word, a, b string) []obligation {
	return []obligation{
		{"the set has b, and a where " + word + " step leads into it", Implies(Or(b, And(a, quantify(o.steps, o.in))), o.in(o.here))},
		{"in the set, b holds, or a does and " + word + " step stays in it and lowers the rank", Implies(o.in(o.here), Or(b, And(a, quantify(o.steps, o.nearer))))},
	}
}

// nearer says that c is in the set, with a lower stage or else a lower rank. No endless path has only such steps.
func (o obliger) nearer(c config) string {
	return And(o.in(c), lower(o.call(Stage, c), o.call(Rank, c), o.call(Stage, o.here), o.call(Rank, o.here)))
}

// lower says that a stage and a rank are below two others, in lexicographic order, and that what has fallen is not negative.
func lower(stage, rank, oldStage, oldRank string) string {
	return Or(within("0", stage, oldStage), And(Apply("=", stage, oldStage), within("0", rank, oldRank)))
}

// within says that from <= x < to.
func within(from, x, to string) string { return And(Apply("<=", from, x), Apply("<", x, to)) }

// diagram proves the rows: the recurrence has only one solution.
func (o obliger) diagram(a, b string) []obligation {
	next := And(a, every(o.steps, func(c config) string { return o.call(Row, c, "k") }))
	row := o.call(Row, o.here, "(+ k 1)")
	return []obligation{
		{"row 0 is b", Apply("=", o.call(Row, o.here, "0"), b)},
		{"in row k+1, a holds and every step leads into row k", Implies(row, next)},
		{"row k+1 has all the values where that is so", Implies(next, row)},
	}
}

// someRow proves a UA b, the union of the rows.
func (o obliger) someRow(a, b string) []obligation {
	return append(o.diagram(a, b),
		obligation{"the set contains every row", Implies(o.call(Row, o.here, "k"), o.in(o.here))},
		o.inRow("0"))
}

// inRow says that each value of the set is in a row, at the least depth or later.
func (o obliger) inRow(least string) obligation {
	bound := o.call(Bound, o.here)
	return obligation{"each value of the set is in the row of its bound",
		Implies(o.in(o.here), And(Apply("<=", "0", bound), Apply("<=", least, bound), o.call(Row, o.here, bound)))}
}

// endlessRows proves GFA b. A value of the set is in a settled row, so in a later one, and so on.
// Any other value is in no settled row.
func (o obliger) endlessRows(b string) []obligation {
	settled, period := o.call(Settled, o.here), o.call(Period, o.here)
	again := And(o.in(o.here), Apply("<", "0", period), o.call(Row, o.here, Apply("+", "k", period)))
	return append(o.diagram("true", b),
		obligation{"a value of a settled row is in the set, and in the row a period later",
			Implies(And(Apply("<=", settled, "k"), o.call(Row, o.here, "k")), again)},
		o.inRow(settled))
}

// untilExists proves a UE b. Say that (j, k) is served if some path has b at step k and, if 0 <= j <= k, a at step j.
// By induction on k, what is sure is served, and what is served is maybe.
//
// A bound whose j are all served is a bound of the formula. If a holds and a step leads to where k is
// a bound, then k+1 is one here. Conversely, if k is a bound here and all paths to b at step k begin with
// one step, then k-1 is a bound after it. So no value outside the set has a least bound.
func (o obliger) untilExists(a, b string) []obligation {
	served := func(role *Role) string {
		later := some(o.steps, func(c config) string { return o.call(role, c, "(- j 1)", "(- k 1)") })
		return And(Implies("(= j 0)", a), Or(And("(= k 0)", b), And("(> k 0)", later)))
	}
	bound, gap := o.call(Bound, o.here), o.call(Gap, o.here, "k")
	direct := And(Apply("<", "0", bound), Implies(within("0", "j", bound), o.call(Sure, o.here, "j", bound)))
	refuted := And(within("0", gap, "k"), Not(o.call(Maybe, o.here, gap, "k")))

	useful := func(c config) string { return o.call(Maybe, c, "(- 1)", "(- k 1)") }
	chosen := func(c config) string { return And(Apply("=", "t", strconv.Itoa(c.state)), Apply("=", "w", c.counter)) }
	forced := Implies(
		some(o.steps, func(c config) string { return And(useful(c), chosen(c)) }),
		every(o.steps, func(c config) string { return Implies(useful(c), And(chosen(c), Not(o.in(c)))) }))
	return []obligation{
		{"what is sure follows from a step", Implies(o.call(Sure, o.here, "j", "k"), served(Sure))},
		{"what follows from a step is maybe", Implies(served(Maybe), o.call(Maybe, o.here, "j", "k"))},
		{"in the set, b holds, or each j below the bound is sure, or a holds and some step stays in it and lowers the rank",
			Implies(o.in(o.here), Or(b, direct, And(a, some(o.steps, o.nearer))))},
		{"outside the set, b fails, and each k > 0 has a gap, or at most one successor that may lead to b in time, which is outside too",
			Or(o.in(o.here), And(Not(b), Or("(= k 0)", refuted, forced)))},
	}
}

// noDeadEnd proves, by an inductive invariant, that no dead end can be reached.
func (o obliger) noDeadEnd(initial string) []obligation {
	if o.flags.Stutter || o.flags.Prune {
		return nil
	}
	live := func(c config) string { return o.call(Live, c) }
	dead := o.steps[len(o.steps)-1].enabled
	return []obligation{{"no dead end can be reached: live has the initial values and no dead end, and no step leaves it",
		And(Implies(initial, live(o.here)), Implies(live(o.here), And(Not(dead), every(o.steps, live))))}}
}

// ofAnswer proves the set and the verdict that are reported.
func (o obliger) ofAnswer(answer Answer, initial string) []obligation {
	holds := o.holds(o.Root, o.here)
	list := []obligation{{"it holds for exactly the claimed values",
		And(Apply("=", holds, o.call(Claim, o.here)), Apply("=", holds, o.Guard(answer.Sets[o.here.state])))}}
	if answer.Counter == nil {
		return append(list, obligation{"it holds for all initial values", Implies(initial, holds)})
	}
	if value := answer.Counter.String(); answer.State == o.here.state {
		return append(list, obligation{"it fails for the initial value " + value, Implies(Apply("=", "v", value), And(initial, Not(holds)))})
	}
	return list
}
