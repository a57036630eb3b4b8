package report

// This file decides the subformulas of a spec, for their strips and diagrams.

import (
	"slices"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/app/output"
	"ocasmt/internal/base/budget"
	"ocasmt/oca"
	"ocasmt/solver"
)

// addSets adds where a spec and its subformulas hold, and the diagrams.
func (b *builder) addSets(out *spec, s oca.Spec, result solver.Result) {
	evidence, focus := result.Evidence, system.Config{State: b.model.Inits[0].State, Counter: b.model.Inits[0].Value}
	if evidence != nil && evidence.Counter != nil {
		focus = system.Config{State: evidence.State, Counter: evidence.Counter}
	}
	if result.States != nil {
		out.Whole = b.table(result, focus, b.initial)
	}
	if out.Whole != nil && out.Whole.Reason == "" {
		// The table has the answer too.
		_ = b.allowance.Run(b.began, func(meter *budget.Meter) { out.Answer = b.answer(meter, result, focus.State) })
	}
	parts, deeper := b.parts(s)
	out.Deeper, b.results[s.Formula] = deeper, result
	if len(parts) > 0 && b.checker == nil {
		var err error
		b.checker, err = solver.New(b.allowance.Context, b.model, b.opts)
		if err != nil {
			return // The verdict stands without its parts.
		}
	}
	for _, f := range parts {
		if b.ctx.Err() != nil && time.Since(b.began) > b.allowance.Timeout+output.Grace {
			out.Deeper = true
			break
		}
		if f != s.Formula {
			out.Subformulas = append(out.Subformulas, b.table(b.check(s.Name, f, parts), focus, b.everywhere))
		}
		if f.Op.IsSync() && b.model.Segments == nil && len(out.Diagrams) < maxDiagrams {
			if d := b.figure(s.Name, f, evidence, focus); d != nil {
				out.Diagrams = append(out.Diagrams, d)
			}
		}
	}
}

// parts returns the subformulas of a spec that are shown, from the outside in. Each is a formula of CTL+Sync.
// There are none where the model is exact only for its specs, or has too many states to show their sets.
func (b *builder) parts(s oca.Spec) (parts []*formula.Formula, deeper bool) {
	if m := b.model; m.Partial || m.Reduced || m.IsExcerpt() || s.Logic == oca.Invariant || s.Logic == oca.Compute || s.Formula.Op == formula.Unchecked {
		return nil, false
	}
	parts, deeper = subformulas(s.Formula)
	return slices.DeleteFunc(parts, func(f *formula.Formula) bool { return f.Contains(formula.Op.IsLTL) }), deeper
}

// check decides f. It first decides the operands that are among parts, so that one that times out does so once.
func (b *builder) check(name string, f *formula.Formula, parts []*formula.Formula) solver.Result {
	result, ok := b.results[f]
	if ok {
		return result
	}
	for _, operand := range []*formula.Formula{f.Left, f.Right} {
		if !ok && slices.Contains(parts, operand) {
			result = b.check(name, operand, parts)
			result.Formula, ok = f, result.Verdict == solver.Unknown
		}
	}
	if !ok {
		result = b.checker.Check(b.ctx, oca.Spec{Name: name, Formula: f})
	}
	b.results[f] = result
	return result
}

// subformulas returns f and its distinct subformulas, other than constants, from the outside in.
func subformulas(f *formula.Formula) (parts []*formula.Formula, deeper bool) {
	parts = []*formula.Formula{f}
	seen := map[string]bool{}
	for i := 0; i < len(parts); i++ {
		for _, operand := range []*formula.Formula{parts[i].Left, parts[i].Right} {
			if operand == nil || parts[i].Op == formula.Alias || operand.Op == formula.True || operand.Op == formula.False {
				continue
			}
			if text := operand.String(); !seen[text] {
				if len(parts) > maxSubformulas {
					return parts, true
				}
				seen[text], parts = true, append(parts, operand)
			}
		}
	}
	return parts, false
}

// within calls f with the budget of a picture.
func (b *builder) within(f func(*budget.Meter)) error {
	picture := b.allowance
	if picture.Timeout > 0 && picture.Timeout-time.Since(b.began) < pictureTime {
		return picture.Run(b.began, f)
	}
	picture.Timeout = pictureTime
	return picture.Run(time.Now(), f)
}
