package bench

// Each family grows one thing, and its verdicts follow from how it is built.

import (
	"fmt"
	"math/big"
	"strings"

	"ocasmt/solver"
)

type family struct {
	name string
	// sizes are the ones that the bare name stands for.
	sizes       []int
	least, most int
	// extension is that of the family's format.
	extension string
	build     func(w *writer, n int)
}

var families = []family{
	{"divisibility", []int{8, 12, 16, 20}, 1, 200, ".oca", divisibility},
	{"pipeline", []int{100, 1000, 10_000}, 2, 1_000_000, ".oca", pipeline},
	{"threshold", []int{1000, 10_000, 1_000_000}, 1, 1 << 50, ".oca", threshold},
	{"drain", []int{100, 1003, 10_004}, 1, 1 << 50, ".oca", drain},
	{"primes", []int{5, 9, 15}, 1, 300, ".oca", primes},
	{"race", []int{4, 8, 16}, 2, 1000, ".oca", func(w *writer, n int) { race(w, n, 9) }},
	{"counter", []int{1, 18, 100}, 0, 100_000, ".oca", func(w *writer, n int) { race(w, 4, n) }},
	{"lanes", []int{2, 3, 4}, 2, 500, ".oca", lanes},
	{"timers", []int{100, 43_200, 1_000_000_000}, 2, 1 << 50, ".oca", timers},
	{"pool", []int{4, 8, 16}, 1, 1000, ".smv", pool},
	{"fairpool", []int{4, 8, 12}, 1, 1000, ".smv", fairPool},
	{"flush", []int{8, 24, 64}, 1, 10_000, ".smv", flush},
	{"account", []int{100, 1000, 65_535}, 1, 1 << 30, ".smv", account},
}

// writer collects a model's text and the verdicts of its specs.
type writer struct {
	text  strings.Builder
	known verdicts
	// bounded asks a family in SMV for its variant with a bounded counter.
	bounded bool
}

func (w *writer) linef(format string, args ...any) { fmt.Fprintf(&w.text, format+"\n", args...) }

func (w *writer) spec(name string, holds bool, formula string) {
	w.linef("spec %s: %s", name, formula)
	w.known[name] = verdictOf(holds)
}

// cycle links the states prefix0 to prefix(n-1) in a ring, leaving out the steps from those before first.
func (w *writer) cycle(prefix string, first, n int) {
	for i := first; i < n; i++ {
		w.linef("%s%d -> %s%d", prefix, i, prefix, (i+1)%n)
	}
}

// askAt starts at a counter value and asks formula at "go": it must hold there, and fail with one unit more.
func (w *writer) askAt(counter *big.Int, formula string) {
	w.linef("init start %v\nstart -> go\nstart -> off\noff -> go +1", counter)
	w.spec("together", true, "EX (go & "+formula+")")
	w.spec("off_by_one", false, "EX (off & "+formula+")")
}

func verdictOf(holds bool) solver.Verdict {
	if holds {
		return solver.Holds
	}
	return solver.Fails
}

// divisibility is a fixed net with a formula of depth n that holds in "yes" exactly when 2^n divides the
// counter, and in "no" exactly when it does not.
func divisibility(w *writer, n int) {
	three := big.NewInt(3)
	w.linef("init yes %v\ninit no %v", new(big.Int).Lsh(three, uint(n)), new(big.Int).Lsh(three, uint(n-1)))
	for _, step := range []string{"q0 -> q1", "q1 -> q2", "q2 -> q3", "q3 -> q0", "q1 -> q1", "q3 -> q3", "no -> f", "f -> g", "g -> f"} {
		w.linef("%s [>0] -1", step)
	}
	w.linef("q0 -> yes\nyes -> q0\nq2 -> yes\nq1 -> no\nno -> q1\nno -> q2\nq3 -> no\nno -> q3")
	w.linef("yes -> f\nf -> sink [=0]\ng -> sink [=0]\nsink -> sink")
	double := func(f string) string {
		return "(yes | no) & EX E[(q0 | q1 | q2 | q3) & EX (" + f + ") U q0 & !EX q1]"
	}
	f := "(yes | no) & EX (f & EF (f & !EX g))"
	for range n - 1 {
		f = double(f)
	}
	w.spec("exact", true, f)
	w.spec("one_more", false, double(f))
}

// pipeline has n stages that may take or add 2. Each round adds 1, so the parity changes only between rounds.
func pipeline(w *writer, n int) {
	w.linef("init s0 0\nstate s0: first\nstate s%d: last", n-1)
	w.linef("s%d -> s0 +1\ns%[1]d -> halt [=0]\nhalt -> halt", n-1)
	for i := range n - 1 {
		w.linef("s%d -> s%d\ns%[1]d -> s%[2]d %s", i, i+1, []string{"[c >= 2] -2", "+2"}[i%2])
	}
	w.spec("recover", true, "AG EF halt")
	w.spec("must", false, "AF halt")
	w.spec("lap", true, "AG (halt | AF last)")
	w.spec("odd_lap", false, "EF (first & c % 2 = 1 & E[!last U last & c = 0])")
}

// tank fills to n, drains by sevens or by ones, and then marks every fifth step.
func tank(w *writer, n int) {
	w.linef("init fill 0\nfill -> fill [c < %d] +1\nfill -> quick [c >= %[1]d]\nfill -> slow [c >= %[1]d]", n)
	w.linef("quick -> quick [c >= 7] -7\nquick -> t0 [c < 7]\nslow -> slow [>0] -1\nslow -> t0 [=0]\nstate t0: mark")
	w.cycle("t", 0, 5)
}

func threshold(w *writer, n int) {
	tank(w, n)
	w.spec("ends", true, "AF mark")
	w.spec("rest", true, fmt.Sprintf("EF (mark & c = %d)", n%7))
	w.spec("over", false, fmt.Sprintf("EF c > %d", n))
}

func drain(w *writer, n int) {
	tank(w, n)
	w.spec("together", (n-n/7)%5 == 0, "FA mark")
}

// timers has two timers, of periods 2n and 2n + 2. They expire together if they start an even number of ticks apart.
func timers(w *writer, n int) {
	w.linef("init start 0\nstart -> even\nstart -> odd\neven -> a := 0\neven -> b := 4\nodd -> a := 0\nodd -> b := 3")
	for i, timer := range []string{"a", "b"} {
		w.linef("state %s: runs\n%[1]s -> %[1]s [c < %[2]d] +1\n%[1]s -> %[1]s [c >= %[2]d] := 0", timer, 2*(n+i)-1)
	}
	w.spec("meet", true, "EX (even & FA (runs & c = 0))")
	w.spec("never", false, "EX (odd & FA (runs & c = 0))")
}

// primes has a cycle for each of the first n primes. All are marked together first at the depth of their
// product. One more cycle is marked only when the cycle of length 2 is not.
func primes(w *writer, n int) {
	w.linef("init start 0\nstart -> root\nstart -> clash\nclash -> even0\nstate even0: mark\nstate even2: mark")
	w.cycle("even", 0, 4)
	for p := 2; n > 0; p++ {
		if big.NewInt(int64(p)).ProbablyPrime(0) {
			w.linef("root -> p%d_0\nclash -> p%[1]d_0\nstate p%[1]d_%d: mark", p, p-1)
			w.cycle(fmt.Sprintf("p%d_", p), 0, p)
			n--
		}
	}
	w.spec("meet", true, "EX (root & FA mark)")
	w.spec("never", false, "EX (clash & FA mark)")
}

// race has n lanes. Lane i takes i steps for each unit, and then marks every m-th step, with m = 2n+1.
// So they mark together exactly when m divides the counter, which starts at m × 10^digits.
func race(w *writer, n, digits int) {
	m := 2*n + 1
	w.linef("state t0: mark")
	w.cycle("t", 0, m)
	for i := 1; i <= n; i++ {
		w.linef("go -> l%d_0\nl%[1]d_0 -> t0 [=0]\nl%[1]d_0 -> l%[1]d_%d [>0] -1", i, 1%i)
		w.cycle(fmt.Sprintf("l%d_", i), 1, i)
	}
	counter := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(digits)), nil)
	w.askAt(counter.Mul(counter, big.NewInt(int64(m))), "FA mark")
}

// lanes has n lanes, each a cycle of n steps. Lane i spends i units a round, and is on watch only at step i of it.
// It goes on to be done only if it hits 0 exactly. So the watch is unbroken until all are done
// exactly when each of 1 to n divides the counter, and no single path shows that.
func lanes(w *writer, n int) {
	counter := big.NewInt(1_000_000_000)
	w.linef("state go: watch\nlost -> lost")
	for i := 1; i <= n; i++ {
		counter.Mul(counter, big.NewInt(int64(i)))
		lane, ring := fmt.Sprintf("l%d_", i), fmt.Sprintf("r%d_", i)
		w.linef("go -> %s0\n%[1]s0 -> %[1]s1 [c >= %[3]d] -%[3]d\n%[1]s0 -> %[2]s1 [=0]", lane, ring, i)
		if i > 1 {
			w.linef("%s0 -> lost [c > 0 & c < %d]", lane, i)
		}
		w.cycle(lane, 1, n)
		w.cycle(ring, 0, n)
		if i == 1 {
			w.linef("state %s0: watch\nstate %s0: watch, done", lane, ring)
		} else {
			w.linef("state %s%d: watch\nstate %s%[2]d: watch\nstate %[3]s0: done", lane, i-1, ring)
		}
	}
	w.askAt(counter, "(watch | off) UE done")
}
