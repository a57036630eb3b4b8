package integers

import (
	"fmt"
	"slices"

	"ocasmt/internal/ts"
)

// editor is a system that is being rewritten, with what is known of its terms.
type editor struct {
	*ts.System
	*reader
	b ts.Builder
	// Integers has the system's integers. Their indexes are their slots.
	Integers []*ts.Variable
	slots    map[*ts.Variable]int
	known    map[*ts.Term][]sum
}

// edit returns an editor of a copy of s.
func (r *reader) edit(s *ts.System) *editor {
	e := &editor{System: s.Clone(), reader: r, b: ts.NewBuilder(r.meter, s.Main)}
	e.numberIntegers()
	return e
}

func (e *editor) numberIntegers() {
	e.Integers, e.slots, e.known = e.System.Integers(), map[*ts.Variable]int{}, map[*ts.Term][]sum{}
	for slot, v := range e.Integers {
		e.slots[v] = slot
	}
}

// counter returns the only integer.
func (e *editor) counter() *ts.Variable { return e.Integers[0] }

// leafOf returns the leaf of an integer: now if time is 0, and in the next state if it is 1.
func (e *editor) leafOf(v *ts.Variable, time int) leaf { return leaf(2*e.slots[v] + time) }

// leaf returns that of a term that is an integer.
func (e *editor) leaf(x *ts.Term) leaf { return e.leafOf(x.Variable, x.Time) }

// rewrite applies f to each assigned value, constraint and atom.
func (e *editor) rewrite(f func(*ts.Term) *ts.Term) { *e.System = *e.Map(f) }

// addInteger adds an integer that stands for a form of the others. The same form is the same variable in every reading.
func (e *editor) addInteger(f form) {
	first := e.Integers[f[0].leaf.slot()]
	meaning := e.meanings.Number(0)
	for _, t := range f {
		multiple := e.meanings.Arithmetic(ts.Mul, e.meanings.Read(origin(e.Integers[t.leaf.slot()]), 0), e.meanings.Number(t.factor))
		if meaning.Op != ts.Const {
			multiple = e.meanings.Arithmetic(ts.Add, meaning, multiple)
		}
		meaning = multiple
	}
	v := &ts.Variable{Name: first.Name, Pos: first.Pos, Type: ts.Number, Unbounded: true, Meaning: meaning}
	if len(f) > 1 {
		if e.forms[meaning] == nil {
			v.Name, e.forms[meaning] = "("+e.text(f)+")", v
		}
		// It may stand beside another copy of itself, which is about to be dropped.
		own := *e.forms[meaning]
		v, own.Meaning = &own, e.meanings.Read(e.forms[meaning], 0)
	}
	e.slots[v], e.Integers, e.Variables = len(e.Integers), append(e.Integers, v), append(e.Variables, v)
}

// origin returns the integer that v is a copy of, or else v.
func origin(v *ts.Variable) *ts.Variable {
	if v.Meaning != nil && v.Meaning.Op == ts.Var {
		return v.Meaning.Variable
	}
	return v
}

// drop removes integers that the system no longer reads.
func (e *editor) drop(unread func(*ts.Variable) bool) {
	e.Variables = slices.DeleteFunc(e.Variables, func(v *ts.Variable) bool { return v.Unbounded && unread(v) })
	for _, r := range e.Relations() {
		for i, c := range r.Constraints {
			if c.Assigned != nil && unread(c.Assigned.Variable) {
				r.Constraints[i].Assigned = nil
			}
		}
		if i := slices.IndexFunc(r.Constraints, func(c ts.Constraint) bool { return c.Assigned != nil }); i > 0 {
			r.Constraints = slices.Concat(r.Constraints[i:i+1], r.Constraints[:i], r.Constraints[i+1:])
		}
	}
	e.numberIntegers()
}

// notef adds a note on v, unless only its initial values matter.
func (e *editor) notef(v *ts.Variable, format string, args ...any) {
	if !e.IsStale(v) {
		e.Notes = append(e.Notes, fmt.Sprintf("%v: ", v.Pos)+fmt.Sprintf(format, args...))
	}
}

// apply returns op of args, written at pos.
func (e *editor) apply(pos ts.Pos, op ts.Op, args ...*ts.Term) *ts.Term {
	return e.b.At(pos).Apply(op, args...)
}

// read returns the value of v, written at pos.
func (e *editor) read(pos ts.Pos, v *ts.Variable, time int) *ts.Term {
	return e.b.At(pos).Read(v, time)
}

// hasHuge reports whether the system has a number above limits.Constant.
func (e *editor) hasHuge() bool { return e.has(func(x *ts.Term) bool { return x.Op == ts.Huge }) }

// has reports whether the system has a term with an integer in it that is wanted.
func (e *editor) has(wanted func(*ts.Term) bool) (found bool) {
	e.each(true, ts.Walker(func(x *ts.Term) bool {
		found = found || x.Uses&ts.UsesInteger != 0 && wanted(x)
		return x.Uses&ts.UsesInteger != 0
	}))
	return found
}
