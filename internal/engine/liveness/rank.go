package liveness

// This file finds ranks: numbers that no step of a tail raises and that some step lowers, but none below a floor.
//
// A rank is linear in the variables, with a constant for each node of the graph. The solver picks coefficients that suit
// some steps, and then looks for a step that they do not suit, until there is none.

import (
	"cmp"
	"math/big"
	"slices"

	"ocasmt/internal/engine/probe"
	"ocasmt/internal/ts"
)

// Any floor makes the proof right. This one is so low that only a number without a lower bound gets there.
var (
	mostOffset = new(big.Int).Lsh(big.NewInt(1), 72)
	vast       = new(big.Int).Lsh(big.NewInt(1), 80)
	floor      = new(big.Int).Neg(vast)
)

type ranker struct {
	*proof
	graph *graph
	// numbers has the variables that a rank may use.
	numbers []*ts.Term
	// samples has steps of the tail. Objections has those that have ruled out a candidate.
	samples, objections []*ts.Evaluator
}

func (p *proof) newRanker(t tail, cycle []*ts.Evaluator) *ranker {
	const widest = 59
	r := &ranker{proof: p, graph: t.graph, samples: slices.Clone(cycle)}
	for _, v := range p.model.System.Variables {
		if v.Type == ts.Number || v.Type == ts.Word && v.Word.Width <= widest {
			r.numbers = append(r.numbers, p.ToNumber(p.Read(v, 0)))
		}
	}
	for _, x := range r.numbers {
		for _, change := range []*ts.Term{p.Less(x, p.Prime(x)), p.Less(p.Prime(x), x)} {
			if slices.ContainsFunc(r.samples, func(step *ts.Evaluator) bool { return step.Holds(change) }) {
				continue
			}
			if step := p.session.Example(change); step != nil {
				r.samples = append(r.samples, step)
			}
		}
	}
	for _, e := range t.graph.edges {
		r.samples = append(r.samples, e.step)
	}
	return r
}

// exact returns n as a term with which arithmetic has no limit.
func (p *proof) exact(n *big.Int) *ts.Term {
	huge := p.BigNumber(vast)
	return p.Arithmetic(ts.Sub, p.BigNumber(new(big.Int).Add(vast, n)), huge)
}

// find returns a rank whose coefficients are within a limit, or nil. They depend on the node only if local is set.
func (r *ranker) find(limit int64, local bool) (rank *ts.Term) {
	const mostTries, mostUnknowns = 60, 600
	if local && len(r.graph.nodes)*len(r.numbers) > mostUnknowns {
		return nil
	}
	chooser := r.model.Open(r.meter)
	defer chooser.Close()
	unknown := func(most *big.Int) *ts.Term {
		x := r.Read(probe.Fresh(ts.Number), 0)
		chooser.Assume(r.AtMost(x, r.BigNumber(most)), r.AtMost(r.BigNumber(new(big.Int).Neg(most)), x))
		return x
	}
	// Each node has a row with its constant and then its coefficients.
	rows := make([][]*ts.Term, len(r.graph.nodes))
	for n := range rows {
		rows[n] = []*ts.Term{unknown(mostOffset)}
		for i := range r.numbers {
			if local || n == 0 {
				rows[n] = append(rows[n], unknown(big.NewInt(limit)))
			} else {
				rows[n] = append(rows[n], rows[0][i+1])
			}
		}
	}
	chooser.Assume(r.Equal(rows[0][0], r.Number(0)))
	var falls []*ts.Term
	suit := func(step *ts.Evaluator) {
		now, next := r.at(rows, step.State), r.at(rows, step.Next)
		falls = append(falls, r.Less(next, now))
		chooser.Assume(r.AtMost(next, now), r.Implies(r.Less(next, now), r.AtMost(r.BigNumber(new(big.Int).Rsh(floor, 1)), now)))
	}
	for _, step := range slices.Concat(r.samples, r.objections) {
		suit(step)
	}
	r.patience.Ask(chooser, func() {
		for range mostTries {
			chosen := chooser.Example(r.Or(falls...))
			if chosen == nil {
				return
			}
			candidate := r.term(rows, chosen)
			step := r.objection(candidate)
			if step == nil {
				rank = candidate
				return
			}
			r.objections = append(r.objections, step)
			suit(step)
		}
	})
	return rank
}

// at returns the rank of a state, as a term in the unknowns.
func (r *ranker) at(rows [][]*ts.Term, state ts.Valuation) *ts.Term {
	row, e := rows[r.graph.node(state)], &ts.Evaluator{State: state}
	sum := row[0]
	for i, x := range r.numbers {
		if value, _ := e.Value(x); value.Sign() != 0 {
			sum = r.Arithmetic(ts.Add, sum, r.Arithmetic(ts.Mul, row[i+1], r.BigNumber(value)))
		}
	}
	return sum
}

// term returns the rank with the chosen values of the unknowns, as a term in the variables.
func (r *ranker) term(rows [][]*ts.Term, chosen *ts.Evaluator) *ts.Term {
	var arms []*ts.Term
	for n, row := range rows {
		sum := r.exact(chosen.Inputs[row[0].Variable])
		for i, x := range r.numbers {
			if c := chosen.Inputs[row[i+1].Variable]; c.Sign() != 0 {
				sum = r.Arithmetic(ts.Add, sum, r.Arithmetic(ts.Mul, x, r.BigNumber(c)))
			}
		}
		if n+1 < len(rows) {
			arms = append(arms, r.graph.nodes[n])
		}
		arms = append(arms, sum)
	}
	return r.Case(arms...)
}

// objection returns a step that raises a candidate, or lowers it below the floor, or else nil.
// It prefers a large rise, or the next candidate would differ only in its constants.
func (r *ranker) objection(candidate *ts.Term) *ts.Evaluator {
	next := r.Prime(candidate)
	rise := r.Arithmetic(ts.Sub, next, candidate)
	step := r.session.Example(r.Less(candidate, next))
	if step == nil {
		return r.session.Example(r.Less(next, candidate), r.Less(candidate, r.BigNumber(floor)))
	}
	for larger := step; larger != nil; {
		step = larger
		size, _ := step.Value(rise)
		if size.Cmp(vast) >= 0 {
			break
		}
		larger = r.session.Example(r.Less(r.BigNumber(new(big.Int).Lsh(size, 1)), rise))
		if larger != nil && size.BitLen() > 4 {
			larger = cmp.Or(r.session.Example(r.Less(r.BigNumber(vast), rise)), larger)
		}
	}
	return step
}

// drifting returns the difference of the sides of a predicate, if no step raises it and some step above the floor lowers it.
// It need not have a lower bound: once it is below the floor, the predicate is constant.
func (p *proof) drifting() *ts.Term {
	for _, c := range p.pool {
		if c.Op != ts.Less || c.Uses&ts.UsesInteger == 0 || c.Args[0].Type != ts.Number {
			continue
		}
		for _, sides := range [][]*ts.Term{c.Args, {c.Args[1], c.Args[0]}} {
			rank := p.Arithmetic(ts.Sub, sides[0], sides[1])
			next := p.Prime(rank)
			if !p.session.Possible(p.Less(rank, next)) && p.session.Possible(p.Less(next, rank), p.AtMost(p.BigNumber(floor), rank)) {
				return rank
			}
		}
	}
	return nil
}
