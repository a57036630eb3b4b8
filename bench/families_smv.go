package bench

// The families in SMV have one integer, and a finite part that grows exponentially or has a wide range.
// Each is also written with the integer bounded, for NuSMV. The bound changes none of the verdicts.

import (
	"fmt"
	"strings"

	"ocasmt/oca"
)

// queueBound is the greatest value of the integer in most bounded variants.
const queueBound = 255

// integer returns the type of the counter, which has the given bound only in the variant for NuSMV.
func (w *writer) integer(bound int) string {
	if w.bounded {
		return fmt.Sprintf("0..%d", bound)
	}
	return "integer"
}

// fits returns a conjunct, with its "&", that keeps a new value of the counter within the bound, if there is one.
func (w *writer) fits(value string, bound int) string {
	if w.bounded {
		return fmt.Sprintf(" & %s <= %d", value, bound)
	}
	return ""
}

func (w *writer) smvSpec(logic oca.Logic, name string, holds bool, formula string) {
	w.linef("%sSPEC NAME %s := %s", strings.ToUpper(string(logic)), name, formula)
	w.known[name] = verdictOf(holds)
}

// each writes a format for 0 to n-1, and joins the results.
func each(n int, format, separator string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = fmt.Sprintf(format, i)
	}
	return strings.Join(items, separator)
}

// workers has n workers that take jobs from one queue. A step belongs to one of them, or to the producer,
// which adds two jobs until it closes.
func workers(w *writer, n int) {
	w.linef(`MODULE worker(moves, jobs)
VAR state : {idle, fetch, work, report};
DEFINE takes := moves & state = idle & jobs > 0;
ASSIGN init(state) := idle;
  next(state) := case takes : fetch; !moves | state = idle : state; state = fetch : work; state = work : {work, report}; TRUE : idle; esac;
MODULE main`)
	w.linef("VAR jobs : %s; turn : 0..%d; open : boolean;", w.integer(queueBound), n)
	w.linef("%s", each(n, "  w%d : worker(turn = %[1]d, jobs);", "\n"))
	w.linef("DEFINE quiet := %s;", each(n, "w%d.state = idle", " & "))
	w.linef("ASSIGN init(jobs) := 0; init(open) := TRUE; next(open) := open ? {TRUE, FALSE} : FALSE;")
	w.linef("  next(jobs) := case turn = %d & open%s : jobs + 2; %s : jobs - 1; TRUE : jobs; esac;",
		n, w.fits("jobs + 2", queueBound), each(n, "w%d.takes", " | "))
}

// pool has no fairness, so the queue can drain but need not.
func pool(w *writer, n int) {
	workers(w, n)
	w.smvSpec(oca.CTL, "drains", true, "AG EF (jobs = 0 & quiet)")
	w.smvSpec(oca.CTL, "must_drain", false, "AG (jobs > 5 -> AF jobs = 0)")
	w.smvSpec(oca.CTL, "reports", true, "AG (w0.state = fetch -> EF w0.state = report)")
}

// fairPool lets each worker get turns and finish its work, so the queue drains once the producer has closed.
func fairPool(w *writer, n int) {
	workers(w, n)
	w.linef("%s", each(n, "FAIRNESS turn = %d & w%[1]d.state != work", "\n"))
	w.smvSpec(oca.CTL, "drains", true, "AG (!open -> AF jobs = 0)")
	w.smvSpec(oca.LTL, "keeps_up", false, "G F jobs = 0")
	w.smvSpec(oca.LTL, "rests", true, "F !open -> F G (jobs = 0 & quiet)")
}

// flush has a disk that takes one step or two for each update, while a shift register of n bits fills with noise.
// Then the register empties, and a clock of period 3 starts. The two clocks agree when 3 divides the updates.
func flush(w *writer, n int) {
	w.linef("MODULE main\nVAR updates : %s; speed : {unknown, fast, slow}; busy : boolean; phase : 0..2;", w.integer(queueBound))
	w.linef("%s", each(n, "  b%d : boolean;", "\n"))
	w.linef("DEFINE done := speed != unknown & updates = 0; clean := phase = 2 & %s;", each(n, "!b%d", " & "))
	w.linef(`INIT updates >= 0 & speed = unknown & !busy & phase = 0
ASSIGN next(speed) := speed = unknown ? {fast, slow} : speed; next(busy) := updates > 0 & speed = slow & !busy;
  next(updates) := updates > 0 & (speed = fast | busy) ? updates - 1 : updates; next(phase) := done ? (phase + 1) mod 3 : 0;
  next(b0) := done ? FALSE : {TRUE, FALSE};`)
	for i := 1; i < n; i++ {
		w.linef("  next(b%d) := b%d;", i, i-1)
	}
	if w.smvSpec(oca.CTL, "each", true, "AF clean"); !w.bounded {
		w.smvSpec(oca.CTL, "together", false, "FA clean")
		w.smvSpec(oca.CTL, "exactly", true, "(FA clean) <-> updates mod 3 = 0")
	}
}

// account adds an amount of up to n to a balance, or takes it out.
func account(w *writer, n int) {
	w.linef("MODULE main\nVAR balance : %s; amount : 1..%d; out : boolean;", w.integer(4*n), n)
	w.linef("ASSIGN init(balance) := 0;")
	w.linef("  next(balance) := case !out%s : balance + amount; out & balance >= amount : balance - amount; TRUE : balance; esac;",
		w.fits("balance + amount", 4*n))
	w.smvSpec(oca.CTL, "empties", true, "AG EF balance = 0")
	w.smvSpec(oca.CTL, "capped", false, fmt.Sprintf("AG balance <= %d", 3*n))
}
