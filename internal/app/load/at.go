package load

// For a .oca file, --at STATE:VALUE names a state, and then a number or a guard. Package smv reads it for its own models.

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/oca"
)

// startAt replaces the initial configurations of m, if there are any starts, by those.
func startAt(m *oca.Model, starts []string) error {
	var all []oca.Init
	for _, text := range starts {
		start, err := configurations(m, text)
		if err != nil {
			return fmt.Errorf("--at %s: %w", text, err)
		}
		all = append(all, start)
	}
	if len(starts) > 0 {
		m.Inits, m.DefaultInit = all, false
	}
	return nil
}

func configurations(m *oca.Model, text string) (oca.Init, error) {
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
		return start, err
	}
	start.State, err = Find(name, names, "state")
	return start, err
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
