package syntax_test

import (
	"strings"
	"testing"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/text/source"
)

func firstSpec(t *testing.T, text string) (spec *syntax.Spec) {
	t.Helper()
	err := budget.Run(t.Context(), 0, func(meter *budget.Meter) {
		spec = syntax.Parse(meter, &source.File{Name: "m.smv", Text: "MODULE main\n" + text}).Modules[0].Specs[0]
	})
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return spec
}

func TestPSLMeansTheSameAsItsTranslation(t *testing.T) {
	for text, want := range map[string]string{
		"a":                               "LTLSPEC a",
		"always a -> eventually! b":       "LTLSPEC G (a -> (F b))",
		"never a && b || c ^ d":           "LTLSPEC G !((a & b) | (c xor d))",
		"a -> b -> c":                     "LTLSPEC (a -> b) -> c",
		"a && b | c":                      "LTLSPEC a & (b | c)",
		"X a & b -> F!c":                  "LTLSPEC (X (a & b)) -> (F !c)",
		"X!a":                             "LTLSPEC X a",
		"next a until b":                  "LTLSPEC X (a W b)",
		"X [a U b]":                       "LTLSPEC X (a U b)",
		"[a W G b]":                       "LTLSPEC a W (G b)",
		"a until! b":                      "LTLSPEC a U b",
		"a until_ b":                      "LTLSPEC a W (a & b)",
		"a until!_ b":                     "LTLSPEC a U (a & b)",
		"a before b":                      "LTLSPEC !b W (!b & a)",
		"a before!_ b":                    "LTLSPEC !b U a",
		"next![2](a)":                     "LTLSPEC F [2, 2] a",
		"next_a[0:3](a)":                  "LTLSPEC G [0, 3] a",
		"next_e![1:2](a)":                 "LTLSPEC F [1, 2] a",
		"next_event(a)(b)":                "LTLSPEC !a W (a & b)",
		"next_event!(a)[2](b)":            "LTLSPEC !a U (a & (X (!a U (a & b))))",
		"next_event_e(a)[1:2](b)":         "LTLSPEC !a W (a & (b | (X (!a W (a & b)))))",
		"next_event_a!(a)[1:2](b)":        "LTLSPEC !a U (a & (b & (X (!a U (a & b)))))",
		"forall i in {-1:0, n}: x[i].i":   "LTLSPEC x[-1].i & x[0].i & x[n].i",
		"forany i in boolean: a = i -> b": "LTLSPEC ((a = FALSE) | (a = TRUE)) -> b",
		"forall i in {1:2}: (X[i](a))":    "LTLSPEC (F [1, 1] a) & (F [2, 2] a)",
		"forall i in {-1:-1}: -i = 1":     "LTLSPEC (-(-1)) = 1",
		"select(w, 1, 0) = 0ub2_01":       "LTLSPEC w[1:0] = 0ub2_01",
		"(a ? 1 : 2) in {1, 3}":           "LTLSPEC (a ? 1 : 2) in {1, 3}",
		"case a : b; TRUE : c; esac":      "LTLSPEC case a : b; TRUE : c; esac",
		"case a : (X b); TRUE : c; esac":  "LTLSPEC (a & (X b)) | (!a & c)",
		"(X a) != b":                      "LTLSPEC (X a) xor b",
		"always {a; b} -> c":              "LTLSPEC (G (a & (X b))) -> c",
		"never {a; b[*]; c; d[*]}":        "LTLSPEC G (!(a & (X (b U c))))",
		"eventually! {a[+]; [*1]; b}":     "LTLSPEC F (a & (X (a U (TRUE & (X b)))))",
		"always {{a; b} & {c}}":           "LTLSPEC G ((a & c) & (X b))",
		"always {{a; b} && {c}}":          "LTLSPEC G FALSE",
		"always {{a[+]} : {b}}":           "LTLSPEC G ((a & (X (a U (a & b)))) | (a & b))",
		"{a[*2]}(F b)":                    "LTLSPEC a -> (X (a -> (F b)))",
		"{a} |=> {b; c}!":                 "LTLSPEC a -> (X (b & (X c)))",
		"{{a} | {b; c}} |-> {d}!":         "LTLSPEC (a -> d) & (b -> (X (c -> d)))",
		"AG a -> EX b | c":                "CTLSPEC (AG a) -> (EX (b | c))",
		"AG forall i in {1}: E[a U x[i]]": "CTLSPEC AG E[a U x[1]]",
		// A word of PSL that the model declares is a name, where a name can stand.
		"always always VAR always : boolean":          "LTLSPEC G always",
		"until until within VAR within : boolean":     "LTLSPEC until W within",
		"G X != F VAR X : t; F : t":                   "LTLSPEC G (X != F)",
		"A[x[0] U never.x] VAR A : t; never : module": "CTLSPEC A[x[0] U never.x]",
	} {
		spec := firstSpec(t, "PSLSPEC "+strings.Replace(text, " VAR", "; VAR", 1)+";")
		if spec.Problem != nil {
			t.Errorf("%s: %v", text, spec.Problem)
			continue
		}
		if got := spec.CheckedAs + " " + spec.Body.Grouped(); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
		// The printed formula must read back as the same operators.
		_, declarations, _ := strings.Cut(text, " VAR")
		if reread := body(t, want+" VAR"+declarations+strings.Repeat(";", min(1, len(declarations)))); operators(reread) != operators(spec.Body) {
			t.Errorf("%s: the operators are %s, but those of %s are %s", text, operators(spec.Body), want, operators(reread))
		}
	}
}

// operators lists the temporal operators of e, in prefix order.
func operators(e *syntax.Expr) (list string) {
	if e.Kind == syntax.Temporal {
		list = string('0' + rune(e.Op))
	}
	for _, arg := range e.Args {
		if arg.HasTemporal {
			list += operators(arg)
		}
	}
	return list
}

func TestPSLThatIsNotCheckedNamesItsOperator(t *testing.T) {
	for text, want := range map[string]string{
		"(always a) abort b":                "2:20: PSL's abort is",
		"within!_({a}, b) {c}":              "2:9: PSL's within!_ is",
		"whilenot(a) {b; c}":                "2:9: PSL's whilenot is",
		"{a; b} |=> {c}":                    "2:16: PSL's weak |=>",
		"always {a} |-> next b":             "2:20: PSL's weak |->",
		"{a; b[*]} |-> {c}!":                "2:19: PSL's [*] or [+] before |->",
		"always {a[=2]}":                    "2:18: PSL's [=] is",
		"always {a[->]}":                    "2:18: PSL's [->] is",
		"always {a[*1:inf]}":                "2:18: PSL's [*] with a range",
		"always {{a; b}[+]}":                "2:23: PSL's [+] of anything but",
		"always {a[*]; [*]}":                "2:16: PSL's [*] in a sequence that can be empty",
		"always {{a[+]} && {b}}":            "2:24: PSL's && of sequences",
		"always {a; X b}":                   "2:20: PSL's X inside a sequence",
		"always rose(a)":                    "2:16: PSL's rose is",
		"always {a}! ":                      "2:19: PSL's ! after a sequence",
		"x = {2{a, b}}":                     "2:13: PSL's {N{…}} is",
		"next_a[1:inf](a)":                  "2:9: PSL's next_a with inf",
		"next[n](a)":                        "2:14: a count or a range",
		"next_event(a)[0](b)":               "2:9: next_event counts from 1",
		"forall i[0:1] in boolean: a":       "2:9: PSL's forall over an array",
		"always EF a":                       "2:16: EF is an operator of CTL",
		"toint(X a) = 1":                    "2:9: a temporal operator is supported only",
		"always {{{a} | {b}}[*40]}":         "than the limit of 1000000",
		"next_event(a)[1000000000000](b)":   "than the limit of",
		"forall i in {0:99999999999999}: a": "than the limit of 1000000",
	} {
		spec := firstSpec(t, "PSLSPEC "+text+";")
		if spec.Body != nil || spec.CheckedAs != "" || spec.Problem == nil || !strings.Contains(spec.Problem.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, spec.Problem, want)
		}
	}
}

func TestPSLKeepsItsNameAndContext(t *testing.T) {
	spec := firstSpec(t, "PSLSPEC NAME safe := never a.b IN p.q; SPEC always")
	if spec.Name.String() != "safe" || spec.Context.String() != "p.q" || spec.Body.Args[0].Args[0].Start().String() != "m.smv:2:28" {
		t.Errorf("got %s in %s", spec.Name, spec.Context)
	}
}

func TestCompute(t *testing.T) {
	spec := firstSpec(t, "COMPUTE NAME wait := MAX [a & EX b, c = 1] IN p; COMPUTE MIN[a, b]")
	d := spec.Distance
	if spec.Body != nil || !d.IsMax || tree(d.From) != "(& a (EX b))" || tree(d.To) != "(= c 1)" || spec.Context.Text != "p" {
		t.Errorf("got %v", d)
	}
	if firstSpec(t, "COMPUTE MIN[a, b]").Distance.IsMax {
		t.Error("MIN is read as MAX")
	}
}

func TestDeepPSLIsRefused(t *testing.T) {
	for _, unit := range []string{"(", "!", "always ", "a -> ", "a ? b : ", "a ? ", "a until ", "a[", "{", "[", "{a} |-> ", "forall i in {1}: "} {
		_, err := parse(t.Context(), "MODULE main PSLSPEC "+strings.Repeat(unit, 10_002)+"a")
		if err == nil || !strings.Contains(err.Error(), "nested more deeply") {
			t.Errorf("%q: got %v", unit, err)
		}
	}
}

func FuzzPSL(f *testing.F) {
	for _, text := range []string{"always {a; b[*]; {c} : {d[+]}} |=> {e[*2]}!", "forall i in {0:2}: next_event_a(a[i])[1:2]([b U c])", "AG E[a U b ? c : d]"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := parse(t.Context(), "MODULE main PSLSPEC "+text)
		if err != nil {
			return
		}
		if spec := file.Modules[0].Specs[0]; spec.Body.Start().Offset <= 0 || spec.Body.String() == "" {
			t.Errorf("%q has no place or no text", text)
		}
	})
}

func TestPSLTellsAnArrayFromAPathQuantifier(t *testing.T) {
	spec := firstSpec(t, "VAR A : array 0..1 of boolean; PSLSPEC A[A[0] U A[1]];")
	if got := tree(spec.Body); got != "(A (index A 0) (index A 1))" {
		t.Errorf("got %s", got)
	}
}
