package simulate

// This file takes a random run, and says how it has ended.

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
	"ocasmt/internal/ts/traces"
)

// Outcome is a random run.
type Outcome struct {
	Run    *run.Run
	Ending run.Ending
	// Problem says why the run has not ended as it was asked to, if it has not.
	Problem *source.Error
}

// Run returns a random run. It fails if it finds no initial state that is free of errors.
func (s Subject) Run(meter *budget.Meter, wanted run.Simulation) (Outcome, error) {
	r, ending, err := run.Simulate(meter, s.System, wanted)
	switch {
	case errors.Is(err, run.ErrNone):
		return Outcome{}, s.errorAt(ts.Pos{}, "the model has no initial state")
	case errors.Is(err, run.ErrGaveUp):
		budget.Stop(fmt.Errorf("a run needs an initial state, but %w", err))
	case err != nil:
		budget.Stop(err)
	}
	length, _ := r.Lengths()
	o, last := Outcome{Run: r, Ending: ending}, new(big.Int).Sub(length, big.NewInt(1))
	switch {
	case ending == run.Faulty && last.Sign() == 0:
		return Outcome{}, s.errorAt(r.Fault.Pos, r.Fault.Message+", in an initial state")
	case ending == run.Faulty:
		o.Run, o.Problem = r.UpToFault(), s.errorAt(r.Fault.Pos, fmt.Sprintf("%s, in step %v", r.Fault.Message, last))
	case ending == run.DeadEnd:
		steps := run.Steps(meter, s.System)
		_, _ = steps.From(r.At(last).State, run.MayFault) // It fails again, and then knows where.
		o.Problem = s.errorAt(steps.Obstacle(), fmt.Sprintf("the run is in a dead end after step %v: no step is possible there", last))
	case ending == run.Stuck:
		o.Problem = s.errorAt(ts.Pos{}, fmt.Sprintf("the run needs a step after step %v, but %v", last, run.ErrGaveUp))
	case ending == run.AllSteps && wanted.Until != nil:
		o.Problem = s.errorAt(ts.Pos{}, fmt.Sprintf("the condition of --until is not met by step %v; try more --steps, or another --seed; `ocasmt states -f` says whether any run can meet it", last))
	}
	return o, nil
}

func (s Subject) errorAt(pos ts.Pos, message string) *source.Error {
	if pos.File == nil {
		return &source.Error{File: s.System.Main.File.Name, Message: message}
	}
	return pos.Errorf("%s", message)
}

// Write writes the run, with every DEFINE.
func (o Outcome) Write(w io.Writer, asJSON bool) error {
	out := bufio.NewWriter(w) // It keeps an error for Flush.
	if !asJSON {
		for _, line := range (traces.Story{Run: o.Run, Defines: o.Run.System.Defines}).Lines() {
			_, _ = fmt.Fprintln(out, line)
		}
		return out.Flush()
	}
	_, _ = fmt.Fprintf(out, `{"trace": %s`, traces.JSON(o.Run))
	if o.Problem != nil {
		message, _ := json.Marshal(o.Problem.Message) // A string always has an encoding.
		_, _ = fmt.Fprintf(out, ",\n \"stopped\": %s", message)
	}
	_, _ = fmt.Fprintln(out, "}")
	return out.Flush()
}
