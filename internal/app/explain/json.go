package explain

import (
	"encoding/json"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/check"
	"ocasmt/oca"
	"ocasmt/solver"
)

type jsonEvidence struct {
	State   string        `json:"state"`
	Counter string        `json:"counter"`
	Path    []jsonBlock   `json:"path"`
	Loop    []jsonBlock   `json:"loop,omitempty"`
	Bound   string        `json:"bound,omitempty"`
	Fair    []jsonMeeting `json:"fair,omitempty"`
	Runs    []jsonServing `json:"runs,omitempty"`
}

// jsonServing is a run that serves some of the depths below the bound of a UE.
type jsonServing struct {
	Serves []jsonProgression `json:"serves"`
	Path   []jsonBlock       `json:"path"`
}

type jsonProgression struct {
	First string `json:"first"`
	Step  string `json:"step"`
	Last  string `json:"last"`
}

// jsonMeeting is where the loop meets a fairness constraint. It has no place if the constraint is strong, and asks nothing of this loop.
type jsonMeeting struct {
	Constraint string `json:"constraint"`
	Line       int    `json:"line"`
	*jsonPlace
}

type jsonPlace struct {
	Block int    `json:"block"`
	Round string `json:"round"`
	Step  int    `json:"step"`
}

type jsonBlock struct {
	Lines []int  `json:"lines"`
	Times string `json:"times"`
	// Growth is how much Times grows from each run of a family to the next.
	Growth string `json:"growth,omitempty"`
	// For SMV, whose transitions have no lines, States has the state after each step, and Inputs what caused the step.
	States []string `json:"states,omitempty"`
	Inputs []string `json:"inputs,omitempty"`
}

// JSON returns the one run or the one bound that the evidence rests on, or nil if there is no such thing.
// If one was looked for in vain, missing says why.
func JSON(m *oca.Model, e *solver.Evidence) (evidence json.RawMessage, missing string) {
	for e.Path == nil && e.Bound == nil && !e.Parts {
		next := check.OnlyReason(e)
		if next == nil {
			return nil, e.Missing
		}
		e = next
	}
	if e.Parts {
		return nil, ""
	}
	path, state := encodeBlocks(m, e.State, e.Path)
	loop, _ := encodeBlocks(m, state, e.Loop)
	out := jsonEvidence{
		State: m.States[m.Principal(e.State)].Name, Counter: m.Value(e.State, e.Counter).String(),
		Path: path, Loop: loop, Fair: meetings(m, e), Runs: encodeServing(m, e),
	}
	if e.Bound != nil {
		out.Bound = e.Bound.String()
	}
	evidence, _ = json.Marshal(out) // Strings and numbers always have an encoding.
	return evidence, e.Missing
}

// encodeBlocks also returns the state in which the blocks end.
func encodeBlocks(m *oca.Model, state int, blocks []solver.Block) (encoded []jsonBlock, end int) {
	encoded = make([]jsonBlock, len(blocks))
	for i, b := range blocks {
		encoded[i].Times = b.Times.String()
		for _, index := range b.Transitions {
			line := 0
			if index != system.Stutter {
				line, state = m.Transitions[index].Line, m.Transitions[index].To
			}
			encoded[i].Lines = append(encoded[i].Lines, line)
			if trace.HasVariables(m) {
				encoded[i].States = append(encoded[i].States, trace.State(m, state))
				encoded[i].Inputs = append(encoded[i].Inputs, trace.Inputs(m, index))
			}
		}
	}
	return encoded, state
}

func encodeServing(m *oca.Model, e *solver.Evidence) []jsonServing {
	encoded := make([]jsonServing, len(e.Serving))
	for i, run := range e.Serving {
		encoded[i].Path, _ = encodeBlocks(m, e.State, run.Path)
		for block, growth := range run.Growth {
			encoded[i].Path[block].Growth = growth.String()
		}
		for _, p := range run.Serves {
			encoded[i].Serves = append(encoded[i].Serves, jsonProgression{p.First.String(), p.Step.String(), p.Last.String()})
		}
	}
	return encoded
}

func meetings(m *oca.Model, e *solver.Evidence) []jsonMeeting {
	encoded := make([]jsonMeeting, len(e.Fair))
	for i, meeting := range e.Fair {
		constraint := m.Fairness[meeting.Constraint]
		if encoded[i] = (jsonMeeting{Constraint: constraint.String(), Line: constraint.Line}); !meeting.Vacuous {
			encoded[i].jsonPlace = &jsonPlace{meeting.Block, meeting.Round.String(), meeting.Step}
		}
	}
	return encoded
}
