package pathfind

// All runs at once, where they are few. Each configuration of a level moves round its own cycle at its
// own speed, so the whole level repeats, shifted, until one of them meets a change in a guard or in the
// target. Those stretches are skipped, and the cost follows neither the counter nor the constants.

import (
	"cmp"
	"math/big"
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

const (
	// widestLevel bounds the size of a level, and levelWork the configurations that take a step.
	widestLevel = 256
	levelWork   = 1 << 17
	// leastTurns is the fewest repetitions that are skipped. Fewer may be part of a longer cycle.
	leastTurns = 256
)

// member is a configuration of a level, whose counter changes by gain each time that the level repeats.
type member struct {
	system.Config
	gain int64
}

func compareMembers(a, b member) int {
	return cmp.Or(cmp.Compare(a.State, b.State), a.Counter.Cmp(b.Counter), cmp.Compare(a.gain, b.gain))
}

type levelSearch struct {
	meter  *budget.Meter
	sys    system.System
	target system.Region
	all    bool
	work   int
}

// FirstLevel returns the least depth at which all of the level, or else some of it, is in target.
// Runs may end on the way. It stops with ErrTooLong if the levels grow wide, or do not repeat.
func FirstLevel(meter *budget.Meter, sys system.System, from system.Config, target system.Region, all bool) *big.Int {
	m := &levelSearch{meter: meter, sys: sys, target: target, all: all}
	depth, level := new(big.Int), []member{{Config: from}}
	// The level is compared with an earlier one, which is renewed at ever longer intervals.
	for earlier, age, renewal := level, int64(0), int64(1); !m.arrived(level); {
		if len(level) > widestLevel || m.work > levelWork {
			budget.Stop(ErrTooLong)
		}
		level, age = m.step(level), age+1
		depth.Add(depth, one)
		if later, turns := m.skip(earlier, level, age); turns != nil {
			depth.Add(depth, turns.Mul(turns, big.NewInt(age)))
			level, earlier, age, renewal = later, later, 0, 1
		} else if age == renewal {
			earlier, age, renewal = level, 0, 2*renewal
		}
	}
	return depth
}

func (m *levelSearch) arrived(level []member) bool {
	if m.all {
		return !slices.ContainsFunc(level, func(p member) bool { return !m.target.Has(p.Config) })
	}
	return slices.ContainsFunc(level, func(p member) bool { return m.target.Has(p.Config) })
}

func (m *levelSearch) step(level []member) (next []member) {
	m.meter.Check()
	m.work += 1 + len(level)
	for _, p := range level {
		for _, e := range m.sys[p.State] {
			if !e.Guard.HasBig(p.Counter) {
				continue
			}
			moved := member{(&arc{Edge: e}).after(p.Config), p.gain}
			if e.Reset {
				moved.gain = 0
			}
			next = append(next, moved)
		}
	}
	slices.SortFunc(next, compareMembers)
	return slices.CompactFunc(next, func(a, b member) bool { return compareMembers(a, b) == 0 })
}

// skip guesses that level goes on changing as it has in the period steps since earlier.
// It returns for how many periods that is proved, and the level after them, or nil if they are few.
func (m *levelSearch) skip(earlier, level []member, period int64) (later []member, turns *big.Int) {
	if !slices.EqualFunc(earlier, level, func(a, b member) bool { return a.State == b.State }) {
		return nil, nil
	}
	moving := slices.Clone(level)
	for i, p := range level {
		gain := new(big.Int).Sub(p.Counter, earlier[i].Counter)
		if gain.BitLen() > 61 {
			return nil, nil
		}
		moving[i].gain = gain.Int64()
	}
	now := moving
	for range period {
		for _, p := range now {
			turns = p.steady(m.target[p.State], turns)
			for _, e := range m.sys[p.State] {
				turns = p.steady(e.Guard, turns)
			}
		}
		if m.arrived(now) || len(now) > widestLevel || turns != nil && turns.Cmp(big.NewInt(leastTurns)) < 0 {
			return nil, nil
		}
		now = m.step(now)
	}
	if turns == nil || !slices.EqualFunc(moving, now, func(a, b member) bool { return compareMembers(member{a.after(one), a.gain}, b) == 0 }) {
		return nil, nil
	}
	for _, p := range moving {
		later = append(later, member{Config: p.after(turns)})
	}
	slices.SortFunc(later, compareMembers)
	return later, turns
}

func (p member) after(turns *big.Int) system.Config {
	gain := new(big.Int).Mul(turns, big.NewInt(p.gain))
	return system.Config{State: p.State, Counter: gain.Add(gain, p.Counter)}
}

// steady returns the number of turns, up to most, for which p stays a natural number on the same side of a set. Nil stands for no end.
func (p member) steady(set sets.Set, most *big.Int) *big.Int {
	if !set.HasBig(p.Counter) {
		set = set.Complement()
	}
	if turns := (&cycle{domain: set, gain: p.gain}).limit(p.Counter); most == nil || turns != nil && turns.Cmp(most) < 0 {
		return turns
	}
	return most
}
