package diagram

import (
	"iter"
	"math/bits"
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// machine is a rule compiled to act on rows. A row has a track for each state, and then constant
// tracks: one for each distinct guard and each target of a reset.
type machine struct {
	moves [][]move
	// always has the track of Rule.Always for each universal state.
	always []int
	// gates has pairs of a state and its gate.
	gates  [][2]int
	stride int64
	// margin is the stride in words, rounded up.
	margin int
	// padded is the block that a step reads, with room for the moves to reach past both ends.
	padded row
	// cost is the number of words that a step reads for each word of a track. Work is their total so far,
	// which may not pass effort unless that is 0.
	cost, work, effort int64
	// keep is Options.Keep, and room the words that are left for it.
	keep int
	room int64
}

type move struct {
	to, guard int
	update    int64
	reset     bool
}

// newMachine compiles rule, and returns its row 0.
func newMachine(meter *budget.Meter, rule Rule) (*machine, *row) {
	m := &machine{moves: make([][]move, len(rule.Sys)), stride: rule.Sys.Stride(), cost: 1}
	m.margin = int((m.stride + 63) >> 6)
	list := slices.Clone(rule.First)
	tracks := map[string]int{}
	trackOf := func(set sets.Set) int {
		key := set.Key()
		if _, ok := tracks[key]; !ok {
			tracks[key], list = len(list), append(list, set)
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
	for s, gate := range rule.Gates {
		m.gates = append(m.gates, [2]int{s, gate})
	}
	system.Bounds(list) // stops if the periods have too large a multiple
	return m, rowOf(meter, list, m.gap())
}

// gap is how many values must lie between the bits of two blocks for a step to take them apart.
func (m *machine) gap() int64 { return int64(3*m.margin+2) << 6 }

// region returns the configurations in r.
func (m *machine) region(r *row) system.Region { return r.region(len(m.moves)) }

// region returns the values in each of the first n tracks.
func (r *row) region(n int) system.Region {
	region := make(system.Region, n)
	for s := range region {
		region[s] = r.set(s)
	}
	return region
}

// step returns the row after r. It takes over the memory of spare, if that is not nil.
// A run stays one but for a stride at each end, so each block grows by that much and is then trimmed.
func (m *machine) step(meter *budget.Meter, r, spare *row) *row {
	for i := range len(r.blocks) - 1 {
		if r.blocks[i].end()+m.gap() > r.limit(i) {
			r = newRow(meter, r.tracks, r.runs(), m.gap(), r.fill)
			break
		}
	}
	next := spare
	if next == nil {
		next = &row{tracks: r.tracks}
	}
	next.blocks = append(next.blocks[:0], r.blocks...)
	for i := range next.blocks {
		b := &next.blocks[i]
		if b.words += m.margin; i > 0 {
			b.start, b.words = b.start-int64(m.margin)<<6, b.words+m.margin
		}
		if m.work += int64(b.words) * m.cost; m.effort > 0 && m.work > m.effort {
			budget.Stop(ErrEffort)
		}
	}
	next.allocate(meter)
	for i := range next.blocks {
		b := &next.blocks[i]
		source := m.pad(meter, r, i, b)
		for s := range m.moves {
			m.fill(b.track(s), s, source, r)
		}
		for _, pair := range m.gates {
			gated := b.track(pair[0])
			for w, open := range b.track(pair[1]) {
				gated[w] &= open
			}
		}
		for t := len(m.moves); t < r.tracks; t++ {
			copy(b.track(t), source.track(t)[m.margin:])
		}
	}
	next.trim()
	return next
}

// pad returns block i of r written out around next, from a margin before it to over a margin after it.
func (m *machine) pad(meter *budget.Meter, r *row, i int, next *block) *block {
	m.padded.tracks = r.tracks
	m.padded.blocks = append(m.padded.blocks[:0], block{start: next.start - int64(m.margin)<<6, words: next.words + 2*m.margin + 1})
	m.padded.allocate(meter)
	b, padded := &r.blocks[i], &m.padded.blocks[0]
	before := int((b.start - padded.start) >> 6)
	for t := range r.tracks {
		copy(padded.track(t)[before:], b.track(t))
	}
	extend := func(b *block, from, to int) {
		for w := from; w < to; w++ {
			at := b.fold(padded.start + int64(w)<<6)
			for t := range r.tracks {
				padded.data[t*padded.pitch+w] = b.track(t).Word(at)
			}
		}
	}
	extend(&r.blocks[max(i-1, 0)], 0, before) // which is empty below 0
	extend(b, before+b.words, padded.words)
	return padded
}

// fill writes the track of state s in the row after r, for the block that source was padded for.
func (m *machine) fill(out bitvec.Vector, s int, source *block, r *row) {
	// A universal step is the existential one on the complement.
	var flip uint64
	if s < len(m.always) {
		flip = ^uint64(0)
	}
	clear(out)
	for _, mv := range m.moves[s] {
		guard := source.data[mv.guard*source.pitch+m.margin:][:len(out)]
		if mv.reset {
			if r.has(mv.to, mv.update) == (flip == 0) {
				for i := range out {
					out[i] |= guard[i]
				}
			}
			continue
		}
		target := source.data[mv.to*source.pitch+m.margin+int(mv.update>>6):][:len(out)+1]
		if mv.update&63 == 0 {
			for i, word := range target[:len(out)] {
				out[i] |= (word ^ flip) & guard[i]
			}
			continue
		}
		// One multiplication gives both halves of a shifted word, faster than two shifts do.
		factor := uint64(1) << (64 - mv.update&63)
		low, _ := bits.Mul64(target[0], factor)
		for i, word := range target[1:] {
			next, high := bits.Mul64(word, factor)
			out[i] |= ((low | high) ^ flip) & guard[i]
			low = next
		}
	}
	if s < len(m.always) {
		for i, keep := range source.track(m.always[s])[m.margin:][:len(out)] {
			out[i] = keep &^ out[i]
		}
	}
}

// rowsFrom yields first and the rows after it, n in all. Each is valid only until the next is yielded.
func (m *machine) rowsFrom(meter *budget.Meter, first *row, n int64) iter.Seq2[int64, *row] {
	return func(yield func(int64, *row) bool) {
		var spare *row
		for k, current := int64(0), first; k < n && yield(k, current) && k+1 < n; k++ {
			previous := current
			if current = m.step(meter, previous, spare); k > 0 {
				spare = previous
			}
		}
	}
}
