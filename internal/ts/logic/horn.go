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
// A run keeps only the given variables from one step to the next. The others may have any value in each condition.
func (u *Unrolling) Horn(variables []*ts.Variable, init, step, bad *ts.Term) string {
	var text strings.Builder
	var sorts []string
	for _, v := range variables {
		sorts = append(sorts, Sort(v))
	}
	text.WriteString("(declare-fun " + Reached + " (" + strings.Join(sorts, " ") + ") Bool)\n")
	var binders []string
	var states [2]string
	for frame, all := range [][]*ts.Variable{slices.Concat(u.variables, u.inputs), u.variables} {
		for _, v := range all {
			binders = append(binders, "("+u.Symbol(v, frame)+" "+Sort(v)+")")
		}
		states[frame] = Reached
		for _, v := range variables {
			states[frame] += " " + u.Symbol(v, frame)
		}
		if len(variables) > 0 {
			states[frame] = "(" + states[frame] + ")"
		}
	}
	if binders == nil {
		// A quantifier must bind something.
		binders = []string{"(unused Bool)"}
	}
	clause := func(body, head string) {
		text.WriteString("(assert (forall (" + strings.Join(binders, " ") + ")\n  (=> " + body + "\n  " + head + ")))\n")
	}
	clause(u.At(init, 0), states[0])
	clause("(and "+states[0]+" "+u.At(step, 0)+")", states[1])
	clause("(and "+states[0]+" "+u.At(bad, 0)+")", "false")
	return text.String()
}
