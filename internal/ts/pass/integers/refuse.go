package integers

import (
	"cmp"
	"fmt"
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
)

// This file says why an integer cannot be the counter, and why a model cannot be read at all.

// misuses returns, for each slot, the places in which that integer is always used as no counter can be.
// A use that is wrong only in some arms of a case is left to be a fault, if it is reached.
func (e *editor) misuses() []source.Errors {
	found := make([]source.Errors, len(e.Integers))
	// always returns the integer that x has in each of its sums, if there is one.
	always := func(x *ts.Term) (slot int, ok bool) {
		if !e.hasTerms(x) || slices.ContainsFunc(e.sums(x), func(s sum) bool { return len(s.form) == 0 }) {
			return 0, false
		}
		return e.sums(x)[0].form[0].leaf.slot(), true
	}
	refuse := func(x *ts.Term, slot int, how string) {
		found[slot] = append(found[slot], x.Pos.Errorf("%s cannot be %s: %s", e.Integers[slot].Name, how, ts.OneCounter))
	}
	e.each(true, e.visitor(func(x *ts.Term, uses []use) {
		for i := 0; len(uses) > 0 && i < len(uses[0].form); i++ {
			if slot := uses[0].form[i].leaf.slot(); !slices.ContainsFunc(uses, func(u use) bool { return !e.scales(u, slot) }) {
				refuse(x, slot, "multiplied, or added to itself")
			}
		}
		if x.Op != ts.Mul && x.Op != ts.Div && x.Op != ts.Mod || x.Op == ts.Mul && uses != nil {
			return
		}
		for i, arg := range x.Args {
			switch slot, ok := always(arg); {
			case !ok:
			case x.Op == ts.Mul:
				refuse(x, slot, "multiplied")
			case i == 1:
				refuse(x, slot, "a divisor")
			case x.Op == ts.Div:
				refuse(x, slot, "divided")
			case len(uses) > 0 && uses[0].modulus > limits.Modulus:
				found[slot] = append(found[slot], x.Pos.Errorf("this modulus is above the limit of %d", limits.Modulus))
			}
		}
	}))
	return found
}

// scales reports whether a use takes a multiple of an integer that cannot be divided out.
func (e *editor) scales(u use, slot int) bool {
	now, next := u.form.factor(leaf(2*slot)), u.form.factor(leaf(2*slot+1))
	switch {
	case arith.Abs(now) <= 1 && arith.Abs(next) <= 1:
		return false
	case !u.isComparison():
		return true
	case now == 0 || next == 0:
		rest := e.constants(u.sum, e.anyValues())
		return u.rest.Op != ts.Const && (!rest.isFinite() || rest.high-rest.low > 2*widestCrossing)
	}
	return arith.Abs(now) != arith.Abs(next) || u.rest.Op != ts.Const
}

// tooWide refuses a step that crosses from one segment to another from too many values.
func (e *editor) tooWide(u use) {
	message := fmt.Sprintf("this step is too large for an integer that may pass 0 or 10^18: the limit is %d, unless %s has a floor or a ceiling",
		widestCrossing, e.counter().Name)
	(&ts.Fault{Pos: u.pos, Message: message, Kind: ts.Unsupported}).Stop()
}

// twoCounters explains that both x and y have left the widest range that is tried.
func (e *editor) twoCounters(x, y *ts.Variable, widest int64) error {
	var tie, aloneX, aloneY *use
	for _, u := range e.allUses(false) {
		has := func(v *ts.Variable) bool {
			return u.form.factor(e.leafOf(v, 0)) != 0 || u.form.factor(e.leafOf(v, 1)) != 0
		}
		isTest := len(u.form.at(1)) == 0
		switch {
		case has(x) && has(y) && (tie == nil || isTest && len(tie.form.at(1)) > 0):
			tie = &u
		case has(x) && !has(y) && (aloneX == nil && isTest):
			aloneX = &u
		case has(y) && !has(x) && (aloneY == nil && isTest):
			aloneY = &u
		}
	}
	pos, reading := y.Pos, ""
	for _, u := range []*use{tie, aloneX, aloneY} {
		switch {
		case u == nil:
		case reading != "":
			reading += fmt.Sprintf(", and %s at %v", e.text(u.form.primitive()), u.pos)
		default:
			pos, reading = u.pos, "; the model reads "+e.text(u.form.primitive())+" here"
		}
	}
	return pos.Errorf("%s and %s are two counters, since each grows past %d%s. "+
		"For exact sets, give one of them a range, such as 0..255, or test and set them only through one sum or difference",
		x.Name, y.Name, widest, reading)
}

// sorted returns the first of some errors in the order of the text, each once.
func sorted(errs source.Errors) source.Errors {
	slices.SortStableFunc(errs, func(a, b *source.Error) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	const most = 20
	errs = slices.CompactFunc(errs, func(a, b *source.Error) bool { return *a == *b })
	return errs[:min(len(errs), most)]
}
