package simulate

// This file checks a trace from a file.

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"ocasmt/internal/app/load"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
	"ocasmt/internal/ts/traces"
	"ocasmt/solver"
)

// Judgement says whether a trace is a run of a model.
type Judgement struct {
	Verdict solver.Verdict `json:"verdict"`
	// Step is the first that is wrong, if one is.
	Step    string `json:"step,omitempty"`
	Message string `json:"message"`
}

// Replay judges the trace in the file at path. It fails if that is not a trace over the model's variables.
func (s Subject) Replay(meter *budget.Meter, path string, stutter bool) (Judgement, error) {
	file, err := load.Text(meter, path)
	if err != nil {
		return Judgement{}, err
	}
	var trace *ts.Trace
	err = budget.Catch(func() { trace = traces.Read(meter, s.System, file) })
	if _, isLocated := errors.AsType[*source.Error](err); isLocated {
		return Judgement{}, err
	} else if err != nil {
		budget.Stop(err)
	}
	_, err = run.Replay(meter, s.System, trace, run.Options{Stutter: stutter})
	wrong, isWrong := errors.AsType[*run.Mismatch](err)
	switch {
	case err == nil:
		return Judgement{Verdict: solver.Holds, Message: file.Name + " is a run of " + s.System.Main.File.Name}, nil
	case !isWrong:
		return Judgement{Verdict: solver.Unknown, Message: file.Name + ": " + err.Error()}, nil
	case s.isAutomaton && wrong.Step.Sign() == 0:
		wrong.Reason = "no init line has it"
	case s.isAutomaton:
		wrong.Reason = "no enabled transition leads there"
	}
	return Judgement{solver.Fails, wrong.Step.String(), file.Name + ": " + wrong.Error()}, nil
}

// Write writes the judgement.
func (j Judgement) Write(w io.Writer, asJSON bool) error {
	if asJSON {
		return json.NewEncoder(w).Encode(j)
	}
	_, err := fmt.Fprintln(w, j.Message)
	return err
}
