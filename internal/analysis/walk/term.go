package walk

import (
	"ocasmt/formula"
	"ocasmt/internal/analysis/ltl"
)

// Op is a core operator. Only FairEG, Accepted and the synchronization operators heed fairness.
type Op uint8

// The core operators. A unary one keeps its operand in Left.
const (
	True Op = iota
	Atom
	DeadEnd
	Not
	And
	Or
	EX
	EU
	AU
	// BoundedEU and BoundedAU ask for Right at one of the steps From to To, and for Left at all before it.
	BoundedEU
	BoundedAU
	// FairEG asks for a path in Left that meets the model's fairness constraints.
	FairEG
	// Accepted asks for such a path that satisfies the formula of Tableau too.
	Accepted
	// UA, UE and GFA speak of the system without the configurations that are not alive.
	UA
	UE
	GFA
)

// Sync returns the synchronization operator of formulas that op is, if it is one.
func (op Op) Sync() (formula.Op, bool) {
	same, ok := syncOps[op]
	return same, ok
}

var syncOps = map[Op]formula.Op{UA: formula.UA, UE: formula.UE, GFA: formula.GFA}

// Term is a formula over the core operators. It must not be changed.
type Term struct {
	shape
	// Atoms has the terms of the atoms of Tableau.
	Atoms []*Term
	// Constraints has those that the paths of Accepted must meet: the model's, and any that the formula states.
	Constraints []Constraint[*Term]
	// source is a formula whose translation needs this term, or nil.
	source *formula.Formula
	// uses counts the terms of which this is an operand.
	uses int
}

type shape struct {
	Op          Op
	Left, Right *Term
	// Atom is the name or the counter test of an Atom.
	Atom     formula.Formula
	From, To int64
	Tableau  *ltl.Tableau
}

// pool holds each term once. Its methods build terms that ignore fairness.
type pool struct {
	byShape map[shape]*Term
	survey  ltl.Survey
	atoms   map[*formula.Formula]string
	// source is the formula being translated.
	source *formula.Formula
}

func (p *pool) intern(s shape) *Term {
	if p.byShape[s] == nil {
		p.byShape[s] = &Term{shape: s, source: p.source}
		for _, operand := range []*Term{s.Left, s.Right} {
			if operand != nil {
				operand.uses++
			}
		}
	}
	return p.byShape[s]
}

func (p *pool) apply(op Op, a, b *Term) *Term { return p.intern(shape{Op: op, Left: a, Right: b}) }

// True returns the term of all configurations.
func (p *pool) True() *Term { return p.apply(True, nil, nil) }

// DeadEnds returns the term of the configurations in which no transition is enabled.
func (p *pool) DeadEnds() *Term { return p.apply(DeadEnd, nil, nil) }

// Not returns the complement of a.
func (p *pool) Not(a *Term) *Term {
	if a.Op == Not {
		return a.Left
	}
	return p.apply(Not, a, nil)
}

// And returns the intersection of a and b.
func (p *pool) And(a, b *Term) *Term {
	switch {
	case a.Op == True:
		return b
	case b.Op == True || a == b:
		return a
	}
	return p.apply(And, a, b)
}

// Or returns the union of a and b.
func (p *pool) Or(a, b *Term) *Term {
	switch {
	case a.Op == Not && a.Left.Op == True:
		return b
	case b.Op == Not && b.Left.Op == True || a == b:
		return a
	}
	return p.apply(Or, a, b)
}
