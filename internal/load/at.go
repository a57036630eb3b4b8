package load

// --at STATE:VALUE names a state, or for SMV some variables' values, and then a number or a guard.

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/oca"
)

func startAt(m *oca.Model, starts []string) error {
	if len(starts) == 0 {
		return nil
	}
	names := make([]string, len(m.States))
	for i, state := range m.States {
		names[i] = state.Name
	}
	m.Inits, m.DefaultInit = nil, false
	for _, text := range starts {
		inits, err := configurations(m, names, text)
		if err != nil {
			return fmt.Errorf("--at %s: %w", text, err)
		}
		m.Inits = append(m.Inits, inits...)
	}
	return nil
}

func configurations(m *oca.Model, names []string, text string) ([]oca.Init, error) {
	name, value := text, "0"
	if colon := strings.LastIndexByte(text, ':'); colon >= 0 && !slices.Contains(names, text) {
		name, value = text[:colon], strings.TrimSpace(text[colon+1:])
	}
	start, err := counterValues(value)
	if err != nil {
		return nil, err
	}
	index, err := find(name, names, "state")
	states := []int{index}
	if err != nil && len(m.Variables) > 0 {
		states, err = statesWith(m, name)
	}
	if err != nil {
		return nil, err
	}
	inits := make([]oca.Init, len(states))
	for i, state := range states {
		inits[i] = start
		inits[i].State = state
	}
	return inits, nil
}

// counterValues reads a number, or a guard as the init line of a .oca file has it.
func counterValues(text string) (oca.Init, error) {
	if strings.HasPrefix(text, "[") {
		m, err := oca.Parse("", []byte("init s "+text))
		if err != nil {
			return oca.Init{}, errors.New(located(err)[0].Message)
		}
		return m.Inits[0], nil
	}
	value, ok := new(big.Int).SetString(text, 10)
	if !ok || value.Sign() < 0 {
		return oca.Init{}, errors.New("expected STATE:VALUE, where VALUE is a natural number or a guard such as [c >= 1]")
	}
	return oca.Init{Value: value}, nil
}

// statesWith returns the states that agree with a list such as "mode=idle, busy=FALSE".
func statesWith(m *oca.Model, list string) ([]int, error) {
	wanted := map[int]string{}
	for item := range strings.SplitSeq(list, ",") {
		name, value, ok := strings.Cut(item, "=")
		if !ok {
			return nil, fmt.Errorf("expected a state as values of variables, such as %s=%s", m.Variables[0], m.States[0].Values[0])
		}
		variable, err := find(strings.TrimSpace(name), m.Variables, "finite variable")
		if err != nil {
			return nil, err
		}
		wanted[variable] = strings.TrimSpace(value)
	}
	var states []int
	for i, state := range m.States {
		agrees := len(state.Values) == len(m.Variables)
		for variable, value := range wanted {
			agrees = agrees && state.Values[variable] == value
		}
		if agrees {
			states = append(states, i)
		}
	}
	if len(states) == 0 {
		return nil, errors.New("no reachable state has these values")
	}
	return states, nil
}
