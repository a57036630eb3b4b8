package pathfind

// A search leaves single steps on both sides of a repeated cycle, and repetitions that it wrote out.
// This file gives the same run a short form.

import (
	"encoding/binary"
	"math/big"
	"slices"
)

// maxPeriods bounds the periods that are tried at each place.
const maxPeriods = 64

// tidy returns the same steps in few moves.
func tidy(moves []move) []move {
	var absorbed, folded writer
	for _, m := range moves {
		absorbed.add(m)
	}
	for _, m := range absorbed.finish() {
		if m.repeats() {
			folded.add(m)
			continue
		}
		for _, part := range fold(m.arcs) {
			folded.add(move{m.arcs[part.at:][:part.length], big.NewInt(int64(part.times))})
		}
	}
	return folded.finish()
}

// writer gathers moves, and counts the steps beside a repeated cycle into it where they continue it.
type writer struct {
	// moves is empty or ends in a repeated move. The steps in loose follow it.
	moves []move
	loose []*arc
}

func (w *writer) add(m move) {
	if m.repeats() {
		w.addRepeated(m)
		return
	}
	for _, a := range m.arcs {
		w.loose = append(w.loose, a)
		if last := len(w.moves) - 1; last >= 0 && slices.Equal(w.loose, w.moves[last].arcs) {
			w.moves[last].times, w.loose = new(big.Int).Add(w.moves[last].times, one), nil
		}
	}
}

// addRepeated starts the cycle as early as it can: x (y x)ⁿ is (x y)ⁿ x.
func (w *writer) addRepeated(m move) {
	n, back := len(m.arcs), 0
	for back < len(w.loose) && w.loose[len(w.loose)-1-back] == m.arcs[n-1-back%n] {
		back++
	}
	w.loose = w.loose[:len(w.loose)-back]
	arcs := slices.Concat(m.arcs[n-back%n:], m.arcs[:n-back%n])
	times := new(big.Int).Add(m.times, big.NewInt(int64(back/n)))
	if last := len(w.moves) - 1; len(w.loose) == 0 && last >= 0 && slices.Equal(arcs, w.moves[last].arcs) {
		w.moves[last].times = times.Add(times, w.moves[last].times)
	} else {
		w.moves = append(w.finish(), move{arcs, times})
	}
	w.loose = slices.Clone(arcs[:back%n])
}

func (w *writer) finish() []move {
	if len(w.loose) == 0 {
		return w.moves
	}
	return append(w.moves, once(w.loose...))
}

// stretch is a part of a list: the length items from at on, times times in a row.
type stretch struct{ at, length, times int }

// fold cuts a list into stretches, taking at each place the repetition that saves most.
func fold[T comparable](list []T) []stretch {
	next, last := make([]int, len(list)), map[T]int{} // next is the next place with the same item, or 0
	for i, item := range slices.Backward(list) {
		next[i], last[item] = last[item], i
	}
	var stretches []stretch
	for at := 0; at < len(list); {
		best, tried := stretch{at, 1, 1}, 0
		for again := next[at]; again != 0 && 2*again-at <= len(list) && tried < maxPeriods; again = next[again] {
			length := again - at
			if length < best.length*(best.times-1) {
				continue // inside a repetition, no other period does better
			}
			tried++
			same := 0
			for again+same < len(list) && list[at+same] == list[again+same] {
				same++
			}
			if same/length*length > best.length*(best.times-1) {
				best = stretch{at, length, 1 + same/length}
			}
		}
		stretches, at = append(stretches, best), at+best.length*best.times
	}
	return stretches
}

// repeated returns the cycles that a tidy run repeats: its blocks, and the rows of blocks that repeat in turn.
func repeated(moves []move) [][]*arc {
	var cycles [][]*arc
	names := make([]string, len(moves))
	for i, m := range moves {
		names[i] = m.times.String() + " " + key(m.arcs)
		if m.repeats() {
			cycles = append(cycles, m.arcs)
		}
	}
	for _, part := range fold(names) {
		if part.times > 1 {
			if arcs, ok := unroll(moves[part.at:][:part.length], maxSteps/16); ok {
				cycles = append(cycles, arcs)
			}
		}
	}
	return cycles
}

// unroll writes out the steps of some moves, if there are at most limit.
func unroll(moves []move, limit int64) (arcs []*arc, ok bool) {
	for _, m := range moves {
		if !m.times.IsInt64() || m.times.Int64() > (limit-int64(len(arcs)))/int64(len(m.arcs)) {
			return nil, false
		}
		for range m.times.Int64() {
			arcs = append(arcs, m.arcs...)
		}
	}
	return arcs, true
}

func key(arcs []*arc) string {
	var name []byte
	for _, a := range arcs {
		name = binary.AppendUvarint(name, uint64(a.id))
	}
	return string(name)
}
