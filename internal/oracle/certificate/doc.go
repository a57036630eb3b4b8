// Package certificate checks a proof of a spec's answer, for all counter values, with an SMT solver.
//
// A certificate holds a witness, which is untrusted. This package reads it strictly, derives quantifier-free obligations
// from the model and the formula, and has a solver confirm each (solve.go). There are two kinds of problem:
//
//   - A Problem is a spec on an automaton. Its witness has, for each state, functions of the counter that give the set
//     of each temporal subformula, and the ranks, diagrams and bounds that prove it (read.go, obligations.go, fair.go).
//   - A System is a spec on an SMV model. Its witness is an inductive invariant or a trace (system.go).
//
// It shares no code with the engines or the passes, so their faults cannot get a wrong answer accepted.
// docs/certificates.md has the format.
// Like the engines, it reports an error by stopping the computation, for budget.Run to return.
//
// # Why the obligations suffice
//
// An invariant. It holds initially, and no initial state is an error of the model. Take depth states in a row that satisfy it,
// or fewer that begin a run. Then the last satisfies the spec, and each step from there satisfies the spec, is no error of the
// model, and keeps the invariant. So no run is the first to go wrong. Errors count in all variables, and in the spec and the
// fairness constraints.
//
// A trace. Its first state is initial. Each step is one of the model in every round k of its block and every lap j of the loop,
// or under --deadlock stutter stays in a state that has none. Each atom has the same value there for all k and j. So the run
// spells a word, on which the checker evaluates the spec and the fairness constraints. For temporal operators nested d deep, 2d
// + 1 rounds stand for any more. A trace without a loop must violate the spec however it goes on. Except for an invariant, it
// counts only where there is no fairness constraint, and no path can be pruned.
//
// The only integer. Without --signed, an invariant may leave out the negative initial values only if it shows infinitely many
// of them, and one from 0 up. A trace may start below 0 only if no initial value is below −10^100, or all are negative.
//
// Sets and ranks. Each obligation is about one state, and must hold for all v ≥ 0, all k ≥ 0 and all j. A step is an enabled
// transition that keeps the counter at or above 0; where there is none, the configuration steps to itself. No body recurses, so
// each function is total and no definition can make an obligation vacuous. By induction on the parts, let the sets of the
// operands a and b be right.
//
// EX a. The set equals "some step leads to a".
//
// E[a U b] and A[a U b]. The until is the least set that has b, and has a where some (for A, every) step leads into it. The
// claimed set is closed under that rule, so it contains the until. From each of its members outside b, a holds and some (every)
// step stays in the set and lowers the stage, or keeps the stage and lowers the rank, to a value that is not negative. That
// cannot go on for ever, so the until contains the set.
//
// a UA b. Row 0 is b, and row k+1 is exactly where a holds and every step leads into row k. This recurrence has one solution,
// so the rows are right. Each row lies in the set, and each member of the set lies in the row of its bound, which is not
// negative.
//
// GFA b. The rows are those of true UA b. A configuration in a row k ≥ settled is in the set, and in row k + period, which is
// later. So one outside the set is in finitely many rows. One in the set is in the row of its bound, which is at least settled,
// and so in infinitely many.
//
// a UE b. Call (j, k) served if some path has b at step k and, if 0 ≤ j ≤ k, a at step j. That is so exactly when j ≠ 0 or a
// holds, and either k = 0 and b holds, or k > 0 and a step leads to where (j−1, k−1) is served. sure implies this condition on
// itself, and maybe is implied by it. By induction on k, what is sure is served, and what is served is maybe.
//
//   - In the set, b holds; or the bound is positive and each j below it is sure; or a holds and some step stays in the set and
//     lowers the stage and rank. In the last case a bound k after the step gives the bound k+1 before it.
//   - Outside the set, b fails, and for each k > 0 either the gap is a j in [0, k) that is not maybe, or all steps after which
//     (−1, k−1) is maybe lead to one configuration, which is outside too. Suppose that configurations outside had bounds, and
//     take the least, k. It has no gap. So all its paths begin with one step, after which k−1 is a bound outside the set: a
//     contradiction.
//
// Fair paths and LTL. A node of the tableau says which subformulas hold at the next position or held at the last, and which
// premises of strong constraints will never hold again. Its goals are the fairness constraints, and that no until is put off
// for ever. From a fair pair, a path can take the goals in turn, since each has a rank that some step lowers. From any other,
// no step leads to a fair pair or raises the rank. So the rank ends up constant, and the goal that is owed is never met again.
// Under --deadlock prune a dead end has no step here. The other operators are then read on the configurations that have a fair
// path.
//
// The answer. The spec, over the sets of its parts, equals the claim, and equals the sets that verify prints. Either it holds
// in all initial configurations, or it fails in one that is named. Under --deadlock error, live has the initial configurations
// and no dead end, and no step leaves it.
package certificate
