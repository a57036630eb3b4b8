package safety

// This file makes an invariant short, for whoever reads it and for the solver that checks it.

import (
	"fmt"
	"slices"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
)

// needed returns some of the lemmas that are enough for the proof.
// Starting from none, it adds those that the solver has used to prove the ones so far.
func (q *question) needed(meter *budget.Meter, found finding) (kept []*ts.Term) {
	if len(found.lemmas) <= 1 {
		return found.lemmas
	}
	d, b := q.talk(meter, smt.Config{Cores: true}), q.builder(meter)
	defer d.Close()
	d.Limit = time.Second
	err := budget.Catch(func() {
		d.declare(found.depth)
		var names []string
		for i, lemma := range found.lemmas {
			names = append(names, fmt.Sprint("l", i))
			d.Sendf("(declare-fun l%d () Bool)", i)
			for k := range found.depth {
				d.Sendf("(assert (=> l%d %s))", i, d.frames.At(lemma, k))
			}
		}
		for {
			d.Send("(push 1)")
			for _, c := range (proof{b.And(b.And(kept...), q.good), q.invar, q.trans, q.bad}).breach(b, found.depth) {
				d.assert(c.condition, c.frame)
			}
			if !d.possible() {
				return
			}
			core, before := d.core(names), len(kept)
			for i, lemma := range found.lemmas {
				if slices.Contains(core, names[i]) && !slices.Contains(kept, lemma) {
					kept = append(kept, lemma)
				}
			}
			if len(kept) == before {
				budget.Stop(errGaveUp)
			}
			d.Send("(pop 1)")
		}
	})
	if err != nil {
		return found.lemmas
	}
	return kept
}

// core returns a few of the assumptions with which the assertions cannot hold, or nil if they can with all.
func (d *dialogue) core(assumptions []string) (core []string) {
	if d.possible(assumptions...) {
		return nil
	}
	for _, e := range must(d.Core(d.meter)) {
		core = append(core, e.Atom)
	}
	return core
}

// factored returns the conjunction of lemmas, in which those with the same premise share it.
func factored(b ts.Builder, lemmas []*ts.Term) *ts.Term {
	var parts, premises []*ts.Term
	conclusions := map[*ts.Term][]*ts.Term{}
	own := adopter(b)
	for _, lemma := range lemmas {
		if lemma = own(lemma); lemma.Op != ts.Or {
			parts = append(parts, lemma)
			continue
		}
		premise := lemma.Args[0]
		if conclusions[premise] == nil {
			premises = append(premises, premise)
		}
		conclusions[premise] = append(conclusions[premise], b.Or(lemma.Args[1:]...))
	}
	for _, premise := range premises {
		parts = append(parts, b.Or(premise, factored(b, conclusions[premise])))
	}
	return b.And(parts...)
}

// adopter returns a function that makes terms anew with b, so that equal ones are one object.
func adopter(b ts.Builder) func(*ts.Term) *ts.Term {
	return b.Rewriter(func(t *ts.Term) *ts.Term {
		switch {
		case t.Op == ts.Var:
			return b.Read(t.Variable, t.Time)
		case t.Op == ts.Const && t.Type == ts.Number:
			return b.Number(t.Value)
		case t.Op == ts.Const && t.Type == ts.Symbol:
			return b.Symbol(t.Value)
		case t.Op == ts.Const && t.Type == ts.Word:
			return b.WordConstant(t.Word, t.Big)
		}
		return nil
	})
}
