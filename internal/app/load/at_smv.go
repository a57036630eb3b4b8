package load

// For an SMV model, --at lists values of the model's own variables: "mode=idle, jobs=5", or "mode=idle:5".

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"ocasmt/internal/text/source"
	"ocasmt/oca"
)

// valuations returns the configurations that text describes. Finite variables that it leaves out may have any
// values that can be reached; if it leaves out all, they are as in the initial states.
func valuations(m *oca.Model, text string) ([]oca.Init, error) {
	list, counter, hasCounter := strings.Cut(source.Normalize(text), ":")
	wanted, names := map[int]string{}, m.Variables
	if m.Counter != "" {
		names = append(slices.Clone(names), m.Counter)
	}
	for item := range strings.SplitSeq(list, ",") {
		name, value, ok := strings.Cut(item, "=")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		if !ok && (name == "" && hasCounter || name == m.States[0].Name) {
			continue
		}
		if !ok || strings.ContainsAny(name, "<>!") {
			return nil, fmt.Errorf("expected values of variables, such as %s", sample(m))
		}
		variable, err := find(name, names, "variable")
		isCounter := variable == len(m.Variables)
		switch {
		case err != nil:
			return nil, err
		case isCounter && hasCounter || wanted[variable] != "":
			return nil, fmt.Errorf("%s is given twice", name)
		case isCounter:
			counter, hasCounter = value, true
		default:
			wanted[variable] = value
		}
	}
	start := oca.Init{Value: new(big.Int)}
	if hasCounter {
		var err error
		if start, err = integerValues(m, strings.TrimSpace(counter)); err != nil {
			return nil, err
		}
	}
	var inits []oca.Init
	for _, start.State = range statesWith(m, wanted) {
		inits = append(inits, start)
	}
	if len(inits) == 0 {
		return nil, errors.New("no reachable state has these values")
	}
	return inits, nil
}

// sample returns something that --at could be given.
func sample(m *oca.Model) string {
	var items []string
	if len(m.Variables) > 0 {
		items = append(items, m.Variables[0]+"="+m.States[0].Values[0])
	}
	if m.Counter != "" {
		items = append(items, m.Counter+"=5")
	}
	return "'" + strings.Join(items, ", ") + "'"
}

// integerValues reads a number, or a guard in which the integer goes by its own name or by c.
func integerValues(m *oca.Model, text string) (oca.Init, error) {
	if m.Counter == "" && text != "0" {
		return oca.Init{}, errors.New("the model has no integer to give a value to")
	}
	if m.Counter != "" {
		// The name must not be part of a word, such as mod.
		text = regexp.MustCompile(`(^|[^\pL])`+regexp.QuoteMeta(m.Counter)+`($|[^\pL])`).ReplaceAllString(text, "${1}c$2")
	}
	return counterValues(text)
}

// statesWith returns the states in which the variables have the wanted values, or the initial ones if none is wanted.
func statesWith(m *oca.Model, wanted map[int]string) []int {
	var states []int
	if len(wanted) == 0 {
		for _, start := range m.Inits {
			states = append(states, start.State)
		}
		return states
	}
	for s, state := range m.States {
		agrees := true
		for variable, value := range wanted {
			has := state.Values[variable]
			agrees = agrees && (has == value || (has == "TRUE" || has == "FALSE") && strings.EqualFold(has, value))
		}
		if agrees {
			states = append(states, s)
		}
	}
	return states
}
