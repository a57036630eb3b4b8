package listing

import (
	"math/big"
	"slices"

	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/ts"
)

// This file writes a run of the automaton in the variables of the system that it was made from.

// Trace returns the run that takes path from a configuration and then, if there is one, loop for ever.
// Stale variables have values only at its start, and the step of a dead end to itself has no inputs.
func (a *Automaton) Trace(from system.Config, path, loop []pathfind.Block) *ts.Trace {
	w, t := &traceWriter{Automaton: a, at: from}, &ts.Trace{}
	t.Prefix = w.blocks(path)
	if len(loop) == 0 {
		t.Prefix = append(t.Prefix, ts.Block{Steps: []ts.Step{{State: w.state()}}, Times: big.NewInt(1)})
		return t
	}
	start := w.at
	t.Loop = w.blocks(loop)
	if w.at.Counter.Cmp(start.Counter) != 0 && slices.ContainsFunc(loop, a.resets) {
		// Only from its second round on does such a loop repeat itself.
		start, t.Prefix = w.at, append(t.Prefix, t.Loop...)
		t.Loop = w.blocks(loop)
	}
	t.LoopGain = w.gainSince(start)
	return t
}

func (a *Automaton) resets(block pathfind.Block) bool {
	return slices.ContainsFunc(block.Transitions, func(i int) bool { return i != system.Stutter && a.Transitions[i].Reset })
}

// traceWriter follows a run.
type traceWriter struct {
	*Automaton
	at      system.Config
	started bool
}

func (w *traceWriter) blocks(run []pathfind.Block) (blocks []ts.Block) {
	one := big.NewInt(1)
	for _, block := range run {
		times := block.Times
		if times.Cmp(one) > 0 && (w.resets(block) || !w.started && len(w.graph.model.Stale) > 0) {
			blocks, times = append(blocks, ts.Block{Steps: w.round(block), Times: one}), new(big.Int).Sub(times, one)
		}
		start := w.at
		written := ts.Block{Steps: w.round(block), Times: times}
		if times.Cmp(one) > 0 {
			written.Gain = w.gainSince(start)
			gain := new(big.Int).Sub(w.at.Counter, start.Counter)
			w.at.Counter = gain.Add(start.Counter, gain.Mul(gain, times))
		}
		blocks = append(blocks, written)
	}
	return blocks
}

// round takes the steps of a block once.
func (w *traceWriter) round(block pathfind.Block) (steps []ts.Step) {
	for _, i := range block.Transitions {
		step := ts.Step{State: w.state()}
		if i != system.Stutter {
			t, counter := w.Transitions[i], big.NewInt(w.Transitions[i].Update)
			if step.Inputs = ts.NewValuation(w.graph.model.Inputs, w.graph.inputs[w.inputs[i]].values); !t.Reset {
				counter.Add(counter, w.at.Counter)
			}
			w.at = system.Config{State: t.To, Counter: counter}
		}
		steps = append(steps, step)
	}
	return steps
}

func (w *traceWriter) state() ts.Valuation {
	m := w.graph.model
	state := ts.NewValuation(m.Finite, w.graph.state(w.at.State))
	if m.Counter != nil {
		state[m.Counter] = w.Value(w.at.State, w.at.Counter)
	}
	for v := range state {
		if v.IsHidden() || w.started && m.IsStale(v) {
			delete(state, v)
		}
	}
	w.started = true
	return state
}

// gainSince returns by how much the integer has grown since an earlier configuration in the same state.
func (w *traceWriter) gainSince(start system.Config) ts.Valuation {
	gain := new(big.Int).Sub(w.Value(w.at.State, w.at.Counter), w.Value(start.State, start.Counter))
	if gain.Sign() == 0 {
		return nil
	}
	return ts.Valuation{w.graph.model.Counter: gain}
}
