package listing

import (
	"encoding/binary"
	"fmt"
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/search"
)

// This file numbers the states, inputs and moves that a search finds, and holds them compactly.

// graph is the states that have been found, and their steps.
type graph struct {
	meter *budget.Meter
	model *ts.Slots
	// stutter says that a dead end steps to itself. That step is an edge only if it sets monitors.
	stutter, hasMonitors bool
	search               *search.Search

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
	// inputs lists the different values of the inputs, and inputNumbers finds them by their packed values.
	inputs       []inputValues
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

type edge struct{ to, move, inputs int32 }

// inputValues has a value for each input, and the same in words.
type inputValues struct {
	values []int64
	text   string
}

type moveKey struct {
	guard  string
	update int64
	reset  bool
}

type step struct {
	to, inputs int32
	search.Move
}

func newGraph(meter *budget.Meter, m *ts.Slots, opts Options) *graph {
	return &graph{
		meter: meter, model: m, search: search.New(meter, m), numbers: map[string]int32{}, moveNumbers: map[moveKey]int32{},
		inputNumbers: map[string]int32{}, faults: map[int][]search.Fault{}, dead: map[int]sets.Set{}, values: make([]int64, len(m.Finite)),
		stutter: opts.Stutter, hasMonitors: slices.ContainsFunc(m.Finite, isMonitor),
	}
}

func (g *graph) notef(format string, args ...any) {
	g.notes = append(g.notes, fmt.Sprintf(format, args...))
}

// number returns the number of a state, which is new if the state is. A new one comes with the same state in each
// segment, and after the one that has no monitor set, which is the one that is shown.
func (g *graph) number(state []int64) int32 {
	if g.hasMonitors {
		g.add(g.principal(state))
	}
	return g.add(state)
}

// principal returns state with its hidden variables at 0.
func (g *graph) principal(state []int64) []int64 {
	state = slices.Clone(state)
	for i, v := range g.model.Finite {
		if v.IsHidden() {
			state[i] = 0
		}
	}
	return state
}

// add returns the number of a state. If that is new, so is the same state in each other segment.
func (g *graph) add(state []int64) int32 {
	g.pack(g.model.Finite, state)
	if s, ok := g.numbers[string(g.key)]; ok {
		return s
	}
	segment := g.model.Segment
	if segment == nil {
		return g.register()
	}
	other := slices.Clone(state)
	for other[g.model.Slot(segment, 0)] = range int64(len(g.model.Segments)) {
		g.pack(g.model.Finite, other)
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
func (g *graph) pack(variables []*ts.Variable, values []int64) {
	g.key = g.key[:0]
	for i, v := range variables {
		g.key = binary.AppendUvarint(g.key, uint64(values[i]-v.Low))
	}
}

// state returns the values of state s. They last until the next call.
func (g *graph) state(s int) []int64 {
	g.key = append(g.key[:0], g.keys[s]...)
	rest := g.key
	for i, v := range g.model.Finite {
		offset, n := binary.Uvarint(rest)
		g.values[i], rest = v.Low+int64(offset), rest[n:]
	}
	return g.values
}

// inputsNumber returns the number of some values of the inputs.
func (g *graph) inputsNumber(values []int64) int32 {
	g.pack(g.model.Inputs, values)
	number, ok := g.inputNumbers[string(g.key)]
	if !ok {
		number = int32(len(g.inputs))
		g.inputs, g.inputNumbers[string(g.key)] = append(g.inputs, inputValues{slices.Clone(values), g.model.Describe(g.model.Inputs, values)}), number
	}
	return number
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

// faulty returns the values at which s has a fault.
func (g *graph) faulty(s int) (values sets.Set) {
	for _, fault := range g.faults[s] {
		values = values.Union(fault.Values)
	}
	return values
}

func (g *graph) addFaults(s int, faults []search.Fault) {
	if len(faults) > 0 {
		g.faults[s] = append(g.faults[s], faults...)
	}
}
