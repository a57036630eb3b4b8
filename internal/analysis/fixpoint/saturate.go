package fixpoint

import (
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/math/sets"
)

// link is an edge, with its guard cut to the window.
type link struct {
	from, to int
	update   int64
	guard    bitvec.Vector
	// A reset has fired once its target is derived.
	reset, fired bool
}

// saturation derives all that it can within a window, by a work list of words.
type saturation struct {
	universal  bool
	words      int
	rows, open []bitvec.Vector
	in, out    [][]*link
	// fresh has the bits of each word that its predecessors have not seen. The queue is a ring of those words.
	fresh        bitvec.Vector
	queue        []int
	head, queued int
}

// saturate returns what the rule derives in w from the seeds in w, using nothing else outside it
// but the targets of resets.
func (c *component) saturate(w window) []bitvec.Vector {
	n, words := len(c.sys), int((w.To-w.From)>>6)
	edges := 0
	for _, out := range c.sys {
		edges += len(out)
	}
	c.meter.Reserve(int64(words), 8*int64(4*n+edges))
	arena := make(bitvec.Vector, words*(2*n+edges))
	cut := func(set sets.Set) (row bitvec.Vector) {
		c.meter.Check()
		row, arena = arena[:words:words], arena[words:]
		set.AddTo(row, w.From)
		return row
	}
	sat := saturation{
		universal: c.universal, words: words,
		rows: make([]bitvec.Vector, n), open: make([]bitvec.Vector, n),
		in: make([][]*link, n), out: make([][]*link, n),
		fresh: make(bitvec.Vector, n*words), queue: make([]int, n*words),
	}
	links, seeded := make([]link, 0, edges), sets.Range(w.seeded.From, w.seeded.To)
	for s, out := range c.sys {
		sat.rows[s], sat.open[s] = cut(c.base[s]), cut(c.open[s])
		c.derived[s].Intersect(seeded).AddTo(sat.rows[s], w.From)
		for _, e := range out {
			links = append(links, link{s, e.To, e.Update, cut(e.Guard), e.Reset, e.Reset && c.derived[e.To].Has(e.Update)})
			l := &links[len(links)-1]
			sat.out[s], sat.in[e.To] = append(sat.out[s], l), append(sat.in[e.To], l)
		}
	}
	sat.start()
	for steps := 0; sat.queued > 0; steps++ {
		if steps&1023 == 0 {
			c.meter.Check()
		}
		sat.propagate(w.From)
	}
	return sat.rows
}

func (sat *saturation) start() {
	for s, row := range sat.rows {
		for i, word := range row {
			if word != 0 {
				sat.note(s, i, word)
			}
		}
	}
	for s, out := range sat.out {
		if sat.universal {
			sat.offerRow(s, sat.open[s])
			continue
		}
		for _, l := range out {
			if l.fired {
				sat.offerRow(s, l.guard)
			}
		}
	}
}

// propagate shows the next word's fresh bits to its predecessors.
func (sat *saturation) propagate(base int64) {
	item := sat.queue[sat.head]
	if sat.head++; sat.head == len(sat.queue) {
		sat.head = 0
	}
	sat.queued--
	s, at, fresh := item/sat.words, int64(item%sat.words)<<6, sat.fresh[item]
	sat.fresh[item] = 0
	for _, l := range sat.in[s] {
		if l.reset {
			if !l.fired && sat.rows[s].Has(l.update-base) {
				l.fired = true
				sat.offerRow(l.from, l.guard)
			}
			continue
		}
		i, shift := int((at-l.update)>>6), uint((at-l.update)&63)
		if uint(i) < uint(sat.words) {
			sat.offer(l.from, i, fresh<<shift&l.guard[i])
		}
		if high := fresh >> 1 >> (63 - shift); high != 0 && uint(i+1) < uint(sat.words) {
			sat.offer(l.from, i+1, high&l.guard[i+1])
		}
	}
}

func (sat *saturation) offerRow(s int, row bitvec.Vector) {
	for i, word := range row {
		sat.offer(s, i, word)
	}
}

// offer derives the candidates in word i of state s: all of them, or for a universal rule
// those whose every step leads to something derived.
func (sat *saturation) offer(s, i int, candidates uint64) {
	candidates &^= sat.rows[s][i]
	if sat.universal && candidates != 0 {
		candidates &= sat.open[s][i]
		for _, l := range sat.out[s] {
			if !l.reset {
				candidates &= ^l.guard[i] | sat.rows[l.to].Word(int64(i)<<6+l.update)
			} else if !l.fired {
				candidates &^= l.guard[i]
			}
		}
	}
	if candidates != 0 {
		sat.rows[s][i] |= candidates
		sat.note(s, i, candidates)
	}
}

func (sat *saturation) note(s, i int, bits uint64) {
	item := s*sat.words + i
	if sat.fresh[item] == 0 {
		tail := sat.head + sat.queued
		if tail >= len(sat.queue) {
			tail -= len(sat.queue)
		}
		sat.queue[tail] = item
		sat.queued++
	}
	sat.fresh[item] |= bits
}
