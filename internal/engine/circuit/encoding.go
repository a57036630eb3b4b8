package circuit

import (
	"maps"
	"slices"

	"ocasmt/internal/analysis/kripke"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/census"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/ts"
)

// This file writes the values of variables in binary.

// field is the bits of a variable. They write the index of its value, the least significant first.
type field struct {
	*ts.Variable
	// An input has no next.
	now, next []bdd.Var
	width     int
	// whole and bit are what Whole returns.
	whole *ts.Variable
	bit   int
}

func newField(v *ts.Variable) *field {
	f := &field{Variable: v, width: census.Width(v)}
	f.whole, f.bit = v.Whole()
	return f
}

// index returns the code of a value, and whether f can have it.
func (f *field) index(value int64) (int64, bool) {
	if f.Values == nil {
		return value - f.Low, value >= f.Low && value <= f.High
	}
	i, ok := slices.BinarySearch(f.Values, value)
	return int64(i), ok
}

func (f *field) value(index int64) int64 {
	if f.Values == nil {
		return f.Low + index
	}
	return f.Values[index]
}

// sameCodes reports whether each code stands for the same value in f and g.
func (f *field) sameCodes(g *field) bool {
	return f == g || f.Low == g.Low && f.High == g.High && slices.Equal(f.Values, g.Values)
}

type encoding struct {
	model *ts.Slots
	vars  kripke.Variables
	// fields has the variables and then the inputs.
	fields []*field
	// counter has the digits of the counter, if there is one. Its next value has a sign too, so that a step below 0 is seen.
	counter *field
	sign    bdd.Var
	// owners has the slot of each BDD variable of a field, and places its index among Current or Inputs.
	owners, places map[bdd.Var]int
}

func encode(meter *budget.Meter, m *ts.Slots, digits int) *encoding {
	e := &encoding{model: m, vars: kripke.Variables{Manager: bdd.New(meter)}, owners: map[bdd.Var]int{}, places: map[bdd.Var]int{}}
	for _, v := range m.Finite {
		e.fields = append(e.fields, newField(v))
	}
	for v, value := range constants(ts.NewBuilder(meter, m.Main), m) {
		f, fixed := e.fields[m.Slot(v, 0)], *v
		fixed.Low, fixed.High, fixed.Values = value, value, nil
		f.Variable, f.width = &fixed, 0
	}
	for _, v := range m.Inputs {
		e.fields = append(e.fields, newField(v))
	}
	if m.Counter != nil {
		e.counter = newField(&ts.Variable{High: 1<<digits - 1})
		e.sign = e.vars.Manager.NewVars(1)[0]
	}
	order, pinned := e.order()
	for i, b := range order {
		if v := e.allocate(b); i > 0 && order[i-1].field.whole == b.field.whole {
			e.vars.Manager.Join(v)
		}
		if i+1 == pinned {
			e.vars.Manager.Pin()
		}
	}
	for slot := range len(m.Finite) + len(e.fields) {
		_, vars := e.slot(slot)
		for _, v := range vars {
			e.owners[v] = slot
		}
	}
	return e
}

// allocate puts a bit below all that there are so far, with its Next copy just below it.
func (e *encoding) allocate(b bit) bdd.Var {
	f, vars := b.field, &e.vars
	if f.now == nil {
		f.now, f.next = make([]bdd.Var, f.width), make([]bdd.Var, f.width)
	}
	if f.IsInput {
		v := vars.Manager.NewVars(1)[0]
		f.now[b.index], e.places[v], vars.Inputs = v, len(vars.Inputs), append(vars.Inputs, v)
		return v
	}
	pair := vars.Manager.NewVars(2)
	f.now[b.index], f.next[b.index], e.places[pair[0]] = pair[0], pair[1], len(vars.Current)
	vars.Current, vars.Next = append(vars.Current, pair[0]), append(vars.Next, pair[1])
	return pair[0]
}

// constants returns the values of the variables that start with one value and never change. They need no bits.
func constants(b ts.Builder, m *ts.Slots) map[*ts.Variable]int64 {
	initial, found := map[*ts.Variable]int64{}, map[*ts.Variable]int64{}
	for _, c := range m.Init.Constraints {
		for _, conjunct := range c.Condition.Conjuncts() {
			if v, value := b.Definition(conjunct); v != nil && value.Op == ts.Const {
				initial[v] = value.Value
			}
		}
	}
	for _, a := range m.Init.Assignments {
		if delete(initial, a.Variable); a.Value.Op == ts.Const {
			initial[a.Variable] = a.Value.Value
		}
	}
	for _, start := range m.Starts {
		// A start may give another value to a variable that was an integer.
		maps.DeleteFunc(initial, func(v *ts.Variable, _ int64) bool { return !start.Kept[v] })
	}
	for _, a := range m.Step.Assignments {
		v := a.Variable
		if value, ok := initial[v]; ok && a.Value.Variable == v {
			if _, fits := newField(v).index(value); fits {
				found[v] = value
			}
		}
	}
	return found
}

// slotOf returns the slot that a term reads, and whether it is a finite variable.
func (e *encoding) slotOf(t *ts.Term) (int, bool) {
	if t.Op != ts.Var || t.IsInteger() {
		return 0, false
	}
	return e.model.Slot(t.Variable, t.Time), true
}

// field returns the field of one of the slots that expressions read.
func (e *encoding) field(slot int) *field {
	if n := len(e.model.Finite); slot >= n {
		slot -= n
	}
	return e.fields[slot]
}

// slot returns the field and the bits of a slot.
func (e *encoding) slot(slot int) (*field, []bdd.Var) {
	f := e.field(slot)
	if f.IsInput || slot < len(e.model.Finite) {
		return f, f.now
	}
	return f, f.next
}

// domain returns where the code in a slot stands for a value.
func (e *encoding) domain(slot int) bdd.Node {
	f, vars := e.slot(slot)
	count := f.Count(f.Low, f.High)
	if count == 1<<f.width {
		return bdd.True
	}
	return e.vars.Manager.Unsigned(vars).Less(bdd.Constant(count))
}

// valid returns the configurations in which every code stands for a value.
func (e *encoding) valid() bdd.Node {
	domains := make([]bdd.Node, len(e.model.Finite))
	for slot := range domains {
		domains[slot] = e.domain(slot)
	}
	return bdd.All(domains...)
}

// domains returns where the codes that f reads stand for values.
func (e *encoding) domains(f bdd.Node) bdd.Node {
	var domains []bdd.Node
	seen := map[int]bool{}
	for _, v := range f.Support() {
		if slot, ok := e.owners[v]; ok && !seen[slot] {
			domains, seen[slot] = append(domains, e.domain(slot)), true
		}
	}
	return bdd.All(domains...)
}

// possible reports whether f is true anywhere that the codes stand for values.
func (e *encoding) possible(f bdd.Node) bool { return f.Intersects(e.domains(f)) }

// below returns where the next value of the counter is negative.
func (e *encoding) below() bdd.Node {
	if e.counter == nil {
		return bdd.False
	}
	return e.vars.Manager.Var(e.sign)
}

// natural returns f for the steps that do not take the counter below 0.
func (e *encoding) natural(f bdd.Node) bdd.Node { return f.Cofactor(e.below().Not()) }

// Encode returns the values of the Current variables for those of the model's variables and of its counter.
// It reports false if no configuration has them.
func (e *encoding) Encode(state []int64, counter int64) ([]bool, bool) {
	configuration, fits := make([]bool, len(e.vars.Current)), true
	write := func(f *field, value int64) {
		index, ok := f.index(value)
		fits = fits && ok
		for i, v := range f.now {
			configuration[e.places[v]] = index>>i&1 == 1
		}
	}
	for slot, value := range state {
		write(e.fields[slot], value)
	}
	if e.counter != nil {
		write(e.counter, counter)
	}
	return configuration, fits
}

// Decode is the inverse of Encode. Without a counter, its value is 0.
func (e *encoding) Decode(configuration []bool) (state []int64, counter int64) {
	if e.counter != nil {
		counter = e.read([]*field{e.counter}, configuration)[0]
	}
	return e.read(e.fields[:len(e.model.Finite)], configuration), counter
}

// DecodeInputs returns the values of the model's inputs for those of the machine's.
func (e *encoding) DecodeInputs(inputs []bool) []int64 {
	return e.read(e.fields[len(e.model.Finite):], inputs)
}

func (e *encoding) read(fields []*field, bits []bool) []int64 {
	values := make([]int64, len(fields))
	for i, f := range fields {
		var index int64
		for j, v := range f.now {
			if bits[e.places[v]] {
				index |= 1 << j
			}
		}
		values[i] = f.value(index)
	}
	return values
}

// Is returns the configurations in which the variable in a slot has a value, or the steps if the slot is not a current one.
func (e *encoding) Is(slot int, value int64) bdd.Node {
	f, vars := e.slot(slot)
	index, ok := f.index(value)
	if !ok {
		return bdd.False
	}
	values := make([]bool, len(vars))
	for i := range values {
		values[i] = index>>i&1 == 1
	}
	return e.vars.Manager.Minterm(vars, values)
}
