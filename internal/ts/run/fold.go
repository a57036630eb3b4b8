package run

import (
	"math/big"
	"slices"

	"ocasmt/internal/ts"
)

// This file finds the repetitions in steps that are written out.

// A repetition becomes a block if it has leastRounds, and saves leastSaved steps. Of the periods that might start
// at one step, periodsTried are.
const (
	leastRounds  = 3
	leastSaved   = 10
	periodsTried = 16
)

// key returns a text that is the same for two steps exactly if f gives the same for each variable.
func key(variables []*ts.Variable, f func(*ts.Variable) *big.Int) string {
	var text []byte
	for _, v := range variables {
		if value := f(v); value != nil {
			text = value.Append(text, 32)
		}
		text = append(text, ' ')
	}
	return string(text)
}

func valueIn(step ts.Step, v *ts.Variable) *big.Int {
	if v.IsInput {
		return step.Inputs[v]
	}
	return step.State[v]
}

// gainOf returns how much a number has grown from one step to another. It is nil for any other variable.
func gainOf(v *ts.Variable, from, to ts.Step) *big.Int {
	if x, y := valueIn(from, v), valueIn(to, v); v.Type == ts.Number && x != nil && y != nil {
		return sub(y, x)
	}
	return nil
}

// gainsOf returns the gains that are not 0.
func gainsOf(variables []*ts.Variable, from, to ts.Step) ts.Valuation {
	gains := ts.Valuation{}
	for _, v := range variables {
		if gain := gainOf(v, from, to); gain != nil && gain.Sign() != 0 {
			gains[v] = gain
		}
	}
	return gains
}

// trend returns a text that has the values of the variables that are no numbers, and the gains of those that are.
func trend(variables []*ts.Variable, from, to ts.Step) string {
	return key(variables, func(v *ts.Variable) *big.Int {
		if v.Type == ts.Number {
			return gainOf(v, from, to)
		}
		return valueIn(from, v)
	})
}

// Folded returns the same steps of s in fewer: where blocks that are taken once have a repetition, that becomes a block.
func Folded(s *ts.System, blocks []ts.Block) (folded []ts.Block) {
	variables := slices.Concat(s.Variables, s.Inputs)
	var plain []ts.Step
	for _, b := range blocks {
		if b.Times.Cmp(one) == 0 {
			plain = append(plain, b.Steps...)
		} else {
			folded, plain = append(append(folded, fold(variables, plain)...), b), nil
		}
	}
	return append(folded, fold(variables, plain)...)
}

func once(steps ...ts.Step) ts.Block { return ts.Block{Steps: steps, Times: one} }

func fold(variables []*ts.Variable, steps []ts.Step) (blocks []ts.Block) {
	// trends numbers the trends, and again has the next step with the same one, or 0.
	trends, again, last := make([]int, len(steps)), make([]int, len(steps)), map[string]int{}
	for i := len(steps) - 1; i >= 0; i-- {
		trends[i] = i
		if i+1 < len(steps) {
			text := trend(variables, steps[i], steps[i+1])
			if j, ok := last[text]; ok {
				trends[i], again[i] = trends[j], j
			}
			last[text] = i
		}
	}
	from := 0
	for i := 0; i < len(steps); {
		period, times := 1, 1
		for j, tried := again[i], 0; j > 0 && tried < periodsTried; j, tried = again[j], tried+1 {
			end := j
			for end < len(steps) && trends[end] == trends[end-(j-i)] {
				end++
			}
			// The step at the end has the gains that it should. Only what comes after it may differ.
			if end < len(steps) && trend(variables, steps[end], steps[end]) == trend(variables, steps[end-(j-i)], steps[end-(j-i)]) {
				end++
			}
			if n := (end - i) / (j - i); n > times && n >= leastRounds && (n-1)*(j-i) >= leastSaved {
				period, times = j-i, n
			}
		}
		if times > 1 {
			if from < i {
				blocks = append(blocks, once(steps[from:i]...))
			}
			blocks = append(blocks, ts.Block{Steps: steps[i : i+period], Times: number(times), Gain: gainsOf(variables, steps[i], steps[i+period])})
			from = i + period*times
		}
		i += period * times
	}
	if from < len(steps) {
		blocks = append(blocks, once(steps[from:]...))
	}
	return blocks
}
