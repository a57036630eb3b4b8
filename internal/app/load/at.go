package load

// --at STATE:VALUE names a state, and then a number or a guard.

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/oca"
)

// startAt replaces the initial configurations of m, if there are any starts, by what read makes of each.
func startAt(m *oca.Model, starts []string, read func(m *oca.Model, text string) ([]oca.Init, error)) error {
	var all []oca.Init
	for _, text := range starts {
		inits, err := read(m, text)
		if err != nil {
			return fmt.Errorf("--at %s: %w", text, err)
		}
		all = append(all, inits...)
	}
	if len(starts) > 0 {
		m.Inits, m.DefaultInit = all, false
	}
	return nil
}

func configurations(m *oca.Model, text string) ([]oca.Init, error) {
	names := make([]string, len(m.States))
	for i, state := range m.States {
		names[i] = state.Name
	}
	name, value := text, "0"
	if colon := strings.LastIndexByte(text, ':'); colon >= 0 && !slices.Contains(names, text) {
		name, value = text[:colon], strings.TrimSpace(text[colon+1:])
	}
	start, err := counterValues(value)
	if err != nil {
		return nil, err
	}
	start.State, err = find(name, names, "state")
	return []oca.Init{start}, err
}

// counterValues reads a number, or a guard as the init line of a .oca file has it.
func counterValues(text string) (oca.Init, error) {
	if strings.HasPrefix(text, "[") {
		m, err := oca.Parse("", []byte("init s "+text))
		if err != nil {
			return oca.Init{}, errors.New(oca.Errors(err)[0].Message)
		}
		return m.Inits[0], nil
	}
	value, ok := new(big.Int).SetString(text, 10)
	if !ok || value.Sign() < 0 {
		return oca.Init{}, errors.New("expected STATE:VALUE, where VALUE is a natural number or a guard such as [c >= 1]")
	}
	return oca.Init{Value: value}, nil
}
