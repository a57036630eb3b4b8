package extract

import (
	"ocasmt/internal/bitvec"
	"ocasmt/internal/sets"
	"ocasmt/internal/system"
)

const (
	// sampleValues is how many counter values are sampled: the bits of a word.
	sampleValues = 64
	// sampleDepth is the greatest bound that is sampled, and sampleWidth the greatest counter on the way.
	sampleDepth, sampleWidth = 448, 1024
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
func (jb job) sample(care system.Region) []samples {
	w, depth := newWindow(jb.Sys), int64(sampleDepth)
	for depth*depth/2*int64(len(w.moves)) > sampleEffort {
		depth -= 1 + depth/8
	}
	all := make([]samples, len(jb.Sys))
	if depth < sampleValues {
		return all
	}
	for s := range all {
		for k := int64(0); k <= depth && !care[s].IsEmpty(); k++ {
			all[s] = append(all[s], make([]uint64, k))
		}
	}
	a, ahead, row, spare := w.row(jb.A), w.row(jb.B), w.row(nil), w.row(nil)
	for m := int64(1); m <= depth; m++ {
		jb.meter.Check()
		w.pre(spare, ahead, depth-m)
		ahead, spare = spare, ahead
		for s := range row {
			for i := range row[s] {
				row[s][i] = a[s][i] & ahead[s][i]
			}
		}
		for j := int64(0); j+m <= depth; j++ {
			if j > 0 {
				w.pre(spare, row, depth-m-j)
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

// window is a system on the counter values below sampleWidth.
type window struct {
	states int
	moves  []move
	// climb is the most that a step adds to the counter, and highest the greatest target of a reset.
	climb, highest int64
}

type move struct {
	system.Edge
	from    int
	enabled bitvec.Vector
}

func newWindow(sys system.System) window {
	w := window{states: len(sys)}
	for s, edges := range sys.Merged() {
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
func (w window) row(r system.Region) []bitvec.Vector {
	row := make([]bitvec.Vector, w.states)
	for s := range row {
		if row[s] = bitvec.New(sampleWidth); r != nil {
			r[s].AddTo(row[s], 0)
		}
	}
	return row
}

// pre sets dst to EX src, as far up as a sampled value can get in the given number of steps.
func (w window) pre(dst, src []bitvec.Vector, steps int64) {
	words := (min(sampleValues+w.highest+steps*w.climb, sampleWidth) + 63) / 64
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
