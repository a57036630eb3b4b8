package diagram

import (
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// machine is a rule compiled to act on rows.
type machine struct {
	moves [][]move
	// always has the track of Rule.Always for each universal state.
	always []int
	// fixed has a track for each distinct guard and each target of a reset.
	fixed *row
	// guards is fixed, written out for as many words as the rows have needed.
	guards *row
	// padded is the row that a step reads, with room for the moves to reach past both ends.
	padded *row
	stride int64
	// cost is the number of words that a step reads for each word of a track.
	cost int64
}

type move struct {
	to, guard int
	update    int64
	reset     bool
}

// newMachine compiles rule, and returns its row 0.
func newMachine(meter *budget.Meter, rule Rule) (*machine, *row) {
	m := &machine{moves: make([][]move, len(rule.Sys)), stride: rule.Sys.Stride(), cost: 1}
	var fixed []sets.Set
	tracks := map[string]int{}
	trackOf := func(set sets.Set) int {
		key := set.Key()
		if _, ok := tracks[key]; !ok {
			tracks[key], fixed = len(fixed), append(fixed, set)
		}
		return tracks[key]
	}
	for s, edges := range rule.Sys {
		m.cost += int64(len(edges)) + 1
		for _, e := range edges {
			m.moves[s] = append(m.moves[s], move{e.To, trackOf(e.Guard), e.Update, e.Reset})
			if e.Reset {
				trackOf(sets.Single(e.Update))
			}
		}
	}
	for _, set := range rule.Always {
		m.always = append(m.always, trackOf(set))
	}
	threshold, period := system.Bounds(fixed, rule.First)
	settled, _ := system.Bounds(fixed)
	m.fixed = rowOf(meter, fixed, wordsFor(settled, period), period)
	m.guards = m.fixed
	return m, rowOf(meter, rule.First, wordsFor(threshold, period), period)
}

// step returns the row after r. It takes over the memory of spare, if that is not nil.
func (m *machine) step(meter *budget.Meter, r, spare *row) *row {
	next := newRow(meter, r.tracks, int64(r.words)+(m.stride+63)>>6, r.period, spare)
	if m.guards.words < next.words {
		m.guards = newRow(meter, m.fixed.tracks, 2*int64(next.words), r.period, nil)
		for t := range m.fixed.tracks {
			m.fixed.addTo(m.guards.track(t), 0, t, 0, m.guards.size())
		}
	}
	margin := int(m.stride>>6) + 1
	m.pad(meter, r, next.words, margin)
	next.eachTrack(meter, func(s int) { m.fill(next.track(s), s, r, margin) })
	next.trim(m.fixed.words)
	return next
}

// fill writes the track of state s in the row after r.
func (m *machine) fill(out bitvec.Vector, s int, r *row, margin int) {
	// A universal step is the existential one on the complement.
	var flip uint64
	if s < len(m.always) {
		flip = ^uint64(0)
	}
	clear(out)
	for _, mv := range m.moves[s] {
		m.addMove(out, r, mv, flip, margin)
	}
	if s < len(m.always) {
		for i, keep := range m.guards.track(m.always[s])[:len(out)] {
			out[i] = keep &^ out[i]
		}
	}
}

// pad copies r to m.padded, with margin words before each track and after its first words.
func (m *machine) pad(meter *budget.Meter, r *row, words, margin int) {
	m.padded = newRow(meter, r.tracks, int64(words+2*margin), r.period, m.padded)
	r.eachTrack(meter, func(t int) {
		track := m.padded.track(t)
		clear(track[:margin])
		copy(track[margin:], r.track(t))
	})
	for i := r.words; i < words+margin; i++ {
		from := r.tailStart() + (int64(i)<<6-r.tailStart())%r.period
		for t := range r.tracks {
			m.padded.data[t*m.padded.pitch+margin+i] = r.track(t).Word(from)
		}
	}
}

// addMove adds to out the values from which mv leads into r, or out of it if flip is set.
func (m *machine) addMove(out bitvec.Vector, r *row, mv move, flip uint64, margin int) {
	guard := m.guards.data[mv.guard*m.guards.pitch:][:len(out)]
	if mv.reset {
		word := -(r.word(mv.to, mv.update) & 1) ^ flip
		for i := range out {
			out[i] |= word & guard[i]
		}
		return
	}
	source, shift := m.padded.data[mv.to*m.padded.pitch+margin+int(mv.update>>6):], uint(mv.update&63)
	low := source[0]
	for i, high := range source[1:][:len(out)] {
		out[i] |= ((low>>shift | high<<1<<(63-shift)) ^ flip) & guard[i]
		low = high
	}
}
