package symbolic

// This file proves the shape of an endless sequence of regions, each of which follows from the last by one step:
// the rows of the paper's Section 5.
//
// Read a row as a word, with a set of control states as its letter for each counter value. In the top band, fronts
// move up at constant speeds, and the periodic stretches between them grow. Suppose that row k+Δ is row k with one more
// period put into each of some stretches. In Δ steps a letter is affected only by those within Δ strides, and by the
// targets of resets, which lie below. So if a stretch is longer than twice that plus its period, to put a period into it
// commutes with taking Δ steps. Then row k+2Δ is row k+Δ with the same put in again, and so on for ever.

import (
	"slices"

	"ocasmt/internal/math/bdd"
)

// longestWord limits how far above the zones a row is read letter by letter.
const longestWord = 1 << 16

// rows collects a sequence of regions, to find out how it goes on.
type rows struct {
	g *graph
	// From start on, the rule that takes a row to the next repeats with period.
	start, period int64
	seen          []bdd.Node
	words         map[int]word
	// attempt is how many rows there will be when a shape is next looked for.
	attempt int
}

// word has the letters of a row from start on. Its last period goes on for ever.
type word struct {
	letters []bdd.Node
	period  int64
}

func (w word) at(i int64) bdd.Node {
	if n := int64(len(w.letters)); i >= n {
		i = n - w.period + (i-n)%w.period
	}
	return w.letters[i]
}

// stretch is a part of a row into which the next rows put period more values each.
type stretch struct {
	Interval
	period int64
}

// newRows starts a sequence in which a row follows from the last by one step of g and Boolean operations with operands.
func (g *graph) newRows(operands ...bdd.Node) *rows {
	zones := g.zonesOf(operands...)
	return &rows{g: g, start: zones[len(zones)-1].To, period: g.period, attempt: 8}
}

// add appends a row. If that proves how the sequence goes on, it returns the configurations that are in some row,
// where those in the rows so far may be left out, and the configurations that are in infinitely many.
func (r *rows) add(row bdd.Node) (later, recurring bdd.Node, proved bool) {
	if r.seen = append(r.seen, row); len(r.seen) < r.attempt {
		return bdd.False, bdd.False, false
	}
	r.words = map[int]word{}
	for delta := 1; delta <= len(r.seen)/4 && !proved; delta++ {
		later, recurring, proved = r.extrapolate(delta)
	}
	r.attempt, r.words = r.attempt+r.attempt/2, nil
	return later, recurring, proved
}

// extrapolate is add's answer, if each of the last delta rows is the one that many before it with its stretches grown.
func (r *rows) extrapolate(delta int) (later, recurring bdd.Node, proved bool) {
	g, first := r.g, len(r.seen)-2*delta
	low := g.within(Interval{0, r.start + r.period})
	for k := first; k < first+delta; k++ {
		if r.seen[k].And(low) != r.seen[k+delta].And(low) {
			return bdd.False, bdd.False, false
		}
	}
	shapes := make([][]stretch, delta)
	for phase := range shapes {
		if shapes[phase], proved = r.align(first+phase, delta); !proved {
			return bdd.False, bdd.False, false
		}
	}
	for phase, stretches := range shapes {
		row, from, speed := r.seen[first+phase], int64(0), int64(0)
		for _, s := range stretches {
			piece := g.spread(row.And(g.within(Interval{from, s.To})), speed)
			grown := g.spread(g.spread(row.And(g.within(s.Interval)), speed), speed+s.period)
			if later = bdd.Any(later, piece, grown); speed == 0 {
				recurring = bdd.Any(recurring, piece, grown)
			}
			from, speed = s.To, speed+s.period
		}
		if later = later.Or(g.spread(row.And(g.within(Interval{from, g.top})), speed)); speed == 0 {
			recurring = recurring.Or(row)
		}
	}
	g.zonesOf(later, recurring) // It stops the computation if their thresholds are too large.
	return later, recurring, true
}

// spread returns r together with its copies at each multiple of distance above it.
func (g *graph) spread(r bdd.Node, distance int64) bdd.Node {
	if distance == 0 || r == bdd.False {
		return r
	}
	g.widenPeriod(distance)
	for d := distance; d < g.top; d *= 2 {
		r = r.Or(g.shift(r, d))
	}
	return r
}

// align returns the stretches that turn row k into row k+delta, from start on, if they are long enough for the proof.
func (r *rows) align(k, delta int) (stretches []stretch, ok bool) {
	old, grown := r.word(k), r.word(k+delta)
	if old.letters == nil || grown.letters == nil {
		return nil, false
	}
	radius, end := int64(delta)*r.g.stride, int64(len(old.letters)+len(grown.letters))
	// agree returns the first place from i on at which old differs from w, moved down by shift.
	agree := func(w word, i, shift, end int64) int64 {
		for r.g.manager.Meter().Check(); i < end && old.at(i) == w.at(i+shift); {
			i++
		}
		return i
	}
	for from, shift, i := int64(0), int64(0), agree(grown, 0, 0, end); i < end; {
		best, farthest := int64(0), i
		for p := r.period; shift+p <= radius && i-2*radius-p >= from; p += r.period {
			if agree(old, i-2*radius-p, p, i-p) < i-p {
				continue
			}
			if j := agree(grown, i-p, shift+p, end); j > farthest {
				best, farthest = p, j
			}
		}
		if best == 0 {
			return nil, false
		}
		stretches = append(stretches, stretch{Interval{r.start + i - 2*radius - best, r.start + i}, best})
		from, shift, i = i, shift+best, farthest
	}
	return stretches, true
}

// word reads row k. It has no letters if there would be too many.
func (r *rows) word(k int) word {
	w, ok := r.words[k]
	if ok {
		return w
	}
	g := r.g
	if length := max(g.end(g.changes(r.seen[k], r.period))-r.start, 0) + r.period; length <= longestWord {
		w = word{slices.Grow(w.letters, int(length)), r.period}
		for i := range length {
			w.letters = append(w.letters, g.at(r.seen[k], r.start+i))
		}
	}
	r.words[k] = w
	return w
}
