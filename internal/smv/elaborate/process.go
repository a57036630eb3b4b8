package elaborate

// This file interleaves processes, as NuSMV does.
//
// An input chooses one process for each step, and main counts as one. Only next() assignments heed the choice:
// a variable that some process assigns takes the value that the chosen one gives it, and keeps its value if that
// one gives none. A variable that no process assigns is free in every step, and TRANS and INVAR always apply.

import (
	"slices"

	"ocasmt/internal/ts"
)

const selectorName = "_process_selector_"

// declareSelector adds the input that says which process runs, if there are processes.
func (f *elaborator) declareSelector() {
	if len(f.processes) == 1 {
		return
	}
	main := f.processes[0]
	selector := &ts.Variable{Name: selectorName, Pos: f.processes[1].pos, Type: ts.Symbol, IsInput: true}
	f.processNames = map[*entity]int64{}
	for _, p := range f.processes {
		name := p.name
		if p == main {
			name = "main"
		}
		// The name is not entered in f.constants, where it would clash with a variable of another module.
		value, ok := f.constants[name]
		if !ok {
			value = ts.FirstSymbol + int64(len(f.system.Symbols))
			f.system.Symbols = append(f.system.Symbols, name)
		}
		f.processNames[p], selector.Values = value, append(selector.Values, value)
		if old := p.members["running"]; old != nil {
			old.pos.Stopf("running cannot be declared here: it says whether this process takes the step")
		}
	}
	slices.Sort(selector.Values)
	selector.Low, selector.High = selector.Values[0], selector.Values[len(selector.Values)-1]
	f.child(main, selectorName, main.pos).variable = selector
	f.system.Inputs = slices.Insert(f.system.Inputs, 0, selector)
}

// defineRunning gives each process its name running.
func (f *elaborator) defineRunning() {
	if f.processNames == nil {
		return
	}
	for _, p := range f.processes {
		chosen := f.At(p.pos).Equal(f.At(p.pos).Read(f.system.Inputs[0], 0), f.Symbol(f.processNames[p]))
		f.child(p, "running", p.pos).meaning = &place{value: chosen}
	}
}

// interleave returns the next value of v, given its next() assignments in the processes.
func (f *elaborator) interleave(v *ts.Variable, steps []written) *ts.Term {
	if f.processNames == nil {
		return steps[0].value
	}
	var arms []*ts.Term
	for _, a := range steps {
		arms = append(arms, a.process.members["running"].meaning.value, a.value)
	}
	return f.At(steps[0].pos).Case(append(arms, f.At(steps[0].pos).Read(v, 0))...)
}
