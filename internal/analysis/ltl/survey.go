package ltl

import "ocasmt/formula"

// Survey says which operators of LTL a formula has outside its atoms. It remembers its answers, as formulas share parts.
type Survey map[*formula.Formula]usage

type usage struct{ any, past bool }

// IsPath reports whether f has an operator of LTL, and so speaks of a path and not of a configuration.
func (s Survey) IsPath(f *formula.Formula) bool { return s.of(f).any }

// HasPast reports whether f has a past operator.
func (s Survey) HasPast(f *formula.Formula) bool { return s.of(f).past }

func (s Survey) of(f *formula.Formula) usage {
	if f == nil || f.Op.Arity() == 0 || f.Op.IsTemporal() && !f.Op.IsLTL() {
		return usage{}
	}
	u, ok := s[f]
	if !ok {
		left, right := s.of(f.Left), s.of(f.Right)
		u = usage{f.Op.IsLTL() || left.any || right.any, f.Op.IsPast() || left.past || right.past}
		s[f] = u
	}
	return u
}
