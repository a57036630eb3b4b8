package crosscheck

// What the answers to one question come to.

import (
	"fmt"
	"math/big"
	"strings"

	"ocasmt/internal/math/sets"
	"ocasmt/internal/oracle/brute"
	"ocasmt/oca"
	"ocasmt/solver"
)

// Outcome is the result of a comparison.
type Outcome string

// The outcomes.
const (
	Agree    Outcome = "agree"
	Disagree Outcome = "disagree"
	// Unknown means that nothing differs, but an engine gave no answer, or there was nothing to compare its answer with.
	Unknown Outcome = "unknown"
)

// Comparison is what the judges say of one formula.
type Comparison struct {
	Spec    oca.Spec
	Answers map[Judge]Answer
	// Brute force was conclusive for Conclusive of the Points in its window.
	Conclusive, Points int
	// Difference is where judges disagree, if they do.
	Difference *Difference

	// whole says that the formula is that of a spec, and bruteVerdict is what brute force says of it.
	whole        bool
	bruteVerdict brute.Truth
}

// Difference is a disagreement.
type Difference struct {
	// Text says where it is, and what each judge says there.
	Text string
	// Judges has enough of the judges to show it.
	Judges []Judge
}

// Outcome sums up the comparison. A secondary judge that gave no answer leaves it as it is.
func (c Comparison) Outcome() Outcome {
	if c.Difference != nil {
		return Disagree
	}
	decided := 0
	for judge, a := range c.Answers {
		if a.decided() && judge != Reversed && (judge != Cone || !c.Answers[Direct].asked()) {
			decided++
		} else if a.Verdict == solver.Unknown && !judge.secondary() {
			return Unknown
		}
	}
	if decided < 2 && c.Conclusive == 0 {
		return Unknown
	}
	return Agree
}

func (c Comparison) disagrees() bool { return c.Difference != nil }

// Unconfirmed reports whether the judges agree on a spec, but neither brute force nor a certificate could confirm its
// verdict. For a subformula, it reports whether they could confirm nothing at all.
func (c Comparison) Unconfirmed() bool {
	confirmed := c.Answers[Certificate].decided() || c.Answers[Evaluator].decided() || c.bruteVerdict != brute.Open || !c.whole && c.Conclusive > 0
	return c.Outcome() == Agree && !confirmed
}

// compareSets counts the conclusive points, and looks for a difference.
func (c *Comparison) compareSets(m *oca.Model, table brute.Table, window int64) {
	for s, state := range m.States {
		for v := range window {
			if c.Points++; table.At(s, v) != brute.Open {
				c.Conclusive++
			}
		}
		for _, v := range c.suspects(s, table, window) {
			c.note(fmt.Sprintf("in %q at %d", state.Name, v), table.At(s, v), func(a Answer) brute.Truth {
				if set, ok := a.set(s); ok {
					return brute.Of(set.Contains(big.NewInt(v)))
				}
				return brute.Open
			})
		}
	}
	c.bruteVerdict = table.Initially()
}

// compareVerdicts looks for a difference in those, and for a judge that has found a fault.
func (c *Comparison) compareVerdicts() {
	c.note("on the verdict", c.bruteVerdict, func(a Answer) brute.Truth {
		return map[solver.Verdict]brute.Truth{solver.Holds: brute.True, solver.Fails: brute.False}[a.Verdict]
	})
	for _, judge := range exactJudges {
		if fault := c.Answers[judge].fault; fault != "" && c.Difference == nil {
			c.Difference = &Difference{fmt.Sprintf("within %s: %s", judge, fault), []Judge{judge}}
		}
	}
}

// suspects returns counter values at which judges differ in state s, if they do.
func (c *Comparison) suspects(s int, table brute.Table, window int64) []int64 {
	var (
		values []int64
		first  *sets.Set
	)
	for _, judge := range exactJudges {
		given, ok := c.Answers[judge].set(s)
		switch set := sets.Set(given); {
		case !ok:
		case first == nil:
			first = &set
		case !first.Equal(set):
			values = append(values, first.FirstDifference(set))
		}
	}
	for v := int64(0); v < window && first != nil && len(values) == 0; v++ {
		for _, v := range []int64{v, 1<<60 + v} { // Some answers of brute force hold for all large values.
			if table.At(s, v)*brute.Of(first.Has(v)) == brute.False {
				values = append(values, v)
			}
		}
	}
	return values
}

// note records a difference if there is none yet, and some judges say true at the place and some false.
func (c *Comparison) note(place string, byBruteForce brute.Truth, says func(Answer) brute.Truth) {
	var texts []string
	first := map[brute.Truth]Judge{}
	hear := func(judge Judge, value brute.Truth) {
		if value != brute.Open {
			texts = append(texts, fmt.Sprint(judge, " says ", value))
			if first[value] == "" || judge == BruteForce { // Brute force is the quickest to ask again.
				first[value] = judge
			}
		}
	}
	for _, judge := range exactJudges {
		hear(judge, says(c.Answers[judge]))
	}
	if hear(BruteForce, byBruteForce); c.Difference == nil && len(first) == 2 {
		c.Difference = &Difference{place + ": " + strings.Join(texts, ", "), []Judge{first[brute.True], first[brute.False]}}
	}
}
