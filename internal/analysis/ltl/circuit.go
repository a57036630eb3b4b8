package ltl

// The symbolic tableau, after Clarke, Grumberg and Hamaguchi. A bit says that a future subformula holds
// at this position, or that a past one held at the last. Each bit is tied to its neighbour in time by
// the subformula's recurrence, such as  a U b = b | a & X (a U b).  Only an unbounded until leaves that
// two solutions, and an acceptance condition rules out the one that puts b off for ever.
//
// A bounded operator has a timer, in binary, that counts down from its nearest b and is 0 once that is out of reach.

import "math/bits"

// Circuit is an automaton whose state is Bits bits. A path satisfies the formula exactly if
// the bits can be given values at each of its positions so that
//
//   - Start holds at the first position,
//   - all of Steps hold at every position, and
//   - each of Accept holds at infinitely many.
//
// These are indices into Gates. Only Steps read the bits of the next position, and nothing reads its atoms.
// Bits that are tied to each other are numbered close together.
type Circuit struct {
	Bits int
	// Gates has each gate after its operands.
	Gates         []Gate
	Start         int
	Steps, Accept []int
}

// Gate is a Boolean function of the atoms and the bits.
type Gate struct {
	Op   GateOp
	A, B int
}

// GateOp is the function of a gate.
type GateOp uint8

// The functions of gates.
const (
	True    GateOp = iota
	Atom           // atom A holds at this position
	Bit            // bit A is set at this position
	NextBit        // bit A is set at the next position
	Not            // gate A does not hold
	And            // gates A and B both hold
	Iff            // gates A and B have the same value
)

type compiler struct {
	*Tableau
	Circuit
	numbers map[Gate]int
	// readsNext says of each gate whether it depends on the next position.
	readsNext []bool
	values    map[*node]int
}

// Circuit returns the automaton of t over bits.
func (t *Tableau) Circuit() Circuit {
	c := &compiler{Tableau: t, numbers: map[Gate]int{}, values: map[*node]int{}}
	c.Start = c.gate(True, 0, 0)
	root := c.present(c.value(t.root))
	c.Start = c.both(c.Start, root)
	c.accept(t.root, map[*node]bool{})
	return c.Circuit
}

// accept adds a condition for each unbounded until that occurs in n. One that occurs only negated needs none:
// to claim it falsely makes the formula no truer.
func (c *compiler) accept(n *node, seen map[*node]bool) {
	if n == nil || seen[n] {
		return
	}
	seen[n] = true
	if n.op == until && n.to == forever {
		c.Accept = append(c.Accept, c.either(c.not(c.value(c.within(n, 0, forever))), c.present(c.value(n.b))))
	}
	c.accept(n.a, seen)
	c.accept(n.b, seen)
}

// value returns the gate that says whether n holds at this position.
func (c *compiler) value(n *node) int {
	g, ok := c.values[n]
	if !ok {
		g = c.define(n)
		c.values[n], c.values[n.negation] = g, c.not(g)
	}
	return g
}

func (c *compiler) define(n *node) int {
	switch n.op {
	case truth:
		return c.gate(True, 0, 0)
	case atom:
		return c.gate(Atom, n.atom, 0)
	case and:
		return c.both(c.value(n.a), c.value(n.b))
	case next:
		return c.later(c.value(n.a))
	case yesterday:
		a := c.value(n.a)
		bit := c.newBit()
		c.Start = c.both(c.Start, c.not(bit))
		c.tie(c.later(bit), a)
		return bit
	case until:
		return c.defineUntil(n)
	case since:
		return c.defineSince(n)
	}
	return c.not(c.value(n.negation))
}

func (c *compiler) defineUntil(n *node) int {
	a, b := c.value(n.a), c.value(n.b)
	switch {
	case n.from > 0:
		g := c.value(c.within(n, 0, earlier(n.to, n.from)))
		for range delay(n.from) {
			g = c.both(a, c.later(g))
		}
		return g
	case n.to == 0:
		return b
	case n.to == forever:
		bit := c.newBit()
		c.tie(bit, c.either(b, c.both(a, c.later(bit))))
		return bit
	}
	now, then := c.newTimer(n.to)
	c.count(now, then, a, b, n.to)
	return c.running(now)
}

func (c *compiler) defineSince(n *node) int {
	a, b := c.value(n.a), c.value(n.b)
	if n.to == forever {
		held := c.newBit()
		holds := c.either(b, c.both(a, held))
		c.Start = c.both(c.Start, c.not(held))
		c.tie(c.later(held), holds)
		return holds
	}
	// The timer is that of the last position, for a bound of one less.
	last, now := c.newTimer(n.to - 1)
	c.Start = c.both(c.Start, c.not(c.running(last)))
	c.count(now, last, a, b, n.to-1)
	return c.either(b, c.both(a, c.running(last)))
}

// newTimer returns the digits of a number up to bound + 1, lowest first, at this position and at the next.
func (c *compiler) newTimer(bound int64) (now, then []int) {
	for range bits.Len64(uint64(bound + 1)) {
		bit := c.newBit()
		now, then = append(now, bit), append(then, c.later(bit))
	}
	return now, then
}

// running returns the gate that says that a timer is not 0.
func (c *compiler) running(timer []int) int {
	g := timer[0]
	for _, digit := range timer[1:] {
		g = c.either(g, digit)
	}
	return g
}

// count sets a timer: to bound + 1 if b holds, else to one less than source if a holds and that is running, else to 0.
func (c *compiler) count(timer, source []int, a, b int, bound int64) {
	goesOn, borrow := c.both(a, c.running(source)), c.gate(True, 0, 0)
	for i, digit := range source {
		value := c.both(goesOn, c.not(c.gate(Iff, digit, borrow)))
		if borrow = c.both(borrow, c.not(digit)); (bound+1)>>i&1 == 1 {
			c.tie(timer[i], c.either(b, value))
		} else {
			c.tie(timer[i], c.both(c.not(b), value))
		}
	}
}

// later returns the gate that says whether g holds at the next position.
func (c *compiler) later(g int) int {
	if c.Gates[g].Op == Not {
		return c.not(c.later(c.Gates[g].A))
	}
	bit := c.bitFor(g)
	return c.gate(NextBit, c.Gates[bit].A, 0)
}

// present returns a gate that equals g and does not read the next position.
func (c *compiler) present(g int) int {
	if c.readsNext[g] {
		return c.bitFor(g)
	}
	return g
}

// bitFor returns a bit that equals g.
func (c *compiler) bitFor(g int) int {
	if c.Gates[g].Op == Bit {
		return g
	}
	key := Gate{Bit, -1, g} // no gate has this form
	if _, ok := c.numbers[key]; !ok {
		bit := c.newBit()
		c.tie(bit, g)
		c.numbers[key] = bit
	}
	return c.numbers[key]
}

func (c *compiler) newBit() int {
	c.Bits++
	return c.gate(Bit, c.Bits-1, 0)
}

func (c *compiler) tie(a, b int) { c.Steps = append(c.Steps, c.gate(Iff, a, b)) }

func (c *compiler) not(a int) int {
	if c.Gates[a].Op == Not {
		return c.Gates[a].A
	}
	return c.gate(Not, a, 0)
}

func (c *compiler) both(a, b int) int {
	switch {
	case c.Gates[a].Op == True:
		return b
	case c.Gates[b].Op == True:
		return a
	}
	return c.gate(And, a, b)
}

func (c *compiler) either(a, b int) int { return c.not(c.both(c.not(a), c.not(b))) }

func (c *compiler) gate(op GateOp, a, b int) int {
	g := Gate{op, a, b}
	if _, ok := c.numbers[g]; !ok {
		readsNext := op == NextBit || op == Not && c.readsNext[a] || (op == And || op == Iff) && (c.readsNext[a] || c.readsNext[b])
		c.numbers[g], c.Gates, c.readsNext = len(c.Gates), append(c.Gates, g), append(c.readsNext, readsNext)
	}
	return c.numbers[g]
}
