package census

// This file writes a set of valuations of Booleans in the factored form of a diagram with negated edges, in the order of
// their declarations. That form is canonical, so programs that read NuSMV's accepting states compare it as text.

import (
	"slices"
	"strings"

	"ocasmt/internal/math/bdd"
	"ocasmt/internal/ts"
)

// factor is a function that is true where all its variables are, or its negation. The text of a constant is empty.
type factor struct {
	text    string
	negated bool
}

// Factored is Condition, in that form if all variables are Booleans.
func (s Set) Factored(most int) (text string) {
	if s.system.Counter != nil || slices.ContainsFunc(s.fields, func(f *field) bool { return f.Type != ts.Boolean }) {
		return s.Condition(most)
	}
	known := map[rest]factor{}
	var of func(r rest) factor
	of = func(r rest) factor {
		if r.states == bdd.False || r.from == len(s.fields) {
			return factor{negated: r.states == bdd.False}
		}
		if _, ok := known[r]; !ok {
			f := s.fields[r.from]
			value := bdd.Constant(1)
			if f.values != nil {
				value = bdd.Constant(int64(slices.Index(f.values, 1)))
			}
			isTrue, bits := f.number.Equal(value), s.manager.Cube(f.bits)
			then, otherwise := r.states.AndExists(isTrue, bits), r.states.AndExists(isTrue.Not(), bits)
			known[r] = branch(f.Name, of(rest{then, r.from + 1}), of(rest{otherwise, r.from + 1}))
		}
		if len(known[r].text) > most {
			tooLong()
		}
		return known[r]
	}
	attempt(func() {
		states := bdd.False
		for _, class := range s.Classes {
			states = states.Or(class.States)
		}
		switch whole := of(rest{states, 0}); {
		case whole.text == "":
			text = s.constant(!whole.negated).text
		case whole.negated:
			text = "!(" + whole.text + ")"
		default:
			text = whole.text
		}
	})
	return text
}

// branch returns the function that is one factor where a variable is true, and another where it is false.
func branch(name string, then, otherwise factor) factor {
	if then == otherwise {
		return then
	}
	var first, second []string
	flipped := then.negated != otherwise.negated
	if otherwise.text != "" || flipped {
		first = append(first, name)
	}
	if then.text != "" {
		first, second = append(first, "("+then.text+")"), append(second, "!"+name)
	}
	switch {
	case otherwise.text == "" && flipped:
		return factor{strings.Join(first, " & "), then.negated}
	case flipped:
		second = append(second, "!("+otherwise.text+")")
	case otherwise.text != "":
		second = append(second, "("+otherwise.text+")")
	}
	return factor{strings.Join(first, " & ") + " | " + strings.Join(second, " & "), then.negated}
}
