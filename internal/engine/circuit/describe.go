package circuit

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/internal/math/bdd"
	"ocasmt/internal/ts"
)

// Describe returns at most so many conditions on the variables, and the states that none of them covers.
// Of the states in care, only those of the given set satisfy a condition. An empty one is true.
//
// Each condition starts as one state. Its variables are then dropped one by one, or else given as many values as can be.
func (e *encoding) Describe(states, care bdd.Node, most int) (conditions []string, rest bdd.Node) {
	simple, outside := states.Restrict(care), care.Minus(states)
	var slots []int
	for _, v := range simple.Support() {
		slots = append(slots, e.owners[v])
	}
	slices.Sort(slots)
	slots = slices.Compact(slots)
	for rest = states; rest != bdd.False && len(conditions) < most; {
		values, _ := e.Decode(rest.Pick(e.vars.Current))
		tests, texts := make([]bdd.Node, len(slots)), make([]string, len(slots))
		for i, slot := range slots {
			tests[i] = e.Is(slot, values[slot])
		}
		for i, slot := range slices.Backward(slots) {
			tests[i] = bdd.True
			if excluded := bdd.All(tests...).And(outside); excluded != bdd.False {
				tests[i], texts[i] = e.widest(slot, values[slot], excluded)
			}
		}
		conditions = append(conditions, strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), ", "))
		rest = rest.Minus(bdd.All(tests...))
	}
	return conditions, rest
}

// widest returns a test, and its text, that the variable in a slot passes with the given value and with none that it has in excluded.
func (e *encoding) widest(slot int, value int64, excluded bdd.Node) (test bdd.Node, text string) {
	f, vars := e.slot(slot)
	if f.Values != nil || f.Type == ts.Boolean {
		var names []string
		for i := range f.Count(f.Low, f.High) {
			if is := e.Is(slot, f.value(i)); !is.Intersects(excluded) {
				test, names = test.Or(is), append(names, e.model.SpellValue(f.Variable, big.NewInt(f.value(i))))
			}
		}
		if len(names) == 1 {
			return test, f.Name + " = " + names[0]
		}
		return test, f.Name + " in {" + strings.Join(names, ", ") + "}"
	}
	number := e.vars.Manager.Unsigned(vars).Add(bdd.Constant(f.Low))
	low, high := f.Low, f.High
	if below := excluded.And(number.Within(low, value)); below != bdd.False {
		nearest, _ := bdd.Constant(0).Sub(number).Min(below)
		low = 1 - nearest.Int64()
	}
	if above := excluded.And(number.Within(value, high)); above != bdd.False {
		nearest, _ := number.Min(above)
		high = nearest.Int64() - 1
	}
	if low == high {
		return number.Within(low, high), fmt.Sprintf("%s = %d", f.Name, low)
	}
	return number.Within(low, high), fmt.Sprintf("%s in %d..%d", f.Name, low, high)
}
