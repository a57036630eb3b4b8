package tstest

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Faulty returns a random model with two invariants, in which any assignment or condition may be a fault.
func Faulty(random *rand.Rand, counter bool) string {
	return (&writer{Rand: random, counter: counter}).model()
}

// writer makes random models over the variables of Declarations.
type writer struct {
	*rand.Rand
	// numbers has the finite numbers that an expression may read.
	numbers []string
	counter bool
}

// Declarations opens each such model.
const Declarations = "MODULE main\nVAR b : boolean; r : -2..2; e : {1, 2, 5}; s : {on, 0, off}; k : 1..3;\nIVAR i : 0..2;\n"

func (w *writer) one(options ...string) string { return options[w.IntN(len(options))] }

func (w *writer) number(depth int) string {
	switch n := w.IntN(8); {
	case depth == 0 || n < 3:
		return w.one(w.one(w.numbers...), w.one("0", "1", "2", "-1"))
	case n == 3:
		return w.cases(depth, w.number)
	}
	return fmt.Sprintf("(%s %s %s)", w.number(depth-1), w.one("+", "+", "-", "-", "*", "/", "mod"), w.number(depth-1))
}

func (w *writer) cases(depth int, arm func(int) string) string {
	return fmt.Sprintf("case %s : %s; %s : %s; esac", w.boolean(depth-1), arm(depth-1), w.one("TRUE", "TRUE", w.boolean(depth-1)), arm(depth-1))
}

func (w *writer) boolean(depth int) string {
	switch n := w.IntN(8); {
	case w.counter && n == 0:
		return w.one("n > 2", "n = 0", "n mod 3 = 1", "n - 3 < r", "(n - 4) mod 2 = -1")
	case depth == 0 || n == 1:
		return w.one("b", "!b", "s = on", "s != e", "s = r", "e in {1, 5}", "r < k")
	case n == 2:
		return w.cases(depth, w.boolean)
	case n < 5:
		return fmt.Sprintf("(%s %s %s)", w.number(depth-1), w.one("=", "<", ">=", "!="), w.number(depth-1))
	}
	return fmt.Sprintf("(%s %s %s)", w.boolean(depth-1), w.one("&", "|", "|", "->", "xor"), w.boolean(depth-1))
}

func (w *writer) set(depth int) string {
	switch n := w.IntN(8); {
	case depth == 0 || n < 3:
		return w.one("1", "2", w.number(depth))
	case n == 3:
		return fmt.Sprintf("{%s, %s}", w.number(depth-1), w.number(depth-1))
	case n == 4:
		return fmt.Sprintf("(%s)..2", w.one(w.numbers...))
	}
	return w.cases(depth, w.set)
}

func (w *writer) model() string {
	var text strings.Builder
	sometimes := func(format string, value string) {
		if w.IntN(3) > 0 {
			fmt.Fprintf(&text, format+";\n", value)
		}
	}
	text.WriteString(Declarations)
	if w.counter {
		text.WriteString("VAR n : integer;\n")
	}
	w.numbers = []string{"k", "e"}
	sometimes("ASSIGN init(k) := %s", "2")
	sometimes("ASSIGN init(r) := %s", w.one("0", "1", w.one(w.numbers...)+" - 1"))
	w.numbers = append(w.numbers, "r")
	sometimes("INIT %s", w.boolean(1))
	fmt.Fprintf(&text, "INVARSPEC %s\n", w.boolean(2))
	w.numbers = append(w.numbers, "i")
	sometimes("ASSIGN next(k) := %s", w.one("k", w.set(1)))
	sometimes("ASSIGN next(r) := %s", w.set(2))
	w.numbers = append(w.numbers, "next(r)")
	sometimes("ASSIGN next(e) := %s", w.set(2))
	sometimes("ASSIGN next(b) := %s", w.boolean(2))
	sometimes("ASSIGN next(s) := %s", w.cases(1, func(int) string { return w.one("s", "on", "{off, 0}", "i") }))
	sometimes("TRANS %s", w.boolean(2))
	if w.counter {
		fmt.Fprintf(&text, "ASSIGN init(n) := 1; next(n) := %s;\n", w.cases(2, func(int) string { return w.one("n", "n + r", "n - 1", "{0, n + 2}", "k") }))
	}
	fmt.Fprintf(&text, "INVARSPEC %s\n", w.boolean(2))
	return text.String()
}
