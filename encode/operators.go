package encode

import pa "ocasmt/internal/math/presburger"

// UA returns the paper's formula for a UA b. It writes k and j for the paper's ℓ and ℓ', and w for v'.
//
//	∃k. (⋁t ∃w. Path(s,v,t,w,k) ∧ b(t,w))
//	  ∧ (⋀t ∀w. Path(s,v,t,w,k) → b(t,w))
//	  ∧ ∀j<k. ⋀t ∀w. Path(s,v,t,w,j) → a(t,w)
func (e *Encoder) UA(name string, a, b Predicate) Predicate {
	const comment = "UA: for some k, all of level k satisfies the right side, and all of each level j < k the left"
	return e.define(name, comment, []pa.Var{v}, func(s int) *pa.Formula {
		return pa.Exists(pa.And(
			e.someOfLevel(s, v.Term(), k.Term(), w, func(t int) *pa.Formula { return b(t).Call(w.Term()) }),
			e.allOfLevel(s, k, b),
			pa.Forall(pa.Implies(pa.Less(j.Term(), k.Term()), e.allOfLevel(s, j, a)), j),
		), k)
	})
}

// UE returns the paper's formula for a UE b, with u for its third counter value. As printed, it holds everywhere,
// because k = 0 asks nothing. Here k = 0 asks for b now.
//
//	b(s,v) ∨ ∃k≥1. ∀j<k. ⋁t ∃w. Path(s,v,t,w,j) ∧ a(t,w) ∧ ⋁r ∃u. Path(t,w,r,u,k-j) ∧ b(r,u)
func (e *Encoder) UE(name string, a, b Predicate) Predicate {
	const comment = "UE: the right side holds now, or for some k >= 1 and each j < k, a path has the left side at step j and the right at step k"
	return e.define(name, comment, []pa.Var{v}, func(s int) *pa.Formula {
		witness := e.witnessThrough(s, a, func(t int) *pa.Formula {
			return e.someOfLevel(t, w.Term(), k.Term().Minus(j.Term()), u, func(r int) *pa.Formula { return b(r).Call(u.Term()) })
		})
		return pa.Or(b(s).Call(v.Term()), pa.Exists(pa.And(
			pa.AtMost(pa.Number(1), k.Term()),
			pa.Forall(pa.Implies(pa.Less(j.Term(), k.Term()), witness), j),
		), k))
	})
}

// witnessThrough returns ⋁t ∃w. Path(s,v,t,w,j) ∧ a(t,w) ∧ ahead(t).
func (e *Encoder) witnessThrough(s int, a Predicate, ahead func(t int) *pa.Formula) *pa.Formula {
	return e.someOfLevel(s, v.Term(), j.Term(), w, func(t int) *pa.Formula { return pa.And(a(t).Call(w.Term()), ahead(t)) })
}

// PrintedWitness returns what UE says under its ∀j, as a relation (v, j, m) with m for k-j.
// The relation ahead must be equivalent to SomeOfLevel(b).
func (e *Encoder) PrintedWitness(a, ahead Predicate) Predicate {
	return e.define("witness", witnessComment, []pa.Var{v, j, m}, func(s int) *pa.Formula {
		return e.witnessThrough(s, a, func(t int) *pa.Formula { return ahead(t).Call(w.Term(), m.Term()) })
	})
}

// SomeOfLevel returns the innermost part of UE, ⋁r ∃u. Path(s,v,r,u,k) ∧ b(r,u), as a relation (v, k).
func (e *Encoder) SomeOfLevel(b Predicate) Predicate {
	return e.define("ahead", "from counter v, some path has the right side at step k", []pa.Var{v, k}, func(s int) *pa.Formula {
		return e.someOfLevel(s, v.Term(), k.Term(), u, func(r int) *pa.Formula { return b(r).Call(u.Term()) })
	})
}

// GFA returns the formula for GFA b, which the paper leaves out, in the same style.
//
//	∀j. ∃k>j. ⋀t ∀w. Path(s,v,t,w,k) → b(t,w)
func (e *Encoder) GFA(name string, b Predicate) Predicate {
	const comment = "GFA: beyond each j there is a level k all of which satisfies the operand"
	return e.define(name, comment, []pa.Var{v}, func(s int) *pa.Formula {
		return pa.Forall(pa.Exists(pa.And(pa.Less(j.Term(), k.Term()), e.allOfLevel(s, k, b)), k), j)
	})
}

// someOfLevel returns ⋁t ∃end. Path(s,start,t,end,depth) ∧ holds(t).
func (e *Encoder) someOfLevel(s int, start, depth pa.Term, end pa.Var, holds func(t int) *pa.Formula) *pa.Formula {
	return e.some(func(t int) *pa.Formula {
		return pa.Exists(pa.And(e.Path(s, t).Call(start, end.Term(), depth), holds(t)), end)
	})
}

// allOfLevel returns ⋀t ∀w. Path(s,v,t,w,depth) → p(t,w).
func (e *Encoder) allOfLevel(s int, depth pa.Var, p Predicate) *pa.Formula {
	return e.every(func(t int) *pa.Formula {
		return pa.Forall(pa.Implies(e.Path(s, t).Call(v.Term(), w.Term(), depth.Term()), p(t).Call(w.Term())), w)
	})
}
