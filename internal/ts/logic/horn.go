package logic

// This file writes a question of reachability as Horn clauses, in the format of CHC-COMP.

import (
	"slices"
	"strings"

	"ocasmt/internal/ts"
)

// Reached is the name of the predicate in the clauses. Its arguments are a state.
const Reached = "reached"

// Horn returns commands that are satisfiable exactly when no run from init, by steps, comes to bad. The three are total conditions.
// A run keeps only the given variables from one step to the next. Any others that a condition reads may have any value there.
func Horn(variables []*ts.Variable, init, step, bad *ts.Term) string {
	var text strings.Builder
	var sorts []string
	for _, v := range variables {
		sorts = append(sorts, Sort(v))
	}
	text.WriteString("(declare-fun " + Reached + " (" + strings.Join(sorts, " ") + ") Bool)\n")
	all := slices.Clone(variables)
	seen := map[*ts.Variable]bool{}
	for _, v := range variables {
		seen[v] = true
	}
	for _, read := range slices.Concat(init.Reads(0), step.Reads(0), bad.Reads(0)) {
		if !seen[read.Variable] {
			all, seen[read.Variable] = append(all, read.Variable), true
		}
	}
	u := NewUnrolling(all, nil)
	var states [2]string
	// A quantifier must bind something.
	binders := []string{"(unused Bool)"}
	for frame := range states {
		for _, v := range variables {
			states[frame] += " " + u.Symbol(v, frame)
		}
		if states[frame] = "(" + Reached + states[frame] + ")"; len(variables) == 0 {
			states[frame] = Reached
		}
		for _, v := range all {
			binders = append(binders, "("+u.Symbol(v, frame)+" "+Sort(v)+")")
		}
	}
	clause := func(body, head string) {
		text.WriteString("(assert (forall (" + strings.Join(binders, " ") + ")\n  (=> " + body + "\n  " + head + ")))\n")
	}
	clause(u.At(init, 0), states[0])
	clause("(and "+states[0]+" "+u.At(step, 0)+")", states[1])
	clause("(and "+states[0]+" "+u.At(bad, 0)+")", "false")
	return text.String()
}
