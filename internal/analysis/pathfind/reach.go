package pathfind

// The backward search. Layer 0 is the target, and layer i+1 holds the new predecessors of layer i.
// After each round of layers, runs are traced from the newest layer, and the cycles that they repeat
// are accelerated. These runs are shortest ones, so their cycles are the quickest ways across the counter.

import (
	"cmp"
	"maps"
	"slices"
	"sort"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

const (
	// The first round ends after firstLayers layers or firstWork operations on small sets.
	firstLayers = 256
	firstWork   = 1 << 16
	// maxSamples bounds the states from which runs are traced after a round.
	maxSamples = 128
	// maxRetries bounds the rounds that find no new cycle.
	maxRetries = 64
	// In the first quickestFirst rounds, a cycle that is new has a round before the slower ones, so that a run takes it if it can.
	quickestFirst = 8
)

// Reach returns a run from a configuration into target, on which all configurations but the last are in through.
func Reach(meter *budget.Meter, sys system.System, from system.Config, through, target system.Region) Run {
	if target.Has(from) {
		return Run{End: from}
	}
	g := newGraph(meter, sys, from.State, func(s int, e system.Edge) sets.Set {
		return e.Guard.Intersect(through[s]).Minus(target[s])
	})
	return publish(from, g.reach(from, target))
}

// entry records how some values of a state came to be found.
type entry struct {
	layer  int
	values sets.Set
	// cycle, if not nil, leads from the values into landing, which was found earlier.
	cycle   *cycle
	landing sets.Set
	// rank orders the entries of a layer: first those without a cycle, then the quicker cycles.
	rank int
}

type search struct {
	*graph
	goal    system.Config
	done    bool
	seen    system.Region
	entries [][]entry
	// frontier has the values of the newest layer.
	frontier    map[int]sets.Set
	layer, work int
	// accelerations counts the rounds in which a cycle found new values.
	accelerations int
	cycles        map[string]*cycle
}

func (g *graph) reach(from system.Config, target system.Region) []move {
	s := &search{
		graph: g, goal: from, seen: make(system.Region, len(target)), entries: make([][]entry, len(target)),
		frontier: map[int]sets.Set{}, cycles: map[string]*cycle{},
	}
	for state, values := range target {
		if state == from.State || len(g.in[state]) > 0 {
			s.add(state, entry{values: values})
		}
	}
	for layers, work, retries := firstLayers, firstWork, 0; ; {
		s.work = 0
		for i := 0; i < layers && (s.work < work || i < 4) && !s.done; i++ {
			s.expand()
		}
		known, helped := len(s.cycles), false
		if !s.done {
			helped = s.accelerate(8 * layers)
		}
		switch {
		case s.done:
			moves, complete := s.trace(from, maxSteps)
			if !complete {
				budget.Stop(ErrTooLong)
			}
			return tidy(moves)
		case !helped:
			layers, work = 2*layers, 2*work
		case len(s.cycles) == known:
			retries++
		}
		if retries > maxRetries || s.layer > maxSteps {
			budget.Stop(ErrTooLong)
		}
	}
}

// add records the values of e that are new, and reports whether there are any.
func (s *search) add(state int, e entry) bool {
	if s.done {
		return false
	}
	s.work += 1 + int(e.values.Period()>>9)
	if e.values = e.values.Minus(s.seen[state]); e.values.IsEmpty() {
		return false
	}
	e.layer = s.layer
	s.entries[state] = append(s.entries[state], e)
	if s.done = state == s.goal.State && e.values.HasBig(s.goal.Counter); !s.done {
		s.seen[state], s.frontier[state] = s.seen[state].Union(e.values), s.frontier[state].Union(e.values)
	}
	return true
}

func (s *search) expand() {
	if len(s.frontier) == 0 {
		budget.Stop(errNoRun)
	}
	last := s.frontier
	s.layer, s.frontier = s.layer+1, make(map[int]sets.Set, len(last))
	for _, state := range slices.Sorted(maps.Keys(last)) {
		for _, a := range s.in[state] {
			s.meter.Check()
			s.add(a.from, entry{values: a.Pre(last[state])})
		}
	}
}

// accelerate looks for cycles on runs of up to length moves from the frontier, and reports whether one found new values.
func (s *search) accelerate(length int) (helped bool) {
	var found []*cycle
	states := slices.Sorted(maps.Keys(s.frontier))
	stride := 1 + len(states)/maxSamples
	for i := s.layer % stride; i < len(states); i += stride {
		moves, _ := s.trace(config(states[i], s.frontier[states[i]].Next(0)), length)
		for _, arcs := range repeated(tidy(moves)) {
			name := key(arcs)
			c, ok := s.cycles[name]
			if !ok {
				c = newCycle(s.meter, arcs)
				s.cycles[name] = c
			}
			if c != nil && c.gain != 0 && !slices.Contains(found, c) {
				found = append(found, c)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b *cycle) int { return cmp.Compare(b.speed(), a.speed()) })
	fresh := false
	for i, c := range found {
		if fresh && s.accelerations < quickestFirst && c.speed() < found[i-1].speed() {
			break
		}
		// A cycle whose values pass a limit is left out: another may do.
		_ = budget.Catch(func() {
			landing := s.seen[c.head()]
			if s.add(c.head(), entry{values: c.pre(s.meter, landing), cycle: c, landing: landing, rank: i + 1}) {
				helped, fresh, c.used = true, fresh || !c.used, true
			}
		})
		s.meter.Check()
	}
	if helped {
		s.accelerations++
	}
	return helped
}

// trace follows the entries from a configuration towards the target, for at most limit moves.
// Of equally good arcs it takes the one that it last took in that state, so that the run repeats itself.
func (s *search) trace(at system.Config, limit int) (moves []move, complete bool) {
	lastTaken := map[int]*arc{}
	for e := find(s.entries[at.State], at); e.layer > 0; {
		s.meter.Check()
		if len(moves) == limit {
			return moves, false
		}
		var m move
		if e.cycle != nil {
			m = move{e.cycle.arcs, firstHit(e.landing, at.Counter, e.cycle.gain)}
			for _, a := range m.arcs {
				lastTaken[a.from] = a
			}
			at = m.after(at)
			e = find(s.entries[at.State], at)
		} else {
			var a *arc
			a, e = s.descend(at, e.layer-1, lastTaken[at.State])
			lastTaken[at.State], m, at = a, once(a), a.after(at)
		}
		moves = append(moves, m)
	}
	return moves, true
}

// descend returns the best arc from a configuration into a layer, and the entry that it leads to.
func (s *search) descend(at system.Config, layer int, lastTaken *arc) (best *arc, next *entry) {
	for _, a := range s.out[at.State] {
		if !a.Guard.HasBig(at.Counter) {
			continue
		}
		entries := s.entries[a.To]
		from := sort.Search(len(entries), func(i int) bool { return entries[i].layer >= layer })
		to := sort.Search(len(entries), func(i int) bool { return entries[i].layer > layer })
		if e := find(entries[from:to], a.after(at)); e != nil && (next == nil || e.rank < next.rank || e.rank == next.rank && a == lastTaken) {
			best, next = a, e
		}
	}
	return best, next
}

func find(entries []entry, c system.Config) *entry {
	for i := range slices.Backward(entries) {
		if entries[i].values.HasBig(c.Counter) {
			return &entries[i]
		}
	}
	return nil
}
