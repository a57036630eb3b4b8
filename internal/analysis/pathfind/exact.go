package pathfind

// Runs of an exact length. A few steps are searched depth first. For many, a space-time diagram says from which
// configurations the goal is exactly r steps away. A walk that keeps within the diagram cannot get stuck, and when it
// has gone round a cycle, it takes that as often as the guards allow and the end is still in the diagram.

import (
	"math/big"
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
)

const (
	// ShortLeg is the most steps that are searched depth first.
	ShortLeg = 128
	// longestWalk bounds the moves of a walk within a diagram.
	longestWalk = 1 << 16
)

// Leg is a part of a run: so many steps of a system. The systems of all legs have the same states.
type Leg struct {
	Sys   system.System
	Steps *big.Int
}

// Exactly returns the parts of a run that takes the legs in turn and ends in target, and whether there is one.
// Where it has a choice, it steps into preferred. A leg may have over 2^63 steps only if those before it are short.
func Exactly(meter *budget.Meter, from system.Config, legs []Leg, target, preferred system.Region) ([]Run, bool) {
	c := &course{meter: meter, target: target, preferred: preferred}
	for _, l := range legs {
		c.legs = append(c.legs, &leg{Leg: l, out: arcsOf(l.Sys), stuck: map[waypoint]bool{}})
	}
	if !c.follow(0, from) {
		return nil, false
	}
	runs := make([]Run, len(legs))
	for i, l := range c.legs {
		runs[i] = publish(from, tidy(l.moves))
		from = runs[i].End
	}
	return runs, true
}

func arcsOf(sys system.System) [][]*arc {
	out := make([][]*arc, len(sys))
	for s, edges := range sys {
		for _, e := range edges {
			out[s] = append(out[s], &arc{Edge: e, from: s})
		}
	}
	return out
}

type course struct {
	meter             *budget.Meter
	legs              []*leg
	target, preferred system.Region
}

type leg struct {
	Leg
	out [][]*arc
	// stuck has the waypoints of a short leg from which the run cannot be finished.
	stuck map[waypoint]bool
	// cells has the diagram of a long leg, once it is needed.
	cells [][]plane.Cell
	moves []move
}

// waypoint is a configuration, with the steps that are left of a leg.
type waypoint struct {
	state, left int
	counter     string
}

func (l *leg) isShort() bool { return l.Steps.Cmp(big.NewInt(ShortLeg)) <= 0 }

// starts returns the configurations from which the legs from i on can be taken.
func (c *course) starts(i int) system.Region {
	if i == len(c.legs) {
		return c.target
	}
	l := c.legs[i]
	if !l.Steps.IsInt64() {
		budget.Stop(ErrTooLong)
	}
	if !l.isShort() {
		return c.sweep(i).Row(c.meter, l.Steps.Int64())
	}
	region := c.starts(i + 1)
	for range l.Steps.Int64() {
		region = l.Sys.Pre(c.meter, region)
	}
	return region
}

func (c *course) sweep(i int) *diagram.Diagram {
	return diagram.Sweep(c.meter, diagram.Rule{Sys: c.legs[i].Sys, First: c.starts(i + 1)}, diagram.Options{})
}

// follow finds the moves of the legs from i on, and reports whether there are any.
func (c *course) follow(i int, at system.Config) bool {
	if i == len(c.legs) {
		return c.target.Has(at)
	}
	l := c.legs[i]
	if l.isShort() {
		return c.search(i, at, int(l.Steps.Int64()))
	}
	if l.cells == nil {
		l.cells = c.sweep(i).Cells(c.meter)
	}
	return l.has(at, l.Steps) && c.follow(i+1, c.walk(l, at))
}

// choices returns the arcs that are enabled in a configuration, those into the preferred region first.
func (c *course) choices(l *leg, at system.Config) []*arc {
	var first, others []*arc
	for _, a := range l.out[at.State] {
		switch {
		case !a.Guard.HasBig(at.Counter):
		case c.preferred.Has(a.after(at)):
			first = append(first, a)
		default:
			others = append(others, a)
		}
	}
	return append(first, others...)
}

// search is follow for a short leg, of which so many steps are left.
func (c *course) search(i int, at system.Config, left int) bool {
	c.meter.Check()
	l, here := c.legs[i], waypoint{at.State, left, string(at.Counter.Bytes())}
	if left == 0 {
		return c.follow(i+1, at)
	}
	if l.stuck[here] {
		return false
	}
	for _, a := range c.choices(l, at) {
		if c.search(i, a.after(at), left-1) {
			l.moves = slices.Insert(l.moves, 0, once(a))
			return true
		}
	}
	l.stuck[here] = true
	return false
}

// has reports whether the goal of a long leg is exactly so many steps away.
func (l *leg) has(at system.Config, left *big.Int) bool {
	return slices.ContainsFunc(l.cells[at.State], func(cell plane.Cell) bool { return cell.HasBig(at.Counter, left) })
}

// walk takes a long leg from a configuration of its diagram, and returns where it ends.
func (c *course) walk(l *leg, at system.Config) system.Config {
	left := new(big.Int).Set(l.Steps)
	// recent has the arcs since an anchor, which is renewed at ever longer intervals.
	var recent []*arc
	for renewal := 1; left.Sign() > 0; {
		c.meter.Check()
		left.Sub(left, one)
		choices := c.choices(l, at)
		chosen := slices.IndexFunc(choices, func(a *arc) bool { return l.has(a.after(at), left) })
		if chosen < 0 {
			budget.Stop(errNoRun)
		}
		if len(l.moves) > longestWalk {
			budget.Stop(ErrTooLong)
		}
		a := choices[chosen]
		l.moves, recent, at = append(l.moves, once(a)), append(recent, a), a.after(at)
		if turns := c.turns(l, recent, at, left); turns != nil {
			m := move{recent, turns}
			l.moves, at = append(l.moves, m), m.after(at)
			left.Sub(left, new(big.Int).Mul(turns, big.NewInt(int64(len(recent)))))
			recent, renewal = nil, 1
		} else if len(recent) == renewal {
			recent, renewal = nil, 2*renewal
		}
	}
	return at
}

// turns returns how often the arcs, which have just been taken, can be taken again. It returns nil unless that is often.
func (c *course) turns(l *leg, arcs []*arc, at system.Config, left *big.Int) (best *big.Int) {
	length := int64(len(arcs))
	most, least := new(big.Int).Quo(left, big.NewInt(length)), big.NewInt(leastTurns)
	if arcs[0].from != at.State || most.Cmp(least) < 0 {
		return nil
	}
	var gain int64
	if loop := newCycle(c.meter, arcs); loop != nil {
		gain = loop.gain
		if limit := loop.limit(at.Counter); limit != nil && limit.Cmp(most) < 0 {
			most = limit
		}
	} else if !returnsTo(at, arcs) {
		return nil
	}
	for _, cell := range l.cells[at.State] {
		if n := cell.Furthest(at.Counter, left, gain, -length, most); n != nil && n.Cmp(least) >= 0 {
			best, least = n, n
		}
	}
	return best
}

// returnsTo reports whether the arcs can be taken from a configuration, and lead back to it.
func returnsTo(start system.Config, arcs []*arc) bool {
	at := start
	for _, a := range arcs {
		if !a.Guard.HasBig(at.Counter) {
			return false
		}
		at = a.after(at)
	}
	return at.Counter.Cmp(start.Counter) == 0
}
