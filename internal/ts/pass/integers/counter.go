package integers

import (
	"fmt"
	"math/big"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// This file chooses the segments for the counter.

// placeCounter lays the only integer out in segments, unless it can be the counter as it stands.
func (e *editor) placeCounter() {
	const fewValues = 256
	if e.outOfReach {
		e.passOverFarSpecs()
	}
	rewrite, step := e.has(func(x *ts.Term) bool { return x.Op == ts.Huge || x.Op == ts.Mul }), int64(0)
	e.each(true, e.visitor(func(_ *ts.Term, uses []use) {
		negates := func(u use) bool { return u.isComparison() && u.form.factor(0)*u.form.factor(1) > 0 }
		e.negative = e.negative || len(uses) > 0 && !slices.ContainsFunc(uses, func(u use) bool { return !negates(u) })
		for _, u := range uses {
			rewrite = rewrite || slices.ContainsFunc(u.form, func(t term) bool { return max(t.factor, -t.factor) > 1 })
			if len(u.form) == 2 && u.huge.Sign() != 0 {
				u.pos.Stopf("this step is above the limit of %d", int64(limits.Constant))
			}
			// Without negative segments, there is no way to write that the next value is far below 0.
			e.negative = e.negative || int64(u.huge.Sign())*u.form.factor(1) > 0
			if len(u.form) == 2 {
				step = max(step, e.constants(u.sum, e.anyValues()).magnitude())
			}
		}
	}))
	segments := sides(e.negative, e.reach())
	if !e.negative {
		e.onBelowZero = func() { e.negative = true }
	} else if step > fewValues && !e.hasHuge() {
		segments = e.shifted(segments, step)
	}
	if rewrite || e.negative {
		e.layOut(segments)
	}
}

// shifted returns one segment that starts at the floor or the ceiling of the integer, so that no step crosses a border.
// If there is no such bound, it returns the given segments.
func (e *editor) shifted(segments []oca.Segment, step int64) []oca.Segment {
	const deep = limits.Constant / 10
	v, values := e.counter(), e.invariant()[0]
	// The bound may hold only from the initial values, so a step past it is an assumption too.
	from := func(segment oca.Segment) []oca.Segment {
		e.Assumed = append(e.Assumed, ts.BelowZero)
		return []oca.Segment{segment}
	}
	switch {
	case values.low >= -deep:
		e.notef(v, "%s is never below %d, and the sets say nothing of the values below that", v.Name, min(values.low, 0))
		return from(oca.Segment{Origin: big.NewInt(min(values.low, 0))})
	case values.high <= deep:
		e.notef(v, "%s is never above %d, and the sets say nothing of the values above that", v.Name, max(values.high, 0))
		return from(oca.Segment{Origin: big.NewInt(max(values.high, 0)), Downward: true})
	}
	first := e.first()
	if step < widestCrossing || e.noFloor || first == nil || first[0].low < -deep {
		return segments
	}
	// The floor may follow from the finite variables, so it is tried.
	e.onBelowZero = func() { e.noFloor = true }
	return from(oca.Segment{Origin: big.NewInt(-deep)})
}

// reach returns how far above and below 0 the segments must go for the very large numbers of the model.
// Those that are too far even for that are left to beyond.
func (e *editor) reach() [2]*big.Int {
	reach := [2]*big.Int{new(big.Int), new(big.Int)}
	for _, u := range e.allUses(true) {
		if u.huge.Sign() == 0 || len(u.form) != 1 {
			continue
		}
		root, side := new(big.Int).Quo(u.huge, big.NewInt(-u.form[0].factor)), 0
		if root.Sign() < 0 {
			side = 1
		}
		if isOutOfReach(root.Abs(root)) {
			root.SetInt64(segmentLength)
		}
		if root.Cmp(reach[side]) > 0 {
			reach[side] = root
		}
	}
	return reach
}

// beyond returns the fault for a use that would need a constant above the limit. If it is reached,
// the specs that have such a number are not checked.
func (e *editor) beyond(u use) *ts.Term {
	if u.huge.Sign() == 0 || !u.isComparison() {
		return e.b.Raise(&ts.Fault{Pos: u.pos, Message: ts.TooLarge, Kind: ts.Unsupported})
	}
	return e.assumption(u.pos, func() { e.giveUp(u) })
}

func (e *editor) giveUp(u use) {
	if isOutOfReach(u.huge) && !e.outOfReach {
		e.outOfReach = true
		return
	}
	u.pos.Stopf("this number is above the limit of %v", farthest)
}

// farthest is where the last segment that there may be ends.
var farthest = new(big.Int).Mul(big.NewInt(mostSegments), big.NewInt(segmentLength))

func isOutOfReach(number *big.Int) bool { return number.CmpAbs(farthest) >= 0 }

// passOverFarSpecs leaves the specs unchecked that have a number which the segments do not reach.
func (e *editor) passOverFarSpecs() {
	for i, spec := range e.Specs {
		var far *use
		for _, atom := range spec.Atoms {
			e.visitor(func(_ *ts.Term, uses []use) {
				if k := slices.IndexFunc(uses, func(u use) bool { return isOutOfReach(u.huge) }); k >= 0 {
					far = &uses[k]
				}
			})(atom.Condition)
		}
		if far != nil {
			e.Notes = append(e.Notes, fmt.Sprintf("%v: %s is not checked: %s can pass %d, and is followed only as far as %v",
				far.pos, spec.Name, e.counter().Name, segmentLength, farthest))
			e.Specs[i] = ts.Spec{Name: spec.Name, Logic: spec.Logic, Formula: &formula.Formula{Op: formula.Unchecked, Name: spec.Formula.String()}}
		}
	}
}
