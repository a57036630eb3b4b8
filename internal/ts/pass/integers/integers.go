// Package integers is the pass that leaves a system at most one integer, which is never negative.
//
// Integers with proved bounds become finite variables. If several are left, they give way to the linear forms that the
// model reads. If several are still left, all but one are given ranges on trial, as they stand or relative to that one.
// It is the counter, and is laid out in segments if it can be negative or is compared with very large numbers.
// Each of these keeps the steps as they are.
//
// What a reading takes for granted is written into it as a fault, and the reader of the rewritten model says exactly
// whether a fault can be reached. If one is, the next reading does without that assumption.
package integers

import (
	"errors"
	"slices"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/search"
)

// reader has what the readings so far have shown.
type reader struct {
	meter  *budget.Meter
	signed bool
	// meanings makes those of the integers that stand for forms, and forms finds such an integer by its meaning.
	meanings ts.Builder
	forms    map[*ts.Term]*ts.Variable
	// refuted has what to do if the fault of an assumption is reached, and onBelowZero if the counter goes below 0.
	refuted     map[*ts.Fault]func()
	onBelowZero func()
	// onTooLarge explains a model that a trial has made too large.
	onTooLarge func() error

	// negative says that the counter can go below 0, and noFloor that it can go far below.
	negative, noFloor bool
	// kept has forms that a projection must keep. If even that has failed, whole is set.
	kept  []form
	whole bool
	// trials says for each integer which trial is next, and widest is the one that has left the widest range.
	trials map[*ts.Variable]trial
	widest *ts.Variable
	// onTrial has the finite variables that stand for integers on trial in the current reading.
	onTrial []trialVariable
	// onUnfit is set if one of them is a combination, which may have made the model too large, or misuse the counter.
	onUnfit func()
	// outOfReach says that the counter can grow past the last segment.
	outOfReach bool
}

// Read calls build with rewritings of s, until it does not stop with the fault of an assumption.
// With signed, all negative initial values count. The system must have been through pass.Words and pass.Relations.
// If its integers do not come down to one counter, the computation stops with an error that says why.
func Read(meter *budget.Meter, s *ts.System, signed bool, build func(*ts.System)) {
	read(meter, s, signed, false, build)
}

// ReadEvery is Read, but leaves no integer out: each state of a rewriting stands for just one of s.
func ReadEvery(meter *budget.Meter, s *ts.System, signed bool, build func(*ts.System)) {
	read(meter, s, signed, true, build)
}

func read(meter *budget.Meter, s *ts.System, signed, whole bool, build func(*ts.System)) {
	if i := slices.IndexFunc(s.Inputs, func(v *ts.Variable) bool { return v.Unbounded }); i >= 0 {
		s.Inputs[i].Pos.Stopf("the input %s is an integer; for exact sets, an input needs a finite type, such as 0..9", s.Inputs[i].Name)
	}
	if len(s.Integers()) == 0 && !slices.ContainsFunc(s.Terms(), func(t *ts.Term) bool { return t.Uses&ts.UsesInteger != 0 }) {
		build(s)
		return
	}
	r := &reader{
		meter: meter, signed: signed, whole: whole, meanings: ts.NewBuilder(meter, s.Main),
		forms: map[*ts.Term]*ts.Variable{}, refuted: map[*ts.Fault]func(){}, trials: map[*ts.Variable]trial{},
	}
	start := r.edit(s)
	start.replaceQuotients(false)
	r.negative = start.settleStarts()
	for {
		clear(r.refuted)
		r.onTrial, r.onUnfit, r.onBelowZero = nil, nil, nil
		err := budget.Catch(func() {
			reading := r.edit(start.System).reduce()
			r.probe(reading)
			r.tryFromInitial(reading, build)
			build(reading)
		})
		fault := ts.FaultOf(err)
		switch tooLarge := errors.As(err, new(search.SizeError)); {
		case err == nil:
			return
		case r.remedy(err) != nil:
			r.remedy(err)()
		case r.onUnfit != nil && (tooLarge || fault != nil && fault.Kind == ts.Unsupported):
			r.onUnfit()
		case r.onTooLarge != nil && tooLarge:
			budget.Stop(r.onTooLarge())
		default:
			budget.Stop(err)
		}
	}
}

// remedy returns what to do if err is the fault of an assumption, and else nil.
func (r *reader) remedy(err error) func() {
	fault := ts.FaultOf(err)
	if fault != nil && fault.Kind == ts.BelowZero {
		return r.onBelowZero
	}
	return r.refuted[fault]
}

// tryFromInitial builds a reading without its starts, and stops the computation if that refutes an assumption.
// A start that is among the reachable states needs this, since the reading would miss some of them.
func (r *reader) tryFromInitial(reading *ts.System, build func(*ts.System)) {
	if len(r.refuted) == 0 && r.onBelowZero == nil || !slices.ContainsFunc(reading.Starts, func(s ts.Start) bool { return s.Reachable }) {
		return
	}
	own := *reading
	own.Starts = nil
	if err := budget.Catch(func() { build(&own) }); r.remedy(err) != nil {
		budget.Stop(err)
	}
}

// assumption returns a fault. If it is reached, refuted must see to it that the next reading differs, or stop.
func (e *editor) assumption(pos ts.Pos, refuted func()) *ts.Term {
	fault := &ts.Fault{Pos: pos, Message: "an assumption of the reading of the integers does not hold", Kind: ts.Assumption}
	if e.refuted[fault] = refuted; !slices.Contains(e.Assumed, ts.Assumption) {
		e.Assumed = append(e.Assumed, ts.Assumption)
	}
	return e.b.Raise(fault)
}

func (r *reader) keep(f form) {
	r.whole = slices.ContainsFunc(r.kept, func(g form) bool { return slices.Equal(f, g) })
	r.kept = append(r.kept, f)
}

// reduce returns the next reading.
func (e *editor) reduce() *ts.System {
	isRefused := func(misuses source.Errors) bool { return misuses != nil }
	declared := len(e.Integers)
	if declared > 1 || slices.ContainsFunc(e.misuses(), isRefused) {
		e.provedRanges()
	}
	if slices.ContainsFunc(e.misuses(), isRefused) {
		e.replaceQuotients(true)
	}
	if len(e.Integers) > 1 && !e.whole {
		e = e.project()
	}
	if len(e.Integers) > 1 || slices.ContainsFunc(e.misuses(), isRefused) {
		e.trialRanges()
	}
	if len(e.Integers) == 0 {
		e.rewrite(e.replacer((&layout{editor: e}).rewriteUse))
		return e.System
	}
	if declared > 1 {
		e.notef(e.counter(), "the counter is %s", e.counter().Name)
		for _, r := range e.Initials() {
			negative, _ := e.startsBelowZero(r, e.counter())
			e.negative = e.negative || negative
		}
	}
	e.placeCounter()
	return e.System
}

// provedRanges turns the integers that have bounds into finite variables. If all have, a wide one stays as the counter.
func (e *editor) provedRanges() {
	const wide = 256
	b, misuses := e.invariant(), e.misuses()
	ranges, widest, varying := map[int]interval{}, -1, 0
	width := func(slot int) int64 { return b[2*slot].high - b[2*slot].low }
	for slot := range e.Integers {
		if !b[2*slot].isFinite() {
			continue
		}
		if ranges[slot] = b[2*slot]; width(slot) > 0 {
			varying++
		}
		if misuses[slot] == nil && (widest < 0 || width(slot) > width(widest)) {
			widest = slot
		}
	}
	if len(ranges) == len(e.Integers) && widest >= 0 && (width(widest) > wide || width(widest) > 0 && varying == 1) {
		delete(ranges, widest)
	}
	for slot, v := range e.Integers {
		if values, ok := ranges[slot]; ok {
			e.noteRange(v, values)
		}
	}
	integers := e.Integers
	e.toRanges(ranges, func(slot int) {
		v := integers[slot]
		v.Pos.Stopf("the values of %s depend on another integer in a way that cannot be followed; give it a range", v.Name)
	})
	// With a constant in its place, a product may be a sum, and a bound may show.
	if len(ranges) > 0 && len(e.Integers) > 1 {
		e.provedRanges()
	}
}

// project returns the model over the forms that it reads, if they are fewer than its integers.
func (e *editor) project() *editor {
	b := e.invariant()
	forms := e.testedForms(b)
	if len(forms) == len(e.Integers) {
		return e
	}
	p := e.projected(forms, b)
	if p == nil {
		return e
	}
	// A difference that is never positive is better turned round.
	values, turned := p.invariant(), false
	for i, f := range forms {
		if len(f) > 1 && values[2*i].high <= 0 && values[2*i].low < 0 {
			forms[i], turned = form{}.plus(f, -1), true
		}
	}
	if turned {
		p = e.projected(forms, b)
	}
	remainders := slices.DeleteFunc(slices.Clone(p.Variables), func(v *ts.Variable) bool { return v.Meaning == nil || v.Meaning.Op != ts.Mod })
	for _, v := range e.Integers {
		var through []string
		for i, f := range forms {
			if f.factor(e.leafOf(v, 0)) != 0 {
				through = append(through, p.Integers[i].Name)
			}
		}
		for _, remainder := range remainders {
			if remainder.Meaning.Reads(0)[0].Variable == v {
				through = append(through, remainder.Name)
			}
		}
		if through == nil {
			p.notef(v, "%s is left out, since no step and no spec depends on its value", v.Name)
		} else if !slices.ContainsFunc(p.Integers, func(kept *ts.Variable) bool { return origin(kept) == origin(v) }) {
			p.notef(v, "%s is read only through %s", v.Name, strings.Join(through, " and "))
		}
	}
	if len(p.Integers) > 1 {
		p.provedRanges()
	}
	return p
}
