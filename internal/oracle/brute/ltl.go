package brute

// An LTL formula fails at a configuration if, paired with some guess that has no past and makes the formula false,
// it has a fair path in the product of the space with the formula's tableau.

import (
	"context"
	"slices"

	"ocasmt/formula"
)

// maxPairs bounds the nodes of a product.
const maxPairs = 1 << 18

type pair struct {
	node  node
	guess guess
}

// product has the pairs that can be reached from those at which the formula may fail.
type product struct {
	graph
	space    *space
	tableau  *tableau
	readings []reading
	// entering lists the guesses by their entry.
	entering map[guess][]guess
	pairs    []pair
	index    map[pair]node
}

func (e *Evaluator) ltl(ctx context.Context, f *formula.Formula) values {
	t := &tableau{index: map[part]int{}, evaluate: func(f *formula.Formula) values { return e.eval(ctx, f) }}
	root := t.translate(f)
	if t.width > maxGuessBits {
		return e.space.constant(Open)
	}
	p := newProduct(e.space, t)
	for g, r := range p.readings {
		for n := 0; n < len(e.space.moves) && r.first && !r.holds[root] && len(p.pairs) <= maxPairs; n++ {
			if at := (pair{node(n), guess(g)}); p.atomsRight(at) != False {
				p.intern(at)
			}
		}
	}
	starts := len(p.pairs)
	for len(p.moves) < len(p.pairs) {
		if len(p.pairs) > maxPairs || ctx.Err() != nil {
			return e.space.constant(Open)
		}
		p.moves = append(p.moves, p.movesFrom(p.pairs[len(p.moves)]))
	}
	p.addConstraints()
	fails := p.fairWeakUntil(ctx, p.each(func(n node) Truth { return p.atomsRight(p.pairs[n]) }), p.constant(False))
	result := e.space.constant(True)
	for i, at := range p.pairs[:starts] {
		result[at.node] = min(result[at.node], -fails[i])
	}
	return result
}

func newProduct(s *space, t *tableau) *product {
	p := &product{space: s, tableau: t, entering: map[guess][]guess{}, index: map[pair]node{}}
	for g := range guess(1) << t.width {
		r := t.read(g)
		p.readings, p.entering[r.entry] = append(p.readings, r), append(p.entering[r.entry], g)
	}
	return p
}

func (p *product) intern(at pair) node {
	n, known := p.index[at]
	if !known {
		n = node(len(p.pairs))
		p.index[at], p.pairs = n, append(p.pairs, at)
	}
	return n
}

// atomsRight says whether the pair's guess has the values that the atoms have at its node.
func (p *product) atomsRight(at pair) Truth {
	right := True
	for _, atom := range p.tableau.atoms {
		right = min(right, atom.values[at.node]*Of(at.guess&atom.bit != 0))
	}
	return right
}

func (p *product) movesFrom(at pair) []move {
	if p.atomsRight(at) == False {
		return nil
	}
	var moves []move
	for _, m := range p.space.moves[at.node] {
		for _, next := range p.entering[p.readings[at.guess].exit] {
			if !slices.ContainsFunc(m.targets, func(n node) bool { return p.atomsRight(pair{n, next}) != False }) {
				continue
			}
			targets := make([]node, len(m.targets))
			for i, n := range m.targets {
				targets[i] = p.intern(pair{n, next})
			}
			moves = append(moves, move{m.sure, targets})
		}
	}
	return moves
}

// addConstraints takes over those of the model, and adds that no U waits for ever.
func (p *product) addConstraints() {
	lift := func(a values) values { return p.each(func(n node) Truth { return a[p.pairs[n].node] }) }
	for _, c := range p.space.constraints {
		p.constraints = append(p.constraints, constraint{lift(c.often), lift(c.provided)})
	}
	for i, until := range p.tableau.parts {
		if until.op == formula.Until {
			p.constraints = append(p.constraints, constraint{provided: p.constant(True), often: p.each(func(n node) Truth {
				holds := p.readings[p.pairs[n].guess].holds
				return Of(!holds[i] || holds[until.right])
			})})
		}
	}
}
