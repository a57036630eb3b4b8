package listing

import (
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/engine/census"
)

// Listed returns a listing as a census takes it.
func (a *Automaton) Listed() census.Listed {
	dead := make(system.Region, len(a.States))
	for s, values := range a.graph.dead {
		dead[s] = values
	}
	return census.Listed{Model: a.Model, System: a.graph.model, Valuation: a.graph.state, Dead: dead}
}
