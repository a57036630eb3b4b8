package certify

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/oracle/certificate"
	"ocasmt/internal/oracle/random"
	"ocasmt/oca"
	"ocasmt/solver"
)

var (
	changes = flag.Int("changes", 32, "how many changes to a model, and to a claimed set, must be rejected")
	models  = flag.String("models", cases+"*/002.oca", "the models to change, as patterns with commas between them")
)

// certified is a model whose one spec has a certificate that is accepted.
type certified struct {
	model  *oca.Model
	text   string
	result solver.Result
}

// expectRejected has change spoil each model's certificate in turn. That returns false if it has left the answer as it was.
func expectRejected(t *testing.T, change func(*rand.Rand, *random.Generator, certified) (*oca.Model, string, bool)) {
	pool, r, g := newPool(t), rand.New(rand.NewPCG(1, 2)), random.New(1, 2, random.Options{Guards: true})
	var list []certified
	for pattern := range strings.SplitSeq(*models, ",") {
		for _, m := range readModels(t, pattern) {
			text := must(Find(t.Context(), m, m.Specs[0], stutter))
			list = append(list, certified{m, text, must(pool.Verify(t.Context(), m, m.Specs[0], text, stutter))})
		}
	}
	for tries, rejected := 0, 0; rejected < *changes; tries++ {
		if m, text, wrong := change(r, g, list[tries%len(list)]); wrong {
			if _, err := pool.Verify(t.Context(), m, m.Specs[0], text, stutter); !errors.Is(err, ErrRejected) || !strings.Contains(err.Error(), "obligation") {
				t.Errorf("%s, change %d: got %v", m.File, tries, err)
			}
			rejected++
		}
	}
}

func TestChangedModelIsRejected(t *testing.T) {
	expectRejected(t, func(r *rand.Rand, g *random.Generator, c certified) (*oca.Model, string, bool) {
		m := *c.model
		m.States, m.Transitions = slices.Clone(m.States), slices.Clone(m.Transitions)
		i, s := r.IntN(len(m.Transitions)), r.IntN(len(m.States))
		switch step := &m.Transitions[i]; r.IntN(7) {
		case 0:
			step.To = s
		case 1:
			step.Update++
		case 2:
			step.Guard = g.Guard()
		case 3:
			step.Reset, step.Update = true, r.Int64N(200)
		case 4:
			m.Transitions = slices.Delete(m.Transitions, i, i+1)
		case 5: // a step that only a far value can take
			far := &formula.Formula{Op: formula.Test, Relation: formula.Equal, Value: 50 + r.Int64N(1000)}
			m.Transitions = append(m.Transitions, oca.Transition{From: step.From, To: s, Guard: far})
		default:
			m.States[s].Labels = m.States[step.To].Labels
		}
		result := solve(t, &m, m.Specs[0])
		return &m, c.text, result.Verdict != solver.Unknown && !sameSets(result, c.result)
	})
}

// redefine changes the body of a function of v.
func redefine(text, symbol string, change func(body string) string) string {
	head := "(define-fun " + symbol + " ((v Int)) Bool "
	before, rest, _ := strings.Cut(text, head)
	body, after, _ := strings.Cut(rest, ")\n")
	return before + head + change(body) + ")\n" + after
}

// The claim is changed together with the set of the outermost part, so that the two still agree.
func TestChangedSetIsRejected(t *testing.T) {
	expectRejected(t, func(r *rand.Rand, _ *random.Generator, c certified) (*oca.Model, string, bool) {
		flipped := []string{
			fmt.Sprintf("(= v %d)", r.IntN(10)), fmt.Sprintf("(= v %d)", r.Int64N(1e15)), fmt.Sprintf("(> v %d)", r.IntN(1000)),
			fmt.Sprintf("(and (> v %d) (= (mod v %d) 1))", r.IntN(100), 2+r.IntN(11)),
		}[r.IntN(4)]
		flip := func(body string) string {
			return fmt.Sprintf("(or (and %[1]s (not %[2]s)) (and (not %[1]s) %[2]s))", body, flipped)
		}
		problem, s := certificate.New(nil, c.model, c.model.Specs[0], certificate.Flags{Stutter: true}), r.IntN(len(c.model.States))
		text := redefine(c.text, problem.Symbol(certificate.Function{Role: certificate.Claim}, s), flip)
		if r.IntN(8) > 0 {
			text = redefine(text, problem.Symbol(certificate.Function{Role: certificate.Set, Part: problem.Parts[len(problem.Parts)-1]}, s), flip)
		}
		return c.model, text, true
	})
}
