package brute

// The tableau of an LTL formula, in the manner of Clarke, Grumberg and Hamaguchi, with no simplification.
//
// The formula is rewritten to atoms, !, &, X, U, Y and S. A guess has a bit for each atom, which is its value now; for each
// X a and a U b, which is the value of a or of a U b at the next position; and for each Y a and a S b, likewise at the
// position before. That gives every subformula a value now. Along a path, a sequence of guesses is the true one exactly if
// the atoms are right, neighbours fit, the first has no past, and no U waits for ever.

import "ocasmt/formula"

// maxGuessBits bounds the atoms and temporal operators of a tableau, after the bounded ones are written out.
const maxGuessBits = 14

// A part is a subformula. Its operands are indices of earlier parts.
type part struct {
	op          formula.Op // True, Name for an atom, Not, And, Next, Until, Yesterday or Since
	left, right int
	// atom is the text of an atom.
	atom string
}

// A guess has a bit for each part that is an atom or a temporal operator.
type guess uint32

// An atom is a greatest subformula without LTL.
type atom struct {
	bit    guess
	values values
}

type tableau struct {
	parts []part
	// bits has each part's bit in a guess, or 0.
	bits  []guess
	index map[part]int
	// width is the number of bits. If it is above maxGuessBits, the tableau is of no use.
	width int
	atoms []atom
	// evaluate gives the values of a formula without LTL.
	evaluate func(*formula.Formula) values
}

func (t *tableau) add(p part) int {
	i, known := t.index[p]
	if !known {
		var bit guess
		if p.op == formula.Name || p.op.IsLTL() {
			bit = 1 << t.width
			t.width++
		}
		i = len(t.parts)
		t.index[p], t.parts, t.bits = i, append(t.parts, p), append(t.bits, bit)
	}
	return i
}

func (t *tableau) apply(op formula.Op, a, b int) int { return t.add(part{op: op, left: a, right: b}) }

func (t *tableau) not(a int) int { return t.apply(formula.Not, a, 0) }

func (t *tableau) and(a, b int) int { return t.apply(formula.And, a, b) }

func (t *tableau) or(a, b int) int { return t.not(t.and(t.not(a), t.not(b))) }

// translate adds the parts of f, and returns the index of f itself.
func (t *tableau) translate(f *formula.Formula) int {
	if f == nil || t.width > maxGuessBits {
		return 0
	}
	if !f.Contains(formula.Op.IsLTL) {
		known := len(t.parts)
		i := t.add(part{op: formula.Name, atom: f.String()})
		if i == known {
			t.atoms = append(t.atoms, atom{t.bits[i], t.evaluate(f)})
		}
		return i
	}
	a, b, always := t.translate(f.Left), t.translate(f.Right), t.apply(formula.True, 0, 0)
	step, unbounded := formula.Next, formula.Until
	if f.Op.IsPast() {
		step, unbounded = formula.Yesterday, formula.Since
	}
	until := func(a, b int) int {
		if f.Op.IsBounded() {
			return t.bounded(step, f.From, f.To, a, b)
		}
		return t.apply(unbounded, a, b)
	}
	switch f.Op {
	case formula.Not:
		return t.not(a)
	case formula.And:
		return t.and(a, b)
	case formula.Or:
		return t.or(a, b)
	case formula.Implies:
		return t.or(t.not(a), b)
	case formula.Iff:
		return t.or(t.and(a, b), t.and(t.not(a), t.not(b)))
	case formula.Next, formula.Yesterday:
		return t.apply(step, a, 0)
	case formula.WeakYesterday:
		return t.not(t.apply(step, t.not(a), 0))
	case formula.Until, formula.Since, formula.BoundedUntil, formula.BoundedSince:
		return until(a, b)
	case formula.Finally, formula.Once, formula.BoundedFinally, formula.BoundedOnce:
		return until(always, a)
	case formula.Release, formula.Triggered:
		return t.not(until(t.not(a), t.not(b)))
	case formula.WeakUntil:
		return t.not(until(t.not(b), t.not(t.or(a, b))))
	default: // G and H
		return t.not(until(always, t.not(a)))
	}
}

// bounded writes out that b holds between from and to steps away, and a at each position on the way there.
func (t *tableau) bounded(step formula.Op, from, to int64, a, b int) int {
	rest := b
	for k := to - 1; k >= 0 && t.width <= maxGuessBits; k-- {
		if rest = t.and(a, t.apply(step, rest, 0)); k >= from {
			rest = t.or(b, rest)
		}
	}
	return rest
}

// A reading is what a guess implies.
type reading struct {
	// holds has the value of each part.
	holds []bool
	// One guess may follow another if its entry is the exit of that one.
	entry, exit guess
	// first says that the guess has no past.
	first bool
}

func (t *tableau) read(g guess) reading {
	r := reading{holds: make([]bool, len(t.parts)), first: true}
	for i, p := range t.parts {
		a, b, bit := r.holds[p.left], r.holds[p.right], g&t.bits[i]
		// shown is the value now of what the part's bit speaks of at a neighbouring position.
		var shown bool
		switch p.op {
		case formula.True:
			r.holds[i] = true
		case formula.Name:
			r.holds[i] = bit != 0
		case formula.Not:
			r.holds[i] = !a
		case formula.And:
			r.holds[i] = a && b
		case formula.Next, formula.Yesterday:
			r.holds[i], shown = bit != 0, a
		default:
			r.holds[i] = b || a && bit != 0
			shown = r.holds[i]
		}
		var now guess
		if shown {
			now = t.bits[i]
		}
		if p.op.IsPast() {
			r.entry, r.exit, r.first = r.entry|bit, r.exit|now, r.first && bit == 0
		} else if p.op.IsLTL() {
			r.entry, r.exit = r.entry|now, r.exit|bit
		}
	}
	return r
}
