// Package trace puts the configurations and the compressed runs of an automaton into words.
// The runs of an SMV model are lifted to its own variables, and package traces tells them.
package trace

import (
	"fmt"
	"math/big"
	"strings"

	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/text/lexer"
	"ocasmt/oca"
)

// Run is a path from a configuration, then a loop for ever if there is one.
type Run struct {
	From       system.Config
	Path, Loop []pathfind.Block
	// Marks are remarks on places in the loop.
	Marks []Mark
}

// Mark is a remark on the configuration before transition Step of Loop[Block], in repetition Round of that block.
// All count from 0. If Round is nil, the remark is on the whole loop.
type Mark struct {
	Block, Step int
	Round       *big.Int
	Text        string
}

// HasVariables reports whether m was read from SMV.
func HasVariables(m *oca.Model) bool {
	return len(m.Variables) > 0 || len(m.States) > 0 && m.States[0].Values != nil
}

// State names a state.
func State(m *oca.Model, s int) string {
	if HasVariables(m) {
		return m.States[m.Principal(s)].Name
	}
	return lexer.Name(m.States[s].Name)
}

// Config names a configuration, in parentheses.
func Config(m *oca.Model, c system.Config) string {
	var parts []string
	if !HasVariables(m) {
		parts = append(parts, State(m, c.State))
	}
	for i, name := range m.Variables {
		parts = append(parts, name+" = "+m.States[c.State].Values[i])
	}
	if m.Counter != "" {
		parts = append(parts, fmt.Sprintf("%s = %v", m.Counter, m.Value(c.State, c.Counter)))
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// Inputs returns the inputs of a transition, or of system.Stutter, as the model has them: "key=4, turn=1".
func Inputs(m *oca.Model, index int) string {
	if index == system.Stutter {
		return ""
	}
	return m.Transitions[index].Inputs
}

// after returns the configuration that a transition, or system.Stutter, leads to.
func after(m *oca.Model, c system.Config, index int) system.Config {
	if index == system.Stutter {
		return c
	}
	t := m.Transitions[index]
	counter := big.NewInt(t.Update)
	if !t.Reset {
		counter.Add(counter, c.Counter)
	}
	return system.Config{State: t.To, Counter: counter}
}
