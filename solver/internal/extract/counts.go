package extract

// What this package counts, for solve --stats.

import (
	"ocasmt/encode"
	"ocasmt/internal/analysis/system"
	pa "ocasmt/internal/math/presburger"
)

const (
	samplesDrawn   = "samples_drawn"
	guessesRefuted = "guesses_refuted"
	wholeFormulas  = "states_decided_whole"
	formulaSize    = "formula_size"
	pathSize       = "path_size"
	alternations   = "quantifier_alternations"
)

// measure builds a formula in the states that have a value in care, and counts its size and its alternations.
func (jb job) measure(care system.Region, p encode.Predicate) {
	var relations []*pa.Definition
	for s, values := range care {
		if !values.IsEmpty() {
			d := p(s)
			relations = append(relations, d)
			jb.meter.Peak(alternations, d.Body.Alternations())
		}
	}
	jb.meter.Peak(formulaSize, pa.Size(relations...))
	jb.meter.Count(samplesDrawn, 0)
	jb.meter.Count(guessesRefuted, 0)
}
