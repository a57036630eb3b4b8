package certificate

// This file reads the witness for a System. It has constants, and at most one function: the invariant.

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

// The roles in such a witness, beside those of blocks and steps.
const (
	Invariant = "invariant"
	Now       = "now"      // a parameter of the invariant
	Depth     = "depth"    // the number of states in a row from which the invariant follows in the next
	Example   = "example"  // an initial state
	Negative  = "negative" // another, which stays initial however often the Descent is taken from its integer
	Descent   = "descent"
	Prefix    = "prefix"   // the number of blocks before the loop
	LoopGain  = "loopgain" // what each lap adds to a variable
)

// Name returns the symbol with a role, for a variable if that is not nil.
func Name(role string, v *ts.Variable) string {
	if v == nil {
		return role
	}
	return "|" + role + " " + escape(v.Name) + "|"
}

// IsForSystem reports whether a text begins as the witness for a System does, and not as that for a Problem.
func IsForSystem(text string) (is bool) {
	r := &reader{text: text}
	_ = budget.Catch(func() {
		r.expect(Logic)
		is = r.nextDefinition() && slices.Contains([]string{Depth, Prefix}, r.next())
	})
	return is
}

func reject(format string, args ...any) {
	budget.Stop(fmt.Errorf("%w: %w", ErrRejected, fmt.Errorf(format, args...)))
}

// values is a witness for a System.
type values struct {
	constants map[string]*constant
	invariant predicate
	// text has the definitions of the invariant, and of the constants that have been taken.
	text strings.Builder
}

type constant struct {
	sort  string
	value *big.Int
	taken bool
}

func readValues(meter *budget.Meter, text string, variables []*ts.Variable) *values {
	r, w := &termReader{reader: &reader{meter: meter, text: text}, scope: map[string]string{}}, &values{constants: map[string]*constant{}}
	r.require(len(text) <= limits.FileSize, "%w", ErrTooLarge)
	for r.expect(Logic); r.nextDefinition(); r.expect(")") {
		name := r.next()
		r.require(w.constants[name] == nil && (name != Invariant || w.invariant == nil), "%.200s is defined twice", name)
		if name != Invariant {
			r.expect("()")
			w.constants[name] = r.constant()
			continue
		}
		from := r.at
		w.invariant = applied(Invariant, r.parameters(variables))
		r.require(r.sort() == boolean && r.term(0) == boolean, "the invariant must be of sort Bool")
		w.text.WriteString("(define-fun " + Invariant + r.tokensSince(from) + ")\n")
	}
	return w
}

func (w *values) has(role string, v *ts.Variable) bool { return w.constants[Name(role, v)] != nil }

// take returns the symbol of a constant that must be defined, with the sort of v, or as an integer if v is nil.
func (w *values) take(role string, v *ts.Variable) string {
	name := Name(role, v)
	if v == nil {
		v = &ts.Variable{Type: ts.Number}
	}
	c := w.constants[name]
	if c == nil || c.sort != logic.Sort(v) {
		reject("%.200s must be defined, and of sort %s", name, logic.Sort(v))
	}
	if !c.taken {
		c.taken = true
		w.text.WriteString(Constant(name, v, c.value))
	}
	return name
}

// Constant returns the command that defines a constant of the sort of v.
func Constant(name string, v *ts.Variable, value *big.Int) string {
	return fmt.Sprintf("(define-fun %s () %s %s)\n", name, logic.Sort(v), logic.Constant(v.Type, v.Word, value))
}

func (w *values) value(name string) *big.Int { return w.constants[name].value }

// count returns a number that must be from least to most.
func (w *values) count(role string, least, most int) int {
	n := w.value(w.take(role, nil))
	if !n.IsInt64() || n.Int64() < int64(least) || n.Int64() > int64(most) {
		reject("%s must be from %d to %d", role, least, most)
	}
	return int(n.Int64())
}

// frame returns the values that have a role. One that is missing is as in the frame before, if there is one.
func (w *values) frame(role string, variables []*ts.Variable, before frame) frame {
	names := map[*ts.Variable]string{}
	for _, v := range variables {
		if before == nil || w.has(role, v) {
			names[v] = w.take(role, v)
		} else {
			names[v] = before(v)
		}
	}
	return func(v *ts.Variable) string { return names[v] }
}

// definitions returns the witness as it was understood, once all that is needed has been taken.
func (w *values) definitions() string {
	for _, name := range slices.Sorted(maps.Keys(w.constants)) {
		if !w.constants[name].taken {
			reject("%.200q has no part in a proof for this model and spec", name)
		}
	}
	return w.text.String()
}
