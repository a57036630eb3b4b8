package encode

// The induction of Section 4: a predicate for each subformula, from those of its operands.

import (
	"fmt"

	"ocasmt/formula"
	"ocasmt/internal/analysis/ltl"
	"ocasmt/internal/analysis/system"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
)

// Part is a subformula with the name of its predicate.
type Part struct {
	Name    string
	Formula *formula.Formula
	// Claim, if it is not nil, is a true sentence: this periodic set equals the subformula's written-out predicate.
	Claim *pa.Formula
}

// Formula returns the predicate for f, and the subformulas that have a predicate, operands first.
//
// Boolean and synchronization operators are nested as written. Atoms and CTL operators are periodic
// sets, as in the paper, and ctl gives those. But where EX, AX, EF or AG stands above a
// synchronization operator it is written out too. The other CTL operators need such an operand
// as a set. It is then written both ways, with a claim that they agree, so that no synchronization
// operator is taken on trust. The same goes for a formula of LTL, which is one set.
//
// Under fairness, each set from ctl has the configurations from which no fair path starts, as does the
// predicate for f, and the encoder's system must have no step into those.
func (e *Encoder) Formula(f *formula.Formula, ctl func(*formula.Formula) system.Region) (Predicate, []Part) {
	in := induction{
		Encoder: e, ctl: ctl, unfair: ctl(&formula.Formula{Op: formula.False}),
		known: map[*formula.Formula]Predicate{}, synced: map[*formula.Formula]bool{}, survey: ltl.Survey{},
	}
	root := in.predicate(f)
	if in.unfair.IsEmpty() {
		return root, in.parts
	}
	return e.define("Spec", "no fair path starts here, or the spec's formula holds", []pa.Var{v}, func(s int) *pa.Formula {
		return in.whereFair(s, root(s).Call(v.Term()))
	}), in.parts
}

type induction struct {
	*Encoder
	ctl func(*formula.Formula) system.Region
	// unfair has the configurations from which no fair path starts. A predicate may be wrong in those.
	unfair system.Region
	known  map[*formula.Formula]Predicate
	synced map[*formula.Formula]bool
	survey ltl.Survey
	parts  []Part
}

// whereFair returns "f holds if a fair path starts in state s with counter v".
func (in *induction) whereFair(s int, f *pa.Formula) *pa.Formula {
	return pa.Or(Member(in.unfair[s], v.Term()), f)
}

// operatorNames has the operators that can be written out.
var operatorNames = map[formula.Op]string{
	formula.Not: "Not", formula.And: "And", formula.Or: "Or", formula.Implies: "Implies", formula.Iff: "Iff",
	formula.EX: "EX", formula.AX: "AX", formula.EF: "EF", formula.AG: "AG",
	formula.UA: "UA", formula.UE: "UE", formula.FA: "FA", formula.FE: "FE", formula.GA: "GA", formula.GE: "GE",
	formula.GFA: "GFA", formula.GFE: "GFE", formula.FGA: "FGA", formula.FGE: "FGE",
}

// duals gives, for an operator, the one whose negation it is on the negated operand.
var duals = map[formula.Op]formula.Op{
	formula.AX: formula.EX, formula.AG: formula.EF, formula.GA: formula.FE,
	formula.GE: formula.FA, formula.FGA: formula.GFE, formula.FGE: formula.GFA,
}

func (in *induction) hasSync(f *formula.Formula) bool {
	if f == nil {
		return false
	}
	if _, ok := in.synced[f]; !ok {
		in.synced[f] = f.Op.IsSync() || in.hasSync(f.Left) || in.hasSync(f.Right)
	}
	return in.synced[f]
}

func (in *induction) predicate(f *formula.Formula) Predicate {
	if f == nil || in.known[f] != nil {
		return in.known[f]
	}
	if kind, ok := operatorNames[f.Op]; ok && !in.survey.IsPath(f) && (!f.Op.IsTemporal() || in.hasSync(f)) {
		a, b := in.predicate(f.Left), in.predicate(f.Right)
		in.known[f] = in.operator(in.name(kind, f), f.Op, a, b)
	} else {
		in.claim(f.Left)
		in.claim(f.Right)
		in.known[f] = in.set(f)
	}
	return in.known[f]
}

// name adds a part for f.
func (in *induction) name(kind string, f *formula.Formula) string {
	name := fmt.Sprint(kind, len(in.parts)+1)
	in.parts = append(in.parts, Part{Name: name, Formula: f})
	return name
}

func (in *induction) set(f *formula.Formula) Predicate {
	return Periodic(in.name("Set", f), in.names, in.ctl(f))
}

// claim adds the set of an operand that has a synchronization operator, with the claim that it is right.
func (in *induction) claim(f *formula.Formula) {
	if !in.hasSync(f) {
		return
	}
	if in.survey.IsPath(f) {
		in.claim(f.Left)
		in.claim(f.Right)
		return
	}
	written := in.predicate(f)
	if _, ok := operatorNames[f.Op]; ok { // otherwise it is a set already, with claims of its own
		set := in.set(f)
		in.parts[len(in.parts)-1].Claim = in.every(func(s int) *pa.Formula {
			return pa.Forall(in.whereFair(s, pa.Iff(set(s).Call(v.Term()), written(s).Call(v.Term()))), v)
		})
	}
}

// operator applies op. A unary one has its operand in a.
func (e *Encoder) operator(name string, op formula.Op, a, b Predicate) Predicate {
	if dual, ok := duals[op]; ok {
		inner := e.operator(name+"-dual", dual, e.operator(name+"-negated", formula.Not, a, nil), nil)
		return e.operator(name, formula.Not, inner, nil)
	}
	define := func(comment string, body func(s int) *pa.Formula) Predicate {
		return e.define(name, comment, []pa.Var{v}, body)
	}
	someAtK := func(s int) *pa.Formula {
		return e.someOfLevel(s, v.Term(), k.Term(), w, func(t int) *pa.Formula { return a(t).Call(w.Term()) })
	}
	switch op {
	case formula.UA:
		return e.UA(name, a, b)
	case formula.UE:
		return e.UE(name, a, b)
	case formula.FA:
		return e.UA(name, Periodic("True", e.names, system.Uniform(len(e.sys), sets.All())), a)
	case formula.GFA:
		return e.GFA(name, a)
	case formula.EF, formula.FE:
		return define("EF and FE: some level k has a configuration that satisfies the operand",
			func(s int) *pa.Formula { return pa.Exists(someAtK(s), k) })
	case formula.GFE:
		return define("GFE: beyond each j there is a level k that has a configuration that satisfies the operand", func(s int) *pa.Formula {
			return pa.Forall(pa.Exists(pa.And(pa.Less(j.Term(), k.Term()), someAtK(s)), k), j)
		})
	case formula.EX:
		return define("EX: some transition leads to the operand", func(s int) *pa.Formula {
			return Step(e.sys[s], func(to int, after pa.Term) *pa.Formula { return a(to).Call(after) })
		})
	case formula.Not:
		return define("a negation", func(s int) *pa.Formula { return pa.Not(a(s).Call(v.Term())) })
	}
	return define("a Boolean connective", func(s int) *pa.Formula { return connect(op, a(s).Call(v.Term()), b(s).Call(v.Term())) })
}

func connect(op formula.Op, f, g *pa.Formula) *pa.Formula {
	switch op {
	case formula.And:
		return pa.And(f, g)
	case formula.Or:
		return pa.Or(f, g)
	case formula.Implies:
		return pa.Implies(f, g)
	default:
		return pa.Iff(f, g)
	}
}
