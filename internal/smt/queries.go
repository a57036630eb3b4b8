package smt

// This file has the questions other than a single check-sat.

import (
	"errors"
	"strings"

	"ocasmt/internal/base/budget"
)

// Ask sends one command whose reply is a list, such as get-info, and returns its items.
func (s *Session) Ask(meter *budget.Meter, command string) ([]Expr, error) {
	if err := s.start(meter); err != nil {
		return nil, err
	}
	reply, err := s.ask(meter.Context(), meter, command, true)
	return reply.List, err
}

// Values returns the value of each term, after the answer Sat. The methods Int, Bool and BitVector read them.
func (s *Session) Values(meter *budget.Meter, terms ...string) ([]Expr, error) {
	if len(terms) == 0 {
		return nil, s.err
	}
	pairs, err := s.Ask(meter, "(get-value ("+strings.Join(terms, " ")+"))")
	if err != nil {
		return nil, err
	}
	var values []Expr
	for _, pair := range pairs {
		if len(pair.List) == 2 {
			values = append(values, pair.List[1])
		}
	}
	if len(pairs) != len(terms) || len(values) != len(terms) {
		return nil, s.reject(meter, unexpected(Expr{IsList: true, List: pairs}.String()))
	}
	return values, nil
}

// Model returns the define-funs of the solution, after the answer Sat.
func (s *Session) Model(meter *budget.Meter) ([]Expr, error) {
	items, err := s.Ask(meter, "(get-model)")
	if len(items) > 0 && items[0].Atom == "model" { // as older solvers print it
		items = items[1:]
	}
	return items, err
}

// Core returns what suffices for the answer Unsat: some assumptions of the last Check or, if it had none, some names of assertions.
func (s *Session) Core(meter *budget.Meter) ([]Expr, error) {
	if s.assumed {
		return s.Ask(meter, "(get-unsat-assumptions)")
	}
	return s.Ask(meter, "(get-unsat-core)")
}

var errAbandoned = errors.New("was stopped before its last answer")

// Batch sends commands with n check-sats among them, without waiting between them, and gives each answer in turn to take.
// If take returns false, the session is closed. If last is set, it is closed too, and the solver's input
// ends with these commands, which suits a program that answers only then. Limit does not apply.
func (s *Session) Batch(meter *budget.Meter, commands string, n int, last bool, take func(i int, answer Answer) bool) error {
	if err := s.start(meter); err != nil {
		return err
	}
	s.Send(commands)
	marker := ""
	if last {
		defer s.Close()
	} else {
		marker = s.mark()
	}
	err := s.flush(meter.Context(), meter, last, func(r *reader) error {
		var reply Expr
		for i := range n {
			var err error
			s.count(meter)
			reply, err = r.reply()
			switch {
			case err != nil:
				return err
			case reply.IsList:
				return unexpected(reply.String())
			case !take(i, Answer(reply.Atom)):
				return errAbandoned
			}
		}
		if last {
			return nil
		}
		return r.expect(marker, reply)
	})
	if errors.Is(err, errAbandoned) {
		return nil
	}
	return err
}
