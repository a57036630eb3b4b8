package oca

// The export to SMV has two variables, the state and the counter as a word. Transitions with the same guard and update
// are one disjunct of TRANS, so that a symbolic checker builds the arithmetic once for each kind, not for each transition.

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
)

// maxBits keeps the values of a word within those that sets can hold.
const maxBits = 61

// WriteSMV writes m for NuSMV, with the counter as an unsigned word of the given number of bits.
// The counter saturates at the word's greatest value, so the answers may differ from those of m.
// A dead end steps to itself. Specs that NuSMV cannot read, such as those with a synchronization operator,
// become comments. It fails if m is Partial, Reduced or Symbolic.
func (m *Model) WriteSMV(w io.Writer, bits int) error { return m.writeSMV(w, bits, false) }

// WritePrunedSMV is WriteSMV for a model that is checked with solver.Options.Prune: its dead ends stay dead ends.
func (m *Model) WritePrunedSMV(w io.Writer, bits int) error { return m.writeSMV(w, bits, true) }

func (m *Model) writeSMV(w io.Writer, bits int, prune bool) error {
	if err := m.checkComplete(); err != nil {
		return err
	}
	if bits < 1 || bits > maxBits {
		return fmt.Errorf("the counter must have from 1 to %d bits, not %d", maxBits, bits)
	}
	e := &smvExport{
		writer: writer{bufio.NewWriter(w)}, meter: budget.MeterOf(w),
		model: m, prune: prune, bits: bits, size: 1 << bits, defines: map[string]string{},
	}
	for s, state := range m.States {
		e.states = append(e.states, smvName("s", s, state.Name))
	}
	if err := budget.Catch(e.write); err != nil {
		return err
	}
	return e.Flush()
}

type smvExport struct {
	writer
	meter *budget.Meter
	model *Model
	prune bool
	bits  int
	// size is the number of values of the word.
	size   int64
	states []string
	// defines has the identifier of each name that the specs use, and used lists those names.
	defines map[string]string
	used    []string
}

// smvName returns an identifier that no keyword and no other name can equal: with the name if it is plain, else with the index.
func smvName(prefix string, index int, name string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"
	if len(name) <= longestValuation && strings.Trim(name, plain) == "" {
		return prefix + "_" + name
	}
	return prefix + strconv.Itoa(index)
}

// write works out all that can fail before it writes anything.
func (e *smvExport) write() {
	starts, steps, specs := e.starts(), e.steps(), e.fairness()+e.specs()
	e.printf(`-- %s, with the counter bounded to %d bits: 0 <= c <= %d.
-- The bound changes the model: a step that would pass it leaves c at the bound, and initial values
-- above it are left out. So a spec that depends on larger values may get another verdict here.
`, oneLine(e.model.File), e.bits, e.size-1)
	if !e.prune {
		e.printf("-- Every dead end steps to itself.\n")
	}
	if meaning := e.model.counterMeaning(); meaning != "" {
		e.printf("-- %s.\n", oneLine(meaning))
	}
	for _, note := range e.model.Notes {
		e.printf("-- %s\n", oneLine(note))
	}
	e.printf("MODULE main\nVAR\n  state : {\n")
	for s, id := range e.states {
		if s < len(e.states)-1 {
			id += ","
		}
		e.printf("    %s%s\n", id, smvComment(e.states[s], e.model.States[s].Name))
	}
	e.printf("  };\n  c : unsigned word[%d];\n", e.bits)
	e.writeDefines()
	e.printf("INIT\n    %s\nTRANS\n    %s\n%s", strings.Join(starts, "\n  | "), strings.Join(steps, "\n  | "), specs)
}

// smvComment gives the name that an identifier stands for, unless it shows it.
func smvComment(id, name string) string {
	if strings.HasSuffix(id, "_"+name) {
		return ""
	}
	return " -- " + oneLine(name)
}

func (e *smvExport) writeDefines() {
	holders := map[string][]string{}
	for s, state := range e.model.States {
		for _, name := range append([]string{state.Name}, state.Labels...) {
			if list := holders[name]; e.defines[name] != "" && (len(list) == 0 || list[len(list)-1] != e.states[s]) {
				holders[name] = append(list, e.states[s])
			}
		}
	}
	if len(e.used) > 0 {
		e.printf("DEFINE\n")
	}
	for _, name := range e.used {
		e.printf("  %s := %s;%s\n", e.defines[name], among("state", holders[name]), smvComment(e.defines[name], name))
	}
}

func among(variable string, values []string) string {
	switch len(values) {
	case 0:
		return "FALSE"
	case 1:
		return variable + " = " + values[0]
	}
	return variable + " in {" + strings.Join(values, ", ") + "}"
}

func (e *smvExport) starts() []string {
	var starts []string
	for _, start := range e.model.Inits {
		values, name := guard.Set(start.Guard), e.model.States[start.State].Name
		if start.Value != nil {
			if start.Value.BitLen() > e.bits {
				budget.Stop(fmt.Errorf("the initial value in %q needs %d bits, and the counter has %d", name, start.Value.BitLen(), e.bits))
			}
			values = sets.Single(start.Value.Int64())
		}
		if values.Next(0) >= e.size {
			budget.Stop(fmt.Errorf("no initial value in %q fits in %d bits", name, e.bits))
		}
		starts = append(starts, e.condition(values)+"state = "+e.states[start.State])
	}
	if len(starts) == 0 {
		budget.Stop(errors.New("the model has no initial configuration"))
	}
	return starts
}

// condition returns a conjunct with its "&" that says the counter is one of values, or "" if it always is.
func (e *smvExport) condition(values sets.Set) string {
	e.meter.Check()
	if values.Complement().Next(0) >= e.size {
		return ""
	}
	var text strings.Builder
	e.formula(&text, guard.FormulaWithin(e.meter, values))
	return text.String() + " & "
}

// steps returns the disjuncts of TRANS.
func (e *smvExport) steps() []string {
	var effects []string
	moves := map[string][][2]int{}
	add := func(effect string, from, to int) {
		if moves[effect] == nil {
			effects = append(effects, effect)
		}
		moves[effect] = append(moves[effect], [2]int{from, to})
	}
	kinds := map[Transition][]string{}
	for _, t := range e.model.Transitions {
		e.meter.Check()
		if _, known := kinds[t.kind()]; !known {
			kinds[t.kind()] = e.effects(t)
		}
		for _, effect := range kinds[t.kind()] {
			add(effect, t.From, t.To)
		}
	}
	for s, dead := range e.model.deadEnds(e.meter) {
		if !e.prune && dead.Next(0) < e.size {
			add(e.condition(dead)+"next(c) = c", s, s)
		}
	}
	if len(effects) == 0 {
		return []string{"FALSE"}
	}
	for i, effect := range effects {
		e.meter.Check()
		effects[i] = effect + " & (\n        " + strings.Join(e.moves(moves[effect]), "\n      | ") + ")"
	}
	return effects
}

// effects says what t does to the counter: where the result fits in the word, and where it saturates.
func (e *smvExport) effects(t Transition) []string {
	enabled, fits, next := t.enabled(), sets.All(), "c"
	switch {
	case t.Reset:
		fits, next = sets.If(t.Update < e.size), e.word(t.Update)
	case t.Update > 0:
		fits, next = sets.Range(0, e.size-t.Update), "c + "+e.word(t.Update)
	case t.Update < 0:
		next = "c - " + e.word(-t.Update)
	}
	var effects []string
	if values := enabled.Intersect(fits); values.Next(0) < e.size {
		effects = append(effects, e.condition(values)+"next(c) = "+next)
	}
	if values := enabled.Minus(fits); values.Next(0) < e.size {
		effects = append(effects, e.condition(values)+"next(c) = "+e.word(e.size-1))
	}
	return effects
}

// moves returns a term for each state that one of the pairs leaves.
func (e *smvExport) moves(pairs [][2]int) []string {
	slices.SortFunc(pairs, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	pairs = slices.Compact(pairs)
	var terms, targets []string
	for i, pair := range pairs {
		if targets = append(targets, e.states[pair[1]]); i+1 == len(pairs) || pairs[i+1][0] != pair[0] {
			terms, targets = append(terms, "state = "+e.states[pair[0]]+" & "+among("next(state)", targets)), nil
		}
	}
	return terms
}

func (e *smvExport) word(n int64) string { return fmt.Sprintf("0ud%d_%d", e.bits, n) }
