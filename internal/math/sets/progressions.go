package sets

import (
	"iter"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
)

// Run is the numbers First, First+Step, … up to Last, which may be Infinity.
type Run struct{ First, Last, Step int64 }

// Set returns the numbers of r.
func (r Run) Set() Set { return Progression(r.First, r.Last+min(1, Infinity-r.Last), r.Step) }

// Progressions yields runs whose union is s. It prefers short steps, and the runs may overlap.
func (s Set) Progressions() iter.Seq[Run] {
	return func(yield func(Run) bool) {
		list := s.list()
		for i, seg := range list {
			if to := end(list, i); to-seg.start < 2*seg.period {
				if !s.intervals(seg.start, to, yield) {
					return
				}
			} else if !seg.classes(to, yield) {
				return
			}
		}
	}
}

// intervals yields the members in [from, to) as runs of step 1.
func (s Set) intervals(from, to int64, yield func(Run) bool) bool {
	gaps := s.Complement()
	for first := s.Next(from); first < to; first = s.Next(from) {
		if from = min(to, gaps.Next(first)); !yield(Run{first, from - 1, 1}) {
			return false
		}
	}
	return true
}

// classes yields the residue classes that make up s below to.
func (s segment) classes(to int64, yield func(Run) bool) bool {
	members, covered := bitvec.New(s.period), bitvec.New(s.period)
	s.addTo(members, s.start, s.start, s.start+s.period)
	for _, step := range arith.Divisors(s.period) {
		for r := members.Next(0, step); r < step; r = members.Next(r+1, step) {
			whole, useful := true, false
			for i := r; i < s.period && whole; i += step {
				whole, useful = members.Has(i), useful || !covered.Has(i)
			}
			if !whole || !useful {
				continue
			}
			for i := r; i < s.period; i += step {
				covered.Add(i)
			}
			run := Run{s.start + r, Infinity, step}
			if to != Infinity {
				run.Last = run.First + (to-1-run.First)/step*step
			}
			if !yield(run) {
				return false
			}
		}
	}
	return true
}
