package lia

// This file has the settings under which each family of solvers is asked.

import "ocasmt/internal/smt"

// tactic is one way to ask a question.
type tactic struct {
	options []string
	// check replaces (check-sat), if it is not empty.
	check string
	// incremental keeps the facts in the solver between questions.
	incremental bool
}

// tactics has those for each family and fragment, in the order that they are tried.
var tactics = map[smt.Family][2][]tactic{
	smt.Z3: {
		QuantifierFree: {
			{options: []string{":smt.arith.solver 2", ":smt.arith.propagation_mode 0"}, incremental: true},
			{options: []string{":smt.arith.solver 6"}, incremental: true},
			{options: []string{":smt.arith.solver 6"}},
		},
		// Z3 stalls on quantifiers once it has been used incrementally. Its tactic qe is not here,
		// because in Z3 4.8.12 it answers sat on some instances of the formula for UE that are unsat.
		Quantified: {{}, {check: "(check-sat-using (then qe_rec smt))"}, {check: "(check-sat-using qsat)"}},
	},
	smt.CVC5:  {QuantifierFree: {{incremental: true}, {}}, Quantified: {{}}},
	smt.Other: {QuantifierFree: {{incremental: true}, {}}, Quantified: {{}}},
}

// logic is the one to set. The standard's linear logics have no mod, though Z3 and cvc5 allow it there.
func logic(family smt.Family, fragment Fragment) string {
	switch {
	case family == smt.Other:
		return "ALL"
	case fragment == Quantified:
		return "LIA"
	}
	return "QF_LIA"
}
