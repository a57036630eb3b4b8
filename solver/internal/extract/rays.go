package extract

// The samples suggest a bound of UE for each value that has one, as a linear function on a progression
// of values, and the solver proves it. Without this, the solver proposes bounds whose paths have no pattern.

import (
	"math/bits"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/solver/internal/cube"
)

// pair is a counter value with a bound.
type pair struct{ v, k int64 }

func (p pair) plus(n int64, stride pair) pair {
	return pair{arith.Add(p.v, arith.Mul(n, stride.v)), arith.Add(p.k, arith.Mul(n, stride.k))}
}

func (p pair) at(step int64) cube.Point { return cube.Point{v: p.v, j: step, k: p.k} }

// ray is the pairs first + n·stride, for all n >= 0. A ray with no stride is one pair. Its bounds are at least 1.
type ray struct{ first, stride pair }

func (r ray) values() sets.Set {
	if r.stride.v == 0 {
		return sets.Single(r.first.v)
	}
	return sets.Progression(r.first.v, sets.Infinity, r.stride.v)
}

// bounds has, for each k, the sampled values for which it is a bound.
type bounds struct {
	passing []uint64
	// least is 0 for a value that has no bound.
	least [sampleValues]int64
}

func (sm samples) bounds() *bounds {
	b := &bounds{passing: make([]uint64, len(sm))}
	for k := int64(len(sm)) - 1; k > 0; k-- {
		b.passing[k] = sm.passing(k)
		for values := b.passing[k]; values != 0; values &= values - 1 {
			b.least[bits.TrailingZeros64(values)] = k
		}
	}
	return b
}

func (b *bounds) sampled(p pair) bool { return p.v < sampleValues && p.k < int64(len(b.passing)) }

func (b *bounds) passes(p pair) bool {
	return min(p.v, p.k) >= 0 && b.sampled(p) && b.passing[p.k]>>p.v&1 != 0
}

// far returns a pair of the ray that is well beyond the samples, as far as farDepth allows.
func (r ray) far() pair {
	n := min(4*sampleValues/max(r.stride.v, 1), (farDepth-r.first.k)/max(r.stride.k, 1))
	return r.first.plus(n, r.stride)
}

// rayThrough returns a ray through the least bound of a value, with as short a stride as fits.
// A ray must fit the samples, and pass beyond them up to its far pair. One that stays close to
// the least bounds is preferred, since fewer kinds of path meet it.
func (b *bounds) rayThrough(value int64, passes func(pair) bool) ray {
	const tight = 1
	least := pair{value, b.least[value]}
	for _, slack := range []int64{tight, sampleDepth} {
		for run := int64(1); run <= value; run++ {
			for rise := range least.k {
				r, ok := b.extend(least, pair{run, rise})
				for p := r.first; ok && b.sampled(p); p = p.plus(1, r.stride) {
					ok = 2*p.v < value || p.k <= b.least[p.v]+slack
				}
				for p := r.far(); ok && !b.sampled(p); p = p.plus(-1, r.stride) {
					ok = passes(p)
				}
				if ok {
					return r
				}
			}
		}
	}
	return ray{first: least}
}

// extend returns the longest ray through p, and whether it passes over a long stretch of the samples and leaves them without failing.
func (b *bounds) extend(p, stride pair) (ray, bool) {
	first, end := p, p
	for b.passes(end) {
		end = end.plus(1, stride)
	}
	for b.passes(first.plus(-1, stride)) {
		first = first.plus(-1, stride)
	}
	return ray{first, stride}, !b.sampled(end) && end.v-first.v >= max(2*stride.v, sampleValues/2)
}

// fewValues is how many open values a ray must have. Fewer are cheaper to prove one by one.
const fewValues = 6

// proveRays returns the open values for which the samples suggest a bound that the solver then proves.
func (d *decider) proveRays(w *window, sm samples, open sets.Set) (proved sets.Set) {
	b := sm.bounds()
	passes := func(p pair) bool { return w.passes(d.state, p) }
	for value := int64(sampleValues - 1); value >= 0; value-- {
		if b.least[value] > 0 && open.Has(value) && !proved.Has(value) {
			r := b.rayThrough(value, passes)
			if gained := r.values().Intersect(open).Minus(proved); gained.IsFinite() && gained.Count(sampleDepth) < fewValues {
				r = ray{first: pair{value, b.least[value]}}
			}
			if d.proves(w, r) {
				proved = proved.Union(r.values())
			} else {
				d.meter.Count(guessesRefuted, 1)
			}
		}
	}
	return proved
}

// proves reports whether W holds for each pair of the ray and each step below its bound. The pairs before the far one are
// finitely many, and would take the solver more cubes than the rest. So the window finds their paths, unless the decider is literal.
func (d *decider) proves(w *window, r ray) bool {
	passes := func(p pair) bool { return w.passes(d.state, p) }
	if d.literal {
		passes = d.passes
	}
	if r.stride == (pair{}) {
		return passes(r.first)
	}
	far := r.far()
	// The solver need not search for the first uncovered points.
	if !d.passes(far) {
		return false
	}
	for p := far; p != r.first; {
		p = p.plus(-1, r.stride)
		if !passes(p) {
			return false
		}
	}
	const n pa.Var = "n"
	along := cube.Substitution{v: n.Times(r.stride.v).Add(far.v), k: n.Times(r.stride.k).Add(far.k)}
	for gap := range d.gaps(along, pa.True, n, j) {
		at := far.plus(gap[n], r.stride).at(gap[j])
		if at[j] >= at[k] || d.covered(at) {
			budget.Stop(errInconsistent)
		}
		if !d.cover(at) {
			return false
		}
	}
	return true
}

// passes reports whether W holds for a pair at each step below its bound, and covers those points.
func (d *decider) passes(p pair) bool {
	for step := range p.k {
		d.meter.Check()
		if at := p.at(step); !d.covered(at) && !d.cover(at) {
			return false
		}
	}
	return true
}
