package walk

// Fairness is often written into an LTL spec, as in (G F a -> G F b) & G F c -> G F d. An automaton doubles with
// each such part, but the search for fair paths takes hundreds. So they are taken out of the formula, as constraints.

import "ocasmt/formula"

// assumptions splits f into the conjuncts that are fairness constraints, and a formula for the others.
func (ts *Terms) assumptions(f signed) (constraints []Constraint[*Term], rest *formula.Formula) {
	rest = always
	for _, conjunct := range ts.operands(f, true) {
		if c, ok := ts.asConstraint(conjunct); ok {
			constraints = append(constraints, c)
		} else if conjunct.positive {
			rest = &formula.Formula{Op: formula.And, Left: rest, Right: conjunct.Formula}
		} else {
			rest = &formula.Formula{Op: formula.And, Left: rest, Right: &formula.Formula{Op: formula.Not, Left: conjunct.Formula}}
		}
	}
	return constraints, rest
}

// asConstraint reads a disjunction of any number of G F s and at most one F G s, where no s has an operator of LTL.
func (ts *Terms) asConstraint(f signed) (Constraint[*Term], bool) {
	c := Constraint[*Term]{Often: ts.Not(ts.True())}
	for _, disjunct := range ts.operands(f, false) {
		inner, outerIsG, ok := ts.underFOrG(disjunct)
		if !ok {
			return c, false
		}
		s, innerIsG, ok := ts.underFOrG(inner)
		switch {
		case !ok || innerIsG == outerIsG || ts.IsPath(s.Formula) || innerIsG && c.Strong:
			return c, false
		case outerIsG:
			c.Often = ts.Or(c.Often, ts.some(s).Term)
		default:
			c.If, c.Strong = ts.Not(ts.some(s).Term), true
		}
	}
	return c, true
}

// underFOrG returns x if f means F x or G x, and which of the two it is.
func (ts *Terms) underFOrG(f signed) (x signed, isG, ok bool) {
	f = ts.bare(f)
	return signed{f.Left, f.positive}, (f.Op == formula.Globally) == f.positive, f.Op == formula.Finally || f.Op == formula.Globally
}

// operands returns the formulas of which f is the conjunction, or else the disjunction. One without LTL is not split.
func (ts *Terms) operands(f signed, conjunction bool) (found []signed) {
	seen := map[signed]bool{}
	for pending := []signed{f}; len(pending) > 0; {
		f, pending = ts.bare(pending[len(pending)-1]), pending[:len(pending)-1]
		if seen[f] {
			continue
		}
		seen[f] = true
		if a, b, isAnd, ok := f.connective(); ok && isAnd == conjunction && ts.IsPath(f.Formula) {
			pending = append(pending, b, a)
		} else {
			found = append(found, f)
		}
	}
	return found
}
