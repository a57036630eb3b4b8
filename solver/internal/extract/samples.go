package extract

import (
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

const (
	// sampleValues is how many counter values are sampled: the bits of a word.
	sampleValues = 64
	// sampleDepth is the greatest bound that is sampled, and sampleWidth the greatest counter on the way.
	sampleDepth, sampleWidth = 448, 1024
	// farDepth is the greatest bound of a single pair that is tried beyond the samples.
	farDepth = 1024
	// sampleEffort limits the rows, each of one edge, that are computed.
	sampleEffort = 5_000_000
)

// samples has W(v, j, k-j) in one state as bit v of word [k][j], for small v and k. Paths that climb
// too high are missed. So samples only suggest what to ask the solver, and no answer rests on them.
type samples [][]uint64

func (sm samples) holds(v, j, k int64) bool { return sm[k][j]>>v&1 != 0 }

// passing returns the values for which k is a bound.
func (sm samples) passing(k int64) uint64 {
	values := ^uint64(0)
	for _, word := range sm[k] {
		values &= word
	}
	return values
}

// sample returns the samples of each state that has a value in care.
func (w *window) sample(care system.Region) []samples {
	depth := int64(sampleDepth)
	for depth*depth/2*int64(len(w.moves)) > sampleEffort {
		depth -= 1 + depth/8
	}
	all := make([]samples, len(care))
	if depth < sampleValues {
		return all
	}
	for range farDepth {
		next := w.row(nil)
		w.pre(next, w.ahead[len(w.ahead)-1], sampleWidth)
		w.ahead = append(w.ahead, next)
	}
	for s := range all {
		for k := int64(0); k <= depth && !care[s].IsEmpty(); k++ {
			all[s] = append(all[s], make([]uint64, k))
		}
	}
	row, spare := w.row(nil), w.row(nil)
	for m := int64(1); m <= depth; m++ {
		w.meter.Check()
		for s := range row {
			for i := range row[s] {
				row[s][i] = w.a[s][i] & w.ahead[m][s][i]
			}
		}
		for j := int64(0); j+m <= depth; j++ {
			if j > 0 { // only as far up as a sampled value can get
				w.pre(spare, row, sampleValues+w.highest+(depth-m-j)*w.climb)
				row, spare = spare, row
			}
			for s, sm := range all {
				if sm != nil {
					sm[j+m][j] = row[s][0]
				}
			}
		}
	}
	return all
}

// window is a problem on the counter values below sampleWidth.
type window struct {
	meter  *budget.Meter
	states int
	moves  []move
	a      []bitvec.Vector
	// ahead has, for each m, where b can be m steps later. It is filled in by sample.
	ahead [][]bitvec.Vector
	// climb is the most that a step adds to the counter, and highest the greatest target of a reset.
	climb, highest int64
}

type move struct {
	system.Edge
	from    int
	enabled bitvec.Vector
}

func (jb job) newWindow() *window {
	w := &window{meter: jb.meter, states: len(jb.Sys)}
	w.a, w.ahead = w.row(jb.A), [][]bitvec.Vector{w.row(jb.B)}
	for s, edges := range jb.Sys.Merged() {
		for _, edge := range edges {
			w.moves = append(w.moves, move{edge, s, bitsOf(edge.Guard)})
			if edge.Reset {
				w.highest = max(w.highest, edge.Update)
			} else {
				w.climb = max(w.climb, edge.Update)
			}
		}
	}
	return w
}

func bitsOf(values sets.Set) bitvec.Vector {
	bits := bitvec.New(sampleWidth)
	values.AddTo(bits, 0)
	return bits
}

// row returns the part of r that is in the window. A nil r is empty.
func (w *window) row(r system.Region) []bitvec.Vector {
	row := make([]bitvec.Vector, w.states)
	for s := range row {
		if row[s] = bitvec.New(sampleWidth); r != nil {
			r[s].AddTo(row[s], 0)
		}
	}
	return row
}

// pre sets dst to EX src, for the values below end.
func (w *window) pre(dst, src []bitvec.Vector, end int64) {
	words := (min(end, sampleWidth) + 63) / 64
	for _, bits := range dst {
		clear(bits[:words])
	}
	for _, mv := range w.moves {
		from, to := dst[mv.from], src[mv.To]
		for i := range words {
			if !mv.Reset {
				from[i] |= mv.enabled[i] & to.Word(64*i+mv.Update)
			} else if to.Has(mv.Update) {
				from[i] |= mv.enabled[i]
			}
		}
	}
}

// passes reports whether W holds at each step for a pair in state s, whose bound is at most farDepth.
// It looks only at paths within the window, so it may miss some, but the answer true is a proof.
func (w *window) passes(s int, p pair) bool {
	w.meter.Check()
	if !w.ahead[p.k][s].Has(p.v) {
		return false
	}
	level, next := w.row(nil), w.row(nil)
	level[s].Add(p.v)
	for m := p.k; m > 0; m-- {
		var found uint64
		for t, bits := range level {
			for i, word := range bits {
				found |= word & w.a[t][i] & w.ahead[m][t][i]
			}
			clear(next[t])
		}
		if found == 0 {
			return false
		}
		for _, mv := range w.moves {
			for i, word := range level[mv.from] {
				switch word &= mv.enabled[i]; {
				case word == 0:
				case mv.Reset:
					next[mv.To].AddWord(mv.Update, 1)
				default:
					next[mv.To].AddWord(64*int64(i)+mv.Update, word)
				}
			}
		}
		level, next = next, level
	}
	return true
}
