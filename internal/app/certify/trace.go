package certify

// This file writes the witness of a spec that fails in an SMV model. The checker wants each atom to have one value at each step
// of a block, in all rounds and laps. So a block is cut where an atom changes, and taken several rounds at a time where one alternates.

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/oracle/certificate"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
	"ocasmt/oca"
)

const (
	// mostRounds limits the rounds or laps that are made one, and mostSteps the steps that are written.
	mostRounds = 256
	mostSteps  = 100_000
)

var (
	one           = big.NewInt(1)
	errUnsettled  = fmt.Errorf("the atoms do not repeat along the trace within %d rounds, or it would have over %d steps", mostRounds, mostSteps)
	errNoWholeRun = errors.New("no single run shows that the spec fails")
)

func plus(x, y *big.Int) *big.Int  { return new(big.Int).Add(x, y) }
func times(x, y *big.Int) *big.Int { return new(big.Int).Mul(x, y) }

func scaled(gain ts.Valuation, n *big.Int) ts.Valuation {
	product := ts.Valuation{}
	for v, by := range gain {
		if by.Sign() != 0 {
			product[v] = times(by, n)
		}
	}
	return product
}

// endless returns s with one spec of LTL, which says the same as spec i, but which no finite run can refute.
func endless(s *ts.System, i int) *ts.System {
	only, spec := *s, s.Specs[i]
	f := *spec.Formula
	if f.Op == formula.AG {
		f.Op = formula.Globally
	}
	// The run must also have, infinitely often, an atom that always holds.
	going := ts.Atom{Alias: &formula.Formula{Op: formula.Alias, Name: "TRUE"}, Condition: ts.NewBuilder(nil, s.Main).Truth(true)}
	goesOn := &formula.Formula{Op: formula.Globally, Left: &formula.Formula{Op: formula.Finally, Left: going.Alias}}
	spec.Logic, spec.Atoms = oca.LTL, append(slices.Clip(spec.Atoms), going)
	spec.Formula = &formula.Formula{Op: formula.Implies, Left: goesOn, Right: &f}
	only.Specs = []ts.Spec{spec}
	return &only
}

// traceWriter writes a run from its start on.
type traceWriter struct {
	*run.Run
	meter     *budget.Meter
	variables []*ts.Variable
	atoms     []run.Timeline
	text      strings.Builder
	// position is how far the run is written, in so many blocks and steps, of which the last has the values in last.
	position      *big.Int
	blocks, steps int
	last          ts.Valuation
}

// traceWitness returns the definitions of the trace of a result, or stops the computation.
func traceWitness(meter *budget.Meter, p *certificate.System, result check.Result) string {
	if result.Trace == nil {
		budget.Stop(cmp.Or(result.NoTrace, errNoWholeRun))
	}
	r := result.Trace.Within(meter)
	if r.IsFinite() && p.NeedsLoop() {
		budget.Stop(errors.New("no run that violates the spec was found that ends in a loop with constant gains"))
	}
	w := &traceWriter{Run: r, meter: meter, variables: slices.Concat(r.System.Variables, r.System.Inputs), position: new(big.Int)}
	for _, atom := range p.Atoms() {
		timeline, err := r.Timeline(atom.Condition)
		if err != nil {
			budget.Stop(err)
		}
		w.atoms = append(w.atoms, timeline)
	}
	w.all(r.Trace.Prefix)
	prefix := w.blocks
	if !r.IsFinite() {
		prefix = w.loop()
	}
	return certificate.Logic + count(certificate.Prefix, prefix) + w.text.String()
}

// change returns the first position, from the given one on, at which an atom is not as it is a period later, or nil.
func (w *traceWriter) change(from, period *big.Int) (first *big.Int) {
	for _, atom := range w.atoms {
		w.meter.Check()
		if at := atom.Change(from, period); at != nil && (first == nil || at.Cmp(first) < 0) {
			first = at
		}
	}
	return first
}

func (w *traceWriter) all(blocks []ts.Block) {
	for _, b := range blocks {
		w.repeated(big.NewInt(int64(len(b.Steps))), b.Times, b.Gain)
	}
}

// repeated writes so many rounds of a length, each with a gain.
func (w *traceWriter) repeated(length, rounds *big.Int, gain ts.Valuation) {
	end, _ := w.Lengths()
	if w.IsFinite() && rounds.Cmp(one) > 0 && plus(w.position, times(length, rounds)).Cmp(end) == 0 {
		// A finite trace ends in a block that is taken once.
		w.repeated(length, new(big.Int).Sub(rounds, one), gain)
		rounds = one
	}
	for left := new(big.Int).Set(rounds); left.Sign() > 0; {
		together, taken := one, one
		for n := range int64(mostRounds) {
			group := big.NewInt(n + 1)
			alike, period := new(big.Int).Div(left, group), times(group, length)
			if alike.Cmp(taken) <= 0 {
				break
			}
			if at := w.change(w.position, period); at != nil {
				before := new(big.Int).Sub(at, w.position)
				alike = slices.MinFunc([]*big.Int{alike, plus(before.Div(before, period), one)}, (*big.Int).Cmp)
			}
			if alike.Cmp(taken) > 0 {
				together, taken = group, alike
			}
		}
		w.block(times(together, length), taken, scaled(gain, together))
		left.Sub(left, times(together, taken))
	}
}

// loop writes the laps before the atoms settle, and then the loop. It returns the number of blocks before that.
func (w *traceWriter) loop() (prefix int) {
	_, length := w.Lengths()
	far, together := plus(w.position, new(big.Int).Lsh(length, 512)), one
	for w.change(far, times(together, length)) != nil {
		if together = plus(together, one); together.Int64() > mostRounds {
			budget.Stop(errUnsettled)
		}
	}
	early := new(big.Int)
	for w.change(plus(w.position, times(early, length)), times(together, length)) != nil {
		early = plus(times(early, big.NewInt(2)), one)
	}
	if length.Cmp(big.NewInt(mostRounds)) <= 0 {
		w.repeated(length, early, w.Trace.LoopGain)
	} else {
		w.laps(early)
	}
	prefix = w.blocks
	w.laps(together)
	w.text.WriteString(values(certificate.LoopGain, w.variables, scaled(w.Trace.LoopGain, together), nil))
	return prefix
}

func (w *traceWriter) laps(n *big.Int) {
	for lap := new(big.Int); lap.Cmp(n) < 0; lap.Add(lap, one) {
		w.all(w.Trace.Loop)
	}
}

// block writes the next so many steps as a block, and passes over its further rounds.
func (w *traceWriter) block(length, rounds *big.Int, gain ts.Valuation) {
	w.blocks++
	w.text.WriteString("\n" + certificate.Constant(certificate.Times(w.blocks), number, rounds) + certificate.Constant(certificate.Length(w.blocks), number, length))
	if rounds.Cmp(one) > 0 {
		w.text.WriteString(values(certificate.Gain(w.blocks), w.variables, gain, nil))
	}
	for i := range length.Int64() {
		w.meter.Check()
		if w.steps++; w.steps > mostSteps {
			budget.Stop(errUnsettled)
		}
		step, now := w.At(plus(w.position, big.NewInt(i))), ts.Valuation{}
		for _, v := range w.System.Inputs {
			now[v] = big.NewInt(v.Low) // The last state has no inputs.
		}
		maps.Copy(now, step.State)
		maps.Copy(now, step.Inputs)
		w.text.WriteString(values(certificate.Step(w.steps), w.variables, now, w.last))
		w.last = now
	}
	w.position = plus(w.position, times(length, rounds))
}
