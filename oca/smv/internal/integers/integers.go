// Package integers rewrites a flattened model so that it has at most one integer, which is never negative.
//
// Integers with proved bounds become finite variables. If several are left, they give way to the linear forms that the
// model reads. If several are still left, all but one are given ranges on trial. The last is the counter, and is laid
// out in segments if it can be negative or is compared with very large numbers. Each of these keeps the steps as they are.
//
// What a reading takes for granted is written into it as a fault, and the reader of the rewritten model says exactly
// whether a fault can be reached. If one is, the next reading does without that assumption.
package integers

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/text/source"
	"ocasmt/oca/smv/internal/flat"
	"ocasmt/oca/smv/internal/search"
	"ocasmt/oca/smv/internal/syntax"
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
	// exceeded counts the trial ranges that each integer has left, and counter names the one that has left the most.
	exceeded map[string]int
	counter  string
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
	r := &reader{meter: meter, signed: signed, refuted: map[string]func(){}, exceeded: map[string]int{}}
	start := r.edit(m)
	r.negative = start.settleStarts() && len(m.Integers) == 1
	for {
		clear(r.refuted)
		reading := r.edit(start.Model).reduce()
		err := r.tryFromInitial(reading, build)
		if err == nil {
			if err = budget.Catch(func() { build(reading) }); err == nil {
				return
			}
		}
		if r.onTooLarge != nil && errors.As(err, new(search.SizeError)) {
			budget.Stop(r.onTooLarge())
		}
		if r.remedy(err) == nil {
			budget.Stop(err)
		}
		r.remedy(err)()
	}
}

// remedy returns what to do if err is the fault of an assumption, and else nil.
func (r *reader) remedy(err error) func() {
	if fault, ok := errors.AsType[*source.Error](err); ok {
		return r.refuted[strings.TrimSuffix(fault.Message, flat.InInitialState)]
	}
	return nil
}

// tryFromInitial builds a reading without its starts, and returns the error if that refutes an assumption.
// A start that is among the reachable states needs this, since the reading would miss some of them.
func (r *reader) tryFromInitial(reading *flat.Model, build func(*flat.Model)) error {
	if len(r.refuted) == 0 || !slices.ContainsFunc(reading.Starts, func(s flat.Start) bool { return s.Reachable }) {
		return nil
	}
	own := *reading
	own.Starts = nil
	if err := budget.Catch(func() { build(&own) }); r.remedy(err) != nil {
		return err
	}
	return nil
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
		if values, ok := ranges[slot]; ok && values.low == values.high {
			e.notef("%v: %s is read as the constant %d", v.Pos, v.Name, values.low)
		} else if ok {
			e.notef("%v: %s is read as a finite variable, since it stays within %d..%d", v.Pos, v.Name, values.low, values.high)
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

// trialRanges gives ranges to all integers but the counter, of which there is none at first.
// An integer that leaves its range gets a wider one, or becomes the counter.
func (e *editor) trialRanges() {
	before, b, misuses, thresholds := e.edit(e.Model), e.invariant(), e.misuses(), e.thresholds()
	first := e.first()
	counter := slices.IndexFunc(e.Integers, func(v *flat.Variable) bool { return v.Name == e.counter })
	widths := trialWidths(slices.Concat(thresholds...))
	ranges := map[int]interval{}
	for slot, v := range e.Integers {
		if slot == counter {
			continue
		}
		var centre interval
		if first != nil && first[2*slot].isFinite() {
			centre = first[2*slot]
		}
		width := widths[min(e.exceeded[v.Name], len(widths)-1)]
		values := centre.plus(interval{-width, width}).meet(interval{-limits.Constant, limits.Constant})
		if narrower := values.meet(b[2*slot]); !narrower.isEmpty() {
			values = narrower
		}
		ranges[slot] = values
		e.notef("%v: %s is read as a finite variable, since it stays within %d..%d", v.Pos, v.Name, values.low, values.high)
	}
	e.toRanges(ranges, func(v *flat.Variable) {
		e.exceeded[v.Name]++
		refusal := func() error {
			if misuses[v.Slot] != nil {
				return sorted(misuses[v.Slot])
			}
			return before.twoCounters(before.Integers[min(counter, v.Slot)], before.Integers[max(counter, v.Slot)], widths[min(e.exceeded[v.Name], len(widths))-1])
		}
		switch {
		case misuses[v.Slot] == nil && (counter < 0 || e.exceeded[v.Name] > e.exceeded[e.counter]):
			e.counter, e.negative = v.Name, false
		case e.exceeded[v.Name] >= len(widths):
			budget.Stop(refusal())
		default:
			e.onTooLarge = refusal
		}
	})
}

// trialWidths returns how far an integer may stray in each trial. The last passes the constants that the model compares with.
func trialWidths(thresholds []int64) []int64 {
	const narrow, middle, wide, widest = 16, 128, 1024, 1 << 15
	var largest int64
	for _, t := range thresholds {
		if t = max(t, -t); t <= widest {
			largest = max(largest, t)
		}
	}
	if 2*largest > wide {
		return []int64{narrow, middle, wide, 2 * largest}
	}
	return []int64{narrow, middle, wide}
}

func sorted(errs source.Errors) source.Errors {
	slices.SortStableFunc(errs, func(a, b *source.Error) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	const most = 20
	errs = slices.CompactFunc(errs, func(a, b *source.Error) bool { return *a == *b })
	return errs[:min(len(errs), most)]
}
