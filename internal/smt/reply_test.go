package smt

import (
	"fmt"
	"strings"
	"testing"
	"unicode"
)

var replies = []struct{ output, reply, problem string }{
	{"sat\nend-1\n", "sat", ""},
	{"success\r\n; a remark\r\nunsat\r\n\"end-1\"\r\n", "unsat", ""},
	{"((v 3)\n (|x y| 12))\nend-1", "((v 3) (|x y| 12))", ""},
	{"(error \"line 3: unknown constant\")\nsat\nend-1\n", "", "reported an error: line 3: unknown constant"},
	{"sat\n(error \"Parse Error: (\n\n  here\n\")\n", "", "reported an error: Parse Error: ( here"},
	{"(error \"at \" (\")", "", "reported an error: at"},
	{"(error \"out of memory\")\n", "", "ran out of memory"},
	{"unsupported\nsat\nend-1\n", "", `printed "unsupported"`},
	{"sat\nunsat\nend-1\n", "", `printed "sat unsat"`},
	{"sat\nend-0\n", "", `printed "sat end-0"`},
	{"satisfiable\nend-1\n", "", `printed "satisfiable"`},
	{"\x1b[2Jsat\nend-1\n", "", `printed "[2Jsat"`},
	{"sat\n", "", "EOF"},
	{"((v 3)", "", "unexpected EOF"},
	{"(|v", "", "unexpected EOF"},
	{")", "", "unbalanced"},
}

func read(output string) (Expr, error) {
	r := reader{strings.NewReader(output), mostAnswerBytes}
	reply, err := r.reply()
	if err == nil {
		err = r.expect("end-1", reply)
	}
	if err != nil {
		return Expr{}, err
	}
	return reply, nil
}

func TestReadReply(t *testing.T) {
	for _, c := range replies {
		reply, err := read(c.output)
		if reply.String() != c.reply || (err == nil) != (c.problem == "") || err != nil && !strings.Contains(err.Error(), c.problem) {
			t.Errorf("%q: got %q and %v, want %q and %q", c.output, reply, err, c.reply, c.problem)
		}
	}
}

// describe gives each reading of a value that succeeds.
func describe(e Expr) (text string) {
	if n, ok := e.Int(); ok {
		text += fmt.Sprint("int ", n)
	}
	if b, ok := e.Bool(); ok {
		text += fmt.Sprint("bool ", b)
	}
	if n, width, ok := e.BitVector(); ok {
		text += fmt.Sprint("word ", n, width)
	}
	return text
}

func TestValuesAreReadExactly(t *testing.T) {
	for text, want := range map[string]string{
		"9223372036854775808": "int 9223372036854775808", "(- 12)": "int -12", "true": "bool true", "false": "bool false",
		"#b0101": "word 5 4", "#x0f": "word 15 8", "(_ bv5 3)": "word 5 3",
		"-1": "", "1.5": "", "(- x)": "", "(- 1 2)": "", "()": "", "#b2": "", "#x": "", "(_ bv8 3)": "", "(_ bv1 x)": "", "|1|": "",
	} {
		parsed, err := Parse(text)
		if err != nil || len(parsed) != 1 || describe(parsed[0]) != want {
			t.Errorf("%s: got %v and %v, want %q", text, parsed, err, want)
		}
	}
}

func FuzzReply(f *testing.F) {
	for _, c := range replies {
		f.Add(c.output)
	}
	f.Fuzz(func(t *testing.T, output string) {
		reply, err := read(output)
		if err != nil {
			if len(err.Error()) > 2000 || strings.ContainsFunc(err.Error(), unicode.IsControl) {
				t.Fatalf("the reason is not one short line: %q", err)
			}
			return
		}
		if !strings.Contains(output, "end-1") || !strings.Contains(output, reply.Atom) || !reply.IsList && !isAnswer(reply) {
			t.Fatalf("accepted %q", reply)
		}
		if again, err := Parse(reply.String()); err != nil || len(again) != 1 || again[0].String() != reply.String() {
			t.Fatalf("%q reads back as %v and %v", reply, again, err)
		}
	})
}
