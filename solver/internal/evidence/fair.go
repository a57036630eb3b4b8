package evidence

// Under fairness, a finite run shows something only if it can go on fairly. So the evidence of a failure is made
// to end in a fair loop: that of its nested evidence, as for AG (p -> AF q), or else any.

import (
	"slices"

	"ocasmt/internal/analysis/pathfind"
)

// closeLoop has the first chain of finite runs in e end in a fair loop. If flat is set, the chain becomes one run.
func (x *explainer) closeLoop(e *Evidence, flat bool) {
	chain := e.chain()
	if len(chain) == 0 {
		return
	}
	first, last := chain[0], chain[len(chain)-1]
	if len(last.Loop) == 0 && last.Missing == "" {
		at := x.end(last.config(), runOf(last.Path))
		onward := &Evidence{State: at.State, Counter: at.Counter, Reason: "a fair run goes on like this"}
		onward.try(func(e *Evidence) {
			stem, loop := x.lasso(at, x.terms.True(), x.terms)
			x.recordLasso(e, stem, loop, x.terms.True(), x.terms)
		})
		last.Because, chain, last = append(last.Because, onward), append(chain, onward), onward
	}
	if !flat {
		return
	}
	if first.Because = nil; last.Missing != "" {
		first.Missing = last.Missing
	} else if first != last && last.Fair != nil {
		var path pathfind.Run
		for _, link := range chain {
			path.Blocks = append(path.Blocks, runOf(link.Path).Blocks...)
		}
		first.try(func(e *Evidence) { x.recordLasso(e, path, runOf(last.Loop), x.terms.True(), x.terms) })
		first.Reason += ". The run goes on from there, into a fair loop"
	}
}

// chain returns pieces of evidence in e with runs, each of which starts where the one before ends.
// A loop is preferred, and ends the chain. Runs that part make none.
func (e *Evidence) chain() []*Evidence {
	if e.Parts {
		return nil
	}
	if len(e.Loop) > 0 || e.Missing != "" {
		return []*Evidence{e}
	}
	var best []*Evidence
	for _, because := range e.Because {
		if chain := because.chain(); best == nil || len(chain) > 0 && len(best[len(best)-1].Loop) == 0 && len(chain[len(chain)-1].Loop) > 0 {
			best = chain
		}
	}
	if e.Path == nil {
		return best
	}
	return slices.Insert(best, 0, e)
}

func runOf(blocks []Block) (run pathfind.Run) {
	for _, b := range blocks {
		run.Blocks = append(run.Blocks, pathfind.Block(b))
	}
	return run
}
