package smv

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
	"ocasmt/oca/smv/internal/flat"
	"ocasmt/oca/smv/internal/search"
)

// This file explores the valuations of the finite variables. It follows every step that is possible
// at some value of the integer, so the automaton is exact for all of them, whether they can be reached or not.

// graph is the states that have been found, and their steps.
type graph struct {
	meter  *budget.Meter
	model  *flat.Model
	search *search.Search

	// keys has each state's packed values, and numbers is its inverse.
	keys    []string
	numbers map[string]int32
	// A state shares its edges with its twin, the first state known to have the same. size counts them once.
	edges [][]edge
	twins []int32
	size  int
	// moves lists the different moves, and moveNumbers is its inverse.
	moves       []search.Move
	moveNumbers map[moveKey]int32

	// initial has the values that the integer starts with in the first states.
	initial system.Region
	// A configuration with a fault has no steps. One in dead has none either, but no fault.
	faults map[int][]search.Fault
	dead   map[int]sets.Set
	// covered, if it is not nil, has the only values of the integer whose steps have been found.
	covered system.Region

	values []int64
	key    []byte
	found  []step
}

const tooManySteps = "it has more transitions than the limit of %d"

type edge struct{ to, move int32 }

type moveKey struct {
	guard  string
	update int64
	reset  bool
}

type step struct {
	to int32
	search.Move
}

func explore(meter *budget.Meter, m *flat.Model, note func(string)) *graph {
	g := newGraph(meter, m)
	if g.start() {
		note(fmt.Sprintf("%v: nothing keeps %s from starting below 0; it is taken to start at 0 or above", m.Counter.Pos, m.Counter.Name))
	}
	err := budget.Catch(g.exploreAll)
	if err == nil {
		return g
	}
	if m.Counter == nil || !errors.As(err, new(search.SizeError)) {
		budget.Stop(err)
	}
	g = newGraph(meter, m)
	g.start()
	g.exploreReachable(err)
	if g.covered != nil {
		note(fmt.Sprintf("%s: it would take too many transitions to follow every value of %s, so only those that can be reached are followed",
			m.Main.File.Name, m.Counter.Name))
	}
	return g
}

func (g *graph) exploreAll() {
	// Only a state with many steps is worth recognizing again.
	const many = 16
	g.search.Exhaustive = true
	defer func() { g.search.Exhaustive = false }()
	var key []byte
	residuals := map[string]int{}
	for s := range g.unexplored {
		if g.meter.Check(); s%1024 == 0 {
			g.meter.Report(fmt.Sprintf("exploring: %d states", len(g.keys)))
		}
		if len(residuals) > 0 {
			key = g.search.Residual(key[:0], g.state(s))
			if twin, ok := residuals[string(key)]; ok {
				g.share(s, twin)
				continue
			}
		}
		if g.expand(s, sets.All()); len(g.edges[s]) >= many {
			if key = g.search.Residual(key[:0], g.state(s)); len(key) <= many*len(g.edges[s]) {
				residuals[string(key)] = s
			}
		}
	}
}

// unexplored yields each state once, also those that are found meanwhile. A small model is taken breadth first.
// In a large one the newest state goes first, since it has more new successors: a model past the limit shows sooner.
func (g *graph) unexplored(yield func(int) bool) {
	const small = 20_000
	var waiting []int
	for found := 0; ; {
		for ; found < len(g.keys); found++ {
			waiting = append(waiting, found)
		}
		var s int
		switch last := len(waiting) - 1; {
		case last < 0:
			return
		case found < small:
			s, waiting = waiting[0], waiting[1:]
		default:
			s, waiting = waiting[last], waiting[:last]
		}
		if !yield(s) {
			return
		}
	}
}

// share gives s the steps of its twin.
func (g *graph) share(s, twin int) {
	g.twins[s], g.edges[s] = int32(twin), g.edges[twin]
	if faults, ok := g.faults[twin]; ok {
		g.faults[s] = slices.Clone(faults)
	}
	if dead, ok := g.dead[twin]; ok {
		g.dead[s] = dead
	}
}

// faulty returns the values at which s has a fault.
func (g *graph) faulty(s int) (values sets.Set) {
	for _, fault := range g.faults[s] {
		values = values.Union(fault.Values)
	}
	return values
}

func newGraph(meter *budget.Meter, m *flat.Model) *graph {
	return &graph{
		meter: meter, model: m, search: search.New(meter, m), numbers: map[string]int32{}, moveNumbers: map[moveKey]int32{},
		faults: map[int][]search.Fault{}, dead: map[int]sets.Set{}, values: make([]int64, len(m.Variables)),
	}
}

// start finds the initial states. It reports whether negative values of the integer had to be left out.
func (g *graph) start() bool {
	outcome := g.search.Initial(func(state []int64, values sets.Set) {
		if s := int(g.number(state)); s < len(g.initial) {
			g.initial[s] = g.initial[s].Union(values)
		} else {
			g.initial = append(g.initial, values)
		}
	})
	if len(outcome.Faults) > 0 {
		outcome.Faults[0].Pos.Stopf("%s, in an initial state", outcome.Faults[0].Message)
	}
	if pos := cmp.Or(outcome.Refuted, g.model.Main); len(g.initial) == 0 && outcome.Negative {
		pos.Stopf("there is no initial state, since %s cannot be below 0", g.model.Counter.Name)
	} else if len(g.initial) == 0 {
		pos.Stopf("there is no initial state: no values satisfy this together with the other initial conditions")
	}
	return outcome.Negative
}

// number returns the number of a state, which is new if the state is.
func (g *graph) number(state []int64) int32 {
	g.key = g.key[:0]
	for i, v := range g.model.Variables {
		g.key = binary.AppendUvarint(g.key, uint64(state[i]-v.Low))
	}
	s, ok := g.numbers[string(g.key)]
	if !ok {
		search.CheckStates(g.model, float64(len(g.keys)+1))
		s = int32(len(g.keys))
		g.keys, g.edges, g.twins = append(g.keys, string(g.key)), append(g.edges, nil), append(g.twins, s)
		g.numbers[g.keys[s]] = s
	}
	return s
}

// state returns the values of state s. They last until the next call.
func (g *graph) state(s int) []int64 {
	g.key = append(g.key[:0], g.keys[s]...)
	rest := g.key
	for i, v := range g.model.Variables {
		offset, n := binary.Uvarint(rest)
		g.values[i], rest = v.Low+int64(offset), rest[n:]
	}
	return g.values
}

// expand finds the steps out of s. It returns the values of the integer that it has dealt with, which include focus.
func (g *graph) expand(s int, focus sets.Set) sets.Set {
	g.meter.Check()
	g.found, g.size = g.found[:0], g.size-len(g.edges[s])
	outcome := g.search.Steps(g.state(s), focus, func(next []int64, moves []search.Move) {
		to := g.number(next)
		for _, move := range moves {
			g.found = append(g.found, step{to, move})
		}
		if g.size+len(g.found) > limits.Steps {
			search.TooLarge(g.model, tooManySteps, limits.Steps)
		}
	})
	if len(outcome.Faults) > 0 {
		g.faults[s] = outcome.Faults
	}
	covered := outcome.Skipped.Complement()
	sound := covered.Minus(g.faulty(s))
	steps, dead := merge(g.found), sound
	g.edges[s] = make([]edge, 0, len(steps))
	for _, step := range steps {
		if step.Guard = step.Guard.Intersect(sound); !step.Guard.IsEmpty() {
			g.edges[s], dead = append(g.edges[s], edge{step.to, g.moveNumber(step.Move)}), dead.Minus(step.Guard)
		}
	}
	g.size += len(g.edges[s])
	if !dead.IsEmpty() {
		g.dead[s] = dead
	}
	return covered
}

// merge joins the steps that differ only in their guards, in place.
func merge(steps []step) []step {
	order := func(a, b step) int {
		if a.to == b.to && a.Reset != b.Reset {
			if a.Reset {
				return 1
			}
			return -1
		}
		return cmp.Or(cmp.Compare(a.to, b.to), cmp.Compare(a.Update, b.Update))
	}
	slices.SortFunc(steps, order)
	merged := steps[:0]
	for _, next := range steps {
		if last := len(merged) - 1; last >= 0 && order(merged[last], next) == 0 {
			merged[last].Guard = merged[last].Guard.Union(next.Guard)
		} else {
			merged = append(merged, next)
		}
	}
	return merged
}

func (g *graph) moveNumber(move search.Move) int32 {
	key := moveKey{update: move.Update, reset: move.Reset}
	if !move.Guard.IsAll() {
		key.guard = move.Guard.Key()
	}
	number, ok := g.moveNumbers[key]
	if !ok {
		number = int32(len(g.moves))
		g.moves, g.moveNumbers[key] = append(g.moves, move), number
	}
	return number
}
