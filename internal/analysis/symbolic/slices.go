package symbolic

import (
	"iter"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/sets"
)

// Slices divides the counter values by the control states that a region has at them, and yields each part with those states.
func (s *Space) Slices(meter *budget.Meter, r bdd.Node) iter.Seq2[sets.Set, bdd.Node] {
	return func(yield func(sets.Set, bdd.Node) bool) {
		g := s.under(meter)
		if g.finite() {
			yield(sets.All(), r)
			return
		}
		for left := g.values(r).And(g.lower()); left != bdd.False; {
			states := g.at(r, g.least(left))
			values := g.values(r.Xor(states)).Not()
			if left = left.Minus(values); !yield(g.set(values), states) {
				return
			}
		}
	}
}
