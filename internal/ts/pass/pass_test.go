package pass_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"ocasmt/internal/oracle/brute"
	"ocasmt/internal/oracle/random"
	"ocasmt/internal/oracle/unfold"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/pass"
	"ocasmt/internal/ts/tstest"
)

// verdicts returns what the evaluator says of each spec of s.
func verdicts(t *testing.T, s *ts.System, prune bool) (all []brute.Truth) {
	u := unfold.New(s, unfold.Options{Prune: prune, Signed: true})
	for _, spec := range s.Specs {
		_, verdict := u.Judge(t.Context(), spec)
		all = append(all, verdict)
	}
	return all
}

func TestEachPassKeepsTheVerdicts(t *testing.T) {
	compared := 0
	for seed := range uint64(60) {
		text := random.New(seed, 20, random.Options{Constant: 4, LongestBound: 5}).SMV(seed%4 == 3)
		s, prune := tstest.System(t, text), seed%3 == 0
		want := verdicts(t, s, prune)
		compare := func(stage string, got []brute.Truth, first int) {
			for i, verdict := range got {
				if verdict*want[first+i] == brute.False {
					t.Fatalf("after %s, %s is %v in\n%s", stage, s.Specs[first+i].Name, verdict, text)
				}
				compared += int(verdict * want[first+i])
			}
		}
		influence := pass.NewInfluence(nil, s)
		for i := int(seed % 2); i < len(s.Specs); i += 2 {
			compare("the cone", verdicts(t, influence.Cut(nil, influence.Of(nil, s.Specs[i]), s.Specs[i:i+1], seed%4 < 2), prune), i)
		}
		monitored := pass.Monitors(nil, s)
		blasted := pass.Words(nil, monitored)
		compare("words", verdicts(t, blasted, prune), 0)
		if prune { // Only Idle, which the judge does not read, keeps a monitor right in a dead end that stutters.
			compare("monitors", verdicts(t, monitored, prune), 0)
			compare("relations", verdicts(t, pass.Relations(nil, blasted), prune), 0)
		}
	}
	if compared < 400 {
		t.Errorf("only %d verdicts were compared", compared)
	}
}

// wordTerm returns a random term over x and y, of their type, that may be a fault.
func wordTerm(r *rand.Rand, depth int) string {
	if depth == 0 {
		return []string{"x", "y", "x", "y", "zero", "(!zero)"}[r.IntN(6)]
	}
	forms := []string{
		"(%s + %s)", "(%s / %s)", "(%s mod %s)", "(%s & %s)", "(%s | %s)", "(%s xor %s)", "(%s << %s)", "(%s >> toint(%s))", "(%s * %s)",
		"(%s < y ? x : %s)", "case %s = x : y; bool(%s) : x; esac", "resize(extend(%s, 2) * extend(%s, 2), 3)",
	}
	return fmt.Sprintf(forms[r.IntN(len(forms))], wordTerm(r, r.IntN(depth)), wordTerm(r, depth-1))
}

func TestBitsHaveTheValuesAndTheFaultsOfWords(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for i := range 300 {
		sign := []string{"signed", "unsigned"}[i%2]
		text := fmt.Sprintf("MODULE main VAR x : %s word[3]; y : %[1]s word[3]; DEFINE zero := 0%cd3_0; INVARSPEC %s < %s",
			sign, sign[0], wordTerm(r, 3), wordTerm(r, 1))
		whole := tstest.System(t, text)
		blasted := pass.Words(nil, whole)
		for bits := range int64(64) {
			w := whole.Variables[0].Word
			state := ts.Valuation{whole.Variables[0]: w.Wrap(big.NewInt(bits)), whole.Variables[1]: w.Wrap(big.NewInt(bits >> 3))}
			for _, v := range blasted.Variables {
				state[v], _ = (&ts.Evaluator{State: state}).Value(v.Meaning)
			}
			e := ts.Evaluator{State: state}
			want, wantFault := e.Value(whole.Specs[0].Atoms[0].Condition)
			got, gotFault := e.Value(blasted.Specs[0].Atoms[0].Condition)
			if (gotFault == nil) != (wantFault == nil) || gotFault == nil && got.Cmp(want) != 0 {
				t.Fatalf("at %o: got %v and %v, want %v and %v, in\n%s", bits, got, gotFault, want, wantFault, text)
			}
		}
	}
}

func TestWideWordsAsNumbers(t *testing.T) {
	for _, sign := range []string{"signed", "unsigned"} {
		whole := tstest.System(t, "MODULE main VAR n : integer; x : "+sign+" word[64]; INVARSPEC n = toint(x)")
		blasted, n, x := pass.Words(nil, whole), whole.Variables[0], whole.Variables[1]
		for _, value := range []int64{0, 5, -1, 1e18, -1e18, 1e18 + 1, -1e18 - 1, 1 << 59, -1 << 59, 1 << 62} {
			state := ts.Valuation{n: x.Word.Wrap(big.NewInt(value)), x: x.Word.Wrap(big.NewInt(value))}
			for _, v := range blasted.Variables[1:] {
				state[v], _ = (&ts.Evaluator{State: state}).Value(v.Meaning)
			}
			for _, s := range []*ts.System{whole, blasted} {
				fits := state[x].CmpAbs(big.NewInt(1e18)) <= 0
				if equal, fault := (&ts.Evaluator{State: state}).Value(s.Specs[0].Atoms[0].Condition); (fault == nil) != fits || fits && equal.Sign() == 0 {
					t.Errorf("%s %v: got %v and %v", sign, state[x], equal, fault)
				}
			}
		}
	}
}

func TestAConeKeepsWhatEndsAPathOrMakesItUnfair(t *testing.T) {
	const model = `MODULE main VAR a : boolean; b : boolean; c : 0..3; d : 0..3; n : integer;
		ASSIGN next(a) := !a; next(b) := c = 1; `
	for _, c := range []struct {
		rest, cone, doubtful string
	}{
		{"SPEC AG a", "a", ""},
		{"SPEC AG b", "bc", ""},
		{"TRANS b | a SPEC AG a", "abc", ""},
		{"TRANS next(n) = n + c SPEC AG a", "a", ""},
		{"TRANS next(n) = n + c TRANS next(n) = d SPEC AG a", "acdn", ""},
		{"TRANS next(d) = c + 1 SPEC AG a", "acd", ""},
		{"TRANS next(n) = n / c SPEC AG a", "acn", ""},
		{"INVAR d < 3 SPEC AG a", "ad", ""},
		{"next(d) := c..2; SPEC AG a", "acd", ""},
		{"FAIRNESS b SPEC AG a", "abc", ""},
		{"FAIRNESS b INVARSPEC a", "a", ""},
		{"FAIRNESS 3 / d = 1 INVARSPEC a", "ad", ""},
		{"next(d) := c + 1; SPEC AG a", "a", "d"},
		{"init(d) := 4; SPEC AG a", "a", "d"},
		{"next(d) := case b : 1; esac; SPEC AG a", "a", "d"},
		{"next(d) := {c, (c + 1) mod 4, 0..2}; SPEC AG a", "a", ""},
	} {
		s := tstest.System(t, model+c.rest)
		influence := pass.NewInfluence(nil, s)
		var cone, doubtful string
		for _, v := range s.Variables {
			if influence.Of(nil, s.Specs[0])[v] {
				cone += v.Name
			}
			if slices.Contains(influence.Doubtful, v) {
				doubtful += v.Name
			}
		}
		if cone != c.cone || doubtful != c.doubtful {
			t.Errorf("%s: the cone is %q and the doubtful variables %q, want %q and %q", c.rest, cone, doubtful, c.cone, c.doubtful)
		}
	}
}
