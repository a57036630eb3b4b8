package search

import (
	"encoding/binary"

	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
)

// This file recognizes states that have the same steps, without finding those steps. A variable that nothing
// constrains multiplies both the states and the successors of each, so this saves a square.

// Residual appends to key what is left of the step relation once state is put into it.
// States with the same residual have the same steps and the same faults.
func (s *Search) Residual(key []byte, state []int64) []byte {
	s.focus = sets.All()
	s.enter(state, sets.All())
	for _, a := range s.step.assignments {
		key = s.residual(key, a.value)
	}
	for _, c := range s.step.constraints {
		key = s.residual(key, c.condition)
	}
	return key
}

func (s *Search) residual(key []byte, e *node) []byte {
	if e.Op == ts.Const || e.visited == s.clock {
		return key
	}
	e.visited = s.clock
	if !e.IsSet {
		if v := s.evaluate(e); v.isDecided() {
			return binary.AppendVarint(append(key, 1+byte(v.kind)), v.k+int64(v.ref))
		}
	}
	key = append(key, 0)
	for i := 0; i < len(e.Args); i++ {
		if key = s.residual(key, e.Args[i]); e.Op != ts.Case || e.IsValue(i) {
			continue
		}
		// Of a case, only the values that may be chosen count.
		if v := s.evaluate(e.Args[i]); v.kind == known && v.k == 1 {
			return s.residual(key, e.Args[i+1])
		} else if v.kind == known {
			i++
		}
	}
	return key
}
