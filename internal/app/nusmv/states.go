package nusmv

// This file prints what is asked about sets of states.

import (
	"fmt"
	"math"
	"math/big"
	"strings"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/check"
	"ocasmt/internal/ts"
)

// states returns the reachable states of m, exactly. Its spec, if it has one, is the formula.
func (s *session) states(m check.Model, withFormula bool) (check.States, error) {
	opts := check.StatesOptions{Options: s.options(), Formula: withFormula, Longest: 1}
	if opts.Explain = false; withFormula {
		opts.Longest, opts.Factored = limits.FileSize, true
	}
	states, err := check.ReachableStates(s.ctx, m, opts)
	if fault := ts.FaultOf(err); fault != nil && fault.Kind == ts.NoStart {
		none := check.Extent{Count: new(big.Int), Condition: "FALSE"}
		return check.States{Reachable: none, Initial: none, DeadEnds: none, Satisfying: none, InitialSatisfying: none}, nil
	}
	if err == nil && states.Inexact != "" {
		err = fmt.Errorf("the states cannot be counted: %s", states.Inexact)
	}
	return states, err
}

// reachable returns the reachable states of the model.
func (s *session) reachable() (check.States, error) {
	if err := s.read(); err != nil {
		return check.States{}, err
	}
	return s.states(check.Model{System: s.system}, false)
}

func (s *session) printReachable() error {
	states, err := s.reachable()
	if err != nil {
		return err
	}
	all := big.NewInt(1)
	for _, v := range s.system.Variables {
		switch {
		case v.Unbounded || all == nil:
			all = nil
		case v.Type == ts.Word:
			all.Lsh(all, uint(v.Word.Width))
		default:
			all.Mul(all, big.NewInt(v.Count(v.Low, v.High)))
		}
	}
	s.printf("reachable states: %s out of %s\n", withPower(states.Reachable.Count), withPower(all))
	return nil
}

// withPower writes a count to six digits, and as a power of two. It is nil if it is infinite.
func withPower(count *big.Int) string {
	if count == nil {
		return "inf (2^inf)"
	}
	number, mantissa := new(big.Float).SetInt(count), new(big.Float)
	exponent := number.MantExp(mantissa)
	fraction, _ := mantissa.Float64()
	return strings.ToLower(fmt.Sprintf("%.6g (2^%.6g)", number, float64(exponent)+math.Log2(fraction)))
}

// framed puts a rule above and below what is printed.
func (s *session) framed(body func() error) error {
	rule := strings.Repeat("#", 70) + "\n"
	s.printf("%s", rule)
	defer s.printf("%s", rule)
	return body()
}

// checkTotality says whether a dead end can be reached.
func (s *session) checkTotality(arguments) error {
	states, err := s.reachable()
	if err != nil {
		return err
	}
	return s.framed(func() error {
		if count := states.DeadEnds.Count; count != nil && count.Sign() == 0 {
			s.printf("The transition relation is total: No deadlock state exists\n")
		} else {
			s.printf("The transition relation is not total.\nThe transition relation is not deadlock-free.\n")
		}
		return nil
	})
}

// printAccepting prints the initial states, those in which p holds, whether they can be reached or not, and those that are both.
func (s *session) printAccepting(p *property) error {
	m := p.model(p)
	started, err := s.states(m, true)
	if err != nil {
		return err
	}
	m.System.Init = ts.Relation{}
	anywhere, err := s.states(m, true)
	if err != nil {
		return err
	}
	titles := []string{"initial", "accepting", "initial and accepting"}
	for i, set := range []check.Extent{started.Initial, anywhere.Satisfying, started.InitialSatisfying} {
		if set.Condition == "" {
			return fmt.Errorf("the %s states of %s are too long to write", titles[i], p.Name)
		}
		count := "inf"
		if set.Count != nil {
			count = set.Count.String()
		}
		s.printf("%s states: %s\nnumber of %[1]s states: %[3]s\n", titles[i], set.Condition, count)
	}
	return nil
}
