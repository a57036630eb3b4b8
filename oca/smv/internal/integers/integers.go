// Package integers rewrites a flattened model so that it has at most one integer, which is never negative.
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
	"fmt"
	"slices"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/text/source"
	"ocasmt/oca/smv/internal/flat"
	"ocasmt/oca/smv/internal/search"
)

// reader has what the readings so far have shown.
type reader struct {
	meter  *budget.Meter
	signed bool
	// refuted has what to do if the fault with a message is reached. onTooLarge explains a model that a trial has made too large.
	refuted    map[string]func()
	onTooLarge func() error

	// negative says that the counter can go below 0, and noFloor that it can go far below.
	negative, noFloor bool
	// kept has forms that a projection must keep. If even that has failed, whole is set.
	kept  []form
	whole bool
	// trials says for each integer which trial is next, and counter names the one that has left the widest range.
	trials  map[string]trial
	counter string
	// onTrial has the finite variables that stand for integers on trial in the current reading.
	onTrial []trialVariable
	// onUnfit is set if one of them is a combination, which may have made the model too large, or misuse the counter.
	onUnfit func()
	// outOfReach says that the counter can grow past the last segment.
	outOfReach bool
}

// Read calls build with rewritings of m, until it does not stop with the fault of an assumption.
// With signed, all negative initial values count.
func Read(meter *budget.Meter, m *flat.Model, signed bool, build func(*flat.Model)) {
	if len(m.Integers) == 0 && !m.HasHuge {
		build(m)
		return
	}
	r := &reader{meter: meter, signed: signed, refuted: map[string]func(){}, trials: map[string]trial{}}
	start := r.edit(m)
	start.replaceQuotients()
	r.negative = start.settleStarts() && len(m.Integers) == 1
	for {
		clear(r.refuted)
		r.onTrial, r.onUnfit = nil, nil
		err := budget.Catch(func() {
			reading := r.edit(start.Model).reduce()
			r.probe(reading)
			r.tryFromInitial(reading, build)
			build(reading)
		})
		switch tooLarge := errors.As(err, new(search.SizeError)); {
		case err == nil:
			return
		case r.remedy(err) != nil:
			r.remedy(err)()
		case r.onUnfit != nil && (tooLarge || isRefusal(err)):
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
	if fault, ok := errors.AsType[*source.Error](err); ok {
		return r.refuted[strings.TrimSuffix(fault.Message, flat.InInitialState)]
	}
	return nil
}

// tryFromInitial builds a reading without its starts, and stops the computation if that refutes an assumption.
// A start that is among the reachable states needs this, since the reading would miss some of them.
func (r *reader) tryFromInitial(reading *flat.Model, build func(*flat.Model)) {
	if len(r.refuted) == 0 || !slices.ContainsFunc(reading.Starts, func(s flat.Start) bool { return s.Reachable }) {
		return
	}
	own := *reading
	own.Starts = nil
	if err := budget.Catch(func() { build(&own) }); r.remedy(err) != nil {
		budget.Stop(err)
	}
}

func (r *reader) edit(m *flat.Model) *editor {
	return &editor{m.Edit(r.meter), r, map[*flat.Expr][]sum{}}
}

func (e *editor) notef(format string, args ...any) {
	e.Notes = append(e.Notes, fmt.Sprintf(format, args...))
}

// assumption returns a fault. If it is reached, refuted must see to it that the next reading differs, or stop.
func (e *editor) assumption(pos syntax.Pos, refuted func()) *flat.Expr {
	message := fmt.Sprintf("assumption %d of the reading of the integers does not hold", len(e.refuted)+1)
	e.refuted[message], e.Assumptions = refuted, append(e.Assumptions, message)
	return e.Fail(pos, message)
}

func (r *reader) keep(f form) {
	r.whole = slices.ContainsFunc(r.kept, func(g form) bool { return slices.Equal(f, g) })
	r.kept = append(r.kept, f)
}

// reduce returns the next reading.
func (e *editor) reduce() *flat.Model {
	isRefused := func(misuses source.Errors) bool { return misuses != nil }
	declared := len(e.Integers)
	if declared > 1 || slices.ContainsFunc(e.misuses(), isRefused) {
		e.provedRanges()
	}
	if len(e.Integers) > 1 && !e.whole {
		e = e.project()
	}
	if len(e.Integers) > 1 || slices.ContainsFunc(e.misuses(), isRefused) {
		e.trialRanges()
	}
	if e.Counter == nil {
		e.Map(e.replacer((&layout{editor: e}).rewrite))
		return e.Model
	}
	if declared > 1 {
		e.notef("%v: the counter is %s", e.Counter.Pos, e.Counter.Name)
		// Its negative initial values have been settled as those of the declared integers.
		for _, r := range e.Initials() {
			negative, _ := e.startsBelowZero(r, e.Counter)
			e.negative = e.negative || negative
		}
	}
	e.placeCounter()
	return e.Model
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
	e.toRanges(ranges, func(v *flat.Variable) {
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
	for _, v := range e.Integers {
		var through []string
		for i, f := range forms {
			if f.factor(leafOf(v, 0)) != 0 {
				through = append(through, p.Integers[i].Name)
			}
		}
		for _, remainder := range p.Variables[len(e.Variables):] {
			if strings.HasPrefix(remainder.Name, "("+v.Name+" mod ") {
				through = append(through, remainder.Name)
			}
		}
		if through == nil {
			p.notef("%v: %s is left out, since no step and no spec depends on its value", v.Pos, v.Name)
		} else if !slices.Contains(through, v.Name) {
			p.notef("%v: %s is read only through %s", v.Pos, v.Name, strings.Join(through, " and "))
		}
	}
	if len(p.Integers) > 1 {
		p.provedRanges()
	}
	return p
}
