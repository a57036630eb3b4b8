package pathfind

import (
	"math/big"
	"slices"

	"ocasmt/internal/analysis/system"
)

// Fold joins the pieces of a path and of a loop, in few blocks, and enters the loop as early as it can.
// It goes by the transitions alone, so the runs that it returns have no End.
// If rigid is set, a loop that gains counter keeps its place and its length.
func Fold(sys system.System, path, loop []Run, rigid bool) (Run, Run) {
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
	if len(l.loop) > 0 && (!rigid || !gains(l.loop)) {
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

// rollUp enters the loop earlier for as long as the path ends as the loop does.
func (l *lasso) rollUp() {
	l.path, l.loop = tidy(l.path), tidy(l.loop)
	for len(l.path) > 0 {
		p, q := l.path[len(l.path)-1], l.loop[len(l.loop)-1]
		shared := p
		if p.repeats() || q.repeats() {
			if !slices.Equal(p.arcs, q.arcs) || p.times.Cmp(q.times) != 0 || slices.ContainsFunc(p.arcs, func(a *arc) bool { return a.Reset }) {
				return
			}
		} else {
			n := 0
			for n < min(len(p.arcs), len(q.arcs)) && p.arcs[len(p.arcs)-1-n] == q.arcs[len(q.arcs)-1-n] && !p.arcs[len(p.arcs)-1-n].Reset {
				n++
			}
			if n == 0 {
				return
			}
			shared = once(p.arcs[len(p.arcs)-n:]...)
		}
		n := len(shared.arcs)
		l.path, l.loop = dropArcs(l.path, n), append([]move{shared}, dropArcs(l.loop, n)...)
	}
}

// dropArcs takes n arcs off the end of the last move, and the move itself if it has no more.
func dropArcs(moves []move, n int) []move {
	last, rest := moves[len(moves)-1], slices.Clip(moves[:len(moves)-1])
	if n == len(last.arcs) {
		return rest
	}
	return append(rest, once(last.arcs[:len(last.arcs)-n]...))
}

func gains(loop []move) bool {
	from := config(0, 0)
	once := publish(from, loop).End
	return publish(once, loop).End.Counter.Cmp(once.Counter) != 0
}

// Split returns the first n steps of r, or all if it has fewer, and the rest. Neither has an End.
func (r Run) Split(n *big.Int) (head, tail Run) {
	add := func(to *Run, transitions []int, times *big.Int) {
		if len(transitions) > 0 && times.Sign() > 0 {
			to.Blocks = append(to.Blocks, Block{transitions, times})
		}
	}
	left := new(big.Int).Set(n)
	for i, b := range r.Blocks {
		whole, part := new(big.Int).QuoRem(left, big.NewInt(int64(len(b.Transitions))), new(big.Int))
		if whole.Cmp(b.Times) >= 0 {
			add(&head, b.Transitions, b.Times)
			left.Sub(left, Run{Blocks: r.Blocks[i : i+1]}.Length())
			continue
		}
		add(&head, b.Transitions, whole)
		add(&head, b.Transitions[:part.Int64()], one)
		add(&tail, b.Transitions[part.Int64():], one)
		rest := new(big.Int).Sub(b.Times, whole)
		add(&tail, b.Transitions, rest.Sub(rest, one))
		tail.Blocks = append(tail.Blocks, r.Blocks[i+1:]...)
		break
	}
	return head, tail
}

// Prefix returns the first n steps of a path and then a loop for ever, with no End.
// It reports false if that repeats a loop that is too long to write out.
func Prefix(path, loop Run, n *big.Int) (Run, bool) {
	run := Run{Blocks: slices.Concat(path.Blocks, loop.Blocks)}
	if run.Length().Cmp(n) < 0 {
		if loop.Length().Cmp(big.NewInt(maxSteps)) > 0 {
			return Run{}, false
		}
		again := Block{Times: n}
		for _, b := range loop.Blocks {
			again.Transitions = append(again.Transitions, slices.Repeat(b.Transitions, int(b.Times.Int64()))...)
		}
		run.Blocks = append(slices.Clone(path.Blocks), again)
	}
	run, _ = run.Split(n)
	return run, true
}
