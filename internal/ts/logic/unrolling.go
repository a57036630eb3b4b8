package logic

// This file gives each variable a symbol in each frame of a run, and reads a solver's values back.

import (
	"errors"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
)

// Unrolling names variables in the frames of a run. Frame k has state k, and the inputs of the step that leaves it.
// The symbols are like v3_0, so no name of the user's reaches a solver. It is safe for concurrent use.
type Unrolling struct {
	variables, inputs []*ts.Variable
	prefixes          map[*ts.Variable]string
}

// NewUnrolling returns the unrolling of the given state variables and inputs.
func NewUnrolling(variables, inputs []*ts.Variable) *Unrolling {
	u := &Unrolling{variables, inputs, map[*ts.Variable]string{}}
	for i, v := range slices.Concat(variables, inputs) {
		u.prefixes[v] = "v" + strconv.Itoa(i) + "_"
	}
	return u
}

// Symbol returns that of v in a frame.
func (u *Unrolling) Symbol(v *ts.Variable, frame int) string {
	return u.prefixes[v] + strconv.Itoa(frame)
}

// Declare returns the commands that declare the state and the inputs of a frame. They do not assert the variables' types.
func (u *Unrolling) Declare(frame int) string {
	var text strings.Builder
	for _, v := range slices.Concat(u.variables, u.inputs) {
		text.WriteString("(declare-fun " + u.Symbol(v, frame) + " () " + Sort(v) + ")\n")
	}
	return text.String()
}

// At returns a total term as an expression, with its current state and inputs in a frame, and its next state in the one after.
func (u *Unrolling) At(t *ts.Term, frame int) string {
	return Text(t, func(read *ts.Term) string {
		if read.Variable.IsInput {
			return u.Symbol(read.Variable, frame)
		}
		return u.Symbol(read.Variable, frame+read.Time)
	})
}

// Assert returns the command that asserts a total condition in a frame.
func (u *Unrolling) Assert(t *ts.Term, frame int) string { return "(assert " + u.At(t, frame) + ")" }

var errValue = errors.New("the solver gave a variable a value of another sort")

// State returns the values of some variables in a frame, after the answer Sat. The caller must check them.
func (u *Unrolling) State(meter *budget.Meter, session *smt.Session, variables []*ts.Variable, frame int) (ts.Valuation, error) {
	var symbols []string
	for _, v := range variables {
		symbols = append(symbols, u.Symbol(v, frame))
	}
	values, err := session.Values(meter, symbols...)
	if err != nil {
		return nil, err
	}
	state := ts.Valuation{}
	for i, v := range variables {
		state[v] = Value(v, values[i])
		if state[v] == nil {
			return nil, errValue
		}
	}
	return state, nil
}

// Steps returns the states and the inputs in the frames from first to last, as State does.
func (u *Unrolling) Steps(meter *budget.Meter, session *smt.Session, first, last int) (steps []ts.Step, err error) {
	for frame := first; frame <= last; frame++ {
		var step ts.Step
		step.State, err = u.State(meter, session, u.variables, frame)
		if err == nil {
			step.Inputs, err = u.State(meter, session, u.inputs, frame)
		}
		if err != nil {
			return nil, err
		}
		steps = append(steps, step)
	}
	return steps, nil
}

// Value reads a solver's value for v. It is nil if that is not of the sort of v.
func Value(v *ts.Variable, e smt.Expr) *big.Int {
	switch truth, isBool := e.Bool(); {
	case v.Type == ts.Word:
		bits, width, ok := e.BitVector()
		if ok && width == v.Word.Width {
			return v.Word.Wrap(bits)
		}
	case v.Type != ts.Boolean:
		n, _ := e.Int()
		return n
	case truth:
		return big.NewInt(1)
	case isBool:
		return new(big.Int)
	}
	return nil
}
