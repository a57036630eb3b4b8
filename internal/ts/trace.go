package ts

import "math/big"

// Trace is a run of a system: Prefix and then, if there is one, Loop for ever.
// In each round of Loop, the numbers in LoopGain are larger by that much than in the round before.
type Trace struct {
	Prefix, Loop []Block
	LoopGain     Valuation
}

// Block is a sequence of steps that is taken Times times in a row. Steps has the first round.
// In each further round, the numbers in Gain, which may be inputs too, are larger by that much.
type Block struct {
	Steps []Step
	Times *big.Int
	Gain  Valuation
}

// Step is a state, with the inputs of the step that leaves it. The last one of a finite run may have no inputs.
type Step struct{ State, Inputs Valuation }
