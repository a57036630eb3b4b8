package smv

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
	"ocasmt/oca/smv/internal/flat"
	"ocasmt/oca/smv/internal/search"
	"ocasmt/oca/smv/internal/syntax"
)

// This file explores the valuations of the finite variables. It follows every step that is possible
// at some value of the integer, so the automaton is exact for all of them, whether they can be reached or not.

// graph is the states that have been found, and their steps.
type graph struct {
	meter *budget.Meter
	model *flat.Model
	// stutter says that a dead end steps to itself. That step is an edge only if it sets history bits.
	stutter, hasHistory bool
	search              *search.Search

	// keys has each state's packed values, and numbers is its inverse.
	keys    []string
	numbers map[string]int32
	// A state shares its edges with its representative, the first state known to have the same. size counts them once.
	edges           [][]edge
	representatives []int32
	size            int
	// moves lists the different moves, and moveNumbers is its inverse.
	moves       []search.Move
	moveNumbers map[moveKey]int32
	// inputs lists the texts of the different values of the inputs, and inputNumbers finds them by their packed values.
	inputs       []string
	inputNumbers map[string]int32

	// initial has the values that the integer starts with in the first states.
	initial system.Region
	far     []farStart
	// explored counts the states that exploreAll has taken in hand.
	explored int
	// A configuration with a fault has no steps. One in dead has none either, but no fault.
	faults map[int][]search.Fault
	dead   map[int]sets.Set
	// covered, if it is not nil, has the only values of the integer whose steps have been found.
	covered system.Region
	notes   []string

	values []int64
	key    []byte
	found  []step
}

const tooManySteps = "it has more transitions than the limit of %d"

type edge struct{ to, move, inputs int32 }

type moveKey struct {
	guard  string
	update int64
	reset  bool
}

type step struct {
	to, inputs int32
	search.Move
}

// explore finds the states and steps of m.
func explore(meter *budget.Meter, m *flat.Model, opts Options, effort effort) *graph {
	g := newGraph(meter, m, opts)
	g.search.Effort = effort.branches
	g.start()
	err := budget.Catch(func() { g.fromStart(g.exploreAll) })
	if err == nil {
		return g
	}
	if m.Counter == nil || !effort.partial || !isTooLarge(err) {
		budget.Stop(err)
	}
	g = newGraph(meter, m, opts)
	g.search.Effort = effort.branches
	g.start()
	g.fromStart(func() { g.exploreReachable(err) })
	if g.covered != nil {
		g.notef("%s: it would take too many transitions to follow every value of %s, so only those that can be reached are followed",
			m.Main.File.Name, m.Counter.Name)
	}
	return g
}

// fromStart explores from the initial states, and then from the model's Starts, if it has any.
func (g *graph) fromStart(explore func()) {
	if explore(); g.model.Starts != nil {
		g.moveStart()
		explore()
	}
}

func (g *graph) notef(format string, args ...any) {
	g.notes = append(g.notes, fmt.Sprintf(format, args...))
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
			// The step of a dead end to itself is no part of a residual.
			if representative, ok := residuals[string(key)]; ok && (!g.hasHistory || g.dead[representative].IsEmpty()) {
				g.share(s, representative)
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
	for {
		for ; g.explored < len(g.keys); g.explored++ {
			waiting = append(waiting, g.explored)
		}
		var s int
		switch last := len(waiting) - 1; {
		case last < 0:
			return
		case g.explored < small:
			s, waiting = waiting[0], waiting[1:]
		default:
			s, waiting = waiting[last], waiting[:last]
		}
		if !yield(s) {
			return
		}
	}
}

// share gives s the steps of its representative.
func (g *graph) share(s, representative int) {
	g.representatives[s], g.edges[s] = int32(representative), g.edges[representative]
	if faults, ok := g.faults[representative]; ok {
		g.faults[s] = slices.Clone(faults)
	}
	if dead, ok := g.dead[representative]; ok {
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

func newGraph(meter *budget.Meter, m *flat.Model, opts Options) *graph {
	return &graph{
		meter: meter, model: m, search: search.New(meter, m), numbers: map[string]int32{}, moveNumbers: map[moveKey]int32{},
		inputNumbers: map[string]int32{}, faults: map[int][]search.Fault{}, dead: map[int]sets.Set{}, values: make([]int64, len(m.Variables)),
		stutter: opts.Stutter, hasHistory: slices.ContainsFunc(m.Variables, isHistory),
	}
}

// start finds the initial states.
func (g *graph) start() {
	if refuted := g.findInitial(&g.model.Initial, g.addInitial); len(g.initial) == 0 {
		cmp.Or(refuted, g.model.Main).Stopf("there is no initial state: no values satisfy this together with the other initial conditions")
	}
}

// findInitial calls visit with the configurations that satisfy r. It returns the last constraint that ruled some out.
func (g *graph) findInitial(r *flat.Relation, visit func(s int, values sets.Set)) syntax.Pos {
	outcome := g.search.Initial(r, func(state []int64, values sets.Set) { visit(int(g.number(state)), values) })
	if len(outcome.Faults) > 0 {
		outcome.Faults[0].Pos.Stopf("%s%s", outcome.Faults[0].Message, flat.InInitialState)
	}
	return outcome.Refuted
}

func (g *graph) addInitial(s int, values sets.Set) {
	g.initial = append(g.initial, make(system.Region, len(g.keys)-len(g.initial))...)
	g.initial[s] = g.initial[s].Union(values)
}

// number returns the number of a state, which is new if the state is. A new one comes with the same state in each
// segment, and after the one that has no history bit set, which is the one that is shown.
func (g *graph) number(state []int64) int32 {
	if g.hasHistory {
		g.add(g.principal(state))
	}
	return g.add(state)
}

// principal returns state with its hidden variables at 0.
func (g *graph) principal(state []int64) []int64 {
	state = slices.Clone(state)
	for i, v := range g.model.Variables {
		if v.IsHistory || v == g.model.Segment {
			state[i] = 0
		}
	}
	return state
}

// add returns the number of a state. If that is new, so is the same state in each other segment.
func (g *graph) add(state []int64) int32 {
	g.pack(g.model.Variables, state)
	if s, ok := g.numbers[string(g.key)]; ok {
		return s
	}
	segment := g.model.Segment
	if segment == nil {
		return g.register()
	}
	other := slices.Clone(state)
	for other[segment.Slot] = range int64(len(g.model.Segments)) {
		g.pack(g.model.Variables, other)
		g.register()
	}
	return g.add(state)
}

// register gives the next number to the state in g.key.
func (g *graph) register() int32 {
	search.CheckStates(g.model, float64(len(g.keys)+1))
	g.search.Charge(int64(1 + len(g.values)/4))
	s := int32(len(g.keys))
	g.keys, g.edges, g.representatives = append(g.keys, string(g.key)), append(g.edges, nil), append(g.representatives, s)
	g.numbers[g.keys[s]] = s
	return s
}

// pack sets g.key to the values of some variables.
func (g *graph) pack(variables []*flat.Variable, values []int64) {
	g.key = g.key[:0]
	for i, v := range variables {
		g.key = binary.AppendUvarint(g.key, uint64(values[i]-v.Low))
	}
}

// inputsNumber returns the number of some values of the inputs.
func (g *graph) inputsNumber(values []int64) int32 {
	g.pack(g.model.Inputs, values)
	number, ok := g.inputNumbers[string(g.key)]
	if !ok {
		number = int32(len(g.inputs))
		g.inputs, g.inputNumbers[string(g.key)] = append(g.inputs, g.model.Describe(g.model.Inputs, values)), number
	}
	return number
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
	outcome := g.search.Steps(g.state(s), focus, func(found search.Step) {
		if g.found = g.appendSteps(g.found, found); g.size+len(g.found) > limits.Steps {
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
			g.edges[s], dead = append(g.edges[s], edge{step.to, g.moveNumber(step.Move), step.inputs}), dead.Minus(step.Guard)
		}
	}
	if delete(g.dead, s); !dead.IsEmpty() {
		g.dead[s] = dead
	}
	if g.hasHistory {
		for _, step := range g.idleSteps(s, nil) {
			g.edges[s] = append(g.edges[s], edge{step.to, g.moveNumber(step.Move), step.inputs})
		}
	}
	g.size += len(g.edges[s])
	return covered
}

// idleSteps returns the steps that s takes to itself where it is a dead end, or only those that satisfy a violation.
func (g *graph) idleSteps(s int, violation *flat.Expr) (steps []step) {
	if dead := g.dead[s]; g.stutter && !dead.IsEmpty() {
		g.search.Idling(func() { steps = g.stepsAt(s, dead, violation) })
	}
	return steps
}

// stepsAt returns the steps out of s at some values of the integer, or only those that satisfy a violation. It keeps their faults.
func (g *graph) stepsAt(s int, values sets.Set, violation *flat.Expr) (steps []step) {
	collect := func(found search.Step) { steps = g.appendSteps(steps, found) }
	var outcome search.Outcome
	if violation == nil {
		outcome = g.search.Steps(g.state(s), sets.All(), collect)
	} else {
		outcome = g.search.Violations(violation, g.state(s), collect)
	}
	for _, fault := range outcome.Faults {
		g.faults[s] = append(g.faults[s], search.Fault{Problem: fault.Problem, Values: fault.Values.Intersect(values)})
	}
	for i := range steps {
		steps[i].Guard = steps[i].Guard.Intersect(values)
	}
	return merge(slices.DeleteFunc(steps, func(s step) bool { return s.Guard.IsEmpty() }))
}

func (g *graph) appendSteps(steps []step, found search.Step) []step {
	to, inputs := g.number(found.Next), g.inputsNumber(found.Inputs)
	for _, move := range found.Moves {
		steps = append(steps, step{to, inputs, move})
	}
	return steps
}

// merge leaves one step for each target, update and value of the integer, in place. Steps that need different inputs
// stay apart, so that the inputs of each are right wherever its guard holds.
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
	slices.SortFunc(steps, func(a, b step) int { return cmp.Or(order(a, b), cmp.Compare(a.inputs, b.inputs)) })
	merged := steps[:0]
	// The steps of merged from first on have the same target and update, and cover these values.
	first, covered := 0, sets.Set{}
	for _, next := range steps {
		last := len(merged) - 1
		switch {
		case last < 0 || order(merged[last], next) != 0:
			first, covered, merged = len(merged), next.Guard, append(merged, next)
			continue
		case next.Guard.SubsetOf(covered):
			continue
		case covered.SubsetOf(next.Guard):
			merged = append(merged[:first], next)
		case merged[last].inputs == next.inputs:
			merged[last].Guard = merged[last].Guard.Union(next.Guard.Minus(covered))
		default:
			next.Guard = next.Guard.Minus(covered)
			merged = append(merged, next)
		}
		covered = covered.Union(next.Guard)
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

func (g *graph) addFaults(s int, faults []search.Fault) {
	if len(faults) > 0 {
		g.faults[s] = append(g.faults[s], faults...)
	}
}
