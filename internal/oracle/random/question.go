package random

// Questions over all shapes and all of the logic, for campaigns that compare the engines.

import (
	"context"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/oracle/brute"
	"ocasmt/oca"
)

// Question is a model with its specs, and how its dead ends are read.
type Question struct {
	Model *oca.Model
	// Prune makes a path that ends unfair. Without it, a dead end steps to itself.
	Prune bool
}

// hardSync has the synchronization operators on which the engines differ, each as often as it should come.
// The others are CTL by other names, and occur in the operands.
var hardSync = []formula.Op{
	formula.UA, formula.UE, formula.FA, formula.UA, formula.UE, formula.GFA, formula.UA, formula.UE, formula.GE, formula.FGE,
}

// attempts is how many candidates are drawn in search of an answer that depends on the counter.
const attempts = 12

// NewQuestion returns a question whose initial configuration has a fair path. Of five streams in a row, one has a small race
// with a spec made by NonTrivial; two have a synchronization operator on any shape, with constants up to a billion; and two
// have mostly fairness, with LTL, CTL and an invariant.
func NewQuestion(seed, stream uint64) Question {
	g := Mixed(seed, stream)
	root, depth := pick(g, hardSync...), pick(g, 0, 0, 0, 0, 1, 1, 2)
	if stream%5 == 0 {
		return Question{Model: g.NonTrivial(root, depth)}
	}
	g.Shape, g.LongestBound = Shape(g.rand.IntN(int(Shapes))), pick(g, 500, 60_000)
	g.Constant = pick(g, 7, 20, 70, 70, 300, 300, 5000, 100_000, 1_000_000_000)
	if g.Shape == LongSteps {
		g.Constant = pick(g, 5, 12, 12, 40, 150, 2000)
	}
	constraints, specs := pick(g, 0, 0, 0, 0, 1), func() []oca.Spec {
		return []oca.Spec{{Name: "random", Formula: g.Rooted(root, depth)}}
	}
	if stream%5 > 2 {
		g.Shape, g.Constant = pick(g, g.Shape, Dense), pick(g, 7, 7, min(g.Constant, 70), g.Constant)
		constraints, specs = pick(g, 0, 1, 1, 1, 2, 2, 3), g.pathSpecs
	}
	prune := g.DeadEnds && g.oneIn(2)
	for tries := 0; ; tries++ {
		m := g.Model()
		m.Specs, m.Fairness = specs(), g.Fairness(constraints)
		evaluator := brute.New(m, brute.Options{Window: window, Effort: effort, Prune: prune})
		if evaluator.Fair(context.Background()).Initially() == brute.True &&
			(tries >= attempts || !isDull(m, evaluator.Eval(context.Background(), m.Specs[0].Formula))) {
			return Question{m, prune}
		}
		if tries > 4*attempts {
			constraints, prune = 0, false
		}
	}
}

// isDull reports whether a look at the low counter values shows that the answer does not depend on them.
func isDull(m *oca.Model, answer brute.Table) bool {
	return lastChange(m, answer) == 0 && answer.At(m.Inits[0].State, 1) != brute.Open
}

// pathSpecs returns a spec of each logic.
func (g *Generator) pathSpecs() []oca.Spec {
	branching := slices.Concat(Boolean, CTL, Bounded)
	return []oca.Spec{
		{Name: "ltl", Formula: g.LTL(), Logic: oca.LTL},
		{Name: "ctl", Formula: g.Rooted(pick(g, pick(g, CTL, CTL, Bounded, Sync)...), g.rand.IntN(3), branching...)},
		{Name: "invariant", Formula: apply(formula.AG, nil, g.Formula(1, formula.Or, formula.Implies)), Logic: oca.Invariant},
	}
}

// Fairness returns n constraints, of which about a third are strong.
func (g *Generator) Fairness(n int) []oca.Fairness {
	condition := func() *formula.Formula {
		return g.Formula(g.rand.IntN(2), formula.Not, formula.Not, formula.Or, formula.And)
	}
	var constraints []oca.Fairness
	for range n {
		constraints = append(constraints, oca.Fairness{Often: condition(), If: pick(g, nil, nil, condition())})
	}
	return constraints
}
