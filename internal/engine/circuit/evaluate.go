package circuit

import (
	"slices"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/ts"
)

// This file turns expressions into functions of the bits.
//
// The logic is Kleene's: FALSE & x is FALSE even if x is an error. So each result says where it is an error,
// and there the rest of it means nothing.

// condition is the value of a Boolean expression.
type condition struct{ holds, fault bdd.Node }

// value is that of any expression that is not a set. A Boolean is 0 or 1.
type value struct {
	// number counts from the first symbolic constant where isSymbol holds.
	number          bdd.Vector
	isSymbol, fault bdd.Node
}

func constant(k int64) value {
	if k >= ts.FirstSymbol {
		return value{number: bdd.Constant(k - ts.FirstSymbol), isSymbol: bdd.True}
	}
	return value{number: bdd.Constant(k)}
}

func choose(f bdd.Node, x, y value) value {
	return value{f.Choose(x.number, y.number), f.Ite(x.isSymbol, y.isSymbol), f.Ite(x.fault, y.fault)}
}

func (x value) equal(y value) bdd.Node {
	if same := x.isSymbol.Iff(y.isSymbol); same != bdd.False {
		return same.And(x.number.Equal(y.number))
	}
	return bdd.False
}

// evaluator remembers the values of expressions, which keeps their nodes alive. So one is made for each job.
type evaluator struct {
	*encoding
	conditions map[*ts.Term]condition
	values     map[*ts.Term]value
	slots      map[int]value
	tests      map[[2]int64]bdd.Node
	offers     map[offerKey]condition
}

func (e *encoding) evaluator() *evaluator {
	return &evaluator{
		e, map[*ts.Term]condition{}, map[*ts.Term]value{}, map[int]value{}, map[[2]int64]bdd.Node{}, map[offerKey]condition{},
	}
}

// code returns the number that some bits write.
func (ev *evaluator) code(vars []bdd.Var) bdd.Vector { return ev.vars.Manager.Unsigned(vars) }

// is returns where the variable in a slot has a value.
func (ev *evaluator) is(slot int, k int64) bdd.Node {
	f, ok := ev.tests[[2]int64{int64(slot), k}]
	if !ok {
		f = ev.Is(slot, k)
		ev.tests[[2]int64{int64(slot), k}] = f
	}
	return f
}

func (ev *evaluator) variable(slot int) value {
	v, ok := ev.slots[slot]
	if ok {
		return v
	}
	f, vars := ev.slot(slot)
	if code := ev.code(vars); f.Values != nil && f.High-f.Low >= int64(len(f.Values)) {
		v = lookUp(f.Values, code[:len(vars)])
	} else {
		v = constant(f.Low)
		v.number = v.number.Add(code)
	}
	ev.slots[slot] = v
	return v
}

// lookUp returns the item of a table at the index that some bits write.
func lookUp(table []int64, index []bdd.Node) value {
	if len(index) == 0 {
		return constant(table[0])
	}
	top := len(index) - 1
	if len(table) <= 1<<top {
		return lookUp(table, index[:top])
	}
	return choose(index[top], lookUp(table[1<<top:], index[:top]), lookUp(table[:1<<top], index[:top]))
}

func (ev *evaluator) boolean(e *ts.Term) condition {
	switch e.Op {
	case ts.Const:
		return condition{holds: bdd.Bool(e.Value != 0)}
	case ts.Var:
		return condition{holds: ev.is(ev.model.Slot(e.Variable, e.Time), 1)}
	case ts.Fail:
		return condition{fault: bdd.True}
	case ts.Not:
		c := ev.boolean(e.Args[0])
		return condition{c.holds.Not(), c.fault}
	}
	c, ok := ev.conditions[e]
	if !ok {
		switch e.Op {
		case ts.And, ts.Or:
			c = ev.junction(e)
		case ts.Case:
			c = ev.cases(e, ev.boolean)
		default:
			c = ev.compare(e.Op, e.Args[0], e.Args[1])
		}
		ev.conditions[e] = c
	}
	return c
}

// junction evaluates an And or an Or, which is decided wherever one operand decides it.
func (ev *evaluator) junction(e *ts.Term) condition {
	var undecided, faults []bdd.Node
	for _, arg := range e.Args {
		c := ev.boolean(arg)
		if e.Op == ts.And {
			c.holds = c.holds.Not()
		}
		decides := c.holds.Minus(c.fault)
		if decides == bdd.True {
			return condition{holds: bdd.Bool(e.Op == ts.Or)}
		}
		undecided, faults = append(undecided, decides.Not()), append(faults, c.fault)
	}
	open, valid := ev.conjoin(undecided)
	c := condition{open, bdd.Any(faults...).And(open)}
	if e.Op == ts.Or {
		c.holds = valid.Minus(open)
	}
	return c
}

// conjoin returns the conjunction of fs and valid, which rules out some codes that stand for no value.
//
// A long conjunction, such as the rules of a puzzle, is often far larger in parts than as a whole, and larger for
// those codes. So only a few neighbours are joined apart from all that is before them,
// and those codes are ruled out whenever that saves nodes.
func (e *encoding) conjoin(fs []bdd.Node) (all, valid bdd.Node) {
	const batchWork = 256
	all, valid = bdd.True, bdd.True
	batch, manager := bdd.True, e.vars.Manager
	for i, f := range fs {
		before := manager.Work()
		if batch = batch.And(f); manager.Work()-before > batchWork && i+1 < len(fs) {
			all, batch = all.And(batch), bdd.True
			domains := e.domains(all)
			if narrower := all.And(domains); narrower != all && narrower.Size() < all.Size() {
				all, valid = narrower, valid.And(domains)
			}
		}
	}
	return all.And(batch), valid
}

// fold evaluates a Case from its last arm to its first. Where a condition is an error, the result is failed.
func fold[T any](ev *evaluator, e *ts.Term, arm func(*ts.Term) T, ite func(bdd.Node, T, T) T, failed T) T {
	var tests []condition
	last := len(e.Args) - 1
	for i := 0; i < last; i += 2 {
		if c := ev.boolean(e.Args[i]); c == (condition{holds: bdd.True}) {
			last = i + 1
			break
		} else {
			tests = append(tests, c)
		}
	}
	result := arm(e.Args[last])
	for i, c := range slices.Backward(tests) {
		if c.holds != bdd.False {
			result = ite(c.holds, arm(e.Args[2*i+1]), result)
		}
		result = ite(c.fault, failed, result)
	}
	return result
}

// cases evaluates a Case whose arms give conditions.
func (ev *evaluator) cases(e *ts.Term, arm func(*ts.Term) condition) condition {
	return fold(ev, e, arm, func(f bdd.Node, x, y condition) condition {
		return condition{f.Ite(x.holds, y.holds), f.Ite(x.fault, y.fault)}
	}, condition{fault: bdd.True})
}

func (ev *evaluator) compare(op ts.Op, x, y *ts.Term) condition {
	if op == ts.Equal {
		if x.Type == ts.Boolean && y.Type == ts.Boolean {
			a, b := ev.boolean(x), ev.boolean(y)
			return condition{a.holds.Iff(b.holds), a.fault.Or(b.fault)}
		}
		if slot, ok := ev.slotOf(x); ok {
			return ev.equals(slot, y)
		}
		if slot, ok := ev.slotOf(y); ok {
			return ev.equals(slot, x)
		}
	}
	a, b := ev.value(x), ev.value(y)
	if op == ts.Equal {
		return condition{a.equal(b), a.fault.Or(b.fault)}
	}
	return condition{a.number.Less(b.number), a.fault.Or(b.fault)}
}

// equals says where the variable in a slot has the value of e. Where it can, it compares codes and not values.
func (ev *evaluator) equals(slot int, e *ts.Term) condition {
	if e.Op == ts.Const {
		return condition{holds: ev.is(slot, e.Value)}
	}
	if other, ok := ev.slotOf(e); ok {
		f, vars := ev.slot(slot)
		if g, others := ev.slot(other); f.sameCodes(g) {
			return condition{holds: ev.code(vars).Equal(ev.code(others))}
		}
	}
	v := ev.value(e)
	return condition{ev.variable(slot).equal(v), v.fault}
}

func (ev *evaluator) value(e *ts.Term) value {
	switch {
	case e.Op == ts.Const:
		return constant(e.Value)
	case e.Op == ts.Fail:
		return value{fault: bdd.True}
	case e.IsInteger() && e.Time == 0:
		return value{number: ev.code(ev.counter.now)}
	case e.IsInteger():
		signed := ev.code(append(slices.Clone(ev.counter.next), ev.sign))
		return value{number: signed[:len(signed)-1]}
	case e.Op == ts.Var:
		return ev.variable(ev.model.Slot(e.Variable, e.Time))
	case e.Type == ts.Boolean:
		c := ev.boolean(e)
		return value{number: bdd.Vector{c.holds, bdd.False}, fault: c.fault}
	}
	v, ok := ev.values[e]
	if !ok {
		if e.Op == ts.Case {
			v = fold(ev, e, ev.value, choose, value{fault: bdd.True})
		} else {
			v = ev.arithmetic(e)
		}
		ev.values[e] = v
	}
	return v
}

func (ev *evaluator) arithmetic(e *ts.Term) value {
	x, y := ev.value(e.Args[0]), ev.value(e.Args[1])
	v := value{fault: x.fault.Or(y.fault)}
	switch e.Op {
	case ts.Add:
		v.number = x.number.Add(y.number)
	case ts.Sub:
		v.number = x.number.Sub(y.number)
	case ts.Mul:
		v.number = x.number.Mul(y.number)
	default:
		quotient, remainder := x.number.DivMod(y.number)
		if v.number, v.fault = quotient, v.fault.Or(y.number.Equal(nil)); e.Op == ts.Mod {
			v.number = remainder
		}
	}
	// A narrower vector cannot pass the limit, and a sum with the counter has none.
	const wide = 60
	if len(v.number) > wide && e.Uses&ts.UsesInteger == 0 {
		v.fault = v.fault.Or(v.number.Within(-limits.Constant, limits.Constant).Not())
	}
	return v
}
