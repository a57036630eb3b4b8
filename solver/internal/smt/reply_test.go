package smt

import (
	"bufio"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
	"unicode"
)

var replies = []struct{ output, reply, problem string }{
	{"sat\nend-1\n", "sat", ""},
	{"success\r\n; a remark\r\nunsat\r\n\"end-1\"\r\n", "unsat", ""},
	{"((v 3)\n (|x y| 12))\nend-1", "((v 3) (x y 12))", ""},
	{"(error \"line 3: unknown constant\")\nsat\nend-1\n", "", "reported an error: line 3: unknown constant"},
	{"sat\n(error \"Parse Error: (\n\n  here\n\")\n", "", "reported an error: Parse Error: ( here"},
	{"(error \"out of memory\")\n", "", "ran out of memory"},
	{"unsupported\nsat\nend-1\n", "", `printed "unsupported"`},
	{"sat\nunsat\nend-1\n", "", `printed "sat unsat"`},
	{"sat\nend-0\n", "", `printed "sat end-0"`},
	{"satisfiable\nend-1\n", "", `printed "satisfiable"`},
	{"\x1b[2Jsat\nend-1\n", "", `printed "[2Jsat"`},
	{"sat\n", "", "EOF"},
	{"((v 3)", "", "EOF"},
	{")", "", "unbalanced"},
	{strings.Repeat("(", 100), "", "unbalanced"},
}

func read(output string) (expression, error) {
	return readReply(bufio.NewReader(strings.NewReader(output)), "end-1")
}

func TestReadReply(t *testing.T) {
	for _, c := range replies {
		reply, err := read(c.output)
		if reply.String() != c.reply || (err == nil) != (c.problem == "") || err != nil && !strings.Contains(err.Error(), c.problem) {
			t.Errorf("%q: got %q and %v, want %q and %q", c.output, reply, err, c.reply, c.problem)
		}
	}
}

func TestValues(t *testing.T) {
	for output, want := range map[string]string{
		"((v 0) (k 9223372036854775807))": "[0 9223372036854775807]",
		"((v 0) (k 9223372036854775808))": "[0 9223372036854775808]",
		"((v 0) (k (- 1)))":               "[]",
		"((v 0) (k -1))":                  "[]",
		"((v 0) (k 1.5))":                 "[]",
		"((v 0) k)":                       "[]",
		"((v 0))":                         "[]",
		"sat":                             "[]",
	} {
		reply, _ := read(output + " end-1")
		if got, err := values(reply, 2); fmt.Sprint(got) != want || (err == nil) != (want != "[]") {
			t.Errorf("%s: got %v and %v", output, got, err)
		}
	}
}

func FuzzReply(f *testing.F) {
	for _, c := range replies {
		f.Add(c.output)
	}
	f.Fuzz(func(t *testing.T, output string) {
		reply, err := read(output)
		if err == nil {
			if !strings.Contains(output, "end-1") || !strings.Contains(output, reply.atom) ||
				!reply.isList && !slices.Contains([]string{"sat", "unsat", "unknown"}, reply.atom) {
				t.Fatalf("accepted %q", reply)
			}
			var numbers []*big.Int
			numbers, err = values(reply, len(reply.list))
			if slices.ContainsFunc(numbers, func(n *big.Int) bool { return n.Sign() < 0 }) {
				t.Fatalf("read %v", numbers)
			}
		}
		if err != nil && (len(err.Error()) > 2000 || strings.ContainsFunc(err.Error(), unicode.IsControl)) {
			t.Fatalf("the reason is not one short line: %q", err)
		}
	})
}
