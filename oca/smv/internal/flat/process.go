package flat

// This file interleaves processes, as NuSMV does.
//
// An input chooses one process for each step, and main counts as one. Only next() assignments heed the choice:
// a variable that some process assigns takes the value that the chosen one gives it, and keeps its value if that
// one gives none. A variable that no process assigns is free in every step, and TRANS and INVAR always apply.

import "slices"

const selectorName = "_process_selector_"

// declareSelector adds the input that says which process runs, if there are processes.
func (f *flattener) declareSelector() {
	if len(f.processes) == 1 {
		return
	}
	main := f.processes[0]
	selector := &Variable{Name: selectorName, Pos: f.processes[1].pos, Type: Symbolic, isInput: true}
	f.processNames = map[*entity]int64{}
	for _, p := range f.processes {
		name := p.name
		if p == main {
			name = "main"
		}
		// The name is not entered in f.constants, where it would clash with a variable of another module.
		value, ok := f.constants[name]
		if !ok {
			value = FirstSymbol + int64(len(f.model.symbols))
			f.model.symbols = append(f.model.symbols, name)
		}
		f.processNames[p], selector.Values = value, append(selector.Values, value)
		if old := p.members["running"]; old != nil {
			old.pos.Stopf("running cannot be declared here: it says whether this process takes the step")
		}
	}
	slices.Sort(selector.Values)
	selector.Low, selector.High = selector.Values[0], selector.Values[len(selector.Values)-1]
	f.child(main, selectorName, main.pos).variable = selector
	f.model.Inputs = slices.Insert(f.model.Inputs, 0, selector)
}

// defineRunning gives each process its name running.
func (f *flattener) defineRunning() {
	if f.processNames == nil {
		return
	}
	for _, p := range f.processes {
		chosen := f.compare(p.pos, Equal, f.read(p.pos, f.model.Inputs[0], 0), f.constant(p.pos, Symbolic, f.processNames[p]))
		f.child(p, "running", p.pos).meaning = &place{value: chosen}
	}
}

// interleave returns the next value of v, given its next() assignments in the processes.
func (f *flattener) interleave(v *Variable, steps []written) *Expr {
	if f.processNames == nil {
		return steps[0].value
	}
	var arms []*Expr
	for _, a := range steps {
		arms = append(arms, a.process.members["running"].meaning.value, a.value)
	}
	return f.choose(steps[0].pos, append(arms, f.read(steps[0].pos, v, 0))...)
}
