package certificate

// This file says what the witness of a part with a tableau must satisfy. Call a pair of a node and a configuration fair if a path
// of pairs from it meets each goal infinitely often. The witness claims which pairs are.
//
// A claimed pair has, for each goal, a step to a claimed pair, which lowers that goal's rank unless the goal is met. So a path can
// take the goals in turn for ever. From any other pair, no step leads to a claimed one or raises the rank. So on a path from there
// the rank ends up constant. Then so does the goal that is owed, and that goal is never met again.

import (
	"fmt"
	"strconv"

	"ocasmt/formula"
)

// pair is a node, by its index, with a configuration.
type pair struct {
	node int
	config
}

// move leads to a pair, where it is enabled.
type move struct {
	enabled string
	to      pair
}

// moves returns those from a node in the configuration at hand. Under pruning, a dead end has none.
func (o obliger) moves(n Node) (moves []move) {
	steps := o.steps
	if o.flags.Prune {
		steps = steps[:len(steps)-1]
	}
	for _, link := range n.Links {
		before := o.holds(link.Before, o.here)
		for _, st := range steps {
			if before == "false" {
				break
			}
			if enabled := And(before, st.enabled, o.holds(link.After, st.to)); enabled != "false" {
				moves = append(moves, move{enabled, pair{link.To, st.to}})
			}
		}
	}
	return moves
}

// of applies the part's function with a role, for a goal counted from 1 or else for none.
func (o obliger) of(role *Role, goal int, x pair) string {
	return o.at(Function{role, o.part, x.node + 1, goal}, x.config)
}

func (o obliger) fairPaths() (list []obligation) {
	var starts []string
	for q, n := range o.Tableaux[o.part] {
		here := pair{q, o.here}
		starts, list = append(starts, And(o.holds(n.Start, o.here), o.of(Fair, 0, here))), append(list, o.ofPair(here, n)...)
	}
	return append(list, obligation{"the set has exactly the values at which a fair pair starts", Apply("=", o.in(o.here), Or(starts...))})
}

func (o obliger) ofPair(here pair, n Node) (list []obligation) {
	moves, subject := o.moves(n), fmt.Sprintf("with node %d, ", here.node+1)
	same := func(role *Role, x pair) string { return Apply("=", o.of(role, 0, x), o.of(role, 0, here)) }
	falls := func(goal int, x pair) string {
		return lower(o.of(Stage, goal, x), o.of(Rank, goal, x), o.of(Stage, goal, here), o.of(Rank, goal, here))
	}
	var unmet, all []string
	for i, goal := range n.Goals {
		met := o.holds(goal, o.here)
		var cases []string
		for _, m := range moves {
			cases = append(cases, And(m.enabled, o.of(Fair, 0, m.to), Or(met, falls(i+1, m.to))))
		}
		meaning := fmt.Sprintf("a fair pair has a step to another, which lowers the rank unless goal %d is met", i+1)
		list = append(list, obligation{subject + meaning, Implies(o.of(Fair, 0, here), Or(cases...))})
		unmet = append(unmet, And(Apply("=", o.of(Owed, 0, here), strconv.Itoa(i+1)), Not(met)))
	}
	for _, m := range moves {
		waits := And(same(Stage, m.to), same(Rank, m.to), same(Owed, m.to), Or(unmet...))
		all = append(all, Implies(m.enabled, And(Not(o.of(Fair, 0, m.to)), Or(falls(0, m.to), waits))))
	}
	meaning := "each step from a pair that is not fair leads to another, and lowers the rank or misses the goal that is owed"
	return append(list, obligation{subject + meaning, Or(o.of(Fair, 0, here), And(all...))})
}

// functions returns those that a witness defines for a part, in each state.
func (p *Problem) functions(part *formula.Formula) (all []Function) {
	for _, role := range roles[part.Op] {
		all = append(all, Function{Role: role, Part: part})
	}
	for q, n := range p.Tableaux[part] {
		all = append(all, Function{Fair, part, q + 1, 0}, Function{Owed, part, q + 1, 0})
		for goal := range len(n.Goals) + 1 {
			all = append(all, Function{Stage, part, q + 1, goal}, Function{Rank, part, q + 1, goal})
		}
	}
	return all
}
