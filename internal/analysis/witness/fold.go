package witness

import (
	"slices"

	"ocasmt/internal/analysis/system"
)

// Fold joins the pieces of a path and of a loop, in few blocks, and enters the loop as early as it can.
// It goes by the transitions alone, so the runs that it returns have no End.
func Fold(sys system.System, path, loop []Run) (Run, Run) {
	arcs := map[int]*arc{}
	for _, edges := range sys {
		for _, e := range edges {
			if arcs[e.Transition] == nil {
				arcs[e.Transition] = &arc{Edge: e, id: len(arcs)}
			}
		}
	}
	movesOf := func(runs []Run) (moves []move) {
		for _, run := range runs {
			for _, b := range run.Blocks {
				m := move{make([]*arc, len(b.Transitions)), b.Times}
				for i, t := range b.Transitions {
					m.arcs[i] = arcs[t]
				}
				moves = append(moves, m)
			}
		}
		return moves
	}
	l := lasso{movesOf(path), movesOf(loop)}
	if len(l.loop) > 0 {
		l.loop = root(tidy(l.loop))
		l.rollUp()
	}
	return Run{Blocks: blocks(tidy(l.path))}, Run{Blocks: blocks(tidy(l.loop))}
}

// root returns a loop that is one repeated block as that block, taken once: the infinite run is the same.
func root(loop []move) []move {
	if len(loop) == 1 {
		return []move{once(slices.Clone(loop[0].arcs)...)}
	}
	return loop
}
