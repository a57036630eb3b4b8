package brute

// The fixpoints, on a graph each of whose nodes stands for some configurations. "Some successor satisfies a" is True or
// False at a node only if it is so for all of them. Everything else is built from it with Kleene's connectives and with
// least and greatest fixpoints, each of which keeps that property.

import (
	"context"
	"slices"
)

type node int32

// A move is a transition seen from a node. It leads to one of its targets.
type move struct {
	// sure says that the transition is enabled in every configuration of the node.
	sure    bool
	targets []node
}

// A constraint is met by a path on which often holds infinitely often, or provided only finitely often.
type constraint struct{ often, provided values }

type graph struct {
	moves [][]move
	// total says that every configuration has a successor, even where no move is sure.
	total       bool
	constraints []constraint
	// sources has, for each node, those with a move that may lead to it. It is made on demand.
	sources [][]node
}

func (g *graph) each(value func(node) Truth) values {
	result := make(values, len(g.moves))
	for n := range result {
		result[n] = value(node(n))
	}
	return result
}

func (g *graph) constant(t Truth) values { return slices.Repeat(values{t}, len(g.moves)) }

// someNext says whether a successor of n satisfies a.
func (g *graph) someNext(a values, n node) Truth {
	worst, best := Of(g.total), False
	for _, m := range g.moves[n] {
		whichever := True
		for _, target := range m.targets {
			whichever, best = min(whichever, a[target]), max(best, a[target])
		}
		if m.sure && whichever == True {
			return True
		}
		worst = min(worst, whichever)
	}
	return max(worst, min(best, Open))
}

func (g *graph) next(a values) values { return g.each(func(n node) Truth { return g.someNext(a, n) }) }

// unfold solves z = b | a & EX z. It returns the least solution when from is False, and the greatest when it is True.
func (g *graph) unfold(ctx context.Context, from Truth, a, b values) values {
	if ctx.Err() != nil {
		return g.constant(Open)
	}
	g.findSources()
	z := g.constant(from)
	var changed []node
	update := func(n node) {
		if t := max(b[n], min(a[n], g.someNext(z, n))); t != z[n] {
			z[n], changed = t, append(changed, n)
		}
	}
	for n := range z {
		update(node(n))
	}
	for ; len(changed) > 0; changed = changed[1:] { // A node changes at most twice.
		for _, source := range g.sources[changed[0]] {
			update(source)
		}
	}
	return z
}

func (g *graph) findSources() {
	if g.sources != nil {
		return
	}
	g.sources = make([][]node, len(g.moves))
	for n, moves := range g.moves {
		for _, m := range moves {
			for _, target := range m.targets {
				g.sources[target] = append(g.sources[target], node(n))
			}
		}
	}
}

// until says whether some path, fair or not, keeps to a until it reaches b.
func (g *graph) until(ctx context.Context, a, b values) values { return g.unfold(ctx, False, a, b) }

// fairWeakUntil says whether some path keeps to a until it reaches b, or keeps to a for ever and meets the constraints.
//
// It finds the greatest set z outside b of which each member satisfies a, has a successor in z and, for each constraint whose
// proviso it satisfies, has a path within z to the constraint's goal or to b. A path that serves the constraints in turn never
// leaves z, and a fair path in a lies in z from some point on. (This is the fixpoint of Emerson and Lei.)
func (g *graph) fairWeakUntil(ctx context.Context, a, b values) values {
	z := g.unfold(ctx, True, a, b)
	if len(g.constraints) == 0 {
		return z
	}
	for before := values(nil); !slices.Equal(z, before); {
		if before = z; ctx.Err() != nil {
			return g.constant(Open)
		}
		for _, c := range g.constraints {
			served := g.until(ctx, z, z.and(c.often).or(b))
			z = g.unfold(ctx, True, z.and(served.or(c.provided.not())), b)
		}
	}
	return g.until(ctx, a, z)
}
