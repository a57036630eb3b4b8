package smv_test

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/math/guard"
	"ocasmt/oca"
	"ocasmt/oca/smv"
)

// starts writes the initial configurations of m: each state with the values that the integer has in it.
func starts(m *oca.Model) string {
	values := map[string][]string{}
	for _, init := range m.Inits {
		var text string
		switch {
		case m.Counter == "":
		case init.Value != nil:
			text = m.Value(init.State, init.Value).String()
		case m.Value(init.State, new(big.Int)).Sign() < 0:
			text = "-1 - c for " + guard.Describe(guard.Set(init.Guard), "c")
		default:
			text = guard.Describe(guard.Set(init.Guard), "c")
		}
		state := strings.Join(m.States[init.State].Values, " ")
		values[state] = append(values[state], text)
	}
	var lines []string
	for _, state := range slices.Sorted(maps.Keys(values)) {
		slices.Sort(values[state])
		lines = append(lines, strings.TrimSpace(state+" ["+strings.Join(values[state], ", ")+"]"))
	}
	return strings.Join(lines, "; ")
}

func leavesInitialStates(m *oca.Model) bool {
	return slices.ContainsFunc(m.Notes, func(note string) bool { return strings.HasPrefix(note, "--at leaves the initial states") })
}

const (
	semaphore = `MODULE main FROZENVAR mode : {fast, slow}; VAR sem : integer; held : 0..3;
		INIT sem >= 0 & held = 0
		DEFINE take := sem > 0 & held < 2;
		ASSIGN next(sem) := sem - toint(take); next(held) := held + toint(take);`
	overdraft = `MODULE main VAR owes : boolean; n : integer;
		ASSIGN init(owes) := FALSE; init(n) := 0; next(owes) := n < -3; next(n) := {n, n - 1};`
	transfer = `MODULE main VAR sent : integer; acked : integer; INIT sent = 0 & acked = 0
		ASSIGN next(sent) := {sent, sent + 1}; next(acked) := acked < sent ? acked + 1 : acked;`
	amplifier = `MODULE main FROZENVAR gain : integer; VAR total : integer; on : boolean; INIT gain = 5 & total = 0 & !on
		ASSIGN next(total) := total + gain; next(on) := total > 20;`
	tank = `MODULE main VAR n : integer; room : integer; even : boolean; INVAR n != 2
		ASSIGN init(n) := 0; next(n) := n + 3; room := 100 - n; even := n mod 2 = 0;`
	parity = "MODULE main VAR n : integer; even : boolean; INVAR n != 2 ASSIGN init(n) := 0; next(n) := n + 3; even := n mod 2 = 0;"
	lamp   = "MODULE main IVAR push : boolean; VAR on : boolean; ASSIGN init(on) := FALSE; next(on) := push; FAIRNESS push"
)

func TestAt(t *testing.T) {
	for _, c := range []struct {
		model, at, want string
		leaves          bool
	}{
		{semaphore, "sem=7", "fast 0 [7]; slow 0 [7]", false},
		{semaphore, "sem <= 1", "fast 0 [c <= 1]; slow 0 [c <= 1]", false},
		{semaphore, "sem in {2, 3}, sem != 2", "fast 0 [3]; slow 0 [3]", false},
		{semaphore, "mode=fast, sem=1", "fast 0 [1]; fast 1 [1]; fast 2 [1]", true},
		{semaphore, "mode=fast, held=0:4", "fast 0 [4]", false},
		{semaphore, "mode=slow & held > 1", "slow 2 [0]", true},
		{semaphore, "mode=slow, held=0:[c % 2 = 1]", "slow 0 [c % 2 = 1]", false},
		{semaphore, ":[>3]", "fast 0 [c >= 4]; slow 0 [c >= 4]", false},
		{semaphore, "held=0, sem = (mode = fast ? 1 : 2)", "fast 0 [1]; slow 0 [2]", false},
		{semaphore, "take & sem < 2 & mode=fast;sem=9", "fast 0 [c = 1 | c = 9]; fast 1 [1]; slow 0 [9]", true},
		{semaphore, "sem=-2", "fast 0 [-2]; slow 0 [-2]", true},
		{overdraft, "n=0", "FALSE [0]", false},
		{overdraft, "n < -1", "FALSE [-1 - c for c >= 1]", true},
		{overdraft, "owes=true, n=5", "TRUE [5]", true},
		{transfer, "sent=9, acked=9", "[0]", false},
		{transfer, "sent=9, acked=2", "[7]", true},
		{transfer, "sent=4", "[4]", true},
		{amplifier, "total=3", "FALSE 5 [3]", true},
		{amplifier, "gain=7", "FALSE 7 [0]", true},
		{amplifier, "on, gain=7", "TRUE 7 [0]", true},
		{parity, "n in 1..4", "FALSE [c = 1 | c = 3]; TRUE [4]", true},
		// The counter is room, and n + room a constant.
		{tank, "n=7", "FALSE 100 [93]", true},
		{lamp, "on=True", "TRUE []", true},
		{lamp, "on=FALSE:0", "FALSE []", false},
		{"MODULE main VAR n : integer; ASSIGN init(n) := 2; next(n) := n;", "main:2", "[2]", false},
	} {
		for _, opts := range readings {
			opts.At = strings.Split(c.at, ";")
			m := parse(t, c.model, opts)
			if got := starts(m); got != c.want || leavesInitialStates(m) != c.leaves {
				t.Errorf("%+v: got %s with the notes %q, want %s", opts, got, m.Notes, c.want)
			}
		}
	}
}

func TestAtAnyNumberOfDigits(t *testing.T) {
	const far = "100000000000000000000000000"
	for text, at := range map[string]string{semaphore: "sem=" + far, overdraft: "n=-" + far} {
		_, value, _ := strings.Cut(at, "=")
		if m := parse(t, text, smv.Options{At: []string{at}, Representation: smv.Auto}); !strings.HasSuffix(starts(m), " ["+value+"]") {
			t.Errorf("%s: got %s", at, starts(m))
		}
	}
	if m := parse(t, parity, smv.Options{At: []string{"n=" + far + "1"}}); starts(m) != "FALSE ["+far+"1]" {
		t.Errorf("got %s", starts(m))
	}
}

func TestAtInALargeModel(t *testing.T) {
	text := "MODULE main VAR n : integer; key : array 0..39 of boolean; ASSIGN init(n) := 0; next(n) := key[0] ? n + 2 : n;" +
		repeat(40, "init(key[%[1]d]) := FALSE; -- %[2]d\n") + "SPEC AG n mod 2 = 0"
	for at, want := range map[string]string{"n = 4": "holds", "n <= 1": "fails", "key[7], n=6": "holds"} {
		if m := parse(t, text, smv.Options{At: []string{at}, Representation: smv.Auto}); verdicts(t, m)[0] != want || !leavesInitialStates(m) {
			t.Errorf("%s: got %v with the notes %q", at, verdicts(t, m), m.Notes)
		}
	}
}

func TestAtErrors(t *testing.T) {
	for _, c := range []struct{ model, at, want string }{
		{semaphore, "mod=fast", `the model has no variable "mod"; did you mean "mode"?`},
		{semaphore, "held=3", "no reachable state has these values"},
		{semaphore, "mode=off", "no reachable state has these values: off is not declared"},
		{semaphore, "sem > 3, sem < 2", "no value satisfies this"},
		{semaphore, "sem=1:2", "sem is given twice"},
		{semaphore, "sem", "expected a Boolean"},
		{semaphore, "next(sem)=1", "a start cannot use next()"},
		{semaphore, "EF sem=1", "expected a condition on one state"},
		{semaphore, " ", "expected values of variables"},
		{transfer, ":3", "the model has several integers"},
		{lamp, "push", "a start cannot use the input push"},
		{lamp, "on:3", "the model has no integer"},
	} {
		for _, opts := range readings {
			opts.At = []string{c.at}
			_, err := smv.Parse(t.Context(), "m.smv", []byte(c.model), opts)
			if !strings.HasPrefix(fmt.Sprint(err), "--at "+c.at+": "+c.want) {
				t.Errorf("%+v: got %v, want %s", opts, err, c.want)
			}
		}
	}
}
