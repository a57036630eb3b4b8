package extract

// For a UE b, CTL settles many values first: it implies b ∨ a ∧ EF (a ∧ EX b), and follows from b and
// from E[a U (a UE b)]. The solver decides the others, state by state, in the game of game.go.

import (
	"iter"
	"sync"

	"ocasmt/encode"
	"ocasmt/internal/fixpoint"
	"ocasmt/internal/sets"
	"ocasmt/internal/system"
)

// until returns a region that is right about a UE b for the configurations in care.
func (jb job) until(care system.Region) system.Region {
	holds := fixpoint.EU(jb.meter, jb.Sys, jb.A, jb.B)
	possible := jb.A.Intersect(fixpoint.EF(jb.meter, jb.Sys, jb.A.Intersect(jb.Sys.Pre(jb.meter, jb.B))))
	care = care.Intersect(possible).Minus(holds)
	if care.IsEmpty() {
		return holds
	}
	witness, opened := encode.New(jb.meter, jb.Sys, nil).Witness(jb.A, jb.B), opener{}
	var mutex sync.Mutex // guards holds and opened
	locked := func(f func()) {
		mutex.Lock()
		defer mutex.Unlock()
		f()
	}
	jb.eachState(care, func(jb job, states iter.Seq[int]) {
		g := newGame(jb)
		defer g.close()
		for s := range states {
			var open sets.Set
			locked(func() {
				open = care[s].Minus(holds[s])
				g.begin(opened.open(witness(s)))
			})
			for !open.IsEmpty() {
				won, lost := g.play(open)
				locked(func() {
					if !won.IsEmpty() {
						holds[s] = holds[s].Union(won)
						holds = fixpoint.EU(jb.meter, jb.Sys, jb.A, holds)
					}
					open = open.Minus(holds[s]).Minus(lost)
				})
			}
		}
	})
	return holds
}
