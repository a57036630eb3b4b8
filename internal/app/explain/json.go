package explain

import (
	"encoding/json"

	"ocasmt/internal/analysis/system"
	"ocasmt/oca"
	"ocasmt/solver"
)

type jsonEvidence struct {
	State   string      `json:"state"`
	Counter string      `json:"counter"`
	Path    []jsonBlock `json:"path"`
	Loop    []jsonBlock `json:"loop,omitempty"`
	Bound   string      `json:"bound,omitempty"`
}

type jsonBlock struct {
	Lines []int  `json:"lines"`
	Times string `json:"times"`
	// States has the state after each step, where transitions have no lines, as in SMV.
	States []string `json:"states,omitempty"`
}

// JSON returns the one run or the one bound that the evidence rests on, or nil if there is no such thing.
// If one was looked for in vain, missing says why.
func JSON(m *oca.Model, e *solver.Evidence) (evidence json.RawMessage, missing string) {
	for e.Path == nil && e.Bound == nil && !e.Parts {
		var next *solver.Evidence
		for _, because := range e.Because {
			if because.Reason == "" && because.Missing == "" {
				continue // it has no temporal operator
			}
			if next != nil {
				return nil, ""
			}
			next = because
		}
		if next == nil {
			return nil, e.Missing
		}
		e = next
	}
	if e.Parts {
		return nil, ""
	}
	state := e.State
	encode := func(blocks []solver.Block) []jsonBlock {
		encoded := make([]jsonBlock, len(blocks))
		for i, b := range blocks {
			encoded[i].Times = b.Times.String()
			for _, index := range b.Transitions {
				line := 0
				if index != system.Stutter {
					line, state = m.Transitions[index].Line, m.Transitions[index].To
				}
				if encoded[i].Lines = append(encoded[i].Lines, line); len(m.Variables) > 0 {
					encoded[i].States = append(encoded[i].States, m.States[state].Name)
				}
			}
		}
		return encoded
	}
	out := jsonEvidence{State: m.States[e.State].Name, Counter: e.Counter.String(), Path: encode(e.Path), Loop: encode(e.Loop)}
	if e.Bound != nil {
		out.Bound = e.Bound.String()
	}
	evidence, _ = json.Marshal(out) // Strings and numbers always have an encoding.
	return evidence, e.Missing
}
